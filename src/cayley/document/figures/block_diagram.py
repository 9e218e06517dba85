"""Draw the block diagram of series, parallel and feedback connections."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric.decimals import exact_decimal
from cayley.analyses.modelling.interconnection import Connection, reduce_diagram
from cayley.document.figures.drawing import Drawing, Label, Point
from cayley.document.printer.notation import Notation
from cayley.reading.models.model import EquationModel

_BOX, _HALF, _GAP, _RADIUS = 34.0, 12.0, 16.0, 5.5
_JUNCTION = _GAP + 2 * _RADIUS


def connection_diagram(model: EquationModel) -> Drawing | None:
    """Draw the diagram. Return None for any other interconnection, or if a gain is neither a name nor a number."""
    whole = reduce_diagram(model)
    if whole is None:
        return None
    width, above, below = _size(whole)
    drawing = Drawing(width + 2 * _GAP, above + below + 8)
    try:
        end = _DiagramDrawer(drawing, 1).draw(whole, (2, below + 4))
    except UnsupportedError:
        return None
    drawing.arrow(end, (end[0] + _GAP, end[1]))
    return drawing


def _size(part: Connection) -> tuple[float, float, float]:
    """Return the width of a part, and its extents above and below its signal line."""
    sizes = [_size(inner) for inner in part.parts]
    widths, heights = [size[0] for size in sizes], sum(above + below + 8 for _, above, below in sizes)
    match part.kind:
        case "box":
            return _GAP + _BOX, _HALF, _HALF
        case "wire":
            return 0 if part.symbol == 1 else 22, 14, 4
        case "input":
            return _JUNCTION, 36, _RADIUS
        case "series":
            return sum(widths), max([14, *(size[1] for size in sizes)]), max([_HALF, *(size[2] for size in sizes)])
        case "parallel":
            return _GAP + max(widths) + _JUNCTION * (len(sizes) - 1), sizes[0][1], heights - sizes[0][1] - 8
    return _JUNCTION + max(widths) + _GAP, sizes[0][1], heights - sizes[0][1] - 8


def _label(x: Scalar, at: Point) -> Label:
    if (number := x.rational) is not None:
        decimal = exact_decimal(number, 5)
        return Label(at, (str(number) if decimal is None else f"{decimal:f}").replace("-", "−"))
    if len(x.generators) != 1 or x != Scalar.generated_by(x.generator) or x.generator.argument is not None:
        raise UnsupportedError
    name = Notation(()).declared(x)
    return Label(at, name.stem, is_symbol=True, subscript=name.subscript)


@dataclass(frozen=True)
class _DiagramDrawer:
    """A drawer of the parts of a diagram. `direction` is 1 for left to right, and -1 for right to left."""

    drawing: Drawing
    direction: int

    def draw(self, part: Connection, start: Point) -> Point:
        (x, y), drawing = start, self.drawing
        end = x + self.direction * _size(part)[0], y
        if part.kind == "series":
            for inner in part.parts:
                start = self.draw(inner, start)
        elif part.kind == "box":
            drawing.arrow(start, (x + self.direction * _GAP, y))
            drawing.box(x + self.direction * _GAP, y - _HALF, end[0], y + _HALF)
            drawing.labels.append(_label(part.symbol, (end[0] - self.direction * _BOX / 2, y)))
        elif part.kind == "wire" and part.symbol != 1:
            drawing.line(start, end)
            drawing.labels.append(_label(part.symbol, ((x + end[0]) / 2, y + 8)))
        elif part.kind == "input":
            is_negative = part.symbol.terms()[0][0] < 0
            centre = self._junction(start, negated=False)
            drawing.arrow((centre, y + 26), (centre, y + _RADIUS))
            drawing.labels += [_label(-part.symbol if is_negative else part.symbol, (centre, y + 32))]
            drawing.labels += [Label((centre + 7, y + 12), "−" if is_negative else "+")]
        elif part.kind != "wire":
            (self._parallel if part.kind == "parallel" else self._loop)(part, start, end)
        return end

    def _junction(self, start: Point, *, negated: bool) -> float:
        """Draw an arrow into a summing junction, and return the x coordinate of the junction's centre."""
        (x, y), centre = start, start[0] + self.direction * (_GAP + _RADIUS)
        self.drawing.arrow(start, (x + self.direction * _GAP, y))
        self.drawing.circle((centre, y), _RADIUS)
        self.drawing.labels += [Label((centre - self.direction * 10, y + 7), "−")] * negated
        return centre

    def _from_below(self, start: Point, centre: Point, *, negated: bool) -> None:
        self.drawing.arrow(start, (centre[0], start[1]), (centre[0], centre[1] - _RADIUS))
        self.drawing.labels.append(Label((centre[0] + 8, centre[1] - 12), "−" if negated else "+"))

    def _parallel(self, part: Connection, start: Point, end: Point) -> None:
        fork, (first, *others) = (start[0] + self.direction * _GAP, start[1]), part.parts
        self.drawing.line(start, fork)
        self.drawing.circle(fork, 1.5, fill=0.0)
        at = end[0] - self.direction * _JUNCTION * len(others), end[1]
        self.drawing.line(self.draw(first, fork), at)
        level = start[1] - _size(first)[2]
        for k, branch in enumerate(others):
            _, above, below = _size(branch)
            centre, level = self._junction(at, negated=first.negated and not k), level - 8 - above
            self.drawing.line(fork, (fork[0], level))
            self._from_below(self.draw(branch, (fork[0], level)), (centre, at[1]), negated=branch.negated)
            at, level = (at[0] + self.direction * _JUNCTION, at[1]), level - below

    def _loop(self, part: Connection, start: Point, end: Point) -> None:
        (forward, back), fork = part.parts, (end[0] - self.direction * 6, end[1])
        centre, level = self._junction(start, negated=False), start[1] - _size(forward)[2] - 8 - _size(back)[1]
        self.drawing.line(self.draw(forward, (centre + self.direction * _RADIUS, start[1])), end)
        self.drawing.circle(fork, 1.5, fill=0.0)
        turn = fork[0] - self.direction * max(abs(fork[0] - centre) - _size(back)[0] - _GAP, 0) / 2, level
        self.drawing.line(fork, (fork[0], level), turn)
        feedback = _DiagramDrawer(self.drawing, -self.direction).draw(back, turn)
        self._from_below(feedback, (centre, start[1]), negated=back.negated)
