"""Define elementary operations on lines (rows or columns), and group them into the steps that a page shows."""

from collections.abc import Iterable
from dataclasses import dataclass

from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix


@dataclass(frozen=True)
class SwapLines:
    target: int
    source: int


@dataclass(frozen=True)
class ScaleLine:
    target: int
    factor: Scalar


@dataclass(frozen=True)
class AddMultiple:
    """This operation multiplies line `target` by `scale`, and then adds `factor` times line `source`."""

    target: int
    source: int
    factor: Scalar
    scale: int = 1


Operation = SwapLines | ScaleLine | AddMultiple


@dataclass(frozen=True)
class EliminationStep:
    """A step applies a sequence of operations to the rows, or to the columns."""

    on_rows: bool
    operations: tuple[Operation, ...]
    before: Matrix
    after: Matrix

    @staticmethod
    def make(before: Matrix, operations: Iterable[Operation], *, on_rows: bool) -> "EliminationStep":
        listed = tuple(operations)
        return EliminationStep(on_rows, listed, before, apply_operations(before, listed, on_rows=on_rows))

    def apply_to(self, matrix: Matrix) -> Matrix:
        return apply_operations(matrix, self.operations, on_rows=self.on_rows)


def fraction_free_add(matrix: Matrix, target: int, source: int, factor: Scalar, *, on_rows: bool = True) -> AddMultiple:
    """Subtract `factor` times the source. If both lines are free of fractions, scale the target to keep it so."""
    lines = matrix.select([target, source]) if on_rows else matrix.select(columns=[target, source])
    is_whole = all(entry.coefficient_denominator == 1 and entry.den.is_one() for entry in lines)
    scale = factor.coefficient_denominator if is_whole and factor.den.is_one() else 1
    return AddMultiple(target, source, -factor * scale, scale)


def apply_operations(matrix: Matrix, operations: Iterable[Operation], *, on_rows: bool) -> Matrix:
    source = matrix if on_rows else matrix.T
    lines = [list(line) for line in source.rows]
    for operation in operations:
        match operation:
            case SwapLines(i, j):
                lines[i], lines[j] = lines[j], lines[i]
            case ScaleLine(i, factor):
                lines[i] = [entry * factor for entry in lines[i]]
            case AddMultiple(i, j, factor, scale):
                lines[i] = lines[i] if scale == 1 else [entry * scale for entry in lines[i]]
                pairs = zip(lines[i], lines[j], strict=True)
                lines[i] = [a if b is ZERO or not b else a + factor * b if a else factor * b for a, b in pairs]
    result = Matrix(lines, source.width)
    return result if on_rows else result.T


def elementary_matrix(step: EliminationStep) -> Matrix:
    """Return the E with E·before = after for row operations, or before·E = after for column operations."""
    return step.apply_to(Matrix.identity(step.before.height if step.on_rows else step.before.width))
