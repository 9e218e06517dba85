"""Numerical checks of a Smith or Smith-McMillan form, by the ranks and minors that it predicts at single points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import ONE, Scalar, product
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import degree, divides, factorise, lowest_terms
from cayley.algebra.roots import roots
from cayley.analyses.steps.rational.minors import MinorsOfOrder
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import det, rank
from cayley.equations.terms import Named, Written

MAX_POINTS = 2


@dataclass(frozen=True)
class PointCheck:
    """The rank at a zero, the rank of the matrix times `factor` at a pole, or a minor at any other point."""

    kind: Literal["zero", "simple pole", "pole", "minor"]
    point: Scalar
    factor: Scalar | None
    equation: Equation


@pause_recording()
def point_checks(
    T: Matrix, diagonal: Sequence[Scalar], largest: MinorsOfOrder | None, x: Scalar
) -> tuple[PointCheck, ...]:
    """Check the rank at a few zeros and poles of linear factors. If there are none, check a `largest` minor."""
    fractions = [lowest_terms(f, x) for f in diagonal]
    zeros, poles = (product(fraction[side] for fraction in fractions) for side in (0, 1))

    def there(f: Scalar, point: Scalar) -> Scalar:
        above, below = lowest_terms(f, x)
        return evaluate(above, x, point) / evaluate(below, x, point)

    def rank_at(point: Scalar, factor: Scalar) -> Equation:
        expected = sum(not is_zero(there(f * factor, point)) for f in diagonal)
        return equal(rank(Written(T.map(lambda f: there(f * factor, point)), "entries")), expected)

    found = [
        PointCheck("zero", z, None, rank_at(z, ONE)) for z in _plain_roots(zeros, x) if not divides(x - z, poles, x)
    ][:1]
    linear = (
        [(x - factor, e) for factor, e in factorise(fractions[0][1], x) if degree(factor, x) == 1] if fractions else []
    )
    linear.sort(key=lambda pole: (pole[1], not divides((x - pole[0]) ** 2, poles, x)))
    for p, e in linear[: MAX_POINTS - len(found)]:
        found.append(PointCheck("pole" if e > 1 else "simple pole", p, (x - p) ** e, rank_at(p, (x - p) ** e)))
    if found:
        return tuple(found)
    point = regular_point(zeros * poles, x)
    if largest is None:
        return (PointCheck("minor", point, None, rank_at(point, ONE)),)
    place, minor = next(iter(largest.minors.items()))
    value = Named(f"{minor.label.partition('(')[0]}({point.integer})", Written(there(minor.scalar, point)))
    numbers = Written(T.select(*place).map(lambda f: there(f, point)), "entries")
    return (PointCheck("minor", point, None, equal(value, *[det(numbers)] * (largest.order > 1), value.written)),)


def _plain_roots(p: Scalar, x: Scalar) -> Iterator[Scalar]:
    return (group.values[0] for group in roots(p, x) if group.degree == 1)


@pause_recording()
def regular_point(p: Scalar, x: Scalar) -> Scalar:
    """Return the smallest non-negative integer that is not a root of p."""
    return next(Scalar.of(k) for k in count() if not is_zero(evaluate(p, x, k)))
