"""Loading and solving a case, and the results as Python and JSON see them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from json import dumps
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from cayley._errors import Position, case_error
from cayley.api.conversion import as_json, as_sympy, output_digits, summarise
from cayley.api.notebook import NotebookDisplay
from cayley.engine.claims.verdicts import Verdict, judge_claims
from cayley.engine.planner import Plan, load_plan
from cayley.engine.solver import TaskResult, run_tasks, task_context
from cayley.reading.course import Course, find_course
from cayley.reading.objects.arguments import case_from_arguments
from cayley.reading.objects.serialiser import MAPPING_NAME, serialise_case
from cayley.reading.prose.questions import Question


@dataclass(frozen=True)
class Case:
    """A case file that has been read. Get one from `load`."""

    _plan: Plan = field(repr=False)
    _symbols: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def path(self) -> Path:
        return self._plan.file.path


@dataclass(frozen=True)
class Result(NotebookDisplay):
    """What one entry of `derive` found."""

    _outcome: TaskResult = field(repr=False)
    _plan: Plan = field(repr=False)
    _prefix: str = field(default="", repr=False)
    _symbols: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def __repr__(self) -> str:
        name = self.id if self.id == self.analysis else f"{self.id} ({self.analysis})"
        return f"<Result {name}: {summarise(self._outcome)}>"

    @property
    def id(self) -> str:
        return self._prefix + self._outcome.task.id

    @property
    def analysis(self) -> str:
        return self._outcome.task.analysis.name

    @property
    def values(self) -> Mapping[str, Any]:
        """SymPy expressions and matrices, lists of them, and plain truth values, integers and words."""
        values, task = self._outcome.values.items(), self._outcome.task
        with task_context(task, task.position):
            return MappingProxyType(
                {name: as_sympy(value, output_digits(task), self._symbols) for name, value in values}
            )

    @property
    def conditions(self) -> tuple[Any, ...]:
        """The SymPy expressions that were assumed not to vanish."""
        task = self._outcome.task
        with task_context(task, task.position):
            return tuple(
                as_sympy(condition, output_digits(task), self._symbols) for condition in self._outcome.conditions
            )

    def _page(self) -> Plan:
        plan, task = self._plan, self._outcome.task
        request = list(plan.file.requests)[plan.tasks.index(task)]
        alone = replace(
            plan.file,
            heading={},
            intro=None,
            prose=None,
            blocks=(),
            question=Question(),
            entries=(request,),
            contents=False,
        )
        return Plan(alone, (task,), tuple(claim for claim in plan.claims if claim.task is task), ())


@dataclass(frozen=True)
class Solution(NotebookDisplay):
    """The results of a case, in order. `solution[id]` picks one, and so does its place in the order."""

    results: tuple[Result, ...]
    _verdicts: Mapping[str, Verdict] = field(repr=False)
    _plan: Plan = field(repr=False)

    def _page(self) -> Plan:
        return self._plan

    def __repr__(self) -> str:
        verdicts = {True: "confirmed", False: "refuted", None: "undecided"}
        lines = [*map(repr, self.results), *(f"{name} is {verdicts[found]}" for name, found in self.claims.items())]
        return "<Solution" + "".join(f"\n  {line}" for line in lines) + ">"

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __bool__(self) -> bool:
        """Also for a case that has only prose."""
        return True

    def __contains__(self, item: object) -> bool:
        return any(item is result or item == result.id for result in self.results)

    @property
    def claims(self) -> Mapping[str, bool | None]:
        """Whether each claim, such as `fast.K`, is confirmed; None if it is undecided."""
        return MappingProxyType({name: verdict.finding.confirmed for name, verdict in self._verdicts.items()})

    def __getitem__(self, id: str | int) -> Result:
        if isinstance(id, int):
            return self.results[id]
        return {result.id: result for result in self.results}[id]

    def to_json(self) -> str:
        """What `cayley solve --json` prints."""
        return solution_to_json(self)


def load(path: str | PathLike[str], *, root: str | PathLike[str] | None = None) -> Case:
    """Read a `.yaml` or `.md` case file. Raises `CaseError` with every fault found.

    Includes and images must lie under `root`, which is the course folder unless it is given.
    """
    return Case(load_plan(Path(path), find_course(Path(path), None if root is None else Path(root))))


def solve(case: Case | str | PathLike[str] | Mapping[str, Any]) -> Solution:
    """Derive and check everything that the case asks for. It may be a path, or a mapping with the keys of a case."""
    loaded, results = _loaded(case), []
    verdicts: dict[str, Verdict] = {}
    for prefix, plan in loaded._plan.with_included():
        outcomes = run_tasks(plan.tasks)
        results += [Result(outcome, plan, prefix, loaded._symbols) for outcome in outcomes]
        verdicts |= {prefix + verdict.claim.name: verdict for verdict in judge_claims(plan.claims, outcomes)}
    return Solution(tuple(results), verdicts, loaded._plan)


def derive(analysis: str, system: Any = None, **options: Any) -> Result:
    """One analysis of one system, as in `derive("place-poles", {"A": A, "B": B}, poles=[-1, -2])`.

    The system is a mapping with the keys of `system`, a model of python-control, SciPy or SymPy, or the matrix A alone.
    Besides the options of the analysis, it takes `parameters`, `conventions` and `figures`. Write `from_` for `from`.
    """
    solution = solve(case_from_arguments(analysis, system, options))
    if len(solution) != 1:
        raise case_error(Position(MAPPING_NAME), f"found {analysis}, which is not an analysis")
    return solution[0]


def _loaded(case: Case | str | PathLike[str] | Mapping[str, Any]) -> Case:
    """A mapping counts as a file case.yaml in the working folder, but takes no defaults from a cayley.yaml."""
    if not isinstance(case, Mapping):
        return case if isinstance(case, Case) else load(case)
    transcript = serialise_case(case)
    return Case(load_plan(Path("case.yaml"), Course(Path.cwd().resolve(), {}), [transcript.source]), transcript.symbols)


def plan_of(case: Case | Solution | Result | str | PathLike[str] | Mapping[str, Any]) -> Plan:
    return case._page() if isinstance(case, Solution | Result) else _loaded(case)._plan


def solution_to_json(solution: Solution, digits: int | None = None) -> str:
    results = [{"id": result.id, **_result_as_json(result._outcome, digits)} for result in solution.results]
    claims = [{"name": name, "confirmed": confirmed} for name, confirmed in solution.claims.items()]
    return dumps({"format": 1, "results": results, "claims": claims})


def _result_as_json(outcome: TaskResult, asked: int | None) -> dict[str, Any]:
    """A check that fails raises, so each one that is listed has passed."""
    task, digits = outcome.task, output_digits(outcome.task, asked)
    with task_context(task, task.position):
        values = {name: as_json(value, digits) for name, value in outcome.values.items()}
        conditions = [as_json(condition, digits) for condition in outcome.conditions]
    return {
        "analysis": task.analysis.name,
        "values": values,
        "conditions": conditions,
        "checks": [{"name": name, "passed": True} for name in outcome.derivation.checks],
    } | ({"approximate": True} if digits else {})
