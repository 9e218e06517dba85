"""Roots in the complex plane."""

from collections.abc import Sequence
from functools import partial

from cayley.algebra.field.balls import approximation
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.figures.axes import Axes, span
from cayley.document.figures.drawing import Drawing, Label, Pen, Point

LARGEST = 10**100


def _mark(drawing: Drawing, shape: str, at: Point) -> None:
    x, y = at
    if shape == "cross":
        drawing.line((x - 3.2, y - 3.2), (x + 3.2, y + 3.2), pen=Pen(1.2))
        drawing.line((x - 3.2, y + 3.2), (x + 3.2, y - 3.2), pen=Pen(1.2))
    elif shape == "circle":
        drawing.circle(at, 3.8, Pen(1.0))
    else:
        drawing.box(x - 4.5, y - 4.5, x + 4.5, y + 4.5, Pen(1.0, 0.45))


def pole_map(
    series: Sequence[tuple[str, str, Sequence[RootGroup]]], names: tuple[str, str], *, discrete: bool
) -> Drawing | None:
    """Each series has a name, a shape (cross, circle or square) and roots. None for parameters, or no roots."""
    values = [
        [(v, group.roots.multiplicity) for group in groups for v in group.roots.values] for _, _, groups in series
    ]
    if not any(values) or any(value.symbols for listed in values for value, _ in listed):
        return None
    exact = [[(*approximation(value), count) for value, count in listed] for listed in values]
    if any(part and not 1 / LARGEST < abs(part) < LARGEST for listed in exact for a, b, _ in listed for part in (a, b)):
        return None
    points = [[(float(x), float(y), count) for x, y, count in listed] for listed in exact]
    ring = [-1.0, 1.0] * discrete
    across = span([*ring, *(x for listed in points for x, _, _ in listed)])
    height = max(*span([*ring, *(abs(y) for listed in points for _, y, _ in listed)]))
    if discrete:
        half, middle = max(height, (across[1] - across[0]) / 2), sum(across) / 2
        across, height = (middle - half, middle + half), half
    axes = Axes.framed((150, 150) if discrete else (210, 130), across, (-height, height))
    if discrete:
        axes.drawing.circle(axes.at(0, 0), axes.at(1, 0)[0] - axes.at(0, 0)[0], Pen(0.6, 0.2, (3, 2)))
    for k, ((_, shape, _), listed) in enumerate(zip(series, points, strict=True)):
        for x, y, count in listed:
            _mark(axes.drawing, shape, at := axes.at(x, y))
            axes.drawing.labels += [Label((at[0] + 6, at[1] + (-8 if k % 2 else 8)), str(count), "start")] * (count > 1)
    axes.name(*(Label((0, 0), name) for name in names))
    axes.legend(
        [(Label((0, 0), name), partial(_mark, axes.drawing, shape)) for name, shape, groups in series if groups]
    )
    return axes.drawing
