"""Pieces of TeX that know their size, in ems of Computer Modern, and where they may be broken."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

LINE = 1.2
COLUMN_GAP = 1.0
_SCRIPT = 0.8


class Box:
    @property
    def tex(self) -> str:
        raise NotImplementedError

    @property
    def width(self) -> float:
        raise NotImplementedError

    @property
    def height(self) -> float:
        raise NotImplementedError

    @property
    def is_tall(self) -> bool:
        return self.height > 1.5 * LINE


class Atom(Box):
    """Never broken. A `symbol` can take an exponent without parentheses."""

    def __init__(self, tex: str, width: float, height: float = LINE, *, symbol: bool = False) -> None:
        self._tex, self._width, self._height, self.symbol = tex, width, height, symbol

    @property
    def tex(self) -> str:
        return self._tex

    @property
    def width(self) -> float:
        return self._width

    @property
    def height(self) -> float:
        return self._height


NOTHING = Atom("", 0)
PLUS, MINUS, NEGATIVE = Atom(" + ", 1.23), Atom(" - ", 1.23), Atom("-", 0.78)
DOT, TIMES, THIN = Atom(r" \cdot ", 0.73), Atom(r" \times ", 1.23), Atom(r"\,", 0.17)
COMMA = Atom(", ", 0.45)


def joined(parts: Iterable[str]) -> str:
    """With a space wherever a letter would otherwise run into a command."""
    text = ""
    for part in parts:
        text += " " + part if part[:1].isalpha() and re.search(r"\\[A-Za-z]+$", text[-20:]) else part
    return text


def glued(*boxes: Box) -> Atom:
    return Atom(joined(b.tex for b in boxes), sum(b.width for b in boxes), max((b.height for b in boxes), default=LINE))


def digits(text: str) -> Atom:
    return Atom(text, sum(0.28 if c in ".," else 0.78 if c == "-" else 0.5 for c in text), symbol=text[0] != "-")


def script(mark: str, content: Box) -> Atom:
    """A superscript or a subscript, with nothing before it yet."""
    return Atom(f"{mark}{{{content.tex}}}", _SCRIPT * content.width + 0.06)


def operator(name: str) -> Atom:
    known = name in ("det", "gcd", "deg", "sin", "cos", "ln", "dim")
    return Atom(f"\\{name}" if known else rf"\operatorname{{{name}}}", 0.5 * len(name) + 0.2)


@dataclass(frozen=True, eq=False)
class Affixed(Box):
    """`before` and `after` stay with the first and the last line of `body`."""

    before: Box
    body: Box
    after: Box = NOTHING

    @cached_property
    def tex(self) -> str:
        return joined([self.before.tex, self.body.tex, self.after.tex])

    @cached_property
    def width(self) -> float:
        return self.before.width + self.body.width + self.after.width

    @cached_property
    def height(self) -> float:
        return max(self.before.height, self.body.height)


@dataclass(frozen=True, eq=False)
class Chain(Box):
    """It may be broken between items. `links[k]` stands before item k, and `carry` replaces it on a new line."""

    items: tuple[Box, ...]
    links: tuple[Box, ...]
    carry: Box | None = None

    @cached_property
    def tex(self) -> str:
        return joined(box.tex for pair in zip(self.links, self.items, strict=True) for box in pair)

    @cached_property
    def width(self) -> float:
        return sum(box.width for box in (*self.items, *self.links))

    @cached_property
    def height(self) -> float:
        return max(item.height for item in self.items)


@dataclass(frozen=True, eq=False)
class Fence(Box):
    body: Box

    @cached_property
    def tex(self) -> str:
        return rf"\left({self.body.tex}\right)" if self.body.is_tall else f"({self.body.tex})"

    @cached_property
    def width(self) -> float:
        return self.body.width + (2.0 if self.body.is_tall else 0.78)

    @property
    def height(self) -> float:
        return self.body.height

    @property
    def halves(self) -> tuple[Atom, Atom]:
        """For use on different lines."""
        if self.body.is_tall:
            return Atom(r"\biggl(", 0.9, 2 * LINE), Atom(r"\biggr)", 0.9, 2 * LINE)
        return Atom("(", 0.39), Atom(")", 0.39)


@dataclass(frozen=True, eq=False)
class Frac(Box):
    above: Box
    below: Box

    @cached_property
    def tex(self) -> str:
        return rf"\frac{{{self.above.tex}}}{{{self.below.tex}}}"

    @cached_property
    def width(self) -> float:
        return max(self.above.width, self.below.width) + 0.25

    @cached_property
    def height(self) -> float:
        return self.above.height + self.below.height


@dataclass(frozen=True, eq=False)
class Grid(Box):
    """A matrix between `brackets`: "[]", "||" or "". The rules lie before the given rows and columns."""

    cells: tuple[tuple[Box, ...], ...]
    brackets: str = "[]"
    row_rules: tuple[int, ...] = ()
    column_rules: tuple[int, ...] = ()

    @cached_property
    def column_widths(self) -> list[float]:
        return [max(cell.width for cell in column) for column in zip(*self.cells, strict=True)]

    @cached_property
    def row_heights(self) -> list[float]:
        return [max(cell.height for cell in row) + 0.5 * any(cell.is_tall for cell in row) for row in self.cells]

    @cached_property
    def width(self) -> float:
        edges = (1.8 if self.brackets else 1.0) + (COLUMN_GAP if self.row_rules or self.column_rules else 0)
        return sum(self.column_widths) + COLUMN_GAP * (len(self.column_widths) - 1) + edges

    @cached_property
    def height(self) -> float:
        return sum(self.row_heights)

    @cached_property
    def tex(self) -> str:
        body = ""
        for i, row in enumerate(self.cells):
            if i:
                crowded = max(self.row_heights[i - 1 : i + 1]) > 1.5 * LINE
                gap = "[2.7ex]" if self.row_heights[i - 1] > 1.5 * LINE else "[0.8ex]" if crowded else ""
                body += rf" \\{gap} " + (r"\hline " if i in self.row_rules else "")
            body += " & ".join(rf"\displaystyle {cell.tex}" if cell.is_tall else cell.tex for cell in row)
        if self.row_rules or self.column_rules:
            columns = "".join("|c" if j in self.column_rules else "c" for j in range(len(self.cells[0])))
            body = rf"\begin{{array}}{{{columns}}} {body} \end{{array}}"
        elif not self.brackets:
            body = rf"\begin{{array}}{{{'l' * len(self.cells[0])}}} {body} \end{{array}}"
        elif self.brackets == "[]":
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
        else:
            body = rf"\begin{{matrix}} {body} \end{{matrix}}"
        return rf"\left{self.brackets[0]}{body}\right{self.brackets[1]}" if self.brackets else body


def boxed(content: Box) -> Box:
    return Affixed(Atom(r"\boxed{", 0.8, content.height + 0.4), content, Atom("}", 0))


def raised(base: Box, exponent: Box) -> Box:
    plain = isinstance(base, Fence | Grid) or (isinstance(base, Atom) and base.symbol)
    return Affixed(NOTHING, base if plain else Fence(base), script("^", exponent))


def listed(items: Sequence[Box]) -> Box:
    with_commas = [Affixed(NOTHING, item, COMMA) for item in items[:-1]]
    return Chain((*with_commas, items[-1]), (NOTHING,) * len(items))


def chunks(box: Box, before: str = "", after: str = "") -> list[str]:
    """Its TeX, cut where a narrow screen may wrap it."""
    if isinstance(box, Affixed) and not box.before.tex.endswith("{"):
        return chunks(box.body, joined([before, box.before.tex]), box.after.tex + after)
    if not isinstance(box, Chain) or box.width < 12:
        return [joined([before, box.tex, after])]
    found: list[str] = []
    for k, (link, item) in enumerate(zip(box.links, box.items, strict=True)):
        found += chunks(item, link.tex if k else joined([before, link.tex]), "" if k < len(box.items) - 1 else after)
    return found
