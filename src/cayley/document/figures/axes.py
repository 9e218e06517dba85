"""A frame with round ticks, and a legend beside it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil, floor, log10

from cayley.document.figures.drawing import Drawing, Label, Pen, Point

_GRID = Pen(0.3, 0.85)
_LEFT, _BOTTOM = 48.0, 32.0


def span(values: Iterable[float]) -> tuple[float, float]:
    """With zero inside, and some air."""
    listed = [0.0, *values]
    low, high = min(listed), max(listed)
    air = 0.1 * (high - low) or 1.0
    return low - air, high + air


def _ticks(low: float, high: float, *, whole: bool = False) -> list[Decimal]:
    exponent = floor(log10((high - low) / 6))
    step = next(Decimal(m).scaleb(exponent) for m in (1, 2, 5, 10) if (high - low) / (m * 10.0**exponent) <= 7)
    step = max(step, Decimal(1)) if whole else step
    return [k * step for k in range(ceil(low / float(step)), floor(high / float(step)) + 1)]


def _written(tick: Decimal) -> str:
    tick = tick.normalize()
    return (f"{tick:f}" if -5 < tick.adjusted() < 6 else f"{tick:e}".replace("+", "")).replace("-", "−")


@dataclass
class Axes:
    drawing: Drawing
    size: Point
    across: tuple[float, float]
    up: tuple[float, float]

    @staticmethod
    def framed(size: Point, across: tuple[float, float], up: tuple[float, float], *, whole: bool = False) -> "Axes":
        """With `whole`, the horizontal ticks are integers. There is room for a legend on the right."""
        axes = Axes(Drawing(size[0] + _LEFT + 110, size[1] + _BOTTOM + 8), size, across, up)
        drawing, right, top = axes.drawing, _LEFT + size[0], _BOTTOM + size[1]
        for tick in _ticks(*across, whole=whole):
            x, _ = axes.at(float(tick), 0)
            drawing.line((x, _BOTTOM), (x, top), pen=_GRID if tick else Pen(0.5, 0.4))
            drawing.labels.append(Label((x, _BOTTOM - 8), _written(tick)))
        for tick in _ticks(*up):
            _, y = axes.at(0, float(tick))
            drawing.line((_LEFT, y), (right, y), pen=_GRID if tick else Pen(0.5, 0.4))
            drawing.labels.append(Label((_LEFT - 4, y), _written(tick), "end"))
        drawing.box(_LEFT, _BOTTOM, right, top)
        return axes

    def at(self, x: float, y: float) -> Point:
        (left, right), (low, high) = self.across, self.up
        return _LEFT + self.size[0] * (x - left) / (right - left), _BOTTOM + self.size[1] * (y - low) / (high - low)

    def name(self, across: Label, up: Label | None = None) -> None:
        self.drawing.labels.append(replace(across, at=(_LEFT + self.size[0] / 2, _BOTTOM - 22)))
        self.drawing.labels += [replace(up, at=(2, _BOTTOM + self.size[1] / 2), anchor="start")] if up else []

    def legend(self, entries: Sequence[tuple[Label, Callable[[Point], None]]]) -> None:
        """Each entry draws its own sample at the point that it is given."""
        for k, (label, draw) in enumerate(entries):
            x, y = _LEFT + self.size[0] + 20, _BOTTOM + self.size[1] - 8 - 13 * k
            draw((x, y))
            self.drawing.labels.append(replace(label, at=(x + 15, y), anchor="start"))
