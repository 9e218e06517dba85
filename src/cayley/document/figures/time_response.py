"""Plot signals against time. Floats are used only for drawing, and decide no result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import starmap
from math import atan2, floor, hypot, isfinite, log, pi
from typing import Any

from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.numeric.balls import fraction_parts, sample_signal
from cayley.algebra.signals.transforms import CONTINUOUS, DISCRETE
from cayley.analyses.declaration import Task
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.figures.axes import Axes, AxisScale, padded_range
from cayley.document.figures.drawing import Drawing, Label, Pen, Point
from cayley.document.figures.sampling import DampedMode, Trace, trace_signal
from cayley.equations.terms import Named

_BAND = 0.8
MAX_DOTS = 60
_PENS = [Pen(1.1, grey, dashes) for grey in (0.0, 0.5) for dashes in ((), (5, 2), (1.2, 1.8), (6, 2, 1.2, 2))]


def _rates(groups: Sequence[RootGroup], discrete: bool) -> list[tuple[float, float, int]]:
    """Return the growth rate, the frequency and the multiplicity of each mode, per step in discrete time."""
    exact = ((fraction_parts(v), group.roots.multiplicity) for group in groups for v in group.roots.values)
    roots = [(float(a), float(b), m) for (a, b), m in exact]
    return [(log(hypot(a, b)), atan2(b, a), m) for a, b, m in roots if a or b] if discrete else roots


def _duration(groups: Sequence[RootGroup], discrete: bool) -> float:
    """Return the time for the slowest mode to settle, the fastest unstable one to grow, or a few periods to pass."""
    rates = _rates(groups, discrete)
    if growing := [a for a, _, _ in rates if a > 1e-12]:
        return 3 / max(growing)
    settling = [(3.5 + 1.5 * m) / -a for a, _, m in rates if a < -1e-12]
    periods = [2 * pi / abs(b) for a, b, _ in rates if b and abs(a) <= 1e-12]
    longest = max([*settling, *(3 * period for period in periods)], default=10.0)
    return min([longest, *(40 * pi / abs(b) for a, b, _ in rates if b and a * longest > -5)])


@dataclass(frozen=True)
class ResponseSeries:
    """The components of one response. A sampled response has a `period`, which is 1 if time is counted in steps."""

    name: str
    signal: Named
    groups: Sequence[RootGroup]
    delays: Sequence[Scalar]
    period: Scalar | None
    is_mirrored: bool = False

    @property
    def time(self) -> Scalar:
        return (DISCRETE if self.period else CONTINUOUS).time

    @property
    def is_numeric(self) -> bool:
        values = (*self.signal.matrix, *self.delays, *(v for group in self.groups for v in group.roots.values))
        return {g for f in (*values, self.period or ONE) for g in f.symbols} <= {self.time.generator}

    @property
    def step(self) -> float:
        return float(fraction_parts(self.period or ONE)[0])

    @property
    def starts(self) -> list[float]:
        return [float(fraction_parts(delay)[0]) * self.step for delay in self.delays]

    @property
    def end(self) -> float:
        latest = max(self.starts, default=0.0) / self.step
        end = latest + max(_duration(self.groups, bool(self.period)), latest / 4)
        return round(min(max(end, 8), 10**6)) * self.step if self.period else end

    def has_short_transient(self, end: float) -> bool:
        return any(abs(rate) * end > 50 * self.step for rate, _, _ in _rates(self.groups, bool(self.period)))

    def trace(self, f: Scalar, end: float) -> Trace:
        """Sample the real part of the component f."""

        def signal(times: Sequence[float]) -> list[Point]:
            last = floor(end / self.step + 1e-9)
            own = sorted({float(min(round(time / self.step), last)) for time in times} if self.period else set(times))
            return [(t * self.step, y) for t, y in zip(own, sample_signal(f, self.time.generator, own), strict=True)]

        rates = _rates(self.groups, bool(self.period))
        modes = dict.fromkeys(DampedMode(a / self.step, abs(b) / self.step, m) for a, b, m in rates)
        starts = [start for start in self.starts if start < end]
        return trace_signal(signal, list(modes), starts, end, is_mirrored=self.is_mirrored)


@dataclass(frozen=True)
class _Curve:
    """One component of a response, or its real or imaginary `part`."""

    series: ResponseSeries
    entry: int
    trace: Trace
    part: str = ""

    @property
    def values(self) -> list[float]:
        return [y for _, y in (*self.trace.points, *self.trace.lower)]

    @property
    def label(self) -> Label:
        name, signal = self.series.name, self.series.signal
        letter, index = signal.label[0], str(self.entry + 1) * (signal.matrix.height > 1)
        symbol = f"{self.part} {letter}{index}".strip()
        if name:
            return Label((0, 0), name[:16] + f", {symbol}" * bool(index or self.part))
        return Label((0, 0), symbol) if self.part else Label((0, 0), letter, is_symbol=True, subscript=index)


def _curves(series: ResponseSeries, end: float) -> Iterator[_Curve]:
    for entry, f in enumerate(series.signal.matrix):
        real = _Curve(series, entry, series.trace(f, end))
        imaginary = _Curve(series, entry, series.trace(-IMAGINARY * f, end), "Im") if _may_be_complex(f) else None
        if imaginary and max(map(abs, imaginary.values)) > 1e-12 * max(map(abs, real.values)) + 1e-40:
            yield from (replace(real, part="Re"), imaginary)
        else:
            yield real


def _may_be_complex(f: Scalar) -> bool:
    return any(g == IMAGINARY.generator or any(map(_may_be_complex, g.inputs)) for g in f.generators)


def response_plot(
    signal: Named,
    groups: Sequence[RootGroup],
    until: Scalar | None,
    delays: Sequence[Scalar] = (),
    *,
    discrete: bool,
    mirrored: bool = False,
) -> Drawing | None:
    return _plot([ResponseSeries("", signal, groups, delays, ONE if discrete else None, mirrored)], until)


def comparison_plot(tasks: Sequence[Task], until: Scalar | None) -> Drawing | None:
    """Plot several responses together, against t if any is continuous. `until` is in the time unit of the first."""
    is_mixed, series = len({task.system.time for task in tasks}) > 1 or all(task.system.period for task in tasks), []
    for task in tasks:
        response: Any = task.derivation
        period = (task.system.period if is_mixed else ONE) if task.system.time == "discrete" else None
        delays = getattr(response, "delays", ())
        series.append(ResponseSeries(task.id, response.y or response.x, response.groups, delays, period))
    return _plot(series, until and until * (series[0].period or ONE))


def _plot(series: Sequence[ResponseSeries], until: Scalar | None) -> Drawing | None:
    """Draw the plot without its impulses. Return None if there are parameters, or too many curves to tell apart."""
    if not all(one.is_numeric for one in series) or sum(one.signal.matrix.height for one in series) > len(_PENS):
        return None
    try:
        end = float(fraction_parts(until)[0]) if until else max(one.end for one in series)
        starts = [start for one in series for start in one.starts if start < end]
        curves = [curve for one in series for curve in _curves(one, end)] if 1e-100 < end < 1e100 else []
    except OverflowError:
        return None
    values = [y for curve in curves for y in curve.values]
    if not 0 < len(curves) <= len(_PENS) or not all(isfinite(y) and abs(y) < 1e100 for y in values):
        return None
    heights, counts_steps = padded_range(y for y in values if abs(y) > 1e-100), all(one.period == 1 for one in series)
    # A short transient at either end of a transfer would be hidden by the frame.
    padding = 0.04 * end if any(one.is_mirrored and one.has_short_transient(end) for one in series) else 0.0
    axes = Axes.create((280, 120), AxisScale(-padding, end + padding, is_integer=counts_steps), AxisScale(*heights))
    envelopes = [curve.trace for curve in curves if curve.trace.lower]
    for envelope in envelopes:
        axes.drawing.line(*starmap(axes.at, [*envelope.points, *envelope.lower[::-1]]), pen=Pen(0.1, _BAND), fill=_BAND)
    for start in starts:
        axes.drawing.line(*(axes.at(start, height) for height in heights), pen=Pen(0.6, 0.3, (1, 2)))

    def draw(number: int, *points: Point) -> None:
        pen, one = _PENS[number], curves[number].series
        has_dots = bool(one.period) and end / one.step <= MAX_DOTS
        axes.drawing.line(*points, pen=Pen(0.5, pen.grey, pen.dashes) if has_dots else pen)
        for point in points if has_dots else ():
            axes.drawing.circle(point, 1.9, Pen(0.7, pen.grey), 1.0 if number % 2 else pen.grey)

    def sample(number: int, at: Point) -> None:
        draw(number, (at[0] - 11, at[1]), (at[0] + 11, at[1]))

    for number, curve in enumerate(curves):
        for side in filter(None, (curve.trace.points, curve.trace.lower)):
            draw(number, *starmap(axes.at, side))
    axes.label_axes(Label((0, 0), "k" if counts_steps else "t", is_symbol=True))
    axes.legend([(curve.label, partial(sample, number)) for number, curve in enumerate(curves)])
    continuous = (f for one in series if not one.period for f in one.signal.matrix)
    features = {
        "delay": bool(starts),
        "envelope": bool(envelopes),
        "complex": any(curve.part for curve in curves),
        "impulse": any(g.kind is Kind.IMPULSE for f in continuous for g in f.generators),
    }
    axes.drawing.features |= {name for name, is_shown in features.items() if is_shown}
    return axes.drawing
