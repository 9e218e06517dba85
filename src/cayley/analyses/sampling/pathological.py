"""Pathological sampling periods T, at which two distinct eigenvalues λ have the same exp(λT)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from cayley.algebra.field.functions import PI, exp, sin
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.roots import complex_parts
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.equations.equation import given
from cayley.equations.terms import Named


@dataclass(frozen=True)
class PathologicalPeriods:
    """The periods whose integer multiples are pathological."""

    periods: tuple[Named, ...]
    is_complete: bool  # False if there may be other such periods.
    is_complex: bool
    now: bool  # True if the given period is pathological.
    assumed: tuple[Scalar, ...]


def pathological_periods(groups: Sequence[RootGroup], T: Scalar, *, is_complex: bool) -> PathologicalPeriods:
    """Compare all pairs of eigenvalues.

    The hold also hides a mode λ = 2πjk/T, as if 0 were an eigenvalue. In a real system, -λ already covers that case.
    """
    gaps: list[Scalar] = []
    assumed, is_complete = [], True
    for a, b in combinations([*(v for group in groups for v in group.roots.values), *[ZERO] * is_complex], 2):
        if _may_be_complex(a - b):
            is_complete = False
            has_name = all(g.kind is not Kind.ROOT or len(g.constants) <= 5 for g in (a - b).generators)
            assumed += [exp((a - b) * T) - 1] if has_name else []
            continue
        real, gap = complex_parts(a - b)
        if not is_zero(gap):
            gaps += [gap * (sign(gap) or 1)] if is_zero(real) else []
            assumed.append(sin(gap * T / 2) if is_zero(real) else real)
    # A difference of eigenvalues adds no periods if an integer multiple of it is present.
    needed: list[Scalar] = []
    for gap in gaps:
        if not any((other / gap).integer for other in needed):
            needed = [other for other in needed if not (gap / other).integer] + [gap]
    periods = tuple(given("T_0" if len(needed) == 1 else f"T_{k}", 2 * PI / gap) for k, gap in enumerate(needed, 1))
    return PathologicalPeriods(periods, is_complete, is_complex, now=any(map(is_zero, assumed)), assumed=tuple(assumed))


def _may_be_complex(x: Scalar) -> bool:
    """Return whether x contains a root that is real for only some values of the parameters."""
    roots = (Scalar.generated_by(g) for g in x.generators if g.kind in (Kind.RADICAL, Kind.ROOT))
    return any(root.symbols and sign(root) is None for root in roots)
