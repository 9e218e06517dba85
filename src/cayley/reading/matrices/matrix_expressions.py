"""Read MATLAB-style matrix expressions: eye, zeros, ones, diag, transposes, blocks, sums and scalar multiples."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.reading.expressions.evaluation import Evaluator
from cayley.reading.expressions.limits import MAX_DIMENSION
from cayley.reading.expressions.reader import read_expression, read_syntax_tree
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.syntax import Expression, GroupExpr, MatrixExpr, ProductExpr, SumExpr, UnaryExpr
from cayley.reading.expressions.tokens import Token, tokenise
from cayley.reading.expressions.value_tree import ValueTree
from cayley.reading.matrices.rows import MATLAB_COMMENT, split_entries
from cayley.reading.text.source import Text

MAX_BLOCKS = 200
MAX_LEVELS = 10
MAX_ENTRIES = 10 * MAX_DIMENSION**2
_FUNCTION = r"(?<![\w.])(?P<module>(?:np|numpy|sp|sympy)\.)?(?P<function>eye|identity|zeros|ones|diag|blkdiag) *(?=\()"
_OPENING = re.compile(rf"{_FUNCTION}|(?<![\w.])(?:np\.|numpy\.)?array(?=\()|(?<![A-Za-z\\])(?=\[)")
_TRANSPOSE = re.compile(r"\.?['’]|\.T\b|ᵀ|\^T\b")
_NOT_LINEAR = "expected a sum of multiples of matrices; write out a product, and write 2*eye(n) for 2"


def is_matrix_expression(text: Text, scope: Scope) -> bool:
    """Return whether the text builds a matrix from others. The nested list [[0, 1], [2, 3]] is a plain matrix."""
    bare = re.sub(r"%[^\n]*", "", text.value).strip()
    if "\\" in bare or bare.startswith(("{", "<")):
        return False
    if any(call["function"] not in scope.names for call in re.finditer(_FUNCTION, bare)):
        return True
    if re.search(rf"[\])](?:{_TRANSPOSE.pattern})", bare) and not re.search(r"\(\s*'", bare):
        return True
    if not (first := re.search(r"(?<![A-Za-z])\[", bare)) or (re.match(r"[\w.]+\(", bare) and bare.endswith(")")):
        return False
    if (end := _closing(bare, first.start())) is None:
        return False
    if first.start() or bare[end:].strip():
        return not bare[end:].lstrip().startswith(("[", ",", ";", "]"))
    inner = re.sub(r"[A-Za-z]\[[^][]*\]", "x", bare[1:-1])
    return "[" in inner and ";" in inner and not re.fullmatch(r"(?:\s*\[[^][;]*\]\s*(?:;|\n|$))+\s*", inner)


def read_matrix_expression(text: Text, scope: Scope) -> Matrix:
    return _MatrixExpressionReader(scope).read(text.blank_out(MATLAB_COMMENT), 0)


def _closing(text: str, start: int) -> int | None:
    """Return the offset after the bracket that closes the one at `start`, or None."""
    depth = 0
    for bracket in re.compile(r"[][()]").finditer(text, start):
        depth += 1 if bracket[0] in "[(" else -1
        if not depth:
            return bracket.end()
    return None


def _lines(text: Text) -> Iterator[Text]:
    depth, start = 0, 0
    for mark in re.finditer(r"[][();\n]|\Z", text.value):
        depth += (mark[0] in ("[", "(")) - (mark[0] in ("]", ")"))
        if not depth and mark[0] in (";", "\n", ""):
            yield from [text.slice(start, mark.start())] * bool(text.value[start : mark.start()].strip())
            start = mark.end()


def _has_matrix(node: Expression) -> bool:
    return any(isinstance(part, MatrixExpr) for part in node.walk())


def _combination(node: Expression, matrices: Mapping[int, Matrix], evaluator: Evaluator) -> Matrix:
    """Evaluate a linear combination of the `matrices`, which are given by their offsets in the text."""
    match node:
        case MatrixExpr():
            return matrices[node.start]
        case GroupExpr():
            return _combination(node.inner, matrices, evaluator)
        case UnaryExpr():
            return _combination(node.operand, matrices, evaluator) * (-1 if node.sign == "-" else 1)
        case SumExpr() if _has_matrix(node):
            total, *terms = (
                _combination(term.node, matrices, evaluator) * (-1 if term.operator == "-" else 1)
                for term in node.operands
                if _has_matrix(term.node) or evaluator.value(term.node)
            )
            if other := next((M for M in terms if M.shape != total.shape), None):
                sizes = f"{total.height}×{total.width} and {other.height}×{other.width}"
                message = f"found matrices of {sizes}, expected a sum of multiples of matrices of one size"
                raise evaluator.text.error(message, node.start)
            return sum(terms, total)
        case ProductExpr():
            operands = [part for part in node.operands if _has_matrix(part.node)]
            if divisor := next((part.node for part in operands if part.operator == "/"), None):
                message = "found a matrix as a divisor; use ( ) around a denominator, since [ ] make a matrix"
                raise evaluator.text.error(message, divisor.start)
            if len(operands) == 1:
                matrix = _combination(operands[0].node, matrices, evaluator)
                factors = (ValueTree(ONE) if _has_matrix(x) else evaluator.evaluate(x) for x in node.children)
                return matrix * evaluator.fold(node, factors).value
    raise evaluator.text.error(_NOT_LINEAR, node.start)


@dataclass
class _MatrixExpressionReader:
    scope: Scope
    block_count: int = 0
    entry_count: int = 0

    def read(self, text: Text, level: int) -> Matrix:
        """Read the matrix operands first, then parse the text with one token for each of them, and evaluate it."""
        matrices: dict[int, Matrix] = {}
        operands, rest, position = [], text.value, 0
        while opening := _OPENING.search(text.value, position):
            start, position = opening.span()
            if opening["function"] not in self.scope.names:
                matrices[start], position = self.operand(text, opening, level)
                operands.append(Token("matrix", text.value[start:position], start, position))
                rest = rest[:start] + " " * (position - start) + rest[position:]
        tree = read_syntax_tree(text, self.scope, sorted([*tokenise(rest), *operands], key=lambda token: token.start))
        evaluator = Evaluator(text, self.scope)
        return _combination(tree, matrices, evaluator) if matrices else Matrix([[evaluator.value(tree)]])

    def operand(self, text: Text, opening: re.Match[str], level: int) -> tuple[Matrix, int]:
        """Return the matrix that starts at `opening`, and the offset at which it ends."""
        self.block_count += 1
        if self.block_count > MAX_BLOCKS or level > MAX_LEVELS:
            limits = f"{MAX_BLOCKS} blocks, or of {MAX_LEVELS} levels"
            raise text.error(f"this passes the limit of {limits}", opening.start())
        if (end := _closing(text.value, opening.end())) is None:
            raise text.error("this bracket is never closed", opening.end())
        inner = text.slice(opening.end() + 1, end - 1)
        if opening["function"]:
            M = self.call(opening["function"], inner, level + 1, is_python=bool(opening["module"]))
        else:
            M = self.read(inner, level + 1) if opening[0] else self.blocks(inner, level + 1)
        if mark := _TRANSPOSE.match(text.value, end):
            images = {IMAGINARY.generator: -IMAGINARY} if mark[0] in "'’" else {}
            return M.T.map(lambda x: x.replace(images)) if images else M.T, mark.end()
        return M, end

    def check_size(self, text: Text, height: int, width: int) -> None:
        self.entry_count += height * width
        if max(height, width) > MAX_DIMENSION or self.entry_count > MAX_ENTRIES:
            limits = f"{MAX_DIMENSION} rows or columns, or of {MAX_ENTRIES:,} entries in all blocks"
            raise text.error(f"a block of {height}×{width} passes the limit of {limits}")

    def blocks(self, text: Text, level: int) -> Matrix:
        cells = [list(split_entries(line)) for line in _lines(text)]
        if len(cells) == 1 and all(re.fullmatch(r"\s*\[[^][;\n]*\]\s*", cell.value) for cell in cells[0]):
            cells = [[cell] for cell in cells[0]]
        if not cells or not all(cells):
            raise text.error("found brackets with no entries")
        self.check_size(text, len(cells), max(map(len, cells)))
        rows = [[self.read(cell, level) for cell in line] for line in cells]
        width = sum(M.width for M in rows[0])
        for line, row in zip(cells, rows, strict=True):
            for cell, M in zip(line, row, strict=True):
                if M.height != row[0].height:
                    raise cell.error(
                        f"this block is {M.height}×{M.width}, but the one beside it has {row[0].height} rows"
                    )
            if (row_width := sum(M.width for M in row)) != width:
                raise line[0].error(f"this row of blocks has {row_width} columns, but the first has {width}")
        self.check_size(text, sum(row[0].height for row in rows), width)
        return Matrix(line for row in rows for line in Matrix.blocks([row]).rows)

    def call(self, function: str, text: Text, level: int, *, is_python: bool) -> Matrix:
        if function.endswith("diag"):
            parts = [self.read(item, level) for item in split_entries(text, at_spaces=False)]
            return self.diagonal(text, parts, are_blocks=function == "blkdiag")
        text = text.blank_out(r"^\s*[\[(](?=[^][()]*[\])]\s*$)|(?<=[\d ,])[\])]\s*$")
        size = [read_expression(item, self.scope).integer or 0 for item in split_entries(text)]
        if len(size) not in (1, 2) or min(size) < 1:
            raise text.error(f"expected one or two positive whole numbers for the size, as in {function}(2, 1)")
        is_identity = function in ("eye", "identity")
        height, width = 1 if is_python and len(size) == 1 and not is_identity else size[0], size[-1]
        self.check_size(text, height, width)
        return Matrix.build(height, width, lambda i, j: int(i == j if is_identity else function == "ones"))

    def diagonal(self, text: Text, parts: list[Matrix], *, are_blocks: bool) -> Matrix:
        """Build diag([a b]) or diag([a b], offset) from a vector, or diag(a, b) from numbers or square blocks."""
        offset = 0
        if not are_blocks and parts and min(parts[0].shape) == 1 < max(parts[0].shape):
            number = parts[1][0, 0].integer if len(parts) == 2 and parts[1].shape == (1, 1) else None
            if len(parts) > 1 and number is None:
                raise text.error("expected a list and at most one whole number, as in diag([1 1], 1)")
            parts, offset = [Matrix([[x]]) for x in parts[0]], number or 0
        elif not parts or (not are_blocks and len(parts) == 1 and parts[0].shape != (1, 1)):
            raise text.error("expected the entries of the diagonal, as in diag([1 2])")
        top, left = max(-offset, 0), max(offset, 0)
        height, width = (sum(M.shape[side] for M in parts) + abs(offset) for side in (0, 1))
        self.check_size(text, height, width)
        placed: dict[tuple[int, int], Scalar] = {}
        for M in parts:
            placed |= {(top + i, left + j): x for i, row in enumerate(M.rows) for j, x in enumerate(row)}
            top, left = top + M.height, left + M.width
        return Matrix.build(height, width, lambda i, j: placed.get((i, j), 0))
