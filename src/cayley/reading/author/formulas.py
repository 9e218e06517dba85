"""The author's formulas as nodes: with our values put in, held against the allowlist, and ready for numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from cayley.document.assembly.edition_source import MARK
from cayley.formulas.allowlist import normalise_formula
from cayley.formulas.errors import FormulaError
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import div, node, span
from cayley.reading.author.displays import Row, split_display
from cayley.reading.author.labels import Labels, Place
from cayley.reading.text.source import Text
from cayley.writers.engines.errors import excerpt_error

_REFERENCE = re.compile(r"\\(eqref|ref)\s*\{([^{}]*)\}")
_STANDS_ALONE = (
    re.compile(r"(?:^|[=<>&{(\[,;]|\\\\|\\(?:[lg]eq?|neq?|approx|q?quad|to|in)|\\begin\{\w+\})\s*$"),
    re.compile(r"\s*(?:$|[=<>&})\],;+-]|\.(?!\d)|\\[\\,; ]|\\(?:[lg]eq?|neq?|approx|q?quad|end|right|text|mathrm)\b)"),
)


@dataclass
class Formulas:
    """`texts` says where each was typed."""

    labels: Labels
    texts: dict[str, Text] = field(default_factory=dict)
    _numbers: "count[int]" = field(default_factory=count)

    def nodes(self, kind: str, source: str, place: Place, values: Mapping[int, str]) -> list[Node]:
        if reference := _REFERENCE.fullmatch(source.strip()):
            return [self.labels.reference(reference[1], reference[2], place)]
        try:
            source = _REFERENCE.sub(lambda found: self._within(found, place), _with_values(source, values))
            if kind == "InlineMath":
                return [math for math in [self._math(kind, source, place)] if math["c"][1]]
            return self._display(split_display(source), place)
        except FormulaError as error:
            raise excerpt_error(place.text, error.excerpt, str(error)) from None

    def _within(self, found: re.Match[str], place: Place) -> str:
        word = self.labels.reference_in_formula(found[1], found[2], place)
        return (
            word
            if re.search(r"\\(?:text\w*|mbox)\s*\{[^{}$]*$", found.string[: found.start()])
            else rf"\text{{{word}}}"
        )

    def _math(self, kind: str, source: str, place: Place) -> Node:
        if tex := normalise_formula(source):
            self.texts.setdefault(tex, place.text)
        return node("Math", [{"t": kind}, tex])

    def _display(self, rows: list[Row], place: Place) -> list[Node]:
        if len(rows) == 1:
            math = self._math("DisplayMath", rows[0].cells[0], place)
            return [span(["equation", "author"], [math], self._anchor(rows[0], place), tag=rows[0].tag)] * bool(
                math["c"][1]
            )
        lines = []
        for row in rows:
            cells = [self._math("DisplayMath", cell, place) for cell in row.cells]
            lines.append(div(["row"], [node("Plain", cells)], self._anchor(row, place), tag=row.tag))
        return [span(["equation", "rows"], [node("Rows", lines)])]

    def _anchor(self, row: Row, place: Place) -> str:
        anchor = f"formula-{next(self._numbers)}" if row.is_numbered else ""
        for label in row.labels:
            self.labels.define(label, place, anchor)
        return anchor


def _with_values(source: str, values: Mapping[int, str]) -> str:
    def put_in(found: re.Match[str]) -> str:
        if found[1] != "value" or (tex := values.get(int(found[2]))) is None:
            raise FormulaError("$", "only a number, an expression or a matrix of ours can stand within a formula")
        before, after = source[: found.start()], source[found.end() :]
        is_alone = _STANDS_ALONE[0].search(before[-40:]) and _STANDS_ALONE[1].match(after)
        is_simple = re.fullmatch(r"[\d.]+|\\?[A-Za-z]+|(?:\\ldots)+|(?s:\\begin\{bmatrix\}.*)", tex)
        meets_a_digit = re.search(r"(?:\d|\ue000)\s*$", before[-9:]) or re.match(r"\s*\d", after)
        return f"{{{tex}}}" if is_alone or (is_simple and not meets_a_digit) else rf"\left({tex}\right)"

    return MARK.sub(put_in, source)
