"""What `solve` and `check` print."""

from json import dumps
from pathlib import Path

from cayley._solving import Solution, convert, load, solve
from cayley.analyses.answers import Reported
from cayley.analyses.claims.judging import Verdict
from cayley.analyses.running import on_behalf_of


def as_text(value: Reported) -> str:
    from cayley.algebra.field.symbolic import to_text

    return dumps(convert(value, to_text, list), ensure_ascii=False).replace('"', "")


def solved(case: Path, root: Path | None, as_json: bool) -> tuple[str, int]:
    """The text, and the exit code."""
    solution = solve(load(case, root=root))
    if as_json:
        return solution.to_json(), 0
    lines = []
    for result in solution.results:
        outcome = result._outcome
        with on_behalf_of(outcome.task, outcome.task.position):
            lines += [result.id, *(f"  {name} = {as_text(v)}" for name, v in outcome.values.items() if v is not None)]
        lines += ["  provided " + ", ".join(f"{as_text(c)} != 0" for c in outcome.conditions)] * bool(
            outcome.conditions
        )
    return "\n".join([*lines, *_claim_lines(solution)]), 0


def checked(case: Path, root: Path | None) -> tuple[str, int]:
    solution = solve(load(case, root=root))
    return "\n".join(_claim_lines(solution)) or f"{case}: no claims", int(not all(solution.claims.values()))


def _claim_lines(solution: Solution) -> list[str]:
    lines = []
    for name, verdict in solution._verdicts.items():
        place = verdict.claim.position
        with on_behalf_of(verdict.claim.task, place):
            lines.append(f"{place.file}:{place.line}: {name} {_said_of(verdict)}")
    return lines


def _said_of(verdict: Verdict) -> str:
    if verdict.finding.confirmed:
        ways = {"equal": "", "rounded": " to the digits given", "monic": " up to a constant factor"}
        return "is confirmed" + ways.get(verdict.finding.reason, " by its defining property")
    if verdict.true is None:
        return "is refuted: this case has no such value"
    parts = [f"{'one right' if verdict.is_choice else 'the true'} value is {as_text(verdict.true)}"] * (
        not isinstance(verdict.true, dict)
    )
    if (found := verdict.difference) and found.place:
        parts.append(
            f"entry ({', '.join(map(str, found.place))}) is {as_text(found.true)}, not {as_text(found.claimed)}"
        )
    return "is refuted: " + "; ".join(parts)
