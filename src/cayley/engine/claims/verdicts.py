"""Confirm or refute the claims of a case. A claim that is neither proved nor disproved is undecided."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import is_signal
from cayley.algebra.numeric.rounding_errors import can_vanish
from cayley.algebra.regions.cells import probe_points
from cayley.analyses.declaration import Answer, ClaimContext
from cayley.analyses.specialisation import parameter_values, task_at
from cayley.answers.comparison import (
    Comparison,
    Difference,
    differences,
    equal_as_rounded,
    equal_exactly,
    equal_numerically,
    first_difference,
    match_order,
    modulo_two_pi,
    up_to_a_constant,
)
from cayley.answers.values import Judgement, Value
from cayley.engine.claims.ambiguities import expand_multiplicities, warn_if_pair_or_list, warn_if_size_is_ambiguous
from cayley.engine.claims.claim import Claim
from cayley.engine.results import TaskResult, task_context

MAX_TEST_POINTS = 16


@dataclass(frozen=True)
class Verdict:
    """A claim with its judgement.

    With `is_choice`, `true` is only one of the right values, and a `difference` from it proves nothing.
    """

    claim: Claim
    value: Value
    true: Value
    judgement: Judgement
    difference: Difference | None = None
    is_choice: bool = False

    @property
    def differences(self) -> list[Difference]:
        same = _rounded_comparison(self.claim.answer)
        return [d for d in differences(self.claim.with_tolerance or self.value, self.true, same) if d.is_certain]


def _rounded_comparison(answer: Answer) -> Comparison:
    return modulo_two_pi(equal_as_rounded) if answer.is_phase else equal_as_rounded


def judge_claims(claims: Sequence[Claim], results: Sequence[TaskResult]) -> list[Verdict]:
    by_id = {result.task.id: result for result in results}
    compared: list[Verdict] = []
    for claim in claims:
        with task_context(claim.task, claim.position):
            compared.append(_compare(claim, by_id[claim.task.id]))
    # A value that depends on another is judged after it.
    for k in sorted(range(len(compared)), key=lambda k: compared[k].claim.answer.depends_on is not None):
        claim = compared[k].claim
        with task_context(claim.task, claim.position):
            related = {v.claim.answer.name: v for v in compared if v.claim.task is claim.task}
            compared[k] = _judge_by_property(compared[k], related, by_id[claim.task.id])
    return compared


def _orient(value: Value, true: Value, answer: Answer) -> Value:
    """Transpose a claimed value if needed: a flat list may be a column, and basis vectors may be typed as columns."""
    if answer.kind == "vectors" and isinstance(value, list) and isinstance(true, list) and value and true:
        rows = [row for row in value if isinstance(row, list)]
        are_columns = isinstance(true[0], list) and len(rows) == len(true[0]) != len(rows[0])
        return [list(column) for column in zip(*rows, strict=True)] if are_columns else value
    if answer.kind == "pairs" and isinstance(value, list) and isinstance(true, list) and len(value) == 1:
        are_scalars = bool(true) and all(isinstance(point, list) and len(point) == 1 for point in true)
        if are_scalars and isinstance(value[0], list):
            return [[x] for x in value[0]]
    if isinstance(value, list) and isinstance(true, list) and len(value) == len(true):
        return [_orient(*pair, answer) for pair in zip(value, true, strict=True)]
    if isinstance(value, Matrix) and isinstance(true, Matrix) and value.height == true.width == 1:
        return value.T
    return value


def _are_pairs_like(value: Value, true: Value) -> bool:
    """Return whether the value is a list of as many pairs as the true one."""
    if not isinstance(value, list) or not isinstance(true, list):
        return False
    return len(value) == len(true) and all(isinstance(pair, list) for pair in value)


def _compare(claim: Claim, result: TaskResult) -> Verdict:
    """Judge a claim by comparing it with the computed value."""
    answer, system, true = claim.answer, claim.task.system, result.values[claim.answer.name]
    as_read = claim
    if answer.is_multiset and not _are_pairs_like(claim.value, true):
        claim = replace(
            claim, value=expand_multiplicities(claim.value), with_tolerance=expand_multiplicities(claim.with_tolerance)
        )
        true = expand_multiplicities(true)
    value, rounded = _orient(claim.value, true, answer), _orient(claim.with_tolerance, true, answer)
    claim = replace(claim, value=value, with_tolerance=rounded)
    if true is None:
        return Verdict(claim, value, true, Judgement(False, "none"))
    equal: Comparison = equal_numerically if claim.task.is_approximate else equal_exactly
    tests = [("equal", value, equal)]
    tests += [("branch", value, modulo_two_pi(equal))] if answer.is_phase else []
    tests += [("monic", value, up_to_a_constant(system.variable, equal))] if answer.monic else []
    tests += [("rounded", rounded, _rounded_comparison(answer))] if rounded else []
    tests += (
        [("monic", rounded, up_to_a_constant(system.variable, equal_as_rounded))] if rounded and answer.monic else []
    )
    is_unordered, found = answer.kind in ("set", "pairs"), None
    for reason, claimed, same in tests:
        expected = true
        if is_unordered and isinstance(claimed, list) and isinstance(true, list):
            expected = match_order(claimed, true, same)
        if (difference := first_difference(claimed, expected, same)) is None:
            return Verdict(
                claim, value, true, Judgement(True, reason, is_rounded=reason == "monic" and claimed is rounded)
            )
        found = difference
    assert found is not None
    if found.in_size and warn_if_size_is_ambiguous(claim, true):
        return Verdict(claim, value, true, Judgement(None, "misread"))
    if answer.is_multiset:
        warn_if_pair_or_list(as_read, result.values[answer.name])
    if not found.is_certain:
        return Verdict(claim, value, true, Judgement(None, "digits" if rounded else "unproved"))
    return Verdict(
        claim=claim,
        value=value,
        true=expected,
        judgement=Judgement(False, "differs"),
        difference=found,
        is_choice=answer.is_nonunique(result.derivation),
    )


def _judge_by_property(verdict: Verdict, related: Mapping[str, Verdict], result: TaskResult) -> Verdict:
    """Judge a claim by the property that defines its value, if the comparison has not settled it."""
    claim, answer = verdict.claim, verdict.claim.answer
    leader = related.get(answer.depends_on or "")
    if verdict.judgement.confirmed and (leader is None or _matches_computed(leader)):
        return verdict
    is_misfit = verdict.difference and verdict.difference.in_size and answer.kind == "matrix"
    if is_misfit or verdict.judgement.reason == "misread":
        return verdict
    if verdict.true is None and not answer.equivalent:
        return _find_counterexample(verdict, result)

    def context(*, is_rounded: bool) -> ClaimContext[object]:
        fitting = {name: v for name, v in related.items() if _has_size_of(v.value, v.true)}
        others = {
            n: v.true if _matches_computed(v) else (is_rounded and v.claim.with_tolerance) or v.value
            for n, v in fitting.items()
        }
        value = (is_rounded and claim.with_tolerance) or verdict.value
        return ClaimContext(
            value=value,
            expected=verdict.true,
            others=others | {answer.name: value},
            task=claim.task,
            derivation=result.derivation,
        )

    if leader and leader.judgement.confirmed and leader.judgement.is_rounded:
        return replace(verdict, judgement=_with_rounded_leader(answer, context(is_rounded=True)), difference=None)
    try:
        judgement = answer.judge(context(is_rounded=False)) if answer.judge else None
    except UnsupportedError:
        judgement = Judgement(None, "unproved")
    partners = [leader] if leader else list(related.values()) if verdict.is_choice else []
    is_rounded = bool(claim.with_tolerance) or any(
        v.claim.with_tolerance and not _matches_computed(v) for v in partners
    )
    if judgement and judgement.confirmed is False and is_rounded and (verdict.is_choice or leader or answer.equivalent):
        judgement = _allow_for_rounding(judgement, answer, context(is_rounded=True))
    if judgement is None:
        is_moot = verdict.is_choice and not (verdict.difference and verdict.difference.in_size)
        return replace(verdict, judgement=Judgement(None, "choice"), difference=None) if is_moot else verdict
    if judgement.true is not None:
        difference = (
            None if judgement.confirmed is not False else first_difference(verdict.value, judgement.true, equal_exactly)
        )
        return Verdict(
            claim=claim, value=verdict.value, true=judgement.true, judgement=judgement, difference=difference
        )
    is_moot = judgement.confirmed is not False or verdict.is_choice or judgement.is_at_a_point
    return replace(verdict, judgement=judgement, difference=None if is_moot else verdict.difference)


def _matches_computed(verdict: Verdict) -> bool:
    return verdict.judgement.reason in ("equal", "rounded")


def _with_rounded_leader(answer: Answer, context: ClaimContext[object]) -> Judgement:
    confirmed = _allow_for_rounding(Judgement(False, ""), answer, context).confirmed
    return Judgement(confirmed, {True: "goes with it", False: "goes apart", None: "digits"}[confirmed])


def _allow_for_rounding(exact: Judgement, answer: Answer, context: ClaimContext[object]) -> Judgement:
    """Judge a value that fails as it was typed, but may be the rounding of a right one."""
    if exact.reason in ("singular", "dependent"):
        return exact
    try:
        found = [can_vanish(list(residuals)) for residuals in answer.residuals(context)] if answer.residuals else []
    except (UnsupportedError, ZeroDivisionError):
        found = []
    if exact.is_at_a_point:
        return Judgement(True, "rounded") if any(found) else exact
    is_refuted = bool(found) and None not in found
    return replace(exact, confirmed=True if any(found) else False if is_refuted else None, is_rounded=True)


def _find_counterexample(verdict: Verdict, result: TaskResult) -> Verdict:
    """Refute a claim whose truth depends on the parameters, by finding values of them at which it fails."""
    task, name = result.task, verdict.claim.answer.name
    symbols = {g for x in task.system.expressions for g in x.symbols if g.kind is Kind.PARAMETER and not is_signal(g)}
    if not symbols or verdict.claim.answer.kind not in ("truth", "count") or result.values.get("exists") is False:
        return verdict
    is_defined = False
    for place in probe_points(
        [Scalar.generated_by(g) for g in sorted(symbols, key=lambda g: g.order)], MAX_TEST_POINTS
    ):
        with suppress(UnsupportedError, ZeroDivisionError):
            found = task_at(task, place).values[name]
            is_defined |= found is not None
            if found is not None and found != verdict.value:
                return replace(verdict, true=found, judgement=Judgement(False, "depends", parameter_values(place)))
    return replace(verdict, judgement=Judgement(None, "unproved")) if is_defined else verdict


def _has_size_of(value: Value, true: Value) -> bool:
    return not isinstance(value, Matrix) or (isinstance(true, Matrix) and value.shape == true.shape)
