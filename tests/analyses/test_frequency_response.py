"""Frequency responses, against python-control."""

import json

import control
import numpy as np
import pytest
import sympy as sp
from support.systems import derive, s, z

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


def reference(T):
    x = z if T.has(z) else s
    return control.tf(
        *([float(c) for c in sp.Poly(p, x).all_coeffs()] for p in sp.fraction(sp.together(T))), int(x is z)
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("T", PLANTS, ids=str)
def test_gain_phase_and_margins(T):
    result = derive("frequency-response", {"at": ["1/2", 3]}, T=T, time="discrete" if T.has(z) else "continuous")
    found, response = result.values, reference(T).frequency_response([0.5, 3])
    assert np.allclose(np.array([found["gain"], found["phase"]], float), [response.magnitude, response.phase])
    gain_margin, phase_margin = control.stability_margins(reference(T))[:2]
    # It leaves out the frequency π, where this one has the value -1/4.
    gain_margin = 4 if T is PLANTS[-1] else gain_margin
    assert np.isclose(float(found["gain_margin"] or np.inf), gain_margin, rtol=1e-4)
    assert np.isclose(np.degrees(float(found["phase_margin"] or np.inf)), phase_margin, rtol=1e-4)
    assert np.isclose(np.exp(_ZeroPoleGain.of(result._result.derivation).logarithm(3)), response.complex[1])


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
