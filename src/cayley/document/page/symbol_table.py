"""The names that a document has introduced, and the checks that rest on them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from cayley._errors import CheckError
from cayley.algebra.field.ring import Kind
from cayley.algebra.linear.matrix import are_identical
from cayley.answers.values import scalars_in
from cayley.document.page.placeholders import Formula
from cayley.equations.equation import are_equal
from cayley.formulas.check.comparison import provably_differ
from cayley.formulas.check.reader import UnreadableError, read_box
from cayley.formulas.nodes import Name, Value
from cayley.formulas.parser.templates import PLACEHOLDER, equalities
from cayley.formulas.typesetting import names_in

# A sentence that begins with Here explains the one before it.
_SENTENCE_END = re.compile(r"\.\s+(?!Here\b|\s)|\n\n")
_PARAGRAPH_START = re.compile(r"(?=\[[^][\n]*\]\{\.lead)")
_INDEX = re.compile(r"(?<![a-z])[ijkn](?![a-z])|[a-z],")


@dataclass
class SymbolTable:
    """x(t), x(0) and ẋ are one name, and a_j covers a_0."""

    _by_letter: dict[str, list[Name]] = field(default_factory=dict)

    def add(self, names: Iterable[Name]) -> None:
        for name in names:
            self._by_letter.setdefault(_letter_and_subscript(name)[0], []).append(name)

    def check(
        self, markdown: str, formulas: Sequence[Formula], data: Sequence[Name], *, has_stand_ins: bool = False
    ) -> None:
        """Of one derivation, whose `data` the problem has given.

        An aside, such as the idea, can be left out of a page. So the names that it introduces end with it.
        """
        self.add(data)
        for paragraph in _PARAGRAPH_START.split(markdown):
            is_aside = ".aside}" in paragraph
            known = SymbolTable({letter: [*names] for letter, names in self._by_letter.items()}) if is_aside else self
            known._read(paragraph, formulas)
        _check_typed([formulas[int(k)] for k in PLACEHOLDER.findall(markdown)], data, has_stand_ins=has_stand_ins)

    def _read(self, markdown: str, formulas: Sequence[Formula]) -> None:
        for sentence in (
            [formulas[int(k)] for k in PLACEHOLDER.findall(text)] for text in _SENTENCE_END.split(markdown)
        ):
            self.add(name for formula in sentence for name in formula.introduced)
            is_claimed = any(formula.is_claimed for formula in sentence)
            for name in _used(sentence):
                if fault := self._fault(replace(name, value=None) if is_claimed else name):
                    raise CheckError(f"the page uses {name.label} {fault}")

    def _fault(self, name: Name) -> str | None:
        letter, subscript = _letter_and_subscript(name)
        covering = (n for n in self._by_letter.get(letter, [])[::-1] if _covers(_letter_and_subscript(n)[1], subscript))
        values = []
        for known in covering:
            if name.value is None or known.value is None or known.label != name.label:
                return None
            if are_identical(known.value, name.value):
                return None
            values.append(known.value)
        if not values:
            return "before it says what that is"
        is_said = name.value is not None and any(are_equal(value, name.value) for value in values)
        return None if is_said else "with another value than it has given"


def _covers(known: str, used: str) -> bool:
    if known == used or (known and _INDEX.search(used)):
        return True
    return bool(_INDEX.search(known) and re.fullmatch(r"[-\d,]+", used))


def _letter_and_subscript(name: Name) -> tuple[str, str]:
    letter, _, subscript = name.label.partition("(")[0].replace("\u0307", "").partition("_")
    return letter, subscript


def _used(formulas: Sequence[Formula]) -> Iterator[Name]:
    names = (name for formula in formulas for box in formula.boxes for name in names_in(box))
    return iter(dict.fromkeys(name for name in names if not name.is_given))


def _has_unknowns(value: Value) -> bool:
    """Such as the entries p_11, p_12, … of a matrix that is sought."""
    return any(g.kind is Kind.VARIABLE and "_" in g.name for x in scalars_in(value) for g in x.symbols)


def _check_typed(formulas: Sequence[Formula], data: Sequence[Name], *, has_stand_ins: bool) -> None:
    """An equation typed in a template is evaluated if each of its names has just one value in this derivation."""
    values: dict[str, list[Value]] = {}
    for name in (*data, *(name for formula in formulas for name in formula.introduced)):
        if name.value is not None and not any(are_identical(name.value, v) for v in values.get(name.label, ())):
            values.setdefault(name.label, []).append(name.value)

    def meaning(name: Name) -> Value | None:
        found = values.get(name.label, []) if name.value is None else [name.value]
        return found[0] if len(found) == 1 and not _has_unknowns(found[0]) else None

    for box in (box for formula in formulas if formula.is_from_template for box in formula.boxes):
        for left, right in (sides for sign, *sides in equalities(box) if sign == "="):
            with suppress(UnreadableError):
                first = read_box(left)
                if isinstance(first, Name) and first.is_given:
                    continue
                if provably_differ(first, read_box(right), meaning, has_stand_ins=has_stand_ins):
                    raise CheckError(f"{left.plain} = {right.plain} does not hold")
