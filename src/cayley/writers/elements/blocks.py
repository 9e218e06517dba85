"""What the writers need to know about numbered rows, room for an answer, and links to other cases."""

import re
from dataclasses import dataclass

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node


@dataclass(frozen=True)
class NumberedRow:
    """Its `cells` are flush right and flush left by turns, or centred if no row has two."""

    anchor: str
    number: str
    cells: list[str]
    is_tagged: bool


def numbered_rows(item: Node) -> list[NumberedRow]:
    """All have as many cells."""
    rows = [(row["c"][0], [cell["c"][1] for cell in row["c"][1][0]["c"]]) for row in item["c"][1]]
    width = max(len(cells) for _, cells in rows)
    return [
        NumberedRow(
            anchor, dict(options).get("number", ""), cells + [""] * (width - len(cells)), bool(dict(options)["tag"])
        )
        for (anchor, _, options), cells in rows
    ]


def starts_with_a_relation(tex: str) -> bool:
    """At the start of a formula it would lose the space before it."""
    return bool(
        re.match(r"(?:\{\})?\s*(?:[=<>:+-]|\\(?:[lg]eq?|neq?|approx|equiv|sim|in|to|colon\w+|\w*arrow)\b)", tex)
    )


def height_of(space: Node) -> float | None:
    """In points; None for the rest of the page."""
    height = float(dict(space["c"][0][2])["height"])
    return None if height < 0 else height


def with_suffix(item: Node, suffix: str) -> list[Node] | None:
    if not has_class(item, "Link", "case"):
        return None
    _, inlines, (stem, title) = item["c"]
    return [node("Link", [["", [], []], inlines, [stem + suffix, title]])]


def inlines_of(item: Node) -> list[list[Node]]:
    """Of each paragraph of a Div."""
    return [block["c"] for block in item["c"][1]]
