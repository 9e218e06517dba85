"""Make an unbreakable box fit by giving names to its large parts, which are then listed below it."""

from dataclasses import dataclass, field

from cayley.document.printer.notation import Notation
from cayley.formulas.boxes import Box, Chain, Fence, Frac, Framed, Grid, Radical, Scripted, command
from cayley.formulas.typesetting import box_of

MAX_HEIGHT = 46.0
_NAME_WIDTH = 1.6


@dataclass
class EntryNamer:
    """The names given so far. `known` maps a box's text to its name, and the `pending` ones are not yet listed."""

    notation: Notation
    known: dict[str, Box] = field(default_factory=dict)
    pending: list[tuple[Box, Box]] = field(default_factory=list)
    listed: set[str] = field(default_factory=set)
    counts: dict[str, int] = field(default_factory=dict)

    def copy(self) -> "EntryNamer":
        """Return a copy, for a layout that may be discarded."""
        return EntryNamer(self.notation, dict(self.known), list(self.pending), set(self.listed), dict(self.counts))

    def name(self, box: Box, letter: str = "ξ") -> Box:
        if isinstance(box, Framed):
            return command(box.name, self.name(box.body))
        if box.text not in self.known:
            self.counts[letter] = self.counts.get(letter, 0) + 1
            self.known[box.text] = box_of(self.notation.name(f"{letter}_{self.counts[letter]}"))
        if box.text not in self.listed:
            self.listed.add(box.text)
            self.pending.append((self.known[box.text], box))
        return self.known[box.text]

    def shrink(self, box: Box, width: float) -> Box | None:
        """Return a version of a fraction, a root or a matrix within this width, or None for any other box."""
        if isinstance(box, Scripted):
            base = self.shrink(box.base, width - box.width + box.base.width)
            return base and Scripted(base, lower=box.lower, upper=box.upper)
        if isinstance(box, Radical):
            return command(box.name, self.name(box.body), option=box.option)
        if isinstance(box, Frac):
            return command(box.name, *(part if part.width + 0.25 <= width else self.name(part) for part in box.parts))
        if not isinstance(box, Grid):
            return None
        if box.is_list:
            return box.with_cells([[self._shrink_operation(cell, width - 1) for cell in row] for row in box.cells])
        if box.height > MAX_HEIGHT:
            return self._in_blocks(box, width)
        cells, limit = box.parts, _max_entry_width(box, width)
        named = {cell.text for cell in cells if limit is not None and cell.width > limit}
        fit_alone = max(box.column_widths) + 2 <= width
        if limit is None or (fit_alone and len(named) > max(4, len(cells) / 3) and box.brackets == "[]"):
            return self._in_blocks(box, width)
        rows = tuple(tuple(self.name(cell) if cell.width > limit else cell for cell in row) for row in box.cells)
        return box.with_cells(rows)

    def _shrink_operation(self, box: Box, width: float) -> Box:
        """Name the widest factors of a row operation's multiplier until it fits, keeping its form."""
        while box.width > width and (shorter := self._name_widest(box)).width < box.width:
            box = shorter
        return box

    def _name_widest(self, box: Box) -> Box:
        if not isinstance(box, Chain):
            return self.name(box.body if isinstance(box, Fence) else box) if box.width > 2 * _NAME_WIDTH else box
        widest = max(box.terms, key=lambda term: term.width)
        return Chain([self._name_widest(term) if term is widest else term for term in box.terms], box.links)

    def _in_blocks(self, box: Grid, width: float) -> Grid:
        """Partition a matrix into blocks that fit, and name each block."""
        bands = _runs(box.row_heights, MAX_HEIGHT - 1)
        strips = _runs([column + 1 for column in box.column_widths], max(width, 30) - 3)
        if len(bands) == len(strips) == 1:
            strips = _runs([1] * len(box.column_widths), (len(box.column_widths) + 1) // 2)

        def block(rows: range, columns: range) -> Box:
            return self.name(Grid(tuple(tuple(box.cells[i][j] for j in columns) for i in rows)), "Z")

        return Grid(tuple(tuple(block(rows, columns) for columns in strips) for rows in bands), box.brackets)


def _max_entry_width(box: Grid, width: float) -> float | None:
    """Return the greatest width such that the matrix fits once every wider entry has a name."""
    columns = [[cell.width for cell in column] for column in zip(*box.cells, strict=True)]
    fixed = box.width - sum(box.column_widths)
    for limit in sorted({_NAME_WIDTH, *(w for column in columns for w in column if w > _NAME_WIDTH)}, reverse=True):
        if fixed + sum(max(w if w <= limit else _NAME_WIDTH for w in column) for column in columns) <= width:
            return limit
    return None


def _runs(sizes: list[float], room: float) -> list[range]:
    runs, start = [], 0
    for k in range(1, len(sizes)):
        if sum(sizes[start : k + 1]) > room:
            runs.append(range(start, k))
            start = k
    return [*runs, range(start, len(sizes))]
