import numpy as np
import pytest
import scipy.integrate
import sympy as sp
from support.systems import derive, k, t

import cayley


@pytest.mark.parametrize(
    ("A", "options"),
    [
        ([[sp.sin(t)]], {}),
        ([[0, 1], [-2, -3]], {}),
        ([[-1, 0, 0], [t, -1, 0], [1, sp.exp(t), 0]], {}),
        ([[-2 / (t + 1), t], [0, 0]], {}),
        ([[t, 2 * sp.cos(t)], [-sp.cos(t), t + 2 * sp.cos(t)]], {}),
        ([[1 / t, 1 / t], [1 / t, 1 / t]], {}),
        ([[0, 1], [-2 / t**2, 2 / t]], {"solutions": [["t", 1], ["t^2", "2t"]]}),
    ],
)
def test_against_numerical_integration(A, options):
    found, at = derive("transition-matrix", options, A=sp.Matrix(A)).values["matrix"], sp.lambdify(t, sp.Matrix(A))
    n = len(A)
    end = scipy.integrate.solve_ivp(
        lambda time, X: (at(time) @ X.reshape(n, n)).ravel(), (0.5, 2), np.eye(n).ravel(), rtol=1e-10, atol=1e-12
    )
    assert np.allclose(np.array(found.subs({t: 2, sp.Symbol("t0"): 0.5}), float).ravel(), end.y[:, -1])


def test_in_discrete_time():
    A = sp.Matrix([[2, 1], [0, 3]])
    assert derive("transition-matrix", {"from": 2}, A=A, time="discrete").values["matrix"].subs(k, 5) == A**3
    found = derive("transition-matrix", {"solutions": "k + 1"}, A="(k+2)/(k+1)", time="discrete")
    assert list(found.values["matrix"]) == [k + 1]


def test_a_claim_may_use_the_initial_time(write):
    case = "system: {A: 2t}\nderive: [transition-matrix]\nclaims: {transition-matrix.matrix: exp(t^2 - t_0^2)}"
    assert cayley.solve(write(case)).claims == {"transition-matrix.matrix": True}


@pytest.mark.parametrize(
    ("A", "options", "message"),
    [
        ("[0 1; t 0]", "{}", "none of our methods applies"),
        ("[t 1; 0 0]", "{}", "no closed form for the integral"),
        ("1/t", "{from: 0}", "initial time"),
        ("[0 1; t 0]", "{solutions: '[1 t; 0 1]'}", "column 1 of solutions does not satisfy"),
        ("[0 t; 0 0]", "{solutions: '[1 2; 0 0]'}", "not independent"),
    ],
)
def test_what_is_refused(refusal, A, options, message):
    assert message in refusal(f"system: {{A: '{A}'}}\nderive: [{{transition-matrix: {options}}}]")
