"""Check that a document defines each name before using it, and that the equations in its templates hold."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from cayley._errors import CheckError
from cayley.algebra.field.ring import Kind
from cayley.algebra.linear.matrix import are_identical
from cayley.answers.values import scalars_in
from cayley.document.page.placeholders import Formula, Placeholders
from cayley.equations.equation import are_equal
from cayley.formulas.check.comparison import provably_differ
from cayley.formulas.check.reader import UnreadableError, read_box
from cayley.formulas.nodes import Name, Value
from cayley.formulas.parser.templates import equalities
from cayley.formulas.typesetting import names_in

# A sentence that begins with Here explains the one before it.
_SENTENCE_END = re.compile(r"\.\s+(?!Here\b|\s)|\n\n")
_PARAGRAPH_START = re.compile(r"(?=\[[^][\n]*\]\{\.lead)")
_INDEX = re.compile(r"(?<![a-z])[ijkn](?![a-z])|[a-z],")


@dataclass
class SymbolTable:
    """The names that have been introduced. x(t), x(0) and ẋ count as one name, and a_j covers a_0."""

    _by_letter: dict[str, list[Name]] = field(default_factory=dict)

    def add(self, names: Iterable[Name]) -> None:
        for name in names:
            self._by_letter.setdefault(_letter_and_subscript(name)[0], []).append(name)

    def check(self, markdown: str, placeholders: Placeholders, data: Sequence[Name], *, is_approximate: bool) -> None:
        """Check one derivation, whose problem statement has introduced the `data`.

        An aside, such as the idea, can be left out of a page, so the names that it introduces are local to it.
        """
        self.add(data)
        for paragraph in _PARAGRAPH_START.split(markdown):
            is_aside = ".aside}" in paragraph
            known = SymbolTable({letter: [*names] for letter, names in self._by_letter.items()}) if is_aside else self
            known._check_names(map(placeholders.formulas_in, _SENTENCE_END.split(paragraph)))
        _check_equations(placeholders.formulas_in(markdown), data, is_approximate=is_approximate)

    def _check_names(self, sentences: Iterable[list[Formula]]) -> None:
        for sentence in sentences:
            self.add(name for formula in sentence for name in formula.introduced)
            is_claimed = any(formula.is_claimed for formula in sentence)
            for name in _used_names(sentence):
                if error := self._fault(replace(name, value=None) if is_claimed else name):
                    raise CheckError(f"the page uses {name.label} {error}")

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
        is_equal = name.value is not None and any(are_equal(value, name.value) for value in values)
        return None if is_equal else "with another value than it has given"


def _covers(known: str, used: str) -> bool:
    if known == used or (known and _INDEX.search(used)):
        return True
    return bool(_INDEX.search(known) and re.fullmatch(r"[-\d,]+", used))


def _letter_and_subscript(name: Name) -> tuple[str, str]:
    letter, _, subscript = name.label.partition("(")[0].replace("\u0307", "").partition("_")
    return letter, subscript


def _used_names(formulas: Sequence[Formula]) -> Iterator[Name]:
    names = (name for formula in formulas for box in formula.boxes for name in names_in(box))
    return iter(dict.fromkeys(name for name in names if not name.is_given))


def _has_unknowns(value: Value) -> bool:
    """Return whether the value has unknowns, such as the entries p_11, p_12, … of a matrix that is sought."""
    return any(g.kind is Kind.VARIABLE and "_" in g.name for x in scalars_in(value) for g in x.symbols)


def _check_equations(formulas: Sequence[Formula], data: Sequence[Name], *, is_approximate: bool) -> None:
    """Evaluate each equation of a template whose names all have just one value in this derivation."""
    values: dict[str, list[Value]] = {}
    for name in (*data, *(name for formula in formulas for name in formula.introduced)):
        if name.value is not None and not any(are_identical(name.value, v) for v in values.get(name.label, ())):
            values.setdefault(name.label, []).append(name.value)

    def meaning(name: Name) -> Value | None:
        candidates = values.get(name.label, []) if name.value is None else [name.value]
        return candidates[0] if len(candidates) == 1 and not _has_unknowns(candidates[0]) else None

    for box in (box for formula in formulas if formula.is_from_template for box in formula.boxes):
        for left, right in (sides for sign, *sides in equalities(box) if sign == "="):
            with suppress(UnreadableError):
                first = read_box(left)
                if isinstance(first, Name) and first.is_given:
                    continue
                if provably_differ(first, read_box(right), meaning, is_approximate=is_approximate):
                    raise CheckError(f"{left.plain} = {right.plain} does not hold")
