"""Where in the parameters some expressions are all positive."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra import inequalities
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.inequalities import Interval
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups


@dataclass(frozen=True)
class Region:
    """With a single parameter, the `positive` expressions are solved for `intervals`."""

    positive: list[Scalar]
    intervals: list[Interval] | None

    @property
    def is_everything(self) -> bool:
        return not self.positive or (bool(self.intervals) and all(i.is_everything for i in self.intervals or ()))

    @property
    def bounds(self) -> list[RootGroup]:
        """The roots among which the ends of the intervals are."""
        return [group for f in self.positive for i in (self.intervals or ())[:1] for group in root_groups(f, i.symbol)]


def region(expressions: Sequence[Scalar]) -> Region:
    needed = inequalities.simplified(expressions)
    return Region(needed, inequalities.solution(needed))
