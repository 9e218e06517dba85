"""The table of marks that opens a student's feedback."""

import re
import textwrap
from collections.abc import Sequence
from typing import Any

from cayley.document.sheet.feedback import Feedback, FeedbackRow
from cayley.pandoc.ast import Code, LineBreak, Node, Para, Plain, Str, Strong, Table, TableCell, TableRow, TableSection
from cayley.pandoc.tree import div, join_inlines, to_inlines

_MAX_ANSWER_LENGTH, _LINE_LENGTH = 120, 30
# This matches a character that the monospace font of some engine or browser may lack.
_UNSUPPORTED = re.compile(r"[^ -~¡-¬®-ſΑ-ΡΣ-ωА-я−–—‘’“”…√∞≈≠≤≥⁰¹²³⁴-⁹⁻₀-₉]")
_COLUMNS = [(f"Align{side}", None) for side in ("Left", "Left", "Left", "Right")]


def marks_table(marks: Feedback, words: Any) -> list[Node]:
    head = _row(*([Strong(to_inlines(title))] for title in words.marks))
    texts = (words.total, "", "", f"{marks.points} / {marks.out_of}")
    total = _row(*([Strong(to_inlines(text))] if text else [] for text in texts))
    body = [*(_mark_row(line, words.statuses[line.status]) for line in marks.lines), total]
    table = Table([TableSection([head]), TableSection(body), TableSection([])], _COLUMNS)
    is_open = any(line.status in ("unreadable", "undecided") for line in marks.lines)
    return [div(["captioned"], [table]), *[Para(to_inlines(words.left_open))] * is_open]


def _row(*cells: Sequence[Node]) -> Node:
    return TableRow([TableCell([Plain([*cell])]) for cell in cells])


def _mark_row(line: FeedbackRow, status: str) -> Node:
    parts = re.findall(rf".{{1,{_LINE_LENGTH + 6}}}(?:$|(?<=[/.]))|.{{{_LINE_LENGTH}}}", line.name)
    name = join_inlines([LineBreak()], [[Str(part)] for part in parts])
    return _row(name, _student_answer(line.typed), to_inlines(status), to_inlines(f"{line.points} / {line.out_of}"))


def _student_answer(text: str) -> list[Node]:
    """Return a student's text in short lines of code, which no writer interprets."""
    shown = _UNSUPPORTED.sub("?", " ".join(text[: 4 * _MAX_ANSWER_LENGTH].split()))
    shown = shown if len(shown) <= _MAX_ANSWER_LENGTH else shown[: _MAX_ANSWER_LENGTH - 1] + "…"
    lines = textwrap.wrap(shown, _LINE_LENGTH, break_on_hyphens=False)
    return join_inlines([LineBreak()], [[Code(line)] for line in lines])
