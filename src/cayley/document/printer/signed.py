"""A product with its sign kept apart, so that no page shows `+ -`, `- -` or `1·`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from cayley.document.printer.boxes import (
    DOT,
    MINUS,
    NEGATIVE,
    NOTHING,
    PLUS,
    THIN,
    TIMES,
    Atom,
    Box,
    Chain,
    Fence,
    digits,
)


@dataclass(frozen=True)
class Signed:
    """No factors means 1. A sum is a list of these, and the empty sum is 0."""

    negative: bool
    factors: tuple[Box, ...] = ()

    def __neg__(self) -> "Signed":
        return Signed(not self.negative, self.factors)

    def __mul__(self, other: "Signed") -> "Signed":
        return Signed(self.negative != other.negative, self.factors + other.factors)

    @property
    def magnitude(self) -> Box:
        if len(self.factors) < 2:
            return self.factors[0] if self.factors else digits("1")
        links = (_link(left, right) for left, right in zip(self.factors, self.factors[1:], strict=False))
        return Chain(self.factors, (NOTHING, *links), TIMES)

    @property
    def bare(self) -> Box:
        """The magnitude, without the parentheses of a lone sum."""
        box = self.magnitude
        return box.body if isinstance(box, Fence) else box


def positive(*factors: Box) -> Signed:
    return Signed(False, factors)


def is_function(box: Box) -> bool:
    """Whether it is such as `sin x`, which would swallow a factor after it."""
    return bool(re.match(r"\\(sin|cos|ln|det|deg|operatorname)\b", box.tex))


def _link(left: Box, right: Box) -> Box:
    if re.match(r"[0-9]|\\frac", right.tex) or (is_function(left) and not is_function(right)):
        return DOT
    if left.tex[-1].isdigit() and re.match(r"\\left\(\\frac\{\d+\}\{\d+\}\\right\)\^", right.tex):
        return DOT
    if isinstance(left, Atom) and re.match(re.escape(left.tex) + r"(?![_(]|[A-Za-z]{2})", right.tex):
        return DOT
    wordy = any(box.tex.startswith(r"\mathit") for box in (left, right))
    return THIN if wordy or left.tex.startswith(r"\sqrt") else NOTHING


def summed(terms: Sequence[Signed], *, bare: bool = True) -> Box:
    if not terms:
        return digits("0")
    if len(terms) == 1 and not terms[0].negative:
        return terms[0].bare if bare else terms[0].magnitude
    links = [NEGATIVE if terms[0].negative else NOTHING, *(MINUS if term.negative else PLUS for term in terms[1:])]
    return Chain(tuple(term.magnitude for term in terms), tuple(links))


def as_factor(terms: Sequence[Signed]) -> Signed:
    """A sum goes in parentheses, with a minus sign taken out if every term has one."""
    if len(terms) == 1:
        return terms[0]
    if not terms:
        return positive(digits("0"))
    negative = all(term.negative for term in terms)
    return Signed(negative, (Fence(summed([-term for term in terms] if negative else terms)),))


def multiplied(parts: Iterable[Signed]) -> Signed:
    result = positive()
    for part in parts:
        result *= part
    return result
