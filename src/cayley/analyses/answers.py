"""The values that an analysis reports, and how a claim about one is judged."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.equations.equation import Equation, Nonzero
from cayley.equations.terms import Named, Term

if TYPE_CHECKING:
    from cayley.analyses.declaration import Task

Reported = None | bool | int | str | Scalar | Matrix | list["Reported"] | dict[str, "Reported"]
Shape = Literal[
    "truth", "count", "word", "expression", "matrix", "list", "set", "vectors", "pairs", "matrices", "table"
]


@dataclass(frozen=True)
class Trial:
    """A claimed `value`, with all that is claimed of the same derivation in `others`."""

    value: Any
    ours: Any
    others: Mapping[str, Any]
    task: "Task"
    derivation: Any


@dataclass(frozen=True)
class Finding:
    """`reason` names a sentence in templates/claims.md, which the `evidence` follows. None is undecided.

    `true` is the value that goes with the other claims, where that is not ours. If it `is_rounded`, the evidence is
    of the value as typed, and the finding is of the values that round to it.
    """

    confirmed: bool | None
    reason: str
    evidence: tuple[Equation | Nonzero | Named, ...] = ()
    true: Reported = None
    is_rounded: bool = False

    @property
    def is_at_a_point(self) -> bool:
        """Whether the evidence is values of the parameters at which the claim fails."""
        return self.reason in ("depends", "too wide", "too narrow")


@dataclass(frozen=True)
class Answer:
    """The attribute of this name of a derivation, or None where that has none.

    A `monic` value is compared up to constant factors. A claim that differs from our value goes to `judge`, which
    tests the defining property; it gives None to let the difference decide. `is_choice` says of a derivation whether
    other values would have been right too. For a rounded one, `misses` gives lists of expressions, one of which must
    vanish. A value that `follows` another is judged by the one claimed with it.

    `same` says whether two values mean the same, where that takes more than comparing them. If one that `is_told`
    changes at a special value of a parameter, templates/steps/special.md says so. One that `is_added` to an analysis of
    format 1 counts neither for `largest` nor for the style of the page, so that stored cases and seeds keep theirs.
    """

    name: str
    help: str
    shape: Shape
    monic: bool = False
    judge: Callable[[Trial], Finding | None] | None = None
    is_choice: Callable[[Any], bool] = lambda derivation: False
    misses: Callable[[Trial], Iterable[Iterable[Scalar]]] | None = None
    follows: str | None = None
    same: Callable[[Any, Any], bool | None] | None = None
    is_told: bool = False
    is_added: bool = False


def always(_: object) -> bool:
    return True


def reported(value: object) -> Reported:
    if isinstance(value, Term | Equation):
        return value.value
    if isinstance(value, list | tuple):
        return [reported(item) for item in value]
    if isinstance(value, Mapping):
        return {key: reported(item) for key, item in value.items()}
    assert value is None or isinstance(value, bool | int | str | Scalar | Matrix)
    return value


def scalars_in(value: object) -> Iterator[Scalar]:
    if isinstance(value, Scalar):
        yield value
    elif isinstance(value, Matrix | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from scalars_in(item)
