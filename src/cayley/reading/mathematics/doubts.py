"""Matrices that can be read in two ways. One reading is taken, and a warning names both."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from cayley.reading.text.nodes import Node
from cayley.reading.text.source import Text


def warn_of_joined_lines(node: Node, name: str) -> None:
    if isinstance(node, Text):
        node.warn(
            f"a line of {name} was read as the rest of the row before it, and not as a new row; "
            "end each row with ; and keep it on one line"
        )


def check_cells(node: Node, name: str, *, is_refused: bool) -> None:
    """A tab is a space, so an empty cell of a spreadsheet is no entry. The matrix `is_refused` if rows then differ."""
    if not isinstance(node, Text) or "\t" not in node.value:
        return
    lines = [line for line in re.finditer(r"[^\n]+", node.value) if line[0].strip()]
    rows = [[bool(cell.strip()) for cell in line[0].split("\t")] for line in lines]
    used = sorted({j for row in rows for j, is_filled in enumerate(row) if is_filled})
    # Tabs that only line up a column come in different numbers.
    if not (is_refused or len(set(map(len, rows))) == 1 or len({row[0] for row in rows}) > 1):
        return
    for i, (line, row) in enumerate(zip(lines, rows, strict=True), 1):
        if empty := [number for number, j in enumerate(used, 1) if j >= len(row) or not row[j]]:
            found = f"row {i} of {name} has an empty cell in column {empty[0]}"
            if is_refused:
                raise node.error(f"{found}; write 0 for a zero", line.start())
            node.warn(f"{found}, which was skipped, and not read as a zero; write 0 for a zero", line.start())
            return


def check_partings(rows: Sequence[Sequence[Node]], name: str, could_be: Callable[[int, int], bool]) -> None:
    """Two entries may have been meant as one, if the matrix `could_be` of the size that it would then have."""
    pairs = [[(a, b) for a, b in pairwise(row) if isinstance(a, Text) and isinstance(b, Text)] for row in rows]
    every = [pair for row in pairs for pair in row]

    def doubted(is_one: Callable[[Text, Text], bool]) -> tuple[Text, Text] | None:
        found = [[pair for pair in row if is_one(*pair)] for row in pairs]
        widths = {len(row) - len(joins) for row, joins in zip(rows, found, strict=True)}
        return found[0][0] if len(widths) == 1 and found[0] and could_be(len(rows), widths.pop()) else None

    if not every:
        return
    sizes = f"{name} is {len(rows)}×{len(rows[0])}"
    if _may_have_decimal_commas(every) and (pair := doubted(_is_decimal)):
        left, right = (entry.value.strip() for entry in pair)
        pair[0].warn(
            f"{left},{right} was read as two entries, so that {sizes}, and not as one with a decimal comma; "
            f"write {left}.{right} for one, or {left}, {right} for two"
        )
    elif pair := doubted(_is_product):
        left, right = (entry.value.strip() for entry in pair)
        pair[0].warn(
            f"{left} {right} was read as two entries, so that {sizes}, and not as a product; "
            f"write {left}*{right} for a product, or {left}, {right} for two"
        )


def _gap(a: Text, b: Text) -> str | None:
    is_one_line = a.whole is not None and a.whole == b.whole and a.start == b.start
    return a.whole[a.skipped + len(a.value.rstrip()) : b.skipped] if a.whole and is_one_line else None


def _is_decimal(a: Text, b: Text) -> bool:
    return _gap(a, b) == "," and bool(re.search(r"(?<![\w.^])\d+$", a.value) and re.match(r"\d+(?![\d.])", b.value))


def _may_have_decimal_commas(pairs: list[tuple[Text, Text]]) -> bool:
    """Not if some comma or point is plainly something else, as in 1,0,0 or [[1,0],[0,1]]."""
    whole = pairs[0][0].whole or ""
    is_one_text = all(a.start == pairs[0][0].start for a, _ in pairs)
    return is_one_text and not re.search(r"\d\.\d|,\d+,|(?<!\d),|,(?!\d)", whole)


def _is_product(a: Text, b: Text) -> bool:
    left = re.sub(r"\([^()]*\)", "x", a.value.strip())
    is_factor = left.lstrip("-+") not in ("0", "1") and not re.search(r"/|.[-+]", left)
    return _gap(a, b) == " " and is_factor and bool(re.match(r"\(|[^\W\d]", b.value))
