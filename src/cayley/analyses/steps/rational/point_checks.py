"""Numerical checks of a Smith or Smith-McMillan form, by the ranks and minors that it predicts at single points."""

from collections.abc import Sequence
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
from cayley.analyses.specialisation import evaluate_rational
from cayley.analyses.steps.rational.minors import MinorsOfOrder
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import det, rank
from cayley.equations.terms import LiteralTerm, Named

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

    def rank_at(point: Scalar, factor: Scalar) -> Equation:
        expected = sum(not is_zero(evaluate_rational(f * factor, x, point)) for f in diagonal)
        return equal(rank(LiteralTerm(T.map(lambda f: evaluate_rational(f * factor, x, point)), "entries")), expected)

    rational_zeros = (group.values[0] for group in roots(zeros, x) if group.degree == 1)
    checks = [PointCheck("zero", z, None, rank_at(z, ONE)) for z in rational_zeros if not divides(x - z, poles, x)][:1]
    factors = factorise(fractions[0][1], x) if fractions else []
    linear = [(x - factor, e) for factor, e in factors if degree(factor, x) == 1]
    linear.sort(key=lambda pole: (pole[1], not divides((x - pole[0]) ** 2, poles, x)))
    for p, e in linear[: MAX_POINTS - len(checks)]:
        checks.append(PointCheck("pole" if e > 1 else "simple pole", p, (x - p) ** e, rank_at(p, (x - p) ** e)))
    if checks:
        return tuple(checks)
    point = regular_point(zeros * poles, x)
    if largest is None:
        return (PointCheck("minor", point, None, rank_at(point, ONE)),)
    place, minor = next(iter(largest.minors.items()))
    label = f"{minor.label.partition('(')[0]}({point.integer})"
    value = Named(label, LiteralTerm(evaluate_rational(minor.scalar, x, point)))
    numbers = LiteralTerm(T.select(*place).map(lambda f: evaluate_rational(f, x, point)), "entries")
    return (PointCheck("minor", point, None, equal(value, *[det(numbers)] * (largest.order > 1), value.written)),)


@pause_recording()
def regular_point(p: Scalar, x: Scalar) -> Scalar:
    """Return the smallest non-negative integer that is not a root of p."""
    return next(Scalar.of(k) for k in count() if not is_zero(evaluate(p, x, k)))
