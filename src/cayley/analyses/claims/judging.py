"""Confirming and refuting the claims of a case."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.answers import Finding, Reported, Trial
from cayley.analyses.claims.comparing import (
    Difference,
    Test,
    closely,
    differences,
    exactly,
    first_difference,
    in_order_of,
    to_the_digits,
    up_to_a_constant,
)
from cayley.analyses.claims.stating import Claim
from cayley.analyses.running import Outcome, on_behalf_of


@dataclass(frozen=True)
class Verdict:
    """With `is_choice`, `true` is only one of the right values, and a `difference` from it would prove nothing."""

    claim: Claim
    value: Reported
    true: Reported
    finding: Finding
    difference: Difference | None = None
    is_choice: bool = False

    @property
    def differences(self) -> list[Difference]:
        return list(differences(self.value, self.true, to_the_digits(self.claim.decimals.units)))


def judge(claims: Sequence[Claim], outcomes: Sequence[Outcome]) -> list[Verdict]:
    by_id, verdicts = {outcome.task.id: outcome for outcome in outcomes}, []
    for claim in claims:
        outcome = by_id[claim.task.id]
        values = {
            c.answer.name: _turned(c.value, outcome.values[c.answer.name]) for c in claims if c.task is claim.task
        }
        with on_behalf_of(claim.task, claim.position):
            verdicts.append(_verdict(claim, outcome, values))
    return verdicts


def _turned(value: Reported, true: Reported) -> Reported:
    """A flat list may stand for a column."""
    if isinstance(value, list) and isinstance(true, list) and len(value) == len(true):
        return list(map(_turned, value, true))
    if isinstance(value, Matrix) and isinstance(true, Matrix) and value.height == true.width == 1:
        return value.T
    return value


def _verdict(claim: Claim, outcome: Outcome, values: dict[str, Reported]) -> Verdict:
    answer = claim.answer
    value, true = values[answer.name], outcome.values[answer.name]

    def differs(same: Test) -> Difference | None:
        if answer.shape in ("set", "pairs") and isinstance(value, list) and isinstance(true, list):
            return first_difference(value, in_order_of(value, true, same), same)
        return first_difference(value, true, same)

    if true is None:
        return Verdict(claim, value, true, Finding(False, "none"))
    tests: dict[str, Test] = {"equal": closely if claim.task.system.is_approximate else exactly}
    tests |= {"monic": up_to_a_constant(claim.task.system.variable, tests["equal"])} if answer.monic else {}
    tests |= {"rounded": to_the_digits(claim.decimals.units)} if claim.decimals.units else {}
    for reason, same in tests.items():
        if (difference := differs(same)) is None:
            return Verdict(claim, value, true, Finding(True, reason))
    assert difference is not None
    is_choice, finding = answer.is_choice(outcome.derivation), None
    if answer.judge and not (difference.in_size and answer.shape == "matrix"):
        others = {name: v for name, v in values.items() if _has_size_of(v, outcome.values[name])}
        finding = answer.judge(Trial(value, true, others, claim.task, outcome.derivation))
    if finding and finding.true is not None:
        return Verdict(claim, value, finding.true, finding, first_difference(value, finding.true, exactly))
    is_moot = finding is not None and (finding.confirmed or is_choice)
    return Verdict(claim, value, true, finding or Finding(False, "differs"), None if is_moot else difference, is_choice)


def _has_size_of(value: Reported, true: Reported) -> bool:
    return not isinstance(value, Matrix) or (isinstance(true, Matrix) and value.shape == true.shape)
