"""The inverse of a matrix, by the 2×2 formula or by Gauss-Jordan elimination."""

from dataclasses import dataclass
from typing import Literal

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import EliminationStep, Operation, SwapLines, apply_operations, fraction_free_add
from cayley.analyses.steps.linear.elimination import are_simple
from cayley.equations.equation import Equation, Reduction, equal
from cayley.equations.terms import LiteralTerm, Precomputed, Term, lift

MAX_ROWS = 4


@dataclass(frozen=True)
class InverseSteps:
    """The working for a matrix inverse."""

    term: Term
    method: Literal["plain", "swapped", "eliminated", "stated"]
    equation: Equation
    reductions: tuple[Reduction, ...] = ()  # The steps that make the left half of [M I] diagonal.
    is_scaled: bool = False


@pause_recording()
def inverse_steps(matrix: Term, *, full: bool) -> InverseSteps:
    """Invert a matrix. The result is only stated if each row has one entry ("plain") or the work is too long."""
    M, term = matrix.matrix, Precomputed(matrix.inv())
    stated = equal(term, term.value)
    if all(sum(map(bool, row)) == 1 for row in M.rows):
        return InverseSteps(term, "plain", stated)
    if full and M.height == 2:
        adjugate = Matrix([[M[1, 1], -M[0, 1]], [-M[1, 0], M[0, 0]]])
        working = LiteralTerm(adjugate, "entries") / lift(determinant(M))
        return InverseSteps(term, "swapped", Equation((term, working, stated.sides[1]), working))
    moves = _gauss_jordan(M) if full and M.height <= MAX_ROWS and are_simple(M) else []
    if not moves or not all(are_simple(move.after) for move in moves):
        return InverseSteps(term, "stated", stated)
    is_scaled = any(moves[-1].after[k, k] != 1 for k in range(M.height))
    reductions = tuple(Reduction((move,), (), (M.height,)) for move in moves)
    return InverseSteps(term, "eliminated", stated, reductions, is_scaled)


def _gauss_jordan(M: Matrix) -> list[EliminationStep]:
    """Return one step for each column. A row exchange is merged into the next step that eliminates entries."""
    n, moves = M.height, []
    before = now = Matrix.blocks([[M, Matrix.identity(n)]])
    operations: list[Operation] = []
    for j in range(n):
        costs = {i: (len(critical_factors([x])), x.size) for i in range(j, n) if not is_zero(x := now[i, j])}
        if (best := min(costs, key=costs.__getitem__)) != j:
            operations.append(SwapLines(j, best))
            now = apply_operations(now, operations[-1:], on_rows=True)
        clearing = [fraction_free_add(now, i, j, now[i, j] / now[j, j]) for i in range(n) if i != j and now[i, j]]
        if clearing or (operations and j == n - 1):
            moves.append(EliminationStep.make(before, [*operations, *clearing], on_rows=True))
            before, now, operations = moves[-1].after, moves[-1].after, []
    return moves
