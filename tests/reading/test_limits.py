import sys

import pytest

import cayley

HEAD = "parameters: [a, b, c, d]\nderive: [cayley-hamilton]\n"
LAUGHS = "intro: &0 [1, 1]\nhint:\n" + "".join(f"  - &{k} [{', '.join([f'*{k - 1}'] * 9)}]\n" for k in range(1, 12))
MACROS = r"\newcommand{\a}{xxxxxxxxxx}" + "".join(
    rf"\newcommand{{\{'a' * k}}}{{" + ("\\" + "a" * (k - 1) + " ") * 9 + "}\n" for k in range(2, 12)
)


@pytest.mark.parametrize(
    "case",
    [
        "#" * 1_000_001,
        LAUGHS,
        "system: " + "[" * 5000,
        HEAD + "system: {A: '" + "(" * 500 + "'}",
        HEAD + "system: {A: 1e999999}",
        HEAD + "system: {A: " + "9" * 2000 + "}",
        HEAD + "system: {A: a^100000}",
        HEAD + "system: {A: (a+b+c+d+1)^100}",
        HEAD + "system: {A: (a+b+c+d)^40*(a+b+c+1)^40}",
        HEAD + "system: {A: exp(1e9*log(2))}",
        HEAD + "system: {A: 1/(2^(1/11) + 3^(1/11) + 5^(1/11))}",
        HEAD + "system: {A: [" + "1, " * 201 + "]}",
        HEAD + "system: {A: [" + "1, " * 200_000 + "]}",
        "system: {A: 2}\nderive: [{matrix-power: {power: 10^9}}]",
    ],
    ids=range(14),
)
def test_past_a_limit(refusal, case):
    assert "limit" in refusal(case)


@pytest.mark.parametrize(
    "prose", [MACROS + "$\\aaaaaaaaaaa$", r"\newcommand{\x}{\x\x} $\x$", "[" * 40, "> " * 200], ids=range(4)
)
def test_prose_past_a_limit(refusal, prose):
    assert "limit" in refusal(prose, "case.md")


def test_a_hundred_states_are_within_the_limits(write, run):
    rows = [[int(j == i + 1) for j in range(100)] for i in range(100)]
    assert "cyclic = true" in run("solve", write({"system": {"A": rows}, "derive": ["cyclicity"]})).stdout


def test_all_faults_in_one_run(refusal):
    case = "paper: a5\nsystem:\n  A: [[1, q], [1/0, 2]]\n"
    case += "derive:\n  - caley-hamilton\n  - place-poles: {metod: x}\ntitel: x\n"
    lines = [line.split(":")[1] for line in refusal(case).splitlines() if line.startswith("case.yaml")]
    assert lines == ["1", "3", "3", "5", "6", "7"]


def test_the_time_budget_names_the_analysis_and_spares_the_next_case(write, run, tmp_path):
    names = [f"p{k}" for k in range(81)]
    write(
        {"parameters": names, "system": {"A": [names[k : k + 9] for k in range(0, 81, 9)]}, "derive": ["smith-form"]},
        "in/a.yaml",
    )
    write("system: {A: 1}\nderive: [smith-form]", "in/b.yaml")
    result = run("build", tmp_path / "in", "-o", tmp_path / "out", "--to", "html", "--timeout", 4)
    assert result.exit_code == 2 and "smith-form passed the time limit of 4 s" in result.stderr
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["b.html"]


def test_the_memory_limit_names_the_analysis(write, run):
    names = [f"p{k}" for k in range(121)]
    A = [names[k : k + 11] for k in range(0, 121, 11)]
    result = run(
        "solve", write({"parameters": names, "system": {"A": A}, "derive": ["cayley-hamilton"]}), "--memory", "200MB"
    )
    assert result.exit_code == 2
    assert "cayley-hamilton passed the memory limit of 0.2 GB; --memory allows more" in result.stderr
    assert "expected a size such as 4GB" in run("solve", "case.yaml", "--memory", "lots").stderr


def test_python_hands_out_numbers_of_any_length(write):
    case = write("system: {A: 10}\nderive: [{matrix-power: {power: 5000, detail: brief}}]")
    before = sys.get_int_max_str_digits()
    try:
        sys.set_int_max_str_digits(4300)
        assert f'"1{"0" * 5000}"' in cayley.solve(case).to_json()
        assert cayley.build(case, case.parent, to=["html"]) and sys.get_int_max_str_digits() == 4300
    finally:
        sys.set_int_max_str_digits(before)


def test_an_answer_too_long_for_a_page_is_refused_but_can_be_solved(refusal, tmp_path):
    A = "[[sqrt((a + b + c)^4 + d), b], [c, d]]"
    message = refusal(f"parameters: [a, b, c, d]\nsystem: {{A: {A}}}\nderive: [{{matrix-power: {{power: 12}}}}]")
    assert message.startswith("case.yaml:3:") and "too long in the parameters for a page" in message
    assert cayley.solve(tmp_path / "case.yaml").results[0].values["exists"]
