"""Find the phase crossovers of a loop with a dead time that can bound a range of stabilising gains.

There are infinitely many crossovers. But the slopes of the magnitude and of the phase are rational functions, so
finitely many bands cover the axis on which both are monotonic. In a band the crossovers are counted from the phase at
its ends, and are ordered by their magnitude.

As the gain grows, a pair of closed-loop poles enters the right half-plane at each crossover where the phase falls, and
a pair leaves it where the phase rises. With r crossovers of the second kind, the loop therefore stays unstable once the
gain has passed r + 1 of the first. So only the r + 1 largest magnitudes of each band matter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import ceil, floor

from flint import acb, acb_mat, arb

from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.frequency.axis import TransferOnAxis, W, point_between, positive_roots
from cayley.algebra.frequency.phase import ContinuousPhase
from cayley.algebra.numeric.approximation import approximate_enclosure
from cayley.algebra.numeric.balls import SamplePoint, bisect_zero, fraction_parts
from cayley.algebra.numeric.precision import APPROXIMATION_DIGITS, GUARD_DIGITS


@dataclass(frozen=True)
class _Band:
    """In a band the phase runs from `first`·π to `last`·π. In the last band, which is unbounded, it falls to -∞."""

    low: Scalar
    high: Scalar | None
    inside: Scalar
    first: Fraction
    last: Fraction | None
    is_magnitude_rising: bool

    @property
    def is_phase_rising(self) -> bool:
        return self.last is not None and self.last > self.first

    def levels(self, limit: int | None) -> range:
        """Return the odd multiples of π that the phase passes.

        If the phase falls, return at most `limit` of them, choosing those at which the magnitude is largest.
        """
        if self.last is not None and self.is_phase_rising:
            return range((floor(self.first) + 1) | 1, ceil(self.last), 2)
        top = (ceil(self.first) - 2) | 1
        if self.last is None:
            return range(0) if self.is_magnitude_rising or limit is None else range(top, top - 2 * limit, -2)
        passed = range(top, floor(self.last), -2)
        return (passed[::-1] if self.is_magnitude_rising else passed)[:limit]


def phase_crossovers(loop: TransferOnAxis) -> list[tuple[Scalar, Scalar]]:
    """Return approximations of the positive crossover frequencies, each with the magnitude there.

    If the magnitude rises towards its limit at infinity, that limit bounds the last crossovers, which are left out.
    """
    phase = ContinuousPhase(loop)
    bands = _bands(phase)
    poles_and_zeros = loop.squared_numerator * loop.squared_denominator
    at_ends = [b.low for b in bands[1:] if b.first % 2 == 1 and not is_zero(evaluate(poles_and_zeros, W, b.low**2))]
    limit = sum(len(band.levels(None)) for band in bands if band.is_phase_rising) + len(at_ends) + 1
    frequencies: list[Callable[[SamplePoint], arb | acb]] = [
        *(partial(_enclose_crossover, phase, band, k) for band in bands for k in band.levels(limit)),
        *(partial(SamplePoint.ball, x=frequency) for frequency in at_ends),
    ]
    return [_approximate(loop, enclose) for enclose in frequencies]


def _bands(phase: ContinuousPhase) -> list[_Band]:
    axis = phase.axis
    a, b, c, m = axis.real_numerator, axis.imaginary_numerator, axis.squared_denominator, axis.squared_numerator
    phase_slope = a * b + 2 * W * (a * derivative(b, W) - b * derivative(a, W)) - axis.delay * m * c
    magnitude_slope = c * derivative(m, W) - m * derivative(c, W)
    lows, bands = [ZERO, *positive_roots([m, c, phase_slope, magnitude_slope])], []
    for low, high in zip(lows, [*lows[1:], None], strict=True):
        inside = point_between(low, high)
        last = None if high is None else phase.half_turns(high, inside)
        is_rising = sign(evaluate(magnitude_slope, W, inside**2)) == 1
        bands.append(_Band(low, high, inside, phase.half_turns(low, inside), last, is_rising))
    return bands


def _approximate(loop: TransferOnAxis, enclose_frequency: Callable[[SamplePoint], arb | acb]) -> tuple[Scalar, Scalar]:
    def enclose(point: SamplePoint) -> acb_mat:
        frequency = enclose_frequency(point).real
        at = SamplePoint({loop.x.generator: acb(0, frequency)})
        return acb_mat([[frequency, abs(at.ball(loop.numerator) / at.ball(loop.denominator))]])

    # Rounding off the guard digits makes a magnitude of exactly 1 come out as 1.
    values = approximate_enclosure(enclose, APPROXIMATION_DIGITS + GUARD_DIGITS)
    frequency, magnitude = (Scalar.of(fraction_parts(x, APPROXIMATION_DIGITS)[0]) for x in values)
    return frequency, magnitude


def _enclose_crossover(phase: ContinuousPhase, band: _Band, level: int, point: SamplePoint) -> arb:
    """Enclose the frequency in the band at which the phase is `level` times π."""
    low, inside = point.ball(band.low).real, point.ball(band.inside).real

    def excess(frequency: arb) -> arb:
        return (phase.ball(point, frequency, inside) - level * arb.pi()) * (1 if band.is_phase_rising else -1)

    high = inside if band.high is None else point.ball(band.high).real
    while band.high is None and not excess(high) > 0:
        high *= 2
    return bisect_zero(excess, low, high)
