"""Write signals as sums of real modes, even if the roots have no closed form. Use this only for printing."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from flint import arb, ctx

from cayley.algebra.field.functions import cos, exp, power, sin
from cayley.algebra.field.generators import make_generator, named_root
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ZERO, Monomial, Scalar, total
from cayley.algebra.numeric.balls import SamplePoint, decimal_parts
from cayley.algebra.numeric.precision import DOMINANCE_DIGITS, ESTIMATE_BITS, ZERO_DIGITS

_REAL, _IMAGINARY, _MODULUS, _ARGUMENT = range(4)


def _part(x: Scalar, which: int) -> Scalar:
    return make_generator(Kind.PART, x, position=which)


def real_parts(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return the real and imaginary parts of a number, as scalars."""
    real, imaginary = decimal_parts(x, ZERO_DIGITS)
    if not imaginary:
        return x if real else ZERO, ZERO
    return _part(x, _REAL) if real else ZERO, _part(x, _IMAGINARY)


@dataclass(frozen=True)
class RealMode:
    """A mode belongs to a real root, or to the upper root of a complex pair."""

    root: Scalar
    real: Scalar
    imaginary: Scalar

    def dominance(self, *, discrete: bool) -> Decimal:
        """Return the real part, or the modulus in discrete time. The slowest mode has the largest value."""
        return decimal_parts(_part(self.root, _MODULUS) if discrete else self.real, DOMINANCE_DIGITS)[0]

    def signals(self, time: Scalar, *, discrete: bool) -> tuple[Scalar, Scalar]:
        """Return the real and imaginary parts of exp(root·time), or of root^time."""
        if not self.imaginary:
            return power(self.root, time) if discrete else exp(self.root * time), ZERO
        size = power(_part(self.root, _MODULUS), time) if discrete else exp(self.real * time)
        phase = (_part(self.root, _ARGUMENT) if discrete else self.imaginary) * time
        return size * cos(phase), size * sin(phase)


def are_numerically_zero(values: Iterable[Scalar]) -> bool:
    """Return whether all values are numbers whose tightest balls contain 0."""
    return not any(x.symbols or any(decimal_parts(x, ZERO_DIGITS)) for x in values)


def is_real_polynomial(ascending: tuple[Scalar, ...]) -> bool:
    """Return whether all coefficients are real numbers."""
    return all(c.rational is not None or not (c.symbols or decimal_parts(c, ZERO_DIGITS)[1]) for c in ascending)


def modes_of(ascending: tuple[Scalar, ...]) -> list[RealMode]:
    roots = (named_root(ascending, number) for number in range(len(ascending) - 1))
    return [RealMode(root, *real_parts(root)) for root in roots if decimal_parts(root, ZERO_DIGITS)[1] >= 0]


def growth_rate(monomial: Monomial) -> float:
    """Return the exponential growth rate of a monomial. It serves only to sort the printed modes."""
    modes = ((g, e) for g, e in monomial if g.kind in (Kind.EXP, Kind.POWER, Kind.IMPULSE))
    return sum(-1e300 if g.kind is Kind.IMPULSE else e * float(_logarithm(g)) for g, e in modes)


def _logarithm(g: Generator) -> arb:
    with ctx.workprec(ESTIMATE_BITS):
        ball = SamplePoint().ball(g.inputs[0] if g.kind is Kind.EXP else g.constants[0])
        return ball.real / g.index if g.kind is Kind.EXP else abs(ball).log()


def is_numeric_sum(g: Generator) -> bool:
    return g.kind in (Kind.EXP_SUM, Kind.POWER_SUM) and is_real_polynomial(g.constants)


def in_real_modes(x: Scalar) -> Scalar:
    """Expand each sum over the roots of a numeric polynomial into real modes."""
    images = {g: _expand_root_sum(g) for g in x.generators if is_numeric_sum(g) and g.inputs[0].symbols}
    return x.replace(images) if images else x


@lru_cache(maxsize=256)
def _expand_root_sum(g: Generator) -> Scalar:
    def term(mode: RealMode) -> Scalar:
        (a, b), (c, s) = real_parts(mode.root**g.position), mode.signals(g.inputs[0], discrete=g.kind is Kind.POWER_SUM)
        return (a * c - b * s) * (2 if mode.imaginary else 1)

    return total(map(term, modes_of(g.constants)))
