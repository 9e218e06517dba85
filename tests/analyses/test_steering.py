"""Gramians, inputs of least energy, and initial states."""

import random

import control
import numpy as np
import pytest
import scipy.integrate
import scipy.linalg
import sympy as sp
from support.floats import floats
from support.outputs import in_one_sentence
from support.systems import companion, derive, disguised, k, random_matrix, s, same, t, unit_vector

import cayley

PLANTS = [(s + 1) * (s + 2), s**2 + s + 3, s**3 + 2 * s**2 + 3 * s + 1, (s + 1) ** 2 * (s + 3), (s + 1) * (s + 90)]


def pair(polynomial):
    A = companion(polynomial)
    return A, unit_vector(A.rows, A.rows - 1)


@pytest.mark.parametrize("polynomial", PLANTS)
def test_gramians_against_scipy(polynomial):
    A, B = pair(polynomial)
    a, b = floats(A).real, floats(B).real
    assert np.allclose(floats(derive("gramian", A=A, B=B).values["W"]), control.lyap(a, b @ b.T))
    assert np.allclose(floats(derive("gramian", A=A, C=B.T).values["W"]), control.lyap(a.T, b @ b.T))
    finite = scipy.integrate.quad_vec(lambda t: (g := scipy.linalg.expm(a * t) @ b) @ g.T, 0, 1.5)[0]
    for options, system in (({}, {"A": A, "B": B}), ({"of": "observability"}, {"A": A.T, "B": B, "C": B.T})):
        assert np.allclose(floats(derive("gramian", {"horizon": 1.5, **options}, **system).values["W"]), finite)


def test_a_discrete_gramian():
    A, B = sp.Matrix([[0, 1], [-sp.S.Half, 1]]), unit_vector(2, 1)
    found = derive("gramian", time="discrete", A=A, B=B).values
    assert np.allclose(floats(found["W"]), control.dlyap(floats(A).real, floats(B * B.T).real))
    assert not derive("gramian", {"horizon": 1}, time="discrete", A=A, B=B).values["positive_definite"]


def test_only_the_modes_that_the_input_reaches_must_be_stable():
    system = disguised(1, sp.diag(-1, 1), unit_vector(2, 0))
    found = derive("gramian", **system).values
    assert found["W"] == system["B"] * system["B"].T / 2 and found["positive_definite"] is False
    assert derive("gramian", **disguised(1, sp.diag(-1, 2), sp.ones(2, 1))).values["exists"] is False


def test_a_gramian_that_exists_for_some_values(page):
    assert in_one_sentence(page("parameters: [a]\nsystem: {A: -a, B: 1}\nderive: [gramian]"), "exist", "$a > 0$")


@pytest.mark.parametrize("polynomial", [*PLANTS, s**2 - 1])
def test_the_input_gets_there_with_the_energy_that_it_claims(polynomial):
    A, B = pair(polynomial)
    a, b, start, goal = floats(A).real, floats(B).real.ravel(), [1, 2, 0][: A.rows], [0, -1, 1][: A.rows]
    found = derive("steer", {"from": start, "to": goal, "time": 2}, A=A, B=B).values
    u = sp.lambdify(t, found["u"][0].evalf(30), "mpmath")
    motion = scipy.integrate.solve_ivp(
        lambda t, x: [*(a @ x[:-1] + b * float(u(t))), float(u(t)) ** 2], (0, 2), [*start, 0], rtol=1e-10, atol=1e-11
    )
    assert np.allclose(motion.y[:, -1], [*goal, float(found["energy"])], atol=1e-6)


def test_the_double_integrator_in_any_time():
    """The least energy for a move from rest to rest is 12/T³."""
    found = derive(
        "steer", {"from": [1, 0], "time": "h"}, case={"parameters": {"h": "positive"}}, A=[[0, 1], [0, 0]], B=[0, 1]
    )
    (h,) = found.values["energy"].free_symbols
    assert found.values["energy"] == 12 / h**3


@pytest.mark.parametrize("seed", range(3))
def test_steering_in_steps_against_the_pseudoinverse(seed):
    rng = random.Random(seed)
    A, B, start = random_matrix(rng, 3, 3), random_matrix(rng, 3, 2), random_matrix(rng, 3, 1)
    u = derive("steer", {"from": list(start), "time": 3}, time="discrete", A=A, B=B).values["u"]
    assert u.vec() == sp.Matrix.hstack(A**2 * B, A * B, B).pinv() * -(A**3) * start


def test_an_uncontrollable_pair_reaches_what_its_free_motion_allows():
    def reaches(goal):
        return derive("steer", {"from": [1, 0], "to": goal}, A=sp.diag(-1, -2), B=unit_vector(2, 1)).values["exists"]

    assert reaches(["exp(-1)", 5]) and not reaches([0.36788, 5]) and not reaches([0, 0])


def test_the_input_and_the_state_are_plotted(page):
    assert page("system: {A: '[0 1; 0 0]', B: [0, 1]}\nderive: [{steer: {to: [1, 0]}}]").count("{.figure ") == 2


@pytest.mark.parametrize(("time", "u"), [("continuous", sp.exp(-3 * t)), ("continuous", 1 + t), ("discrete", k)])
def test_the_initial_state_of_a_response(time, u):
    system = disguised(2, sp.diag(-1, -2), sp.ones(2, 1), sp.ones(1, 2)) | {"D": 2, "time": time}
    y = derive("response", {"x0": [3, -1], "u": u}, **system).values["y"]
    found = derive("initial-state", {"y": y, "u": u}, **system).values
    assert found["unique"] and same(found["x0"], [3, -1])


def test_samples_of_two_outputs():
    system = {"time": "discrete", "A": [[1, 1], [0, 1]], "B": [0, 1], "C": [[1, 0], [2, 0]]}
    assert list(derive("initial-state", {"y": [[1, 3, 6], [2, 6, 12]], "u": [1, 0]}, **system).values["x0"]) == [1, 2]
    assert not derive("initial-state", {"y": [[1, 3, 6], [2, 6, 12]]}, **system).values["exists"]


def test_an_output_that_only_begins_right():
    assert not derive("initial-state", {"y": "1 - t"}, A=-1, C=1).values["exists"]


@pytest.mark.parametrize(("x0", "is_right"), [([7, 2], True), ([0, 2], True), ([0, 3], False)])
def test_any_state_that_gives_the_output_is_right(write, x0, is_right):
    case = "system: {A: 'diag(1, -1)', C: [0, 1]}\nderive: [{initial-state: {y: 2exp(-t)}}]\n"
    case += "claims: {initial-state.x0: %s}"
    assert cayley.solve(write(case % x0)).claims["initial-state.x0"] is is_right


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ("steer: {time: 0}", "2:25: found '0', expected a positive time"),
        ("steer: {to: [1, 2, 3]}", "to has 3 entries"),
        ("gramian: {of: observable}", "did you mean observability"),
        ("initial-state: {y: [1, 2]}", "expected one formula for each output, 1"),
        ("initial-state: {y: 1, u: impulse}", "has an impulse or a delay"),
    ],
)
def test_bad_options(refusal, request_, message):
    assert message in refusal("system: {A: '[0 1; 0 0]', B: [0, 1], C: [1, 0]}\nderive: [{" + request_ + "}]")


@pytest.mark.parametrize("polynomial", [s**2 - 5 * s - 2, s**3 - 4 * s**2 + s + 1])
def test_an_unstable_mode_that_grows_for_long_does_not_spoil_the_input(polynomial):
    A, B = pair(polynomial)
    found = derive("steer", {"to": list(unit_vector(A.rows, 0)), "time": 50}, A=A, B=B).values
    u = sp.lambdify(t, found["u"][0].evalf(30), "mpmath")
    energy = scipy.integrate.quad(lambda t: float(u(t)) ** 2, 0, 50, points=[1, 5, 45, 49])[0]
    assert np.isclose(energy, float(found["energy"]))


@pytest.mark.parametrize("time", [100, 3600, 10**12])
def test_a_long_time_is_not_factored_as_a_polynomial_in_e(time, page):
    """For ẋ = -x + u the Gramian is (1 - exp(-2T))/2, and the energy is its inverse."""
    energy = derive("steer", {"time": time, "to": 1}, A=-1, B=1).values["energy"]
    assert energy == 2 * sp.exp(2 * time) / (sp.exp(2 * time) - 1)
    shown = page({"system": {"A": -1, "B": 1}, "derive": [{"steer": {"time": time, "to": 1}}]})
    assert f"e^{{{2 * time}}} - 1" in shown


def test_time_constants_far_apart_give_decimals():
    A, B = sp.diag(-1, -100_000), sp.ones(2, 1)
    W = scipy.linalg.solve_continuous_lyapunov(floats(A).real, -np.ones((2, 2)))
    energy = derive("steer", {"time": 3600, "to": [1, 0]}, A=A, B=B).values["energy"]
    assert float(energy) == pytest.approx(np.linalg.inv(W)[0, 0])


@pytest.mark.parametrize("step", ["steer: {time: 1e12}", "gramian: {horizon: 1e30}", "discretise: {period: 1e12}"])
def test_an_exponential_beyond_all_decimals_is_refused(step, refusal):
    message = refusal(f"system: {{A: '[0 1 0; 0 0 1; -1 -3 -2]', B: [0, 0, 1], C: [[1, 0, 0]]}}\nderive: [{{{step}}}]")
    assert message.startswith("case.yaml:2:") and "the limit for decimals" in message
