"""Confirming and refuting the claims of a case. One that is neither proved nor shown to fail is undecided."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import is_signal
from cayley.algebra.regions.cells import trial_points
from cayley.algebra.rounding import can_vanish
from cayley.analyses.answers import Finding, Reported
from cayley.analyses.claims.comparing import (
    Difference,
    Test,
    closely,
    differences,
    exactly,
    first_difference,
    in_order_of,
    modulo_two_pi,
    to_the_digits,
    up_to_a_constant,
)
from cayley.analyses.claims.rereading import may_have_the_size_of, warn_if_pair_or_list, with_repeats
from cayley.analyses.claims.stating import Claim
from cayley.analyses.declaration import Answer, Trial
from cayley.analyses.running import Outcome, on_behalf_of
from cayley.analyses.specialising import assignments, task_at

MOST_WITNESSES = 16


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
        same = _rounded_test(self.claim.answer)
        return [d for d in differences(self.claim.loose or self.value, self.true, same) if d.is_sure]


def _rounded_test(answer: Answer) -> Test:
    return modulo_two_pi(to_the_digits) if answer.is_phase else to_the_digits


def judge(claims: Sequence[Claim], outcomes: Sequence[Outcome]) -> list[Verdict]:
    by_id = {outcome.task.id: outcome for outcome in outcomes}
    compared: list[Verdict] = []
    for claim in claims:
        with on_behalf_of(claim.task, claim.position):
            compared.append(_compared(claim, by_id[claim.task.id]))
    # A value that follows another is judged after it.
    for k in sorted(range(len(compared)), key=lambda k: compared[k].claim.answer.follows is not None):
        claim = compared[k].claim
        with on_behalf_of(claim.task, claim.position):
            beside = {v.claim.answer.name: v for v in compared if v.claim.task is claim.task}
            compared[k] = _tried(compared[k], beside, by_id[claim.task.id])
    return compared


def _turned(value: Reported, true: Reported, answer: Answer) -> Reported:
    """A flat list may stand for a column, and the vectors of a basis may be written as columns."""
    if answer.shape == "vectors" and isinstance(value, list) and isinstance(true, list) and value and true:
        rows = [row for row in value if isinstance(row, list)]
        are_columns = isinstance(true[0], list) and len(rows) == len(true[0]) != len(rows[0])
        return [list(column) for column in zip(*rows, strict=True)] if are_columns else value
    if answer.shape == "pairs" and isinstance(value, list) and isinstance(true, list) and len(value) == 1:
        are_scalars = bool(true) and all(isinstance(point, list) and len(point) == 1 for point in true)
        if are_scalars and isinstance(value[0], list):
            return [[x] for x in value[0]]
    if isinstance(value, list) and isinstance(true, list) and len(value) == len(true):
        return [_turned(*pair, answer) for pair in zip(value, true, strict=True)]
    if isinstance(value, Matrix) and isinstance(true, Matrix) and value.height == true.width == 1:
        return value.T
    return value


def _are_pairs_like(value: Reported, true: Reported) -> bool:
    """Return whether the value is a list of as many pairs as the true one."""
    if not isinstance(value, list) or not isinstance(true, list):
        return False
    return len(value) == len(true) and all(isinstance(pair, list) for pair in value)


def _compared(claim: Claim, outcome: Outcome) -> Verdict:
    """With our value alone."""
    answer, system, true = claim.answer, claim.task.system, outcome.values[claim.answer.name]
    as_read = claim
    if answer.is_multiset and not _are_pairs_like(claim.value, true):
        claim = replace(claim, value=with_repeats(claim.value), loose=with_repeats(claim.loose))
        true = with_repeats(true)
    value, loose = _turned(claim.value, true, answer), _turned(claim.loose, true, answer)
    claim = replace(claim, value=value, loose=loose)
    if true is None:
        return Verdict(claim, value, true, Finding(False, "none"))
    equal: Test = closely if claim.task.is_approximate else exactly
    tests = [("equal", value, equal)]
    tests += [("branch", value, modulo_two_pi(equal))] if answer.is_phase else []
    tests += [("monic", value, up_to_a_constant(system.variable, equal))] if answer.monic else []
    tests += [("rounded", loose, _rounded_test(answer))] if loose else []
    tests += [("monic", loose, up_to_a_constant(system.variable, to_the_digits))] if loose and answer.monic else []
    is_unordered, found = answer.shape in ("set", "pairs"), None
    for reason, claimed, same in tests:
        ours = true
        if is_unordered and isinstance(claimed, list) and isinstance(true, list):
            ours = in_order_of(claimed, true, same)
        if (difference := first_difference(claimed, ours, same)) is None:
            return Verdict(claim, value, true, Finding(True, reason, is_rounded=reason == "monic" and claimed is loose))
        found = difference
    assert found is not None
    if found.in_size and may_have_the_size_of(claim, true):
        return Verdict(claim, value, true, Finding(None, "misread"))
    if answer.is_multiset:
        warn_if_pair_or_list(as_read, outcome.values[answer.name])
    if not found.is_sure:
        return Verdict(claim, value, true, Finding(None, "digits" if loose else "unproved"))
    return Verdict(
        claim=claim,
        value=value,
        true=ours,
        finding=Finding(False, "differs"),
        difference=found,
        is_choice=answer.is_choice(outcome.derivation),
    )


def _tried(verdict: Verdict, beside: Mapping[str, Verdict], outcome: Outcome) -> Verdict:
    """By the defining property, where our value does not settle it."""
    claim, answer = verdict.claim, verdict.claim.answer
    leader = beside.get(answer.follows or "")
    if verdict.finding.confirmed and (leader is None or _is_ours(leader)):
        return verdict
    is_misfit = verdict.difference and verdict.difference.in_size and answer.shape == "matrix"
    if is_misfit or verdict.finding.reason == "misread":
        return verdict
    if verdict.true is None and not answer.same:
        return _left_open(verdict, outcome)

    def trial(*, is_loose: bool) -> Trial[object]:
        fitting = {name: v for name, v in beside.items() if _has_size_of(v.value, v.true)}
        others = {n: v.true if _is_ours(v) else (is_loose and v.claim.loose) or v.value for n, v in fitting.items()}
        value = (is_loose and claim.loose) or verdict.value
        return Trial(
            value=value,
            ours=verdict.true,
            others=others | {answer.name: value},
            task=claim.task,
            derivation=outcome.derivation,
        )

    if leader and leader.finding.confirmed and leader.finding.is_rounded:
        return replace(verdict, finding=_with_rounded_leader(answer, trial(is_loose=True)), difference=None)
    try:
        finding = answer.judge(trial(is_loose=False)) if answer.judge else None
    except UnsupportedError:
        finding = Finding(None, "unproved")
    partners = [leader] if leader else list(beside.values()) if verdict.is_choice else []
    is_rounded = bool(claim.loose) or any(v.claim.loose and not _is_ours(v) for v in partners)
    if finding and finding.confirmed is False and is_rounded and (verdict.is_choice or leader or answer.same):
        finding = _with_slack(finding, answer, trial(is_loose=True))
    if finding is None:
        is_moot = verdict.is_choice and not (verdict.difference and verdict.difference.in_size)
        return replace(verdict, finding=Finding(None, "choice"), difference=None) if is_moot else verdict
    if finding.true is not None:
        difference = None if finding.confirmed is not False else first_difference(verdict.value, finding.true, exactly)
        return Verdict(claim=claim, value=verdict.value, true=finding.true, finding=finding, difference=difference)
    is_moot = finding.confirmed is not False or verdict.is_choice or finding.is_at_a_point
    return replace(verdict, finding=finding, difference=None if is_moot else verdict.difference)


def _is_ours(verdict: Verdict) -> bool:
    return verdict.finding.reason in ("equal", "rounded")


def _with_rounded_leader(answer: Answer, trial: Trial[object]) -> Finding:
    confirmed = _with_slack(Finding(False, ""), answer, trial).confirmed
    return Finding(confirmed, {True: "goes with it", False: "goes apart", None: "digits"}[confirmed])


def _with_slack(exact: Finding, answer: Answer, trial: Trial[object]) -> Finding:
    """A value that fails as it was typed may be the rounding of one that works."""
    if exact.reason in ("singular", "dependent"):
        return exact
    try:
        found = [can_vanish(list(misses)) for misses in answer.misses(trial)] if answer.misses else []
    except (UnsupportedError, ZeroDivisionError):
        found = []
    if exact.is_at_a_point:
        return Finding(True, "rounded") if any(found) else exact
    is_refuted = bool(found) and None not in found
    return replace(exact, confirmed=True if any(found) else False if is_refuted else None, is_rounded=True)


def _left_open(verdict: Verdict, outcome: Outcome) -> Verdict:
    """A verdict that depends on the parameters is refuted by values at which it is otherwise."""
    task, name = outcome.task, verdict.claim.answer.name
    symbols = {g for x in task.system.data for g in x.symbols if g.kind is Kind.PARAMETER and not is_signal(g)}
    if not symbols or verdict.claim.answer.shape not in ("truth", "count") or outcome.values.get("exists") is False:
        return verdict
    is_defined = False
    for place in trial_points([Scalar.generated_by(g) for g in sorted(symbols, key=lambda g: g.order)], MOST_WITNESSES):
        with suppress(UnsupportedError, ZeroDivisionError):
            found = task_at(task, place).values[name]
            is_defined |= found is not None
            if found is not None and found != verdict.value:
                return replace(verdict, true=found, finding=Finding(False, "depends", assignments(place)))
    return replace(verdict, finding=Finding(None, "unproved")) if is_defined else verdict


def _has_size_of(value: Reported, true: Reported) -> bool:
    return not isinstance(value, Matrix) or (isinstance(true, Matrix) and value.shape == true.shape)
