"""Regions of the parameter space in which expressions are positive, or in which a polynomial is stable."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.polynomials import factorise, from_coefficients, monic
from cayley.algebra.regions import inequalities
from cayley.algebra.regions.cells import probe_points, sample_points, symbols_of
from cayley.algebra.regions.inequalities import Interval, are_positive
from cayley.algebra.regions.routh import is_stable, stability_conditions
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups


@dataclass(frozen=True)
class ParameterRegion:
    """The parameter values for which all the `positive` expressions are positive."""

    positive: list[Scalar]
    intervals: list[Interval] | None  # The solution of the inequalities, if there is a single parameter.

    @property
    def is_everything(self) -> bool:
        return not self.positive or (bool(self.intervals) and all(i.is_everything for i in self.intervals or ()))

    @cached_property
    def is_empty(self) -> bool:
        """True if the region is proved to be empty."""
        if self.intervals is not None or any(sign(f) in (0, -1) for f in self.positive):
            return not self.intervals
        with pause_recording():
            symbols = symbols_of(self.positive)
            with suppress(UnsupportedError):
                if any(are_positive(self.positive, point) for point in probe_points(symbols, 30)):
                    return False
            points = sample_points(self.positive)
        return points is not None and not any(are_positive(self.positive, point) for point in points)

    @property
    def holds(self) -> bool | None:
        """True if the inequalities always hold, false if they never do, and None if that depends on parameters."""
        return True if self.is_everything else False if self.is_empty else None

    @property
    def bounds(self) -> list[RootGroup]:
        return endpoint_roots(self.intervals or [])


def endpoint_roots(intervals: Sequence[Interval]) -> list[RootGroup]:
    """Return the root groups of those endpoints that have no closed form."""
    ends = ((i.symbol, end) for i in intervals for end in (i.low, i.high) if end is not None)
    named = (from_coefficients(g.constants, x) for x, end in ends for g in end.generators if g.kind is Kind.ROOT)
    return [group for f in {f.key: f for f in named}.values() for group in root_groups(f, intervals[0].symbol)]


@pause_recording()
def positive_region(expressions: Sequence[Scalar]) -> ParameterRegion:
    needed = inequalities.simplify_inequalities(expressions)
    return ParameterRegion(needed, inequalities.solve_inequalities(needed))


@pause_recording()
def stable_region(p: Scalar, x: Scalar, *, discrete: bool) -> ParameterRegion:
    """Return the region in which all roots of p lie in the open left half-plane, or inside the unit circle.

    >>> from cayley.algebra.field.scalar import parameter, variable
    >>> s, k = variable("s"), parameter("k")
    >>> (interval,) = stable_region(s**3 + 3 * s**2 + 2 * s + k, s, discrete=False).intervals
    >>> interval.low.integer, interval.high.integer
    (0, 6)
    """
    if (settled := is_stable(p, x, discrete=discrete)) is not None:
        return ParameterRegion([] if settled else [-ONE], None)
    factors = (monic(factor, x) for factor, _ in factorise(p, x))
    return positive_region([f for factor in factors for f in stability_conditions(factor, x, discrete=discrete)])
