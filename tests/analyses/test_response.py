"""Time responses, against the equation that they solve."""

import pytest
import sympy as sp
from support.systems import companion, derive, is_close, k, s, same, t


@pytest.mark.parametrize("u", [1, t, sp.exp(-t), sp.sin(2 * t + 1), sp.cos(t) ** 2, sp.exp(-t) * sp.sin(t)], ids=str)
def test_the_response_solves_the_equation(u):
    A, B, C = companion((s + 1) * (s**2 + 4)), sp.Matrix([0, 1, 1]), sp.Matrix([[1, 0, 2]])
    values = derive("response", {"x0": [1, 0, -1], "u": u}, A=A, B=B, C=C, D=3).values
    x = values["x"]
    assert is_close(x.diff(t) - A * x - B * u, sp.zeros(3, 1), {t: 2}) and is_close(x, sp.Matrix([1, 0, -1]), {t: 0})
    assert is_close(values["y"] - C * x - sp.Matrix([3 * u]), sp.zeros(1), {t: 2})


@pytest.mark.parametrize(
    ("typed", "u"),
    [
        ("impulse", sp.KroneckerDelta(k, 0)),
        ("ramp", k),
        ("(-1/2)^k", (-sp.S.Half) ** k),
        ("sin(k)", sp.sin(k)),
        ("cos(pi k/3)", sp.cos(sp.pi * k / 3)),
    ],
)
def test_the_discrete_response_agrees_with_stepping(typed, u):
    A, B, x = companion(s * (s**2 - s + sp.Rational(1, 3))), sp.Matrix([0, 1, 1]), sp.Matrix([1, 2, 3])
    found = derive("response", {"x0": x, "u": typed}, time="discrete", A=A, B=B).values["x"]
    for step in range(5):
        assert is_close(found, x, {k: step})
        x = A * x + B * u.subs(k, step)


def test_impulse_responses():
    expected = sp.DiracDelta(t) + sp.exp(-t)
    assert derive("response", {"u": "impulse"}, A=-1, B=1, C=1, D=1).values["y"][0] == expected
    assert derive("response", {"u": "impulse"}, T="(s + 2)/(s + 1)").values["y"][0] == expected
    assert same(derive("response", time="discrete", T="1/(z - 1)").values["y"], [k])


def test_a_response_with_too_many_poles_blames_the_model_and_not_the_input(refusal):
    """The denominator is irreducible by Eisenstein's criterion."""
    assert "more than 24 poles" in refusal("system: {T: 1/(s^25 + 2s + 2)}\nderive: [{response: {u: 1}}]")
