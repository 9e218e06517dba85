"""Enclose scalars in balls, with each symbol at a fixed sample value that satisfies its assumption."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING
from zlib import crc32

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from cayley.algebra.field.ring import Generator, Kind, Ring
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric import precision
from cayley.algebra.numeric.decimals import ball_to_decimal, check_exponent

if TYPE_CHECKING:
    from cayley.algebra.linear.matrix import Matrix

_ELEMENTARY = {Kind.SIN: acb.sin, Kind.COS: acb.cos, Kind.ATAN: acb.atan, Kind.ASIN: acb.asin, Kind.LOG: acb.log}


class SamplePoint:
    """A sample point gives each symbol a value, and evaluates scalars there in ball arithmetic.

    Symbols that are not `fixed` get pseudo-random values, which `sample` seeds. An impulse or a step counts as a
    symbol. The balls are cached, so an instance is valid for one working precision only.
    """

    def __init__(self, fixed: Mapping[Generator, acb] | None = None, sample: int = 0) -> None:
        self._sample, self._known = sample, dict(fixed or {})
        self._matrices: dict[int, tuple[Matrix, acb_mat]] = {}

    def ball(self, x: Scalar) -> acb:
        above = self._polynomial(x.num, x.ring)
        return above if x.den.is_one() else above / self._polynomial(x.den, x.ring)

    def ball_matrix(self, M: Matrix) -> acb_mat:
        if id(M) not in self._matrices:
            ball = acb_mat(*M.shape, [self.ball(x) for x in M]) if M.numbers is None else acb_mat(M.numbers)
            self._matrices[id(M)] = M, ball
        return self._matrices[id(M)][1]

    def _polynomial(self, p: fmpq_mpoly, ring: Ring) -> acb:
        if p.is_constant():
            return acb(p.leading_coefficient())
        result = acb(0)
        for exponents, coefficient in p.terms():
            term = acb(coefficient)
            for generator, exponent in zip(ring.generators, exponents, strict=True):
                if exponent:
                    if generator not in self._known:
                        self._known[generator] = self._generator(generator)
                    term *= self._known[generator] ** exponent
            result += term
        return result

    def _generator(self, generator: Generator) -> acb:
        if generator.kind is Kind.PI:
            return acb.pi()
        if generator.argument is None or generator.kind in (Kind.IMPULSE, Kind.STEP):
            value = fmpq(101 + crc32(f"{self._sample}{generator.name}".encode()) % 1700, 991)
            return acb(-value if generator.assumption == "negative" else value)
        argument, j = self.ball(generator.argument), generator.position
        match generator.kind:
            case Kind.RADICAL:
                return argument.root(generator.index) * self.ball(generator.argument.denominator)
            case Kind.EXP:
                return (argument / generator.index).exp()
            case Kind.POWER:
                return self.ball(generator.constants[0]) ** argument
            case Kind.ANGLE:
                cosine, sine = (self.ball(constant).real for constant in generator.constants)
                return acb(arb.atan2(sine, cosine))
            case Kind.PART:
                return acb((argument.real, argument.imag, abs(argument))[j] if j < 3 else argument.arg())
            case Kind.ROOT:
                return self.roots(generator)[j]
            case Kind.EXP_SUM:
                total = sum((root**j * (root * argument).exp() for root in self.roots(generator)), acb(0))
                is_real = all(x.imag.is_zero() for x in (argument, *map(self.ball, generator.constants)))
                return acb(total.real) if is_real else total
            case Kind.POWER_SUM:
                return sum((root ** (argument + j) for root in self.roots(generator)), acb(0))
        return _ELEMENTARY[generator.kind](argument)

    def roots(self, generator: Generator) -> list[acb]:
        sample = self._sample if any(c.symbols for c in generator.constants) else 0
        bits = max(2 ** (ctx.prec - 1).bit_length(), precision.SOLVER_BITS)
        return _isolate_roots(replace(generator, position=0), sample, bits)


def _precisions_for(x: Scalar, extra: int) -> Iterator[int]:
    """Yield the working precisions for x. If it holds very long numbers, its terms may cancel to as many digits."""
    yield from (precision.SCALAR_BITS + extra, precision.PROOF_BITS + extra)
    if (longest := _max_bit_length(x)) > precision.PROOF_BITS // 4:
        yield precision.PROOF_BITS + extra + 4 * longest


def _max_bit_length(x: Scalar) -> int:
    heights = [c.height_bits() for p in (x.num, x.den) for c in p.coeffs()]
    return int(max(*heights, *(_max_bit_length(part) for g in x.generators for part in g.inputs), 0))


def enclosures(x: Scalar, sample: int = 0, extra: int = 0) -> Iterator[acb]:
    """Yield balls of increasing precision that contain x."""
    return precision.at_precisions(lambda: SamplePoint(sample=sample).ball(x), _precisions_for(x, extra))


def decimal_parts(x: Scalar, digits: int) -> tuple[Decimal, Decimal]:
    """Round the real and imaginary parts of a number. A part whose tightest ball contains 0 is returned as 0."""
    for ball in enclosures(x, extra=4 * digits):
        if all(part.is_zero() or part.rel_accuracy_bits() > 4 * digits + 20 for part in (ball.real, ball.imag)):
            break
    return ball_to_decimal(ball.real, digits), ball_to_decimal(ball.imag, digits)


def is_negligible(x: Scalar) -> bool:
    """Return whether x is a non-zero number below 10^NEGLIGIBLE_EXPONENT."""
    parts = [] if x.symbols else [part for part in decimal_parts(x, precision.ZERO_DIGITS) if part]
    return bool(parts) and all(part.adjusted() < precision.NEGLIGIBLE_EXPONENT for part in parts)


def fraction_parts(x: Scalar, digits: int = precision.SORT_DIGITS) -> tuple[Fraction, Fraction]:
    real, imaginary = decimal_parts(x, digits)
    check_exponent(max(real.adjusted(), imaginary.adjusted(), key=abs))
    return Fraction(real), Fraction(imaginary)


def ball_sign(ball: arb) -> int | None:
    return 1 if ball > 0 else -1 if ball < 0 else None


def bisect_zero(f: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """Enclose the zero at which f rises through 0 between the bounds, to a third of the working precision."""
    for _ in range(ctx.prec // 3):
        # The second point serves if the first is the zero itself.
        middles = ((low + (high - low) / parts).mid() for parts in (2, 3))
        if (step := next(((x, side) for x in middles if (side := ball_sign(f(x)))), None)) is None:
            break
        low, high = (low, step[0]) if step[1] > 0 else (step[0], high)
    return low.union(high)


def step_values(generators: Iterable[Generator], fixed: Mapping[Generator, acb]) -> dict[Generator, acb]:
    """Return the value, 0 or 1, of each unit step among the generators at the `fixed` time."""
    return {g: acb(not SamplePoint(fixed).ball(g.inputs[0]).real < 0) for g in generators if g.kind is Kind.STEP}


def sample_signal(x: Scalar, symbol: Generator, points: Sequence[float]) -> list[float]:
    """Evaluate the real part of x at these values of its only symbol. A Dirac impulse counts as zero."""
    impulses = [g for g in x.generators if g.kind is Kind.IMPULSE]

    def at(time: float) -> float:
        fixed = {symbol: acb(time)}
        fixed |= {g: acb(symbol.name == "k" and SamplePoint(fixed).ball(g.inputs[0]).is_zero()) for g in impulses}
        return float(SamplePoint(fixed | step_values(x.generators, fixed)).ball(x).real.mid())

    with ctx.workprec(precision.ESTIMATE_BITS + _max_bit_length(x)):
        return [at(point) for point in points]


def is_provably_invertible(M: Matrix) -> bool:
    with ctx.workprec(precision.PROOF_BITS):
        return not SamplePoint().ball_matrix(M).det().contains(0)


def sign_of_determinant(M: Matrix) -> int | None:
    """Return the sign of the determinant of a real numeric matrix, or None if its ball contains 0."""
    with ctx.workprec(precision.SOLVER_BITS):
        return ball_sign(SamplePoint().ball_matrix(M).det().real)


@lru_cache(maxsize=512)
def _isolate_roots(generator: Generator, sample: int, bits: int) -> list[acb]:
    """Enclose and sort the roots. For a real polynomial, a ball that meets the real axis is taken as a real root."""
    if all(c.rational is not None for c in generator.constants):
        with ctx.workprec(bits):
            numbers = fmpq_poly([c.num.leading_coefficient() for c in generator.constants])
            balls: list[acb] = [root for root, _ in numbers.complex_roots()]  # type: ignore[misc, has-type]
    else:
        bits = max(bits, precision.PROOF_BITS)
        with ctx.workprec(2 * bits):
            coefficients = list(map(SamplePoint(sample=sample).ball, generator.constants))
            balls = acb_poly(coefficients).roots(tol=arb(2) ** -bits, maxprec=2 * bits)
            if all(c.imag.is_zero() for c in coefficients):
                balls = [acb(ball.real) if ball.imag.contains(0) else ball for ball in balls]

    def sort_key(ball: acb) -> tuple[bool, Decimal, Decimal, bool]:
        real, imaginary = (ball_to_decimal(part, precision.SORT_DIGITS) for part in (ball.real, ball.imag))
        return imaginary != 0, real, imaginary.copy_abs(), imaginary < 0

    return sorted(balls, key=sort_key)
