"""The roots of a polynomial: closed forms up to degree two, and certified decimals beyond."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from cayley.algebra.field.functions import root
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import enclosures
from cayley.algebra.polynomials import coefficients, factorise


@dataclass(frozen=True)
class Roots:
    """The roots of one factor: `centre` for a linear one, `centre` ± `spread` for a quadratic, else neither."""

    factor: Scalar
    degree: int
    multiplicity: int
    centre: Scalar | None = None
    spread: Scalar | None = None


def roots(p: Scalar, x: Scalar) -> list[Roots]:
    found = []
    for factor, multiplicity in factorise(p, x):
        a = coefficients(factor, x)
        centre = -a[-2] / (len(a) - 1) if len(a) <= 3 else None
        spread = root(a[1] ** 2 / 4 - a[0], either_sign=True) if len(a) == 3 else None
        found.append(Roots(factor, len(a) - 1, multiplicity, centre, spread))
    return found


def approximate_roots(factor: Scalar, x: Scalar) -> list[tuple[Fraction, Fraction]]:
    """Real and imaginary parts, good to 20 digits, real roots first; none if there are parameters."""
    a = coefficients(factor, x)
    if any(c.symbols for c in a):
        return []
    numbers = [number for c in a if (number := c.rational) is not None]
    with ctx.workprec(512):
        if len(numbers) == len(a):
            found: Any = fmpq_poly([fmpq(*c.as_integer_ratio()) for c in numbers]).complex_roots()
            balls: list[acb] = [ball for ball, _ in found]
        else:
            balls = acb_poly([list(enclosures(c))[-1] for c in a]).roots(tol=arb(2) ** -200, maxprec=2048)
        return sorted(map(_middle, balls), key=lambda z: (z[1] != 0, z[0], -z[1]))


def _middle(ball: acb) -> tuple[Fraction, Fraction]:
    def part(value: arb) -> Fraction:
        return Fraction(0) if value.contains(0) else Fraction(value.str(25, radius=False))

    return part(ball.real), part(ball.imag)
