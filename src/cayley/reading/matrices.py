"""Matrices, typed as nested lists, as in MATLAB, or as rows of text."""

import re
from collections.abc import Iterator, Sequence

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.matrix import Matrix
from cayley.reading.expressions import Scope, read_expression
from cayley.reading.nodes import Items, Node, Pairs, describe
from cayley.reading.source import Problems, Text

MAX_DIMENSION = 200
_BINARY = "+-−*/^"


def read_matrix(node: Node, scope: Scope, name: str) -> Matrix:
    rows = _rows(node, name)
    if not rows or not rows[0]:
        raise node.error(f"{name} has no entries; expected a matrix such as [[0, 1], [-2, -3]]")
    if max(len(rows), len(rows[0])) > MAX_DIMENSION:
        raise node.error(f"{name} is {len(rows)}×{len(rows[0])}, past the limit of {MAX_DIMENSION} rows or columns")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            entries = "1 entry" if len(row) == 1 else f"{len(row)} entries"
            raise (row[0] if row else node).error(f"row {number} of {name} has {entries}, but row 1 has {len(rows[0])}")
    values = iter(_read_all([entry for row in rows for entry in row], scope))
    return Matrix([next(values) for _ in row] for row in rows)


def read_vector(node: Node, scope: Scope, name: str) -> list[Scalar]:
    """A row or a column; the empty list is allowed."""
    if not _rows(node, name):
        return []
    matrix = read_matrix(node, scope, name)
    if min(matrix.shape) > 1:
        raise node.error(f"{name} is a {matrix.height}×{matrix.width} matrix, expected a list")
    return list(matrix)


def _read_all(entries: Sequence[Node], scope: Scope) -> list[Scalar]:
    problems, values = Problems(), []
    for entry in entries:
        if len(problems.found) < 5:
            with problems.collecting():
                values.append(read_expression(entry, scope))
    problems.report()
    return values


def _rows(node: Node, name: str) -> list[list[Node]]:
    if isinstance(node, Pairs):
        raise node.error(f"found {describe(node)}, expected the rows of {name}")
    if isinstance(node, Text):
        if re.match(r"\s*\[\s*\[", node.value):
            return _nested_rows(node)
        if _is_one_expression(node):
            return [[node]]
        return _text_rows(node)
    if node.flow is None:
        return [_one_row(item, name) for item in node.items]
    if any(isinstance(item, Items) for item in node.items):
        return [_one_row(item, name) for item in node.items]
    # YAML has taken [0 1; 2 3] for a list with one item, so its text is read afresh.
    bare = re.sub(r"(?<=\s)#.*", lambda comment: " " * len(comment[0]), node.flow.value)
    has_commas = len(node.items) > 1 and ";" not in bare
    if has_commas or "'" in bare or '"' in bare:
        return [list(node.items)]
    return _text_rows(Text(bare, node.flow.source, node.flow.start))


def _is_one_expression(text: Text) -> bool:
    """Without brackets, `m s + c` is a product in a sum; `a b` could as well be two entries."""
    line = text.value.strip()
    factors = [entry for entry in list(_entries(text))[1:] if re.match(r"\s*([^\W\d]|\()", entry.value)]
    if not factors or re.search(r"[][;,\n\t]", line):
        return False
    if not re.search(r"\s[-+]\s", line):
        raise factors[0].error(
            "a space here can mean a product or a new entry; write * for the one, or [ ] around a row"
        )
    return True


def _one_row(node: Node, name: str) -> list[Node]:
    if isinstance(node, Items) and len(node.items) != 1:
        return list(node.items)
    rows = _text_rows(node) if isinstance(node, Text) else _rows(node, name)
    if len(rows) > 1:
        raise node.error(f"found {len(rows)} rows, expected one row of {name}")
    return rows[0] if rows else []


def _nested_rows(text: Text) -> list[list[Node]]:
    """[[0, 1], [2, 3]] inside a string."""
    if not re.fullmatch(r"\s*\[(\s*\[[^\[\]]*\]\s*,?)+\s*\]\s*", text.value):
        raise text.error("found brackets that do not pair up, expected rows such as [[0, 1], [-2, -3]]")
    rows = re.finditer(r"\[([^\[\]]*)\]", text.value)
    return [list(_entries(text.part(*row.span(1)), at_spaces="," not in row[1])) for row in rows]


def _text_rows(text: Text) -> list[list[Node]]:
    if bracketed := re.fullmatch(r"\s*\[(.*)\]\s*", text.value, re.S):
        text = text.part(*bracketed.span(1))
    elif text.value.lstrip().startswith("["):
        raise text.error("found [ with no ] at the end of the matrix")
    lines = (text.part(*line.span()) for line in re.finditer(r"[^;\n]+", text.value) if line[0].strip())
    return [list(_entries(line)) for line in lines]


def _entries(row: Text, *, at_spaces: bool = True) -> Iterator[Text]:
    """Commas and spaces part the entries, by MATLAB's rule: `1 -2` is two entries, `1 - 2` is one."""
    line, depth, start = row.value, 0, 0
    for match in re.finditer(r"\s*,\s*|[()]|\s+", line):
        before, after = line[: match.start()][-1:], line[match.end() : match.end() + 2]
        depth += {"(": 1, ")": -1}.get(match[0], 0)
        between = at_spaces and match[0].isspace() and before and after and before not in _BINARY
        parts = between and (after[0] not in _BINARY or (after[0] in "+-−" and after[1:].strip()))
        if depth == 0 and (parts or "," in match[0]):
            yield row.part(start, match.start())
            start = match.end()
    if line[start:].strip():
        yield row.part(start, len(line))
