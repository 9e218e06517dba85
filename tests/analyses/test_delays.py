"""Delayed and piecewise inputs, against the convolution integral and the recursion."""

import mpmath
import pytest
import sympy as sp
from support.systems import derive

import cayley

t, k = sp.symbols("t k")


def on(moment, start):
    return 1 if moment >= start else 0


@pytest.mark.parametrize(
    ("typed", "u"),
    [
        ("step(t)", lambda x: 1),
        ("1(t)", lambda x: 1),
        ("step(t - 2)", lambda x: on(x, 2)),
        ("3*1(t - 1) - 3*1(t-2)", lambda x: 3 * (on(x, 1) - on(x, 2))),
        ("ramp(2t - 1)", lambda x: (2 * x - 1) * on(x, 0.5)),
        ("t^2*step(t - 1)*step(2 - t)", lambda x: x**2 * (on(x, 1) - on(x, 2))),
        ("exp(-t)*sin(3t)*Heaviside(t - 0.5)", lambda x: mpmath.exp(-x) * mpmath.sin(3 * x) * on(x, 0.5)),
        ("step(t + 1)", lambda x: 1),
        ({"0": "t", "1": "2 - t", "2": "0"}, lambda x: x if x < 1 else 2 - x if x < 2 else 0),
    ],
)
@pytest.mark.parametrize("system", [{"T": "1/((s+1)(s+2))"}, {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"}])
def test_against_the_convolution(system, typed, u):
    y = derive("response", {"u": typed}, **system).values["y"][0]
    for end in (0.25, 1.5, 3.25):
        cuts = [x for x in (0, 0.5, 1, 2) if x < end]
        expected = mpmath.quad(
            lambda x, end=end: (mpmath.exp(x - end) - mpmath.exp(2 * (x - end))) * u(x), [*cuts, end]
        )
        assert complex(y.subs(t, end)) == pytest.approx(float(expected), abs=1e-10)


@pytest.mark.parametrize(
    ("typed", "u"),
    [
        ("impulse(k - 1)", lambda n: int(n == 1)),
        ("k*delta(k - 3) + KroneckerDelta(k, 1)", lambda n: 3 * (n == 3) + (n == 1)),
        ("cos(pi*k) + sin(3pi*k/2)", lambda n: (-1) ** n + [0, -1, 0, 1][n % 4]),
        ("cos(pi*k)*step(k - 1)", lambda n: (-1) ** n * on(n, 1)),
        ("step(3 - k)", lambda n: int(n <= 3)),
        ("2^k*step(k - 2) + ramp(k - 4)", lambda n: 2**n * on(n, 2) + max(n - 4, 0)),
    ],
)
def test_against_the_recursion(typed, u):
    A, B, x = sp.Matrix([[0, 1], [0, sp.Rational(1, 2)]]), sp.Matrix([1, 2]), sp.Matrix([1, -1])
    found = derive("response", {"u": typed, "x0": [1, -1]}, time="discrete", A=A, B=B, C=[[1, 1]], D=3).values
    for n in range(8):
        assert (found["x"].subs(k, n), found["y"].subs(k, n)[0]) == (x, sum(x) + 3 * u(n))
        x = A * x + B * u(n)


def test_an_impulse_is_sifted_and_passes_straight_through():
    y = derive("response", {"u": "t*impulse(2t - 4)"}, T="(s + 2)/(s + 1)").values["y"][0]
    assert sp.expand(y - sp.DiracDelta(t - 2) - sp.exp(2 - t) * sp.Heaviside(t - 2, 1)) == 0


def test_each_entry_has_its_own_dead_time():
    case = {"parameters": {"L": "positive"}}
    y = derive("response", {"u": ["step", "step(t - 1)"]}, case=case, T=[["exp(-L s)/s", "2 e^(-3s)/s"]]).values["y"][0]
    L = sp.Symbol("L")
    assert [y.subs({L: 2, t: moment}) for moment in (1, 3, 6)] == [0, 1, 4 + 2 * 2]


def test_a_claim_may_have_steps(write):
    case = "system: {T: 1/(s+1)}\nderive: [{response: {u: step(t - 2)}}]\nclaims: {response.y: '%s'}"
    claims = ["(1 - exp(-(t - 2)))*step(t - 2)", "(1 - exp(-t))*step(t - 2)", "1 - exp(2 - t)"]
    assert [cayley.solve(write(case % claim)).claims["response.y"] for claim in claims] == [True, False, False]


@pytest.mark.parametrize(
    ("system", "analysis", "message"),
    [
        ("T: exp(-s)/s", "stability", "has a dead time; only response or frequency-response takes one"),
        ("T: exp(s)/s", "response", "may be negative"),
        ("T: 1/(s + exp(-s))", "response", "not a rational function in s"),
        ("T: 1/s", "{response: {u: step(t - a)}}", "declare its parameters positive"),
        ("T: 1/s", "{response: {u: sin(step(t - 1))}}", "can only be a factor"),
        ("T: 1/s", "{response: {u: impulse*impulse}}", "two impulses"),
        ("T: 1/s", "{response: {u: {2: 1, 1: 0}}}", "moments that rise"),
        ("time: discrete, T: 1/z", "{response: {u: step(k - 1/2)}}", "a whole number of steps"),
    ],
)
def test_what_is_refused(refusal, system, analysis, message):
    assert message in refusal(f"parameters: [a]\nsystem: {{{system}}}\nderive: [{analysis}]")
