"""Solve a whole case: run its tasks, judge its claims, and do the same for the cases that it includes."""

from collections.abc import Iterable, Iterator

from cayley.analyses.conditions import conditions_of
from cayley.analyses.declaration import Task
from cayley.analyses.modelling.from_equations import modelling_steps
from cayley.engine.claims.verdicts import Verdict, judge_claims
from cayley.engine.planner import Plan
from cayley.engine.results import TaskResult, task_context
from cayley.engine.solution import SolvedCase
from cayley.reading.prose.spans import HIDDEN_KINDS
from cayley.reading.text.source import ErrorCollector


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


def run_tasks(tasks: Iterable[Task]) -> list[TaskResult]:
    results, errors = [], ErrorCollector()
    for task in tasks:
        with errors.collect(), task_context(task, task.position):
            if task.system.model:
                modelling_steps(task.system)
            results.append(TaskResult(task, task.derivation, task.values, conditions_of(task)))
            if warning := task.derivation.warning:
                task.warn(warning)
    errors.raise_if_any()
    return results


def _plans(plan: Plan, with_hidden: bool) -> Iterator[Plan]:
    yield plan
    spans = plan.file.prose.walk() if plan.file.prose and plan.included and not with_hidden else ()
    hidden = {span.start for span, ancestors in spans if any(outer.kind in HIDDEN_KINDS for outer in ancestors)}
    starts = (block.span.start for block in plan.file.blocks for _ in block.included)
    for start, included in zip(starts, plan.included, strict=True):
        if start not in hidden:
            yield from _plans(included, with_hidden)
