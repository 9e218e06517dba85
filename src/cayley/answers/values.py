"""The values that an analysis reports, and the judgement of a claim about one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.equations.equation import Equation, Nonzero
from cayley.equations.terms import Named, Term

ValueKind = Literal[
    "truth", "count", "word", "expression", "matrix", "list", "set", "vectors", "pairs", "matrices", "table"
]
Value = None | bool | int | str | Scalar | Matrix | list["Value"] | dict[str, "Value"]


@dataclass(frozen=True)
class Judgement:
    """The decision on a claim. `confirmed` is None if the claim is undecided.

    `reason` names the sentence that introduces the `evidence`. `true` replaces the computed value where the other
    claims imply a different right one. With `is_rounded`, the evidence concerns the value as typed, and the decision
    concerns all values that round to it.
    """

    confirmed: bool | None
    reason: str
    evidence: tuple[Equation | Nonzero | Named, ...] = ()
    true: Value = None
    is_rounded: bool = False

    @property
    def is_at_a_point(self) -> bool:
        """Return whether the evidence is a set of parameter values at which the claim fails."""
        return self.reason in ("depends", "too wide", "too narrow")


def to_value(value: object) -> Value:
    """Replace terms and equations by their values, within lists and mappings too."""
    if isinstance(value, Term | Equation):
        return value.value
    if isinstance(value, list | tuple):
        return [to_value(item) for item in value]
    if isinstance(value, Mapping):
        return {key: to_value(item) for key, item in value.items()}
    assert value is None or isinstance(value, bool | int | str | Scalar | Matrix)
    return value


def scalars_in(value: object) -> Iterator[Scalar]:
    if isinstance(value, Scalar):
        yield value
    elif isinstance(value, Matrix | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from scalars_in(item)
