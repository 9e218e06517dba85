"""Extract the greatest common divisor of a matrix fraction, and make its denominator column-reduced.

The docstrings describe N D⁻¹, whose divisor comes from row operations. For D⁻¹N, exchange rows and columns.
"""

from collections.abc import Iterator

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.elimination import kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import AddMultiple, EliminationStep, Operation, ScaleLine, SwapLines
from cayley.algebra.polynomials import degree, divide, first_coefficients, leading


def triangularise(stack: Matrix, x: Scalar, *, on_rows: bool) -> Iterator[EliminationStep]:
    """Apply Euclid's algorithm to each column of [D; N], which leaves the divisor on top and zeros below."""
    for j in range(stack.width if on_rows else stack.height):
        while True:
            lines = stack if on_rows else stack.T
            degrees = {i: degree(lines[i, j], x) for i in range(j, lines.height) if not is_zero(lines[i, j])}
            best = min(degrees, key=lambda i: (degrees[i], len(critical_factors([leading(lines[i, j], x)]))))
            others = [i for i in degrees if i != best]
            quotients = ((i, divide(lines[i, j], lines[best, j], x)[0]) for i in others)
            operations: list[Operation] = [AddMultiple(i, best, -quotient) for i, quotient in quotients]
            if not others:
                scale = 1 / leading(lines[best, j], x)
                operations += [*[SwapLines(j, best)] * (best != j), *[ScaleLine(j, scale)] * (scale != 1)]
            if operations:
                yield (step := EliminationStep.make(stack, operations, on_rows=on_rows))
                stack = step.after
            if not others:
                break


def column_degrees(D: Matrix, x: Scalar) -> list[int]:
    return [max(degree(p, x) for p in column) for column in D.T.rows]


def highest_coefficients(D: Matrix, x: Scalar) -> Matrix:
    """Return the highest-column-degree coefficient matrix. D is column-reduced if this matrix is invertible."""
    degrees = column_degrees(D, x)
    return Matrix.build(*D.shape, lambda i, j: first_coefficients(D[i, j], x, degrees[j] + 1)[-1])


def column_reduce(stack: Matrix, x: Scalar, *, on_rows: bool) -> Iterator[EliminationStep]:
    """Yield the column operations on [D; N] that lower the column degrees of D, and then make each column monic."""
    while True:
        upright = stack.T if on_rows else stack
        D = upright.select(range(upright.width))
        degrees, top = column_degrees(D, x), highest_coefficients(D, x)
        null = kernel(top)
        if not null.width:
            break
        weights = {j: c for j, c in enumerate(null.column(0)) if not is_zero(c)}
        k = max(weights, key=degrees.__getitem__)
        factors = {j: c / weights[k] * x ** (degrees[k] - degrees[j]) for j, c in weights.items() if j != k}
        lowering = (AddMultiple(k, j, factor) for j, factor in factors.items())
        yield (step := EliminationStep.make(stack, lowering, on_rows=on_rows))
        stack = step.after
    firsts = (next(c for c in (column[j], *column) if not is_zero(c)) for j, column in enumerate(top.T.rows))
    if scalings := [ScaleLine(j, 1 / c) for j, c in enumerate(firsts) if c != 1]:
        yield EliminationStep.make(stack, scalings, on_rows=on_rows)
