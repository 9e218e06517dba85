"""Typeset the formulas that a template has between dollar signs, in the notation of the case."""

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
_EQUALS_VALUE = re.compile(rf"=(?=\s*{PLACEHOLDER.pattern})")
_COMMAND_OR_LETTER = re.compile(
    r"\\(?:text|mathrm|mathit|mathsf|mathcal|operatorname|begin|end)\{[^}]*\}|\\[A-Za-z]+|_[A-Za-z](?<![ijk])"
    r"|(?P<letter>[A-Za-zα-ωΑ-Ω])(?=(?P<subscript>_?))"
)


@dataclass(frozen=True)
class TemplateFormulas:
    r"""Apply the notation, so that $\\det(sI - A)$ gets z in discrete time and a bold I beside a parameter I.

    If it `is_strict`, a formula outside the subset of TeX for templates is an error.
    """

    placeholders: Placeholders
    notation: Notation
    is_strict: bool

    def replace_in(self, markdown: str) -> str:
        return FORMULA.sub(lambda match: self._formula(match[2].strip(), match[1]), markdown)

    def _formula(self, tex: str, dollars: str) -> str:
        formulas = self.placeholders.formulas
        if (only := PLACEHOLDER.fullmatch(tex)) and (
            dollars == "$" or isinstance(formulas[int(only[1])].content, Display)
        ):
            return dollars + tex + dollars
        tex = _EQUALS_VALUE.sub(lambda match: r"\approx" if formulas[int(match[1])].is_rounded else "=", tex)
        try:
            if PLACEHOLDER.search(tex):
                parsed = parse_template_formula(tex, self.notation.typed, lambda k: formulas[k].boxes[0])
            else:
                parsed = _parse_constant(tex, self.notation)
        except FormulaError:
            if self.is_strict:
                raise ValueError(f"a template has TeX that cannot be read: {tex}") from None
            text = self._as_tex(tex)
        else:
            names = (*(name for box in parsed.introduced for name in names_in(box)), *defined_names(parsed.box))
            content = parsed.box if dollars == "$" else _centred_display(parsed.box)
            text = self.placeholders.formula(Formula(content, names, is_from_template=True))
        return f"${text}$" if dollars == "$" else f"[$${text}$$]{{.equation}}"

    def _as_tex(self, tex: str) -> str:
        """Apply the notation to a formula outside the subset, which is then treated like an author's."""

        def letter(match: re.Match[str]) -> str:
            if match[0] == r"\mathrm{j}":
                return to_tex(box_of(self.notation.imaginary))
            if not match["letter"]:
                return "" if match[0] == r"\new" else match[0]
            name = self.notation.typed(match["letter"] + "_0" * bool(match["subscript"]))
            return " " + to_tex(letters(name.stem, name.face))

        tex = _COMMAND_OR_LETTER.sub(letter, tex)
        return self.placeholders.replace(tex, lambda formula: " " + to_tex(formula.boxes[0])).strip()


@lru_cache(maxsize=1024)
def _parse_constant(tex: str, notation: Notation) -> TemplateFormula:
    """Parse a formula without placeholders, which is the same in all cases with this notation."""
    return parse_template_formula(tex, notation.typed, lambda _: EMPTY)


def _centred_display(box: Box) -> Display:
    """Return a display of one line, which a narrow screen may wrap after each wide space."""
    pieces: list[list[Box]] = [[]]
    for item in box.items if type(box) is Row else [box]:
        pieces[-1].append(item)
        pieces += [[]] * (item is WIDE)
    return Display(((EMPTY, tuple(Row(*piece) for piece in pieces if piece)),), is_centred=True)
