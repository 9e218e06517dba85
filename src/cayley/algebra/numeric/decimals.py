"""Round balls and fractions to a number of significant digits."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_UP, Context, Decimal, InvalidOperation
from fractions import Fraction

from flint import arb, fmpq

from cayley._errors import UnsupportedError
from cayley.algebra.numeric.precision import MAX_EXPONENT


def decimal_context(digits: int) -> Context:
    return Context(prec=digits, rounding=ROUND_HALF_UP, Emax=MAX_EMAX, Emin=MIN_EMIN)


def to_decimal(number: Fraction, digits: int) -> Decimal:
    return decimal_context(digits).divide(Decimal(number.numerator), Decimal(number.denominator))


def exact_decimal(number: Fraction, digits: int) -> Decimal | None:
    """Return the number as a decimal, or None if it has more significant digits than these."""
    decimal = to_decimal(number, digits)
    return decimal if Fraction(decimal) == number else None


def ball_to_decimal(ball: arb, digits: int) -> Decimal:
    """Round the midpoint for printing. A ball that contains 0 gives 0."""
    try:
        return Decimal(0 if ball.contains(0) else ball.mid().str(digits, radius=False, more=True))
    except InvalidOperation:
        check_exponent(int(ball.mid().mid_rad_10exp(1)[2]))
        raise


def ball_to_rational(ball: arb, digits: int) -> fmpq:
    """Round the midpoint to at least these digits, for exact arithmetic. A ball that contains 0 gives 0."""
    if ball.contains(0):
        return fmpq(0)
    middle, _, exponent = ball.mid().mid_rad_10exp(digits)
    check_exponent(int(exponent) + digits)
    return fmpq(middle) * fmpq(10) ** int(exponent)


def check_exponent(exponent: int) -> None:
    if abs(exponent) > MAX_EXPONENT:
        raise UnsupportedError(
            f"a value of about 10^{exponent} arises, and the limit for decimals is 10^±{MAX_EXPONENT:,}; "
            "is a time or a period far longer than the time constants?"
        )
