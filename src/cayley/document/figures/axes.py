"""Draw the frame of a plot, with ticks at round numbers and a legend beside it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from math import asinh, ceil, floor, log10, sinh

from cayley.document.figures.drawing import Drawing, Label, Pen, Point

_GRID = Pen(0.3, 0.85)
_LEFT, _BOTTOM = 48.0, 32.0
_MIN_TICK_GAP = 0.15


def padded_range(values: Iterable[float]) -> tuple[float, float]:
    """Return a range that contains the values and zero, with a margin at each end."""
    listed = [0.0, *values]
    low, high = min(listed), max(listed)
    margin = 0.1 * (high - low) or 1.0
    return low - margin, high + margin


@dataclass(frozen=True)
class AxisScale:
    """The range of an axis. With a `unit`, the scale is linear within that distance of zero, and logarithmic beyond."""

    low: float
    high: float
    unit: float = 0.0
    is_integer: bool = False

    @staticmethod
    def logarithmic(values: Sequence[float]) -> "AxisScale":
        unit = 10.0 ** floor(log10(min(abs(value) for value in values if value)))
        low, high = padded_range(asinh(2 * value / unit) for value in values)
        return AxisScale(sinh(low) * unit / 2, sinh(high) * unit / 2, unit)

    def fraction(self, value: float) -> float:
        low, x, high = (asinh(2 * v / self.unit) if self.unit else v for v in (self.low, value, self.high))
        return (x - low) / (high - low)

    @property
    def ticks(self) -> list[Decimal]:
        return self._decades() if self.unit else self._even()

    def format_tick(self, tick: Decimal) -> str:
        tick = tick.normalize()
        return (f"{tick:f}" if -5 < tick.adjusted() < 6 else f"{tick:e}".replace("+", "")).replace("-", "−")

    def is_origin(self, tick: Decimal) -> bool:
        return not tick

    def _even(self) -> list[Decimal]:
        length = self.high - self.low
        exponent = floor(log10(length / 6))
        step = next(Decimal(m).scaleb(exponent) for m in (1, 2, 5, 10) if length / (m * 10.0**exponent) <= 7)
        step = max(step, Decimal(1)) if self.is_integer else step
        return [k * step for k in range(ceil(self.low / float(step)), floor(self.high / float(step)) + 1)]

    def _decades(self) -> list[Decimal]:
        """Return as many powers of ten as have room for their labels, from zero outwards."""
        ticks = [Decimal(0)]
        for side, end in ((-1, -self.low), (1, self.high)):
            last = self.fraction(0)
            for exponent in range(round(log10(self.unit)), floor(log10(end)) + 1):
                if abs((fraction := self.fraction(side * 10.0**exponent)) - last) > _MIN_TICK_GAP:
                    ticks, last = [*ticks, Decimal(side).scaleb(exponent)], fraction
        return ticks


@dataclass(frozen=True)
class SteppedScale(AxisScale):
    """A scale with ticks at the multiples of `step`, which is doubled until the ticks are few enough."""

    step: int = 1

    @property
    def ticks(self) -> list[Decimal]:
        step = next(self.step * 2**k for k in range(400) if (self.high - self.low) / (self.step * 2**k) <= 7)
        return [Decimal(k * step) for k in range(ceil(self.low / step), floor(self.high / step) + 1)]


class DecadeScale(SteppedScale):
    """A logarithmic scale, whose coordinate is the base-10 logarithm of the value."""

    def format_tick(self, tick: Decimal) -> str:
        return super().format_tick(Decimal(10) ** tick)

    def is_origin(self, tick: Decimal) -> bool:
        return False


@dataclass
class Axes:
    drawing: Drawing
    size: Point
    x_scale: AxisScale
    y_scale: AxisScale

    @staticmethod
    def create(size: Point, x_scale: AxisScale, y_scale: AxisScale) -> "Axes":
        """Draw the frame, the grid and the tick labels, and leave room for a legend on the right."""
        axes = Axes(Drawing(size[0] + _LEFT + 110, size[1] + _BOTTOM + 8), size, x_scale, y_scale)
        drawing, right, top = axes.drawing, _LEFT + size[0], _BOTTOM + size[1]
        for tick in x_scale.ticks:
            x, _ = axes.at(float(tick), 0)
            drawing.line((x, _BOTTOM), (x, top), pen=Pen(0.5, 0.4) if x_scale.is_origin(tick) else _GRID)
            drawing.labels.append(Label((x, _BOTTOM - 8), x_scale.format_tick(tick)))
        for tick in y_scale.ticks:
            _, y = axes.at(0, float(tick))
            drawing.line((_LEFT, y), (right, y), pen=Pen(0.5, 0.4) if y_scale.is_origin(tick) else _GRID)
            drawing.labels.append(Label((_LEFT - 4, y), y_scale.format_tick(tick), "end"))
        drawing.box(_LEFT, _BOTTOM, right, top)
        return axes

    def at(self, x: float, y: float) -> Point:
        return _LEFT + self.size[0] * self.x_scale.fraction(x), _BOTTOM + self.size[1] * self.y_scale.fraction(y)

    def curve(self, points: Sequence[Point], pen: Pen) -> None:
        """Draw a curve, clipped to the frame."""
        scales, run = (self.x_scale, self.y_scale), list[Point]()
        for start, end in pairwise(points):
            first, last = 0.0, 1.0
            for a, b, scale in zip(start, end, scales, strict=True):
                if a != b:
                    low, high = sorted((bound - a) / (b - a) for bound in (scale.low, scale.high))
                    first, last = max(first, low), min(last, high)
                elif not scale.low <= a <= scale.high:
                    last = -1
            if first <= last:
                ends = [self.at(*(a + (b - a) * t for a, b in zip(start, end, strict=True))) for t in (first, last)]
                run += ends[bool(run) :]
            if run and (last < 1 or first > last):
                self.drawing.line(*run, pen=pen)
                run = []
        if run:
            self.drawing.line(*run, pen=pen)

    def label_axes(self, x_label: Label, y_label: Label | None = None) -> None:
        self.drawing.labels.append(replace(x_label, at=(_LEFT + self.size[0] / 2, _BOTTOM - 22)))
        self.drawing.labels += [replace(y_label, at=(2, _BOTTOM + self.size[1] / 2), anchor="start")] if y_label else []

    def legend(self, entries: Sequence[tuple[Label, Callable[[Point], None]]]) -> None:
        """Draw a legend. Each entry is a label, and a function that draws its sample at a given point."""
        for k, (label, draw) in enumerate(entries):
            x, y = _LEFT + self.size[0] + 20, _BOTTOM + self.size[1] - 8 - 13 * k
            draw((x, y))
            self.drawing.labels.append(replace(label, at=(x + 15, y), anchor="start"))
