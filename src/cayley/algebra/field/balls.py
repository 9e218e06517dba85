"""Ball arithmetic: enclosures of scalars, with each symbol at a fixed sample value that meets its assumption."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from zlib import crc32

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar

_PRECISIONS = (128, 2048)


def enclosures(x: Scalar, sample: int = 0) -> Iterator[acb]:
    """Ever tighter balls that contain x."""
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            ball = _enclose(x, sample, {})
        yield ball


def approximation(x: Scalar) -> tuple[Fraction, Fraction]:
    """The real and the imaginary part of a number, to 25 digits."""
    ball = next(enclosures(x))
    if min(part.rel_accuracy_bits() for part in (ball.real, ball.imag)) < 90:
        *_, ball = enclosures(x)
    return _middle(ball)


def sampled(x: Scalar, symbol: Generator, points: Sequence[float]) -> list[float]:
    """The real part of x at these values of its only symbol. Dirac's impulse counts as zero."""
    with ctx.workprec(2 * _PRECISIONS[0]):
        return [float(_enclose(x, 0, {symbol: acb(point)}).real.mid()) for point in points]


def is_surely_invertible(rows: Sequence[Sequence[Scalar]]) -> bool:
    with ctx.workprec(_PRECISIONS[-1]):
        return not acb_mat([[_enclose(x, 0, {}) for x in row] for row in rows]).det().contains(0)


def _middle(ball: acb) -> tuple[Fraction, Fraction]:
    def part(value: arb) -> Fraction:
        return Fraction(0) if value.contains(0) else Fraction(value.str(25, radius=False))

    return part(ball.real), part(ball.imag)


def _enclose(x: Scalar, sample: int, fixed: Mapping[Generator, acb]) -> acb:
    balls = {generator: _enclose_generator(generator, sample, fixed) for generator in x.generators}

    def of_polynomial(part: Scalar) -> acb:
        result = acb(0)
        for coefficient, monomial in part.terms():
            term = acb(fmpq(coefficient.numerator, coefficient.denominator))
            for generator, exponent in monomial:
                term *= balls[generator] ** exponent
            result += term
        return result

    return of_polynomial(x.numerator) / of_polynomial(x.denominator)


def _enclose_generator(generator: Generator, sample: int, fixed: Mapping[Generator, acb]) -> acb:
    if generator in fixed:
        return fixed[generator]
    if fixed and generator.kind is Kind.IMPULSE:
        return acb(next(iter(fixed)).name == "k" and _enclose(generator.inputs[0], sample, fixed).is_zero())
    if generator.kind is Kind.PI:
        return acb.pi()
    if generator.argument is None or generator.kind is Kind.IMPULSE:
        value = fmpq(101 + crc32(f"{sample}{generator.name}".encode()) % 1700, 991)
        return acb(-value if generator.assumption == "negative" else value)
    argument, j = _enclose(generator.argument, sample, fixed), generator.position
    match generator.kind:
        case Kind.RADICAL:
            return argument.root(generator.index) * _enclose(generator.argument.denominator, sample, fixed)
        case Kind.SIN:
            return argument.sin()
        case Kind.COS:
            return argument.cos()
        case Kind.EXP:
            return (argument / generator.index).exp()
        case Kind.POWER:
            return _enclose(generator.constants[0], sample, fixed) ** argument
        case Kind.ANGLE:
            cosine, sine = (_enclose(constant, sample, fixed).real for constant in generator.constants)
            return acb(arb.atan2(sine, cosine))
        case Kind.ROOT:
            return _roots(generator, sample)[j]
        case Kind.EXP_SUM:
            return sum((root**j * (root * argument).exp() for root in _roots(generator, sample)), acb(0))
        case Kind.POWER_SUM:
            return sum((root ** (argument + j) for root in _roots(generator, sample)), acb(0))
    return argument.log()


def _roots(generator: Generator, sample: int) -> list[acb]:
    has_symbols = any(c.symbols for c in generator.constants)
    return _isolated(replace(generator, position=0), sample if has_symbols else 0)


@lru_cache(maxsize=512)
def _isolated(generator: Generator, sample: int) -> list[acb]:
    """A ball that holds one root of a real polynomial, and meets the real axis, is taken to hold a real root."""
    bits = 2 * _PRECISIONS[-1]
    with ctx.workprec(bits):
        coefficients = [_enclose(c, sample, {}) for c in generator.constants]
        balls = acb_poly(coefficients).roots(tol=arb(2) ** -_PRECISIONS[-1], maxprec=bits)
        if all(c.imag.is_zero() for c in coefficients):
            balls = [acb(ball.real) if ball.imag.contains(0) else ball for ball in balls]
    return sorted(
        balls, key=lambda ball: (_middle(ball)[1] != 0, _middle(ball)[0], abs(_middle(ball)[1]), ball.imag < 0)
    )
