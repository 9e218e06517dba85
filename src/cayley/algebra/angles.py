"""Reduce angles modulo a period."""

from cayley.algebra.field.functions import PI
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.numeric.precision import TIE_DIGITS


def wrap_angle(angle: Scalar, period: Scalar = 2 * PI) -> Scalar:
    """Shift the angle into (-period/2, period/2]. An angle that depends on parameters is returned unchanged."""
    share = 2 * angle / period
    return angle if share.symbols else angle + period * ((1 - fraction_parts(share, TIE_DIGITS)[0]) // 2)
