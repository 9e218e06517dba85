"""Lay statements out as a display: side by side if they fit, or else broken at = and then at +."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cayley.document.layout.entry_names import MAX_HEIGHT, EntryNamer
from cayley.document.layout.line_breaking import LineBreaker
from cayley.formulas.boxes import EMPTY, WIDE, Affixed, Box, Row, Space, punctuation
from cayley.formulas.display import Display

# The text is 166 mm wide, 42.9 em at 11 pt; the equation number takes the rest. Small displays are set at 9 pt.
WIDTH = 38.0
SMALL = 9 / 11
COMMA = punctuation(",")
_HANGING = Space(1.0, continues=True)


@dataclass(frozen=True)
class Statement:
    """The boxes of a chain of relations: the `first` side, then each relation with the side that follows it."""

    first: Box
    rest: Sequence[tuple[Box, Box]] = ()

    @cached_property
    def boxes(self) -> list[Box]:
        return [self.first, *(Affixed(relation, side) for relation, side in self.rest)]

    @property
    def width(self) -> float:
        return sum(box.width for box in self.boxes)

    @property
    def height(self) -> float:
        return max(box.height for box in self.boxes)


@dataclass(frozen=True)
class DisplayLayout:
    """A candidate display, with the `namer` of its entries. Its `cost` is its number of lines, plus penalties."""

    display: Display
    namer: EntryNamer
    cost: float


def lay_out(statements: Sequence[Statement], namer: EntryNamer, *, separator: Box = COMMA) -> DisplayLayout:
    if packed := _side_by_side(statements, separator):
        return DisplayLayout(packed, namer, len(packed.lines))
    best = None
    for is_small, hanging in ((False, False), (False, True), (True, False), (True, True)):
        layout = _aligned(statements, namer.copy(), separator, is_small=is_small, hanging=hanging)
        best = layout if best is None or layout.cost < best.cost else best
        if layout.cost == len(layout.display.lines):
            break
    assert best is not None
    return best


def _side_by_side(statements: Sequence[Statement], separator: Box) -> Display | None:
    """Spread the statements evenly over as few lines as possible. Return None if each of several needs its own."""
    if any(statement.height > MAX_HEIGHT for statement in statements):
        return None
    between = Row(separator, WIDE)
    for count in range(1, max(2, len(statements)) if separator.text else 2):
        size = -(-len(statements) // count)
        rows = [statements[k : k + size] for k in range(0, len(statements), size)]
        if all(sum(s.width + between.width + 0.2 for s in row) - between.width - 0.2 <= WIDTH for row in rows):
            lines = []
            for row in rows:
                boxes = []
                for statement in row:
                    end = between if statement is not row[-1] else EMPTY if row is rows[-1] else separator
                    boxes += [*statement.boxes[:-1], Affixed(EMPTY, statement.boxes[-1], end)]
                lines.append((EMPTY, tuple(boxes)))
            return Display(tuple(lines), is_centred=True)
    return None


def _aligned(
    statements: Sequence[Statement], namer: EntryNamer, separator: Box, *, is_small: bool, hanging: bool
) -> DisplayLayout:
    """Align the statements at their first relation or, if `hanging`, at the left edge with a hanging indent."""
    width = WIDTH / SMALL if is_small else WIDTH
    left_width = 0 if hanging else max(statement.first.width for statement in statements)
    can_align = hanging or all(s.first.height <= MAX_HEIGHT and s.rest for s in statements)
    if left_width > 0.55 * width or not can_align:
        return DisplayLayout(Display((), False), namer, float("inf"))
    names_before, lines, breaks = len(namer.pending), [], 0
    for statement in statements:
        breaker = LineBreaker(width - left_width - separator.width, namer)
        if hanging:
            breaker.put(statement.first)
        was_broken = len(breaker.lines) > 1
        for relation, side in statement.rest:
            is_alone = len(breaker.lines) == len(breaker.lines[0]) == 1 and hanging and statement.first.width < 4
            if was_broken or (relation.width + side.width > breaker.room and not is_alone):
                breaker.new_line()
            count = len(breaker.lines)
            breaker.put(side, Row(_HANGING, relation) if hanging and not breaker.lines[-1] else relation)
            was_broken = len(breaker.lines) > count
        if statement is not statements[-1]:
            breaker.lines[-1][-1] = Affixed(EMPTY, breaker.lines[-1][-1], separator)
        lefts = [EMPTY if hanging else statement.first] + [EMPTY] * (len(breaker.lines) - 1)
        lines += [(left, tuple(line)) for left, line in zip(lefts, breaker.lines, strict=True)]
        breaks += breaker.breaks
    names = len(namer.pending) - names_before
    cost = len(lines) + 0.8 * breaks + 0.6 * hanging + (1 + 0.4 * len(lines)) * is_small + (4 + 2 * names) * bool(names)
    return DisplayLayout(Display(tuple(lines), False, is_small), namer, cost)
