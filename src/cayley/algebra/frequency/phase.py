"""Compute the continuous (unwrapped) phase of a transfer function without parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import TypeVar

from flint import acb, arb, ctx

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import PI, argument
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.frequency.axis import TransferOnAxis, W
from cayley.algebra.numeric.balls import SamplePoint, fraction_parts
from cayley.algebra.numeric.precision import ESTIMATE_BITS, MAX_PHASE_BITS, PHASE_DIGITS, precisions, refine
from cayley.algebra.polynomials import coefficients, divide, gcd
from cayley.algebra.regions.routh import root_count
from cayley.algebra.roots import FactorRoots, roots

T = TypeVar("T")
_TOO_CLOSE = (
    "a frequency or a root lies too close to another one, or to the stability boundary, to be distinguished from it"
)


@dataclass(frozen=True)
class _Root:
    """A root is a zero if its `exponent` is positive, and a pole if it is negative."""

    value: Scalar
    exponent: int
    is_on_axis: bool


@dataclass(frozen=True)
class ContinuousPhase:
    """This is the phase of the Bode plot, as a function of ν.

    It starts at -90° for each integrator, and another -180° for a negative gain. The Nyquist contour passes to the
    right of a root on the axis, so there the phase jumps by -180° for a pole and by 180° for a zero. At such a jump,
    `side` is a neighbouring ν from whose side the limit is taken.
    """

    axis: TransferOnAxis

    @cached_property
    def _lowest_terms(self) -> list[tuple[int, Scalar]]:
        listed = (coefficients(p, self.axis.x) for p in self.axis.bilinear_fraction)
        return [next((power, c) for power, c in enumerate(ascending) if not is_zero(c)) for ascending in listed]

    @property
    def is_gain_negative(self) -> bool:
        (_, above), (_, below) = self._lowest_terms
        return sign(above / below) == -1

    @property
    def initial_quarter_turns(self) -> int:
        """Return the phase at low frequencies, in multiples of 90°."""
        (zeros, _), (poles, _) = self._lowest_terms
        return zeros - poles - 2 * self.is_gain_negative

    @cached_property
    def _roots(self) -> list[_Root]:
        """Return the zeros and poles that are not at the origin."""
        x = self.axis.x
        return [
            _Root(value, side * group.multiplicity, is_on_axis)
            for side, p in zip((1, -1), self.axis.bilinear_fraction, strict=True)
            for group in roots(p, x)
            if group.factor != x
            for value, is_on_axis in zip(group.values, _are_on_axis(group, x), strict=True)
        ]

    def ball(self, point: SamplePoint, nu: arb | None, side: arb | None) -> arb:
        """Enclose the phase. No factor 1 - jν/r with r off the axis ever meets the negative real axis."""
        phase = arb.pi() * self.initial_quarter_turns / 2
        for root in self._roots:
            r = point.ball(root.value)
            if not root.is_on_axis:
                phase += root.exponent * (acb(0, -1) / r if nu is None else 1 - acb(0, nu) / r).arg()
            elif not (r.imag < 0 or (side is not None and side < r.imag)):
                is_passed = r.imag > 0 and (side is None or side > r.imag)
                phase += root.exponent * arb.pi() if is_passed else arb("nan")
        return phase if nu is None else phase - nu * point.ball(self.axis.delay).real

    def _in_half_turns(self, nu: Scalar | None, side: Scalar | None, less: Scalar) -> arb:
        point = SamplePoint()
        at, near = (None if x is None else point.ball(x).real for x in (nu, side))
        return (self.ball(point, at, near) - point.ball(less).real) / arb.pi()

    def _offset(self, angle: Scalar, nu: Scalar | None, side: Scalar | None, period: int) -> int:
        """Return the multiple of `period` half turns by which the phase exceeds an angle."""

        def attempt() -> int | None:
            gap = self._in_half_turns(nu, side, angle) / period
            if not (gap.is_finite() and gap.rad() < 0.25):
                return None
            if (count := gap.unique_fmpz()) is None:
                raise CheckError("the phase of T is not the sum of the phases of its factors")
            return period * int(count)

        return _resolve(attempt)

    def unwrapped(self, angle: Scalar, nu: Scalar | None) -> Scalar:
        """Return the phase at ν exactly, given an `angle` that differs from it by whole turns."""
        return angle + PI * self._offset(angle, nu, nu, 2)

    def half_turns(self, nu: Scalar, side: Scalar | None = None) -> Fraction:
        """Return the phase at ν over π if that is an integer, or else the midpoint of the integers around it."""
        side = nu if side is None else side
        with ctx.workprec(ESTIMATE_BITS):
            ball = self._in_half_turns(nu, side, ZERO)
            if ball.is_finite() and not ball.contains_integer():
                return int(ball.mid().floor().unique_fmpz() or 0) + Fraction(1, 2)
        angle = self._angle(nu)
        exact = angle / PI + self._offset(angle, nu, side, 1)
        nearest = floor(fraction_parts(exact, PHASE_DIGITS)[0] + Fraction(1, 2))
        if (direction := 0 if is_zero(exact - nearest) else sign(exact - nearest)) is None:
            raise UnsupportedError(_TOO_CLOSE)
        return nearest + Fraction(direction, 2)

    def _angle(self, nu: Scalar) -> Scalar:
        """Return the phase up to a multiple of π, even at a pole or a zero."""
        if not nu:
            return PI * self.initial_quarter_turns / 2
        common = gcd(numerators := [self.axis.real_numerator, self.axis.imaginary_numerator], W)
        parts = (evaluate(divide(p, common, W)[0], W, nu**2) for p in numerators)
        real, imaginary = (ZERO if is_zero(part) else part for part in parts)
        return argument(real, imaginary * nu) - nu * self.axis.delay


def _are_on_axis(group: FactorRoots, x: Scalar) -> list[bool]:
    """Return whether each root is imaginary. The Routh table counts such roots, and balls identify them."""
    count = root_count(group.factor, x, discrete=False)

    def attempt() -> list[bool] | None:
        on_axis = [bool(SamplePoint().ball(value).real.contains(0)) for value in group.values]
        return on_axis if count and sum(on_axis) == count.boundary else None

    return _resolve(attempt)


def _resolve(attempt: Callable[[], T | None]) -> T:
    if (result := refine(attempt, precisions(MAX_PHASE_BITS))) is None:
        raise UnsupportedError(_TOO_CLOSE)
    return result
