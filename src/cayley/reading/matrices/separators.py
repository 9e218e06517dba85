"""Decide whether a space, a comma or a tab separates two entries of a matrix, and warn if that is ambiguous."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from cayley._errors import CaseError
from cayley.reading.expressions.parser import exponent_of_e, parse
from cayley.reading.expressions.reader import try_parse
from cayley.reading.expressions.scope import FUNCTION_NAMES, Scope
from cayley.reading.expressions.syntax import NameExpr, ProductExpr, SumExpr, factors_of
from cayley.reading.expressions.tokens import ascii_operators
from cayley.reading.matrices.rows import split_entries
from cayley.reading.text.nodes import Node
from cayley.reading.text.source import Text

# A test of whether a matrix of a given height and width would fit the rest of the case.
SizePredicate = Callable[[int, int], bool]
_Neighbours = tuple[Text, Text]
_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_SPACED_SUM = re.compile(r"\s[-+]\s")


def is_one_expression(text: Text, scope: Scope, name: str, length: int | None = None) -> bool:
    """Return whether a line without square brackets is a single expression, although it has spaces.

    A space before a name or ( is a multiplication, as in 10 (s + 2). A space before a plus, as in s^2 +3s +2, or after
    a dead time starts no entry either, unless the row has the expected `length`. Other spaces follow MATLAB's rule.
    """
    parts = _pieces(text)
    pieces = [_bare(part) for part in parts]
    if len(pieces) < 2:
        return False
    if starts := [k for k, piece in enumerate(pieces) if k and re.match(r"[^\W\d]|\(", piece)]:
        if "0" in pieces and not _SPACED_SUM.search(ascii_operators(text.value)):
            raise parts[starts[0]].error(
                "a space here can mean a product or a new entry; write * for the one, or [ ] around a row"
            )
        return True
    if any(piece in FUNCTION_NAMES and scope.lookup(piece) is None for piece in pieces):
        return True
    if (tree := try_parse(text, scope)) is None or "0" in pieces:
        return False
    if not all(try_parse(part, scope) for part in parts):
        return True
    if length is not None:
        return length != len(pieces) and bool(scope.variables_in(tree))
    # A list of constants, such as the poles -a +a, is not a misread polynomial.
    if any(piece.startswith("+") for piece in pieces[1:]):
        has_name = any(isinstance(node, NameExpr) for node in tree.walk())
        return (has_name and name in ("A", "T", "P")) or bool(scope.variables_in(tree))
    return len(pieces) == 2 and not pieces[1].startswith("-") and _is_dead_time(parts[0], scope)


def _pieces(text: Text) -> list[Text]:
    """Split a line without brackets at its spaces. Any other text has no pieces."""
    return [] if re.search(r"[][;,\n\t]", text.value.strip()) else list(split_entries(text))


def _bare(text: Text) -> str:
    return ascii_operators(text.value).strip()


def _is_dead_time(text: Text, scope: Scope) -> bool:
    """Return whether the text is exp(-a s), perhaps after a constant gain."""
    if (tree := try_parse(text, scope)) is None:
        return False
    *gains, last = (part.node for part in factors_of(tree))
    exponent = exponent_of_e(last, scope)
    return bool(exponent and "s" in scope.variables_in(exponent)) and not any(map(scope.variables_in, gains))


def warn_joined_lines(node: Node, name: str) -> None:
    if isinstance(node, Text):
        node.warn(
            f"a line of {name} was read as the rest of the row before it, and not as a new row; "
            "end each row with ; and keep it on one line"
        )


def check_cells(node: Node, name: str, *, is_ragged: bool) -> None:
    """Report an empty spreadsheet cell, which is skipped like a space. It is an error if the rows are ragged."""
    if not isinstance(node, Text) or "\t" not in node.value:
        return
    lines = [line for line in re.finditer(r"[^\n]+", node.value) if line[0].strip()]
    rows = [[bool(cell.strip()) for cell in line[0].split("\t")] for line in lines]
    used = sorted({j for row in rows for j, is_filled in enumerate(row) if is_filled})
    # If the number of tabs differs between rows, they only align the columns.
    if not (is_ragged or len(set(map(len, rows))) == 1 or len({row[0] for row in rows}) > 1):
        return
    for i, (line, row) in enumerate(zip(lines, rows, strict=True), 1):
        if empty := [number for number, j in enumerate(used, 1) if j >= len(row) or not row[j]]:
            message = f"row {i} of {name} has an empty cell in column {empty[0]}"
            if is_ragged:
                raise node.error(f"{message}; write 0 for a zero", line.start())
            node.warn(f"{message}, which was skipped, and not read as a zero; write 0 for a zero", line.start())
            return


def warn_if_row(text: Text, scope: Scope, name: str, fits: SizePredicate) -> bool:
    """Warn if a line that was read as one expression may have been meant as a row. Return whether it may."""
    parts = _pieces(text)
    pieces = [_bare(part) for part in parts]
    if len(pieces) < 2 or not fits(1, len(pieces)):
        return False
    trees = [try_parse(part, scope) for part in parts]
    is_sum = _SPACED_SUM.search(ascii_operators(text.value)) or any(piece.startswith("+") for piece in pieces[1:])
    # A factored T or P, such as K s (s + 1), has no 1, no bare sum or minus, one fraction, and no factor twice.
    leading = [match[0] for piece in pieces if (match := re.match(r"[^\W\d]\w*\b(?!\()", piece))]
    is_factored = name in ("T", "P") and not (
        "1" in pieces
        or any(isinstance(tree, SumExpr) for tree in trees)
        or any(piece.startswith("-") for piece in pieces[1:])
        or all("/" in piece for piece in pieces)
        or len(set(leading)) < len(leading)
    )
    if None in trees or (fits(1, 1) and (is_sum or is_factored)):
        return False
    text.warn(
        f"{_bare(text)} was read as one expression, and not as a row of {len(pieces)} entries of {name}; "
        f"write {_join_pieces(pieces)} for one expression, or [{', '.join(pieces)}] for a row"
    )
    return True


def warn_if_fewer_entries(rows: Sequence[Sequence[Node]], scope: Scope, name: str, fits: SizePredicate) -> bool:
    """Warn if neighbouring entries may have been meant as one, and the smaller matrix fits. Return whether they may."""
    pairs = [[(a, b) for a, b in pairwise(row) if isinstance(a, Text) and isinstance(b, Text)] for row in rows]
    if not pairs or not all(pairs):
        return False
    height, width = len(rows), len(rows[0])
    size = f"{name} is {height}×{width}"
    if _may_have_decimal_commas([pair for row in pairs for pair in row]):
        decimals = [[pair for pair in row if _is_decimal(*pair)] for row in pairs]
        if len(set(map(len, decimals))) == 1 and decimals[0] and fits(height, width - len(decimals[0])):
            left, right = map(_bare, decimals[0][0])
            thousands = f"{left}{right} for thousands, " * bool(re.match(r"\d{3}(?!\d)", right))
            decimals[0][0][0].warn(
                f"{left},{right} was read as two entries, so that {size}, and not as one with a decimal comma; "
                f"write {left}.{right} for one, {thousands}or {left}, {right} for two"
            )
            return True
    ambiguous = [[pair for pair in row if _may_be_one(*pair, scope, is_only_row=height == 1)] for row in pairs]
    if not any(fits(height, width - count) for count in range(1, min(map(len, ambiguous)) + 1)):
        return False
    run = list(ambiguous[0][0])
    for a, b in ambiguous[0][1:]:
        run += [b] * (a is run[-1])
    pieces = [_bare(piece) for piece in run]
    kind = "one expression" if any(piece[0] in "+-" for piece in pieces[1:]) else "a product"
    kind = "one number" if _THOUSANDS.search(" ".join(pieces)) else kind
    count = "two" if len(pieces) == 2 else len(pieces)
    run[0].warn(
        f"{' '.join(pieces)} was read as {count} entries, so that {size}, and not as {kind}; "
        f"write {_join_pieces(pieces)} for {kind}, or {', '.join(pieces)} for {count} entries"
    )
    return True


def _join_pieces(pieces: Sequence[str]) -> str:
    """Write pieces as one expression, with an operator between each two."""
    first, *rest = _THOUSANDS.sub("", "\n".join(pieces)).split("\n")
    return first + "".join(f" {piece[0]} {piece[1:]}" if piece[0] in "+-" else f"*{piece}" for piece in rest)


def _gap(a: Text, b: Text) -> str | None:
    is_one_line = a.original is not None and a.original == b.original and a.start == b.start
    return a.original[a.offset + len(a.value.rstrip()) : b.offset] if a.original and is_one_line else None


def _is_decimal(a: Text, b: Text) -> bool:
    return _gap(a, b) == "," and bool(re.search(r"(?<![\w.^])\d+$", a.value) and re.match(r"\d+(?![\d.])", b.value))


def _may_have_decimal_commas(pairs: list[_Neighbours]) -> bool:
    """Return whether every comma could be a decimal comma, unlike those of 1,0,0 or [[1,0],[0,1]]."""
    whole = pairs[0][0].original or ""
    is_one_text = all(a.start == pairs[0][0].start for a, _ in pairs)
    return is_one_text and not re.search(r"\d\.\d|,\d+,|(?<!\d),|,(?!\d)", whole)


def _may_be_one(a: Text, b: Text, scope: Scope, *, is_only_row: bool) -> bool:
    """Return whether two entries with a space between them are plausible as one expression."""
    left, right, gap = _bare(a), _bare(b), _gap(a, b)
    if not (left and right and gap and gap.isspace()) or "\t" in gap:
        return False
    are_numbers = re.fullmatch(r"[-+\d./eEij]*", left + right) and not right[0].isalpha()
    is_imaginary_part = right[0] == "-" and right[-1] in "ij" and left[-1] not in "ij"
    if "0" in (left, right) or (are_numbers and right[0] != "+" and not is_imaginary_part):
        return False
    if is_only_row and not re.search(r"[][;,]", a.original or ""):
        return True
    try:
        tree = parse(a.with_value(f"{left} {right}".replace("±", "+")), scope)
    except CaseError:
        return False
    if right[0] in "+-":
        return right[0] == "+" or is_only_row or bool(_SPACED_SUM.search(left + right))
    # Columns are aligned with several spaces, and nobody writes the coefficient 1.
    if len(gap) > 1 or left.lstrip("+-") == "1":
        return False
    terms = tree.children if isinstance(tree, SumExpr) else (tree,)
    products = (term.operands for term in terms if isinstance(term, ProductExpr))
    return is_only_row or not any(x.operator == "/" and y.is_spaced for parts in products for x, y in pairwise(parts))
