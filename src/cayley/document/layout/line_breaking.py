"""Break boxes into lines of a given width."""

from dataclasses import dataclass, field

from cayley.document.layout.entry_names import MAX_HEIGHT, EntryNamer
from cayley.formulas.boxes import EMPTY, Affixed, Box, Chain, Fence, Row, Scripted, SemanticBox, Space

INDENT = Space(2.0, continues=True)


@dataclass
class LineBreaker:
    """Fill lines greedily. `breaks` counts the breaks inside a box, which read worse than those between boxes."""

    width: float
    namer: EntryNamer
    lines: list[list[Box]] = field(default_factory=lambda: [[]])
    breaks: int = 0

    @property
    def room(self) -> float:
        return self.width - sum(box.width for box in self.lines[-1])

    def new_line(self) -> None:
        if self.lines[-1]:
            self.lines.append([])

    def put(self, box: Box, link: Box = EMPTY, carry: Box | None = None, after: Box = EMPTY) -> None:
        """Add `box` after `link`, or on a new line after `carry`. A box that is too large is broken at the outermost
        level that makes it fit.
        """
        carry = link if carry is None else carry
        needed, is_short = box.width + after.width, box.height <= MAX_HEIGHT
        if is_short and link.width + needed <= self.room:
            self.lines[-1].append(Affixed(link, box, after))
        elif is_short and self.lines[-1] and INDENT.width + carry.width + needed <= self.width:
            self._carry_over(Affixed(carry, box, after))
        elif isinstance(box, SemanticBox):
            self.put(box.body, link, carry, after)
        elif isinstance(box, Scripted) and isinstance(box.base, Fence):
            opening, closing = box.base.halves
            end = Scripted(closing, upper=box.upper)
            self.put(box.base.body, Row(link, opening), Row(carry, opening), Row(end, after))
        elif isinstance(box, Affixed):
            self.put(box.body, Row(link, box.before), Row(carry, box.before), Row(box.after, after))
        elif isinstance(box, Fence):
            opening, closing = box.halves
            self.put(box.body, Row(link, opening), Row(carry, opening), Row(closing, after))
        elif isinstance(box, Chain):
            last = len(box.terms) - 1
            for k, (own, item) in enumerate(zip(box.links, box.terms, strict=True)):
                links = (own, box.carry or own) if k else (Row(link, own), Row(carry, own))
                self.put(item, *links, after if k == last else EMPTY)
        else:
            self._put_whole(box, link, carry, after)

    def _put_whole(self, box: Box, link: Box, carry: Box, after: Box) -> None:
        used = INDENT.width + carry.width if self.lines[-1] else link.width
        smaller = self.namer.shrink(box, self.width - used - after.width)
        if smaller is not None and (smaller.width < box.width or smaller.height < box.height):
            self.put(smaller, link, carry, after)
        elif self.lines[-1]:
            self._carry_over(Affixed(carry, box, after))
        else:
            self.lines[-1].append(Affixed(link, box, after))

    def _carry_over(self, box: Box) -> None:
        self.breaks += 1
        self.lines.append([Affixed(INDENT, box)])
