"""The semantic tree of a formula. A node says what it means, and holds neither markup nor parentheses."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix

Value = Scalar | Matrix
Face = Literal["italic", "upright", "bold", "script", "sans"]


class Node:
    @property
    def parts(self) -> tuple[Node, ...]:
        return ()

    @cached_property
    def is_rounded(self) -> bool:
        return any(part.is_rounded for part in self.parts)

    def walk(self) -> Iterator[Node]:
        pending: list[Node] = [self]
        while pending:
            yield (node := pending.pop())
            pending += node.parts[::-1]


@dataclass(frozen=True, eq=False)
class Number(Node):
    """An unsigned number as it is printed: `digits`, which may have a point, times ten to the `exponent`."""

    digits: str
    exponent: int = 0
    is_rounded: bool = False


@dataclass(frozen=True, eq=False)
class Name(Node):
    """A symbol, with its `value` if that is known. The `accents` are combining characters.

    The `label` identifies it in any notation. A name that `is_given`, such as a parameter, s or π, needs no definition.
    `order` is that of a derivative which is too high to be written with dots.
    """

    stem: str
    face: Face = "italic"
    accents: str = ""
    subscript: str = ""
    arguments: str = ""
    value: Value | None = None
    is_given: bool = False
    label: str = ""
    order: int = 0

    @property
    def is_unknown(self) -> bool:
        """Return whether the name is an unknown, such as an entry of a gain that is still to be found."""
        value = self.value
        return isinstance(value, Scalar) and [g.name for g in value.generators] == [self.label] and not self.is_given


@dataclass(frozen=True, eq=False)
class Sum(Node):
    """Terms, each with its sign: +, - or ±. A single term is a negative or a ± pair."""

    terms: tuple[tuple[str, Node], ...]

    @property
    def parts(self) -> tuple[Node, ...]:
        return tuple(term for _, term in self.terms)


@dataclass(frozen=True, eq=False)
class Product(Node):
    factors: tuple[Node, ...]

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.factors


@dataclass(frozen=True, eq=False)
class Fraction(Node):
    above: Node
    below: Node
    has_slash: bool = False

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.above, self.below


@dataclass(frozen=True, eq=False)
class Power(Node):
    base: Node
    exponent: Node

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.base, self.exponent


@dataclass(frozen=True, eq=False)
class UnaryNode(Node):
    body: Node

    @property
    def parts(self) -> tuple[Node, ...]:
        return (self.body,)


class Transpose(UnaryNode):
    pass


class Boxed(UnaryNode):
    """An expression in a frame, such as a pivot."""


@dataclass(frozen=True, eq=False)
class Root(UnaryNode):
    index: int = 2


@dataclass(frozen=True, eq=False)
class KnownValue(UnaryNode):
    """An expression that cannot be evaluated at a point, such as a rank, a gcd or a transform, with its exact value."""

    value: Value


@dataclass(frozen=True, eq=False)
class Function(Node):
    """A function such as sin or det, or one of mod, ∫ and ∑. If it `is_truncated`, dots follow its arguments."""

    name: str
    arguments: tuple[Node, ...]
    is_truncated: bool = False

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.arguments


@dataclass(frozen=True, eq=False)
class Application(Node):
    """A named operator or signal with its argument, such as ℒ⁻¹(F) or δ(k - 1)."""

    function: Node
    argument: Node

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.function, self.argument


@dataclass(frozen=True, eq=False)
class Array(Node):
    """A matrix "[]", a determinant "||" or a table "". Each rule lies before the row or column of its number."""

    rows: tuple[tuple[Node, ...], ...]
    brackets: str = "[]"
    row_rules: tuple[int, ...] = ()
    column_rules: tuple[int, ...] = ()

    @cached_property
    def parts(self) -> tuple[Node, ...]:
        return tuple(cell for row in self.rows for cell in row)


@dataclass(frozen=True, eq=False)
class Relation(Node):
    """A chain such as a = b ≈ c: the `first` side, then each sign with its side. A lone side that `is_approximate` is
    printed after ≈.
    """

    first: Node
    rest: tuple[tuple[str, Node], ...] = ()
    is_approximate: bool = False

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.first, *(side for _, side in self.rest)


class Blank(Node):
    """An empty cell."""


ZERO, ONE, BLANK = Number("0"), Number("1"), Blank()


def integer(number: int) -> Node:
    return Number(str(number)) if number >= 0 else Sum((("-", Number(str(-number))),))
