"""Print numbers as integers, as exact decimals or as rounded decimals."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import floor, log10

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric.balls import decimal_parts
from cayley.algebra.numeric.decimals import decimal_context, exact_decimal, to_decimal
from cayley.algebra.numeric.precision import BOUNDARY_DIGITS, GUARD_DIGITS, NEGLIGIBLE_EXPONENT
from cayley.formulas.nodes import Node, Number

ROUNDED_ZERO = Number("0", is_rounded=True)
_MAX_INTEGER_DIGITS = 8


@dataclass(frozen=True)
class NumberStyle:
    """The rules for printing numbers. Decimals of up to `max_exact_digits` digits are exact, and 0 there selects
    fractions.

    Other numbers are rounded to `digits` digits, unless that is 0. `keeps_simple` exempts simple numbers from rounding,
    and `drops_negligible` rounds negligible numbers to zero.
    """

    max_exact_digits: int = 0
    digits: int = 0
    keeps_simple: bool = False
    drops_negligible: bool = False

    def with_digits(self, digits: int) -> "NumberStyle":
        return (
            replace(self, digits=digits, max_exact_digits=max(self.max_exact_digits, digits)) if self.digits else self
        )


def decimal_number(decimal: Decimal, *, is_rounded: bool) -> Number:
    """Print the magnitude of a decimal, in scientific notation if the reader would otherwise have to count zeros."""
    _, figures, exponent = decimal.as_tuple()
    if decimal.adjusted() > -5 and int(exponent) <= 0:
        return Number(f"{decimal.copy_abs():f}", 0, is_rounded)
    mantissa = f"{figures[0]}.{''.join(map(str, figures[1:]))}".rstrip(".")
    return Number(mantissa, decimal.adjusted(), is_rounded)


@lru_cache(maxsize=4096)
def integer_node(number: int) -> Number:
    return Number(f"{Decimal(number):f}")


def as_decimal(size: Fraction, style: NumberStyle) -> Number | None:
    """Print a non-negative number as a decimal, or return None if it stays an integer or a fraction."""
    if not style.max_exact_digits or (size.denominator == 1 and (size < 10**_MAX_INTEGER_DIGITS or not style.digits)):
        return None
    if (decimal := exact_decimal(size, style.max_exact_digits)) is not None:
        return decimal_number(decimal.normalize(decimal_context(style.max_exact_digits)), is_rounded=False)
    return decimal_number(to_decimal(size, style.digits), is_rounded=True) if style.digits else None


def has_negligible(node: Node) -> bool:
    return any(isinstance(x, Number) and x.is_rounded and x.exponent < NEGLIGIBLE_EXPONENT for x in node.walk())


def unit_circle_digits(z: Scalar) -> int:
    """Return the number of digits that show how far z lies from the unit circle, and on which side."""
    context = decimal_context(BOUNDARY_DIGITS + GUARD_DIGITS)
    a, b = decimal_parts(z, BOUNDARY_DIGITS + GUARD_DIGITS)
    gap = context.subtract(context.fma(a, a, context.multiply(b, b)), 1).copy_abs()
    if not 10.0**-BOUNDARY_DIGITS < gap < 1:
        return 0
    return floor(-log10(gap / 2)) + 3
