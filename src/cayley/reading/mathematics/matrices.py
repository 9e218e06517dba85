"""Matrices and lists, typed as YAML lists or as text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cayley._errors import CaseError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.reading.mathematics.composed import is_composed, read_composed
from cayley.reading.mathematics.displays import displayed_rows, is_display
from cayley.reading.mathematics.expressions import read_expression, read_outline
from cayley.reading.mathematics.limits import MAX_DIMENSION
from cayley.reading.mathematics.outlines import VALUE_ONLY, Outline, Pruning
from cayley.reading.mathematics.rows import check_commas, entries, text_rows, unwrapped
from cayley.reading.mathematics.scope import Scope
from cayley.reading.mathematics.separators import (
    Fits,
    check_cells,
    is_one_expression,
    warn_if_fewer_entries,
    warn_if_row,
    warn_of_joined_lines,
)
from cayley.reading.text.nodes import Items, Node, Pairs, describe
from cayley.reading.text.source import Problems, Text

_BOTH_SIGNS = re.compile(r"±|\+/-|\\pm(?![a-z])")


@dataclass(frozen=True)
class Typed:
    """The entries as they were typed, in their `dialect`, and a `scale` by which all are to be multiplied."""

    rows: Sequence[Sequence[Node]]
    dialect: str = ""
    scale: Text | None = None

    @property
    def is_rectangular(self) -> bool:
        return len({len(row) for row in self.rows}) == 1


def read_matrix(node: Node, scope: Scope, name: str) -> Matrix:
    return values_of(read_outlines(node, scope, name, VALUE_ONLY))


def values_of(outlines: Sequence[Sequence[Outline]]) -> Matrix:
    return Matrix([entry.value for entry in row] for row in outlines)


def read_outlines(node: Node, scope: Scope, name: str, pruning: Pruning) -> list[list[Outline]]:
    """Return the rows of a matrix, with each entry in the form in which it was typed."""
    if text := _composition(node, scope):
        return [list(map(Outline, row)) for row in read_composed(text, scope).rows]
    typed = typed_rows(node, scope, name)
    rows = typed.rows
    if not rows or not rows[0]:
        raise node.error(f"{name} has no entries; expected a matrix such as [[0, 1], [-2, -3]]")
    _check_size(node, name, rows)
    check_cells(node, name, is_refused=not typed.is_rectangular)
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            count = "1 entry" if len(row) == 1 else f"{len(row)} entries"
            raise (row[0] if row else node).error(f"row {number} of {name} has {count}, but row 1 has {len(rows[0])}")
    values = iter(_read_all([entry for row in rows for entry in row], typed, scope, pruning))
    return [[next(values) for _ in row] for row in rows]


def read_vector(node: Node, scope: Scope, name: str, length: int | None = None) -> list[Scalar]:
    """A row or a column; the empty list is allowed. An entry with ± counts as two.

    The expected `length` only decides whether a doubtful space separates two entries.
    """
    if text := _composition(node, scope):
        if min((matrix := read_composed(text, scope)).shape) > 1:
            raise node.error(f"{name} has {matrix.height} rows of several entries, expected a list")
        return list(matrix)
    typed = typed_rows(node if is_display(node) else joined(node), scope, name, length)
    rows = typed.rows
    _check_size(node, name, rows)
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        raise node.error(f"{name} has {len(rows)} rows of several entries, expected a list")
    items = [one for row in rows for entry in row for one in _each_sign(entry)]
    return [entry.value for entry in _read_all(items, typed, scope, VALUE_ONLY)]


def read_list(node: Node, scope: Scope, name: str) -> list[Scalar]:
    """Read a vector that may have any length, so that its length cannot reveal a misread space."""
    found = read_vector(node, scope, name)
    warn_of_other_sizes(node, scope, name, lambda height, width: 1 in (height, width))
    return found


def warn_of_other_sizes(node: Node, scope: Scope, name: str, fits: Fits) -> bool:
    """Warn if the text of a matrix can also be read with another size that fits. Return whether it can."""
    if _composition(node, scope) or is_display(node):
        return False
    typed = typed_rows(node, scope, name)
    if isinstance(node, Text) and not typed.dialect and [len(row) for row in typed.rows] == [1]:
        return warn_if_row(unwrapped(node), scope, name, fits)
    return warn_if_fewer_entries(typed.rows, scope, name, fits)


def joined(node: Node) -> Node:
    """With its lines joined, as YAML has them."""
    return replace(node, lines=None) if isinstance(node, Text) else node


def typed_rows(node: Node, scope: Scope, name: str, length: int | None = None) -> Typed:
    if not isinstance(node, Text):
        return _rows(node, name)
    typed = _rows(text := in_rows(node, name), name)
    is_plain = not typed.dialect and not is_display(text)
    return Typed([[line]]) if is_plain and is_one_expression(line := unwrapped(text), scope, name, length) else typed


def in_rows(text: Text, name: str) -> Text:
    """A line is a row, even where YAML has joined the lines, unless they are plainly the parts of longer rows."""
    lines = _in_lines(text)
    if text.lines is None or is_display(text):
        return lines
    apart, together = (_lengths(each, name) for each in (lines, text))
    if len(set(together)) != 1 or (len(together) == 1 and len(set(apart)) == 1 and len(apart) > 1):
        if len(apart) > 1 and re.search(r"\n\s*[-+]\s", text.lines):
            warn_of_joined_lines(text, name)
        return lines
    if len(apart) > len(together) and (len(together) == 1 or len(set(apart)) == 1):
        warn_of_joined_lines(text, name)
    return text


def _lengths(text: Text, name: str) -> list[int]:
    try:
        return [len(row) for row in _rows(text, name).rows]
    except CaseError:
        return []


def _in_lines(text: Text) -> Text:
    """A line that ends or starts with an operator, or ends with a comma, goes on."""
    if text.lines is None:
        return text
    lines = Text(text.lines, text.source, text.start)
    return lines if is_display(text) else lines.blanked(r"(?<=[-+*/^,(=])[ \t]*\n\s*|\n\s*(?=[*/^)]|[-+]\s)")


def _composition(node: Node, scope: Scope) -> Text | None:
    """Its text, if it is put together from other matrices."""
    flow = node.flow if isinstance(node, Items) else None
    text = _in_lines(node) if isinstance(node, Text) else flow.blanked(r"(?<=\s)#.*") if flow else None
    if text is None or (flow and re.search(r"[\[,]\s*['\"]", text.value)):
        return None
    return text if is_composed(text := unwrapped(text), scope) else None


def _check_size(node: Node, name: str, rows: Sequence[Sequence[Node]]) -> None:
    if max(len(rows), *map(len, rows), 0) > MAX_DIMENSION:
        raise node.error(f"{name} is {len(rows)}×{len(rows[0])}, past the limit of {MAX_DIMENSION} rows or columns")


def _each_sign(entry: Node) -> list[Node]:
    if not isinstance(entry, Text) or len(_BOTH_SIGNS.findall(entry.value)) != 1:
        return [entry]
    before, after = _BOTH_SIGNS.split(entry.value)
    return [entry.rewritten(before + sign.ljust(len(entry.value) - len(before + after)) + after) for sign in "+-"]


def _read_all(items: Sequence[Node], typed: Typed, scope: Scope, pruning: Pruning) -> list[Outline]:
    problems, values, scope = Problems(), [], replace(scope, dialect=typed.dialect)
    for entry in items:
        if len(problems.found) < 10:
            with problems.collecting():
                values.append(read_outline(entry, scope, pruning))
    problems.report()
    return [Outline(x.value * read_expression(typed.scale, Scope())) for x in values] if typed.scale else values


def _rows(node: Node, name: str) -> Typed:
    if isinstance(node, Pairs):
        raise node.error(f"found {describe(node)}, expected the rows of {name}")
    if isinstance(node, Text):
        if is_display(node):
            rows, scale = displayed_rows(unwrapped(node))
            return Typed(rows, scale=scale)
        return Typed(*text_rows(unwrapped(node)))
    if node.flow is None or any(isinstance(item, Items) for item in node.items):
        return Typed([_one_row(item, name) for item in node.items])
    # YAML has taken [0 1; 2 3] for a list with one item, so its text is read afresh.
    bare = node.flow.blanked(r"(?<=\s)#.*")
    has_commas = len(node.items) > 1 and ";" not in bare.value
    if "'" in bare.value or '"' in bare.value:
        return Typed([node.items])
    if has_commas:
        check_commas(bare, at_spaces=True)
        _check_line_ends(bare)
        return Typed([list(entries(bare.blanked(r"^\[|\]$"), at_spaces=False))])
    return _rows(bare, name)


def _check_line_ends(flow: Text) -> None:
    """For MATLAB a new line starts a row, and for YAML it does not."""
    if end := re.search(r"[^\s,\[][ \t]*\n\s*[-+]?[^\s\]+*/,-]", flow.value):
        raise flow.error("this line ends without , or ;, so the next may be a new row or not; add one", end.start())


def _one_row(node: Node, name: str) -> Sequence[Node]:
    if isinstance(node, Items) and node.flow is None:
        return list(node.items)
    if isinstance(node, Text):
        return list(entries(node))
    rows = _rows(node, name).rows
    if len(rows) > 1:
        raise node.error(f"found {len(rows)} rows, expected one row of {name}")
    return rows[0] if rows else []
