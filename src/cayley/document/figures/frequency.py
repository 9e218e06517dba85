"""Draw Bode and Nyquist plots. Floats are used only for drawing, and decide no result."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import groupby, pairwise
from math import ceil, degrees, floor, isclose, log10, pi, sinh
from typing import TYPE_CHECKING

from cayley.algebra.field.functions import PI
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.frequency.phase import ContinuousPhase
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.polynomials import leading
from cayley.document.figures.axes import Axes, AxisScale, DecadeScale, SteppedScale, padded_range
from cayley.document.figures.drawing import Drawing, Label, Pen, Point

if TYPE_CHECKING:
    from cayley.analyses.frequency.frequency_points import Crossovers
    from cayley.analyses.frequency.frequency_response import FrequencyResponse

SAMPLES = 400
_CURVE, _ASYMPTOTE, _MARK = Pen(1.1), Pen(0.7, 0.45, (4, 2)), Pen(0.6, 0.2, (1, 2))
_TINY = 1e-12
_LIGHT_DAMPING = 0.05


@dataclass(frozen=True)
class BodePlot:
    """A Bode plot, with the facts that its caption may state."""

    drawing: Drawing
    has_asymptotes: bool
    marks_gain_crossover: bool
    marks_phase_crossover: bool
    crossovers_coincide: bool
    is_phase_cut_off: bool


@dataclass(frozen=True)
class NyquistPlot:
    """A Nyquist plot, with the facts that its caption may state."""

    drawing: Drawing
    is_point: bool
    has_arrow: bool


@dataclass(frozen=True)
class _ZeroPoleGain:
    """A transfer function in floats. Each root has an exponent, negative for a pole. `initial_phase` is in degrees."""

    constant: float
    roots: Sequence[tuple[complex, int]]
    delay: float
    is_discrete: bool
    crossovers: tuple[float | None, float | None]
    initial_phase: int

    @staticmethod
    def of(response: "FrequencyResponse") -> "_ZeroPoleGain | None":
        axis = response.axis
        if axis.has_parameters:
            return None

        def number(x: Scalar) -> complex:
            return complex(*map(float, fraction_parts(x)))

        def chosen(crossovers: "Crossovers") -> float | None:
            """Return the crossover frequency, or None at zero, infinity or the Nyquist frequency, outside the frame."""
            frequency = crossovers.chosen.frequency if crossovers.chosen else None
            if frequency is None or (axis.is_discrete and frequency.scalar == PI):
                return None
            return number(frequency.scalar).real or None

        try:
            pairs = (
                (side, group.roots) for side, groups in ((1, response.zeros), (-1, response.poles)) for group in groups
            )
            roots = [(number(value), side * own.multiplicity) for side, own in pairs for value in own.values]
            constant = number(leading(axis.numerator, axis.x) / leading(axis.denominator, axis.x)).real
            marked = chosen(response.gain_crossovers), chosen(response.phase_crossovers)
            delay, initial_phase = number(axis.delay).real, 90 * ContinuousPhase(axis).initial_quarter_turns
            factors = _ZeroPoleGain(constant, roots, delay, axis.is_discrete, marked, initial_phase)
        except OverflowError:
            return None
        return factors if all(1e-30 < size < 1e30 for size in (abs(constant), *factors.corners)) else None

    @property
    def corners(self) -> list[float]:
        roots = (cmath.log(root) if self.is_discrete else root for root, _ in self.roots if root)
        return [size for root in roots if (size := abs(root)) > _TINY]

    @property
    def band(self) -> tuple[float, float]:
        """The base-10 logarithms of the lowest and the highest frequency to plot."""
        sizes = [log10(w) for w in (*self.corners, *filter(None, self.crossovers))] or [0.0]
        high = log10(pi) if self.is_discrete else ceil(max(sizes) + 0.7)
        return floor(min(*sizes, high - 1) - 1), high

    def grid(self, low: float, high: float) -> list[float]:
        """Return the log-frequencies to sample. They are denser near each corner frequency, to resolve a resonance."""
        near = (log10(w) + side * 0.3 * 0.75**k for w in self.corners for side in (-1, 1) for k in range(22))
        even = (low + (high - low) * k / SAMPLES for k in range(SAMPLES + 1))
        return sorted(x for x in (*near, *even, *map(log10, self._about_resonances)) if low <= x <= high)

    @property
    def _about_resonances(self) -> list[float]:
        """The frequencies near each lightly damped pole, in steps that scale with the width of its peak."""
        poles = (cmath.log(root) if self.is_discrete else root for root, e in self.roots if e < 0 and root)
        light = (p for p in poles if 1e-9 * p.imag < abs(p.real) < _LIGHT_DAMPING * p.imag)
        return [w for p in light for k in range(-80, 81) if (w := p.imag + p.real * sinh(k / 15)) > 0]

    def logarithm(self, w: float) -> complex:
        """Return log T, whose imaginary part is the continuous phase."""
        return self._sum_over_factors(w) + 1j * (2 * pi * self._missing_turns - w * self.delay)

    @cached_property
    def _missing_turns(self) -> int:
        start = degrees(self._sum_over_factors(10 ** (self.band[0] - 4)).imag)
        return round((self.initial_phase - start) / 360)

    def _sum_over_factors(self, w: float) -> complex:
        x, total = cmath.exp(1j * w) if self.is_discrete else 1j * w, cmath.log(self.constant)
        for root, exponent in self.roots:
            is_outside = abs(root) > 1 + _TINY if self.is_discrete else root.real > _TINY * abs(root)
            if is_outside:
                own = cmath.log(-root) + cmath.log(1 - x / root or _TINY)
            else:
                own = 1j * w + cmath.log(1 - root / x or _TINY) if self.is_discrete else cmath.log(x - root or _TINY)
            total += exponent * own
        return total

    def asymptotes(self, x: float) -> Point:
        """Return the asymptotic gain (dB) and phase change (deg) at ω = 10^x. Each root acts over two decades."""
        gain, turn = 20 * log10(abs(self.constant)), 0.0
        for root, exponent in self.roots:
            corner = log10(abs(root)) if abs(root) > _TINY else None
            gain += 20 * exponent * (x if corner is None else max(x, corner))
            if corner is not None:
                turn += exponent * (-45 if root.real > _TINY * abs(root) else 45) * min(max(x - corner + 1, 0), 2)
        return gain, turn


def bode_plot(response: "FrequencyResponse") -> BodePlot | None:
    """Draw the Bode plot, or return None if the system has symbolic parameters."""
    if (factors := _ZeroPoleGain.of(response)) is None:
        return None
    low, high = factors.band
    grid = factors.grid(low, high)
    values = [factors.logarithm(10**x) for x in grid]
    start = factors.initial_phase
    curves = [[20 * v.real / cmath.log(10).real for v in values], [degrees(v.imag) for v in values]]
    # Without a corner frequency the asymptotes would be the curves themselves.
    has_asymptotes = bool(factors.corners) and not factors.is_discrete
    lines = [(gain, start + turn) for gain, turn in map(factors.asymptotes, grid)] if has_asymptotes else []
    panels = []
    for k, (curve, step, name) in enumerate(zip(curves, (10, 45), ("dB", "deg"), strict=True)):
        straight, middle = [line[k] for line in lines], sorted(curve)[len(curve) // 2]
        shown = [y for y in (*curve, *straight) if (abs(y - middle) < 160 if k == 0 else y > start - 540)] or [middle]
        scale = SteppedScale(step * (ceil(min(shown) / step) - 1), step * (floor(max(shown) / step) + 1), step=step)
        axes = Axes.create((280, 100), DecadeScale(low, high), scale)
        axes.curve(list(zip(grid, straight, strict=False)), _ASYMPTOTE)
        axes.curve(list(zip(grid, curve, strict=True)), _CURVE)
        for w in filter(None, factors.crossovers):
            axes.curve([(log10(w), scale.low), (log10(w), scale.high)], _MARK)
        axes.label_axes(Label((0, 0), "ω" * k, is_symbol=bool(k)), Label((0, 0), name))
        entries = [("phase" if k else "gain", _CURVE), *[("asymptotes", _ASYMPTOTE)] * bool(lines)]
        axes.legend([(Label((0, 0), text), partial(_legend_line, axes.drawing, pen)) for text, pen in entries])
        panels.append(axes.drawing)
    by_gain, by_phase = factors.crossovers
    coincide = bool(by_gain and by_phase and isclose(by_gain, by_phase))
    is_cut_off = any(degrees(factors.logarithm(w).imag) < scale.low for w in filter(None, factors.crossovers))
    return BodePlot(panels[0].above(panels[1]), has_asymptotes, bool(by_gain), bool(by_phase), coincide, is_cut_off)


def _legend_line(drawing: Drawing, pen: Pen, at: Point) -> None:
    drawing.line((at[0] - 11, at[1]), (at[0] + 11, at[1]), pen=pen)


def nyquist_plot(response: "FrequencyResponse") -> NyquistPlot | None:
    """Draw the Nyquist plot, if there are no parameters. Near a pole on the boundary the curve leaves the frame."""
    if (factors := _ZeroPoleGain.of(response)) is None:
        return None
    low, high = factors.band
    grid = sorted([*factors.grid(low, high), *factors.grid(low - 2, high if factors.is_discrete else high + 1)])
    points = [cmath.exp(complex(min(v.real, 60), v.imag)) for v in (factors.logarithm(10**x) for x in grid)]
    on_the_axis = (abs(abs(root) - 1) if factors.is_discrete else abs(root.real) for root, e in factors.roots if e < 0)
    is_proper = sum(e for _, e in factors.roots) <= 0
    is_bounded = all(gap > 1e-9 for gap in on_the_axis) and (factors.is_discrete or is_proper)
    crossing = factors.crossovers[1]
    test = 1e9 if is_bounded else 2.5 * max(1, abs(cmath.exp(factors.logarithm(crossing))) if crossing else 1)
    near = [point for point in points if abs(point) <= test]
    left, right = padded_range([-1.0, *(point.real for point in near)])
    half = max([(right - left) / 2.8, *(1.1 * abs(point.imag) for point in near)])
    middle = (left + right) / 2
    axes = Axes.create((210, 150), AxisScale(middle - 1.4 * half, middle + 1.4 * half), AxisScale(-half, half))
    for side, pen in ((-1, _ASYMPTOTE), (1, _CURVE)):
        for run in _split_at_poles(points, test):
            axes.curve([(point.real, side * point.imag) for point in run], pen)
    steps = [(a, b) for a, b in pairwise(near) if 0 < abs(b - a) < half / 4]
    if steps:
        a, b = max(steps, key=lambda step: -abs(abs(step[0].imag) - 0.6 * half))
        tip = b + (b - a) / abs(b - a) * half / 30
        axes.drawing.arrow(axes.at(b.real, b.imag), axes.at(tip.real, tip.imag))
    axes.drawing.circle(axes.at(-1, 0), 2.2, fill=0.0)
    axes.label_axes(Label((0, 0), "Re"), Label((0, 0), "Im"))
    if is_point := not factors.roots and not factors.delay:
        axes.drawing.circle(axes.at(factors.constant, 0), 4, _CURVE)
    else:
        entries = (("positive frequencies", _CURVE), ("negative frequencies", _ASYMPTOTE))
        axes.legend([(Label((0, 0), text), partial(_legend_line, axes.drawing, pen)) for text, pen in entries])
    axes.drawing.width += 20
    return NyquistPlot(axes.drawing, is_point, has_arrow=bool(steps))


def _split_at_poles(points: Sequence[complex], test: float) -> list[list[complex]]:
    """Split the curve where it is far outside the frame, so that it is not joined across a pole."""
    return [list(run) for is_far, run in groupby(points, lambda point: abs(point) > 4 * test) if not is_far]
