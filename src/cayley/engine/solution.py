"""Solve a whole case: run its tasks, judge its claims, and do the same for the cases that it includes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cayley.analyses.declaration import Task
from cayley.engine.claims.verdicts import Verdict, judge_claims
from cayley.engine.planner import Plan
from cayley.engine.solver import TaskResult, run_tasks
from cayley.reading.prose.spans import HIDDEN_KINDS


@dataclass(frozen=True)
class SolvedCase:
    """The results and the verdicts of a case and of its included cases. A document is composed from this alone."""

    plan: Plan
    results: Mapping[Task, TaskResult]
    verdicts: Sequence[Verdict]


def solve_plan(plan: Plan, *, with_claims: bool = True, with_hidden: bool = True) -> SolvedCase:
    """Solve a case. Without `with_hidden`, skip the cases that are included within a solution or a comment.

    A task keeps its derivation, so solving a plan again for another edition repeats no algebra.
    """
    results: dict[Task, TaskResult] = {}
    verdicts: list[Verdict] = []
    for part in _plans(plan, with_hidden):
        part_results = run_tasks(part.tasks)
        results |= {result.task: result for result in part_results}
        verdicts += judge_claims(part.claims, part_results) if with_claims else []
    return SolvedCase(plan, results, verdicts)


def _plans(plan: Plan, with_hidden: bool) -> Iterator[Plan]:
    yield plan
    spans = plan.file.prose.walk() if plan.file.prose and plan.included and not with_hidden else ()
    hidden = {span.start for span, ancestors in spans if any(outer.kind in HIDDEN_KINDS for outer in ancestors)}
    starts = (block.span.start for block in plan.file.blocks for _ in block.included)
    for start, included in zip(starts, plan.included, strict=True):
        if start not in hidden:
            yield from _plans(included, with_hidden)
