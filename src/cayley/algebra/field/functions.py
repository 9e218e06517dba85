"""Construct radicals, exponentials, logarithms and trigonometric functions of scalars."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from flint import fmpz

from cayley._errors import UnsupportedError
from cayley.algebra.field.generators import impulse, make_generator
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, from_monomial, total, variable
from cayley.algebra.field.signs import sign


def _generate(kind: Kind, argument: Scalar, index: int = 1, assumption: str = "real") -> Scalar:
    return Scalar.generated_by(Generator(kind, argument.key, argument, index=index, assumption=assumption))


PI = Scalar.generated_by(Generator(Kind.PI, "pi"))
IMAGINARY = _generate(Kind.RADICAL, -ONE, 2)
MAX_ROOT = 12


def _integer_factors(number: int) -> list[tuple[int, int]]:
    """Factor into primes and at most one large composite, since a complete factorisation could take years."""
    whole = fmpz(number)
    factors = whole.factor() if whole.bit_length() <= 100 else whole.factor_smooth(15)
    return [(int(base), int(exponent)) for base, exponent in factors]


def _number_root(number: Fraction, index: int) -> Scalar:
    result = ONE / number.denominator
    for base, exponent in _integer_factors(number.numerator * number.denominator ** (index - 1)):
        if (whole := int(fmpz(base).root(index))) ** index == base:
            result *= whole**exponent
        else:
            assumption = "prime" if fmpz(base).is_probable_prime() else "real"
            result *= _generate(Kind.RADICAL, Scalar.of(base), index, assumption) ** exponent
    return result


def root(x: Scalar, index: int = 2, *, either_sign: bool = False) -> Scalar:
    """Return the principal root. With `either_sign`, as for a ± pair, all squares are extracted: a² gives a."""
    if not x:
        return x
    if index > MAX_ROOT:
        raise UnsupportedError(f"a root of order {index} is too high; the limit is {MAX_ROOT}")
    if sign(x) == -1:
        if index != 2:
            raise UnsupportedError("only the square root of a negative number is defined")
        return IMAGINARY * root(-x, either_sign=either_sign)
    number, factors = x.factors()
    outside, inside = _number_root(abs(number), index), ONE if number > 0 else -ONE
    for factor, exponent in factors:
        known = 1 if either_sign else sign(factor)
        whole = int(exponent / index) if known else 0
        outside *= (factor * (known or 1)) ** whole
        inside *= factor**exponent / (factor * (known or 1)) ** (whole * index)
    if inside == 1:
        return outside
    if index > 2 and not inside.den.is_one():
        raise UnsupportedError("of a quotient with parameters only the square root can be taken")
    return outside * _generate(Kind.RADICAL, inside, index) / inside.denominator


def real_and_imaginary(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return a and b in x = a + jb, treating every generator other than j as real."""
    real = x.replace({IMAGINARY.generator: ZERO})
    return real, (x - real) / IMAGINARY


def exp(x: Scalar) -> Scalar:
    real, angle = real_and_imaginary(x)
    result = cos(angle) + IMAGINARY * sin(angle) if angle else ONE
    for coefficient, monomial in real.terms():
        base = from_monomial(monomial) / real.denominator
        inner = monomial[0][0] if len(monomial) == 1 else None
        is_power = inner and inner.kind is Kind.LOG and coefficient.denominator <= MAX_ROOT
        if inner and is_power and base == Scalar.generated_by(inner):
            result *= power(inner.inputs[0], Scalar.of(coefficient))
        else:
            result *= _generate(Kind.EXP, base, coefficient.denominator) ** coefficient.numerator
    return result


def _is_exponential(x: Scalar) -> bool:
    """Return whether x is a rational multiple of a single exponential."""
    return bool(x.generators) and all(g.kind is Kind.EXP for g in x.generators) and len(x.num) == len(x.den) == 1


def log(x: Scalar) -> Scalar:
    if sign(x) in (0, -1):
        raise UnsupportedError("the logarithm needs a positive argument")
    if (number := x.rational) is not None:
        parts = ((number.numerator, 1), (number.denominator, -1))
        powers = ((base, side * exponent) for whole, side in parts for base, exponent in _integer_factors(whole))
        return total(_generate(Kind.LOG, Scalar.of(base)) * exponent for base, exponent in powers)
    if _is_exponential(x):
        ((factor, above),), ((_, below),) = x.terms(), x.denominator.terms()
        exponents = [*above, *((g, -e) for g, e in below)]
        return log(Scalar.of(factor)) + total(g.argument * e / g.index for g, e in exponents if g.argument is not None)
    return _generate(Kind.LOG, x)


def power(base: Scalar, exponent: Scalar) -> Scalar:
    is_exponential = _is_exponential(base) and sign(base) == 1
    if (number := exponent.rational) is None:
        if not is_exponential and (sequence := _geometric(base, exponent)) is not None:
            return sequence
        return exp(exponent * log(base))
    if number.denominator == 1:
        return base**number.numerator
    if is_exponential:
        return exp(exponent * log(base))
    return root(base, number.denominator) ** number.numerator


def _geometric(base: Scalar, exponent: Scalar) -> Scalar | None:
    """Write base^(ak + b) as a multiple of r^k, where k is discrete time. Return None for any other exponent."""
    k = variable("k")
    offset = exponent.replace({k.generator: ZERO}) if exponent.den.is_one() else ZERO
    if not (slope := (exponent - offset) / k).rational:
        return None
    ratio = power(base, slope)
    sequence = ONE if ratio == 1 else make_generator(Kind.POWER, k, [ratio]) if ratio else impulse(k)
    return sequence * power(base, offset)


def angle(cosine: Scalar, sine: Scalar) -> Scalar:
    """Return the angle that has this cosine and this sine."""
    if not cosine.symbols:
        for twelfths in range(-11, 13):
            if _cos_and_sin(PI * twelfths / 12) == (cosine, sine):
                return PI * twelfths / 12
    return make_generator(Kind.ANGLE, ONE, [cosine, sine])


def _cos_and_sin(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return cos x and sin x. Multiples of π/12 are split off, and the rest is given a positive leading term."""
    twelfths = next((12 * c for c, monomial in x.terms() if monomial == ((PI.generator, 1),)), Fraction(0))
    if not x.den.is_one() or twelfths.denominator != 1:
        twelfths = Fraction(0)
    rest, c, s = x - PI * twelfths / 12, ONE, ZERO
    if len(rest.generators) == 1 and rest.generator.kind is Kind.ANGLE:
        (cosine, sine), turns = rest.generator.constants, (rest / Scalar.generated_by(rest.generator)).integer
        if turns is not None:
            (c, s), rest = real_and_imaginary((cosine + IMAGINARY * sine) ** turns), ZERO
    elif len(rest.generators) == 1 and rest.generator.kind in (Kind.ATAN, Kind.ASIN):
        (value,), turns = rest.generator.inputs, (rest / Scalar.generated_by(rest.generator)).integer
        if turns in (1, -1):
            is_sine = rest.generator.kind is Kind.ASIN
            size = root(1 - value**2) if is_sine else 1 / root(1 + value**2)
            c, s, rest = size, (value if is_sine else value * size) * turns, ZERO
    if rest:
        side = 1 if rest.terms()[0][0] > 0 else -1
        c, s = _generate(Kind.COS, rest * side), _generate(Kind.SIN, rest * side) * side
    if not twelfths:
        return c, s
    two, six = root(Scalar.of(2)), root(Scalar.of(6))
    a, b = real_and_imaginary(((six + two + IMAGINARY * (six - two)) / 4) ** (twelfths.numerator % 24))
    return (c * a - s * b, s * a + c * b) if a and b else (c * a, s * a) if a else (-s * b, c * b)


def cos(x: Scalar) -> Scalar:
    return _cos_and_sin(x)[0]


def sin(x: Scalar) -> Scalar:
    return _cos_and_sin(x)[1]


def _inverse(kind: Kind, function: Callable[[Scalar], Scalar], x: Scalar) -> Scalar:
    """Evaluate the inverse of an odd function that increases on [0, π/2]."""
    if x and (sign(x) or x.terms()[0][0]) < 0:
        return -_inverse(kind, function, -x)
    angles = (PI * twelfths / 12 for twelfths in range(6 + (kind is Kind.ASIN)) if not x.symbols)
    known = next((angle for angle in angles if function(angle) == x), None)
    return _generate(kind, x) if known is None else known


def tan(x: Scalar) -> Scalar:
    return sin(x) / cos(x)


def atan(x: Scalar) -> Scalar:
    return _inverse(Kind.ATAN, tan, x)


def asin(x: Scalar) -> Scalar:
    if sign(1 - x**2) == -1:
        raise UnsupportedError("the arcsine needs an argument from -1 to 1")
    return _inverse(Kind.ASIN, sin, x)


def argument(real: Scalar, imaginary: Scalar) -> Scalar:
    """Return the argument in (-π, π]. An unknown quadrant needs the half-angle formula, which fails at π."""
    across, up = sign(real), sign(imaginary)
    if across == 1:
        return atan(imaginary / real)
    if across == -1 and up is not None:
        return atan(imaginary / real) + PI * (up or 1)
    if up:
        return PI * up / 2 - atan(real / imaginary)
    return 2 * atan(imaginary / (root(real**2 + imaginary**2) + real))


FUNCTIONS: Mapping[str, Callable[[Scalar], Scalar]] = {
    "sqrt": root,
    "exp": exp,
    "log": log,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "asin": asin,
    "acos": lambda x: PI / 2 - asin(x),
    "atan": atan,
    "sinh": lambda x: (exp(x) - exp(-x)) / 2,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "tanh": lambda x: (exp(2 * x) - 1) / (exp(2 * x) + 1),
}
