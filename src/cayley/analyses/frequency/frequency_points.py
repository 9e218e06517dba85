"""Prepare the gain and the phase for printing, at the requested frequencies and at the crossovers."""

from dataclasses import dataclass
from fractions import Fraction

from cayley._errors import UnsupportedError
from cayley.algebra.angles import wrap_angle
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import PI, argument, log, real_and_imaginary, root
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.frequency.axis import TransferOnAxis
from cayley.algebra.frequency.phase import ContinuousPhase
from cayley.algebra.numeric.balls import decimal_parts, fraction_parts
from cayley.analyses.frequency.margins import MarginCrossing, StabilityMargin
from cayley.analyses.steps.numbers import exact_and_rounded, with_decimals
from cayley.equations.equation import Equation, ModelEquation, equal, given
from cayley.equations.functions import FunctionValue, Rounded
from cayley.equations.terms import Named, Term, lift


@dataclass(frozen=True)
class FrequencyPoint:
    """This is the response at one frequency. `value` excludes the dead time, and `turn` is the argument of `value`.

    The page shows `phase`, which is on the branch of the Bode plot if it `is_continuous`. The reported value is the
    `principal` one, and has `principal_degrees` if the two differ.
    """

    frequency: Named
    value: Equation
    squared: Equation
    turn: list[Term]
    gain: Named
    phase: Named
    principal: Named
    is_continuous: bool
    decibels: Term | None
    degrees: Term | None
    principal_degrees: Term | None


@dataclass(frozen=True)
class PhaseSum:
    """The `total` is 180° + phase + `turns`·360°. It is rounded like the phase, but keeps at least three digits."""

    turns: int
    total: Term
    is_exact: bool


@dataclass(frozen=True)
class Crossover:
    """A crossover has a `frequency`, which is None if infinite. `reading` is T there, or its phase in degrees.

    `converted` is the margin in decibels or in degrees, and `factor` is a gain margin in decimals.
    """

    frequency: Named | None
    rounded_frequency: Term | None
    reading: Term
    margin: Named
    converted: Term | None
    factor: Term
    phase_sum: PhaseSum | None
    is_negative: bool


@dataclass(frozen=True)
class Crossovers:
    """This is a `StabilityMargin` ready for printing, with the `condition` whose roots are the crossover frequencies.

    The `stable_range` has None for an end at 0 or at infinity.
    """

    condition: ModelEquation
    listed: list[Crossover] | None
    chosen: Crossover | None
    absence: str | None
    stable_range: tuple[Term | None, Term | None] | None
    may_have_other_ranges: bool


def frequency_point(axis: TransferOnAxis, letter: str, frequency: Scalar, index: str, digits: int) -> FrequencyPoint:
    point = axis.point(frequency)
    numerator, denominator = (evaluate(p, axis.x, point) for p in (axis.numerator, axis.denominator))
    if is_zero(denominator):
        raise UnsupportedError("T has a pole at one of these frequencies, so its gain there is infinite")
    real, imaginary = real_and_imaginary(value := numerator / denominator)
    squared = real**2 + imaginary**2
    turn = _argument(real, imaginary) if squared else ZERO
    gain = with_decimals("M" + index, root(squared), digits)
    phase = principal = wrap_angle(turn - frequency * axis.delay)
    is_plotted = not (axis.has_parameters or frequency.symbols or (axis.is_discrete and sign(frequency - PI) == 1))
    if is_continuous := bool(squared) and is_plotted:
        phase = ContinuousPhase(axis).unwrapped(principal, axis.nu(frequency))
        turn = phase + frequency * axis.delay
    quotient = lift(numerator) / denominator
    return FrequencyPoint(
        frequency=given("ω" + index, frequency),
        value=equal(FunctionValue(letter, lift(point), value), quotient, *exact_and_rounded(value, digits)),
        squared=equal(gain**2, lift(real) ** 2 + lift(imaginary) ** 2, squared),
        turn=exact_and_rounded(turn, digits),
        gain=gain,
        phase=with_decimals("φ" + index, phase, digits),
        principal=with_decimals("φ" + index, principal, digits),
        is_continuous=is_continuous,
        decibels=_in_decibels(gain.scalar, digits),
        degrees=_in_degrees(phase, digits),
        principal_degrees=None if phase == principal else _in_degrees(principal, digits),
    )


def _argument(real: Scalar, imaginary: Scalar) -> Scalar:
    """Return the argument. For a real number whose sign depends on the parameters, it is an expression for 0 or π."""
    if not imaginary and sign(real) is None:
        return PI * (1 - root(real**2) / real) / 2
    return argument(real, imaginary)


def _in_decibels(gain: Scalar, digits: int) -> Term | None:
    is_numeric = not gain.symbols and sign(gain) == 1
    return Rounded(20 * log(gain) / log(Scalar.of(10)), digits) if is_numeric else None


def _in_degrees(angle: Scalar, digits: int) -> Term | None:
    return None if angle.symbols else Rounded(angle * 180 / PI, digits)


def _phase_sum(phase: Scalar, margin: Scalar, digits: int) -> PhaseSum:
    total = margin * 180 / PI
    turns = round(fraction_parts((margin - phase - PI) / (2 * PI))[0])
    if total.rational is not None and total.rational.denominator == 1:
        return PhaseSum(turns, lift(total), is_exact=True)
    first, last = (decimal_parts(x, digits)[0].adjusted() for x in (phase * 180 / PI, total))
    shortened = decimal_parts(total, max(digits - max(first - last, 0), min(digits, 3)))[0]
    return PhaseSum(turns, Rounded(Scalar.of(Fraction(shortened)), digits), is_exact=False)


def crossovers(
    margin: StabilityMargin, condition: ModelEquation, frequency: str, letter: str, digits: int
) -> Crossovers:
    crossings = margin.crossings or ()

    def rounded(x: Scalar) -> Term:
        return lift(x) if x.symbols else Rounded(x, digits)

    def named(k: int, crossing: MarginCrossing) -> Crossover:
        index, at, phase = str(k) * (len(crossings) > 1), crossing.frequency, crossing.phase
        return Crossover(
            frequency=None if at is None else with_decimals(frequency + f",{index}" * bool(index), at, digits),
            rounded_frequency=None if at is None else rounded(at),
            reading=rounded(-1 / crossing.margin if phase is None else phase * 180 / PI),
            margin=with_decimals(letter, crossing.margin, digits),
            converted=(_in_decibels if phase is None else _in_degrees)(crossing.margin, digits),
            factor=rounded(crossing.margin),
            phase_sum=None if phase is None else _phase_sum(phase, crossing.margin, digits),
            is_negative=sign(crossing.margin) == -1,
        )

    listed = [named(k, crossing) for k, crossing in enumerate(crossings, 1)]
    chosen = next((one for one, crossing in zip(listed, crossings, strict=True) if crossing is margin.chosen), None)
    low, high = (rounded(end) if end else None for end in margin.stable_range or (None, None))
    stable_range = margin.stable_range and (low, high)
    shown = None if margin.crossings is None else listed
    return Crossovers(condition, shown, chosen, margin.absence, stable_range, margin.may_have_other_ranges)
