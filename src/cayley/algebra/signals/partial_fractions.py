"""Expand a strictly proper matrix in partial fractions over the field of its coefficients."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator, divide, factorise, inverse_modulo, remainder


@dataclass(frozen=True)
class PartialFraction:
    """A partial fraction is numerator/factor^exponent, where the numerator has a lower degree than the factor."""

    numerator: Matrix
    factor: Scalar
    exponent: int


def partial_fractions(F: Matrix, x: Scalar) -> list[PartialFraction]:
    d = common_denominator(F, x)
    return [
        part for factor, exponent in factorise(d, x) for part in _fractions_of_factor(factor, exponent, F * d, d, x)
    ]


def _fractions_of_factor(factor: Scalar, multiplicity: int, P: Matrix, d: Scalar, x: Scalar) -> list[PartialFraction]:
    modulus = factor**multiplicity
    scale = inverse_modulo(divide(d, modulus, x)[0], modulus, x)
    rest, fractions = P.map(lambda p: remainder(remainder(p, modulus, x) * scale, modulus, x)), []
    for exponent in range(multiplicity, 0, -1):
        digit, rest = rest.map(lambda p: remainder(p, factor, x)), rest.map(lambda p: divide(p, factor, x)[0])
        fractions += [] if digit.is_zero else [PartialFraction(digit, factor, exponent)]
    return fractions[::-1]
