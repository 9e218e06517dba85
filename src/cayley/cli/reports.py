"""What `solve` and `check` print."""

from functools import partial
from pathlib import Path

from cayley.api.conversion import format_value, output_digits
from cayley.api.solving import Solution, load, solution_to_json, solve
from cayley.engine.claims.verdicts import Verdict
from cayley.engine.solver import task_context
from cayley.equations.equation import Equation
from cayley.equations.functions import BoundTerm


def solve_report(case: Path, root: Path | None, as_json: bool, digits: int | None) -> tuple[str, int]:
    """The text, and the exit code."""
    solution = solve(load(case, root=root))
    if as_json:
        return solution_to_json(solution, digits), 0
    lines = []
    for result in solution.results:
        outcome = result._outcome
        text = partial(format_value, digits=output_digits(outcome.task, digits))
        with task_context(outcome.task, outcome.task.position):
            lines += [result.id, *(f"  {name} = {text(v)}" for name, v in outcome.values.items() if v is not None)]
        lines += ["  provided " + ", ".join(f"{text(c)} != 0" for c in outcome.conditions)] * bool(outcome.conditions)
    return "\n".join([*lines, *_claim_lines(solution, digits)]), 0


def check_report(case: Path, root: Path | None) -> tuple[str, int]:
    solution = solve(load(case, root=root))
    return "\n".join(_claim_lines(solution)) or f"{case}: no claims", int(not all(solution.claims.values()))


def _claim_lines(solution: Solution, digits: int | None = None) -> list[str]:
    lines = []
    for name, verdict in solution._verdicts.items():
        place = verdict.claim.position
        with task_context(verdict.claim.task, place):
            lines.append(
                f"{place.file}:{place.line}: {name} {_describe_verdict(verdict, output_digits(verdict.claim.task, digits))}"
            )
    return lines


def _describe_verdict(verdict: Verdict, digits: int | None) -> str:
    text = partial(format_value, digits=digits)
    if verdict.finding.confirmed:
        ways = {"equal": "", "rounded": " to the digits given", "monic": " up to a constant factor"}
        return (
            "is confirmed"
            + ways.get(verdict.finding.reason, " by its defining property")
            + ", to the digits given" * verdict.finding.is_rounded
        )
    if verdict.finding.confirmed is None:
        return "is undecided: it could be neither proved nor refuted"
    if verdict.finding.is_at_a_point:
        sides = (e.sides for e in verdict.finding.evidence if isinstance(e, Equation))
        return "is refuted at " + ", ".join(
            f"{text(x.term.value)} = {text(v.value)}" for x, v in sides if isinstance(x, BoundTerm)
        )
    if verdict.true is None:
        return "is refuted: this case has no such value"
    parts = [f"{'one right' if verdict.is_choice else 'the true'} value is {text(verdict.true)}"] * (
        not isinstance(verdict.true, dict)
    )
    if (found := verdict.difference) and found.place:
        parts.append(f"entry ({', '.join(map(str, found.place))}) is {text(found.true)}, not {text(found.claimed)}")
    return "is refuted: " + "; ".join(parts)
