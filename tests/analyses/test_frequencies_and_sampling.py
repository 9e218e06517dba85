"""Frequency responses, steady states and the rules of sampling, against python-control."""

import json
import re

import control
import numpy as np
import pytest
import sympy as sp
from support.systems import derive, k, s, same, t, z

import cayley
from cayley.document.figures.frequency import _ZeroPoleGain

PLANTS = [
    2 / (s * (s + 1) * (s + 2)),
    10 * (1 - s) / ((s + 10) * (s**2 + s / 5 + 4)),
    40 * (s + 1) ** 2 / (s**3 * (s + 10) * (s / 20 + 1)),
    3 / (s - 1),
    1 / (2 * s + 4),
    (z + 1) / (5 * z * (z - 1)),
    1 / (2 * z - 1) * sp.Rational(3, 4),
]


def theirs(T):
    x = z if T.has(z) else s
    return control.tf(
        *([float(c) for c in sp.Poly(p, x).all_coeffs()] for p in sp.fraction(sp.together(T))), int(x is z)
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("T", PLANTS, ids=str)
def test_gain_phase_and_margins(T):
    result = derive("frequency-response", {"at": ["1/2", 3]}, T=T, time="discrete" if T.has(z) else "continuous")
    found, response = result.values, theirs(T).frequency_response([0.5, 3])
    assert np.allclose(np.array([found["gain"], found["phase"]], float), [response.magnitude, response.phase])
    gain_margin, phase_margin = control.stability_margins(theirs(T))[:2]
    # It leaves out the frequency π, where this one has the value -1/4.
    gain_margin = 4 if T is PLANTS[-1] else gain_margin
    assert np.isclose(float(found["gain_margin"] or np.inf), gain_margin, rtol=1e-4)
    assert np.isclose(np.degrees(float(found["phase_margin"] or np.inf)), phase_margin, rtol=1e-4)
    assert np.isclose(np.exp(_ZeroPoleGain.of(result._outcome.derivation).logarithm(3)), response.complex[1])


def test_a_dead_time(write):
    # exp(-s)/s has the phase -π/2 - ω, and the gain 1/ω.
    solution = cayley.solve(write("system: {T: exp(-s)/s}\nderive: [{frequency-response: {at: 3}}]"))
    found = solution.results[0].values
    expected = {"gain_margin": sp.pi / 2, "phase_margin": sp.pi / 2 - 1}
    assert all(abs(found[name] - value) < 1e-28 for name, value in expected.items()) and found["dc_gain"] is None
    assert (
        abs(found["phase"][0] - (3 * sp.pi / 2 - 3)) < 1e-28
        and json.loads(solution.to_json())["results"][0]["approximate"]
    )


def test_parameters_and_claims(write):
    case = """
        parameters: {K: positive, w: positive}
        system: {T: K/(s+1)^3}
        derive: [{frequency-response: {at: [w, 1]}}]
        claims: {frequency-response: {gain_margin: 8/K, dc_gain: 2K}}
    """
    solution = cayley.solve(write(case))
    assert list(solution.claims.values()) == [True, False]
    point = {sp.Symbol("K"): 5, sp.Symbol("w"): 3}
    assert np.isclose(float(solution.results[0].values["phase"][0].subs(point)), np.angle(5 / (1 + 3j) ** 3))


def test_one_channel_of_several(refusal):
    assert derive("frequency-response", {"input": 2}, T=sp.Matrix([[1 / s, 6 / (s + 2)]])).values["dc_gain"] == 3
    assert "choose one of each" in refusal("system: {T: [[1/s, 1]]}\nderive: [frequency-response]")


@pytest.mark.parametrize("method", ["zoh", "tustin", "euler", "backward-euler"])
def test_sampling(method):
    T, name = (s + 3) / (s**2 + s + 2), method.replace("backward-euler", "backward_diff")
    model = control.ss([[0, 1], [-2, -1]], [[0], [1]], [[3, 1]], 0).sample(0.25, name)
    options = {"period": "1/4", "method": method}
    of_model = derive("discretise", options, A="[0 1; -2 -1]", B="[0; 1]", C="[3 1]").values
    assert np.allclose(np.array(of_model["G"], float), model.A) and np.allclose(np.array(of_model["H"], float), model.B)
    for found in (of_model, derive("discretise", options, T=T).values):
        assert np.isclose(complex(found["transfer_matrix"][0].subs(z, 2)), model(2))


def test_the_recurrence_of_a_controller(page):
    # With s = (1 - 1/z)/h, 2 + 3/s gives y(k) - y(k-1) = (2 + 3h) u(k) - 2 u(k-1).
    text = page("system: {T: 2 + 3/s}\nderive: [{discretise: {period: 1, method: backward-euler}}]")
    assert "y(k-1)+5u(k)-2u(k-1)" in text.replace(" ", "")


def test_a_quick_recurrence_has_the_digits_to_keep_its_gain(sheet):
    text = sheet({"system": {"T": "1/(s^2+s+1)"}, "derive": [{"discretise": {"period": "0.001"}}]}, "answers")
    a, b = map(float, re.findall(r"\d\.\d+", text.partition("recurrence")[2])[:2])
    assert np.isclose(1 - a + b, 0.001**2, rtol=0.005)


@pytest.mark.parametrize("method", ["laplace", "convolution"])
def test_a_value_at_a_time(method):
    A, B, C, times = [[0, 1], [-5, -2]], [[0], [1]], [[1, 2]], np.linspace(0, 2, 4001)
    expected = control.forced_response(control.ss(A, B, C, 0), times, times * np.exp(-times), [1, 0], return_x=True)
    found = derive("response", {"u": "t*exp(-t)", "x0": [1, 0], "at": 2, "method": method}, A=A, B=B, C=C).values
    assert np.allclose(
        np.array([*found["x_at"], *found["y_at"]], float), [*expected.states[:, -1], expected.outputs[-1]], atol=1e-6
    )


@pytest.mark.parametrize(
    ("system", "u", "expected"),
    [
        ({"T": "1/(s+1)"}, "sin(t)", sp.sin(t - sp.pi / 4) / sp.sqrt(2)),
        ({"T": "1/(s+1)"}, "t + exp(-3t)", t - 1),
        ({"T": "exp(-2s)/(s+1)"}, "ramp(t - 1)", t - 4),
        ({"T": "1/(2z-1)", "time": "discrete"}, "3 + (-1)^k", 3 - (-1) ** k / 3),
        ({"A": "[-1 0; 0 1]", "B": "[1; 1]", "C": "[2 0]"}, "1", 2),
        ({"T": "1/(s-1)"}, "1", None),
        ({"T": "1/(s^2+1)"}, "1", None),
    ],
)
def test_the_steady_state(system, u, expected):
    found = derive("response", {"u": u}, **system).values["steady_state"]
    assert found is None if expected is None else same(found[0], expected)


def test_the_amplitude_and_the_phase_are_told(page):
    text = page("system: {T: 1/(s+1)}\nderive: [{response: {u: 2sin(t)}}]")
    assert r"M = \sqrt{2}" in text and r"\psi = -\frac{\pi}{4}" in text


def test_responses_are_plotted_together(write, refusal):
    case = "system: {T: 1/(s+1)}\nderive: [{discretise: {period: 0.5}}, {response: {on: discretise, id: held}}, "
    case += "{response: {compare: %s}}]"
    path = write(case % "held")
    last = cayley.build(path, path.parent, to=["html"])[0].read_text().rpartition("<svg")[2]
    assert ">held<" in last and ">response<" in last
    assert "did you mean held?" in refusal(case % "hold")
