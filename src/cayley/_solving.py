"""Loading and solving a case, and the results as Python and JSON see them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from json import dumps
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from cayley._values import as_json, as_sympy, digits_of
from cayley.analyses.claims.judging import Verdict, judge
from cayley.analyses.planning import Plan, load_plan
from cayley.analyses.running import Outcome, on_behalf_of, run
from cayley.reading.course import course_of
from cayley.reading.prose.posing import Posing


@dataclass(frozen=True)
class Case:
    """A case file that has been read. Get one from `load`."""

    _plan: Plan = field(repr=False)

    @property
    def path(self) -> Path:
        return self._plan.file.path


@dataclass(frozen=True)
class Result:
    """What one entry of `derive` found."""

    _outcome: Outcome = field(repr=False)
    _plan: Plan = field(repr=False)
    _prefix: str = field(default="", repr=False)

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
        with on_behalf_of(task, task.position):
            return MappingProxyType({name: as_sympy(value, digits_of(task)) for name, value in values})

    @property
    def conditions(self) -> tuple[Any, ...]:
        """The SymPy expressions that were assumed not to vanish."""
        task = self._outcome.task
        with on_behalf_of(task, task.position):
            return tuple(as_sympy(condition, digits_of(task)) for condition in self._outcome.conditions)

    def _repr_html_(self) -> str:
        """Jupyter shows the derivation."""
        plan, task = self._plan, self._outcome.task
        request = list(plan.file.requests)[plan.tasks.index(task)]
        alone = replace(
            plan.file,
            heading={},
            intro=None,
            prose=None,
            blocks=(),
            posing=Posing(),
            entries=(request,),
            contents=False,
        )
        return _displayed(Plan(alone, (task,), tuple(claim for claim in plan.claims if claim.task is task), ()))


@dataclass(frozen=True)
class Solution:
    """The results of a case, in order. `solution[id]` picks one."""

    results: tuple[Result, ...]
    _verdicts: Mapping[str, Verdict] = field(repr=False)
    _plan: Plan = field(repr=False)

    def _repr_html_(self) -> str:
        return _displayed(self._plan)

    @property
    def claims(self) -> Mapping[str, bool | None]:
        """Whether each claim, such as `fast.K`, is confirmed; None if it is undecided."""
        return MappingProxyType({name: verdict.finding.confirmed for name, verdict in self._verdicts.items()})

    def __getitem__(self, id: str) -> Result:
        return {result.id: result for result in self.results}[id]

    def to_json(self) -> str:
        """What `cayley solve --json` prints."""
        return json_of(self)


def load(path: str | PathLike[str], *, root: str | PathLike[str] | None = None) -> Case:
    """Read a `.yaml` or `.md` case file. Raises `CaseError` with every fault found.

    Includes and images must lie under `root`, which is the course folder unless it is given.
    """
    return Case(load_plan(Path(path), course_of(Path(path), None if root is None else Path(root))))


def solve(case: Case | str | PathLike[str]) -> Solution:
    """Derive and check everything that the case asks for."""
    main, results = plan_of(case), []
    verdicts: dict[str, Verdict] = {}
    for prefix, plan in main.with_included():
        outcomes = run(plan.tasks)
        results += [Result(outcome, plan, prefix) for outcome in outcomes]
        verdicts |= {prefix + verdict.claim.name: verdict for verdict in judge(plan.claims, outcomes)}
    return Solution(tuple(results), verdicts, main)


def _displayed(plan: Plan) -> str:
    from cayley.document.composing import compose
    from cayley.document.rendering import new_templates
    from cayley.output.assembly import assemble
    from cayley.output.writers.html import to_notebook

    templates = new_templates()
    return to_notebook(assemble(compose(plan, templates)), templates)


def plan_of(case: Case | str | PathLike[str]) -> Plan:
    return (case if isinstance(case, Case) else load(case))._plan


def json_of(solution: Solution, digits: int | None = None) -> str:
    results = [{"id": result.id, **_result_as_json(result._outcome, digits)} for result in solution.results]
    claims = [{"name": name, "confirmed": confirmed} for name, confirmed in solution.claims.items()]
    return dumps({"format": 1, "results": results, "claims": claims})


def _result_as_json(outcome: Outcome, asked: int | None) -> dict[str, Any]:
    """A check that fails raises, so each one that is listed has passed."""
    task, digits = outcome.task, digits_of(outcome.task, asked)
    with on_behalf_of(task, task.position):
        values = {name: as_json(value, digits) for name, value in outcome.values.items()}
        conditions = [as_json(condition, digits) for condition in outcome.conditions]
    return {
        "analysis": task.analysis.name,
        "values": values,
        "conditions": conditions,
        "checks": [{"name": name, "passed": True} for name in outcome.derivation.checks],
    } | ({"approximate": True} if digits else {})
