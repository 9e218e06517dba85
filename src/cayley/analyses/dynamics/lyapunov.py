"""The Lyapunov equation, and the definiteness of its solution."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

from cayley._errors import UnsupportedError
from cayley.algebra.field.balls import sign_of_determinant
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.elimination import determinant, kernel, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.answers import Answer, Finding, Trial
from cayley.analyses.declaration import EQUATIONS, Analysis, Derivation, Option, Task
from cayley.analyses.nonlinear.candidate import Candidate, candidate
from cayley.analyses.nonlinear.field import state_names, states_of
from cayley.analyses.steps.linear.elimination import tidy
from cayley.analyses.steps.linear.solving import Solving, solving
from cayley.analyses.steps.model import has_complex_entries, state_matrix
from cayley.analyses.steps.region import Region, region
from cayley.equations.equation import Equation, Nonzero, equal, given, worked
from cayley.equations.functions import Valued, leading_minors, trace
from cayley.equations.terms import Named, Term, Written, Zero, lift
from cayley.reading.case import System
from cayley.reading.mathematics.matrices import read_matrix
from cayley.reading.models.points import read_function
from cayley.reading.text.nodes import Node, describe


@dataclass(frozen=True)
class Setup:
    """The equation with unknown entries. It is None in brief."""

    unknown: Named
    left: Equation


@dataclass(frozen=True)
class Lyapunov(Derivation):
    """P is positive definite in the `region` of the parameters."""

    Q: Named
    is_Q_definite: bool
    setup: Setup | None
    equations: list[Equation]
    solving: Solving | None
    minors: list[Equation]
    region: Region
    P: Named
    unique: bool
    positive_definite: bool | None
    exists: bool = True


@dataclass(frozen=True)
class NoSolution(Derivation):
    """The adjoint equation sends the symmetric `witness` W to zero, so a solution would need tr(WQ) = 0."""

    Q: Named
    setup: Setup | None
    witness: Named
    exists: bool = False


def _left_side(A: Term, P: Term, discrete: bool) -> Term:
    return A.T @ P @ A - P if discrete else A.T @ P + P @ A


def _symmetric(n: int, entries: list[Scalar]) -> Matrix:
    upper = dict(zip(combinations_with_replacement(range(n), 2), entries, strict=True))
    return Matrix.build(n, n, lambda i, j: upper[min(i, j), max(i, j)])


def _coefficients(A: Matrix, discrete: bool) -> Matrix:
    """Row (i, j) has the coefficient of each p_kl in entry (i, j) of the left side."""
    places = list(combinations_with_replacement(range(A.height), 2))

    def coefficient(i: int, j: int, k: int, l: int) -> Scalar:
        if discrete:
            return A[k, i] * A[l, j] - int((i, j) == (k, l))
        return A[k, i] * int(l == j) + A[l, j] * int(k == i)

    def of_unknown(row: tuple[int, int], k: int, l: int) -> Scalar:
        if not (discrete or k in row or l in row):
            return ZERO
        return coefficient(*row, k, l) + coefficient(*row, l, k) if k != l else coefficient(*row, k, l)

    return Matrix([of_unknown(row, *place) for place in places] for row in places)


def derive(task: Task) -> Lyapunov | NoSolution | Candidate:
    if task.options["V"] is not None:
        if task.options["Q"] is not None:
            raise UnsupportedError("found both Q and V; keep one")
        return candidate(task)
    if "A" not in task.system.matrices:
        raise UnsupportedError("these equations are not linear; give a function V, or work on the result of linearise")
    A, discrete = state_matrix(task.system), task.system.time == "discrete"
    n = A.matrix.height
    Q = given("Q", Matrix.identity(n) if task.options["Q"] is None else task.options["Q"])
    if has_complex_entries(A.matrix) or has_complex_entries(Q.matrix):
        raise UnsupportedError("found complex entries, but a symmetric P decides stability only for a real A and Q")
    places = list(combinations_with_replacement(range(n), 2))
    p = [variable(f"p_{i + 1}{',' * (n > 9)}{j + 1}") for i, j in places] if task.full else []
    unknown = given("P", _symmetric(n, p)) if p else None
    left = _left_side(A, unknown, discrete) if unknown else None
    setup = Setup(unknown, equal(left, Written(left.value, "entries"))) if unknown and left else None
    M, right = _coefficients(A.matrix, discrete), Matrix([-Q.matrix[place]] for place in places)
    reduced, pivots = reduced_echelon(Matrix.blocks([[M, right]]))
    if M.width in pivots:
        return _no_solution(A, Q, setup, M, right, discrete)
    entries = [reduced[pivots.index(k), M.width] if k in pivots else ZERO for k in range(M.width)]
    P, values = given("P", _symmetric(n, entries)), {x.generator: value for x, value in zip(p, entries, strict=False)}
    minors = leading_minors(P.matrix)
    signs = [sign(minor.scalar) for minor in minors] if task.full else _signs(P.matrix, minors)
    definite = region([minor.scalar for minor in minors] if None in signs else [])
    is_never = 0 in signs or -1 in signs or definite.is_empty
    return Lyapunov(
        Q=Q,
        is_Q_definite=all(sign(minor.scalar) == 1 for minor in leading_minors(Q.matrix)),
        setup=setup,
        equations=[equal(Valued(lift(left.matrix[place]), values), -Q.matrix[place]) for place in places]
        if left
        else [],
        solving=solving(M, list(right), list(map(lift, p)), entries, lambda side: Valued(side, values)) if p else None,
        minors=[
            equal(Named(f"Δ_{k}", Written(m.value)), *[m] * (k > 1), m.value)
            for k, m in enumerate(minors, 1)
            if task.full or n <= 3
        ],
        region=definite,
        P=P,
        unique=len(pivots) == M.width,
        positive_definite=False if is_never else definite.is_everything or None,
        checks={"substitution": (worked(_left_side(A, P, discrete), -Q),)},
        assumed=(determinant(M),) if len(pivots) == M.width and M.numbers is None else (),
    )


def _signs(M: Matrix, minors: list[Term]) -> list[int | None]:
    """Of its leading minors. Balls settle those of a large matrix long before their exact values are known."""
    blocks = (M.select(range(k), range(k)) for k in range(1, M.height + 1))
    quick = map(sign_of_determinant, blocks) if M.numbers is not None else [None] * M.height
    return [found or sign(minor.scalar) for found, minor in zip(quick, minors, strict=True)]


def _no_solution(A: Named, Q: Named, setup: Setup | None, M: Matrix, right: Matrix, discrete: bool) -> NoSolution:
    null, n = kernel(M.T), A.matrix.height
    weights = next(tidy(null.column(j)) for j in range(null.width) if not (null.column(j).T @ right).is_zero)
    upper = _symmetric(n, list(weights))
    W = given("W", Matrix.build(n, n, lambda i, j: upper[i, j] if i == j else upper[i, j] / 2))
    adjoint, overlap = A @ W @ A.T - W if discrete else A @ W + W @ A.T, trace(W @ Q)
    checks = {
        "an obstacle": (worked(adjoint), Nonzero(equal(overlap, overlap.value)).equation, equal(adjoint, Zero(n, n)))
    }
    return NoSolution(Q, setup, W, checks=checks, assumed=(overlap.scalar,))


def _solves(trial: Trial) -> Finding:
    left = _left_side(state_matrix(trial.task.system), given("P", trial.value), trial.task.system.time == "discrete")
    return Finding(left.matrix == -trial.derivation.Q.matrix, "lyapunov", (worked(left),))


def _off_the_equation(trial: Trial) -> list[Matrix]:
    left = _left_side(state_matrix(trial.task.system), lift(trial.value), trial.task.system.time == "discrete")
    return [left.matrix + trial.derivation.Q.matrix]


def _read_Q(node: Node, system: System) -> Matrix:
    n = len(states_of(system))
    if describe(node) == "'I'" and "I" not in system.scope.names:
        return Matrix.identity(n)
    Q = read_matrix(node, system.scope, "Q")
    if Q.shape != (n, n) or Q != Q.T:
        raise node.error(f"expected a symmetric {n}×{n} matrix for Q")
    return Q


ANALYSIS = Analysis(
    name="lyapunov",
    summary="The symmetric P with AᵀP + PA = -Q, or AᵀPA - P = -Q in discrete time, and its sign; or a trial V.",
    derive=derive,
    needs=("A", EQUATIONS),
    symbols=state_names,
    options=(
        Option("Q", "a symmetric matrix; I by default", _read_Q),
        Option(
            "V",
            "or a function of the states to try, also for a nonlinear model",
            lambda node, system: read_function(node, system, states_of(system)),
        ),
    ),
    asked=("P", "derivative"),
    answers=(
        Answer("exists", "whether there is a solution", "truth", is_told=True),
        Answer("unique", "whether it is the only one", "truth", is_told=True),
        Answer(
            "P",
            "the solution",
            "matrix",
            judge=_solves,
            misses=_off_the_equation,
            is_choice=lambda found: not found.unique,
        ),
        Answer("positive_definite", "of P, or of V; null if that is open", "truth"),
        Answer("derivative", "of V with no input; in discrete time its change in a step", "expression"),
    ),
)
