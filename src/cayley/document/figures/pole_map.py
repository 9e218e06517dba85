"""Draw poles and zeros in the complex plane."""

from collections.abc import Sequence
from functools import partial
from math import asin, cos, sin

from cayley.algebra.numeric.balls import fraction_parts
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.figures.axes import Axes, AxisScale, padded_range
from cayley.document.figures.drawing import Drawing, Label, Pen, Point

MAX_MAGNITUDE = 10**100
# If the roots' magnitudes differ by more than this ratio, their marks would overlap on a linear scale.
MAX_RATIO = 60
_CIRCLE = Pen(0.6, 0.2, (3, 2))


def _mark(drawing: Drawing, shape: str, at: Point) -> None:
    x, y = at
    if shape == "cross":
        drawing.line((x - 3.2, y - 3.2), (x + 3.2, y + 3.2), pen=Pen(1.2))
        drawing.line((x - 3.2, y + 3.2), (x + 3.2, y - 3.2), pen=Pen(1.2))
    elif shape == "circle":
        drawing.circle(at, 3.8, Pen(1.0))
    else:
        drawing.box(x - 4.5, y - 4.5, x + 4.5, y + 4.5, Pen(1.0, 0.45))


def _scale(values: list[float]) -> AxisScale:
    sizes = [abs(value) for value in values if value]
    is_wide = sizes and max(sizes) > MAX_RATIO * min(sizes)
    return AxisScale.logarithmic(values) if is_wide else AxisScale(*padded_range(values))


def _s_plane(points: list[Point]) -> Axes:
    x_scale, y_scale = _scale([x for x, _ in points]), _scale([side * y for _, y in points for side in (1, -1)])
    axes = Axes.create((210, 130), x_scale, y_scale)
    axes.drawing.is_logarithmic = bool(x_scale.unit or y_scale.unit)
    return axes


def _z_plane(points: list[Point]) -> Axes:
    """Draw the axes and the unit circle. For a system that is sampled fast, only the region near z = 1 is shown."""
    test = 1.2 * max(max(abs(x - 1), abs(y)) for x, y in points)
    if 1e-9 < test < 0.5:
        half = 0.6 * test if all(x <= 1 and abs(y) < 0.5 * test for x, y in points) else test
        left = 1 - test
        axes = Axes.create((150, 150), AxisScale(left, left + 2 * half), AxisScale(-half, half))
        angles = (asin(half) * k / 24 for k in range(-24, 25))
        axes.drawing.line(*(axes.at(cos(angle), sin(angle)) for angle in angles), pen=_CIRCLE)
        return axes
    left, right = padded_range([-1.0, 1.0, *(x for x, _ in points)])
    half, middle = max(*padded_range([-1.0, 1.0, *(abs(y) for _, y in points)]), (right - left) / 2), (left + right) / 2
    axes = Axes.create((150, 150), AxisScale(middle - half, middle + half), AxisScale(-half, half))
    axes.drawing.circle(axes.at(0, 0), axes.at(1, 0)[0] - axes.at(0, 0)[0], _CIRCLE)
    return axes


def pole_map(
    series: Sequence[tuple[str, str, Sequence[RootGroup]]], names: tuple[str, str], *, discrete: bool
) -> Drawing | None:
    """Draw each series: a name, a shape (cross, circle or square) and roots. Return None for symbolic or no roots."""
    values = [[(v, group.roots.multiplicity) for group in groups for v in group.roots.values] for *_, groups in series]
    if not any(values) or any(value.symbols for listed in values for value, _ in listed):
        return None
    exact = [[(*fraction_parts(value), count) for value, count in listed] for listed in values]
    parts = [abs(part) for listed in exact for a, b, _ in listed for part in (a, b) if part]
    if any(part > MAX_MAGNITUDE or (part < 1 / MAX_MAGNITUDE and not discrete) for part in parts):
        return None
    points = [[(float(x), float(y), count) for x, y, count in listed] for listed in exact]
    axes = (_z_plane if discrete else _s_plane)([(x, y) for listed in points for x, y, _ in listed])
    for k, ((_, shape, _), listed) in enumerate(zip(series, points, strict=True)):
        for x, y, count in listed:
            _mark(axes.drawing, shape, at := axes.at(x, y))
            axes.drawing.labels += [Label((at[0] + 6, at[1] + (-8 if k % 2 else 8)), str(count), "start")] * (count > 1)
    if any(count > 1 for listed in points for _, _, count in listed):
        axes.drawing.features.add("multiplicity")
    axes.label_axes(*(Label((0, 0), name) for name in names))
    axes.legend([(Label((0, 0), name), partial(_mark, axes.drawing, shape)) for name, shape, roots in series if roots])
    return axes.drawing
