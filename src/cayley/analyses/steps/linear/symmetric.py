"""The Lyapunov equation as linear equations in the entries of a symmetric matrix."""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.linear.elimination import particular_solution, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.substitution import Solving, solving
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import Valued
from cayley.equations.terms import Named, Term, Written, lift


@dataclass(frozen=True)
class Setup:
    """The left side of an equation, with unknown entries."""

    unknown: Named
    left: Equation


@dataclass(frozen=True)
class Entrywise:
    """The equations are M·entries = `right`. Without a `solution` they contradict one another.

    In brief there is no `setup`, and no working. The `equations` leave out those that read 0 = 0.
    """

    setup: Setup | None
    M: Matrix
    right: Matrix
    solution: Named | None = None
    is_unique: bool = False
    equations: tuple[Equation, ...] = ()
    solving: Solving | None = None


def places(n: int) -> list[tuple[int, int]]:
    """On and above the diagonal."""
    return list(combinations_with_replacement(range(n), 2))


def symmetric(n: int, entries: list[Scalar]) -> Matrix:
    upper = dict(zip(places(n), entries, strict=True))
    return Matrix.build(n, n, lambda i, j: upper[min(i, j), max(i, j)])


def unknowns(letter: str, n: int) -> list[Scalar]:
    return [variable(f"{letter.lower()}_{i + 1}{',' * (n > 9)}{j + 1}") for i, j in places(n)]


def lyapunov_side(A: Term, X: Term, *, discrete: bool, is_turned: bool = False) -> Term:
    """AᵀX + XA or AᵀXA - X; if it `is_turned`, with A and its transpose exchanged."""
    left, right = (A, A.T) if is_turned else (A.T, A)
    return left @ X @ right - X if discrete else left @ X + X @ right


def entrywise(A: Term, Q: Matrix, label: str, *, discrete: bool, full: bool, is_turned: bool = False) -> Entrywise:
    """Solves `lyapunov_side` = -Q. Unknowns that are free are taken to be zero."""
    n = Q.height
    p = unknowns(label[0], n) if full else []
    unknown = given(label, symmetric(n, p)) if p else None
    left = unknown and lyapunov_side(A, unknown, discrete=discrete, is_turned=is_turned)
    setup = Setup(unknown, equal(left, Written(left.value, "entries"))) if unknown and left else None
    M = _coefficients(A.matrix.T if is_turned else A.matrix, discrete)
    right = Matrix([-Q[place]] for place in places(n))
    reduced, pivots = reduced_echelon(Matrix.blocks([[M, right]]))
    if M.width in pivots:
        return Entrywise(setup, M, right)
    entries = particular_solution(reduced, pivots)
    found = Entrywise(
        setup=setup, M=M, right=right, solution=given(label, symmetric(n, entries)), is_unique=len(pivots) == M.width
    )
    if not left:
        return found
    values = {x.generator: value for x, value in zip(p, entries, strict=True)}
    return replace(
        found,
        equations=tuple(
            equal(Valued(lift(left.matrix[place]), values), -Q[place]) for place in places(n) if left.matrix[place]
        ),
        solving=solving(M, list(right), list(map(lift, p)), entries, lambda side: Valued(side, values)),
    )


def _coefficients(A: Matrix, discrete: bool) -> Matrix:
    """Row (i, j) has the coefficient of each p_kl in entry (i, j) of the left side."""

    def coefficient(i: int, j: int, k: int, l: int) -> Scalar:
        if discrete:
            return A[k, i] * A[l, j] - int((i, j) == (k, l))
        return A[k, i] * int(l == j) + A[l, j] * int(k == i)

    def of_unknown(row: tuple[int, int], k: int, l: int) -> Scalar:
        if not (discrete or k in row or l in row):
            return ZERO
        return coefficient(*row, k, l) + coefficient(*row, l, k) if k != l else coefficient(*row, k, l)

    return Matrix([of_unknown(row, *place) for place in places(A.height)] for row in places(A.height))
