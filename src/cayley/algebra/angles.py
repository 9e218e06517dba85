"""Angles that differ by whole turns."""

from cayley.algebra.field.balls import approximation
from cayley.algebra.field.functions import PI
from cayley.algebra.field.scalar import Scalar


def wrapped(angle: Scalar) -> Scalar:
    """Into (-π, π], unless it has parameters."""
    return angle if angle.symbols else angle + 2 * PI * ((1 - approximation(angle / PI, 40)[0]) // 2)
