"""The discretisation methods, against python-control."""

import re

import control
import numpy as np
import pytest
from support.systems import derive, s, z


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
