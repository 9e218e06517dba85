"""Margins and closed-loop stability. The expected values are worked by hand, from Routh's or Jury's conditions."""

import cmath
from itertools import pairwise

import mpmath
import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import derive
from sympy import Rational, atan, pi, sqrt

from cayley.assessment.variants.answer_key import read_key_row
from cayley.document.figures.frequency import _ZeroPoleGain, bode_plot

ANY = object()


def values(T, **case):
    time = "discrete" if "z" in T else "continuous"
    return derive("frequency-response", T=T, time=time, case=case).values


@pytest.mark.parametrize(
    ("T", "is_stable", "gain_margin", "phase_margin"),
    [
        # Crossovers at infinity, at 0 and at the Nyquist frequency.
        ("(1-s)/(2(s+1))", True, 2, None),
        ("-1/(2s+4)", True, 4, None),
        ("1/(s+1)", True, None, pi),
        ("1/(z-1)", True, 2, pi / 3),
        ("3/(z-1)", False, Rational(2, 3), None),
        ("-1/2", True, 2, None),
        # Unstable plants and negative gains.
        ("2/(s-1)", True, Rational(1, 2), pi / 3),
        ("1/(2(s-1))", False, 2, None),
        ("-2/(s+1)", False, Rational(1, 2), -pi / 3),
        # s³ + k(s + 1)² is stable for k > 1/2, and s²(s + 1) + k for no k.
        ("(s+1)^2/(10s^3)", False, 5, ANY),
        ("2(s+1)^2/s^3", True, Rational(1, 4), ANY),
        ("1/(s^2(s+1))", False, None, ANY),
        # (s + 1)⁷ + k is stable up to the first phase crossover, though the second is nearer to the gain 1000.
        ("1000/(s+1)^7", False, sp.sec(pi / 7) ** 7 / 1000, pi - 7 * atan(sqrt(1000 ** Rational(2, 7) - 1))),
        # (s - 1)(s + 2) + k(s - 3) has a negative constant term at every gain.
        ("(s-3)/((s-1)(s+2))", False, None, ANY),
        # Closed loops on the boundary, and an ill-posed one.
        ("6/(s(s+1)(s+2))", False, 1, 0),
        ("-1/(s+1)", False, 1, 0),
        ("1/s^2", False, None, 0),
        ("(1-s)/(1+s)", False, 1, None),
        # Poles and zeros on the axis.
        ("s/(s^2+1)", True, None, ANY),
        ("(s^2+1)/(s+1)^3", True, None, pi),
        # The Hurwitz determinant is (k - 2)², so the plot touches the real axis. Then the magnitude touches 1.
        ("(s^2+s+8)/(s^3+2s^2+2s)", True, 2, ANY),
        ("2(s^2+s+8)/(s^3+2s^2+2s)", False, 1, 0),
        ("2s/(s+1)^2", True, None, pi),
        # Dead times.
        ("5*exp(-s)/s", False, pi / 10, pi / 2 - 5),
        ("pi/2*exp(-s)/s", False, 1, 0),
        ("2*exp(-s/5)/(s-1)", True, Rational(1, 2), pi / 3 - sqrt(3) / 5),
        ("2*exp(-2s)/(s-1)", False, None, pi / 3 - 2 * sqrt(3)),
        ("exp(-s)/s^2", False, None, -1),
        ("-exp(-s)/(2(s^2+1))", True, 2, -1 / sqrt(2)),
        ("exp(-pi*s)/(s^2+1)", False, None, -sqrt(2) * pi),
        ("s*exp(-pi*s)/(s+1)^2", True, 2, None),
        ("exp(-s)*(s+1)/(2s+4)", True, 2, None),
        ("exp(-s)*(s+1)/(s+2)", False, 1, None),
        ("2*exp(-s)", False, Rational(1, 2), None),
        ("exp(-s)*(s+2)", False, None, None),
    ],
)
def test_the_verdict_and_the_margins(T, is_stable, gain_margin, phase_margin):
    found = values(T)
    assert found["closed_loop_stable"] is is_stable
    for name, expected in (("gain_margin", gain_margin), ("phase_margin", phase_margin)):
        if expected is not ANY:
            assert found[name] is None if expected is None else abs((found[name] - expected).evalf(30)) < 1e-25


def test_a_resonance_after_many_turns():
    def T(w):
        return 2 * mpmath.exp(-5j * w) / (900 - w**2 + 0.1j * w)

    crossovers = [mpmath.findroot(lambda w: T(w).imag, ends, solver="anderson") for ends in ((29, 29.7), (30.1, 30.4))]
    found = values("2*exp(-5s)/(s^2+0.1s+900)")
    assert found["closed_loop_stable"] is True
    assert float(found["gain_margin"]) == pytest.approx(-1 / min(float(T(w).real) for w in crossovers))


@pytest.mark.parametrize(
    "system",
    [
        {"T": "(s-1)/((s-1)(s+2)^3)"},
        {"T": "(s-1)*exp(-s)/((s-1)(s+2))"},
        {"T": "s/(s(s+2)^3)"},
        {"T": "(s+j)/((s+j)(s+2))"},
        {"T": "(z-2)/((z-2)(2z-1))", "time": "discrete"},
        {"A": "[-1 0; 0 2]", "B": "[1; 0]", "C": "[1 1]"},
        {"blocks": {"C": "(s-1)/(s+2)", "G": "1/(s-1)"}, "equations": ["y = G C e"]},
    ],
    ids=str,
)
def test_a_hidden_mode_that_is_not_stable(system):
    found = derive("frequency-response", **system).values
    assert (found["closed_loop_stable"], found["gain_margin"]) == (False, None)


def test_a_stable_hidden_mode_changes_nothing():
    assert dict(values("2(s+3)/((s+3)(s+1)^3)")) == dict(values("2/(s+1)^3"))


def test_parameters(page):
    K, positive = sp.Symbol("K"), {"parameters": {"K": "positive"}}
    expected = {"K/(s+1)^3": (None, 8 / K), "K/(s(s+1))": (True, None), "K/(s^2(s-1))": (False, None)}
    expected |= {"K(s-3)/((s-1)(s+2)(s+3))": (False, None), "K*exp(-s)/s": (None, None)}
    for T, pair in expected.items():
        found = values(T, **positive)
        assert (found["closed_loop_stable"], found["gain_margin"]) == pair, T
    text = page({**positive, "system": {"T": "K/(s+1)^3"}, "derive": ["frequency-response"]})
    assert in_one_sentence(text, " stable", "$0 < K < 8$")


def test_a_verdict_excludes_the_value_that_lowers_the_order():
    result = derive("frequency-response", T="1/(a^2*s^3+s+1)", case={"parameters": ["a"]})
    assert (result.values["closed_loop_stable"], result.conditions) == (False, (sp.Symbol("a"),))


def test_the_phase_of_a_real_value_of_either_sign():
    found = derive("frequency-response", {"at": 2}, T="a/(s^2-2)", case={"parameters": {"a": "nonzero"}}).values
    assert [found["phase"][0].subs("a", a) for a in (3, -3)] == [pi, 0]


def page_of(page, T, at=""):
    return page(f"system: {{T: {T}}}\nderive: [{{frequency-response: {{{at}}}}}]")


@pytest.mark.parametrize(
    ("T", "frequency", "degrees"),
    [
        ("-2/(s+1)", 1, -225),
        ("4/s^3", 2, -270),
        ("1/(s+1)^8", 1, -360),
        ("1/(s(s^2+1))", 2, -270),
        ("(s+1)^2/(s-1)^4", 1, 270),
        ("exp(-pi*s)/s", 2, -450),
        ("1/z^3", "pi/2", -270),
        ("-1/(z-1)", "pi/2", -315),
    ],
)
def test_the_text_and_the_bode_plot_share_a_branch(T, frequency, degrees):
    result = derive("frequency-response", {"at": frequency}, T=T, time="discrete" if "z" in T else "continuous")
    found = result._result.derivation
    assert (found.samples[0].degrees.scalar.rational) == degrees
    assert _ZeroPoleGain.of(found).logarithm(float(sp.sympify(frequency))).imag == pytest.approx(
        float(degrees * pi / 180)
    )
    assert float(result.values["phase"][0] * 180 / pi) == pytest.approx(180 - (180 - degrees) % 360)


def test_the_page_gives_the_phase_of_the_plot(page):
    text = page_of(page, "-2/(s+1)", "at: 1")
    assert "−225°" in text and " 135°" in text
    # At 7.3084 rad/s the factors contribute 86.09° - 50.61° + 131.00°.
    assert "180° + 166.47° − 360° ≈ −13.53°" in page_of(page, "(50s+25)/((s+6)(s^2-4s+28))")


@pytest.mark.parametrize(
    ("T", "lines"),
    [
        ("-1/(s+1)", 0),
        ("3", 0),
        ("(1-s)/(2(s+1))", 0),
        ("1/s", 1),
        ("1/(2(s+1)^3)", 1),
        ("6/(s(s+1)(s+2))", 1),
        ("2/(s(s+1)(s+2))", 2),
    ],
)
def test_the_bode_plot_marks_each_crossover_frequency(T, lines):
    drawing = bode_plot(derive("frequency-response", T=T)._result.derivation).drawing
    assert len({path.points[0][0] for path in drawing.paths if path.pen.dashes == (1, 2)}) == lines


def test_the_samples_resolve_a_resonance():
    """The peak is 2/(0.1 · 30), to five digits."""
    factors = _ZeroPoleGain.of(derive("frequency-response", T="2*exp(-5s)/(s^2+0.1s+900)")._result.derivation)
    points = [cmath.exp(factors.logarithm(10**x)) for x in factors.grid(*factors.band)]
    assert max(map(abs, points)) == pytest.approx(2 / 3, rel=1e-3)
    assert max(abs(b - a) for a, b in pairwise(points)) < 0.07


def test_the_verdict_adds_no_column_to_variants(write):
    found = read_key_row(write("system: {T: 3(s+1)^2/s^2}\nderive: [{frequency-response: {id: f}}]"))
    assert list(found.answers) == ["f.gain", "f.phase", "f.dc_gain", "f.gain_margin", "f.phase_margin"]
    assert found.asked == []
