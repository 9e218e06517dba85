"""A transfer function along the frequency axis."""

from dataclasses import dataclass
from functools import cached_property

from cayley._errors import UnsupportedError
from cayley.algebra.delays import dead_times
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY, atan, exp
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, from_coefficients, lowest_terms
from cayley.algebra.roots import conjugate

W = variable("w")


@dataclass(frozen=True)
class Axis:
    """T = exp(-delay·s) above/below. On the axis, the quotient is (a + jνb)/c, with polynomials in w = ν².

    In continuous time ν is the frequency ω. In discrete time z = (1 + jν)/(1 - jν), so that ω = 2 arctan ν.
    """

    above: Scalar
    below: Scalar
    delay: Scalar
    x: Scalar

    @staticmethod
    def of(T: Scalar, x: Scalar) -> "Axis":
        parts = dead_times(Matrix([[T]]), x)
        if len(parts) != 1:
            raise UnsupportedError("T must not be zero, and may have one dead time, as a factor of the whole")
        if conjugate(T) != T:
            raise UnsupportedError("found complex coefficients, expected real ones")
        return Axis(*lowest_terms(parts[0][1][0, 0], x), parts[0][0], x)

    @property
    def is_discrete(self) -> bool:
        return self.x.generator.name == "z"

    def point(self, frequency: Scalar) -> Scalar:
        return exp(IMAGINARY * frequency) if self.is_discrete else IMAGINARY * frequency

    def frequency(self, nu: Scalar) -> Scalar:
        return 2 * atan(nu) if self.is_discrete else nu

    @cached_property
    def _halves(self) -> list[Scalar]:
        """The even and the odd part of the numerator, and then of the denominator."""
        pair, x = (self.above, self.below), self.x
        if self.is_discrete:
            pair = lowest_terms(evaluate(self.above / self.below, x, (1 + x) / (1 - x)), x)
        return [from_coefficients(coefficients(p, x)[odd::2] or [Scalar.of(0)], -W) for p in pair for odd in (0, 1)]

    @cached_property
    def a(self) -> Scalar:
        p, q, r, s = self._halves
        return p * r + W * q * s

    @cached_property
    def b(self) -> Scalar:
        p, q, r, s = self._halves
        return q * r - p * s

    @cached_property
    def c(self) -> Scalar:
        return self._halves[2] ** 2 + W * self._halves[3] ** 2

    @cached_property
    def m(self) -> Scalar:
        """The squared gain is m/c."""
        return self._halves[0] ** 2 + W * self._halves[1] ** 2
