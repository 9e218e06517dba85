"""The values that an analysis reports, and how a claim about one is judged."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.equations.equation import Equation, Nonzero
from cayley.equations.terms import Named

if TYPE_CHECKING:
    from cayley.analyses.declaration import Task

Reported = None | bool | int | str | Scalar | Matrix | list["Reported"] | dict[str, "Reported"]
Shape = Literal[
    "truth", "count", "word", "expression", "matrix", "list", "set", "vectors", "pairs", "matrices", "table"
]


@dataclass(frozen=True)
class Trial:
    """A claimed `value` that is not ours, with the `others` claimed of the same derivation."""

    value: Any
    ours: Any
    others: Mapping[str, Any]
    task: "Task"
    derivation: Any


@dataclass(frozen=True)
class Finding:
    """`reason` names a sentence in templates/claims.md, which the `evidence` follows.

    `true` is the value that goes with the other claims, where that is not ours.
    """

    confirmed: bool
    reason: str
    evidence: tuple[Equation | Nonzero | Named, ...] = ()
    true: Reported = None


@dataclass(frozen=True)
class Answer:
    """The attribute of this name of a derivation, or None where that has none.

    A `monic` value is compared up to constant factors. A claim that differs from our value goes to `judge`, which
    tests the defining property; it gives None to let the difference decide. `is_choice` says of a derivation whether
    other values would have been right too.
    """

    name: str
    help: str
    shape: Shape
    monic: bool = False
    judge: Callable[[Trial], Finding | None] | None = None
    is_choice: Callable[[Any], bool] = lambda derivation: False


def always(_: object) -> bool:
    return True
