"""The optimal regulator, tracking, the reduced observer, and the loop that given gains close."""

import random

import control
import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from support.floats import floats
from support.systems import charpoly, derive, random_matrix, s, same

import cayley

SERVO = "system: {A: '[0 1; 0 -1]', B: [0, 1], C: [1, 0]}\n"


def real(*matrices):
    return [floats(M).real for M in matrices]


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(("seed", "n", "m"), [(1, 1, 1), (2, 2, 1), (3, 2, 2), (4, 3, 1), (5, 4, 2), (6, 9, 3)])
def test_the_regulator_against_python_control(time, seed, n, m):
    rng = random.Random(seed)
    A, B, Q, R = (
        random_matrix(rng, n, n) / 2,
        random_matrix(rng, n, m),
        sp.diag(*range(1, n + 1)),
        sp.ones(m) + sp.eye(m),
    )
    found = derive("lqr", {"Q": Q, "R": R}, time=time, A=A, B=B).values
    K, P, _ = (control.lqr if time == "continuous" else control.dlqr)(*real(A, B, Q, R))
    assert np.allclose(floats(found["K"]), K) and np.allclose(floats(found["P"]), P)


def test_the_decimals_are_right_to_thirty_digits():
    """With Q = e₁e₁ᵀ, a chain of integrators gets the poles of a Butterworth filter."""
    A, B = sp.Matrix(5, 5, lambda i, j: int(j == i + 1)), sp.eye(5)[:, 4]
    found = derive("lqr", {"Q": sp.diag(1, 0, 0, 0, 0)}, A=A, B=B)
    wanted = [1, 1 + sp.sqrt(5), 3 + sp.sqrt(5), 3 + sp.sqrt(5), 1 + sp.sqrt(5)]
    assert all(abs(sp.N(entry - exact, 40)) < 1e-28 for entry, exact in zip(found.values["K"], wanted, strict=True))


def test_repeated_poles_and_a_singular_discrete_plant():
    A = sp.diag(*[sp.Matrix([[0, 1, 0], [0, 0, 1], [0, 1, 1]])] * 2)
    B = sp.diag(*[sp.Matrix([0, 0, 1])] * 2)
    P = scipy.linalg.solve_discrete_are(*real(A, B, sp.eye(6), sp.eye(2)))
    assert np.allclose(floats(derive("lqr", time="discrete", A=A, B=B).values["P"]), P)


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("a", [-3, sp.Rational(1, 2), 2])
def test_the_formula_for_one_state_holds_for_either_sign(time, a):
    case = {"parameters": {"a": "real", "r": "positive"}}
    K = derive("lqr", {"Q": 2, "R": "r"}, case=case, time=time, A="a", B=3).values["K"]
    point = {x: {"a": a, "r": 5}[x.name] for x in K.free_symbols}
    assert np.allclose(floats(K, point), (control.lqr if time == "continuous" else control.dlqr)(float(a), 3, 2, 5)[0])


def test_the_hypotheses_of_the_regulator():
    assert not derive("lqr", A=sp.diag(0, -1), B=[0, 1]).values["exists"]
    assert not derive("lqr", {"Q": sp.diag(0, 1)}, A=[[0, 1], [0, 0]], B=[0, 1]).values["exists"]
    # An unstable mode that costs nothing is mirrored.
    assert derive("lqr", {"Q": 0}, A=3, B=1).values["closed_loop"][0] == -3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("Q: '[1 2; 2 1]'", "Q is not positive semidefinite"),
        ("Q: '[1 1; 0 1]'", "expected a real symmetric matrix for Q"),
        ("R: 0", "R is not positive definite"),
        ("R: a", "declare them positive"),
        ("Q: 'diag(1, 1)', tracking: integral", "expected a row for each state and each integrator, 3"),
    ],
)
def test_bad_weights(refusal, options, message):
    assert message in refusal("parameters: [a]\n" + SERVO + "derive: [{lqr: {" + options + "}}]")


@pytest.mark.parametrize("feedback", ["minus", "plus"])
@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize("tracking", ["gain", "integral"])
@pytest.mark.parametrize("analysis", ["place-poles", "lqr"])
def test_the_output_settles_at_the_reference(write, analysis, tracking, time, feedback):
    poles = {"poles": [-0.5, -0.25, -0.1][: 2 + (tracking == "integral")]} if analysis == "place-poles" else {}
    case = {
        "conventions": {"feedback": feedback},
        "system": {"time": time, "A": [[0, 1], [2, -3]], "B": [1, 1], "C": [1, 2], "D": 1},
        "derive": [{analysis: {"tracking": tracking, "id": "loop", **poles}}, {"transfer-matrix": {"on": "loop"}}],
    }
    T = cayley.solve(path := write(case)).results[1].values["matrix"]
    assert np.allclose(floats(T, dict.fromkeys(T.free_symbols, int(time == "discrete"))), 1)
    assert cayley.build(path, path.parent, to=["html"])


def test_integral_action_against_python_control():
    A, B, C = sp.Matrix([[0, 1], [-2, -3]]), sp.Matrix([0, 1]), sp.Matrix([[1, 0]])
    found = derive("lqr", {"tracking": "integral"}, A=A, B=B, C=C).values
    K = control.lqr(*real(A, B, sp.eye(3)), 1, integral_action=-floats(C).real)[0]
    assert np.allclose(floats(found["K"].row_join(found["K_i"])), K)


def test_a_direction_makes_one_input_of_two():
    A, g = sp.diag(1, 2), sp.Matrix([1, 3])
    K = derive("place-poles", {"poles": [-1, -2], "direction": list(g)}, A=A, B=sp.eye(2)).values["K"]
    assert np.allclose(floats(K), floats(g) @ np.atleast_2d(control.acker(*real(A, g), [-1, -2])))
    assert not derive("place-poles", {"poles": [-1, -2], "direction": [1, 0]}, A=A, B=sp.eye(2)).values["exists"]


@pytest.mark.parametrize("C", [[[1, 0, 0]], [[0, 1, 2]], [[0, 0, 1], [1, 1, 0]]])
def test_the_reduced_observer_keeps_both_sets_of_poles(write, C):
    poles = [-5, -6][: 3 - len(C)]
    case = {
        "system": {"A": [[0, 1, 0], [0, 0, 1], [1, 2, 3]], "B": [0, 0, 1], "C": C, "D": [[1]] * len(C)},
        "derive": [
            {"place-poles": {"poles": [-1, -2, -3]}},
            {"observer": {"order": "reduced", "poles": poles}},
            {"cayley-hamilton": {"on": "observer"}},
        ],
    }
    found = cayley.solve(path := write(case)).results[2].values["characteristic_polynomial"]
    assert same(found, sp.prod(s - pole for pole in [-1, -2, -3, *poles])) and cayley.build(
        path, path.parent, to=["html"]
    )


def test_the_controller_closes_the_same_loop_in_python_control():
    rng = random.Random(3)
    A, B, C, D, K, L = (random_matrix(rng, *shape) for shape in ((3, 3), (3, 1), (1, 3), (1, 1), (1, 3), (3, 1)))
    found = derive("close-loop", {"K": K, "L": L}, A=A, B=B, C=C, D=D).values
    above, below = (
        [float(c) for c in sp.Poly(p, s).all_coeffs()] for p in sp.fraction(sp.cancel(found["controller"][0]))
    )
    loop = control.feedback(control.ss(*real(A, B, C, D)), control.tf(above, below))
    assert np.allclose(
        np.poly(loop.poles()), floats(sp.Poly(found["characteristic_polynomial"], s).all_coeffs()).ravel()
    )
    assert same(found["characteristic_polynomial"], charpoly(found["closed_loop"]))
    assert same(found["transfer_matrix"], (C - D * K) * (s * sp.eye(3) - A + B * K).inv() * B + D)


def test_gains_are_borrowed_by_their_ids(write, refusal):
    case = SERVO + "derive: [{place-poles: {poles: [-2, -5], id: fast}}, {close-loop: {K: %s}}]"
    assert same(cayley.solve(write(case % "fast")).results[1].values["characteristic_polynomial"], (s + 2) * (s + 5))
    assert "the id of an earlier analysis; did you mean fast?" in refusal(
        case % "fats"
    ) and "fast has no value L" in refusal(case % "fast, L: fast")
    posed = cayley.build(path := write(case % "fast"), path.parent, to=["tex"], edition="problems")[0].read_text(
        "utf-8"
    )
    assert "10 &" not in posed


@pytest.mark.parametrize(
    ("options", "claims", "verdicts"),
    [
        ("tracking: gain", "K: '[2 0; 0 4]', place-poles.N: '[1 0; 0 2]'", [True, True]),
        ("tracking: gain", "K: '[3 0; 0 3]', place-poles.N: '[2 0; 0 1]'", [True, True]),
        ("tracking: gain", "K: '[3 0; 0 3]', place-poles.N: '[1 0; 0 2]'", [True, False]),
        ("direction: [1, 1]", "K: '[-6 12; -6 12]'", [True]),
        ("direction: [1, 1]", "K: '[2 0; 0 4]'", [False]),
    ],
)
def test_claims_about_gains(write, options, claims, verdicts):
    case = "system: {A: 'diag(1, 2)', B: 'eye(2)', C: 'eye(2)'}\n"
    case += "derive: [{place-poles: {poles: [-1, -2], %s}}]\nclaims: {place-poles.%s}"
    path = write(case % (options, claims))
    assert list(cayley.solve(path).claims.values()) == verdicts and cayley.build(path, path.parent, to=["html"])


def test_the_cost_may_weigh_the_output():
    system = {"A": [[0, 1], [-2, -3]], "B": [0, 1], "C": [1, 2]}
    K = control.lqr(system["A"], [[0], [1]], [[1, 2], [2, 4]], 1)[0]
    assert np.allclose(floats(derive("lqr", {"Q": "C'*C"}, **system).values["K"]), K)


def test_the_square_of_a_fourth_root_is_written_as_a_square_root(page):
    text = page(
        "parameters: {r: positive}\nsystem: {A: '[0 1; 0 0]', B: [0, 1]}\nderive: [{lqr: {Q: 'diag(1, 0)', R: r}}]"
    )
    assert r"p_{12} = \sqrt{r}" in text
