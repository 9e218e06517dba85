"""The values that an analysis reports, and what is found of a claim about one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.equations.equation import Equation, Nonzero
from cayley.equations.terms import Named, Term

Value = None | bool | int | str | Scalar | Matrix | list["Value"] | dict[str, "Value"]


@dataclass(frozen=True)
class Judgement:
    """`reason` names a sentence in templates/claims.md, which the `evidence` follows. None is undecided.

    `true` is the value that goes with the other claims, where that is not ours. If it `is_rounded`, the evidence is
    of the value as typed, and the finding is of the values that round to it.
    """

    confirmed: bool | None
    reason: str
    evidence: tuple[Equation | Nonzero | Named, ...] = ()
    true: Value = None
    is_rounded: bool = False

    @property
    def is_at_a_point(self) -> bool:
        """Whether the evidence is values of the parameters at which the claim fails."""
        return self.reason in ("depends", "too wide", "too narrow")


def to_value(value: object) -> Value:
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
