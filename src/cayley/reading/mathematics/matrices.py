"""Matrices and lists, typed as YAML lists or as text."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.reading.mathematics.expressions import Scope, read_expression
from cayley.reading.mathematics.rows import check_commas, entries, text_rows
from cayley.reading.text.nodes import Items, Node, Pairs, describe
from cayley.reading.text.source import Problems, Text

MAX_DIMENSION = 200
_BOTH_SIGNS = re.compile(r"±|\+/-|\\pm(?![a-z])")


def read_matrix(node: Node, scope: Scope, name: str) -> Matrix:
    rows, dialect = _rows(node, name)
    if not rows or not rows[0]:
        raise node.error(f"{name} has no entries; expected a matrix such as [[0, 1], [-2, -3]]")
    _check_size(node, name, rows)
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            count = "1 entry" if len(row) == 1 else f"{len(row)} entries"
            raise (row[0] if row else node).error(f"row {number} of {name} has {count}, but row 1 has {len(rows[0])}")
    values = iter(_read_all([entry for row in rows for entry in row], replace(scope, dialect=dialect)))
    return Matrix([next(values) for _ in row] for row in rows)


def read_vector(node: Node, scope: Scope, name: str) -> list[Scalar]:
    """A row or a column; the empty list is allowed. An entry with ± counts as two."""
    rows, dialect = _rows(node, name)
    _check_size(node, name, rows)
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        raise node.error(f"{name} has {len(rows)} rows of several entries, expected a list")
    return _read_all(
        [one for row in rows for entry in row for one in _each_sign(entry)], replace(scope, dialect=dialect)
    )


def _check_size(node: Node, name: str, rows: list[list[Node]]) -> None:
    if max(len(rows), *map(len, rows), 0) > MAX_DIMENSION:
        raise node.error(f"{name} is {len(rows)}×{len(rows[0])}, past the limit of {MAX_DIMENSION} rows or columns")


def _each_sign(entry: Node) -> list[Node]:
    if not isinstance(entry, Text) or len(_BOTH_SIGNS.findall(entry.value)) != 1:
        return [entry]
    before, after = _BOTH_SIGNS.split(entry.value)
    return [entry.rewritten(before + sign.ljust(len(entry.value) - len(before + after)) + after) for sign in "+-"]


def _read_all(items: Sequence[Node], scope: Scope) -> list[Scalar]:
    problems, values = Problems(), []
    for entry in items:
        if len(problems.found) < 10:
            with problems.collecting():
                values.append(read_expression(entry, scope))
    problems.report()
    return values


def _rows(node: Node, name: str) -> tuple[list[list[Node]], str]:
    if isinstance(node, Pairs):
        raise node.error(f"found {describe(node)}, expected the rows of {name}")
    if isinstance(node, Text):
        rows, dialect = text_rows(node)
        return [list(row) for row in rows], dialect
    if node.flow is None or any(isinstance(item, Items) for item in node.items):
        return [_one_row(item, name) for item in node.items], ""
    # YAML has taken [0 1; 2 3] for a list with one item, so its text is read afresh.
    bare = node.flow.blanked(r"(?<=\s)#.*")
    has_commas = len(node.items) > 1 and ";" not in bare.value
    if "'" in bare.value or '"' in bare.value:
        return [list(node.items)], ""
    if has_commas:
        check_commas(bare, at_spaces=True)
        _check_line_ends(bare)
        return [list(entries(bare.blanked(r"^\[|\]$"), at_spaces=False))], ""
    return _rows(bare, name)


def _check_line_ends(flow: Text) -> None:
    """For MATLAB a new line starts a row, and for YAML it does not."""
    if end := re.search(r"[^\s,\[][ \t]*\n\s*[-+]?[^\s\]+*/,-]", flow.value):
        raise flow.error("this line ends without , or ;, so the next may be a new row or not; add one", end.start())


def _one_row(node: Node, name: str) -> list[Node]:
    if isinstance(node, Items) and node.flow is None:
        return list(node.items)
    if isinstance(node, Text):
        return list(entries(node))
    rows, _ = _rows(node, name)
    if len(rows) > 1:
        raise node.error(f"found {len(rows)} rows, expected one row of {name}")
    return rows[0] if rows else []
