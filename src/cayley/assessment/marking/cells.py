"""Mark a student's cells. A cell is wrong only if it was read with certainty, and every reading of it is refuted."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from cayley._errors import CaseError, CayleyError, Position
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Answer, Task
from cayley.answers.values import Value, scalars_in
from cayley.assessment.marking.notations import interpretations, means_no_solution
from cayley.engine.claims.claim import Claim, read_claim
from cayley.engine.claims.verdicts import Verdict, judge_claims
from cayley.engine.results import TaskResult, task_context
from cayley.reading.text.nodes import Node, parse_yaml
from cayley.reading.text.source import Source, Text

MAX_CELL_LENGTH = 5000
RIGHT, WRONG, BLANK, UNREADABLE, UNDECIDED = "right", "wrong", "blank", "unreadable", "undecided"
# The claims that a cell may mean, each with whether that reading is certain.
_Candidates = list[tuple[Claim, bool]]


@dataclass(frozen=True)
class CellMark:
    """The status of a cell, with the verdict that supports it if there is one."""

    status: str
    verdict: Verdict | None = None


def is_blank(text: str) -> bool:
    return not text.strip().strip("-–—−")


def mark_cells(task: Task, cells: Mapping[str, str], key: Mapping[str, str]) -> dict[str, CellMark]:
    """Mark cells by answer name. A cell that fails alone is judged again together with those that are not wrong."""
    with task_context(task, task.position):
        result = TaskResult(task, task.derivation, task.values, ())
    answers = {answer.name: answer for answer in task.analysis.answers if answer.name in cells}
    candidates = {name: _candidate_claims(result, answers[name], cells[name], key.get(name)) for name in answers}
    alone = {name: c if isinstance(c, CellMark) else _best_mark(result, c, []) for name, c in candidates.items()}
    marks = dict(alone)
    for name, claims in candidates.items():
        others = [m.verdict.claim for other, m in alone.items() if other != name and m.verdict and m.status != WRONG]
        if others and not isinstance(claims, CellMark) and alone[name].status != RIGHT:
            together = _best_mark(result, claims, others)
            # If another cell is undecided, the error may be in that cell.
            is_certain = all(alone[other.answer.name].status == RIGHT for other in others) or _is_complete(task, cells)
            is_refuted = together.status == WRONG and alone[name].status == UNDECIDED and is_certain
            if together.status == RIGHT or is_refuted:
                marks[name] = together
    return marks


def _is_complete(task: Task, cells: Mapping[str, str]) -> bool:
    """Return whether every requested value was given, so that the answer can be refuted as a whole."""
    return all(not is_blank(cells.get(name, "")) for name in task.analysis.asked)


def _candidate_claims(result: TaskResult, answer: Answer, text: str, key: str | None) -> CellMark | _Candidates:
    """Return the readings of a cell that have the right shape, or a mark if there is nothing to judge."""
    task, true = result.task, result.values[answer.name]
    if is_blank(text):
        return CellMark(BLANK)
    if text == key:
        claim = Claim(task=task, answer=answer, value=true, with_tolerance=None, digits=0, position=Position(""))
        return [(claim, True)]
    if len(text) > MAX_CELL_LENGTH:
        return CellMark(UNREADABLE)
    if means_no_solution(text) and not (true == [] and text.lower() == "none"):
        if answer.name == "exists":
            text = "false"
        else:
            return CellMark(RIGHT if true is None else WRONG if true != [] and answer.kind != "truth" else UNREADABLE)
    parsed = list(_parse_readings(task, answer, text))
    if fitting := [(matched, is_certain) for claim, is_certain in parsed if (matched := _match_shape(claim, true))]:
        return fitting
    is_plain = re.fullmatch(r"[^=]*=?[-\d\s.,;/()\[\]]*", text) and not re.search(r"\d,\d|-\s|\d\s+\d+/|[\d)]-", text)
    has_wrong_size = parsed and parsed[0][1] and is_plain and not _is_flat(parsed[0][0], true)
    return parsed[:1] if has_wrong_size else CellMark(UNREADABLE)


def _parse_readings(task: Task, answer: Answer, text: str) -> Iterator[tuple[Claim, bool]]:
    for reading in interpretations(text, answer, task.system.variable.generator.name):
        source = Source("", reading.text, is_draft=True)
        with suppress(CaseError, RecursionError):
            claim = read_claim(task, answer, _node(source, answer))
            if not isinstance(claim.value, dict) or all(re.fullmatch(r"[-\d,]{1,12}", key) for key in claim.value):
                yield claim, not (reading.is_a_guess or source.warnings)


def _node(source: Source, answer: Answer) -> Node:
    if answer.kind == "table":
        return parse_yaml(replace(source, text=re.sub(r"(?<![\w'\"])(-?\d+(?:,-?\d+)*):", r"'\1':", source.text)))
    return parse_yaml(source) if answer.kind == "matrices" or source.text == "[]" else Text(source.text, source, 0)


def _match_shape(claim: Claim, true: Value) -> Claim | None:
    """Return the claim in the shape of the true value, transposing a row or column vector if necessary, or None."""
    value, rounded = claim.value, claim.with_tolerance
    if not isinstance(value, Matrix) or not isinstance(true, Matrix) or value.shape == true.shape:
        return claim
    if 1 in value.shape and value.T.shape == true.shape:
        return replace(claim, value=value.T, with_tolerance=rounded.T if isinstance(rounded, Matrix) else None)
    return None


def _is_flat(claim: Claim, true: Value) -> bool:
    """Return whether a claimed matrix has the right number of entries, whatever its shape."""
    return isinstance(claim.value, Matrix) and isinstance(true, Matrix) and len(list(claim.value)) == len(list(true))


def _best_mark(result: TaskResult, claims: _Candidates, others: list[Claim]) -> CellMark:
    marks = []
    for claim, is_certain in claims:
        if (mark := _mark_claim(result, claim, others)).status == RIGHT:
            return mark
        marks += [mark] * is_certain
    return next((mark for mark in marks if mark.status == UNDECIDED), marks[0] if marks else CellMark(UNREADABLE))


def _mark_claim(result: TaskResult, claim: Claim, others: list[Claim]) -> CellMark:
    try:
        verdict = judge_claims([claim, *others], [result])[0]
    except (CayleyError, OverflowError):
        return CellMark(UNDECIDED)
    confirmed = verdict.judgement.confirmed
    if confirmed is False and claim.answer.kind == "word" and not claim.answer.judge:
        return CellMark(UNDECIDED)
    # Every small number rounds to 0.0, so such an answer shows nothing.
    if confirmed and claim.with_tolerance and verdict.judgement.reason != "equal" and not any(scalars_in(claim.value)):
        return CellMark(UNDECIDED)
    return CellMark({True: RIGHT, False: WRONG, None: UNDECIDED}[confirmed], verdict)
