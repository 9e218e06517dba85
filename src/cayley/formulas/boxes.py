"""The presentation tree, which holds generated formulas and authors' formulas alike, and which every writer walks.

A box knows its size in ems of Computer Modern. Only generated formulas are broken into lines, so only their sizes are
accurate. A `tex` attribute is the spelling that an author typed, and is empty in a generated box.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Literal, get_args

from cayley.formulas.nodes import Face, Node
from cayley.formulas.vocabulary.commands import ACCENTS, DELIMITER_SIZES

LINE = 1.2
COLUMN_GAP = 1.0
_SCRIPT_SCALE = 0.8
_LETTER_WIDTHS = {"mωψφ": 0.88, "MWN": 1.08, "w": 0.75, "ijlt": 0.42, "IJ": 0.62, "scerzτζξε": 0.5}

# These refine TeX's atom classes. In a display, a "large" or "limit" operator has its scripts under and over it.
Operator = Literal["large", "integral", "function", "limit"]
Ordinary = Literal["number", "letter", "prefix", "normal"]
Role = Ordinary | Operator | Literal["binary", "relation", "opening", "closing", "punctuation", "inner"]
OPERATORS = get_args(Operator)


class Box:
    """A node of the presentation tree. Two generated boxes look alike if their `text` is equal. In that text, ⟨ and ⟩
    mark invisible groups.
    """

    __slots__ = ("height", "text", "width")

    def __init__(self, text: str, width: float, height: float = LINE) -> None:
        self.text, self.width, self.height = text, width, height

    @property
    def parts(self) -> Sequence["Box"]:
        return ()

    @property
    def is_tall(self) -> bool:
        return self.height > 1.5 * LINE

    @property
    def may_have_letters(self) -> bool:
        return "⟨" in self.text

    @property
    def plain(self) -> str:
        """Return the formula as plain text, for an error message."""
        return re.sub("⟨(?:italic|upright|bold|script|sans|)⟩", "", self.text).translate(str.maketrans("⟨⟩÷", "()/"))


class Symbol(Box):
    """A number, a name or a sign. A letter without a `face` takes that of the commands around it."""

    __slots__ = ("characters", "face", "role", "tex")

    def __init__(
        self, characters: str, role: Role, width: float = 0.5, height: float = LINE, *, face: str = "", tex: str = ""
    ) -> None:
        self.text, self.width, self.height = f"⟨{face}⟩{characters}" if face else characters, width, height
        self.characters, self.role, self.face, self.tex = characters, role, face, tex


class Text(Box):
    """Words within a formula. The `styles` are names of commands such as textbf."""

    __slots__ = ("styles",)

    def __init__(self, text: str, styles: tuple[str, ...] = ()) -> None:
        super().__init__(text, 0.5 * len(text))
        self.styles = styles


class Space(Box):
    """Horizontal space. If it `continues`, an invisible operand follows, so that a binary sign keeps its spacing."""

    __slots__ = ("continues", "tex")

    def __init__(self, width: float, tex: str = "", *, continues: bool = False) -> None:
        super().__init__(" ", width)
        self.tex, self.continues = tex, continues


class Switch(Box):
    """A command that sets the colour, style or face (its `kind`) of the rest of its group."""

    __slots__ = ("kind", "tex", "value")

    def __init__(self, tex: str, kind: str, value: str) -> None:
        super().__init__("", 0)
        self.tex, self.kind, self.value = tex, kind, value


class Whitespace(Box):
    """White space in the source. Only TeX keeps it, so that a formula stays legible and can be found in its case."""

    __slots__ = ("tex",)

    def __init__(self, tex: str) -> None:
        super().__init__("", 0)
        self.tex = tex


class Row(Box):
    """Boxes side by side, which line breaking keeps together. The renderer spaces them."""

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

    @property
    def parts(self) -> Sequence[Box]:
        return self.items


EMPTY = Row()


class Group(Row):
    """An author's whole formula, or a part of it in braces. The writers space its content by TeX's rules."""

    __slots__ = ()

    def __init__(self, *items: Box) -> None:
        super().__init__(*items)
        self.items = items


class Affixed(Row):
    """A `body` that may be broken, with boxes `before` and `after` it that stay on its first and last line."""

    __slots__ = ("after", "before", "body")

    def __init__(self, before: Box, body: Box, after: Box = EMPTY) -> None:
        super().__init__(before, body, after)
        self.before, self.body, self.after = before, body, after


class Chain(Row):
    """Terms between which a line may break. `links[k]` stands before term k, and `carry` replaces it on a new line."""

    __slots__ = ("carry", "links", "terms")

    def __init__(self, terms: Sequence[Box], links: Sequence[Box], carry: Box | None = None) -> None:
        super().__init__(*[box for pair in zip(links, terms, strict=True) for box in pair])
        self.terms, self.links, self.carry = terms, links, carry


class SemanticBox(Row):
    """A name, or anything else that a reader takes as a whole, with the semantic node that it stands for."""

    __slots__ = ("body", "node")

    def __init__(self, body: Box, node: Node) -> None:
        super().__init__(body)
        self.body, self.node = body, node


class Sized(Box):
    """A delimiter of a fixed size, which a command such as \\bigl sets."""

    __slots__ = ("command", "delimiter", "role")

    def __init__(self, command: str, delimiter: Symbol) -> None:
        height, self.role = DELIMITER_SIZES[command]
        super().__init__(delimiter.text, 0.9, height)
        self.command, self.delimiter = command, delimiter


class Fence(Box):
    """Content between stretched delimiters, with one section between each pair of neighbours. An empty delimiter is
    invisible.

    Without `delimiters`, the content is in parentheses, which stretch only if it is tall.
    """

    __slots__ = ("body", "delimiters", "is_stretched", "sections")
    _PARENTHESES = Symbol("(", "opening", 0.39), Symbol(")", "closing", 0.39)

    def __init__(self, body: Box, *sections: Box, delimiters: Sequence[Symbol] = ()) -> None:
        self.body, self.sections, self.delimiters = body, (body, *sections), delimiters or self._PARENTHESES
        self.is_stretched = bool(delimiters) or body.is_tall
        super().__init__(f"({body.text})", body.width + (2.0 if self.is_stretched else 0.78), body.height)

    @property
    def parts(self) -> Sequence[Box]:
        return self.sections

    @property
    def halves(self) -> tuple[Box, Box]:
        """Return the outer delimiters as separate boxes, for use on different lines."""
        opening, *_, closing = self.delimiters
        return (Sized(r"\biggl", opening), Sized(r"\biggr", closing)) if self.is_tall else (opening, closing)


class Scripted(Box):
    """A base with a subscript, a superscript or primes. `limits` is \\limits, \\nolimits or empty."""

    __slots__ = ("base", "limits", "lower", "primes", "upper")

    def __init__(
        self, base: Box, lower: Box | None = None, upper: Box | None = None, primes: int = 0, limits: str = ""
    ) -> None:
        text, scripts = base.text, 0.0
        for mark, script in (("_", lower), ("^", upper)):
            if script:
                text, scripts = f"{text}{mark}⟨{script.text}⟩", scripts + (_SCRIPT_SCALE * script.width + 0.06)
        self.text, self.width, self.height = text, base.width + scripts, base.height
        self.base, self.lower, self.upper, self.primes, self.limits = base, lower, upper, primes, limits

    @property
    def parts(self) -> Sequence[Box]:
        return [part for part in (self.base, self.lower, self.upper) if part]


class Command(Box):
    """A command of `vocabulary/commands.py` with its arguments. Each writer looks its `name` up in a table.

    The commands that generated formulas use have subclasses, which know their size. `command` picks the class.
    """

    __slots__ = ("arguments", "name", "option")

    def __init__(self, name: str, arguments: Sequence[Box], option: Box | None = None) -> None:
        self.name, self.arguments, self.option = name, arguments, option
        self.text, self.width, self.height = self.measure()

    def measure(self) -> tuple[str, float, float]:
        """Return the text, the width and the height."""
        return self.body.text, self.body.width, self.body.height

    @property
    def body(self) -> Box:
        return self.arguments[-1]

    @property
    def parts(self) -> Sequence[Box]:
        return self.arguments


class Frac(Command):
    __slots__ = ()

    def measure(self) -> tuple[str, float, float]:
        above, below = self.arguments
        return f"⟨{above.text}⟩÷⟨{below.text}⟩", max(above.width, below.width) + 0.25, above.height + below.height


class Radical(Command):
    __slots__ = ()

    def measure(self) -> tuple[str, float, float]:
        return f"√⟨{(self.option or EMPTY).text}⟩⟨{self.body.text}⟩", self.body.width + 1.1, self.body.height


class Accented(Command):
    __slots__ = ()

    def measure(self) -> tuple[str, float, float]:
        return self.body.text + ACCENTS[self.name], self.body.width, self.body.height


class Framed(Command):
    __slots__ = ()

    def measure(self) -> tuple[str, float, float]:
        return f"□⟨{self.body.text}⟩", self.body.width + 0.8, self.body.height + 0.4


_COMMAND_CLASSES: dict[str, type[Command]] = {"sqrt": Radical, "boxed": Framed}
_COMMAND_CLASSES |= dict.fromkeys(ACCENTS, Accented) | dict.fromkeys(("frac", "dfrac", "tfrac"), Frac)


def command(name: str, *arguments: Box, option: Box | None = None) -> Command:
    """Return the box for a TeX command, which is named without its backslash.

    >>> command("frac", digits("1"), digits("20")).plain
    '(1)/(20)'
    """
    return _COMMAND_CLASSES.get(name, Command)(name, arguments, option)


class Grid(Box):
    """A matrix or a table, between two `brackets` or none. Each rule lies before the row or column of its number.

    An author names the `environment`, and gives l, c or r for each column and perhaps a gap after each row. Such rows
    may be short of cells. A generated grid leaves its gaps to the writers.
    """

    __slots__ = (
        *("alignment", "brackets", "cells", "column_rules", "column_widths"),
        *("environment", "gaps", "row_heights", "row_rules"),
    )

    def __init__(
        self,
        cells: Sequence[Sequence[Box]],
        brackets: str = "[]",
        row_rules: tuple[int, ...] = (),
        column_rules: tuple[int, ...] = (),
        *,
        environment: str = "",
        alignment: str = "",
        gaps: Sequence[Space | None] = (),
    ) -> None:
        self.cells, self.brackets, self.row_rules, self.column_rules = cells, brackets, row_rules, column_rules
        self.column_widths = [max([cell.width for cell in column]) for column in zip(*cells, strict=not environment)]
        self.row_heights = [h + 0.5 * (h > 1.5 * LINE) for h in (max([cell.height for cell in row]) for row in cells)]
        usual = "array" if self.is_ruled or not brackets else "bmatrix" if brackets == "[]" else "matrix"
        self.environment, self.gaps = environment or usual, gaps
        self.alignment = alignment or ("l" if self.is_list else "c") * len(self.column_widths)
        edges = (1.8 if brackets else 1.0) + (COLUMN_GAP if self.is_ruled else 0)
        lines = (
            "¦" * (i in row_rules) + "&".join(["¦" * (j in column_rules) + cell.text for j, cell in enumerate(row)])
            for i, row in enumerate(cells)
        )
        width = sum(self.column_widths) + COLUMN_GAP * (len(self.column_widths) - 1) + edges
        super().__init__(f"{brackets}⟨{';'.join(lines)}⟩", width, sum(self.row_heights))

    @property
    def parts(self) -> Sequence[Box]:
        return [cell for row in self.cells for cell in row]

    @property
    def is_ruled(self) -> bool:
        return bool(self.row_rules or self.column_rules)

    @property
    def is_list(self) -> bool:
        return not self.brackets and not self.is_ruled

    def with_cells(self, cells: Sequence[Sequence[Box]]) -> "Grid":
        return Grid(cells, self.brackets, self.row_rules, self.column_rules)


PLUS, MINUS, PLUS_MINUS, TIMES = (Symbol(sign, "binary", 1.23) for sign in "+-±×")
DOT, MOD = Symbol("·", "binary", 0.73), Symbol("mod", "binary", 2.6)
SLASH, COMMA, DOTS = Symbol("/", "normal", 0.5), Symbol(",", "punctuation", 0.45), Symbol("…", "inner", 1.4)
THIN, QUAD, WIDE = Space(0.17), Space(1.0), Space(2.0)
TRANSPOSED = Symbol("T", "letter", 0.7, face="sans")


@cache
def relation(sign: str) -> Box:
    if sign == "⟶":
        return Row(QUAD, Symbol(sign, "relation", 2.2), QUAD)
    return Symbol(sign, "relation", 1.6 if sign in "←↔" else 1.34)


@cache
def prefix(sign: str) -> Symbol:
    return Symbol(sign, "prefix", 0.8 if sign != "-" else 0.78)


def punctuation(mark: str) -> Symbol:
    return Symbol(mark, "punctuation", 0.3)


def digits(text: str) -> Symbol:
    return Symbol(text, "number", 0.5 * len(text) - 0.22 * ("." in text))


@cache
def letters(text: str, face: Face = "italic") -> Symbol:
    def width(letter: str) -> float:
        return next((w for group, w in _LETTER_WIDTHS.items() if letter in group), 0.86 if letter.isupper() else 0.6)

    return Symbol(text, "letter", sum(map(width, text)) + 0.15 * (face == "bold"), face=face)


@cache
def function_name(name: str) -> Symbol:
    return Symbol(name, "function", 0.5 * len(name) + 0.2)


@cache
def large_operator(sign: str) -> Symbol:
    return Symbol(sign, "integral" if sign == "∫" else "large", 1.2, 2 * LINE)


def items_of(box: Box) -> tuple[Box, ...]:
    """Return the items of a row, or else the box alone."""
    return box.items if isinstance(box, Row) else (box,)


def visible_items(box: Box) -> list[Box]:
    return [item for item in items_of(box) if not isinstance(item, Whitespace)]


def sole_item(box: Box) -> Box | None:
    """Return the only item within any number of braces, or None if there are several or none."""
    if not isinstance(box, Group):
        return box
    items = visible_items(box)
    return sole_item(items[0]) if len(items) == 1 else None


def flatten(box: Box) -> list[Box]:
    """Return the boxes from left to right, without the rows that contain them."""
    return [part for item in box.items for part in flatten(item)] if isinstance(box, Row) else [box]


def walk(box: Box) -> Iterator[Box]:
    pending = [box]
    while pending:
        yield (box := pending.pop())
        pending += box.parts[::-1]
