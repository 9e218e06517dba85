"""The general solution of Mx = b, and its minimum-norm solution."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import variable
from cayley.algebra.linear.elimination import kernel, rank, reduced_echelon, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.elimination import Elimination, are_simple, eliminate, named_vectors
from cayley.analyses.steps.linear.kernel import KernelSteps, kernel_steps
from cayley.analyses.steps.linear.substitution import SubstitutionSteps, substitution_steps
from cayley.analyses.steps.state_space import has_complex_entries
from cayley.equations import functions
from cayley.equations.equation import Equation, Nonzero, define, equal, given, work_out
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, Zero, add, hstack, lift

MAX_SHOWN = 8


@dataclass(frozen=True)
class EchelonSteps:
    """The reduction of the augmented matrix [M b] to row echelon form."""

    start: Equation
    elimination: Elimination | None  # The row operations, or None if they are too long to show.
    columns: tuple[int, ...]  # The pivot columns, counted from 0.
    rows: Matrix
    is_solvable: bool

    @property
    def rank(self) -> int:
        return len(self.columns)

    @property
    def pivots(self) -> list[int]:
        """The pivot columns, counted from 1."""
        return [j + 1 for j in self.columns]


@dataclass(frozen=True)
class GeneralSolution:
    """The solutions of Mx = b, as a particular solution plus any combination of the kernel vectors."""

    equations: tuple[Equation, ...]  # The rows of the echelon form.
    substitution: SubstitutionSteps
    particular: Named
    working: KernelSteps | None
    kernel: tuple[Named, ...]
    N: Named | None  # The kernel vectors side by side.
    shortest: Named  # The minimum-norm solution.
    is_read_off: bool


def echelon_steps(M: Term, b: Term | None, *, full: bool) -> EchelonSteps:
    whole, width = M if b is None else hstack([M, b]), M.matrix.width
    rules = (width,) * (b is not None)
    steps = None
    if full and max(M.matrix.shape) <= MAX_SHOWN and are_simple(whole.matrix):
        steps = eliminate(whole)
        steps = replace(steps, reductions=tuple(replace(r, column_rules=rules) for r in steps.reductions))
    rows, pivots = (steps.rows, tuple(j - 1 for j in steps.columns)) if steps else reduced_echelon(whole.matrix)
    columns = tuple(j for j in pivots if j < width)
    start = equal(whole, LiteralTerm(whole.matrix, "entries", column_rules=rules))
    return EchelonSteps(start, steps, columns, rows.select(range(len(columns))), is_solvable=width not in pivots)


def kernel_vectors(form: EchelonSteps, width: int) -> tuple[KernelSteps | None, tuple[Named, ...]]:
    rows = form.rows.select(columns=range(width))
    with pause_recording():
        return kernel_steps(rows) if form.elimination else None, named_vectors("v", kernel(rows))


def basic_solution(M: Matrix, columns: Sequence[int], right: Matrix) -> Matrix:
    """Return the solution of MX = right in which only the rows for these independent columns of M are non-zero."""
    return Matrix.identity(M.width).select(columns=columns) @ solve(M.select(columns=columns), right)


@pause_recording()
def general_solution(form: EchelonSteps, label: str) -> GeneralSolution:
    """Solve a consistent system from the echelon form of its augmented matrix."""
    width = form.rows.width - 1
    M, b = form.rows.select(columns=range(width)), form.rows.column(width)
    x_p = basic_solution(M, form.columns, b) if form.rank else Matrix.zeros(width, 1)
    x = [variable(f"x_{j}") for j in range(1, width + 1)]
    values = {unknown.generator: value for unknown, value in zip(x, x_p, strict=True)}
    sums = (add(lift(c) * unknown for c, unknown in zip(row, x, strict=True) if c) for row in M.rows)
    working, vectors = kernel_vectors(form, width)
    particular = given("x_p" if vectors else label, LiteralTerm(x_p, "entries"))
    N = given("N", LiteralTerm(hstack(vectors).value, "entries"), hstack(vectors)) if vectors else None
    shortest = particular
    if N:
        if has_complex_entries(N.matrix):
            raise UnsupportedError("found complex entries, but the solution of least norm is for a real matrix")
        weights = Precomputed(N.T @ N).inv() @ Precomputed(N.T @ particular)
        shortest = define(label, particular - N @ weights, form="entries")
    shown = M if form.elimination and form.rank else None
    return GeneralSolution(
        equations=tuple(equal(BoundTerm(side, values), right) for side, right in zip(sums, b, strict=True)),
        substitution=substitution_steps(shown, list(b), list(map(lift, x)), list(x_p), values),
        particular=particular,
        working=working,
        kernel=vectors,
        N=N,
        shortest=shortest,
        is_read_off=all([c for c in row if c] == [1] for row in M.rows),
    )


@pause_recording()
def inconsistency_witness(M: Term, b: Term) -> tuple[Named, Equation, Nonzero]:
    """Return a row w with wM = 0 and wb ≠ 0, which proves that Mx = b has no solution."""
    rows = named_vectors("w", kernel(M.matrix.T), as_rows=True)
    w = next(given("w", row.written) for row in rows if not (row @ b).matrix.is_zero)
    return w, equal(w @ M, Zero(1, M.matrix.width)), Nonzero(work_out(w @ b))


@pause_recording()
def inconsistent_ranks(M: Matrix, right: Matrix) -> tuple[Equation, ...]:
    """Show that rank [M b] > rank M, for an inconsistent system that is too large to print."""
    plain, augmented = Named("M", LiteralTerm(M)), Named("M_r", LiteralTerm(Matrix.blocks([[M, right]])))
    return equal(functions.rank(plain), rank(M)), equal(functions.rank(augmented), rank(M) + 1)
