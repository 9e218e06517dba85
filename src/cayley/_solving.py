"""Loading and solving a case, and the results as Python and JSON see them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from json import dumps
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.matrix import Matrix
from cayley.analyses.answers import Reported
from cayley.analyses.claims.judging import Verdict, judge
from cayley.analyses.planning import Plan, plan
from cayley.analyses.running import Outcome, on_behalf_of, run
from cayley.reading.case_file import read_case_file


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

    @property
    def id(self) -> str:
        return self._outcome.task.id

    @property
    def analysis(self) -> str:
        return self._outcome.task.analysis.name

    @property
    def values(self) -> Mapping[str, Any]:
        """SymPy expressions and matrices, lists of them, and plain truth values, integers and words."""
        import sympy

        from cayley.algebra.field.symbolic import to_sympy

        values = self._outcome.values.items()
        return MappingProxyType({name: _convert(value, to_sympy, sympy.ImmutableMatrix) for name, value in values})

    @property
    def conditions(self) -> tuple[Any, ...]:
        """The SymPy expressions that were assumed not to vanish."""
        from cayley.algebra.field.symbolic import to_sympy

        return tuple(map(to_sympy, self._outcome.conditions))


@dataclass(frozen=True)
class Solution:
    """The results of a case, in order. `solution[id]` picks one."""

    results: tuple[Result, ...]
    _verdicts: tuple[Verdict, ...] = field(default=(), repr=False)

    @property
    def claims(self) -> Mapping[str, bool]:
        """Whether each claim, such as `fast.K`, is confirmed."""
        return MappingProxyType({verdict.claim.name: verdict.finding.confirmed for verdict in self._verdicts})

    def __getitem__(self, id: str) -> Result:
        return {result.id: result for result in self.results}[id]

    def to_json(self) -> str:
        """What `cayley solve --json` prints."""
        results = [_as_json(result._outcome) for result in self.results]
        return dumps({"format": 1, "results": results, "claims": list(map(_claim_as_json, self._verdicts))})


def load(path: str | PathLike[str]) -> Case:
    """Read a `.yaml` or `.md` case file. Raises `CaseError` with every fault found."""
    return Case(plan(read_case_file(Path(path))))


def solve(case: Case | str | PathLike[str]) -> Solution:
    """Derive and check everything that the case asks for."""
    found = plan_of(case)
    outcomes = run(found.tasks)
    return Solution(tuple(map(Result, outcomes)), tuple(judge(found.claims, outcomes)))


def plan_of(case: Case | str | PathLike[str]) -> Plan:
    return (case if isinstance(case, Case) else load(case))._plan


def _convert(value: Reported, scalar: Callable[[Scalar], Any], matrix: Callable[[list[list[Any]]], Any]) -> Any:
    if isinstance(value, Scalar):
        return scalar(value)
    if isinstance(value, Matrix):
        return matrix([[scalar(entry) for entry in row] for row in value.rows])
    if isinstance(value, list):
        return [_convert(item, scalar, matrix) for item in value]
    if isinstance(value, dict):
        return {key: _convert(item, scalar, matrix) for key, item in value.items()}
    return value


def _as_json(outcome: Outcome) -> dict[str, Any]:
    """A check that fails raises, so each one that is listed has passed."""
    from cayley.algebra.field.symbolic import to_text

    with on_behalf_of(outcome.task, outcome.task.position):
        values = {name: _convert(value, to_text, list) for name, value in outcome.values.items()}
    return {
        "id": outcome.task.id,
        "analysis": outcome.task.analysis.name,
        "values": values,
        "conditions": [to_text(condition) for condition in outcome.conditions],
        "checks": [{"name": name, "passed": True} for name in outcome.derivation.checks],
    }


def _claim_as_json(verdict: Verdict) -> dict[str, Any]:
    return {"name": verdict.claim.name, "confirmed": verdict.finding.confirmed}


def as_text(value: Reported) -> str:
    from cayley.algebra.field.symbolic import to_text

    return dumps(_convert(value, to_text, list), ensure_ascii=False).replace('"', "")


def claim_lines(solution: Solution) -> list[str]:
    """What `cayley check` prints."""
    return [
        f"{v.claim.position.file}:{v.claim.position.line}: {v.claim.name} {_said_of(v)}" for v in solution._verdicts
    ]


def _said_of(verdict: Verdict) -> str:
    if verdict.finding.confirmed:
        ways = {"equal": "", "rounded": " to the digits given", "monic": " up to a constant factor"}
        return "is confirmed" + ways.get(verdict.finding.reason, " by its defining property")
    if verdict.true is None:
        return "is refuted: this case has no such value"
    text = f"is refuted: {'one right' if verdict.is_choice else 'the true'} value is {as_text(verdict.true)}"
    if (found := verdict.difference) and found.place and not found.in_size:
        text += f"; entry ({', '.join(map(str, found.place))}) is {as_text(found.true)}, not {as_text(found.claimed)}"
    return text
