"""Count the encirclements of -1 for the Nyquist criterion rigorously, with or without a dead time.

The Nyquist plot can cross the real axis to the left of -1 only while the magnitude exceeds 1. Those bands of frequency
end at the gain crossovers, which are roots of a polynomial even with a dead time. The net number of crossings in a band
follows from the continuous phase at its two ends, so the curve is never sampled.
"""

from dataclasses import dataclass
from itertools import pairwise

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.frequency.axis import TransferOnAxis, W, point_between, positive_roots
from cayley.algebra.frequency.phase import ContinuousPhase
from cayley.algebra.polynomials import degree
from cayley.algebra.regions.routh import RootCount, root_count


@dataclass(frozen=True)
class Encirclements:
    """The open loop has `P` poles strictly outside the stable region, and its plot encircles -1 `N` times clockwise.

    The contour bypasses poles on the boundary, so they are not counted in P.
    """

    P: int
    N: int

    @property
    def Z(self) -> int:
        """Return the number of unstable closed-loop poles."""
        return self.N + self.P


def has_infinite_chain(loop: TransferOnAxis) -> bool:
    """Return whether the loop has both a dead time and a high-frequency gain of at least 1.

    Infinitely many closed-loop poles then lie in the right half-plane, or approach the imaginary axis.
    """
    if not loop.delay:
        return False
    limit = loop.at_infinity
    return limit is None or is_zero(limit**2 - 1) or sign(limit**2 - 1) == 1


def encirclements(loop: TransferOnAxis) -> Encirclements | None:
    """Count the encirclements of -1 for an open loop without parameters, in continuous or discrete time.

    There is no count if the plot passes through -1, or if the loop `has_infinite_chain`. The closed loop is then not
    asymptotically stable.
    """
    if has_infinite_chain(loop) or _meets_critical_point(loop):
        return None
    phase, excess = ContinuousPhase(loop), loop.squared_numerator - loop.squared_denominator
    crossovers = positive_roots([excess])
    at_crossovers = [phase.half_turns(nu) for nu in crossovers]
    if any(half_turns % 2 == 1 for half_turns in at_crossovers):
        return None
    # The upper half of the contour runs from the real axis near 0 to the real axis at infinity, and its mirror image
    # doubles the count. So each phase is replaced by the nearest even multiple of π, except at those two ends.
    zeros, poles = (_count(p, loop.x).outside for p in loop.bilinear_fraction)
    start = -phase.is_gain_negative
    levels = [start, *(2 * ((half_turns + 1) // 2) for half_turns in at_crossovers), start - zeros + poles]
    clockwise = sum(
        first - last
        for (first, last), (low, high) in zip(pairwise(levels), pairwise([ZERO, *crossovers, None]), strict=True)
        if low is not None and sign(evaluate(excess, W, point_between(low, high) ** 2)) == 1
    )
    return Encirclements(P=poles, N=clockwise)


def _meets_critical_point(loop: TransferOnAxis) -> bool:
    """Return whether the plot passes through -1. With a dead time, the caller must test every ω other than 0."""
    if loop.delay:
        return loop.at_zero is not None and is_zero(loop.at_zero + 1)
    numerator, denominator = loop.bilinear_fraction
    closed = numerator + denominator
    return degree(closed, loop.x) < degree(denominator, loop.x) or _count(closed, loop.x).boundary > 0


def _count(p: Scalar, x: Scalar) -> RootCount:
    if (count := root_count(p, x, discrete=False)) is None:
        raise UnsupportedError("cannot count the roots in the right half-plane; write the entries in a simpler form")
    return count
