"""The named functions that a formula can use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from cayley.algebra import elimination, polynomials
from cayley.algebra.field.functions import substitute
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.matrix import Matrix
from cayley.equations.terms import Call, Term, Value


def det(term: Term) -> Term:
    return Call("det", elimination.determinant, (term,))


def rank(term: Term) -> Term:
    return Call("rank", lambda matrix: Scalar.of(elimination.rank(matrix)), (term,))


def trace(term: Term) -> Term:
    return Call("tr", Matrix.trace, (term,))


def degree(term: Term, x: Scalar) -> Term:
    return Call("deg", lambda p: Scalar.of(polynomials.degree(p, x)), (term,))


def gcd(terms: Iterable[Term], x: Scalar, shown: int | None = None) -> Term:
    return Call("gcd", lambda *values: polynomials.gcd(values, x), tuple(terms), shown)


def lcm(terms: Iterable[Term], x: Scalar, shown: int | None = None) -> Term:
    return Call("lcm", lambda *values: polynomials.lcm(values, x), tuple(terms), shown)


@dataclass(frozen=True, eq=False)
class Valued(Term):
    """A formula in parameters to which the case gives values. It prints with the names, and counts with the values."""

    term: Term
    values: Mapping[Generator, Scalar]

    def evaluate(self) -> Value:
        value = self.term.value
        if isinstance(value, Matrix):
            return value.map(lambda entry: substitute(entry, self.values))
        return substitute(value, self.values)
