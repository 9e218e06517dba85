"""The displays and formulas of the tree, in the form that the writers need."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from cayley._errors import TypesetError
from cayley.document.tree import Document
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.grammar import parse
from cayley.formulas.writers.tex import lines_to_tex
from cayley.pandoc.ast import Div, FormulaRef, Math, Node
from cayley.pandoc.tree import inlines_of, is_div

# An inline formula of up to this many ems moves to the next line instead of being broken.
MAX_UNBROKEN_WIDTH = 8.5


@dataclass(frozen=True)
class EquationBlock:
    """A generated `display`, or else the author's `tex`. Either ends in the punctuation that followed it."""

    anchor: str
    number: str
    display: Display | None
    tex: str = ""
    source: str = ""
    is_tagged: bool = False

    @staticmethod
    def of(equation: Div, document: Document) -> "EquationBlock":
        attr, (formula,) = equation.attr, inlines_of(*equation.content)
        anchor, number, stop = attr.identifier, attr.get("number"), attr.get("stop")
        if isinstance(formula, FormulaRef):
            display = document.generated[formula.index]
            assert isinstance(display, Display)
            return EquationBlock(anchor, number, display.with_punctuation(stop) if stop else display)
        assert isinstance(formula, Math)
        end = re.search(r"\s*\\end\{(?:aligned|gathered)\}$|$", formula.text)
        assert end is not None
        tex = formula.text[: end.start()] + stop.replace(":", "{:}") + end[0]
        return EquationBlock(anchor, number, None, tex, formula.text, bool(attr.get("tag")))

    @property
    def is_aligned(self) -> bool:
        return self.display is not None and not self.display.is_centred

    @property
    def is_small(self) -> bool:
        return self.display is not None and self.display.is_small

    @property
    def tex_lines(self) -> list[tuple[str, str]]:
        return lines_to_tex(self.display) if self.display else [("", self.tex)]

    @property
    def tex_rows(self) -> list[str]:
        return [f"{left} & {right}" if self.is_aligned else right for left, right in self.tex_lines]


@dataclass(frozen=True)
class NumberedRow:
    """A row of the author's display. Its cells are aligned right and left in turn, or centred if there is only one."""

    anchor: str
    number: str
    cells: list[str]
    is_tagged: bool


def numbered_rows(display: Div) -> list[NumberedRow]:
    """Return the rows of a Div rows, padded to the same number of cells."""
    rows = [row for row in display.content if is_div(row, "row")]
    cells = [[cell.text for cell in inlines_of(*row.content) if isinstance(cell, Math)] for row in rows]
    padded = (row + [""] * (max(map(len, cells)) - len(row)) for row in cells)
    return [
        NumberedRow(row.attr.identifier, row.attr.get("number"), texts, bool(row.attr.get("tag")))
        for row, texts in zip(rows, padded, strict=True)
    ]


def inline_box(node: Node, document: Document) -> Box | None:
    """Return the box of the generated formula that the node refers to, unless it is a display."""
    return box if isinstance(node, FormulaRef) and isinstance(box := document.generated[node.index], Box) else None


def convert_math(math: Math, write: Callable[..., str]) -> str:
    """Convert the normalised TeX of an author's formula with the formula writer of another format."""
    try:
        return write(parse(math.text), is_display=math.is_display)
    except FormulaError as error:
        raise TypesetError(f"the formula {math.text[:60]} cannot be set: {error}") from None


def is_short(math: Math) -> bool:
    """Return whether an author's formula is inline, and so short that it should not be broken."""
    return not math.is_display and len(re.sub(r"\\[A-Za-z]+", "x", re.sub(r"[\s{}_^]", "", math.text))) <= 12


def starts_with_relation(tex: str) -> bool:
    """Return whether a cell starts with a relation, which loses the space before it at the start of a formula."""
    relation = r"[=<>:+-]|\\(?:[lg]eq?|neq?|approx|equiv|sim|in|to|colon\w+|\w*arrow)\b"
    return bool(re.match(rf"(?:\{{\}})?\s*(?:{relation})", tex))
