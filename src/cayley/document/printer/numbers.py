"""Rational numbers as decimals."""

from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from cayley.document.printer.boxes import NOTHING, TIMES, Atom, Box, Chain, digits, glued, raised

ROUNDED_DIGITS = 5
_DIGITS_PER_PIECE = 20


def to_decimal(number: Fraction, significant: int) -> Decimal:
    context = Context(prec=significant, rounding=ROUND_HALF_UP)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))


def exact_decimal(number: Fraction, significant: int) -> Decimal | None:
    """If it has no more significant digits than this."""
    decimal = to_decimal(number, significant)
    return decimal if Fraction(decimal) == number else None


def decimal_box(decimal: Decimal) -> Box:
    """Of its magnitude, with a power of ten where zeros would have to be counted."""
    _, figures, exponent = decimal.as_tuple()
    if decimal.adjusted() > -5 and int(exponent) <= 0:
        return long_digits(f"{decimal.copy_abs():f}")
    mantissa = f"{figures[0]}.{''.join(map(str, figures[1:]))}".rstrip(".")
    power = raised(digits("10"), digits(str(decimal.adjusted())))
    return glued(power) if mantissa == "1" else glued(digits(mantissa), TIMES, power)


def integer_box(number: int) -> Box:
    return long_digits(f"{Decimal(number):f}")


def long_digits(text: str) -> Box:
    """Digits too many for a line can be broken."""
    if len(text) <= 2 * _DIGITS_PER_PIECE:
        return digits(text)
    pieces = [digits(text[k : k + _DIGITS_PER_PIECE]) for k in range(0, len(text), _DIGITS_PER_PIECE)]
    return Chain(tuple(pieces), (NOTHING,) * len(pieces), Atom(r"\ldots ", 1.4))
