"""The exact condition on the parameters under which a rank drops: all the minors of that order vanish."""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations, product
from math import comb

from cayley.algebra.field import scalar
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix

MAX_MINORS = 500


@dataclass(frozen=True)
class RankDrop:
    """The condition for a loss of rank: one expression of `any_of` is zero, or all those of `all_of` are."""

    any_of: list[Scalar]
    all_of: list[Scalar]


@pause_recording()
def rank_drop(M: Matrix, rank: int) -> RankDrop | None:
    """Return the condition under which M has less than this rank, or None if there are too many minors."""
    places = product(combinations(range(M.height), rank), combinations(range(M.width), rank))
    minors = []
    for rows, columns in places:
        if not is_zero(minor := determinant(M.select(rows, columns)).numerator):
            if not critical_factors([minor]):
                return RankDrop([], [])
            if comb(M.height, rank) * comb(M.width, rank) > MAX_MINORS:
                return None
            minors.append(minor)
    common = reduce(_gcd, minors)
    return RankDrop(critical_factors([common]), _simultaneous([critical_factors([minor / common]) for minor in minors]))


def _gcd(a: Scalar, b: Scalar) -> Scalar:
    a, b = a.unify(b)
    return Scalar(a.ring, a.num.gcd(b.num))


def _simultaneous(products: list[list[Scalar]]) -> list[Scalar]:
    """Return the products, without those whose vanishing follows from that of another.

    The list is empty if they have at most one generator, since they then have no common zero.
    """
    kept: list[list[Scalar]] = []
    for factors in sorted(products, key=len):
        if not any(all(factor in factors for factor in other) for other in kept):
            kept.append(factors)
    generators = {g for factors in kept for factor in factors for g in factor.generators}
    return [scalar.product(factors) for factors in kept] if len(generators) > 1 else []
