"""The table of marks that opens a student's feedback."""

import re
import textwrap
from typing import Any

from cayley.document.sheet.feedback import Feedback
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import div, node, words

LONGEST_SHOWN = 120
_LINE = 30
# What the typewriter font of every engine and browser can be relied on to have.
_FOREIGN = re.compile(r"[^ -~¡-¬®-ſΑ-ΡΣ-ωА-я−–—‘’“”…√∞≈≠≤≥⁰¹²³⁴-⁹⁻₀-₉]")
_NONE = ["", [], []]


def marks_table(marks: Feedback, said: Any) -> list[Node]:
    """`said` are the words of `words.md`."""
    rows = [
        [
            _broken(
                [
                    node("Str", part)
                    for part in re.findall(rf".{{1,{_LINE + 6}}}(?:$|(?<=[/.]))|.{{{_LINE}}}", line.name)
                ]
            ),
            _typed(line.typed),
            words(said.statuses[line.status]),
            words(f"{line.points} / {line.out_of}"),
        ]
        for line in marks.lines
    ]
    total = [
        [node("Strong", words(text))] if text else []
        for text in (said.total, "", "", f"{marks.points} / {marks.out_of}")
    ]
    head = [[node("Strong", words(title))] for title in said.marks]
    columns = [[{"t": f"Align{side}"}, {"t": "ColWidthDefault"}] for side in ("Left", "Left", "Left", "Right")]
    body = [_NONE, 0, [], list(map(_row, [*rows, total]))]
    table = node("Table", [_NONE, [None, []], columns, [_NONE, [_row(head)]], [body], [_NONE, []]])
    is_open = any(line.status in ("unreadable", "undecided") for line in marks.lines)
    return [div(["captioned"], [table]), *[node("Para", words(said.left_open))] * is_open]


def _row(cells: list[list[Node]]) -> list[Any]:
    return [_NONE, [[_NONE, {"t": "AlignDefault"}, 1, 1, [node("Plain", cell)]] for cell in cells]]


def _typed(text: str) -> list[Node]:
    """As code, which no writer interprets, in short lines."""
    shown = _FOREIGN.sub("?", " ".join(text[: 4 * LONGEST_SHOWN].split()))
    shown = shown if len(shown) <= LONGEST_SHOWN else shown[: LONGEST_SHOWN - 1] + "…"
    return _broken([node("Code", [_NONE, line]) for line in textwrap.wrap(shown, _LINE, break_on_hyphens=False)])


def _broken(lines: list[Node]) -> list[Node]:
    return [item for line in lines for item in ({"t": "LineBreak"}, line)][1:]
