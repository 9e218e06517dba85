"""Read a matrix or a vector from a YAML list or from text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cayley._errors import CaseError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.reading.expressions.limits import MAX_DIMENSION
from cayley.reading.expressions.reader import read_expression, read_value_tree
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.value_tree import VALUE_ONLY, PruningRule, ValueTree
from cayley.reading.matrices import separators
from cayley.reading.matrices.console_output import console_rows, is_console_output
from cayley.reading.matrices.matrix_expressions import is_matrix_expression, read_matrix_expression
from cayley.reading.matrices.rows import check_commas, split_entries, text_rows, unwrap
from cayley.reading.text.nodes import Node, YamlList, YamlMapping, describe_node
from cayley.reading.text.source import ErrorCollector, Text

_BOTH_SIGNS = re.compile(r"±|\+/-|\\pm(?![a-z])")


@dataclass(frozen=True)
class RawMatrix:
    """The unparsed entries of a matrix, with their `dialect` and a `scale` factor that multiplies them all."""

    rows: Sequence[Sequence[Node]]
    dialect: str = ""
    scale: Text | None = None


def read_matrix(node: Node, scope: Scope, name: str) -> Matrix:
    """Read a matrix in any supported notation. Messages refer to it by `name`.

    >>> from cayley.reading.text.nodes import Source, parse_yaml
    >>> forms = parse_yaml(Source("case.yaml", "- [0 1; -2 -3]\\n- diag(0, -3) + [0 -2; 1 0]'")).items
    >>> [read_matrix(form, Scope(), "A") == Matrix([[0, 1], [-2, -3]]) for form in forms]
    [True, True]
    """
    return values_of(read_value_trees(node, scope, name, VALUE_ONLY))


def values_of(trees: Sequence[Sequence[ValueTree]]) -> Matrix:
    return Matrix([entry.value for entry in row] for row in trees)


def read_value_trees(node: Node, scope: Scope, name: str, pruning: PruningRule) -> list[list[ValueTree]]:
    """Return the rows of a matrix, with each entry in the form in which it was typed."""
    if text := _matrix_expression(node, scope):
        return [list(map(ValueTree, row)) for row in read_matrix_expression(text, scope).rows]
    raw = split_matrix(node, scope, name)
    rows = raw.rows
    if not rows or not rows[0]:
        raise node.error(f"{name} has no entries; expected a matrix such as [[0, 1], [-2, -3]]")
    _check_size(node, name, rows)
    separators.check_cells(node, name, is_ragged=len(set(map(len, rows))) > 1)
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            count = "1 entry" if len(row) == 1 else f"{len(row)} entries"
            raise (row[0] if row else node).error(f"row {number} of {name} has {count}, but row 1 has {len(rows[0])}")
    values = iter(_read_all([entry for row in rows for entry in row], raw, scope, pruning))
    return [[next(values) for _ in row] for row in rows]


def read_vector(node: Node, scope: Scope, name: str, length: int | None = None) -> list[Scalar]:
    """Read a row or a column, which may be empty. An entry with ± counts as two entries.

    The expected `length` only decides whether an ambiguous space separates two entries.
    """
    if text := _matrix_expression(node, scope):
        if min((matrix := read_matrix_expression(text, scope)).shape) > 1:
            raise node.error(f"{name} has {matrix.height} rows of several entries, expected a list")
        return list(matrix)
    raw = split_matrix(node if is_console_output(node) else join_lines(node), scope, name, length)
    rows = raw.rows
    _check_size(node, name, rows)
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        raise node.error(f"{name} has {len(rows)} rows of several entries, expected a list")
    items = [one for row in rows for entry in row for one in _expand_plus_minus(entry)]
    return [entry.value for entry in _read_all(items, raw, scope, VALUE_ONLY)]


def read_list(node: Node, scope: Scope, name: str) -> list[Scalar]:
    """Read a vector of any length. Its length cannot reveal a misread space, so an ambiguous one gets a warning."""
    values = read_vector(node, scope, name)
    warn_if_size_ambiguous(node, scope, name, lambda height, width: 1 in (height, width))
    return values


def warn_if_size_ambiguous(node: Node, scope: Scope, name: str, fits: separators.SizePredicate) -> bool:
    """Warn if the text of a matrix can also be read with another size that fits. Return whether it can."""
    if _matrix_expression(node, scope) or is_console_output(node):
        return False
    raw = split_matrix(node, scope, name)
    if isinstance(node, Text) and not raw.dialect and [len(row) for row in raw.rows] == [1]:
        return separators.warn_if_row(unwrap(node), scope, name, fits)
    return separators.warn_if_fewer_entries(raw.rows, scope, name, fits)


def join_lines(node: Node) -> Node:
    """Return the node with its lines joined, as YAML folds them."""
    return replace(node, unfolded=None) if isinstance(node, Text) else node


def split_matrix(node: Node, scope: Scope, name: str, length: int | None = None) -> RawMatrix:
    if not isinstance(node, Text):
        return _rows(node, name)
    raw = _rows(text := resolve_line_breaks(node, name), name)
    is_plain = not raw.dialect and not is_console_output(text)
    return (
        RawMatrix([[line]])
        if is_plain and separators.is_one_expression(line := unwrap(text), scope, name, length)
        else raw
    )


def resolve_line_breaks(text: Text, name: str) -> Text:
    """Treat each line as a row, even if YAML folded it, unless the lines are clearly parts of longer rows."""
    lines = _restore_lines(text)
    if text.unfolded is None or is_console_output(text):
        return lines
    apart, together = (_row_lengths(each, name) for each in (lines, text))
    if len(set(together)) != 1 or (len(together) == 1 and len(set(apart)) == 1 and len(apart) > 1):
        if len(apart) > 1 and re.search(r"\n\s*[-+]\s", text.unfolded):
            separators.warn_joined_lines(text, name)
        return lines
    if len(apart) > len(together) and (len(together) == 1 or len(set(apart)) == 1):
        separators.warn_joined_lines(text, name)
    return text


def _row_lengths(text: Text, name: str) -> list[int]:
    try:
        return [len(row) for row in _rows(text, name).rows]
    except CaseError:
        return []


def _restore_lines(text: Text) -> Text:
    """Undo YAML's line folding. A line continues at a leading or trailing operator, or after a trailing comma."""
    if text.unfolded is None:
        return text
    lines = Text(text.unfolded, text.source, text.start)
    return lines if is_console_output(text) else lines.blank_out(r"(?<=[-+*/^,(=])[ \t]*\n\s*|\n\s*(?=[*/^)]|[-+]\s)")


def _matrix_expression(node: Node, scope: Scope) -> Text | None:
    """Return the text of the node if it is a matrix expression, and otherwise None."""
    flow = node.flow if isinstance(node, YamlList) else None
    text = _restore_lines(node) if isinstance(node, Text) else flow.blank_out(r"(?<=\s)#.*") if flow else None
    if text is None or (flow and re.search(r"[\[,]\s*['\"]", text.value)):
        return None
    return text if is_matrix_expression(text := unwrap(text), scope) else None


def _check_size(node: Node, name: str, rows: Sequence[Sequence[Node]]) -> None:
    if max(len(rows), *map(len, rows), 0) > MAX_DIMENSION:
        raise node.error(f"{name} is {len(rows)}×{len(rows[0])}, past the limit of {MAX_DIMENSION} rows or columns")


def _expand_plus_minus(entry: Node) -> list[Node]:
    if not isinstance(entry, Text) or len(_BOTH_SIGNS.findall(entry.value)) != 1:
        return [entry]
    before, after = _BOTH_SIGNS.split(entry.value)
    return [entry.with_value(before + sign.ljust(len(entry.value) - len(before + after)) + after) for sign in "+-"]


def _read_all(items: Sequence[Node], raw: RawMatrix, scope: Scope, pruning: PruningRule) -> list[ValueTree]:
    errors, values, scope = ErrorCollector(), [], replace(scope, dialect=raw.dialect)
    for entry in items:
        if len(errors.diagnostics) < 10:
            with errors.collect():
                values.append(read_value_tree(entry, scope, pruning))
    errors.raise_if_any()
    return [ValueTree(x.value * read_expression(raw.scale, Scope())) for x in values] if raw.scale else values


def _rows(node: Node, name: str) -> RawMatrix:
    if isinstance(node, YamlMapping):
        raise node.error(f"found {describe_node(node)}, expected the rows of {name}")
    if isinstance(node, Text):
        if is_console_output(node):
            rows, scale = console_rows(unwrap(node))
            return RawMatrix(rows, scale=scale)
        return RawMatrix(*text_rows(unwrap(node)))
    if node.flow is None or any(isinstance(item, YamlList) for item in node.items):
        return RawMatrix([_one_row(item, name) for item in node.items])
    # YAML parses [0 1; 2 3] as a list with one item, so its source text is split again.
    bare = node.flow.blank_out(r"(?<=\s)#.*")
    has_commas = len(node.items) > 1 and ";" not in bare.value
    if "'" in bare.value or '"' in bare.value:
        return RawMatrix([node.items])
    if has_commas:
        check_commas(bare, at_spaces=True)
        _check_line_ends(bare)
        return RawMatrix([list(split_entries(bare.blank_out(r"^\[|\]$"), at_spaces=False))])
    return _rows(bare, name)


def _check_line_ends(flow: Text) -> None:
    """Reject a line break without a separator, since it starts a row in MATLAB but not in YAML."""
    if end := re.search(r"[^\s,\[][ \t]*\n\s*[-+]?[^\s\]+*/,-]", flow.value):
        raise flow.error("this line ends without , or ;, so the next may be a new row or not; add one", end.start())


def _one_row(node: Node, name: str) -> Sequence[Node]:
    if isinstance(node, YamlList) and node.flow is None:
        return list(node.items)
    if isinstance(node, Text):
        return list(split_entries(node))
    rows = _rows(node, name).rows
    if len(rows) > 1:
        raise node.error(f"found {len(rows)} rows, expected one row of {name}")
    return rows[0] if rows else []
