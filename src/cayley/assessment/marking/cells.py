"""Marking a student's cells. One is wrong only if it was read for sure, and is refuted however it was meant."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from cayley._errors import CaseError, CayleyError, Position
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Answer, Task
from cayley.answers.values import Value, scalars_in
from cayley.assessment.marking.notations import interpretations, means_no_solution
from cayley.engine.claims.claim import Claim, read_claim
from cayley.engine.claims.verdicts import Verdict, judge_claims
from cayley.engine.solver import TaskResult, task_context
from cayley.reading.text.nodes import Node, parse_yaml
from cayley.reading.text.source import Source, Text

MAX_CELL_LENGTH = 5000
RIGHT, WRONG, BLANK, UNREADABLE, UNDECIDED = "right", "wrong", "blank", "unreadable", "undecided"


@dataclass(frozen=True)
class CellMark:
    """`verdict` is the evidence, where there is any."""

    status: str
    verdict: Verdict | None = None


def is_blank(text: str) -> bool:
    return not text.strip().strip("-–—−")


def mark_cells(task: Task, cells: Mapping[str, str], key: Mapping[str, str]) -> dict[str, CellMark]:
    """By the names of the answers. A cell that is not right alone may be so with the others that are not wrong."""
    with task_context(task, task.position):
        outcome = TaskResult(task, task.derivation, task.values, ())
    answers = {answer.name: answer for answer in task.analysis.answers if answer.name in cells}
    found = {name: _candidate_claims(outcome, answer, cells[name], key.get(name)) for name, answer in answers.items()}
    alone = {name: own if isinstance(own, CellMark) else _best_mark(outcome, own, []) for name, own in found.items()}
    marks = dict(alone)
    for name, own in found.items():
        others = [m.verdict.claim for other, m in alone.items() if other != name and m.verdict and m.status != WRONG]
        if others and not isinstance(own, CellMark) and alone[name].status != RIGHT:
            together = _best_mark(outcome, own, others)
            # A partner that is itself in doubt may be the one at fault.
            is_sure = all(alone[other.answer.name].status == RIGHT for other in others) or _is_complete(task, cells)
            if together.status == RIGHT or (together.status == WRONG and alone[name].status == UNDECIDED and is_sure):
                marks[name] = together
    return marks


def _is_complete(task: Task, cells: Mapping[str, str]) -> bool:
    """Whether all that is asked for was given, so that the answer fails as a whole."""
    return all(not is_blank(cells.get(name, "")) for name in task.analysis.asked)


def _candidate_claims(
    outcome: TaskResult, answer: Answer, text: str, key: str | None
) -> CellMark | list[tuple[Claim, bool]]:
    """Each reading that fits, and whether it is sure; or the mark, if there is nothing to judge."""
    task, true = outcome.task, outcome.values[answer.name]
    if is_blank(text):
        return CellMark(BLANK)
    if text == key:
        return [
            (Claim(task=task, answer=answer, value=true, with_tolerance=None, digits=0, position=Position("")), True)
        ]
    if len(text) > MAX_CELL_LENGTH:
        return CellMark(UNREADABLE)
    if means_no_solution(text) and not (true == [] and text.lower() == "none"):
        if answer.name == "exists":
            text = "false"
        else:
            return CellMark(RIGHT if true is None else WRONG if true != [] and answer.shape != "truth" else UNREADABLE)
    read = list(_parse_readings(task, answer, text))
    fitting = [(turned, is_sure) for claim, is_sure in read if (turned := _match_shape(claim, true))]
    if fitting:
        return fitting
    is_plain = re.fullmatch(r"[^=]*=?[-\d\s.,;/()\[\]]*", text) and not re.search(r"\d,\d|-\s|\d\s+\d+/|[\d)]-", text)
    return (
        [(read[0][0], True)]
        if read and read[0][1] and is_plain and not _is_flat(read[0][0], true)
        else CellMark(UNREADABLE)
    )


def _parse_readings(task: Task, answer: Answer, text: str) -> Iterator[tuple[Claim, bool]]:
    for reading in interpretations(text, answer, task.system.variable.generator.name):
        source = Source("", reading.text, is_draft=True)
        with suppress(CaseError, RecursionError):
            claim = read_claim(task, answer, _node(source, answer))
            if not isinstance(claim.value, dict) or all(re.fullmatch(r"[-\d,]{1,12}", key) for key in claim.value):
                yield claim, not (reading.is_a_guess or source.warnings)


def _node(source: Source, answer: Answer) -> Node:
    if answer.shape == "table":
        return parse_yaml(replace(source, text=re.sub(r"(?<![\w'\"])(-?\d+(?:,-?\d+)*):", r"'\1':", source.text)))
    return parse_yaml(source) if answer.shape == "matrices" or source.text == "[]" else Text(source.text, source, 0)


def _match_shape(claim: Claim, true: Value) -> Claim | None:
    """A row may be typed as a column, and a column as a row."""
    value, loose = claim.value, claim.with_tolerance
    if not isinstance(value, Matrix) or not isinstance(true, Matrix) or value.shape == true.shape:
        return claim
    is_turned = 1 in value.shape and value.T.shape == true.shape
    return (
        replace(claim, value=value.T, with_tolerance=loose.T if isinstance(loose, Matrix) else None)
        if is_turned
        else None
    )


def _is_flat(claim: Claim, true: Value) -> bool:
    """As many entries as there should be, but not parted into rows."""
    return isinstance(claim.value, Matrix) and isinstance(true, Matrix) and len(list(claim.value)) == len(list(true))


def _best_mark(outcome: TaskResult, claims: Sequence[tuple[Claim, bool]], others: list[Claim]) -> CellMark:
    marks = []
    for claim, is_sure in claims:
        if (mark := _mark_claim(outcome, claim, others)).status == RIGHT:
            return mark
        marks += [mark] * is_sure
    return next((mark for mark in marks if mark.status == UNDECIDED), marks[0] if marks else CellMark(UNREADABLE))


def _mark_claim(outcome: TaskResult, claim: Claim, others: list[Claim]) -> CellMark:
    try:
        verdict = judge_claims([claim, *others], [outcome])[0]
    except (CayleyError, OverflowError):
        return CellMark(UNDECIDED)
    confirmed = verdict.finding.confirmed
    if confirmed is False and claim.answer.shape == "word" and not claim.answer.judge:
        return CellMark(UNDECIDED)
    # 0.0 is the rounding of every small number.
    if confirmed and claim.with_tolerance and verdict.finding.reason != "equal" and not any(scalars_in(claim.value)):
        return CellMark(UNDECIDED)
    return CellMark({True: RIGHT, False: WRONG, None: UNDECIDED}[confirmed], verdict)
