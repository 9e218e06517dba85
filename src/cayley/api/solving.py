"""Load and solve a case, and present the results to Python callers and as JSON."""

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
from cayley.engine.claims.verdicts import Verdict
from cayley.engine.planner import Plan, load_plan
from cayley.engine.results import TaskResult, task_context
from cayley.engine.solver import solve_plan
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
    """The result of one entry of `derive`."""

    _result: TaskResult = field(repr=False)
    _plan: Plan = field(repr=False)
    _prefix: str = field(default="", repr=False)
    _symbols: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def __repr__(self) -> str:
        name = self.id if self.id == self.analysis else f"{self.id} ({self.analysis})"
        return f"<Result {name}: {summarise(self._result)}>"

    @property
    def id(self) -> str:
        return self._prefix + self._result.task.id

    @property
    def analysis(self) -> str:
        return self._result.task.analysis.name

    @property
    def values(self) -> Mapping[str, Any]:
        """Return the values by name, as SymPy objects, lists of them, booleans, integers and strings."""
        values, task = self._result.values.items(), self._result.task
        with task_context(task, task.position):
            return MappingProxyType(
                {name: as_sympy(value, output_digits(task), self._symbols) for name, value in values}
            )

    @property
    def conditions(self) -> tuple[Any, ...]:
        """Return the SymPy expressions that were assumed not to vanish."""
        task = self._result.task
        with task_context(task, task.position):
            return tuple(
                as_sympy(condition, output_digits(task), self._symbols) for condition in self._result.conditions
            )

    def _page(self) -> Plan:
        plan, task = self._plan, self._result.task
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
        """Return True, even for a case that has only prose."""
        return True

    def __contains__(self, item: object) -> bool:
        return any(item is result or item == result.id for result in self.results)

    @property
    def claims(self) -> Mapping[str, bool | None]:
        """Return whether each claim, such as `fast.K`, is confirmed. An undecided claim gives None."""
        return MappingProxyType({name: verdict.judgement.confirmed for name, verdict in self._verdicts.items()})

    def __getitem__(self, id: str | int) -> Result:
        if isinstance(id, int):
            return self.results[id]
        return {result.id: result for result in self.results}[id]

    def to_json(self) -> str:
        """Return the JSON that `cayley solve --json` prints."""
        return solution_to_json(self)


def load(path: str | PathLike[str], *, root: str | PathLike[str] | None = None) -> Case:
    """Read a `.yaml` or `.md` case file. Raises `CaseError` with every fault found.

    Includes and images must lie under `root`, which is the course folder unless it is given.
    """
    return Case(load_plan(Path(path), find_course(Path(path), None if root is None else Path(root))))


def solve(case: Case | str | PathLike[str] | Mapping[str, Any]) -> Solution:
    """Derive and check everything that the case asks for. It may be a path, or a mapping with the keys of a case.

    >>> case = {"system": {"A": "[0 1; -2 -3]"}, "derive": ["stability"]}
    >>> solve(case)["stability"].values["verdict"]
    'asymptotically stable'
    """
    loaded = _as_case(case)
    solved, plans = solve_plan(loaded._plan), list(loaded._plan.with_included())
    prefixes = {task: prefix for prefix, plan in plans for task in plan.tasks}
    results = (Result(solved.results[t], plan, prefix, loaded._symbols) for prefix, plan in plans for t in plan.tasks)
    verdicts = {prefixes[verdict.claim.task] + verdict.claim.name: verdict for verdict in solved.verdicts}
    return Solution(tuple(results), verdicts, loaded._plan)


def derive(analysis: str, system: Any = None, **options: Any) -> Result:
    """Run one analysis on one system.

    The system is a mapping with the keys of `system`, a model of python-control, SciPy or SymPy, or the matrix A alone.
    Besides the options of the analysis, it takes `parameters`, `conventions` and `figures`. Write `from_` for `from`.

    >>> derive("place-poles", {"A": "[0 1; 0 0]", "B": "[0; 1]"}, poles=[-1, -2]).values["K"]
    Matrix([[2, 3]])
    """
    solution = solve(case_from_arguments(analysis, system, options))
    if len(solution) != 1:
        raise case_error(Position(MAPPING_NAME), f"found {analysis}, which is not an analysis")
    return solution[0]


def _as_case(case: Case | str | PathLike[str] | Mapping[str, Any]) -> Case:
    """Load a path or a mapping. A mapping counts as case.yaml in the working folder, but ignores cayley.yaml."""
    if not isinstance(case, Mapping):
        return case if isinstance(case, Case) else load(case)
    serialised = serialise_case(case)
    return Case(load_plan(Path("case.yaml"), Course(Path.cwd().resolve(), {}), [serialised.source]), serialised.symbols)


def plan_of(case: Case | Solution | Result | str | PathLike[str] | Mapping[str, Any]) -> Plan:
    return case._page() if isinstance(case, Solution | Result) else _as_case(case)._plan


def solution_to_json(solution: Solution, digits: int | None = None) -> str:
    results = [{"id": result.id, **_result_as_json(result._result, digits)} for result in solution.results]
    claims = [{"name": name, "confirmed": confirmed} for name, confirmed in solution.claims.items()]
    return dumps({"format": 1, "results": results, "claims": claims})


def _result_as_json(result: TaskResult, asked: int | None) -> dict[str, Any]:
    """Return the JSON of a result. A failed check raises an error, so every listed check has passed."""
    task, digits = result.task, output_digits(result.task, asked)
    with task_context(task, task.position):
        values = {name: as_json(value, digits) for name, value in result.values.items()}
        conditions = [as_json(condition, digits) for condition in result.conditions]
    return {
        "analysis": task.analysis.name,
        "values": values,
        "conditions": conditions,
        "checks": [{"name": name, "passed": True} for name in result.derivation.checks],
    } | ({"approximate": True} if digits else {})
