"""Define the data that is read from a case file: its parameters, systems, analysis requests and settings."""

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
    """The parameters of a case. `symbols` has every declared name, and `values` the values that the case assigns."""

    symbols: Mapping[str, Scalar]
    values: Mapping[Generator, Scalar]


@dataclass(frozen=True, eq=False)
class System:
    """A system, given by its matrices or by equations.

    `matrices` holds those of E, A, B, C, D, T and P that were given, and `symbolic` holds them before parameter values
    are substituted. `value_trees` keep the form of each entry of T or P, row by row, and `is_factored` is true if that
    form is a product. A system given by equations has a `model`, and has matrices only if it is linear.

    `origin` names the analysis that produced the system, if any, and `conditions` are the assumptions of that analysis.
    If `is_approximate` is true, the entries are long decimal approximations. A sampled system has a `period`. A
    realisation has its T as `source`, and is in controllable canonical form unless `is_observable_form` is true.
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
        """The names that the author has used for parameters, states, signals and blocks."""
        return (*self.parameters.symbols, *self.states, *(self.model.names if self.model else ()))

    @property
    def expressions(self) -> list[Scalar]:
        """All the expressions that define the system."""
        entries = [entry for M in self.matrices.values() for entry in M]
        return [*entries, *self.model.f, *self.model.h] if self.model else entries

    @property
    def varies_with(self) -> list[Scalar]:
        """The states and time variables on which the entries of the state-space matrices depend."""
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
        """The independent variables in which an answer may be written."""
        return (self.variable.generator.name, "t", "k", *["z"] * (self.time == CONTINUOUS_DISCRETE))

    def time_index(self) -> Scalar:
        """Return the discrete time k. Raise `UnsupportedError` if k is also a parameter."""
        if "k" in self.parameters.symbols:
            raise UnsupportedError("k is the time index here, and a parameter too; give the parameter another name")
        return variable("k")


@dataclass(frozen=True)
class Conventions:
    """The notation that a case has chosen. Its `repr` is hashed for variants, so it must not change."""

    feedback: str = "minus"
    companion: str = "last-row"
    imaginary: str = "j"
    symbols: Mapping[str, str] = field(default_factory=dict)

    @property
    def sign(self) -> int:
        """The sign of the feedback, so that the closed-loop matrix is A + sign·BK."""
        return 1 if self.feedback == "plus" else -1


@dataclass(frozen=True)
class Request:
    """An entry of `derive` that names an analysis. Its options stay unread, since the analysis declares them.

    If `has_system` is true but `system` is None, the system had an error, which has already been reported.
    """

    name: Text
    options: Node
    system: System | None
    has_system: bool


@dataclass(frozen=True)
class FencedBlock:
    """A `derive` or `include` block of a literate case. An entry without an analysis is a `Question`."""

    span: ProseSpan
    entries: tuple[Request | Question, ...]
    included: tuple["CaseFile", ...] = ()


@dataclass(frozen=True, eq=False)
class CaseFile:
    """A parsed case file. `keys` are its raw keys over the course's defaults, and `entries` are those of `derive`."""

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
