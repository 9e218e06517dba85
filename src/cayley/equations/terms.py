"""Represent a formula as a tree of terms. Each term evaluates itself, and the printer walks the same tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, reduce
from itertools import accumulate
from typing import TYPE_CHECKING, Literal

from cayley._errors import CheckError
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.elimination import inverse
from cayley.algebra.linear.matrix import Matrix

if TYPE_CHECKING:
    from cayley.equations.equation import Equation

Value = Scalar | Matrix
Form = Literal["plain", "expanded", "factored", "entries", "short", "coefficient"]


class Term:
    @cached_property
    def value(self) -> Value:
        return self.evaluate()

    def evaluate(self) -> Value:
        raise NotImplementedError

    def substituted(self) -> Term:
        """Return the same formula with each name replaced by its value."""
        return self

    @property
    def matrix(self) -> Matrix:
        assert isinstance(self.value, Matrix)
        return self.value

    @property
    def scalar(self) -> Scalar:
        assert isinstance(self.value, Scalar)
        return self.value

    @property
    def T(self) -> Term:
        return TransposeTerm(self)

    def inv(self) -> Term:
        return PowerTerm(self, -1)

    def __add__(self, other: Operand) -> Term:
        return add([*(self.terms if isinstance(self, SumTerm) else [self]), lift(other)])

    def __sub__(self, other: Operand) -> Term:
        return self + NegativeTerm(lift(other))

    def __neg__(self) -> Term:
        return NegativeTerm(self)

    def __mul__(self, other: Operand) -> Term:
        return multiply([self, lift(other)])

    __matmul__ = __mul__

    def __truediv__(self, other: Operand) -> Term:
        return QuotientTerm(self, lift(other))

    def __pow__(self, exponent: int) -> Term:
        if exponent == 0:
            return identity(self.value.height) if isinstance(self.value, Matrix) else lift(1)
        return self if exponent == 1 else PowerTerm(self, exponent)


Operand = Term | Value | int


class KnownTerm(Term):
    """A term of this kind stores its value as `content`."""

    content: Value

    def evaluate(self) -> Value:
        return self.content


@dataclass(frozen=True, eq=False)
class LiteralTerm(KnownTerm):
    """This term is a literal value. `marks` are entries to box, and the rules are lines before rows and columns.

    The `form` "plain" leaves the choices to the printer. "entries" forbids it to factor a denominator out of a matrix.
    "short" does too, and factors each polynomial unless that makes it much longer.
    """

    content: Value
    form: Form = "plain"
    marks: tuple[tuple[int, int], ...] = ()
    row_rules: tuple[int, ...] = ()
    column_rules: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Named(Term):
    """This term is a value under a label such as `A`, `a_0`, `Ā_c` or `φ(s)`, with the equation that defines it."""

    label: str
    written: LiteralTerm
    definition: Equation | None = field(default=None, repr=False)

    def evaluate(self) -> Value:
        return self.written.value

    def substituted(self) -> Term:
        return self.written


@dataclass(frozen=True, eq=False)
class Precomputed(Term):
    """This term, such as A², is substituted as a whole, because the page has already shown its value."""

    term: Term

    def evaluate(self) -> Value:
        return self.term.value

    def substituted(self) -> Term:
        return LiteralTerm(self.value)


@dataclass(frozen=True, eq=False)
class StepwiseTerm(Precomputed):
    """This term is evaluated by a faster `route`: A³B as A·(A²B), for example, where A²B is already known."""

    route: Term

    def evaluate(self) -> Value:
        return self.route.value


@dataclass(frozen=True, eq=False)
class ExpandedTerm(StepwiseTerm):
    """This term is substituted by its route: an inverse by the adjugate over the determinant, for example."""

    def substituted(self) -> Term:
        return self.route


@dataclass(frozen=True, eq=False)
class ExactOrRounded(Precomputed):
    """This term is printed in another form on a page that rounds numbers."""

    @property
    def in_decimals(self) -> Term:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class AbbreviatedTerm(ExactOrRounded):
    """This number is printed as its `name` where it would otherwise be rounded."""

    name: Named

    @property
    def in_decimals(self) -> Term:
        return self.name


@dataclass(frozen=True, eq=False)
class RewrittenTerm(KnownTerm):
    """This value is printed as a `term` that exact arithmetic cannot evaluate, such as one in real modes.

    The printer checks in ball arithmetic that the two agree.
    """

    content: Value
    term: Term


@dataclass(frozen=True, eq=False)
class SumTerm(Term):
    terms: tuple[Term, ...]

    def evaluate(self) -> Value:
        return reduce(_plus, (term.value for term in self.terms))

    def substituted(self) -> Term:
        return SumTerm(tuple(term.substituted() for term in self.terms))


@dataclass(frozen=True, eq=False)
class NegativeTerm(Term):
    term: Term

    def evaluate(self) -> Value:
        return -self.term.value

    def substituted(self) -> Term:
        return NegativeTerm(self.term.substituted())


@dataclass(frozen=True, eq=False)
class ProductTerm(Term):
    factors: tuple[Term, ...]

    def evaluate(self) -> Value:
        return reduce(_times, (factor.value for factor in self.factors))

    def substituted(self) -> Term:
        return ProductTerm(tuple(factor.substituted() for factor in self.factors))


@dataclass(frozen=True, eq=False)
class QuotientTerm(Term):
    above: Term
    below: Term

    def evaluate(self) -> Value:
        return self.above.value / self.below.scalar

    def substituted(self) -> Term:
        return QuotientTerm(self.above.substituted(), self.below.substituted())


@dataclass(frozen=True, eq=False)
class PowerTerm(Term):
    base: Term
    exponent: int

    def evaluate(self) -> Value:
        base = self.base.value
        if isinstance(base, Matrix) and self.exponent < 0:
            inverted = inverse(base)
            if inverted @ base != Matrix.identity(base.height):
                raise CheckError("a matrix times its inverse is not the identity")
            return inverted**-self.exponent
        return base**self.exponent

    def substituted(self) -> Term:
        return PowerTerm(self.base.substituted(), self.exponent)


@dataclass(frozen=True, eq=False)
class TransposeTerm(Term):
    term: Term

    def evaluate(self) -> Value:
        return self.term.matrix.T

    def substituted(self) -> Term:
        return LiteralTerm(self.value)


@dataclass(frozen=True, eq=False)
class CallTerm(Term):
    """This term calls a named function such as det or gcd. `shown` limits the number of printed arguments."""

    name: str
    function: Callable[..., Value]
    arguments: tuple[Term, ...]
    shown: int | None = None

    def evaluate(self) -> Value:
        return self.function(*(argument.value for argument in self.arguments))

    def substituted(self) -> Term:
        return replace(self, arguments=tuple(argument.substituted() for argument in self.arguments))


@dataclass(frozen=True, eq=False)
class BlockMatrix(Term):
    """This term is a matrix whose blocks are scalar or matrix terms."""

    rows: tuple[tuple[Term, ...], ...]

    def evaluate(self) -> Value:
        return Matrix.blocks([[as_matrix(term.value) for term in row] for row in self.rows])

    def substituted(self) -> Term:
        if all(isinstance(term.value, Scalar) for row in self.rows for term in row):
            return BlockMatrix(tuple(tuple(term.substituted() for term in row) for row in self.rows))
        heights = [as_matrix(row[0].value).height for row in self.rows]
        widths = [as_matrix(term.value).width for term in self.rows[0]]
        return ruled_matrix(self.matrix, heights, widths)


@dataclass(frozen=True, eq=False)
class TableTerm(KnownTerm):
    """This term is a matrix without brackets, with row and perhaps column labels. `blank` entries are omitted."""

    content: Matrix
    rows: tuple[str, ...]
    columns: tuple[str, ...] = ()
    blank: frozenset[tuple[int, int]] = frozenset()


@dataclass(frozen=True, eq=False)
class Zero(Term):
    """This term is a zero matrix, which is printed as 0."""

    height: int
    width: int

    def evaluate(self) -> Value:
        return Matrix.zeros(self.height, self.width)


def as_matrix(value: Value) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix([[value]])


def _plus(a: Value, b: Value) -> Value:
    if isinstance(a, Scalar) and isinstance(b, Scalar):
        return a + b
    assert isinstance(a, Matrix) and isinstance(b, Matrix)
    return a + b


def _times(a: Value, b: Value) -> Value:
    if isinstance(b, Scalar):
        return a * b
    return b * a if isinstance(a, Scalar) else a @ b


def subterms(term: Term) -> list[Term]:
    """Return the direct children of a term."""
    values = (getattr(term, part.name) for part in fields(term))  # type: ignore[arg-type]
    items = (item for value in values for item in (value if isinstance(value, tuple) else [value]))
    return [item for item in items if isinstance(item, Term)]


def lift(operand: Operand) -> Term:
    """Convert an integer, a scalar or a matrix to a term. A term is returned unchanged."""
    if isinstance(operand, Term):
        return operand
    return LiteralTerm(Scalar.of(operand) if isinstance(operand, int) else operand)


def add(terms: Iterable[Term]) -> Term:
    listed = tuple(terms)
    return SumTerm(listed) if len(listed) > 1 else listed[0] if listed else LiteralTerm(ZERO)


def multiply(factors: Iterable[Term]) -> Term:
    """Return the product, omitting an identity matrix if another factor is a matrix."""
    listed = [part for factor in factors for part in (factor.factors if isinstance(factor, ProductTerm) else [factor])]
    others = [factor for factor in listed if not isinstance(factor, _Identity)]
    if len(others) < len(listed) and any(isinstance(factor.value, Matrix) for factor in others):
        listed = others
    return ProductTerm(tuple(listed)) if len(listed) > 1 else listed[0] if listed else lift(1)


class _Identity(Named):
    pass


def identity(order: int) -> Named:
    return _Identity("I", LiteralTerm(Matrix.identity(order)))


def factored(value: Value) -> LiteralTerm:
    return LiteralTerm(value, "factored")


def expanded(value: Value) -> LiteralTerm:
    return LiteralTerm(value, "expanded")


def ruled_matrix(matrix: Matrix, heights: Sequence[int], widths: Sequence[int], form: Form = "plain") -> LiteralTerm:
    """Write the matrix with rules between blocks of these sizes, unless the blocks are single rows or columns."""

    def cuts(sizes: Sequence[int]) -> tuple[int, ...]:
        return tuple(accumulate([size for size in sizes if size][:-1])) if max(sizes, default=0) > 1 else ()

    return LiteralTerm(matrix, form, row_rules=cuts(heights), column_rules=cuts(widths))


def hstack(terms: Iterable[Term]) -> Term:
    return BlockMatrix((tuple(terms),))


def vstack(terms: Iterable[Term]) -> Term:
    return BlockMatrix(tuple((term,) for term in terms))
