"""Sentences that are true in general must give way in the special cases where they are false."""

import re

import control
import numpy as np
import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import derive

import cayley

ZERO_AT_ONE = {"B": "[0; 1]", "C": "[-1 1]"}


@pytest.fixture
def text(page):
    return lambda step, system, parameters=(): page({"parameters": parameters, "system": system, "derive": [step]})


def test_a_cancellation_can_make_an_unstable_system_bibo_stable(text):
    """The denominator s² + cs + k vanishes at the zero s = 1 if k + c + 1 = 0."""
    found = text("stability", {"A": "[0 1; -k -c]", **ZERO_AT_ONE}, ["k", "c"])
    assert "$k + c + 1 = 0$" in found
    assert derive("stability", A="[0 1; 2 -1]", **ZERO_AT_ONE).values["bibo_stable"] is True


def test_an_isolated_bibo_stable_value_comes_with_its_cancellation(text):
    found = text("stability", {"A": "[0 1; a a-1]", **ZERO_AT_ONE}, ["a"])
    assert in_one_sentence(found, "$a = 1$", r"$\frac{1}{s + 1}$")


@pytest.mark.parametrize("T", ["1/(s + 1)", "1/(s^2 + sqrt(2) s + 1)", "(s - 1)/(s + 1)"])
def test_a_peak_gain_at_zero_frequency(T):
    assert derive("norms", T=T).values["hinf"] == 1


@pytest.mark.parametrize(("system", "h2"), [({"A": 0, "B": 0, "C": 0}, 0), ({"time": "discrete", "T": "[3 4]"}, 5)])
def test_a_static_gain_has_no_state_model(text, system, h2):
    assert "companion" not in text("norms", system) and derive("norms", **system).values["h2"] == h2


def test_a_defective_hamiltonian_matrix_has_too_few_eigenvectors():
    system, options = {"A": "[-1 0; 0 1]", "B": "[1; 1]"}, {"Q": "[0 0; 0 0]"}
    assert derive("lqr", options, **system).values["K"] == sp.Matrix([[0, 2]])


@pytest.mark.parametrize(
    ("system", "V", "verdict"),
    [
        ({"equations": ["x' = -x^3"]}, "-x^2", "globally asymptotically stable"),
        ({"equations": ["x' = x^3"]}, "-x^2", "unstable"),
        ({"A": "[1 0; 0 -1]"}, "x2^2 - x1^2", "unstable"),
        ({"A": "[0 1; -1 0]"}, "-x1^2 - x2^2", "stable in the sense of Lyapunov"),
    ],
)
def test_the_negative_of_a_lyapunov_function(text, system, V, verdict):
    assert in_one_sentence(text({"lyapunov": {"V": V}}, system), "$-V$", verdict)


def test_the_sign_of_a_derivative_for_each_value_of_a_parameter(text):
    found = text({"lyapunov": {"V": "x1^2 + x2^2"}}, {"A": "[0 1; -a -3]"}, {"a": "positive"})
    assert in_one_sentence(found, "$a = 1$", "negative semidefinite")
    assert in_one_sentence(found, "$0 < a < 1$", "$a > 1$", "indefinite")


def test_the_origin_of_a_pitchfork_is_not_stable_for_every_parameter(text):
    stable, unstable = text({"lyapunov": {"V": "x^2"}}, {"equations": ["x' = a x - x^3"]}, ["a"]).split("$a > 0$")
    assert r"$a \leq 0$" in stable and "globally asymptotically" in stable and "unstable" in unstable


def test_a_region_of_two_parameters_by_sylvesters_criterion(text):
    """The derivative is -2x₁² + 2ax₁x₂ - 2bx₂², with the determinant 4b - a²."""
    assert "$4b > a^{2}$" in text({"lyapunov": {"V": "x1^2 + x2^2"}}, {"A": "[-1 a; 0 -b]"}, ["a", "b"])


def test_an_equation_that_reads_zero_equals_zero_is_left_out(text):
    assert r"2p_{11} = -1, \qquad -2p_{22} = -1" in text("lyapunov", {"A": "[1 0; 0 -1]"})
    assert "$$xy - 1 = 0$$" in text("equilibria", {"equations": ["x' = 0", "y' = x y - 1"]})


def test_a_zero_at_the_origin_prevents_tracking():
    system = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[0 1]"}
    assert derive("place-poles", {"poles": [-3, -4], "tracking": "gain"}, **system).values["N"] is None


def test_a_complex_steady_state_has_no_real_amplitude(text):
    assert "amplitude" not in text({"response": {"u": "exp(j*t)"}}, {"T": "1/(s + 1)"})


def test_the_advice_on_initial_conditions_leads_to_them(refusal):
    message = refusal({"system": {"T": "(s + 2)/(s^2 + 4s + 3)"}, "derive": [{"response": {"x0": [1, 0]}}]})
    assert "give the differential equation under equations" in message and "in general not y(0), y'(0)" in message
    (y,) = derive("response", {"x0": [1, 0]}, equations=["y'' + 4y' + 3y = u' + 2u"]).values["y"]
    assert (y.subs("t", 0), y.diff("t").subs("t", 0)) == (1, 0)


@pytest.mark.parametrize(
    ("T", "expected"),
    [
        ("(s + 6)/(3s + 3sqrt(2))", "(0.333*s + 2)/(s + 1.41)"),
        ("(a + 6)/3 + s/(s + 1)", "(0.333*a + s*(0.333*a + 3) + 2)"),
    ],
)
def test_a_rounded_factor_is_not_multiplied_out(write, run, T, expected):
    case = write({"parameters": ["a"], "system": {"T": T}, "derive": ["transfer-matrix"]})
    assert expected in run("solve", case, "--digits", 3).stdout


STIFF = {"A": "[0 1 0; 0 -1.0865 8487.2; 0 -9963.6 -1454545]", "B": "[0; 0; 363636]", "C": "[1 0 0]"}


def test_a_negligible_coefficient_in_z_is_rounded_to_zero(page):
    """The fast mode gives det G = exp(-1454.5), which is about 2e-632."""
    design = {"place-poles": {"on": "discretise", "poles": [0.9, 0.8, 0]}}
    found = page({"system": STIFF, "derive": [{"discretise": {"period": 0.001}}, design]})
    assert "10^{-63" not in found and r"a_{0} \approx 0$" in found


def test_a_negligible_pole_is_zero_wherever_it_is_printed(page):
    later = [{name: {"on": "discretise"}} for name in ("stability", "response")]
    found = page({"system": STIFF, "derive": [{"discretise": {"period": 0.001}}, *later]})
    assert "10^{-63" not in found and not re.search(r"\d{30}", found)


def test_a_tiny_number_that_matters_is_kept(text):
    assert "10^{-40}" in text("stability", {"T": "1/(s^2 + 1.23456789e-40 s + 1.23456789)"})


def test_a_stiff_sampled_plant_in_decimals(write, run):
    case = write({"system": STIFF, "derive": [{"discretise": {"period": 0.001}}]})
    A, B, C = ([[float(x) for x in row.split()] for row in STIFF[name][1:-1].split(";")] for name in "ABC")
    denominator = np.poly(control.c2d(control.ss(A, B, C, 0), 0.001).A)
    assert f"z**3 - {-denominator[1]:.3g}*z**2 + {denominator[2]:.3g}*z" in run("solve", case, "--digits", 3).stdout


def test_a_delayed_response_with_a_root_is_printed(page):
    assert "sqrt" in page("system: {A: -sqrt(2), B: 1}\nderive: [{response: {u: step(t - 1)}}]")


def test_a_condition_of_a_perturbation_names_no_root(write):
    """Here an exceptional ε is a root of a cubic, which has no place in a condition on a."""
    system = "{A: '[1, a, a + 2; 1, -1, 1; 1, 0, 1]'}"
    case = write(
        f"parameters: [a]\nsystem: {system}\nderive: [{{cyclicity: {{perturbation: '[0 0 1; 1 1 0; 0 1 0]'}}}}]"
    )
    (result,) = cayley.solve(case).results
    assert result.conditions and not any("CRootOf" in str(condition) for condition in result.conditions)
    assert cayley.build(case, case.parent, to=["html"])
