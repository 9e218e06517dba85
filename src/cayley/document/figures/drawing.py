"""Define the primitives of a figure. Coordinates are in points, from the bottom left corner."""

from dataclasses import dataclass, field, replace
from math import atan2, cos, pi, sin
from typing import Literal

Point = tuple[float, float]
FONT_SIZE = 9.0


@dataclass(frozen=True)
class Pen:
    """A line style. `grey` runs from 0 for black to 1 for white."""

    width: float = 0.6
    grey: float = 0.0
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Polyline:
    points: tuple[Point, ...]
    pen: Pen
    fill: float | None = None


@dataclass(frozen=True)
class Label:
    """A text centred vertically on the point `at`. A symbol is set in italics, and may have a subscript and a hat."""

    at: Point
    text: str
    anchor: Literal["start", "middle", "end"] = "middle"
    is_symbol: bool = False
    subscript: str = ""
    has_hat: bool = False


DEFAULT_PEN = Pen()


@dataclass
class Drawing:
    """A figure made of polylines and labels. `features` names the things in it that its caption must explain."""

    width: float
    height: float
    paths: list[Polyline] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    is_logarithmic: bool = False
    features: set[str] = field(default_factory=set)

    def line(self, *points: Point, pen: Pen = DEFAULT_PEN, fill: float | None = None) -> None:
        self.paths.append(Polyline(tuple((round(x, 2) + 0.0, round(y, 2) + 0.0) for x, y in points), pen, fill))

    def box(self, left: float, bottom: float, right: float, top: float, pen: Pen = DEFAULT_PEN) -> None:
        self.line((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom), pen=pen)

    def circle(self, centre: Point, radius: float, pen: Pen = DEFAULT_PEN, fill: float | None = None) -> None:
        corners = 16 if radius < 5 else 96
        angles = (2 * pi * k / corners for k in range(corners + 1))
        self.line(*((centre[0] + radius * cos(a), centre[1] + radius * sin(a)) for a in angles), pen=pen, fill=fill)

    def above(self, lower: "Drawing") -> "Drawing":
        def raised(point: Point) -> Point:
            return point[0], round(point[1] + lower.height, 2)

        paths = [replace(path, points=tuple(map(raised, path.points))) for path in self.paths]
        labels = [replace(label, at=raised(label.at)) for label in self.labels]
        width, height = max(self.width, lower.width), self.height + lower.height
        return Drawing(width, height, paths + lower.paths, labels + lower.labels)

    def arrow(self, *points: Point) -> None:
        (x0, y0), (x, y) = points[-2:]
        heading = atan2(y - y0, x - x0)
        barbs = [(x - 6 * cos(heading + turn), y - 6 * sin(heading + turn)) for turn in (0.35, -0.35)]
        self.line(*points)
        self.line((x, y), *barbs, (x, y), fill=0.0)
