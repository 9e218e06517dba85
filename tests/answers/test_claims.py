import json
import re
from fractions import Fraction

import pytest
from support import ROOT
from support.builds import for_each_build
from support.systems import markdown

import cayley

ONE_INPUT = "{A: '[0 1; -2 -3]', B: '[0; 3]', C: '[1 0]'}"
TWO_INPUTS = "{A: '[0 0; 0 0]', B: '[1 0; 0 1]', C: '[1 0; 0 1]'}"
HIDDEN = "{A: '[1 0 0; 0 2 0; 0 0 3]', B: '[1; 1; 0]'}"
THIRDS = "{A: '[0 0; 0 0]', B: '[3 0; 0 3]', C: '[3 0; 0 3]'}"
POLES = "{place-poles: {poles: [-3, -4]}}"


@pytest.mark.parametrize(
    ("system", "analysis", "claims", "expected"),
    [
        (ONE_INPUT, POLES, "K: [10/3, 4/3]", [True]),
        (ONE_INPUT, POLES, "K: [3.33, 1.3]", [True]),
        (ONE_INPUT, POLES, "K: [3.34, 1.33]", [False]),
        (ONE_INPUT, POLES, "K: [3.30, 1.33]", [False]),
        (ONE_INPUT, POLES, "K: [3, 1.33]", [False]),
        (ONE_INPUT, POLES, "K: [1, 2, 3], exists: yes", [False, True]),
        (TWO_INPUTS, POLES, "K: '[3 0; 0 4]', closed_loop: '[-4 5; 0 -3]'", [True, False]),
        (TWO_INPUTS, POLES, "K: '[4 -5; 0 3]', closed_loop: '[-4 5; 0 -3]'", [True, True]),
        (TWO_INPUTS, POLES, "closed_loop: '[-4 5; 0 -3]'", [True]),
        (THIRDS, POLES, "K: '[1.33 0.67; 0 1]', closed_loop: '[-4 -2; 0 -3]'", [True, True]),
        (THIRDS, POLES, "K: '[1.33 0.67; 0 1]', closed_loop: '[0 1; -12 -7]'", [True, False]),
        (
            "{A: '[1 1; 1 0]'}",
            "jordan-form",
            "P: '[0.526 0.851; -0.851 0.526]', J: 'diag(-0.618, 1.618)'",
            [True, True],
        ),
        (
            "{A: '[1 1; 1 0]'}",
            "jordan-form",
            "P: '[0.526 0.851; -0.851 0.526]', J: 'diag(1.618, -0.618)'",
            [True, False],
        ),
        ("{T: 1/(3s + 1)}", "transfer-matrix", "denominator: 2s + 0.667, numerator: 0.667", [True, True]),
        (THIRDS, POLES, "K: '[1.34 0.67; 0 1]'", [False]),
        (THIRDS, POLES, "K: '[0.67 -0.33; 0.67 1.67]'", [True]),
        (THIRDS, POLES, "K: '[0.67 -0.33; 0.69 1.65]'", [False]),
        (THIRDS, "{observer: {poles: [-3, -4]}}", "L: '[1.33 0.67; 0 1]'", [True]),
        ("{A: '[1 0.04; 0 1]'}", "{matrix-power: {power: 1}}", "matrix: '[1 0; 0.0 1]'", [False]),
        ("{A: '[1 0.04; 0 1]'}", "{matrix-power: {power: 1}}", "matrix: '[1 0.0; 0 1]'", [True]),
        ("{A: -1}", "matrix-power", "matrix: cos(pi*k)", [True]),
        ("{A: -1}", "matrix-power", "matrix: cos(pi*k) + k(k-1)(k-2)(k-3)(k-4)", [False]),
        ("{A: '[0 1; -1 0]'}", "matrix-power", "coefficients: [(j^k + (-j)^k)/2, sin(pi*k/2)]", [True]),
        ("{A: '[0 1; 0 0]'}", "matrix-power", "coefficients: [delta(k), delta(k - 1)]", [True]),
        ("{A: 1/3}", "matrix-power", "matrix: 0.333^k", [True]),
        ("{A: 1/3}", "matrix-power", "matrix: 0.334^k", [False]),
        ("{A: -1/3}", "exponential", "matrix: exp(-0.33t)", [True]),
        ("{A: -1/3}", "exponential", "matrix: exp(-0.34t)", [False]),
        ("{T: 1/(s^2+s+1)}", "{response: {u: impulse}}", "y: 1.155*exp(-t/2)*sin(0.866t)", [True]),
        ("{T: 1/(s^2+s+1)}", "{response: {u: impulse}}", "y: 1.155*exp(-t/2)*sin(0.868t)", [False]),
        ("{T: 1/((3s+1)(s+1))}", "transfer-matrix", "denominator: (s+0.333)(s+1)", [True]),
        ("{T: 1/(s^2+3s+1)}", "transfer-matrix", "denominator: (s+0.382)(s+2.618)", [True]),
        ("{T: 1/(s^2+3s+1)}", "transfer-matrix", "denominator: (s+0.383)(s+2.617)", [False]),
        (ONE_INPUT, "transfer-matrix", "denominator: 2s^2 + 6s + 4, numerator: 3", [True, False]),
        (HIDDEN, "controllability", "basis: '[1 1; 1 2; 0 0]', uncontrollable_basis: '[0; 0; 1]'", [True, True]),
        ("{A: '[1 0; 0 1]', B: '[3; 1]'}", "controllability", "basis: [0.949, 0.316]", [True]),
        ("{A: '[1 0; 0 1]', B: '[3; 1]'}", "controllability", "basis: [0.949, 0.326]", [False]),
        ("{A: '[1 1; 0 2]'}", "jordan-form", "J: '[1 0; 0 2]', P: '[1 1; 1 0]'", [False, True]),
        ("{A: '[1 1; 0 2]'}", "jordan-form", "J: '[2 0; 0 1]', P: '[1 1; 1 0]'", [True, True]),
        ("{A: '[1 1; 0 2]'}", "jordan-form", "J: '[2 0; 0 1]', P: '[1 1; 0 1]'", [False, True]),
        ("{A: '[1 1; 1 0]'}", "jordan-form", "P: '[0.526 -0.851; -0.851 -0.526]'", [True]),
        ("{A: '[1 1; 1 0]'}", "jordan-form", "P: '[0.536 -0.851; -0.851 -0.526]'", [False]),
        ("{T: 1/((s+1)(s+2))}", "realisation", "A: '[-1 0; 0 -2]'", [None]),
        ("{T: 1/((s+1)(s+2))}", "realisation", "A: '[-1 0; 0 -3]'", [False]),
        ("{P: s^3 + a*s^2 + b*s + 1}", "stability", "stable_if: [a, b, a*b - 1]", [True]),
        ("{P: s^3 + a*s^2 + b*s + 1}", "stability", "stable_if: [b, a - 1/b]", [True]),
        ("{P: s^3 + a*s^2 + b*s + 1}", "stability", "stable_if: [a, a*b - 1, 1000 - a]", [False]),
        ("{P: s^3 + a*s^2 + b*s + 1}", "stability", "stable_if: [a*b - 1]", [False]),
        ("{time: discrete, P: z^2 + a*z + b}", "stability", "stable_if: [1 - b, 1 + a + b, 1 - a + b]", [True]),
        ("{P: s^3 + 3s^2 + 2s + a}", "stability", "stable_if: 0 < a < 6", [True]),
        ("{P: s^3 + 3s^2 + 2s + a}", "stability", "stable_if: [a > 0, 'a < 7']", [False]),
        ("{P: s + 1 - 3a}", "stability", "stable_if: [0.333 - a]", [True]),
        ("{P: s + 1 - 3a}", "stability", "stable_if: [0.34 - a]", [False]),
        ("{P: s + a}", "stability", "stable_if: [exp(a) - 1], unstable_roots: 0", [None, False]),
        ("{P: (s - 1)(s + a)}", "stability", "stable_if: [a, -a]", [True]),
        ("{T: 1/(s + a)}", "stability", "bibo_stable: true, verdict: stable", [False, False]),
        ("{P: s + 1}", "stability", "verdict: stable", [True]),
        ("{P: s}", "stability", "verdict: stable", [None]),
        ("{A: a}", "cayley-hamilton", "characteristic_polynomial: s - sqrt(a^2)", [False]),
        (TWO_INPUTS, POLES, "K: '[3 0; 0 3]', closed_loop: '[-4 5; 1 -3]'", [False, False]),
        (HIDDEN, "{place-poles: {poles: [0, 0, 0]}}", "K: [0, 0, 0], exists: false", [False, True]),
        (HIDDEN, "{place-poles: {poles: [1, 2, 3]}}", "closed_loop: '[3 0 0; 0 2 0; 0 0 1]'", [False]),
        (TWO_INPUTS, "cyclic-feedback", "K: '[1 0; 0 2]', minimal_polynomial: (s + 1)(s + 2)", [True, True]),
        (TWO_INPUTS, "cyclic-feedback", "K: '[1 0; 0 1]'", [False]),
        (TWO_INPUTS, "normalising-feedback", "K: '[1 0; 0 0]', transfer_matrix: '[1/(s+1) 0; 0 1/s]'", [True, True]),
        (TWO_INPUTS, "normalising-feedback", "K: '[1 0; 0 1]', closed_loop: '[2 0; 0 1]'", [False, True]),
        (TWO_INPUTS, "controllable-form", "P: '[1 -1; 0 1]', B: '[1 1; 0 1]', C: '[1 0; 1 1]'", [True, True, False]),
        (ONE_INPUT, "controllable-form", "P: '[1 0; 0 1]', B: [0, 1], A: '[0 0; 0 0]'", [False, True, False]),
        (ONE_INPUT, "observable-form", "P: '[1 1; 1 1]'", [False]),
        (HIDDEN, "controllability", "basis: [[1, 0, 0], [5, 1, 0]], uncontrollable_basis: [0, 0, 2]", [True, True]),
        (HIDDEN, "controllability", "basis: [[1, 0, 0], [2, 0, 0]], uncontrollable_basis: []", [False, False]),
        (HIDDEN, "controllability", "rank: 2, stabilizable: no, indices: [3]", [True, True, False]),
        (ONE_INPUT, "transfer-matrix", "denominator: 2s^2 + 6s + 4, numerator: 6", [True, True]),
        (ONE_INPUT, "transfer-matrix", "matrix: 3/(s^2 + 3s + 1), numerator: 6", [False, False]),
        ("{T: 1/(3s + 1)}", "transfer-matrix", "matrix: 0.33/(s + 0.333), denominator: s + 0.34", [True, False]),
        ("{A: '[0 1; 2 0]'}", "cyclicity", "minimal_polynomial: 2 - s^2", [True]),
        (
            "{A: '[0 1; -3 0]', B: [0, 1]}",
            "{discretise: {period: 1}}",
            "H: [0.387, 0.570], G: '[1 0; 0 1]'",
            [True, False],
        ),
        (
            "{A: '[-1 1; 0 -4]'}",
            "exponential",
            "coefficients: [1.33 exp(-t) - 0.33 exp(-4t), (e^-t - e^(-4t))/3]",
            [True],
        ),
        ("{A: '[-2 1; 0 1]'}", "matrix-power", "matrix: [[(-2)^k, (1 - (-2)^k)/3], [0, 1]]", [True]),
        ("{P: '[s 0; 0 s]'}", "smith-form", "U: '[1 s; 0 1]', V: '[1 -s; 0 1]'", [True, True]),
        ("{P: '[s 0; 0 s]'}", "smith-form", "U: '[1 s; 0 1]', V: '[1 s; 0 1]'", [False, False]),
        ("{P: '[1 0; 0 s]'}", "smith-form", "U: '[1 1; 0 1]', invariant_polynomials: [1, 3s]", [True, True]),
        ("{P: '[1 0; 0 s]'}", "smith-form", "U: '[1 0; 1 1]', V: '[1 0; 0 s]'", [False, False]),
    ],
)
def test_claims_are_judged(write, system, analysis, claims, expected):
    name = analysis.strip("{").partition(":")[0]
    case = write(f"parameters: [a, b]\nsystem: {system}\nderive: [{analysis}]\nclaims: {{{name}: {{{claims}}}}}")
    assert list(cayley.solve(case).claims.values()) == expected
    text = markdown(case)
    words = {True: "confirmed", False: "refuted", None: "undecided"}
    assert re.findall(r"Claim (\w+)", text) == [words[verdict] for verdict in expected]


def test_check_reports_the_first_entry_that_differs(write, run):
    head = f"system: {ONE_INPUT}\nderive: [{POLES}]\nclaims:\n"
    right, wrong = write(head + "  place-poles.K: [10/3, 4/3]", "a.yaml"), write(head + "  place-poles.K: [10/3, 2]")
    assert run("check", right).exit_code == 0
    result = run("check", wrong, right)
    assert result.exit_code == 1 and "a.yaml:4: place-poles.K is confirmed" in result.stdout
    assert "is refuted: the true value is [[10/3, 4/3]]; entry (1, 2) is 4/3, not 2" in result.stdout
    solved = run("solve", wrong, "--json")
    assert (solved.exit_code, json.loads(solved.stdout)["claims"]) == (
        0,
        [{"name": "place-poles.K", "confirmed": False}],
    )
    assert run("check", write(head + "  place-poles.Q: 1"), wrong).exit_code == 2


def test_check_names_a_witness_and_an_undecided_claim(write, run):
    case = "parameters: [a]\nsystem: {P: s + a}\nderive: [stability]\nclaims: {stability.stable_if: [%s]}"
    assert 0 < Fraction(run("check", write(case % "a - 1")).stdout.partition("is refuted at a = ")[2]) <= 1
    result = run("check", undecided := write(case % "exp(a) - 1"))
    assert result.exit_code == 1 and "is undecided" in result.stdout
    assert json.loads(run("solve", undecided, "--json").stdout)["claims"][0]["confirmed"] is None


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("cyclicty.cyclic: true", "did you mean cyclicity?"),
        ("cyclicity.cyclik: true", "did you mean cyclic?"),
        ("cyclicity.cyclic: maybe", "3:28: found 'maybe', which is not a truth value"),
        ("cyclic: true", "expected an id and a value"),
        ("cyclicity.cyclic: true, cyclicity.Cyclic: no", "is claimed twice"),
    ],
)
def test_bad_claims(refusal, claim, message):
    assert message in refusal(f"system: {{A: 1}}\nderive: [cyclicity]\nclaims: {{{claim}}}")


PAPERS = sorted((ROOT / "cases/papers").iterdir())
KNOWN_ERRORS = {
    ("feedback-5-example-1", "cyclic-feedback.minimal_polynomial"),
    ("feedback-5-example-2", "cyclicity.cyclic"),
    ("feedback-5-example-3", "cyclicity.cyclic"),
    ("lecture-example-2", "normality.numerator"),
    ("nonlinear-example-1", "cayley-hamilton.characteristic_polynomial"),
    ("nonlinear-example-1", "cayley-hamilton.coefficients"),
    ("nonlinear-example-2", "cayley-hamilton.blocks"),
    ("lecture-ring-of-meshes", "cyclicity.cyclic"),
}


@for_each_build(*PAPERS)
def test_exactly_the_known_errors_of_the_papers_are_refuted(build):
    refuted = {name for name, holds in build.solution.claims.items() if not holds}
    assert refuted == {name for stem, name in KNOWN_ERRORS if stem == build.path.stem}


def test_each_known_error_belongs_to_a_paper():
    assert {stem for stem, _ in KNOWN_ERRORS} <= {path.stem for path in PAPERS}


@pytest.mark.parametrize(
    ("A", "claimed", "is_confirmed"),
    [
        ("[1 5; 0 2]", "[2, 1]", True),
        ("[1 5; 0 2]", "[1; 2]", True),
        ("[1 5; 0 2]", "[[2, 1], [1, 1]]", True),
        ("[1 5; 0 2]", "[1, 1]", False),
        ("[1 5; 0 2]", "[1]", False),
        ("[3 1; 0 3]", "[3, 3]", True),
        ("[3 1; 0 3]", "[[3, 2]]", True),
        ("[3 1; 0 3]", "[3, 2]", False),
        ("[-1 2; -2 -1]", "-1±2j", True),
        # The first decimal is the rounding of both eigenvalues, and the second of only one.
        ("diag([1.02 1.04])", "[1.0, 1.02]", True),
        ("diag([1.02 1.04])", "[1.0, 1.04]", True),
        ("diag([1.02 1.04])", "[1.04, 1.04]", False),
    ],
)
def test_eigenvalues_as_a_plain_list(write, A, claimed, is_confirmed):
    case = write(f"system:\n  A: {A}\nderive: [eigenvalues]\nclaims:\n  eigenvalues.eigenvalues: {claimed}")
    assert cayley.solve(case).claims["eigenvalues.eigenvalues"] is is_confirmed
    assert cayley.build(case, case.parent, to=["html"])


def test_equilibria_of_one_state_as_a_plain_list(write):
    case = write("system: {equations: [x' = x - x^2]}\nderive: [equilibria]\nclaims: {equilibria.points: [1, 0]}")
    assert cayley.solve(case).claims["equilibria.points"] is True


@pytest.mark.parametrize(
    ("T", "claim", "is_confirmed"),
    [
        ("1/(s+1)^3", "phase: -3pi/4", True),
        ("1/(s+1)^3", "phase: 5pi/4", True),
        ("1/(s+1)^3", "phase: 3.93", True),
        ("1/(s+1)^3", "phase: 3.94", False),
        ("1/(s+1)^3", "phase: pi/4", False),
        ("1/(s+a)", "phase: 2pi - atan(1/a)", True),
        ("1/(s+a)", "phase: pi - atan(1/a)", False),
        ("1/s", "phase_margin: pi/2", True),
        ("1/s", "phase_margin: -3pi/2", False),
        ("1/s", "closed_loop_stable: true", True),
    ],
)
def test_a_phase_may_be_on_any_branch_but_a_margin_not(write, T, claim, is_confirmed):
    case = f"parameters: {{a: positive}}\nsystem:\n  T: {T}\nderive: [{{frequency-response: {{at: 1, id: f}}}}]\n"
    case = write(f"{case}claims:\n  f.{claim}")
    assert list(cayley.solve(case).claims.values()) == [is_confirmed]
    assert cayley.build(case, case.parent, to=["html"])
