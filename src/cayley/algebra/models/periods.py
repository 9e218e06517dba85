"""Find the period of a system of equations in one of its unknowns."""

from collections.abc import Iterable, Iterator, Sequence

from cayley.algebra.field.functions import PI
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar, rational_gcd
from cayley.algebra.field.signs import sign
from cayley.algebra.polynomials import coefficients, degree, is_polynomial

MAX_CYCLES = 200


def slope_of(f: Scalar, x: Scalar, unknowns: Sequence[Scalar]) -> Scalar | None:
    """Return a if f = ax + b, where b is free of x and a is free of all unknowns."""
    if not is_polynomial(f, x) or degree(f, x) != 1:
        return None
    slope = coefficients(f, x)[1]
    return None if any(map(slope.depends_on, unknowns)) else slope


def period_of(functions: Iterable[Scalar], x: Scalar, unknowns: Sequence[Scalar]) -> Scalar | None:
    """Return a common period in x, if x occurs only in sines and cosines with commensurate frequencies.

    It is 2π if that is a period with at most `MAX_CYCLES` cycles in it, as x is then an angle.
    """
    listed = [frequency for f in functions for frequency in _frequencies(f, x, unknowns)]
    frequencies = [frequency for frequency in listed if frequency is not None]
    ratios = [ratio for frequency in frequencies if (ratio := (frequency / frequencies[0]).rational) is not None]
    if not listed or len(ratios) < len(listed):
        return None
    fundamental = frequencies[0] * rational_gcd(ratios) * (sign(frequencies[0]) or 1)
    return 2 * PI if 0 < (fundamental.integer or 0) <= MAX_CYCLES else 2 * PI / fundamental


def _frequencies(f: Scalar, x: Scalar, unknowns: Sequence[Scalar]) -> Iterator[Scalar | None]:
    """Yield the frequency of each occurrence of x, or None for one that is not periodic."""
    for g in (g for g in f.generators if x.generator in g.symbols):
        if g.argument is None:
            yield None
        elif g.kind in (Kind.SIN, Kind.COS) and (slope := slope_of(g.argument, x, unknowns)) is not None:
            yield slope
        else:
            yield from _frequencies(g.argument, x, unknowns)
