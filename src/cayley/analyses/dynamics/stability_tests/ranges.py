"""Stability as a function of a single parameter, on each interval and at each endpoint."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors
from cayley.algebra.polynomials import degree, is_polynomial
from cayley.algebra.regions.cells import symbols_of
from cayley.algebra.regions.inequalities import Interval, merge_intervals, partition_line
from cayley.analyses.specialisation import system_at
from cayley.analyses.steps.region import endpoint_roots
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.answers.values import scalars_in
from cayley.equations.terms import Term
from cayley.reading.case import System

MAX_DEGREE = 8


@dataclass(frozen=True)
class StabilityResult:
    """The stability of a system without free parameters."""

    verdict: str
    unstable_roots: int
    bibo_stable: bool | None
    on_boundary: int
    polynomial: Term
    transfer: Term | None


@dataclass(frozen=True)
class StabilityRanges:
    """A partition of the range of a parameter into intervals of constant stability."""

    cells: list[tuple[Interval, StabilityResult]]

    def where(self, name: str, value: object) -> list[Interval]:
        return merge_intervals(cell for cell, result in self.cells if getattr(result, name) == value)

    def is_only_at_points(self, verdict: str) -> bool:
        return all(interval.is_point for interval in self.where("verdict", verdict))

    def always(self, name: str) -> Any:
        """Return the value of this field of the results if it is the same on all intervals, or else None."""
        values = {getattr(result, name) for _, result in self.cells}
        return values.pop() if len(values) == 1 else None

    @property
    def turning_points(self) -> list[tuple[Interval, StabilityResult]]:
        """The points with a closed form at which the verdict differs from that on at least one side."""
        verdicts = {at.verdict for _, at in self.cells}
        ends = [end for verdict in verdicts for i in self.where("verdict", verdict) for end in (i.low, i.high)]
        points = ((cell, at) for cell, at in self.cells if cell.is_point and any(cell.low is end for end in ends))
        return [(cell, at) for cell, at in points if not endpoint_roots([cell])]

    @property
    def bibo_points(self) -> list[tuple[Interval, StabilityResult]]:
        """The isolated values at which a cancellation makes the system BIBO stable, if they have a closed form."""
        isolated = [interval for interval in self.where("bibo_stable", True) if interval.is_point]
        return [(cell, at) for cell, at in self.cells if cell in isolated and not endpoint_roots([cell])]

    def bounds(self, name: str) -> list[RootGroup]:
        values = dict.fromkeys(getattr(result, name) for _, result in self.cells)
        return endpoint_roots([interval for value in values for interval in self.where(name, value)])


def only_parameter(system: System) -> Scalar | None:
    entries = [*scalars_in(dict(system.matrices)), *system.conditions]
    symbols = [x for x in symbols_of(entries) if x.generator.kind is Kind.PARAMETER]
    return symbols[0] if len(symbols) == 1 else None


@pause_recording()
def partition_by_stability(
    system: System, x: Scalar, critical: Sequence[Scalar], judge: Callable[[System], StabilityResult | None]
) -> StabilityRanges | None:
    """Split the range of x at the zeros of the `critical` expressions, or return None if they cannot be solved."""
    entries = list(scalars_in(dict(system.matrices)))
    factors = critical_factors([*critical, *system.conditions, *(entry.denominator for entry in entries)])
    factors = [f for f in factors if f.symbols == [x.generator]]
    if not all(is_polynomial(f.numerator, x) for f in (*entries, *factors)):
        return None
    if any(degree(f, x) > (MAX_DEGREE if f.generators == f.symbols else 2) for f in factors):
        return None

    def decide(value: Scalar) -> StabilityResult | None:
        try:
            special = system_at(system, {x.generator: value})
        except ZeroDivisionError:
            return None
        if (result := judge(special)) is None:
            raise UnsupportedError
        return result

    try:
        return StabilityRanges(partition_line(x, factors, decide))
    except (UnsupportedError, ZeroDivisionError, CheckError):
        return None
