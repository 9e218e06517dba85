"""Signals against time. Floats are used here to draw, and to decide nothing."""

from collections.abc import Sequence
from functools import partial
from math import atan2, hypot, isfinite, log, pi

from cayley.algebra.field.balls import approximation, sampled
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.signals import CONTINUOUS, DISCRETE
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.figures.axes import Axes, Scale, span
from cayley.document.figures.drawing import Drawing, Label, Pen, Point
from cayley.equations.terms import Named

SAMPLES = 240
MOST_DOTS = 60
_PENS = [Pen(1.1, grey, dashes) for grey in (0.0, 0.5) for dashes in ((), (5, 2), (1.2, 1.8), (6, 2, 1.2, 2))]


def _duration(groups: Sequence[RootGroup], discrete: bool) -> float:
    """Until the slowest mode has settled, the fastest unstable one has grown, or a few periods have passed."""
    roots = [(*map(float, approximation(v)), group.roots.multiplicity) for group in groups for v in group.roots.values]
    rates = [(log(hypot(a, b)), atan2(b, a), m) for a, b, m in roots if a or b] if discrete else roots
    if growing := [a for a, _, _ in rates if a > 1e-12]:
        return 3 / max(growing)
    settling = [(3.5 + 1.5 * m) / -a for a, _, m in rates if a < -1e-12]
    periods = [2 * pi / abs(b) for a, b, _ in rates if b and abs(a) <= 1e-12]
    longest = max([*settling, *(3 * period for period in periods)], default=10.0)
    return min([longest, *(40 * pi / abs(b) for a, b, _ in rates if b and a * longest > -5)])


def plot(
    signal: Named, groups: Sequence[RootGroup], until: Scalar | None, delays: Sequence[Scalar] = (), *, discrete: bool
) -> Drawing | None:
    """None if there are parameters, or too many curves to tell apart. An impulse is not drawn."""
    time, curves = (DISCRETE if discrete else CONTINUOUS).time, list(signal.matrix)
    symbols = {g for f in (*curves, *delays, *(v for group in groups for v in group.roots.values)) for g in f.symbols}
    if symbols - {time.generator} or len(curves) > len(_PENS):
        return None
    try:
        starts = [float(approximation(delay)[0]) for delay in delays]
        latest = max(starts, default=0.0)
        end = float(approximation(until)[0]) if until else latest + max(_duration(groups, discrete), latest / 4)
    except OverflowError:
        return None
    end = float(round(end if until else min(max(end, 8), 10**6))) if discrete else end
    count = SAMPLES * (3 if any(group.has_pair for group in groups) and not discrete else 1)
    times = [end * k / count for k in range(count + 1)]
    starts = [start for start in starts if start < end]
    times += [start * (1 + side * 1e-9) for start in starts for side in (-1, 1)]
    times = sorted({float(round(time)) for time in times} if discrete else times)
    has_dots = discrete and end <= MOST_DOTS
    values = [sampled(f, time.generator, times) for f in curves]
    if not 1e-100 < end < 1e100 or not all(isfinite(y) and abs(y) < 1e100 for listed in values for y in listed):
        return None
    heights = span(y for listed in values for y in listed if abs(y) > 1e-100)
    axes = Axes.framed((280, 120), Scale(0, end, is_whole=discrete), Scale(*heights))

    for start in starts:
        axes.drawing.line(*(axes.at(start, height) for height in heights), pen=Pen(0.6, 0.3, (1, 2)))

    def draw(number: int, *points: Point) -> None:
        pen = _PENS[number]
        axes.drawing.line(*points, pen=Pen(0.5, pen.grey, pen.dashes) if has_dots else pen)
        for point in points if has_dots else ():
            axes.drawing.circle(point, 1.9, Pen(0.7, pen.grey), 1.0 if number % 2 else pen.grey)

    def sample(number: int, at: Point) -> None:
        draw(number, (at[0] - 11, at[1]), (at[0] + 11, at[1]))

    for number, listed in enumerate(values):
        draw(number, *map(axes.at, times, listed))
    axes.name(Label((0, 0), time.generator.name, is_symbol=True))
    names = (
        Label((0, 0), signal.label[0], is_symbol=True, subscript=str(k + 1) * (len(curves) > 1))
        for k in range(len(curves))
    )
    axes.legend([(name, partial(sample, k)) for k, name in enumerate(names)])
    return axes.drawing
