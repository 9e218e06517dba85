"""Build the Routh table, and count the roots on either side of the stability boundary."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import real_and_imaginary
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.polynomials import coefficients, degree, factorise, monic


@dataclass(frozen=True)
class RouthRow:
    """The row of x^`power` in a Routh table. In a special case, `found` holds the entries that were replaced.

    A `repair` of "derivative" means that the row was zero, and the auxiliary polynomial of the row above was
    differentiated. "shift" means that it began with `zeros` zeros, and was multiplied by 1 + (-x²)^zeros, which is
    positive on the imaginary axis.
    """

    power: int
    entries: tuple[Scalar, ...]
    repair: Literal["derivative", "shift"] | None = None
    found: tuple[Scalar, ...] = ()
    zeros: int = 0


@dataclass(frozen=True)
class RootCount:
    """This counts the roots strictly `outside` the stable region and on its `boundary`, with multiplicity."""

    outside: int
    boundary: int


def routh_table(p: Scalar, x: Scalar) -> list[RouthRow]:
    a = coefficients(p, x)[::-1]
    rows = [RouthRow(len(a) - 1, tuple(a[::2]))]
    for power in range(len(a) - 2, -1, -1):
        computed = a[1::2]
        if len(rows) > 1:
            upper, lower = rows[-2].entries, (*rows[-1].entries, ZERO)
            computed = [upper[j] - upper[0] * lower[j] / lower[0] for j in range(1, len(upper))]
        rows.append(_make_row(power, tuple(computed), rows[-1]))
    return rows


def _make_row(power: int, computed: tuple[Scalar, ...], above: RouthRow) -> RouthRow:
    zeros = next((j for j, entry in enumerate(computed) if not is_zero(entry)), None)
    if zeros is None:
        entries = tuple(above.entries[j] * (above.power - 2 * j) for j in range(len(computed)))
        return RouthRow(power, entries, "derivative", computed)
    if zeros:
        shifted = (*computed[zeros:], *[ZERO] * zeros)
        entries = tuple(a + b * (-1) ** zeros for a, b in zip(computed, shifted, strict=True))
        return RouthRow(power, entries, "shift", computed, zeros)
    return RouthRow(power, computed)


def count_from_table(rows: list[RouthRow]) -> RootCount | None:
    """Count the roots, or return None if a sign in the first column depends on the parameters."""
    signs = [sign(row.entries[0]) for row in rows]
    if None in signs:
        return None
    changes = [a != b for a, b in pairwise(signs)]
    auxiliary = next((k for k, row in enumerate(rows[1:]) if row.repair == "derivative"), len(rows) - 1)
    return RootCount(sum(changes), rows[auxiliary].power - 2 * sum(changes[auxiliary:]))


def to_half_plane(p: Scalar, x: Scalar, w: Scalar) -> Scalar:
    """Return (1 - w)^n p((1 + w)/(1 - w)). The unit disc maps to the left half-plane, and a root at -1 drops out."""
    return evaluate(p, x, (1 + w) / (1 - w)) * (1 - w) ** degree(p, x)


def root_count(p: Scalar, x: Scalar, *, discrete: bool) -> RootCount | None:
    if degree(real := _real_multiple(p, x), x) > degree(p, x):
        doubled = root_count(real, x, discrete=discrete)
        return doubled and RootCount(doubled.outside // 2, doubled.boundary // 2)
    moved = to_half_plane(p, x, x) if discrete else p
    count = count_from_table(routh_table(moved, x))
    return count and RootCount(count.outside, count.boundary + degree(p, x) - degree(moved, x))


def is_stable(p: Scalar, x: Scalar, *, discrete: bool) -> bool | None:
    """Return whether all roots lie strictly inside the stable region, or None if that depends on the parameters."""
    if count := root_count(p, x, discrete=discrete):
        return count == RootCount(0, 0)
    if unstable_factor(p, x, discrete=discrete):
        return False
    p = _real_multiple(p, x)
    moved = monic(to_half_plane(p, x, x) if discrete else p, x)
    necessary = (*coefficients(moved, x), *(row.entries[0] for row in routh_table(moved, x)))
    fails = degree(moved, x) < degree(p, x) or any(row.repair for row in routh_table(moved, x))
    return False if fails or any(sign(c) in (0, -1) for c in necessary) else None


def _real_multiple(p: Scalar, x: Scalar) -> Scalar:
    """Return p made monic, and multiplied by its conjugate if it is complex."""
    real, imaginary = real_and_imaginary(monic(p, x))
    return real**2 + imaginary**2 if imaginary else real


def unstable_factor(p: Scalar, x: Scalar, *, discrete: bool) -> Scalar | None:
    """Return a factor that has an unstable root for all parameter values, such as one with a negative coefficient."""
    for factor, _ in factorise(p, x):
        real = _real_multiple(factor, x)
        count = root_count(real, x, discrete=discrete)
        moved = monic(to_half_plane(real, x, x), x) if discrete else real
        if (count and count.outside) or -1 in map(sign, coefficients(moved, x)):
            return factor
    return None


def stability_conditions(p: Scalar, x: Scalar, *, discrete: bool) -> list[Scalar]:
    """Return expressions that are all positive exactly where every root lies strictly inside the stable region."""
    p = _real_multiple(p, x)
    moved = to_half_plane(p, x, x) if discrete else p
    rows = routh_table(moved, x)
    if degree(moved, x) < degree(p, x) or any(row.repair for row in rows):
        return [ZERO]
    return [row.entries[0] for row in rows]
