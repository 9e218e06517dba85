"""Print the answers for `cayley solve`, and the verdicts on claims for `cayley check`."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import click

from cayley.api.conversion import format_value, output_digits
from cayley.api.solving import Solution, load, solution_to_json, solve
from cayley.engine.claims.verdicts import Verdict
from cayley.engine.results import task_context
from cayley.equations.equation import Equation
from cayley.equations.functions import BoundTerm
from cayley.jobs.batch import find_cases
from cayley.jobs.pool import Failure, Job, WorkerPool


def print_reports(
    sources: Iterable[Path], report: Callable[[Path], tuple[str, int]], timeout: float, memory: float
) -> int:
    """Print the report on each case, and return the highest exit code. `report` returns the text and the exit code for
    one case.
    """
    located, exit_code = find_cases(sources)
    with WorkerPool(1, timeout, memory) as pool:
        for _, result in pool.run_unordered(Job(case, partial(report, case)) for case, _ in located):
            if isinstance(result, Failure):
                exit_code = max(exit_code, result.report())
            else:
                click.echo(result[0])
                exit_code = max(exit_code, result[1])
    return exit_code


def solve_report(case: Path, root: Path | None, as_json: bool, digits: int | None) -> tuple[str, int]:
    solution = solve(load(case, root=root))
    if as_json:
        return solution_to_json(solution, digits), 0
    lines = []
    for result in solution.results:
        solved = result._result
        text = partial(format_value, digits=output_digits(solved.task, digits))
        with task_context(solved.task, solved.task.position):
            lines += [result.id, *(f"  {name} = {text(v)}" for name, v in solved.values.items() if v is not None)]
        lines += ["  provided " + ", ".join(f"{text(c)} != 0" for c in solved.conditions)] * bool(solved.conditions)
    return "\n".join([*lines, *_claim_lines(solution, digits)]), 0


def check_report(case: Path, root: Path | None) -> tuple[str, int]:
    solution = solve(load(case, root=root))
    return "\n".join(_claim_lines(solution)) or f"{case}: no claims", int(not all(solution.claims.values()))


def _claim_lines(solution: Solution, digits: int | None = None) -> Iterator[str]:
    for name, verdict in solution._verdicts.items():
        task, position = verdict.claim.task, verdict.claim.position
        with task_context(task, position):
            description = _describe_verdict(verdict, output_digits(task, digits))
        yield f"{position.file}:{position.line}: {name} {description}"


def _describe_verdict(verdict: Verdict, digits: int | None) -> str:
    text, judgement = partial(format_value, digits=digits), verdict.judgement
    if judgement.confirmed:
        qualifiers = {"equal": "", "rounded": " to the digits given", "monic": " up to a constant factor"}
        qualifier = qualifiers.get(judgement.reason, " by its defining property")
        return f"is confirmed{qualifier}" + ", to the digits given" * judgement.is_rounded
    if judgement.confirmed is None:
        return "is undecided: it could be neither proved nor refuted"
    if judgement.is_at_a_point:
        sides = (e.sides for e in judgement.evidence if isinstance(e, Equation))
        point = (f"{text(x.term.value)} = {text(v.value)}" for x, v in sides if isinstance(x, BoundTerm))
        return "is refuted at " + ", ".join(point)
    if verdict.true is None:
        return "is refuted: this case has no such value"
    value = f"{'one right' if verdict.is_choice else 'the true'} value is {text(verdict.true)}"
    parts = [] if isinstance(verdict.true, dict) else [value]
    if (entry := verdict.difference) and entry.place:
        parts.append(f"entry ({', '.join(map(str, entry.place))}) is {text(entry.true)}, not {text(entry.claimed)}")
    return "is refuted: " + "; ".join(parts)
