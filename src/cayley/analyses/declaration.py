"""What an analysis declares, what it is given, and what it returns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, TypeVar

from cayley._errors import Position
from cayley.algebra.field.assumptions import AssumptionLog, record_assumptions
from cayley.algebra.field.scalar import Scalar
from cayley.analyses.rounding_constraints import RoundingConstraint
from cayley.answers.values import Judgement, Value, to_value
from cayley.equations.equation import Equation
from cayley.reading.case import Conventions, System
from cayley.reading.prose.questions import Question
from cayley.reading.text.nodes import Node, read_bool, read_choice

EQUATIONS, NO_SYSTEM = "equations", ""
Shape = Literal[
    "truth", "count", "word", "expression", "matrix", "list", "set", "vectors", "pairs", "matrices", "table"
]


@dataclass(frozen=True)
class Option:
    """If it `accepts_id`, that of an earlier analysis stands for the value of this name there."""

    name: str
    help: str
    read: Callable[[Node, System], Any]
    default: Any = None
    choices: tuple[str, ...] = ()
    accepts_id: bool = False


def choice(name: str, *choices: str) -> Option:
    """The first choice is the default."""
    listed = ", ".join([f"{choices[0]} (default)", *choices[1:]])
    return Option(
        name,
        listed,
        lambda node, _: read_choice(node, choices, f"a choice for {name}"),
        default=choices[0],
        choices=choices,
    )


def methods(first: str, *others: str) -> Option:
    """`first` is the one by which variants are drawn."""
    return choice("method", "auto", first, *others)


def flag(name: str, help: str, default: bool | None = False) -> Option:
    return Option(name, help, lambda node, _: read_bool(node), default)


FIGURES = flag("figures", "false leaves them out, and true draws them in brief too", None)


@dataclass(frozen=True, kw_only=True)
class Derivation:
    """`checks` close it, each by a route other than the one that found the answer.

    `assumed` are expressions that its steps need to be non-zero; what its verdicts need is found in `conditions.py`.
    The `rounding_constraints` are on answers printed rounded. Its `template` is that of its analysis unless it names another,
    and its `variable` that of its system. If it `is_approximate`, long decimals stand for some of its values.
    """

    template: ClassVar[str | None] = None
    variable: ClassVar[str | None] = None
    checks: Mapping[str, tuple[Equation, ...]]
    assumed: tuple[Scalar, ...] = ()
    rounding_constraints: tuple[RoundingConstraint, ...] = ()
    is_approximate: bool = False

    @property
    def covers_all_cases(self) -> bool:
        """Whether its answer goes through all values of the parameters, the special ones too."""
        return False

    @property
    def warning(self) -> str | None:
        """A limitation of its values, which the user is warned of."""
        return None


# The kind of derivation that a judge is written for. Answers of all kinds stand in one table, so there it is `Any`.
Derivation_co = TypeVar("Derivation_co", covariant=True)


@dataclass(frozen=True)
class ClaimContext(Generic[Derivation_co]):
    """A claimed `value`, with all that is claimed of the same derivation in `others`."""

    value: Any
    expected: Any
    others: Mapping[str, Any]
    task: "Task"
    derivation: Derivation_co


@dataclass(frozen=True)
class Answer:
    """The attribute of this name of a derivation, or None where that has none.

    A `monic` value is compared up to constant factors, and one that `is_phase` modulo 2π. One that `is_multiset` has
    pairs of a value and its multiplicity, and may also be claimed as a plain list.

    A claim that differs from our value goes to `judge`, which tests the defining property; it gives None to let the
    difference decide. `is_nonunique` says of a derivation whether other values would have been right too. For a rounded
    one, `residuals` gives lists of expressions, one of which must vanish. A value that `depends_on` another is judged by the
    one claimed with it.

    `equivalent` says whether two values mean the same, where that takes more than comparing them. If one that `in_special_cases`
    changes at a special value of a parameter, templates/steps/special.md says so. One that `is_supplementary` to an analysis of
    format 1 counts neither for `largest` nor for the style of the page, so that stored cases and seeds keep theirs.
    Unless it `is_in_key`, variants neither ask for it nor list it, so that a stored folder keeps its columns.
    """

    name: str
    help: str
    shape: Shape
    monic: bool = False
    is_phase: bool = False
    is_multiset: bool = False
    judge: Callable[[ClaimContext[Any]], Judgement | None] | None = None
    is_nonunique: Callable[[Any], bool] = lambda derivation: False
    residuals: Callable[[ClaimContext[Any]], Iterable[Iterable[Scalar]]] | None = None
    depends_on: str | None = None
    equivalent: Callable[[Any, Any], bool | None] | None = None
    in_special_cases: bool = False
    is_supplementary: bool = False
    is_in_key: bool = True


def always(_: object) -> bool:
    return True


@dataclass(frozen=True)
class Analysis:
    """`needs` lists the sets of matrices with which it can work, as "ABC" or "T", or `EQUATIONS`, or `NO_SYSTEM`.
    A T is realised for it if it cannot work with one, or `needs_states` with the options as typed.
    Of `one_of`, one must be given.

    A descriptor matrix E, entries that vary, and a dead time are refused unless it `supports` them. It `produces` a
    system for others to work `on`. Students are `asked` for these answers, or else for the first that is not `exists`.
    A claim may use its further `symbols`.
    """

    name: str
    summary: str
    derive: Callable[["Task"], Derivation]
    needs: tuple[str, ...]
    answers: tuple[Answer, ...]
    options: tuple[Option, ...] = ()
    one_of: tuple[str, ...] = ()
    asked: tuple[str, ...] = ()
    produces: Callable[["Task", Any], System] | None = None
    supports: tuple[Literal["E", "varying", "dead time", "ill-posed"], ...] = ()
    needs_states: Callable[[Mapping[str, Node]], bool] = lambda options: False
    symbols: Callable[[System], Mapping[str, Scalar]] = lambda system: {}
    times: tuple[str, ...] = ("continuous", "discrete")


@dataclass(frozen=True, eq=False)
class Task:
    """An analysis with everything that it works on. `full` is whether the steps are to be shown.

    `siblings` are all the tasks of its case, in order, and it has `option_sources` options from some. If it `is_for_variant`,
    it makes the choices that format 1 made among right answers, so that a seed keeps its variants.
    """

    id: str
    analysis: Analysis
    system: System
    options: Mapping[str, Any]
    conventions: Conventions
    full: bool
    position: Position
    numbers: str
    digits: int
    question: Question = field(default_factory=Question)
    ideas: bool | None = None
    checks: bool | None = None
    is_for_variant: bool = False
    option_sources: tuple["Task", ...] = field(default=(), repr=False)
    siblings: Sequence["Task"] = field(default=(), repr=False)
    warn: Callable[[str], None] = field(kw_only=True, repr=False)

    @property
    def method(self) -> str:
        if self.is_for_variant and self.options["method"] == "auto":
            return next(option.choices[1] for option in self.analysis.options if option.name == "method")
        return str(self.options["method"])

    @cached_property
    def _result(self) -> tuple[Derivation, AssumptionLog]:
        with record_assumptions() as ledger:
            return self.analysis.derive(self), ledger

    @property
    def derivation(self) -> Derivation:
        return self._result[0]

    @property
    def has_approximate_data(self) -> bool:
        """Whether long decimals stand for some of what it works on."""
        return self.system.is_approximate or any(task.is_approximate for task in self.option_sources)

    @property
    def is_approximate(self) -> bool:
        return self.has_approximate_data or self.derivation.is_approximate

    @property
    def assumptions(self) -> AssumptionLog:
        return self._result[1]

    @cached_property
    def values(self) -> dict[str, Value]:
        return {answer.name: to_value(getattr(self.derivation, answer.name, None)) for answer in self.analysis.answers}
