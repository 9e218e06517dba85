"""Replace numbers that have no manageable closed form by long decimals, whose digits ball arithmetic proves."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from flint import acb, acb_mat, arb

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.scalar import ZERO, Scalar, rationals
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric import precision
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.decimals import ball_to_rational
from cayley.algebra.numeric.precision import APPROXIMATION_DIGITS, MAX_BITS, doubling_precisions, precisions, refine


def approximate_enclosure(enclose: Callable[[SamplePoint], acb_mat], digits: int = APPROXIMATION_DIGITS) -> Matrix:
    """Round a matrix so that every part has `digits` correct digits, or is zero if it is tiny beside the largest.

    `enclose` is called at increasing precision. It may raise `ZeroDivisionError` if the precision is too low.
    """

    def attempt() -> Matrix | None:
        with suppress(ZeroDivisionError):
            balls = enclose(SamplePoint())
            largest = max((abs(ball).mid() for ball in balls.entries()), default=arb(0))
            tiny = largest.max(arb(10) ** -digits) * arb(10) ** (-3 * digits)
            parts = [part for ball in balls.entries() for part in (ball.real, ball.imag)]
            if all(x.rad() < tiny if x.contains(0) else x.rel_accuracy_bits() > 4 * digits for x in parts):
                return Matrix([_as_scalar(ball, digits) for ball in row] for row in balls.tolist())
        return None

    if (result := refine(attempt, doubling_precisions(16 * digits))) is None:
        raise UnsupportedError(f"the numbers are too badly scaled to be enclosed with {MAX_BITS:,} bits")
    return result


def approximate_matrix(M: Matrix, digits: int = APPROXIMATION_DIGITS) -> Matrix:
    """Approximate the irrational entries, and keep the rational ones."""
    return M.map(lambda x: x if x.rational is not None else approximate_scalar(x, digits))


def approximate_scalar(x: Scalar, digits: int = APPROXIMATION_DIGITS) -> Scalar:
    return approximate_enclosure(lambda point: acb_mat([[point.ball(x)]]), digits)[0, 0]


def _as_scalar(ball: acb, digits: int) -> Scalar:
    real, imaginary = rationals(ball_to_rational(part, digits) for part in (ball.real, ball.imag))
    return real + IMAGINARY * imaginary if imaginary else real


def are_close(a: Matrix, b: Matrix, scale: Iterable[Scalar] = ()) -> bool:
    """Return whether a and b provably agree to `AGREEMENT_DIGITS`, relative to their largest entry or to `scale`."""

    def attempt() -> bool | None:
        point = SamplePoint()
        gaps = [abs(point.ball(x) - point.ball(y)) for x, y in zip(a, b, strict=True)]
        sizes = (abs(point.ball(x)).lower() for x in (*a, *b, *scale))
        bound = max(sizes, default=arb(0)) * arb(10) ** -precision.AGREEMENT_DIGITS
        return False if bound > 0 and any(gap > bound for gap in gaps) else all(gap <= bound for gap in gaps) or None

    return bool(refine(attempt, precisions(2 * MAX_BITS, precision.AGREEMENT_BITS)))


def without_noise(M: Matrix, scale: Iterable[Scalar] = ()) -> Matrix:
    """Set to zero each numeric entry that is no larger than the rounding error of the approximations."""
    sizes, zero = [*M, *scale], Matrix([[ZERO]])
    return M.map(lambda x: ZERO if not x.symbols and are_close(Matrix([[x]]), zero, sizes) else x)
