"""The types with which an analysis declares itself, receives its task and returns its derivation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, Literal, TypeVar, get_args, get_type_hints

from cayley._errors import CheckError, Position
from cayley.algebra.field.assumptions import AssumptionLog, record_assumptions
from cayley.algebra.field.scalar import Scalar
from cayley.analyses.rounding_constraints import RoundingConstraint
from cayley.answers.values import Judgement, Value, ValueKind, to_value
from cayley.equations.equation import Equation
from cayley.reading.case import Conventions, System
from cayley.reading.prose.questions import Question
from cayley.reading.text.nodes import Node, read_bool, read_choice

EQUATIONS, NO_SYSTEM = "equations", ""


@dataclass(frozen=True)
class Option:
    """An option of an analysis. If it `accepts_id`, an earlier task's id supplies that task's value of this name."""

    name: str
    help: str
    read: Callable[[Node, System], Any]
    default: Any = None
    choices: tuple[str, ...] = ()
    accepts_id: bool = False


def choice(name: str, *choices: str) -> Option:
    """Declare an option with a fixed set of choices, of which the first is the default.

    >>> choice("side", "right", "left").help
    'right (default), left'
    """
    listed = ", ".join([f"{choices[0]} (default)", *choices[1:]])
    return Option(name, listed, lambda node, _: read_choice(node, choices, f"a choice for {name}"), choices[0], choices)


def methods(first: str, *others: str) -> Option:
    """Declare the option `method`. Variants are drawn with the `first` method in place of `auto`."""
    return choice("method", "auto", first, *others)


def flag(name: str, help: str, default: bool | None = False) -> Option:
    return Option(name, help, lambda node, _: read_bool(node), default)


FIGURES = flag("figures", "false leaves them out, and true draws them in brief too", None)


@dataclass(frozen=True, kw_only=True)
class Derivation:
    """The base of every result: the values of an analysis, with the checked equations that lead to them.

    Each of the `checks` uses a method other than the one that found the answer. `assumed` lists the expressions that
    the steps need to be non-zero; `conditions.py` finds those that the verdicts need. `template` and `variable`
    override the template of the analysis and the variable of the system. `is_approximate` means that some values are
    decimal approximations.
    """

    template: ClassVar[str | None] = None
    variable: ClassVar[str | None] = None
    checks: Mapping[str, tuple[Equation, ...]]
    assumed: tuple[Scalar, ...] = ()
    rounding_constraints: tuple[RoundingConstraint, ...] = ()
    is_approximate: bool = False

    @property
    def covers_all_cases(self) -> bool:
        """True if the answer treats every value of the parameters, including the special ones."""
        return False

    @property
    def warning(self) -> str | None:
        """A limitation of the values that the user must be warned of."""
        return None


# The class of derivation that a judge is written for. `Answer` holds judges of every class, so it uses `Any`.
Derivation_co = TypeVar("Derivation_co", covariant=True)


@dataclass(frozen=True)
class ClaimContext(Generic[Derivation_co]):
    """The input of a judge: a claimed `value`, the `expected` one, and in `others` all claims on this derivation."""

    value: Any
    expected: Any
    others: Mapping[str, Any]
    task: "Task"
    derivation: Derivation_co


Judge = Callable[[ClaimContext[Any]], Judgement | None]
Residuals = Callable[[ClaimContext[Any]], Iterable[Iterable[Scalar]]]


@dataclass(frozen=True)
class Answer:
    """A value that an analysis reports. It is the derivation's attribute of this name.

    A claim that differs from the computed value goes to `judge`, which tests the defining property, or returns None to
    let the difference decide. For a rounded claim, `residuals` gives lists of expressions, and one list must vanish.
    `is_nonunique` tells for a derivation whether other values are right too.
    """

    name: str
    help: str
    kind: ValueKind
    monic: bool = False  # The value is compared up to a constant factor.
    is_phase: bool = False  # The value is compared modulo 2π.
    is_multiset: bool = False  # Items are paired with multiplicities, but a claim may be a plain list.
    judge: Judge | None = None
    is_nonunique: Callable[[Any], bool] = lambda derivation: False
    residuals: Residuals | None = None
    depends_on: str | None = None  # A claim is judged against the accompanying claim of this name.
    equivalent: Callable[[Any, Any], bool | None] | None = None  # This tests whether unequal values mean the same.
    in_special_cases: bool = False  # The page says if the value changes at a special value of a parameter.
    # For values added after format 1, so that stored cases, seeds and folders of variants stay as they were:
    is_supplementary: bool = False  # The value counts neither for `largest` nor for the number style of the page.
    is_in_key: bool = True  # Variants list the value in their key, and may ask for it.


def always(_: object) -> bool:
    return True


def nonunique(
    name: str, help: str, judge: Judge, residuals: Residuals | None = None, when: Callable[[Any], bool] = always
) -> Answer:
    """Declare a matrix that is one of many right ones, in the derivations for which `when` holds."""
    return Answer(name, help, "matrix", judge=judge, residuals=residuals, is_nonunique=when)


class Topic(Enum):
    """The questions under which `cayley analyses` and the gallery list the analyses, in this order."""

    MODELS = "How do I get a model?"
    MATRICES = "What does this matrix do?"
    RESPONSES = "How does the system move?"
    STABILITY = "Is it stable, and how large is its gain?"
    STRUCTURE = "What does the input reach, and the output see?"
    COORDINATES = "How does it look in other coordinates?"
    TRANSFER = "What does its transfer matrix show?"
    DESIGN = "How do I design a controller?"
    IDENTITIES = "What does the Cayley-Hamilton theorem say of it?"


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The declaration of an analysis: what it needs, which options it takes and which values it reports.

    `needs` lists the alternative sets of matrices that it can work on, such as "ABC" or "T", or `EQUATIONS`, or
    `NO_SYSTEM`. A given T is realised if the analysis cannot use it, or if `needs_states` holds for the typed options.
    """

    name: str = ""  # Discovery sets the name from the name of the module.
    listing: tuple[Topic, int]  # Within a topic, the analyses are sorted by this number and then by name.
    summary: str
    derive: Callable[["Task"], Derivation]  # The return annotation must list every class that is returned.
    needs: tuple[str, ...]
    answers: tuple[Answer, ...]
    options: tuple[Option, ...] = ()
    one_of: tuple[str, ...] = ()  # Exactly one of these options must be given.
    asked: tuple[str, ...] = ()  # Students are asked for these values, or else for the first other than `exists`.
    produces: Callable[["Task", Any], System] | None = None  # This gives the system that a later task works `on`.
    supports: tuple[Literal["E", "varying", "dead time", "ill-posed"], ...] = ()  # Such systems are refused otherwise.
    needs_states: Callable[[Mapping[str, Node]], bool] = lambda options: False
    symbols: Callable[[System], Mapping[str, Scalar]] = lambda system: {}  # A claim may use these further symbols.
    times: tuple[str, ...] = ("continuous", "discrete")
    realises_observable: bool = False  # A given T is realised in observable form instead of controllable form.
    designs_controller: bool = False  # An observer may be combined with its state feedback.
    is_follow_up: bool = False  # The gallery files a case under this analysis only if it has no other.
    # These decide what the page says about a system that is given by equations, blocks or T.
    names_ports: bool = True  # The problem names the inputs and outputs.
    is_basis_free: bool = False  # The answer is the same for any choice of states, so the problem names none.
    finds_states: bool = False  # Choosing the states is part of the problem.
    converts_transfer: bool = False  # The problem is about T itself, and not about a state model of it.
    shows_matrices: bool = True  # Linear state equations are also shown in matrix form.

    @property
    def sort_key(self) -> tuple[int, int, str]:
        return list(Topic).index(self.listing[0]), self.listing[1], self.name

    @cached_property
    def attributes(self) -> set[str]:
        """The attribute names of all the classes in the return annotation of `derive`."""
        returned = get_type_hints(self.derive.func if isinstance(self.derive, partial) else self.derive).get("return")
        classes = get_args(returned) or [returned]
        return {name for cls in classes for name in (*dir(cls), *getattr(cls, "__dataclass_fields__", ()))}


@dataclass(frozen=True, eq=False)
class Task:
    """An analysis together with its system and options. `full` is true if the steps are to be shown.

    `siblings` are all the tasks of the case, in order, and `option_sources` are those that supplied an option. If the
    task `is_for_variant`, it chooses among right answers as format 1 did, so that a seed keeps its variants.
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
        with record_assumptions() as log:
            return self.analysis.derive(self), log

    @property
    def derivation(self) -> Derivation:
        return self._result[0]

    @property
    def has_approximate_data(self) -> bool:
        """True if the system or an option holds decimal approximations."""
        return self.system.is_approximate or any(task.is_approximate for task in self.option_sources)

    @property
    def is_approximate(self) -> bool:
        return self.has_approximate_data or self.derivation.is_approximate

    @property
    def assumptions(self) -> AssumptionLog:
        return self._result[1]

    @cached_property
    def values(self) -> dict[str, Value]:
        """The reported values. One that belongs to another of the analysis' kinds of derivation is None."""
        names = [answer.name for answer in self.analysis.answers]
        for name in names:
            if not hasattr(self.derivation, name) and name not in self.analysis.attributes:
                raise CheckError(f"the value {name} is declared, but no derivation has an attribute of that name")
        return {name: to_value(getattr(self.derivation, name, None)) for name in names}
