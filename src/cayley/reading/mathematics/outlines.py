"""How a rational function was typed. Its value has forgotten that, and with it the factors that cancel."""

from copy import copy
from dataclasses import dataclass, field
from typing import ClassVar

from cayley.algebra.field.scalar import ZERO, Scalar


@dataclass(frozen=True)
class Outline:
    """The `value` came from the `operands` by one of + - * / ^, or by ~ for a minus in front.

    Without operands it is a polynomial that was typed term by term, or a constant.
    """

    value: Scalar
    sign: str = ""
    operands: tuple["Outline", ...] = ()
    size: int = 1


LARGEST_OUTLINE = 80


@dataclass
class Outlines:
    """Those of the functions of `x` that a parser computes, by the identity of their values."""

    x: Scalar
    largest: ClassVar[int] = LARGEST_OUTLINE
    _known: dict[int, Outline] = field(default_factory=dict)

    def of(self, value: Scalar) -> Outline:
        return self._known.get(id(value)) or Outline(value)

    def noted(self, value: Scalar, sign: str, *operands: Scalar) -> Scalar:
        parts = tuple(map(self.of, operands))
        size = sum(part.size for part in parts) + 1
        if size > self.largest or not (any(part.operands for part in parts) or self._reshapes(sign, operands)):
            return value
        own = copy(value)
        self._known[id(own)] = Outline(own, sign, parts, size)
        return own

    def _reshapes(self, sign: str, operands: tuple[Scalar, ...]) -> bool:
        has_terms = [x.depends_on(self.x) and len(x.numerator.collect([self.x.generator])) > 1 for x in operands]
        if sign == "/":
            return operands[1].depends_on(self.x) or has_terms[0]
        return any(has_terms) if sign == "*" else sign == "^" and has_terms[0] and operands[1].integer is not None


@dataclass
class WholeOutlines(Outlines):
    """Every operation is kept, as for an equation."""

    x: Scalar = field(default_factory=lambda: ZERO)
    largest: ClassVar[int] = 300

    def _reshapes(self, sign: str, operands: tuple[Scalar, ...]) -> bool:
        return True
