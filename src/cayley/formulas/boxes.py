"""Formulas as they stand on the page. A box knows its size, in ems of Computer Modern, and holds no markup."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Literal

from cayley.formulas.nodes import Face, Node

LINE = 1.2
COLUMN_GAP = 1.0
_SCRIPT = 0.8
_LETTER_WIDTHS = {"mωψφ": 0.88, "MWN": 1.08, "w": 0.75, "ijlt": 0.42, "IJ": 0.62, "scerzτζξε": 0.5}

Role = Literal["number", "letter", "function", "binary", "relation", "sign", "bracket", "stop", "large", "dots", "text"]


class Box:
    """`text` spells it, so two boxes look alike if their texts are equal. ⟨ and ⟩ there stand for no glyph."""

    __slots__ = ("height", "text", "width")

    def __init__(self, text: str, width: float, height: float = LINE) -> None:
        self.text, self.width, self.height = text, width, height

    @property
    def is_tall(self) -> bool:
        return self.height > 1.5 * LINE

    @property
    def may_have_letters(self) -> bool:
        return "⟨" in self.text

    @property
    def plain(self) -> str:
        """For a message."""
        return re.sub("⟨(?:italic|upright|bold|script|sans|)⟩", "", self.text).translate(str.maketrans("⟨⟩÷", "()/"))


class Glyphs(Box):
    """A number, a name or a sign. A `sign` is one that stands before a single operand, and a `stop` is punctuation."""

    __slots__ = ("characters", "face", "role")

    def __init__(self, characters: str, role: Role, width: float, height: float = LINE, face: Face = "upright") -> None:
        super().__init__(f"⟨{face}⟩{characters}" if role == "letter" else characters, width, height)
        self.characters, self.role, self.face = characters, role, face


class Space(Box):
    """One that `continues` is followed by an unseen operand, so that a sign after it keeps its spacing."""

    __slots__ = ("continues",)

    def __init__(self, width: float, *, continues: bool = False) -> None:
        super().__init__(" ", width)
        self.continues = continues


class Row(Box):
    """Never broken."""

    __slots__ = ("items",)

    def __init__(self, *items: Box) -> None:
        self.items = items = tuple([item for item in items if item.text])
        text, width, height = "", 0.0, LINE
        for item in items:
            text += item.text
            width += item.width
            if item.height > height:
                height = item.height
        self.text, self.width, self.height = text, width, height


EMPTY = Row()


class Affixed(Row):
    """`before` and `after` stay with the first and the last line of `body`."""

    __slots__ = ("after", "before", "body")

    def __init__(self, before: Box, body: Box, after: Box = EMPTY) -> None:
        super().__init__(before, body, after)
        self.before, self.body, self.after = before, body, after


class Chain(Row):
    """It may be broken between terms. `links[k]` stands before term k, and `carry` replaces it on a new line."""

    __slots__ = ("carry", "links", "terms")

    def __init__(self, terms: Sequence[Box], links: Sequence[Box], carry: Box | None = None) -> None:
        super().__init__(*(box for pair in zip(links, terms, strict=True) for box in pair))
        self.terms, self.links, self.carry = terms, links, carry


class SemanticBox(Row):
    """A name, or anything else that a reader takes as a whole, with the node that it stands for."""

    __slots__ = ("body", "node")

    def __init__(self, body: Box, node: Node) -> None:
        super().__init__(body)
        self.body, self.node = body, node


class Fence(Box):
    """Parentheses, which grow with a tall body."""

    __slots__ = ("body",)

    def __init__(self, body: Box) -> None:
        super().__init__(f"({body.text})", body.width + (2.0 if body.is_tall else 0.78), body.height)
        self.body = body

    @property
    def halves(self) -> tuple[Box, Box]:
        """For use on different lines."""
        size = (0.9, 2 * LINE) if self.is_tall else (0.39, LINE)
        return Glyphs("(", "bracket", *size), Glyphs(")", "bracket", *size)


class Scripted(Box):
    __slots__ = ("base", "lower", "upper")

    def __init__(self, base: Box, *, lower: Box | None = None, upper: Box | None = None) -> None:
        text = base.text + "".join(f"{mark}⟨{box.text}⟩" for mark, box in (("_", lower), ("^", upper)) if box)
        scripts = sum(_SCRIPT * box.width + 0.06 for box in (lower, upper) if box)
        super().__init__(text, base.width + scripts, base.height)
        self.base, self.lower, self.upper = base, lower, upper


class Accented(Box):
    __slots__ = ("accent", "base")

    def __init__(self, base: Box, accent: str) -> None:
        super().__init__(base.text + accent, base.width, base.height)
        self.base, self.accent = base, accent


class Radical(Box):
    __slots__ = ("body", "index")

    def __init__(self, body: Box, index: int = 2) -> None:
        super().__init__(f"√⟨{index if index > 2 else ''}⟩⟨{body.text}⟩", body.width + 1.1, body.height)
        self.body, self.index = body, index


class Frac(Box):
    __slots__ = ("above", "below")

    def __init__(self, above: Box, below: Box) -> None:
        width = max(above.width, below.width) + 0.25
        super().__init__(f"⟨{above.text}⟩÷⟨{below.text}⟩", width, above.height + below.height)
        self.above, self.below = above, below


class Framed(Box):
    __slots__ = ("body",)

    def __init__(self, body: Box) -> None:
        super().__init__(f"□⟨{body.text}⟩", body.width + 0.8, body.height + 0.4)
        self.body = body


class Grid(Box):
    """A matrix between `brackets`: "[]", "||" or "". The rules lie before the given rows and columns."""

    __slots__ = ("brackets", "cells", "column_rules", "column_widths", "row_heights", "row_rules")

    def __init__(
        self,
        cells: Sequence[Sequence[Box]],
        brackets: str = "[]",
        row_rules: tuple[int, ...] = (),
        column_rules: tuple[int, ...] = (),
    ) -> None:
        self.cells, self.brackets, self.row_rules, self.column_rules = cells, brackets, row_rules, column_rules
        self.column_widths = [max([cell.width for cell in column]) for column in zip(*cells, strict=True)]
        self.row_heights = [h + 0.5 * (h > 1.5 * LINE) for h in (max([cell.height for cell in row]) for row in cells)]
        edges = (1.8 if brackets else 1.0) + (COLUMN_GAP if self.is_ruled else 0)
        lines = (
            "¦" * (i in row_rules) + "&".join(["¦" * (j in column_rules) + cell.text for j, cell in enumerate(row)])
            for i, row in enumerate(cells)
        )
        width = sum(self.column_widths) + COLUMN_GAP * (len(self.column_widths) - 1) + edges
        super().__init__(f"{brackets}⟨{';'.join(lines)}⟩", width, sum(self.row_heights))

    @property
    def is_ruled(self) -> bool:
        return bool(self.row_rules or self.column_rules)

    @property
    def is_list(self) -> bool:
        """Its cells are flush left."""
        return not self.brackets and not self.is_ruled

    def with_cells(self, cells: Sequence[Sequence[Box]]) -> "Grid":
        return Grid(cells, self.brackets, self.row_rules, self.column_rules)


PLUS, MINUS, PLUS_MINUS, TIMES = (Glyphs(sign, "binary", 1.23) for sign in "+-±×")
DOT, MOD = Glyphs("·", "binary", 0.73), Glyphs("mod", "binary", 2.6)
SLASH, COMMA, DOTS = Glyphs("/", "sign", 0.5), Glyphs(",", "stop", 0.45), Glyphs("…", "dots", 1.4)
THIN, QUAD, WIDE = Space(0.17), Space(1.0), Space(2.0)
TRANSPOSED = Glyphs("T", "letter", 0.7, face="sans")


@cache
def relation(sign: str) -> Box:
    if sign == "⟶":
        return Row(QUAD, Glyphs(sign, "relation", 2.2), QUAD)
    return Glyphs(sign, "relation", 1.6 if sign in "←↔" else 1.34)


@cache
def prefix(sign: str) -> Glyphs:
    return Glyphs(sign, "sign", 0.8 if sign != "-" else 0.78)


def digits(text: str) -> Glyphs:
    return Glyphs(text, "number", 0.5 * len(text) - 0.22 * ("." in text))


@cache
def letters(text: str, face: Face = "italic") -> Glyphs:
    def width(letter: str) -> float:
        return next((w for group, w in _LETTER_WIDTHS.items() if letter in group), 0.86 if letter.isupper() else 0.6)

    return Glyphs(text, "letter", sum(map(width, text)) + 0.15 * (face == "bold"), face=face)


@cache
def function_name(name: str) -> Glyphs:
    return Glyphs(name, "function", 0.5 * len(name) + 0.2)


@cache
def large(sign: str) -> Glyphs:
    return Glyphs(sign, "large", 1.2, 2 * LINE)


def flatten(box: Box) -> list[Box]:
    """From left to right, without the rows that group them."""
    return [part for item in box.items for part in flatten(item)] if isinstance(box, Row) else [box]


def within(box: Box) -> Sequence[Box | None]:
    match box:
        case Row():
            return box.items
        case Fence() | Radical() | Framed():
            return (box.body,)
        case Scripted():
            return box.base, box.lower, box.upper
        case Accented():
            return (box.base,)
        case Frac():
            return box.above, box.below
        case Grid():
            return [cell for row in box.cells for cell in row]
    return ()


def walk(box: Box) -> Iterator[Box]:
    pending = [box]
    while pending:
        yield (box := pending.pop())
        if type(box) is not Glyphs:
            pending += filter(None, within(box)[::-1])
