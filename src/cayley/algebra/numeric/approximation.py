"""Replace numbers that have no manageable closed form by long decimals, whose digits ball arithmetic proves."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from flint import acb, acb_mat, arb, ctx, fmpq

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.scalar import ZERO, Scalar, rationals
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import SamplePoint, check_exponent

APPROXIMATION_DIGITS = 60
AGREEMENT_DIGITS = 35
MAX_BITS = 2**16


def round_ball(ball: arb, digits: int) -> fmpq:
    if ball.contains(0):
        return fmpq(0)
    middle, _, exponent = ball.mid().mid_rad_10exp(digits)
    check_exponent(int(exponent) + digits)
    return fmpq(middle) * fmpq(10) ** int(exponent)


def approximate_enclosure(enclose: Callable[[SamplePoint], acb_mat], digits: int = APPROXIMATION_DIGITS) -> Matrix:
    """Round a matrix so that every part has `digits` correct digits, or is zero if it is tiny beside the largest.

    `enclose` is called at increasing precision. It may raise `ZeroDivisionError` if the precision is too low.
    """
    bits = 16 * digits
    while bits <= MAX_BITS:
        with ctx.workprec(bits), suppress(ZeroDivisionError):
            balls = enclose(SamplePoint())
            tiny = _largest(balls.entries()).max(arb(10) ** -digits) * arb(10) ** (-3 * digits)
            parts = [part for ball in balls.entries() for part in (ball.real, ball.imag)]
            if all(x.rad() < tiny if x.contains(0) else x.rel_accuracy_bits() > 4 * digits for x in parts):
                return Matrix([_as_scalar(ball, digits) for ball in row] for row in balls.tolist())
        bits *= 2
    raise UnsupportedError(f"the numbers are too badly scaled to be enclosed with {MAX_BITS:,} bits")


def approximate_matrix(M: Matrix, digits: int = APPROXIMATION_DIGITS) -> Matrix:
    """Approximate the irrational entries, and keep the rational ones."""
    return M.map(lambda x: x if x.rational is not None else approximate_scalar(x, digits))


def approximate_scalar(x: Scalar, digits: int = APPROXIMATION_DIGITS) -> Scalar:
    return approximate_enclosure(lambda point: acb_mat([[point.ball(x)]]), digits)[0, 0]


def _as_scalar(ball: acb, digits: int) -> Scalar:
    real, imaginary = rationals(round_ball(part, digits) for part in (ball.real, ball.imag))
    return real + IMAGINARY * imaginary if imaginary else real


def _largest(balls: Iterable[acb]) -> arb:
    return max((abs(ball).mid() for ball in balls), default=arb(0))


def are_close(a: Matrix, b: Matrix, scale: Iterable[Scalar] = ()) -> bool:
    """Return whether a and b provably agree to `AGREEMENT_DIGITS`, relative to the largest of their entries and
    `scale`.
    """
    for bits in (1024, 8192, 2 * MAX_BITS):
        with ctx.workprec(bits):
            point = SamplePoint()
            gaps = [abs(point.ball(x) - point.ball(y)) for x, y in zip(a, b, strict=True)]
            sizes = (abs(point.ball(x)).lower() for x in (*a, *b, *scale))
            bound = max(sizes, default=arb(0)) * arb(10) ** -AGREEMENT_DIGITS
            if bound > 0 and any(gap > bound for gap in gaps):
                return False
            if all(gap <= bound for gap in gaps):
                return True
    return False


def without_noise(M: Matrix, scale: Iterable[Scalar] = ()) -> Matrix:
    """Set to zero each numeric entry that is no larger than the rounding error of the approximations."""
    sizes, zero = [*M, *scale], Matrix([[ZERO]])
    return M.map(lambda x: ZERO if not x.symbols and are_close(Matrix([[x]]), zero, sizes) else x)
