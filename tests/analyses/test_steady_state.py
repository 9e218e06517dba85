"""The steady state of a response, its value at a given time, and its plot."""

import control
import numpy as np
import pytest
import sympy as sp
from support.systems import derive, k, same, t

import cayley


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


def test_the_amplitude_and_the_phase_are_stated(page):
    text = page("system: {T: 1/(s+1)}\nderive: [{response: {u: 2sin(t)}}]")
    assert r"M = \sqrt{2}" in text and r"\psi = -\frac{\pi}{4}" in text


def test_responses_are_plotted_together(write, refusal):
    case = "system: {T: 1/(s+1)}\nderive: [{discretise: {period: 0.5}}, {response: {on: discretise, id: held}}, "
    case += "{response: {compare: %s}}]"
    path = write(case % "held")
    last = cayley.build(path, path.parent, to=["html"])[0].read_text().rpartition("<svg")[2]
    assert ">held<" in last and ">response<" in last
    assert "did you mean held?" in refusal(case % "hold")
