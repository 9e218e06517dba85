"""Evaluate time-shifted steps, ramps and impulses, such as step(t - 2)."""

from collections.abc import Callable, Mapping

from cayley._errors import UnsupportedError
from cayley.algebra.field.generators import impulse, step
from cayley.algebra.field.scalar import ONE, ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.polynomials import degree, is_polynomial, leading
from cayley.algebra.signals.delays import is_delay

MAX_DELAY_STEPS = 200


def is_affine(x: Scalar, time: Scalar) -> bool:
    return is_polynomial(x, time) and degree(x, time) == 1


def _delay_and_slope(x: Scalar, time: Scalar) -> tuple[Scalar, Scalar]:
    """Return the delay a and the slope c of the argument x = c(t - a)."""
    name = time.generator.name
    if not is_affine(x, time) or not sign(slope := leading(x, time)):
        raise UnsupportedError(f"expected an argument such as {name} - 2; for a product, write * before the bracket")
    delay = time - x / slope
    if name == "k" and (delay.integer is None or delay.integer > MAX_DELAY_STEPS):
        raise UnsupportedError(f"expected a delay of a whole number of steps, up to {MAX_DELAY_STEPS}")
    if not is_delay(delay) and not is_delay(-delay):
        raise UnsupportedError("this delay may be negative; declare its parameters positive")
    return delay, slope


def _step(x: Scalar, time: Scalar) -> Scalar:
    """Return the unit step of x. The reversed step(2 - t) is 1 until t = 2, inclusive in discrete time."""
    delay, slope = _delay_and_slope(x, time)
    if sign(slope) == 1:
        return step(time - delay) if is_delay(delay) else ONE
    end = delay + int(time.generator.name == "k")
    return 1 - step(time - end) if is_delay(end) else ZERO


def _impulse(x: Scalar, time: Scalar) -> Scalar:
    delay, slope = _delay_and_slope(x, time)
    weight = ONE if time.generator.name == "k" else slope * (sign(slope) or 1)
    return impulse(time - delay) / weight if is_delay(delay) else ZERO


SIGNALS: Mapping[str, Callable[[Scalar, Scalar], Scalar]] = {
    **dict.fromkeys(("step", "heaviside", "Heaviside"), _step),
    **dict.fromkeys(("impulse", "delta", "δ", "dirac", "DiracDelta", "KroneckerDelta"), _impulse),
    "ramp": lambda x, time: x * _step(x, time),
}
SIGNAL_WORDS = ("impulse", "step", "ramp")
