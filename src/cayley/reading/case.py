"""What a case file says."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cayley._errors import Position, UnsupportedError
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.matrix import Matrix
from cayley.reading.expressions import Scope
from cayley.reading.nodes import Node
from cayley.reading.source import Text

PLANAR = "continuous-discrete"
TIMES = ("continuous", "discrete", PLANAR)


@dataclass(frozen=True)
class Parameters:
    """`symbols` has every declared name; `values` has those to which the case gives a value."""

    symbols: Mapping[str, Scalar]
    values: Mapping[Generator, Scalar]


@dataclass(frozen=True, eq=False)
class System:
    """`matrices` holds those of E, A, B, C, D, T and P that were given. `typed` has them before values were put in.

    `origin` is the analysis that produced it, if any did.
    """

    time: str
    matrices: Mapping[str, Matrix]
    typed: Mapping[str, Matrix]
    parameters: Parameters
    scope: Scope
    states: Mapping[str, Scalar]
    origin: str | None = None

    @property
    def varies_with(self) -> list[Scalar]:
        """The states, and the time, that occur in the entries."""
        used = {g for name, M in self.matrices.items() if name not in "TP" for entry in M for g in entry.symbols}
        return [x for x in (*self.states.values(), variable("t"), variable("k")) if x.generator in used]

    @property
    def is_descriptor(self) -> bool:
        return "E" in self.matrices and self.matrices["E"] != Matrix.identity(self.matrices["E"].height)

    @property
    def variable(self) -> Scalar:
        return variable("z" if self.time == "discrete" else "s")

    @property
    def variables(self) -> tuple[str, ...]:
        """Those in which an answer may be written."""
        return (self.variable.generator.name, "t", "k", *["z"] * (self.time == PLANAR))

    def index(self) -> Scalar:
        """The discrete time."""
        if "k" in self.parameters.symbols:
            raise UnsupportedError("k is the time index here, and a parameter too; give the parameter another name")
        return variable("k")


@dataclass(frozen=True)
class Conventions:
    feedback: str = "minus"

    @property
    def sign(self) -> int:
        """The closed loop is A + sign·BK."""
        return 1 if self.feedback == "plus" else -1


@dataclass(frozen=True)
class Request:
    """One entry of `derive`. Its analysis declares the options, so they are not read yet."""

    name: Text
    options: Node
    system: System | None


@dataclass(frozen=True)
class DeriveBlock:
    """A fenced `derive` block of a literate case, between two offsets of the prose."""

    start: int
    end: int
    requests: tuple[Request, ...]


@dataclass(frozen=True)
class InlineValue:
    """`= place-poles.K` in the prose."""

    reference: str
    position: Position


@dataclass(frozen=True)
class CaseFile:
    """`heading` has those of title, author, date and source that were given. `requests` are those under `derive`."""

    path: Path
    heading: Mapping[str, Text]
    intro: Text | None
    paper: str
    detail: str | None
    figures: bool | None
    conventions: Conventions
    parameters: Parameters
    scope: Scope
    requests: tuple[Request, ...]
    claims: tuple[tuple[Text, Node], ...]
    prose: Text | None
    blocks: tuple[DeriveBlock, ...]
    inline_values: tuple[InlineValue, ...]
