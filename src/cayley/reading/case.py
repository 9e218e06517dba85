"""What a case file says."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.delays import is_dead_time
from cayley.reading.course import Course
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.value_tree import ValueTree
from cayley.reading.models.model import EquationModel
from cayley.reading.prose.questions import Question
from cayley.reading.prose.spans import Prose, ProseSpan
from cayley.reading.text.nodes import Node
from cayley.reading.text.source import Text

CONTINUOUS_DISCRETE = "continuous-discrete"
TIME_DOMAINS = ("continuous", "discrete", CONTINUOUS_DISCRETE)


@dataclass(frozen=True)
class Parameters:
    """`symbols` has every declared name; `values` has those to which the case gives a value."""

    symbols: Mapping[str, Scalar]
    values: Mapping[Generator, Scalar]


@dataclass(frozen=True, eq=False)
class System:
    """`matrices` holds those of E, A, B, C, D, T and P that were given. `symbolic` has them before values were put in.

    `origin` is the analysis that produced it, if any did, and the `conditions` are those of that analysis. If it
    `is_approximate`, long decimals stand for its entries. If it `is_factored`, T or P was typed as a product.
    `value_trees` say how each entry of that was typed, row by row.

    One that was given by equations has a `model`, and no matrices unless it is linear. One that realises a T as it was
    typed has that as its `source`, and is in controllable form unless it `is_observable_form`. A sampled one has a `period`.
    """

    time: str
    matrices: Mapping[str, Matrix]
    symbolic: Mapping[str, Matrix]
    parameters: Parameters
    scope: Scope
    states: Mapping[str, Scalar]
    origin: str | None = None
    is_approximate: bool = False
    conditions: tuple[Scalar, ...] = ()
    is_factored: bool = False
    value_trees: tuple[ValueTree, ...] = ()
    model: EquationModel | None = None
    source: "System | None" = None
    is_observable_form: bool = False
    period: Scalar | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """Those that the author has taken."""
        return (*self.parameters.symbols, *self.states, *(self.model.names if self.model else ()))

    @property
    def expressions(self) -> list[Scalar]:
        """Every expression that defines it."""
        return [
            *(entry for M in self.matrices.values() for entry in M),
            *((*self.model.f, *self.model.h) if self.model else ()),
        ]

    @property
    def varies_with(self) -> list[Scalar]:
        """The states, and the time, that occur in the entries."""
        used = {g for name, M in self.matrices.items() if name not in "TP" for entry in M for g in entry.symbols}
        return [x for x in (*self.states.values(), variable("t"), variable("k")) if x.generator in used]

    @property
    def is_descriptor(self) -> bool:
        return "E" in self.matrices and self.matrices["E"] != Matrix.identity(self.matrices["E"].height)

    @property
    def has_dead_time(self) -> bool:
        return any(is_dead_time(g) for entry in self.matrices.get("T", ()) for g in entry.generators)

    @property
    def variable(self) -> Scalar:
        return variable("z" if self.time == "discrete" else "s")

    @property
    def variables(self) -> tuple[str, ...]:
        """Those in which an answer may be written."""
        return (self.variable.generator.name, "t", "k", *["z"] * (self.time == CONTINUOUS_DISCRETE))

    def time_index(self) -> Scalar:
        """The discrete time."""
        if "k" in self.parameters.symbols:
            raise UnsupportedError("k is the time index here, and a parameter too; give the parameter another name")
        return variable("k")


@dataclass(frozen=True)
class Conventions:
    feedback: str = "minus"
    companion: str = "last-row"
    imaginary: str = "j"
    symbols: Mapping[str, str] = field(default_factory=dict)

    @property
    def sign(self) -> int:
        """The closed loop is A + sign·BK."""
        return 1 if self.feedback == "plus" else -1


@dataclass(frozen=True)
class Request:
    """One entry of `derive`. Its analysis declares the options, so they are not read yet.

    A system that `has_system` and yet None had a fault, which has been reported.
    """

    name: Text
    options: Node
    system: System | None
    has_system: bool


@dataclass(frozen=True)
class FencedBlock:
    """A fenced `derive` or `include` block of a literate case. An entry that is only posed has no analysis."""

    span: ProseSpan
    entries: tuple[Request | Question, ...]
    included: tuple["CaseFile", ...] = ()


@dataclass(frozen=True, eq=False)
class CaseFile:
    """`keys` are as they were typed, with the course's defaults. The `entries` are those under `derive`."""

    path: Path
    course: Course
    keys: Mapping[str, Node]
    heading: Mapping[str, Text]
    intro: Prose | None
    question: Question
    header: tuple[Text, ...]
    name_line: tuple[Text, ...] | bool
    is_numbered: bool | None
    fonts: tuple[Path | Text, ...]
    bibliography: Path | None
    images: Mapping[str, Text]
    paper: str
    detail: str | None
    numbers: str
    digits: int
    includes: str
    figures: bool | None
    ideas: bool | None
    checks: bool | None
    contents: bool
    fold: bool
    conventions: Conventions
    parameters: Parameters
    scope: Scope
    system: System | None
    entries: tuple[Request | Question, ...]
    claims: tuple[tuple[Text, Node], ...]
    prose: Prose | None
    blocks: tuple[FencedBlock, ...]

    @property
    def all_entries(self) -> list[Request | Question]:
        return [*(entry for block in self.blocks for entry in block.entries), *self.entries]

    @property
    def included(self) -> list["CaseFile"]:
        return [file for block in self.blocks for file in block.included]

    @property
    def requests(self) -> Iterator[Request]:
        return (entry for entry in self.all_entries if isinstance(entry, Request))
