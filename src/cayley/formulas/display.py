"""Displayed formulas, as lines of boxes."""

from dataclasses import dataclass, replace

from cayley.formulas.boxes import EMPTY, Affixed, Box, Chain, Row, SemanticBox, punctuation

_MIN_WRAPPED_WIDTH = 12.0


@dataclass(frozen=True)
class Display:
    """Lines whose left and right parts meet at the alignment point. Centred lines have only a right part."""

    lines: tuple[tuple[Box, tuple[Box, ...]], ...]
    is_centred: bool
    is_small: bool = False

    @property
    def boxes(self) -> list[Box]:
        return [box for left, right in self.lines for box in (left, *right)]

    @property
    def height(self) -> float:
        return sum(max(box.height for box in (left, *right)) + 0.6 for left, right in self.lines)

    @property
    def max_box_height(self) -> float:
        return max(box.height for box in self.boxes)

    @property
    def width(self) -> float:
        rights = (sum(box.width for box in right) for _, right in self.lines)
        return max(left.width for left, _ in self.lines) + max(rights)

    def with_punctuation(self, mark: str) -> "Display":
        *lines, (left, (*boxes, last)) = self.lines
        return replace(self, lines=(*lines, (left, (*boxes, Affixed(EMPTY, last, punctuation(mark))))))


def split_for_wrapping(box: Box, before: Box = EMPTY, after: Box = EMPTY) -> list[Box]:
    """Split a box at the places where a narrow screen may wrap it."""
    if isinstance(box, SemanticBox):
        return split_for_wrapping(box.body, before, after)
    if isinstance(box, Affixed):
        return split_for_wrapping(box.body, Row(before, box.before), Row(box.after, after))
    if not isinstance(box, Chain) or box.width < _MIN_WRAPPED_WIDTH:
        return [Row(before, box, after)]
    pieces: list[Box] = []
    for k, (link, term) in enumerate(zip(box.links, box.terms, strict=True)):
        pieces += split_for_wrapping(term, link if k else Row(before, link), EMPTY if k < len(box.terms) - 1 else after)
    return pieces
