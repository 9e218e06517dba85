"""Compute the gain margin and the phase margin of a loop with negative unity feedback."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Literal

from flint import acb, ctx

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.angles import wrap_angle
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import PI, argument, root
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, parameter
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.frequency.axis import TransferOnAxis, W, point_between
from cayley.algebra.frequency.dead_time import phase_crossovers
from cayley.algebra.frequency.phase import ContinuousPhase
from cayley.algebra.numeric.balls import SamplePoint, fraction_parts
from cayley.algebra.numeric.precision import CROSSOVER_TOLERANCE, PROOF_BITS, TIE_DIGITS
from cayley.algebra.polynomials import degree, divide, gcd
from cayley.algebra.regions.cells import real_zeros
from cayley.analyses.frequency.closed_loop import is_stable_loop

_MAX_RANGES_TRIED = 6


@dataclass(frozen=True)
class MarginCrossing:
    """A crossing has a `frequency`, which is None if infinite. A gain crossover also has the Bode plot's `phase`."""

    frequency: Scalar | None
    margin: Scalar
    phase: Scalar | None = None


@dataclass(frozen=True)
class StabilityMargin:
    """A margin is `chosen` among the `crossings`, or else `absence` says why there is none.

    `crossings` is None if they depend on the parameters, or are too many to list. The closed loop is stable for factors
    strictly within `stable_range`, which has the gain margin at one end, and None for an infinite end.
    `may_have_other_ranges` is true unless every other range is known to be unstable.
    """

    crossings: Sequence[MarginCrossing] | None
    chosen: MarginCrossing | None = None
    absence: Literal["no crossover", "no stabilising gain", "every frequency", "parameters"] | None = None
    stable_range: tuple[Scalar, Scalar | None] | None = None
    may_have_other_ranges: bool = False


def gain_margin(axis: TransferOnAxis, are_hidden_modes_stable: bool | None) -> StabilityMargin:
    """Choose the factor nearest to 0 dB among those at which the closed loop gains or loses stability."""
    crossings = _phase_crossings(axis)
    # A nonconstant T that is real on the whole axis gives closed-loop poles that are symmetric about it.
    is_symmetric = not axis.delay and not axis.imaginary_numerator and not _is_constant(axis)
    if are_hidden_modes_stable is False or is_symmetric or (axis.delay and axis.at_infinity is None):
        margin = StabilityMargin(crossings, absence="no stabilising gain")
    elif crossings is None or (len(crossings) > 1 and any(crossing.margin.symbols for crossing in crossings)):
        margin = StabilityMargin(crossings, absence="parameters")
    elif not crossings:
        margin = StabilityMargin([], absence="no stabilising gain" if is_stable_loop(axis) is False else "no crossover")
    else:
        margin = _nearest_boundary(axis, crossings)
        if margin.chosen and not are_hidden_modes_stable:
            margin = StabilityMargin(crossings, absence="parameters")
    return _with_largest_magnitudes(margin) if axis.delay else margin


def _phase_crossings(axis: TransferOnAxis) -> list[MarginCrossing] | None:
    """Find where T is real and negative, in the order of the frequencies. Each margin is -1/T there."""
    first, last = axis.at_zero, axis.at_infinity
    if axis.delay:
        if axis.has_parameters or last is None:
            return None
        ordered = sorted(phase_crossovers(axis), key=lambda pair: _size(pair[0]))
        inner: list[tuple[Scalar | None, Scalar]] = [(frequency, -magnitude) for frequency, magnitude in ordered]
        # The dead time turns the limit at infinity through every angle.
        last = -last if sign(last) == 1 else last
    elif _is_constant(axis):
        inner, last = [], None
    elif (zeros := _positive_zeros(axis.imaginary_numerator, axis)) is None:
        return None
    else:
        above, below = axis.real_numerator, axis.squared_denominator
        inner = [(axis.frequency(root(w)), evaluate(above, W, w) / evaluate(below, W, w)) for w in zeros]
    listed = [(ZERO, first), *inner, (axis.frequency(None), last)]
    values = [(frequency, value) for frequency, value in listed if value is not None and not is_zero(value)]
    if any(sign(value) is None for _, value in values):
        return None
    crossings = [MarginCrossing(frequency, -1 / value) for frequency, value in values if sign(value) == -1]
    for crossing in crossings:
        _check(axis, crossing.frequency, -1 / crossing.margin)
    return crossings


def _nearest_boundary(axis: TransferOnAxis, crossings: Sequence[MarginCrossing]) -> StabilityMargin:
    """Find the nearest stability boundary. One test gain decides each range between two critical gains."""
    is_symbolic = bool(crossings[0].margin.symbols)
    by_size = {Fraction(1) if is_symbolic else _size(crossing.margin): crossing for crossing in crossings[::-1]}
    sizes = sorted(by_size)
    gains = [by_size[size].margin for size in sizes]
    ranges = list(zip([ZERO, *gains], [*gains, None], strict=True))

    @cache
    def is_stable_in(k: int) -> bool | None:
        gain = gains[0] * (2 if k else ONE / 2) if is_symbolic else point_between(*ranges[k])
        return is_stable_loop(axis.scaled(gain))

    def is_known_unstable(k: int) -> bool:
        try:
            return is_stable_in(k) is False
        except UnsupportedError:
            return False

    for k in sorted(range(len(sizes)), key=lambda k: (max(sizes[k], 1 / sizes[k]), crossings.index(by_size[sizes[k]]))):
        neighbours = (k, k + 1) if sizes[k] >= 1 else (k + 1, k)
        if (stable := next((j for j in neighbours if is_stable_in(j)), None)) is not None:
            others = (j for j in range(len(ranges)) if j != stable)
            is_only_range = len(ranges) <= _MAX_RANGES_TRIED and all(map(is_known_unstable, others))
            return StabilityMargin(crossings, by_size[sizes[k]], None, ranges[stable], not is_only_range)
        if None in map(is_stable_in, neighbours):
            return StabilityMargin(crossings, absence="parameters")
    return StabilityMargin(crossings, absence="no stabilising gain")


def _with_largest_magnitudes(margin: StabilityMargin) -> StabilityMargin:
    """Keep the crossovers of a dead time up to the end of the stable range, or else the one of largest magnitude."""
    if not margin.crossings:
        return margin
    by_size = {_size(crossing.margin): crossing for crossing in margin.crossings[::-1]}
    end = margin.stable_range[1] if margin.stable_range else None
    limit = min(by_size) if end is None else _size(end)
    kept = [crossing for size, crossing in by_size.items() if size <= limit]
    return replace(margin, crossings=[crossing for crossing in margin.crossings if crossing in kept])


def phase_margin(axis: TransferOnAxis) -> StabilityMargin:
    """Find 180° plus the phase at each gain crossover, and choose the one nearest to zero.

    A stable loop loses stability at any odd multiple of 180°, so its margins are reduced to (-180°, 180°]. An unstable
    loop uses the unwrapped phase, and has a negative margin chosen before a positive one.
    """
    if axis.squared_numerator == axis.squared_denominator:
        return StabilityMargin(None, absence="every frequency")
    if (angles := _angles_from_critical_point(axis)) is None:
        return StabilityMargin(None, absence="parameters")
    phase = None if axis.has_parameters else ContinuousPhase(axis)
    is_unwrapped = bool(angles) and all(angle for _, angle in angles) and is_stable_loop(axis) is False
    crossings = []
    for nu, angle in angles:
        _check(axis, axis.frequency(nu), -ONE, angle)
        unwrapped = phase.unwrapped(angle - PI, nu) if phase else PI - angle if angle else -PI
        is_lagging = is_unwrapped and _size((unwrapped + PI - angle) / PI) < 0
        crossings.append(MarginCrossing(axis.frequency(nu), unwrapped + PI if is_lagging else angle, unwrapped))
    chosen = min(crossings, key=lambda c: (is_unwrapped and _size(c.margin) > 0, abs(_size(c.margin))), default=None)
    return StabilityMargin(crossings, chosen, None if chosen else "no crossover")


def _angles_from_critical_point(axis: TransferOnAxis) -> list[tuple[Scalar | None, Scalar]] | None:
    """Find each ν at which the magnitude is 1, with the principal argument of -T there."""
    zeros = _positive_zeros(axis.squared_numerator - axis.squared_denominator, axis)
    if zeros is None or (zeros and axis.has_parameters):
        return None
    angles: list[tuple[Scalar | None, Scalar]] = []
    for w in zeros:
        real, imaginary = evaluate(axis.real_numerator, W, w), evaluate(axis.imaginary_numerator, W, w)
        real, imaginary = (ZERO if is_zero(part) else -part for part in (real, imaginary))
        angle = wrap_angle(argument(real, imaginary * root(w)) - root(w) * axis.delay)
        angles.append((root(w), ZERO if is_zero(angle) else angle))
    # With a dead time the phase has no limit at infinity.
    for nu, value in ((ZERO, axis.at_zero), (None, None if axis.delay else axis.at_infinity)):
        if value is not None and is_zero(value**2 - 1):
            angles.insert(len(angles) if nu is None else 0, (nu, PI if sign(value) == 1 else ZERO))
        elif value is not None and sign(value**2 - 1) is None:
            return None
    if angles and axis.has_parameters:
        # Special values could make the magnitude 1 everywhere, and an unstable loop needs its phase at infinity.
        excess = evaluate(axis.squared_numerator - axis.squared_denominator, W, parameter("w", "positive"))
        if sign(excess) is None or (angles[-1][0] is None and not is_stable_loop(axis)):
            return None
    return angles


def _positive_zeros(p: Scalar, axis: TransferOnAxis) -> list[Scalar] | None:
    """Find the zeros w > 0 of p other than poles and zeros of T, or None if they depend on the parameters."""
    while p and degree(common := gcd([p, axis.squared_denominator * axis.squared_numerator], W), W) > 0:
        p = divide(p, common, W)[0]
    factors = [f for f, _ in p.factors()[1] if f.depends_on(W)] if p else []
    if not p or any(f.has_parameters and sign(evaluate(f, W, parameter("w", "positive"))) is None for f in factors):
        return None
    return [w for w in real_zeros([f for f in factors if not f.has_parameters], W) if sign(w) == 1]


def _is_constant(axis: TransferOnAxis) -> bool:
    return not (axis.numerator / axis.denominator).depends_on(axis.x)


def _size(x: Scalar) -> Fraction:
    return fraction_parts(x, TIE_DIGITS)[0]


def _check(axis: TransferOnAxis, frequency: Scalar | None, size: Scalar, angle: Scalar = ZERO) -> None:
    """Raise `CheckError` unless T, evaluated in balls at a finite frequency, equals size·exp(j·angle)."""
    if frequency is None:
        return
    with ctx.workprec(PROOF_BITS):
        point = SamplePoint()
        x = acb(0, 1) * point.ball(frequency)
        at = SamplePoint({axis.x.generator: x.exp() if axis.is_discrete else x})
        value = at.ball(axis.numerator) / at.ball(axis.denominator) * (-x * point.ball(axis.delay)).exp()
        if not abs(value / (point.ball(size) * (acb(0, 1) * point.ball(angle)).exp()) - 1) < CROSSOVER_TOLERANCE:
            raise CheckError("T does not have the value at a crossover that its margin says")
