"""The formulas that a template types between dollar signs, in the notation of the case."""

import re
from dataclasses import dataclass
from functools import lru_cache

from cayley.document.page.placeholders import Formula, Placeholders
from cayley.document.printer.notation import Notation
from cayley.formulas.boxes import EMPTY, WIDE, Box, Row, letters
from cayley.formulas.display import Display
from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.templates import PLACEHOLDER, TemplateFormula, defined_names, parse_template_formula
from cayley.formulas.typesetting import box_of, names_in
from cayley.formulas.writers.tex import to_tex

FORMULA = re.compile(r"(\$+)([^$]*)\1")
_COMMAND_OR_LETTER = re.compile(
    r"\\(?:text|mathrm|mathit|mathsf|mathcal|operatorname|begin|end)\{[^}]*\}|\\[A-Za-z]+|_[A-Za-z](?<![ijk])"
    r"|(?P<letter>[A-Za-zα-ωΑ-Ω])(?=(?P<subscript>_?))"
)


@dataclass(frozen=True)
class TemplateFormulas:
    """So a template writes $\\det(sI - A)$, and gets z in discrete time and a bold I beside a parameter I.

    If it `is_strict`, they may have only the TeX that ours use.
    """

    insets: Placeholders
    notation: Notation
    is_strict: bool

    def set_in(self, markdown: str) -> str:
        return FORMULA.sub(lambda found: self._formula(found[2].strip(), found[1]), markdown)

    def _formula(self, tex: str, dollars: str) -> str:
        if PLACEHOLDER.fullmatch(tex) and (dollars == "$" or isinstance(self._inset(tex).content, Display)):
            return dollars + tex + dollars
        tex = re.sub(
            rf"=(?=\s*({PLACEHOLDER.pattern}))", lambda m: r"\approx" if self._inset(m[1]).is_rounded else "=", tex
        )
        try:
            found = (
                parse_template_formula(tex, self.notation.typed, self._slot)
                if PLACEHOLDER.search(tex)
                else _fixed(tex, self.notation)
            )
        except FormulaError:
            if self.is_strict:
                raise ValueError(f"a template has TeX that cannot be read: {tex}") from None
            text = self._as_tex(tex)
        else:
            names = (*(name for box in found.introduced for name in names_in(box)), *defined_names(found.box))
            content = found.box if dollars == "$" else _centred(found.box)
            text = self.insets.formula(Formula(content, names, is_from_template=True))
        return f"${text}$" if dollars == "$" else f"[$${text}$$]{{.equation}}"

    def _slot(self, number: int) -> Box:
        return self.insets.formulas[number].boxes[0]

    def _inset(self, marked: str) -> Formula:
        return self.insets.formulas[int(marked[1:-1])]

    def _as_tex(self, tex: str) -> str:
        """Other TeX goes to pandoc, like the author's prose."""

        def letter(found: re.Match[str]) -> str:
            if found[0] == r"\mathrm{j}":
                return to_tex(box_of(self.notation.imaginary))
            if not found["letter"]:
                return "" if found[0] == r"\new" else found[0]
            name = self.notation.typed(found["letter"] + "_0" * bool(found["subscript"]))
            return " " + to_tex(letters(name.stem, name.face))

        tex = _COMMAND_OR_LETTER.sub(letter, tex)
        return PLACEHOLDER.sub(lambda found: " " + to_tex(self._inset(found[0]).boxes[0]), tex).strip()


@lru_cache(maxsize=1024)
def _fixed(tex: str, notation: Notation) -> TemplateFormula:
    """A formula with no value in it is the same in every case."""
    return parse_template_formula(tex, notation.typed, lambda _: EMPTY)


def _centred(box: Box) -> Display:
    """A narrow screen may wrap it after each wide space."""
    pieces: list[list[Box]] = [[]]
    for item in box.items if type(box) is Row else [box]:
        pieces[-1].append(item)
        pieces += [[]] * (item is WIDE)
    return Display(((EMPTY, tuple(Row(*piece) for piece in pieces if piece)),), is_centred=True)
