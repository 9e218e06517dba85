"""Elementary row and column operations, grouped into the moves that a page shows."""

from collections.abc import Iterable
from dataclasses import dataclass

from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix


@dataclass(frozen=True)
class Swap:
    target: int
    source: int


@dataclass(frozen=True)
class Scale:
    target: int
    factor: Scalar


@dataclass(frozen=True)
class Add:
    """Add `factor` times line `source` to line `target`."""

    target: int
    source: int
    factor: Scalar


Operation = Swap | Scale | Add


@dataclass(frozen=True)
class Move:
    """Operations on the rows, or on the columns, done in order."""

    on_rows: bool
    operations: tuple[Operation, ...]
    before: Matrix
    after: Matrix

    @staticmethod
    def make(before: Matrix, operations: Iterable[Operation], *, on_rows: bool) -> "Move":
        listed = tuple(operations)
        return Move(on_rows, listed, before, apply(before, listed, on_rows=on_rows))


def apply(matrix: Matrix, operations: Iterable[Operation], *, on_rows: bool) -> Matrix:
    source = matrix if on_rows else matrix.T
    lines = [list(line) for line in source.rows]
    for operation in operations:
        match operation:
            case Swap(i, j):
                lines[i], lines[j] = lines[j], lines[i]
            case Scale(i, factor):
                lines[i] = [entry * factor for entry in lines[i]]
            case Add(i, j, factor):
                lines[i] = [
                    a if b is ZERO or not b else a + factor * b if a else factor * b
                    for a, b in zip(lines[i], lines[j], strict=True)
                ]
    result = Matrix(lines, source.width)
    return result if on_rows else result.T


def multiplier(move: Move) -> Matrix:
    """The matrix E with E·before = after for a move on rows, and before·E = after for one on columns."""
    order = move.before.height if move.on_rows else move.before.width
    return apply(Matrix.identity(order), move.operations, on_rows=move.on_rows)
