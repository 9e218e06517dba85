"""Evaluate a transfer function along the frequency axis."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY, PI, atan, exp, root, tan
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import decimal_parts
from cayley.algebra.polynomials import coefficients, degree, from_coefficients, leading, lowest_terms
from cayley.algebra.regions.cells import rational_between, real_zeros
from cayley.algebra.roots import conjugate
from cayley.algebra.signals.delays import split_dead_times

W = variable("w")


@dataclass(frozen=True)
class TransferOnAxis:
    """This is the transfer function T = exp(-delay·s) numerator/denominator, as a function of frequency.

    On the axis, the quotient is (real_numerator + jν·imaginary_numerator)/squared_denominator, and its squared
    magnitude is squared_numerator/squared_denominator. These four are polynomials in w = ν². In continuous time ν is
    the frequency ω. In discrete time z = (1 + jν)/(1 - jν), so that ω = 2 arctan ν. None stands for an infinite ν or ω.
    """

    numerator: Scalar
    denominator: Scalar
    delay: Scalar
    x: Scalar

    @staticmethod
    def of(T: Scalar, x: Scalar) -> "TransferOnAxis":
        parts = split_dead_times(Matrix([[T]]), x)
        if len(parts) != 1:
            raise UnsupportedError("T must not be zero, and may have one dead time, as a factor of the whole")
        if conjugate(T) != T:
            raise UnsupportedError("found complex coefficients, expected real ones")
        return TransferOnAxis(*lowest_terms(parts[0][1][0, 0], x), parts[0][0], x)

    @property
    def is_discrete(self) -> bool:
        return self.x.generator.name == "z"

    def point(self, frequency: Scalar) -> Scalar:
        return exp(IMAGINARY * frequency) if self.is_discrete else IMAGINARY * frequency

    def frequency(self, nu: Scalar | None) -> Scalar | None:
        if not self.is_discrete:
            return nu
        return PI if nu is None else 2 * atan(nu)

    def nu(self, frequency: Scalar) -> Scalar | None:
        if not self.is_discrete:
            return frequency
        return None if frequency == PI else tan(frequency / 2)

    def scaled(self, gain: Scalar) -> "TransferOnAxis":
        return replace(self, numerator=self.numerator * gain)

    @property
    def has_parameters(self) -> bool:
        return any(f.has_parameters for f in (self.numerator, self.denominator, self.delay))

    @cached_property
    def bilinear_fraction(self) -> tuple[Scalar, Scalar]:
        """Return the numerator and the denominator, after the bilinear transformation in discrete time."""
        if not self.is_discrete:
            return self.numerator, self.denominator
        return lowest_terms(evaluate(self.numerator / self.denominator, self.x, (1 + self.x) / (1 - self.x)), self.x)

    @cached_property
    def at_zero(self) -> Scalar | None:
        """Return the DC gain, or None if it is infinite."""
        numerator, denominator = (evaluate(p, self.x, 0) for p in self.bilinear_fraction)
        return None if is_zero(denominator) else numerator / denominator

    @cached_property
    def at_infinity(self) -> Scalar | None:
        """Return the limit of the rational part as ν grows, or None if it is infinite."""
        numerator, denominator = self.bilinear_fraction
        excess = degree(numerator, self.x) - degree(denominator, self.x)
        return None if excess > 0 else ZERO if excess else leading(numerator, self.x) / leading(denominator, self.x)

    @cached_property
    def _halves(self) -> list[Scalar]:
        """Return the even and odd parts of the numerator, and then those of the denominator."""
        listed = [coefficients(p, self.x) for p in self.bilinear_fraction]
        return [from_coefficients(ascending[odd::2], -W) for ascending in listed for odd in (0, 1)]

    @cached_property
    def real_numerator(self) -> Scalar:
        p, q, r, s = self._halves
        return p * r + W * q * s

    @cached_property
    def imaginary_numerator(self) -> Scalar:
        p, q, r, s = self._halves
        return q * r - p * s

    @cached_property
    def squared_denominator(self) -> Scalar:
        return self._halves[2] ** 2 + W * self._halves[3] ** 2

    @cached_property
    def squared_numerator(self) -> Scalar:
        return self._halves[0] ** 2 + W * self._halves[1] ** 2


def positive_roots(polynomials: Iterable[Scalar]) -> list[Scalar]:
    """Return the ν > 0, ascending, at which one of these polynomials in w = ν² vanishes."""
    return [root(w) for w in real_zeros(polynomials, W) if sign(w) == 1]


def point_between(low: Scalar, high: Scalar | None) -> Scalar:
    """Return a short rational number between two non-negative numbers of any magnitude."""
    scale = Scalar.of(10) ** decimal_parts(low if high is None else high, 3)[0].adjusted()
    return rational_between(low / scale, None if high is None else high / scale) * scale
