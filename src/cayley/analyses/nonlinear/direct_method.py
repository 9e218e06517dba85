"""The conclusions of Lyapunov's theorems from the signs of V and its derivative, also as a parameter varies."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.models.definiteness import (
    Definiteness,
    gradient_at_origin,
    principal_minors,
    quadratic_part,
    sign_near_origin,
)
from cayley.algebra.models.symbols import is_signal
from cayley.algebra.polynomials import is_rational_function
from cayley.algebra.regions.cells import symbols_of
from cayley.algebra.regions.inequalities import Interval, merge_intervals, partition_line
from cayley.analyses.steps.region import ParameterRegion, endpoint_roots, positive_region
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.equations.functions import leading_minors


@dataclass(frozen=True)
class LyapunovConclusion:
    """The signs of V and of its derivative, each None if the tests do not determine it."""

    V: Definiteness | None
    rate: Definiteness | None

    @property
    def is_negated(self) -> bool:
        """True if the theorem applies to -V."""
        return _verdict(self.V, self.rate) is None and self.verdict is not None

    @property
    def verdict(self) -> str | None:
        return _verdict(self.V, self.rate) or _verdict(_negated(self.V), _negated(self.rate))

    @property
    def is_global(self) -> bool:
        """True if V is radially unbounded and both signs hold everywhere."""
        is_unbounded = self.V and self.V.is_strict and self.V.method in ("powers", "form")
        return bool(is_unbounded and self.rate and self.rate.is_global)


@dataclass(frozen=True)
class ParameterCase:
    """The conclusion on some intervals of the only parameter."""

    intervals: list[Interval]
    conclusion: LyapunovConclusion

    @property
    def bounds(self) -> list[RootGroup]:
        return endpoint_roots(self.intervals)


def _negated(sign: Definiteness | None) -> Definiteness | None:
    return sign if sign is None or sign.method == "zero" else replace(sign, side=-sign.side)


def _verdict(V: Definiteness | None, rate: Definiteness | None) -> str | None:
    """Apply Lyapunov's theorems. If V ≥ 0 has a negative definite derivative, it is itself positive definite."""
    if V is None or rate is None:
        return None
    if V.side == 1 and rate.side == -1 and (V.is_strict or rate.is_strict):
        return "asymptotically stable" if rate.is_strict else "stable"
    return "unstable" if V.side >= 0 and rate.side == 1 and rate.is_strict else None


@pause_recording()
def parameter_cases(general: LyapunovConclusion, V: Scalar, rate: Scalar, x: Sequence[Scalar]) -> list[ParameterCase]:
    """Split the range of a single parameter where a coefficient or a principal minor changes its sign."""
    parameters = [a for a in symbols_of([V, rate]) if not is_signal(a.generator)]
    if len(parameters) != 1 or not all(is_rational_function(f, parameters[0]) for f in (V, rate)):
        return []
    (a,) = parameters

    def sign_at(f: Scalar, value: Scalar, cell: Interval) -> Definiteness | None:
        result = sign_near_origin(evaluate(f, a, value), x)
        # A factorisation at one value of the parameter need not hold on the rest of the interval.
        return result if cell.is_point or not result or result.method != "factors" else None

    groups: dict[object, tuple[list[Interval], LyapunovConclusion]] = {}
    with suppress(UnsupportedError, ZeroDivisionError):
        critical = [c for f in (V, rate) for c in _critical(f, x)]
        for cell, value in partition_line(a, critical, lambda value: value):
            with suppress(ZeroDivisionError):
                signs = general.V or sign_at(V, value, cell), general.rate or sign_at(rate, value, cell)
                result = LyapunovConclusion(*signs)
                kinds = (s and (s.side, s.is_strict, s.is_global, s.method == "zero") for s in signs)
                groups.setdefault((*kinds, result.is_global), ([], result))[0].append(cell)
        cases = [ParameterCase(merge_intervals(cells), result) for cells, result in groups.values()]
        is_informative = any(case.conclusion.V and case.conclusion.rate for case in cases)
        return sorted(cases, key=lambda case: case.conclusion.verdict is None) if is_informative else []
    return []


def _critical(f: Scalar, x: Sequence[Scalar]) -> Iterator[Scalar]:
    moving = [g for g in f.generators if any(map(is_signal, g.symbols))]
    yield from (c for part in (f.numerator, f.denominator) for _, c in part.collect(moving))
    yield from gradient_at_origin(f, x)
    yield from principal_minors(quadratic_part(f, x)).values()


@pause_recording()
def sylvester_region(
    general: LyapunovConclusion, V: Scalar, rate: Scalar, x: Sequence[Scalar]
) -> ParameterRegion | None:
    """Return where the quadratic parts make V positive definite and its derivative negative definite, if anywhere."""
    is_definite = general.V is not None and general.V.side == 1 and general.V.is_strict
    functions = [-rate] if is_definite else [V, -rate]
    with suppress(UnsupportedError, ZeroDivisionError):
        if not any(slope for f in functions for slope in gradient_at_origin(f, x)):
            region = positive_region(
                [minor.scalar for f in functions for minor in leading_minors(quadratic_part(f, x))]
            )
            return region if region.holds is None else None
    return None
