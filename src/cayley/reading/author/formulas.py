"""The reader of the author's formulas. It substitutes computed values, applies the allowlist and defines labels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from cayley.formulas.allowlist import normalise_formula
from cayley.formulas.errors import FormulaError
from cayley.pandoc.ast import EquationRows, Math, Node, Plain
from cayley.pandoc.tree import div, span
from cayley.reading.author.diagnostics import excerpt_error
from cayley.reading.author.displays import DisplayRow, split_display
from cayley.reading.author.labels import Labels, Origin
from cayley.reading.author.markers import MARKER
from cayley.reading.text.source import Text

_REFERENCE = re.compile(r"\\(eqref|ref)\s*\{([^{}]*)\}")
# A value between these two patterns needs no parentheses.
_BEFORE = re.compile(r"(?:^|[=<>&{(\[,;]|\\\\|\\(?:[lg]eq?|neq?|approx|q?quad|to|in)|\\begin\{\w+\})\s*$")
_AFTER = re.compile(
    r"\s*(?:$|[=<>&})\],;+-]|\.(?!\d)|\\[\\,; ]|\\(?:[lg]eq?|neq?|approx|q?quad|end|right|text|mathrm)\b)"
)


@dataclass
class FormulaReader:
    """The reader of one document's formulas. `sources` maps the TeX of each to the text in which it was typed."""

    labels: Labels
    sources: dict[str, Text] = field(default_factory=dict)
    _numbers: "count[int]" = field(default_factory=count)

    def read(self, math: Math, origin: Origin, values: Mapping[int, str]) -> list[Node]:
        if reference := _REFERENCE.fullmatch(math.text.strip()):
            return [self.labels.reference(reference[1], reference[2], origin)]
        try:
            tex = _REFERENCE.sub(lambda match: self._reference(match, origin), _substitute_values(math.text, values))
            if math.is_display:
                return self._display(split_display(tex), origin)
            return [Math(tex)] if (tex := self._normalise(tex, origin)) else []
        except FormulaError as error:
            raise excerpt_error(origin.text, error.excerpt, str(error)) from None

    def _reference(self, match: re.Match[str], origin: Origin) -> str:
        word = self.labels.reference_in_formula(match[1], match[2], origin)
        is_in_text = re.search(r"\\(?:text\w*|mbox)\s*\{[^{}$]*$", match.string[: match.start()])
        return word if is_in_text else rf"\text{{{word}}}"

    def _normalise(self, source: str, origin: Origin) -> str:
        if tex := normalise_formula(source):
            self.sources.setdefault(tex, origin.text)
        return tex

    def _display(self, rows: list[DisplayRow], origin: Origin) -> list[Node]:
        if len(rows) == 1:
            tex, anchor = self._normalise(rows[0].cells[0], origin), self._anchor(rows[0], origin)
            return [span(["equation", "author"], [Math(tex, is_display=True)], anchor, tag=rows[0].tag)] if tex else []
        lines = []
        for row in rows:
            cells = Plain([Math(self._normalise(cell, origin), is_display=True) for cell in row.cells])
            lines.append(div(["row"], [cells], self._anchor(row, origin), tag=row.tag))
        return [span(["equation", "rows"], [EquationRows(lines)])]

    def _anchor(self, row: DisplayRow, origin: Origin) -> str:
        anchor = f"formula-{next(self._numbers)}" if row.is_numbered else ""
        for label in row.labels:
            self.labels.define(label, origin, anchor)
        return anchor


def _substitute_values(source: str, values: Mapping[int, str]) -> str:
    def substitute(match: re.Match[str]) -> str:
        if match[1] != "value" or (tex := values.get(int(match[2]))) is None:
            raise FormulaError("$", "only a number, an expression or a matrix of ours can stand within a formula")
        before, after = source[: match.start()], source[match.end() :]
        is_alone = _BEFORE.search(before[-40:]) and _AFTER.match(after)
        is_simple = re.fullmatch(r"[\d.]+|\\?[A-Za-z]+|(?:\\ldots)+|(?s:\\begin\{bmatrix\}.*)", tex)
        touches_digit = re.search(r"(?:\d|\ue000)\s*$", before[-9:]) or re.match(r"\s*\d", after)
        return f"{{{tex}}}" if is_alone or (is_simple and not touches_digit) else rf"\left({tex}\right)"

    return MARKER.sub(substitute, source)
