"""The test of T = P/d for normality: d divides every minor of order two of P."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, common_denominator, coprimeness_conditions, divide
from cayley.equations.equation import Equation, Nonzero, equal
from cayley.equations.functions import det
from cayley.equations.terms import Named, Written, expanded, factored

MAX_SHOWN = 9


@dataclass(frozen=True)
class DividedMinor:
    """`rows` and `columns` count from 1. `equation` divides the minor by d."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    equation: Equation
    remainder: Scalar


@dataclass(frozen=True)
class NormalityTest:
    """Of the `total` non-zero minors, the first are `shown`; if there is a `witness`, it alone is."""

    shown: tuple[DividedMinor, ...]
    total: int
    witness: DividedMinor | None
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
            equation = equal(det(Written(P.select(rows, columns), "factored")), factored(value), division)
            shown.append(DividedMinor(tuple(i + 1 for i in rows), tuple(j + 1 for j in columns), equation, rest))
        if not is_zero(rest):
            Nonzero(equal(rest))
            simplest = min(filter(None, coefficients(rest, x)), key=lambda c: (bool(c.symbols), c.size))
            return NormalityTest((), total, shown[-1], (simplest,))
    return NormalityTest(tuple(shown), total, None, ())


def normality_verdict(T: Matrix, x: Scalar) -> tuple[bool, list[Scalar]]:
    """The verdict, and what it rests on: that d stays the least denominator, and that a remainder stays."""
    d = Named("d", Written(common_denominator(T, x)))
    test = normality_test(T * d.scalar, d, x)
    return test.witness is None, [
        *coprimeness_conditions(list(T * d.scalar), d.scalar, x),
        *test.assumed,
        d.scalar.denominator,
    ]
