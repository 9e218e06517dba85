import random

import pytest
import sympy as sp
from support.systems import derive, k, random_matrix, s, same, t, unimodular, z

N = sp.Matrix([[0, 1], [0, 0]])
PLANAR = {"time": "continuous-discrete"}


def laurent(f, x, lowest, highest):
    """The coefficients of x^-(j+1)."""
    w = sp.Dummy()
    series = sp.series(sp.cancel(f.subs(x, 1 / w)), w, 0, highest + 2).removeO()
    return {j: series.coeff(w, j + 1) for j in range(lowest, highest + 1)}


@pytest.mark.parametrize(
    ("E", "A", "B", "kind"),
    [
        (sp.eye(2), sp.Matrix([[1, -1], [0, 1]]), N + N.T, "standard"),
        (sp.diag(2, 1), N, sp.diag(1, 3), "standard"),
        (sp.diag(1, 0), sp.diag(0, 1), sp.ones(2), "regular"),
        (N, sp.eye(2), sp.diag(1, 2), "regular"),
        (N, sp.eye(2), N.T, "regular"),
        (N, sp.zeros(2), sp.eye(2), "singular"),
    ],
)
def test_the_transition_matrices_are_those_of_the_series_in_z_first(E, A, B, kind):
    left = unimodular(2, random.Random(1))
    E, A, B = left * E, left * A, left * B
    options = {"up_to": [2, 1], "shifts": [[1, 1], [3, 1], [1, 2], [0, 0], [-5, 1]]}
    values = derive("cayley-hamilton-2d", options, **PLANAR, E=E, A=A, B=B).values
    M = E * s * z - A * z - B
    assert values["kind"] == kind and same(values["determinant"], M.det())
    for place, entry in enumerate(M.inv()):
        for j, coefficient in laurent(entry, z, -3, 1).items():
            for i, expected in laurent(coefficient, s, -6, 2).items():
                assert values["T"].get(f"{i},{j}", sp.zeros(2))[place] == expected


@pytest.mark.parametrize(("E", "B"), [("[1 0]", "[0 1]"), ("[1; 0]", "[0; 1]"), ("[1 0; 0 0]", "[1 1; 0 0]")])
def test_no_inverse_is_an_answer(E, B):
    values = derive("cayley-hamilton-2d", **PLANAR, E=E, B=B).values
    assert (values["kind"], values["exists"], values["T"]) == ("singular", False, None)


@pytest.mark.parametrize("A", [sp.zeros(2), sp.Matrix([[0, 1], [-1, 0]]), sp.diag(-1, 2)], ids=str)
def test_the_response_agrees_with_direct_integration(A):
    E, B, C, D = sp.Matrix([[1, 1], [0, 1]]), sp.Matrix([[0, 1], [2, 0]]), sp.Matrix([1, 0]), sp.Matrix([[1, 2]])
    x, x2, u = sp.Matrix([sp.exp(-t), t]), sp.Matrix([(-1) ** k, k]), sp.Matrix([k * t + 1])
    options = {"x1": x, "x2": x2, "u": u, "steps": 2}
    values = derive("response-2d", options, **PLANAR, E=E, A=E * A, B=E * B, C=E * C, D=D).values
    assert values["x"][0] == x
    for j in (1, 2):
        x, found = values["x"][j - 1], values["x"][j]
        assert same(found.diff(t), A * found + B * x + C * u.subs(k, j - 1)) and found.subs(t, 0) == x2.subs(k, j)
        assert same(values["y"][j], D * found)


def test_the_value_worked_out_for_the_papers_system():
    options = {"x1": [1, 0], "x2": [1, 0], "u": 1, "steps": 1}
    x = derive("response-2d", options, **PLANAR, A="[1 -1; 0 1]", B="[0 1; 1 0]", C="[1; 0]").values["x"]
    assert same(x[1], [(3 - t) * sp.exp(t) - 2, sp.exp(t) - 1])


@pytest.mark.parametrize(
    ("system", "entry", "message"),
    [
        ("A: 1, B: 1", "{response-2d: {x1: cos(t), x2: k}}", "but entry 1 is 1 in x1 and 0 in x2"),
        ("A: 1, B: 1", "{response-2d: {x1: 1/(t + 1), x2: 1}}", "expected a signal made of"),
        ("A: 1, B: 1", "{response-2d: {u: t}}", "has no input matrix C"),
        ("E: 0, A: 1, B: 1", "response-2d", "E has no inverse"),
        ("A: 1, B: 1", "controllability", "controllability needs time: continuous or discrete"),
        ("A: '[1 0; 0 1]', B: '[1 2 3]'", "cayley-hamilton-2d", "B is 1×3, expected 2×2"),
        ("A: 1, B: 1", "{cayley-hamilton-2d: {shifts: [1, 2, 3]}}", "expected pairs of whole numbers"),
    ],
)
def test_bad_input_is_refused(refusal, system, entry, message):
    assert message in refusal(f"system: {{time: continuous-discrete, {system}}}\nderive: [{entry}]")


@pytest.mark.parametrize("seed", range(4))
def test_pencils(seed):
    rng = random.Random(seed)
    M, other = random_matrix(rng, 3, 3), random_matrix(rng, 3, 3)
    for E, A, commute in ((M**2 - M, M + sp.eye(3), True), (M * sp.diag(1, 1, 0), other, False)):
        values = derive("cayley-hamilton-pencil", E=E, A=A).values
        assert (values["commute"], values["residual"]) == (commute, sp.zeros(3))
        assert same(values["determinant"], (E * s - A).det())


def test_a_pencil_that_is_not_regular():
    assert derive("cayley-hamilton-pencil", E="[1 0; 0 0]", A="[0 1; 0 0]").values["determinant"] == 0
