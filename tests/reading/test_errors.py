import pytest


def test_an_error_shows_its_line(refusal):
    assert refusal("system:\n  A: [0 1; -2 -3 4]\nderive: [cayley-hamilton]") == (
        "case.yaml:2:12: row 2 of A has 3 entries, but row 1 has 2\n      A: [0 1; -2 -3 4]\n               ^"
    )


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("q", "2:12: found the name q, which is not declared under parameters"),
        ("1/0", "2:13: this divides by zero"),
        ("1 +", "2:14: found the end of the expression, expected a number"),
        ("(1", "expected a closing )"),
        ("s", "found the variable s, but only T and P can depend on it"),
        ("1/2pi", "can be read in two ways"),
        ("9^9^9^9", "passes the limit"),
        ("log(-1)", "needs a positive argument"),
        ("sin*2", "expected ( after sin"),
        ("__import__('os')", "2:12: found '_'"),
    ],
)
def test_bad_entries(refusal, entry, message):
    assert message in refusal(f"system:\n  A: [[1],[{entry}]]\nderive: [smith-form]")


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("sytem: {A: 1}", "1:1: found 'sytem', which is not a key of a case; did you mean system?"),
        ("system: {A: 1}\nderive: [smith-from]", "2:10: found 'smith-from', which is not an analysis; did you mean"),
        ("system: {A: 1, A: 2}\nderive: [smith-form]", "1:16: A is given twice"),
        ("system: {A: 1}", "nothing to derive"),
        ("derive: [smith-form]", "has no system to work on"),
        ("system: {A: 1}\nderive: [transfer-matrix]", "transfer-matrix needs A, B, C; or T, but the system has A"),
        ("system: {A: '[1 2]'}\nderive: [smith-form]", "2:10: smith-form: A is 1×2, expected a square matrix"),
        ("system: {A: 1, B: '[1; 2]'}\nderive: [smith-form]", "B is 2×1, expected as many rows as A has, 1"),
        ("system: {P: 1/s}\nderive: [smith-form]", "entry (1, 1) of P is not a polynomial in s"),
        ("system: {T: exp(-s)}\nderive: [mcmillan-form]", "is not a rational function in s"),
        ("system: {T: 1/s, time: discrete}\nderive: [mcmillan-form]", "the variable here is z"),
        ("system: {A: 1, B: 1}\nderive: [place-poles]", "needs the option poles or polynomial"),
        ("system: {A: 1, B: 1}\nderive: [{place-poles: {poles: [1, 2]}}]", "found 2 poles, expected one for each"),
        ("system: {A: 1, B: 1}\nderive: [{place-poles: {poles: [j]}}]", "has no conjugate"),
        ("parameters: {m: postive}\nsystem: {A: m}\nderive: [smith-form]", "did you mean positive?"),
        ("parameters: [s]\nsystem: {A: 1}\nderive: [smith-form]", "s is reserved"),
        ("system: {A: [1, 2}\n", "1:18: this is not valid YAML"),
    ],
)
def test_bad_cases(refusal, case, message):
    assert message in refusal(case)


def test_a_block_is_placed_by_the_lines_of_the_file(refusal):
    case = "---\nsystem: {A: 1}\n---\nText.\n\n```derive\nsmith-form: {detial: brief}\n```\n"
    assert refusal(case, "case.md").startswith("case.md:7:14: found 'detial'")


def test_an_inline_value_must_exist(refusal):
    case = "---\nsystem: {A: 1}\n---\n```derive\nsmith-form\n```\nIt is `= smith-form.X`.\n"
    assert refusal(case, "case.md").startswith("case.md:7:10: smith-form has no value 'X'")
