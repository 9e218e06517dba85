"""The normality test of T = P/d, which is that d divides every 2×2 minor of P."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, common_denominator, coprimeness_conditions, divide
from cayley.equations.equation import Equation, Nonzero, equal
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, expanded, factored

MAX_SHOWN = 9


@dataclass(frozen=True)
class DividedMinor:
    """The division of a 2×2 minor by d. Its rows and columns are counted from 1."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    equation: Equation
    remainder: Scalar


@dataclass(frozen=True)
class NormalityTest:
    """The divisions of the non-zero 2×2 minors of P by d."""

    shown: tuple[DividedMinor, ...]  # The first few divisions, or none if there is a witness.
    total: int
    witness: DividedMinor | None  # A minor that d does not divide.
    assumed: tuple[Scalar, ...]


def _minors(P: Matrix) -> Iterator[tuple[tuple[int, int], tuple[int, int], Scalar]]:
    for (a, b), (c, e) in product(combinations(range(P.height), 2), combinations(range(P.width), 2)):
        if not is_zero(minor := P[a, c] * P[b, e] - P[a, e] * P[b, c]):
            yield (a, b), (c, e), minor


def normality_test(P: Matrix, d: Named, x: Scalar) -> NormalityTest:
    shown, total = [], 0
    for rows, columns, value in _minors(P):
        quotient, rest = divide(value, d.scalar, x)
        total += 1
        if total <= MAX_SHOWN or not is_zero(rest):
            division = factored(quotient) * d + expanded(rest)
            equation = equal(det(LiteralTerm(P.select(rows, columns), "factored")), factored(value), division)
            shown.append(DividedMinor(tuple(i + 1 for i in rows), tuple(j + 1 for j in columns), equation, rest))
        if not is_zero(rest):
            Nonzero(equal(rest))
            simplest = min(filter(None, coefficients(rest, x)), key=lambda c: (bool(c.symbols), c.size))
            return NormalityTest((), total, shown[-1], (simplest,))
    return NormalityTest(tuple(shown), total, None, ())


def normality_verdict(T: Matrix, x: Scalar) -> tuple[bool, list[Scalar]]:
    """Return whether T = P/d is normal, and the expressions that must be non-zero for that verdict to hold."""
    d = Named("d", LiteralTerm(common_denominator(T, x)))
    test = normality_test(T * d.scalar, d, x)
    coprime = coprimeness_conditions(list(T * d.scalar), d.scalar, x)
    return test.witness is None, [*coprime, *test.assumed, d.scalar.denominator]
