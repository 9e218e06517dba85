"""Compute ranks, determinants, inverses and kernels by Gaussian elimination."""

from dataclasses import dataclass

from cayley.algebra.field.assumptions import assume_all_nonzero, pause_recording
from cayley.algebra.field.generators import reduce_roots
from cayley.algebra.field.ring import RATIONALS, Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, product, total
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import (
    AddMultiple,
    EliminationStep,
    Operation,
    ScaleLine,
    SwapLines,
    apply_operations,
    fraction_free_add,
)
from cayley.algebra.linear.polynomial_matrices import determinant_by_interpolation, inverse_of_pencil
from cayley.algebra.roots import reduce_to_polynomial


@dataclass(frozen=True)
class Echelon:
    """In this row echelon form, pivot k is in row k and column `columns[k]`. Step k cleared the entries below it."""

    matrix: Matrix
    columns: tuple[int, ...]
    steps: tuple[EliminationStep, ...]

    @property
    def rank(self) -> int:
        return len(self.columns)

    @property
    def pivots(self) -> list[Scalar]:
        return [self.matrix[i, j] for i, j in enumerate(self.columns)]


def echelon(matrix: Matrix, *, readable: bool = False) -> Echelon:
    """Reduce to row echelon form. `readable` avoids row swaps and fractions, and prefers pivots that cannot vanish."""
    columns: list[int] = []
    moves = []
    has_roots = not readable and any(g.kind is Kind.ROOT for entry in matrix for g in entry.generators)
    for j in range(matrix.width):
        top = len(columns)
        with pause_recording():
            rows = [i for i in range(top, matrix.height) if not is_zero(matrix[i, j])]
        if not rows:
            continue
        entries = {i: matrix[i, j] for i in rows}
        best = min(rows, key=lambda i: _pivot_cost(entries[i]) if readable else _size(entries[i]))
        operations: list[Operation] = [SwapLines(top, best)] if best != top else []
        scale = reduce_to_polynomial(-1 / entries[best]) if has_roots else -1 / entries[best]
        others = sorted((best if i == top else i, entries[i] * scale) for i in rows if i != best)
        placed = apply_operations(matrix, operations, on_rows=True) if readable else matrix
        operations += [fraction_free_add(placed, i, top, -c) if readable else AddMultiple(i, top, c) for i, c in others]
        moves.append(EliminationStep.make(matrix, operations, on_rows=True))
        matrix = moves[-1].after.map(reduce_roots) if has_roots else moves[-1].after
        columns.append(j)
    form = Echelon(matrix, tuple(columns), tuple(moves))
    # The product of the pivots is a minor, and the pivot columns stay the same wherever that is not zero.
    assume_all_nonzero(form.pivots, lambda: [product(form.pivots)])
    return form


def _size(pivot: Scalar) -> tuple[int, bool]:
    return len(pivot.num), pivot.has_parameters


def _pivot_cost(pivot: Scalar) -> tuple[int, bool, bool]:
    return len(critical_factors([pivot.numerator])), pivot.rational is None, pivot.integer not in (1, -1)


def reduced_echelon(matrix: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """Return the reduced row echelon form without its zero rows, and the pivot columns."""
    if matrix.numbers is not None:
        reduced, count = matrix.numbers.rref()
        pivots = tuple(next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:count])
        return Matrix.from_flint(reduced).select(rows=range(count)), pivots
    form = echelon(matrix)
    result = form.matrix.select(rows=range(form.rank))
    for top, j in reversed(list(enumerate(form.columns))):
        clear = [AddMultiple(i, top, -result[i, j]) for i in range(top) if result[i, j]]
        normalise = ScaleLine(top, reduce_to_polynomial(1 / result[top, j]))
        result = apply_operations(result, [normalise, *clear], on_rows=True).map(reduce_roots)
    return result, form.columns


def particular_solution(reduced: Matrix, pivots: tuple[int, ...]) -> list[Scalar]:
    """Solve Mx = b from the `reduced_echelon` of [M b], which has no pivot in b. Free unknowns are set to zero."""
    last = reduced.width - 1
    return [reduced[pivots.index(j), last] if j in pivots else ZERO for j in range(last)]


def rank(matrix: Matrix) -> int:
    return echelon(matrix).rank if matrix.numbers is None else int(matrix.numbers.rank())


def independent_columns(matrix: Matrix) -> tuple[tuple[int, ...], Scalar]:
    """Return the pivot columns, and an expression that must be non-zero for them to be independent."""
    if matrix.numbers is not None:
        return reduced_echelon(matrix)[1], ONE
    form = echelon(matrix, readable=True)
    return form.columns, product(form.pivots)


@pause_recording()
def determinant(matrix: Matrix) -> Scalar:
    if matrix.numbers is not None:
        return Scalar(RATIONALS, RATIONALS.context.constant(matrix.numbers.det()))
    if 1 < matrix.height <= 3:  # Cofactors need no division, whose gcds are the slow part.
        return total(x * determinant(matrix.without(0, j)) * (-1) ** j for j, x in enumerate(matrix.rows[0]) if x)
    if (interpolated := determinant_by_interpolation(matrix)) is not None:
        return interpolated
    form = echelon(matrix)
    if form.rank < matrix.height:
        return ZERO
    swaps = sum(isinstance(operation, SwapLines) for step in form.steps for operation in step.operations)
    return product(form.pivots) * (-1 if swaps % 2 else 1)


def solve(matrix: Matrix, right: Matrix) -> Matrix:
    """Return the X with matrix·X = right. The columns of `matrix` must be independent and span those of `right`."""
    if matrix.is_square and matrix.numbers is not None and right.numbers is not None:
        return Matrix.from_flint(matrix.numbers.solve(right.numbers))
    reduced, columns = reduced_echelon(Matrix.blocks([[matrix, right]]))
    if columns != tuple(range(matrix.width)):
        raise ZeroDivisionError("the equations have no unique solution")
    return reduced.select(columns=range(matrix.width, reduced.width))


@pause_recording()
def inverse(matrix: Matrix) -> Matrix:
    resolvent = inverse_of_pencil(matrix) if matrix.numbers is None else None
    return solve(matrix, Matrix.identity(matrix.height)) if resolvent is None else resolvent


def kernel(matrix: Matrix) -> Matrix:
    """Return a basis of the null space, with one column for each free variable.

    >>> A = Matrix([[1, 2], [2, 4]])
    >>> rank(A), determinant(A).integer, [x.integer for x in kernel(A)]
    (1, 0, [-2, 1])
    """
    reduced, columns = reduced_echelon(matrix)
    free = [j for j in range(matrix.width) if j not in columns]

    def entry(i: int, k: int) -> Scalar:
        return -reduced[columns.index(i), free[k]] if i in columns else ONE if i == free[k] else ZERO

    return Matrix.build(matrix.width, len(free), entry)


def extend_basis(known: Matrix, candidates: Matrix) -> Matrix:
    """Return the first candidates that are independent of the known columns and of one another."""
    columns, _ = independent_columns(Matrix.blocks([[known, candidates]]))
    return candidates.select(columns=[j - known.width for j in columns if j >= known.width])
