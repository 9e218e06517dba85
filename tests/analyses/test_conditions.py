"""Verdicts with parameters. Each special value here is worked by hand."""

import json

import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import derive

import cayley

a, b = sp.symbols("a b")
WITH_A = {"parameters": ["a"]}


@pytest.mark.parametrize(
    ("system", "analysis", "factor"),
    [
        ("T: (s - a)/((s - 1)(s + 2))", "stability", a - 1),
        ("T: (a*s^2 + 1)/(s + 2)", "stability", a),
        ("A: [0 a; 0 0]", "stability", a),
        ("A: [a 0; 0 1]", "lyapunov", a + 1),
        ("time: discrete, A: [0 0; 0 a], B: [1; 0]", "controllability", a),
        ("E: [1 0; 0 0], A: [0 a; 0 1]", "cayley-hamilton-pencil", a),
        ("A: [1 0; 0 a], C: [1 1]", "observability", a - 1),
        ("T: (s + a)/(s + 1)^2", "realisation", a - 1),
        ("A: 1, B: a", "{place-poles: {poles: [-1]}}", a),
    ],
)
def test_a_verdict_has_its_condition(write, system, analysis, factor):
    case = f"parameters: [a]\nsystem: {{{system}}}\nderive: [{analysis}]"
    assert factor in cayley.solve(write(case)).results[0].conditions


def test_a_pivot_that_changes_nothing_is_no_condition():
    assert derive("stability", case={"parameters": ["a", "b"]}, P="s^3 + a*s^2 + b*s + 1").conditions == ()
    assert derive("cyclicity", case=WITH_A, A="[0 1; a a^2+a+1]").conditions == ()


def test_a_chain_inherits_conditions(write):
    case = "parameters: [a]\nsystem: {A: 1, B: a}\nderive: [{place-poles: {poles: [-1], id: p}}, {stability: {on: p}}]"
    assert cayley.solve(write(case))["stability"].conditions == (a,)


@pytest.mark.parametrize(
    ("system", "terms"),
    [
        (
            "P: s - a - 1",
            ["asymptotically stable", "$a < -1$", "marginally stable", "$a = -1$", "unstable", "$a > -1$"],
        ),
        ("A: [0 1; -a 0]", ["marginally stable", "$a > 0$", "unstable", r"$a \leq 0$"]),
        ("A: [a 0; 0 a]", ["marginally stable", "$a = 0$"]),
        ("T: 1/(a*s^2 + s + 1)", ["asymptotically stable", r"$a \geq 0$", "unstable", "$a < 0$"]),
        ("time: discrete, P: z - a", ["marginally stable", "$a = -1$", "$a = 1$"]),
        ("A: [1 0; 0 a], B: [0; 1], C: [1 1]", ["BIBO stable", "$a < 0$"]),
    ],
)
def test_the_ends_of_a_range(page, system, terms):
    assert in_one_sentence(page(f"parameters: [a]\nsystem: {{{system}}}\nderive: [stability]"), *terms)


@pytest.mark.parametrize("P", ["(s - 1)(s + a)", "(s - 1)(s^2 + a*s + b)", "s^2 + a*s - a^2 - 1"])
def test_what_is_always_unstable_does_not_depend(P):
    found = derive("stability", case={"parameters": ["a", "b"]}, P=P).values
    assert (found["verdict"], found["stable_if"]) == ("unstable", None)


def test_hidden_modes_are_solved_for(page):
    case = "parameters: [a]\nsystem: {A: [0 0 0; 0 0 1; 0 -a a-3], B: [1; 0; 0]}\nderive: [controllability]"
    assert in_one_sentence(page(case), "stabilisable", "$0 < a < 3$")
    assert derive("controllability", case=WITH_A, A="diag(0, a, -a)", B="[1; 0; 0]").values["stabilisable"] is False


def test_a_complex_mode_that_the_hold_averages_away():
    """The integral of exp(jt) over 2π is zero."""
    assert [derive("discretise", {"period": T}, A="j", B=1).values["controllable"] for T in ("2pi", "pi")] == [
        False,
        True,
    ]


def test_lyapunov_names_complex_entries(refusal):
    assert "found complex entries" in refusal("system: {A: [-1+2j 0; 0 -1]}\nderive: [lyapunov]")


@pytest.mark.parametrize(
    "A",
    [
        "[0 2 0; 0 0 2; 2 2 0]",
        "[0 1 0; 0 0 1; a 0 0]",
        "[0 1 0; 0 0 1; a -1 2]",
        "[0 1 0; 0 0 1; a 0 a-3]",
        "[0 1 0; 0 0 1; pi 1 0]",
    ],
)
def test_named_roots_in_json(write, A):
    case = write(f"parameters: [a]\nsystem: {{A: '{A}'}}\nderive: [jordan-form]")
    values = json.loads(cayley.solve(case).to_json())["results"][0]["values"]
    M = sp.Matrix([row.split() for row in A[1:-1].split(";")])
    M, P, J = (sp.Matrix(X).subs(a, 3).evalf(20).expand() for X in (M, values["P"], values["J"]))
    assert (M * P - P * J).expand().norm() < 1e-12 < abs(P.det().expand())


def test_a_logarithm_as_the_period():
    G = derive("discretise", {"period": "log(2)"}, A="[-0.05 0; 0 -1]", B="[1; 1]").values["G"]
    assert [float(G[0, 0]), G[1, 1]] == [pytest.approx(2**-0.05), sp.Rational(1, 2)]
