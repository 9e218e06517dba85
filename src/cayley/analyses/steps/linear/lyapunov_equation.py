"""The Lyapunov equation as linear equations in the entries of a symmetric matrix."""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.linear.elimination import particular_solution, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.substitution import SubstitutionSteps, substitution_steps
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import LiteralTerm, Named, Term, lift


@dataclass(frozen=True)
class LyapunovSetup:
    """A symmetric matrix of unknowns, and the left side of the Lyapunov equation in terms of them."""

    unknown: Named
    left: Equation


@dataclass(frozen=True)
class LyapunovSteps:
    """The Lyapunov equation as the linear system M·entries = right, with its solution."""

    setup: LyapunovSetup | None  # None in a brief derivation, which shows no working.
    M: Matrix
    right: Matrix
    solution: Named | None = None  # None if the equations are inconsistent.
    is_unique: bool = False
    equations: tuple[Equation, ...] = ()  # The scalar equations, except those that read 0 = 0.
    substitution: SubstitutionSteps | None = None


def upper_triangle(n: int) -> list[tuple[int, int]]:
    """Return the positions on and above the diagonal of an n×n matrix."""
    return list(combinations_with_replacement(range(n), 2))


def symmetric_matrix(n: int, entries: list[Scalar]) -> Matrix:
    upper = dict(zip(upper_triangle(n), entries, strict=True))
    return Matrix.build(n, n, lambda i, j: upper[min(i, j), max(i, j)])


def unknown_entries(letter: str, n: int) -> list[Scalar]:
    return [variable(f"{letter.lower()}_{i + 1}{',' * (n > 9)}{j + 1}") for i, j in upper_triangle(n)]


def lyapunov_operator(A: Term, X: Term, *, discrete: bool, is_transposed: bool = False) -> Term:
    """Return AᵀX + XA, or AᵀXA - X in discrete time. `is_transposed` exchanges A and Aᵀ."""
    left, right = (A, A.T) if is_transposed else (A.T, A)
    return left @ X @ right - X if discrete else left @ X + X @ right


def lyapunov_steps(
    A: Term, Q: Matrix, label: str, *, discrete: bool, full: bool, is_transposed: bool = False
) -> LyapunovSteps:
    """Solve `lyapunov_operator` = -Q entry by entry. Free unknowns are set to zero."""
    n = Q.height
    p = unknown_entries(label[0], n) if full else []
    unknown = given(label, symmetric_matrix(n, p)) if p else None
    left = unknown and lyapunov_operator(A, unknown, discrete=discrete, is_transposed=is_transposed)
    setup = LyapunovSetup(unknown, equal(left, LiteralTerm(left.value, "entries"))) if unknown and left else None
    M = _coefficients(A.matrix.T if is_transposed else A.matrix, discrete)
    right = Matrix([-Q[place]] for place in upper_triangle(n))
    reduced, pivots = reduced_echelon(Matrix.blocks([[M, right]]))
    if M.width in pivots:
        return LyapunovSteps(setup, M, right)
    entries = particular_solution(reduced, pivots)
    steps = LyapunovSteps(setup, M, right, given(label, symmetric_matrix(n, entries)), is_unique=len(pivots) == M.width)
    if not left:
        return steps
    values = {x.generator: value for x, value in zip(p, entries, strict=True)}
    nonzero = (place for place in upper_triangle(n) if left.matrix[place])
    equations = tuple(equal(BoundTerm(lift(left.matrix[place]), values), -Q[place]) for place in nonzero)
    solving = substitution_steps(M, list(right), list(map(lift, p)), entries, values)
    return replace(steps, equations=equations, substitution=solving)


def _coefficients(A: Matrix, discrete: bool) -> Matrix:
    """Return the matrix whose row (i, j) holds the coefficient of each p_kl in entry (i, j) of the left side."""

    def coefficient(i: int, j: int, k: int, l: int) -> Scalar:
        if discrete:
            return A[k, i] * A[l, j] - int((i, j) == (k, l))
        return A[k, i] * int(l == j) + A[l, j] * int(k == i)

    def of_unknown(row: tuple[int, int], k: int, l: int) -> Scalar:
        if not (discrete or k in row or l in row):
            return ZERO
        return coefficient(*row, k, l) + coefficient(*row, l, k) if k != l else coefficient(*row, k, l)

    return Matrix([of_unknown(row, *place) for place in upper_triangle(A.height)] for row in upper_triangle(A.height))
