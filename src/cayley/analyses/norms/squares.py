"""The comparison of squared gains, and their square roots."""

from flint import acb_mat

from cayley.algebra.field.functions import root
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_enclosure, are_close
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.roots import FactorRoots, split_sqrt
from cayley.analyses.steps.region import positive_region


def descending_roots(group: FactorRoots) -> list[Scalar]:
    """Return the real roots of a factor. For a quadratic, the larger is first for all values of the parameters."""
    if group.centre is None or group.spread is None:
        return group.values
    spread = root(group.centre**2 - group.coefficients[0])
    return [group.centre + spread, group.centre - spread]


def is_at_least(a: Scalar, b: Scalar) -> bool:
    """Return whether a ≥ b is proved, for non-negative a and b. Numbers are compared to the working precision."""
    gap = a - b
    if not (gap and b):
        return True
    if not gap.symbols:
        return fraction_parts(gap)[0] >= 0 or are_close(Matrix([[a]]), Matrix([[b]]))
    if sign(gap) is not None:
        return sign(gap) == 1
    (c, monomial), *others = gap.terms()
    if not others and gap.den.is_one() and all(g.kind is Kind.RADICAL for g, _ in monomial):
        return c > 0
    return positive_region([-gap]).is_empty


def square_root(square: Scalar, *, is_approximate: bool) -> Scalar:
    if is_approximate and square and not square.symbols:
        return approximate_enclosure(lambda point: acb_mat([[point.ball(square).real.sqrt()]]))[0, 0]
    return split_sqrt(square)
