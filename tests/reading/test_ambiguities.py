"""Text with two plausible readings: which one is taken, and what is said about it."""

import re

import pytest
import sympy as sp

import cayley
from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.engine.planner import load_plan

HEAD = "parameters: [a, K]\n"


def same(found, expected):
    plain = [sp.sympify(str(to_sympy(f))) for f in found]
    return len(plain) == len(expected) and not any(
        sp.simplify(f - sp.sympify(g)) for f, g in zip(plain, expected, strict=True)
    )


def says(messages, pattern):
    """There is no message if the pattern is None, and otherwise one that matches it and names its line."""
    if pattern is None:
        return messages == []
    return len(messages) == 1 and re.match(rf"case.yaml:\d+:\d+: .*{pattern}", messages[0])


@pytest.mark.parametrize(
    ("typed", "entries", "message"),
    [
        ("5 (s+3)/(s (s+4))", ["5*(s+3)/(s*(s+4))"], None),
        ("K s/(s+1)", ["K*s/(s+1)"], None),
        ("s^2 -4s +3", ["s**2 - 4*s + 3"], None),
        ("3 exp(-s) 2/(s+1)", ["6*exp(-s)/(s+1)"], None),
        ("e^-3s 2/(s+1)", ["2*exp(-3*s)/(s+1)"], None),
        ("2/(s+1) e^-0.5s", ["2*exp(-s/2)/(s+1)"], None),
        ("e⁻³ˢ/s", ["exp(-3*s)/s"], None),
        (r"K \cdot \frac{1}{s}", ["K/s"], None),
        ("1 + 2/s+3s", ["1 + 2/s + 3*s"], None),
        ("[2/s 1/(s+3)]", ["2/s", "1/(s+3)"], None),
        ("[2/s, -1/(s+3)]", ["2/s", "-1/(s+3)"], None),
        ("2/s 0", ["2/s", "0"], None),
        ("exp(-s) 0", ["exp(-s)", "0"], None),
        ("2/s -1/(s+3)", ["2/s", "-1/(s+3)"], r"write 2/s - 1/\(s\+3\) for one expression"),
        ("[s^2 + 4 s + 3]", ["s**2 + 4", "s + 3"], r"write s\^2 \+ 4\*s \+ 3 for a product"),
        ("[exp(-s) 1/s]", ["exp(-s)", "1/s"], "not as a product"),
        ("12 500/s", ["12", "500/s"], "write 12500/s for one number"),
        ("1/(s+2) s/(s+4)", ["s/((s+2)*(s+4))"], "not as a row of 2 entries"),
        ("s+1 s+2", ["2*s + 2"], "not as a row of 2 entries"),
        ("K K/s", ["K**2/s"], "not as a row of 2 entries"),
        ("2/s^2+s+3", ["2/s**2 + s + 3"], r"not as 2/\(s\^2 \+ s \+ 3\)"),
        ("2/s+3", ["2/s + 3"], r"not as 2/\(s \+ 3\)"),
        ("1/2 s", ["s/2"], r"not as 1/\(2 s\)"),
    ],
)
def test_transfer_functions(write, warned, typed, entries, message):
    plan = load_plan(write(f"{HEAD}system:\n  T: {typed}\nderive: [frequency-response]"))
    assert same(list(plan.file.system.matrices["T"]), entries)
    assert says(warned(), message)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("2 000/(s+1)", "a space inside the number 2 000"),
        ("[2 000]", "a space inside the number 2 000"),
        ("1/s (s+1)", "a product after /"),
        ("0 s", "a product or a new entry"),
        ("(s+1)2", "found '2'"),
        ("10/[s(s+1)]", "use ( ) around a denominator"),
        ("1/(p+1)", "symbols: {s: p}"),
    ],
)
def test_refusals(refusal, typed, message):
    found = refusal(f"system:\n  T: {typed}\nderive: [transfer-matrix]")
    assert found.startswith("case.yaml:2:") and message in found


@pytest.mark.parametrize(
    ("typed", "value", "message"),
    [
        ("e^-3t", "exp(-3*t)", None),
        ("1 - 2e^-0.5t cos(t)", "1 - 2*exp(-t/2)*cos(t)", None),
        ("e^-t(1 + t)", "exp(-t)*(1 + t)", None),
        ("e^-t*sin(t)", "exp(-t)*sin(t)", None),
        ("1/2 e^-t", "exp(-t)/2", None),
        ("1/2 t^2", "t**2/2", None),
        ("2e^-t -e^-2t", "2*exp(-t) - exp(-2*t)", None),
        ("e⁻²ᵗ", "exp(-2*t)", None),
        ("10^-3t", "t/1000", None),
        ("e^-3*t", "t*exp(-3)", r"read as e\^\(-3\)\*t, and not as e\^\(-3\*t\)"),
        ("e^-a t", "t*exp(-a)", r"not as e\^\(-a\*t\)"),
        ("e^-t/4", "exp(-t)/4", r"not as e\^\(-t/4\)"),
        ("e^-2(t-1)", "exp(-2)*(t-1)", r"not as e\^\(-2\*\(t-1\)\)"),
        ("2e-3t", "t/500", r"not as 2\*exp\(-3t\)"),
        ("e-2t", "E - 2*t", r"not as exp\(-2t\)"),
        ("4^1/2", "2", r"not as 4\^\(1/2\)"),
    ],
)
def test_input_signals(write, warned, typed, value, message):
    plan = load_plan(write(f"{HEAD}system: {{A: -1, B: 1}}\nderive:\n  - response:\n      u: {typed}"))
    assert same(list(plan.tasks[0].options["u"]), [value])
    assert says(warned(), message)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (["y' = -y + u"], None),
        (["y' = y(1 - y) + e^-at u"], None),
        (["e = r - y", "y' = e² + (e)^3"], None),
        (["y' = -a/K y + 1/K u"], None),
        (["y' = K_p y"], "note: K_p was taken as an input"),
        (["y' = -y + F"], "note: F was taken as an input"),
        (["y' = -y + T"], "note: T was taken as an input"),
        (["x1' = x2", "x2' = x1x2"], r"warning: x1x2 was taken as an input.*write x1\*x2 "),
        (["y' = ya"], r"warning: .*write y\*a "),
        (["φ'' = cos2φ"], r"warning: .*write cos\(2φ\) "),
        (["y' = -Y"], "warning: Y was taken as an input.*write y "),
        (["y' = sec(y)"], "warning: .*no function sec"),
        (["y' = asin(y)"], r"not as a\*sin\(y\)"),
        (["e = r - y", "y' = 5e-2y"], r"not as 5\*e - 2"),
        (["y' = e^3", "e = r - y"], "not as a power of the signal e"),
        (["y^(3) + y' = u"], "not as a derivative"),
        (["y' = u(2t)"], "not as the value of u at another time"),
        (["'y'' + y = u'"], r"read as y' \+ y = u"),
        ([r"\ddot y = \cos y u"], r"not as cos\(y\)\*u"),
        (["y(k+1) = 0.5^2k y(k)"], r"not as 0.5\^\(2\*k\)"),
    ],
)
def test_equations(write, warned, equations, message):
    listed = "".join(f"    - {equation}\n" for equation in equations)
    cayley.load(write(f"{HEAD}system:\n  equations:\n{listed}derive: [state-model]"))
    assert says(warned(), message)


def test_a_listed_input_gets_no_message(write, warned):
    cayley.load(write("system: {equations: [x' = xy, y' = x], inputs: [xy]}\nderive: [state-model]"))
    assert warned() == []


def test_z_is_no_part_of_an_exponent(write, warned):
    plan = load_plan(write("system: {T: 1/(z^2 - 2e^-1z + e^-2), time: discrete}\nderive: [stability]"))
    assert same(list(plan.file.system.matrices["T"]), ["1/(z - exp(-1))**2"]) and warned() == []


def test_a_row_with_a_plus_stays_a_row_if_only_that_fits(write):
    plan = load_plan(write("system: {A: -1, B: [1 1]}\nderive: [{response: {u: t +1}}]"))
    assert same(list(plan.tasks[0].options["u"]), ["t", "1"])


def test_a_polynomial_row_without_brackets_gets_a_warning(write, warned):
    cayley.load(write("system: {P: 1 s s^2}\nderive: [smith-form]"))
    assert says(warned(), r"or \[1, s, s\^2\] for a row")


@pytest.mark.parametrize(
    ("A", "claimed", "verdict", "message"),
    [
        ("[4 1; 0 4]", "[4, 2]", False, "not as an eigenvalue with its multiplicity"),
        ("[4 1; 0 2]", "[[4, 2]]", False, "not as two eigenvalues"),
        ("[4 1; 0 4]", "[[4, 1], [4, 1]]", True, None),
        ("[-1 2; -2 -1]", "[-1+-2j]", False, "read as a minus"),
        ("[-1 2; -2 -1]", "[-1 ± 2 j]", None, "not as a product"),
        ("[-1 2; -2 -1]", "[-1 +2j -1 -2j]", None, "not as one expression"),
        ("[-1 2; -2 -1]", "\n    - -1 ± 2j", True, None),
    ],
)
def test_doubtful_eigenvalue_claims(write, warned, A, claimed, verdict, message):
    case = write(f"system:\n  A: {A}\nderive: [eigenvalues]\nclaims:\n  eigenvalues.eigenvalues: {claimed}")
    assert cayley.solve(case).claims["eigenvalues.eigenvalues"] is verdict
    assert says(warned(), message)


def test_a_number_after_a_block(write):
    case = write("system: {blocks: {G: 1/(s+2)}, equations: [y = G 3 (r - y)]}\nderive: [transfer-matrix]")
    assert cayley.solve(case).results[0].values["matrix"][0] == 3 / (sp.Symbol("s") + 5)


def test_the_variable_may_be_renamed(write):
    case = "conventions: {symbols: {s: p}}\nsystem: {T: p/(p^2+p)}\nderive: [transfer-matrix]\n"
    solution = cayley.solve(write(case + "claims: {transfer-matrix.matrix: 1/(p+1)}"))
    assert solution.results[0].values["matrix"][0] == 1 / (sp.Symbol("s") + 1)
    assert solution.claims["transfer-matrix.matrix"]


def test_a_list_of_constants_with_a_plus_stays_a_list(write, warned):
    case = write(f"{HEAD}system: {{A: [0 1; 0 0], B: 0 +1}}\nderive: [{{place-poles: {{poles: -a +a}}}}]")
    assert str(list(cayley.solve(case).results[0].values["K"])) == "[-a**2, 0]" and warned() == []


def test_a_claim_that_fails_only_by_a_space_is_undecided(write, warned):
    case = f"{HEAD}system: {{A: 0, B: 1}}\nderive: [{{place-poles: {{poles: -2a}}}}]\nclaims: {{place-poles.K: [2 a]}}"
    assert cayley.solve(write(case)).claims["place-poles.K"] is None
    assert says(warned(), r"write 2\*a for a product")


def test_a_list_of_any_length_may_hide_a_product(write, warned):
    cayley.load(write("system: {T: 1/s}\nderive: [{frequency-response: {at: [4 pi]}}]"))
    assert says(warned(), r"write 4\*pi for a product, or 4, pi for two entries")
