"""Compute Laplace and z transforms of exponential polynomials, and their inverses."""

from dataclasses import dataclass
from itertools import accumulate
from operator import mul

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.functions import angle, cos, exp, power, root, sin
from cayley.algebra.field.generators import impulse, sum_over_roots
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, from_monomial, total, variable
from cayley.algebra.linear.elimination import inverse, kernel, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.real_modes import is_real_polynomial, modes_of
from cayley.algebra.polynomials import coefficients, from_coefficients
from cayley.algebra.roots import FactorRoots, roots
from cayley.algebra.signals.delays import split_by_delay
from cayley.algebra.signals.partial_fractions import PartialFraction, partial_fractions

MAX_ORDER = 24
_NO_SIGNAL = (
    "expected a signal made of sums and products of powers of the time, exponentials, sines and cosines,"
    f" each term of order {MAX_ORDER} at most"
)
_TOO_MANY_POLES = (
    f"more than {MAX_ORDER} poles belong to one factor that does not split, which is too many for an exact"
    " response; use a model with fewer states"
)


@dataclass(frozen=True)
class TimeDomain:
    """A time domain pairs the `time` t or k with the transform variable `x`, which is s or z."""

    time: Scalar
    x: Scalar

    @property
    def is_discrete(self) -> bool:
        return self.time.generator.name == "k"

    def advance(self, f: Scalar) -> Scalar:
        """Return the derivative of f, or its next value in discrete time."""
        if not self.is_discrete:
            return derivative(f, self.time)
        return self.expand_phases(evaluate(f, self.time, self.time + 1))

    def advances(self, f: Scalar, count: int) -> list[Scalar]:
        return list(accumulate(range(count - 1), lambda g, _: self.advance(g), initial=f))

    def delay_factor(self, delay: Scalar) -> Scalar:
        """Return the factor by which a delay multiplies a transform."""
        return power(self.x, -delay) if self.is_discrete else exp(-delay * self.x)

    def at_zero(self, f: Scalar) -> Scalar:
        return evaluate(f, self.time, 0)

    def initial_values(self, f: Scalar, count: int) -> list[Scalar]:
        """Return f(0), f'(0), …, or f(0), f(1), … in discrete time."""
        return [self.at_zero(g) for g in self.advances(f, count)]

    def expand_phases(self, f: Scalar) -> Scalar:
        """Expand sin(ωt + φ) and cos(ωt + φ) in sin ωt and cos ωt."""
        images = {}
        for g in f.generators:
            if g.kind in (Kind.SIN, Kind.COS) and g.argument is not None and g.argument.depends_on(self.time):
                phase = self.at_zero(g.argument)
                a, b, c, d = cos(phase), sin(phase), cos(g.argument - phase), sin(g.argument - phase)
                images[g] = a * c - b * d if g.kind is Kind.COS else a * d + b * c
        return f.replace(images) if images else f

    def parts(self, f: Scalar) -> list[tuple[Scalar, Scalar]]:
        """Split f into basic signals, such as t·exp(-t), and return each with its constant coefficient."""
        moving = [g for g in f.generators if self.time.generator in g.symbols]
        (below, constant), *others = f.denominator.collect(moving)
        if others:
            raise UnsupportedError(_NO_SIGNAL)
        return [(from_monomial(m) / from_monomial(below), c / constant) for m, c in f.numerator.collect(moving)]


CONTINUOUS, DISCRETE = TimeDomain(variable("t"), variable("s")), TimeDomain(variable("k"), variable("z"))


def basis_solutions(group: FactorRoots, domain: TimeDomain) -> list[Scalar]:
    """Return the fundamental solutions that belong to these characteristic roots, in real form if possible."""
    time = domain.time
    if group.centre is None:
        kind = Kind.POWER_SUM if domain.is_discrete else Kind.EXP_SUM
        simple = [sum_over_roots(kind, group.coefficients, j, time) for j in range(group.degree)]
    elif domain.is_discrete and not group.coefficients[0]:
        return [impulse(time - j) for j in range(group.multiplicity)]
    elif not domain.is_discrete and group.frequency:
        simple = [exp(group.centre * time) * wave(group.frequency * time) for wave in (cos, sin)]
    elif domain.is_discrete and (pair := polar(group)):
        simple = [power(pair[0], time) * wave(pair[1] * time) for wave in (cos, sin)]
    else:
        simple = [power(value, time) if domain.is_discrete else exp(value * time) for value in group.values]
    return [time**j * mode for j in range(group.multiplicity) for mode in simple]


def real_basis_solutions(group: FactorRoots, domain: TimeDomain) -> list[Scalar]:
    """Return the fundamental solutions of roots without a closed form as real modes, for printing."""
    if not is_real_polynomial(group.coefficients):
        return basis_solutions(group, domain)
    waves = (mode.signals(domain.time, discrete=domain.is_discrete) for mode in modes_of(group.coefficients))
    simple = [signal for pair in waves for signal in pair if signal]
    return [domain.time**j * mode for j in range(group.multiplicity) for mode in simple]


def polar(group: FactorRoots) -> tuple[Scalar, Scalar] | None:
    """Return r and θ if the roots are r·exp(±jθ), and otherwise None."""
    if group.centre is None or group.spread is None:
        return None
    r = root(group.coefficients[0], either_sign=True)
    for g in group.centre.generators:
        if g.kind is Kind.COS and g.argument is not None and group.centre == r * cos(g.argument):
            return r, g.argument
    return (r, angle(group.centre / r, group.frequency / r)) if group.frequency else None


@pause_recording()
def transform(f: Scalar, domain: TimeDomain) -> Scalar:
    return total(
        domain.delay_factor(delay) * c * _basic_transform(signal, domain)
        for delay, piece in split_by_delay(Matrix([[f]]), domain.time)
        for signal, c in domain.parts(domain.expand_phases(piece[0, 0]))
    )


def _basic_transform(signal: Scalar, domain: TimeDomain) -> Scalar:
    """Transform a basic signal by the first linear relation among its derivatives or time shifts."""
    if any(g.kind is Kind.IMPULSE for g in signal.generators) and not domain.is_discrete:
        return ONE
    advanced, columns = signal, []
    for order in range(MAX_ORDER + 1):
        columns.append({basic.key: c for basic, c in domain.parts(advanced)})
        keys = dict.fromkeys(key for column in columns for key in column)
        if a := list(kernel(Matrix([column.get(key, ZERO) for column in columns] for key in keys))):
            try:
                start = domain.initial_values(signal, order)
            except ZeroDivisionError:
                break
            above = [total(a[j + i + 1] * start[i] for i in range(order - j)) for j in range(order)]
            image = from_coefficients(above, domain.x) / from_coefficients(a, domain.x)
            return image * domain.x if domain.is_discrete else image
        advanced = domain.advance(advanced)
    from_poles = any(g.kind in (Kind.EXP_SUM, Kind.POWER_SUM) for g in signal.generators)
    raise UnsupportedError(_TOO_MANY_POLES if from_poles else _NO_SIGNAL)


def invert_fraction(fraction: PartialFraction, domain: TimeDomain) -> Matrix:
    """Return the signal whose Laplace transform is this fraction, or whose z transform is z times it."""
    (group,) = roots(fraction.factor**fraction.exponent, domain.x)
    basis = basis_solutions(group, domain)
    n = len(basis)
    if group.centre is None and group.multiplicity == 1:
        # Each of these sums over the roots is the derivative, or the next value, of the one before.
        values = domain.initial_values(basis[0], 2 * n - 1)
        wronskian = Matrix(values[j : j + n] for j in range(n))
    else:
        wronskian = Matrix(domain.initial_values(mode, n) for mode in basis)
    column = Matrix([mode] for mode in basis)
    last = solve(wronskian, column).row(n - 1) if wronskian.numbers is None else inverse(wronskian).row(n - 1) @ column
    responses = domain.advances(last[0, 0], group.degree)
    return fraction.numerator.map(lambda p: total(map(mul, coefficients(p, domain.x), responses)))


@pause_recording()
def inverse_transform(F: Matrix, domain: TimeDomain) -> Matrix:
    """Invert the transform F, which must be strictly proper in continuous time and proper in discrete time."""
    fractions = partial_fractions(F / domain.x if domain.is_discrete else F, domain.x)
    return sum((invert_fraction(fraction, domain) for fraction in fractions), Matrix.zeros(*F.shape))


def integral(F: Matrix, domain: TimeDomain) -> Matrix:
    """Integrate F from 0 to t."""
    return inverse_transform(F.map(lambda f: transform(f, domain) / domain.x), domain)
