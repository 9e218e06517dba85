"""The output of the engine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cayley.analyses.declaration import Task
from cayley.engine.claims.verdicts import Verdict
from cayley.engine.planner import Plan
from cayley.engine.results import TaskResult


@dataclass(frozen=True)
class SolvedCase:
    """The results and the verdicts of a case and of its included cases. A document is composed from this alone."""

    plan: Plan
    results: Mapping[Task, TaskResult]
    verdicts: Sequence[Verdict]
