"""Decompose the parameter space into the cells that the zeros of some expressions bound.

No expression changes sign within an open cell, so one sample point represents it. For several parameters this is the
open part of a cylindrical algebraic decomposition, with the projection of McCallum and Brown.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, floor
from random import Random

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import derivative, substitute
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import allows
from cayley.algebra.field.zeros import distinct, is_zero
from cayley.algebra.numeric.balls import decimal_parts, fraction_parts
from cayley.algebra.numeric.precision import BOUNDARY_DIGITS, GUARD_DIGITS
from cayley.algebra.polynomials import degree, is_rational_function, leading, resultant
from cayley.algebra.roots import roots

ParameterValues = dict[Generator, Scalar]
MAX_CELLS = 3000
MAX_FACTORS = 40
MAX_FACTOR_SIZE = 1500


def symbols_of(expressions: Iterable[Scalar]) -> list[Scalar]:
    return distinct(Scalar.generated_by(g) for f in expressions for g in f.symbols)


def real_zeros(expressions: Iterable[Scalar], x: Scalar) -> list[Scalar]:
    """Return the real zeros and poles of these functions of x alone, in ascending order."""
    values = (value for f in _factors(expressions) for group in roots(f, x) for value in group.values)
    return sorted(distinct(v for v in values if not decimal_parts(v, BOUNDARY_DIGITS)[1]), key=_near)


def cell_boundaries(expressions: Iterable[Scalar], x: Scalar) -> list[Scalar]:
    """Return the distinct real zeros and poles, together with 0 if x has a declared sign."""
    ordered = sorted([*real_zeros(expressions, x), *[ZERO] * (x.generator.assumption != "real")], key=_near)
    return [a for a, b in pairwise(ordered) if _near(a) != _near(b) or not is_zero(a - b)] + ordered[-1:]


def _near(x: Scalar) -> Fraction:
    return fraction_parts(x, BOUNDARY_DIGITS)[0]


def rational_between(low: Scalar | None, high: Scalar | None) -> Scalar:
    """Return a short decimal strictly between the bounds. None stands for an infinite bound."""
    a, b = (None if end is None else _near(end) for end in (low, high))
    for scale in (10**digits for digits in range(BOUNDARY_DIGITS - GUARD_DIGITS + 1)):
        least, most = (None if a is None else floor(a * scale) + 1), (None if b is None else ceil(b * scale) - 1)
        if least is None or most is None or least <= most:
            number = least if least is not None and least > 0 else most if most is not None and most < 0 else 0
            return Scalar.of(Fraction(number, scale))
    raise UnsupportedError("two special values of a parameter are too close to be told apart")


def _factors(expressions: Iterable[Scalar]) -> list[Scalar]:
    return distinct(f for x in expressions if x.symbols for f, _ in x.factors()[1] if f.symbols)


def sample_points(expressions: Sequence[Scalar]) -> list[ParameterValues] | None:
    """Return a point in each allowed open cell, or None if an expression is not rational or a limit is passed."""
    symbols = symbols_of(expressions)
    if not all(is_rational_function(f, x) for f in expressions for x in symbols):
        return None
    levels, polynomials = [], _factors(expressions)
    while symbols:
        if len(polynomials) > MAX_FACTORS or any(map(_is_too_large, polynomials)):
            return None
        x = min(symbols, key=lambda x: sum(degree(f, x) ** 2 for f in polynomials))
        symbols = [other for other in symbols if other is not x]
        levels.append((x, [f for f in polynomials if f.depends_on(x)]))
        polynomials = _project(polynomials, x) if symbols else []
    points: list[ParameterValues] = [{}]
    for x, in_x in reversed(levels):
        points = [
            point | {x.generator: value}
            for point in points
            for _, _, value in open_intervals((substitute(f, point) for f in in_x), x)
        ]
        if len(points) > MAX_CELLS:
            return None
    return points


def _is_too_large(f: Scalar) -> bool:
    """Return whether f is too large to project. The cost of a resultant grows steeply with the number of symbols."""
    return len(f.symbols) > 1 and f.size * (len(f.symbols) - 1) ** 2 > MAX_FACTOR_SIZE


def _project(polynomials: list[Scalar], x: Scalar) -> list[Scalar]:
    """Return the polynomials that vanish where real roots in x meet, appear or go to infinity."""
    in_x = [f for f in polynomials if f.depends_on(x)] + [x] * (x.generator.assumption != "real")
    meetings = (resultant(f, g, x) for f, g in combinations(in_x, 2))
    folds = (resultant(f, derivative(f, x), x) for f in in_x if degree(f, x) > 1)
    others = (f for f in polynomials if not f.depends_on(x))
    return _factors([*others, *(leading(f, x) for f in in_x), *meetings, *folds])


def open_intervals(expressions: Iterable[Scalar], x: Scalar) -> list[tuple[Scalar | None, Scalar | None, Scalar]]:
    """Return the ends and an interior point of each open cell that the assumption on x allows."""
    ends = [None, *cell_boundaries(expressions, x), None]
    return [(low, high, value) for low, high in pairwise(ends) if allows(x, value := rational_between(low, high))]


def probe_points(symbols: Sequence[Scalar], count: int) -> list[ParameterValues]:
    """Return reproducible points with round coordinates of both signs and several sizes, for use without cells."""
    sizes = ("1", "2", "1/2", "3", "5", "1/10", "10", "100")
    numbers = [Scalar.of(side * Fraction(size)) for size in sizes for side in (1, -1)]
    choices, rng = [[value for value in numbers if allows(x, value)] for x in symbols], Random(0)
    level = [[listed[k] for listed in choices] for k in range(min(map(len, choices), default=0))]
    mixed = [[rng.choice(listed) for listed in choices] for _ in range(count * (len(symbols) > 1))]
    return [{x.generator: value for x, value in zip(symbols, row, strict=True)} for row in [*level, *mixed][:count]]
