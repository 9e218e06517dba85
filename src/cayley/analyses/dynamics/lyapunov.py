"""The Lyapunov equation, and the definiteness of its solution."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.elimination import determinant, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import sign_of_determinant
from cayley.analyses.declaration import (
    EQUATIONS,
    Analysis,
    Answer,
    ClaimContext,
    Derivation,
    Option,
    Task,
    Topic,
    nonunique,
)
from cayley.analyses.nonlinear.candidate import LyapunovCandidate, analyse_candidate
from cayley.analyses.nonlinear.vector_field import state_names, states_of
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.linear.lyapunov_equation import (
    LyapunovSetup,
    LyapunovSteps,
    lyapunov_operator,
    lyapunov_steps,
    symmetric_matrix,
)
from cayley.analyses.steps.linear.substitution import SubstitutionSteps
from cayley.analyses.steps.region import ParameterRegion, positive_region
from cayley.analyses.steps.state_space import has_complex_entries, state_matrix
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, Nonzero, equal, given, work_out
from cayley.equations.functions import leading_minors, trace
from cayley.equations.terms import Named, Term, Written, Zero
from cayley.reading.case import System
from cayley.reading.matrices.reader import read_matrix
from cayley.reading.models.options import read_state_function
from cayley.reading.text.nodes import Node, describe


@dataclass(frozen=True)
class LyapunovSolution(Derivation):
    """P is positive definite in the `region` of the parameters."""

    Q: Named
    is_Q_definite: bool
    setup: LyapunovSetup | None
    equations: tuple[Equation, ...]
    solving: SubstitutionSteps | None
    minors: list[Equation]
    region: ParameterRegion
    P: Named
    unique: bool
    positive_definite: bool | None
    exists: bool = True


@dataclass(frozen=True)
class NoLyapunovSolution(Derivation):
    """The adjoint equation sends the symmetric `witness` W to zero, so a solution would need tr(WQ) = 0."""

    Q: Named
    setup: LyapunovSetup | None
    witness: Named
    exists: bool = False


def derive(task: Task) -> LyapunovSolution | NoLyapunovSolution | LyapunovCandidate:
    if task.options["V"] is not None:
        if task.options["Q"] is not None:
            raise UnsupportedError("found both Q and V; keep one")
        return analyse_candidate(task)
    if "A" not in task.system.matrices:
        raise UnsupportedError("these equations are not linear; give a function V, or work on the result of linearise")
    A, discrete = state_matrix(task.system), task.system.time == "discrete"
    n = A.matrix.height
    Q = given("Q", Matrix.identity(n) if task.options["Q"] is None else task.options["Q"])
    if has_complex_entries(A.matrix) or has_complex_entries(Q.matrix):
        raise UnsupportedError("found complex entries, but a symmetric P decides stability only for a real A and Q")
    found = lyapunov_steps(A, Q.matrix, "P", discrete=discrete, full=task.full)
    if (P := found.solution) is None:
        return _no_solution(A, Q, found, discrete)
    minors = leading_minors(P.matrix)
    signs = [sign(minor.scalar) for minor in minors] if task.full else _signs(P.matrix, minors)
    definite = positive_region([minor.scalar for minor in minors] if None in signs else [])
    is_never = 0 in signs or -1 in signs or definite.is_empty
    return LyapunovSolution(
        Q=Q,
        is_Q_definite=all(sign(minor.scalar) == 1 for minor in leading_minors(Q.matrix)),
        setup=found.setup,
        equations=found.equations,
        solving=found.solving,
        minors=[
            equal(Named(f"Δ_{k}", Written(m.value)), *[m] * (k > 1), m.value)
            for k, m in enumerate(minors, 1)
            if task.full or n <= 3
        ],
        region=definite,
        P=P,
        unique=found.is_unique,
        positive_definite=False if is_never else definite.is_everything or None,
        checks={"substitution": (work_out(lyapunov_operator(A, P, discrete=discrete), -Q),)},
        assumed=(determinant(found.M),) if found.is_unique and found.M.numbers is None else (),
    )


def _signs(M: Matrix, minors: list[Term]) -> list[int | None]:
    """Of its leading minors. Balls settle those of a large matrix long before their exact values are known."""
    blocks = (M.select(range(k), range(k)) for k in range(1, M.height + 1))
    quick = map(sign_of_determinant, blocks) if M.numbers is not None else [None] * M.height
    return [found or sign(minor.scalar) for found, minor in zip(quick, minors, strict=True)]


def _no_solution(A: Named, Q: Named, found: LyapunovSteps, discrete: bool) -> NoLyapunovSolution:
    null, right, n = kernel(found.M.T), found.right, A.matrix.height
    weights = next(primitive_vector(v) for v in map(null.column, range(null.width)) if not (v.T @ right).is_zero)
    upper = symmetric_matrix(n, list(weights))
    W = given("W", Matrix.build(n, n, lambda i, j: upper[i, j] if i == j else upper[i, j] / 2))
    adjoint, overlap = lyapunov_operator(A, W, discrete=discrete, is_turned=True), trace(W @ Q)
    check = work_out(adjoint), Nonzero(equal(overlap, overlap.value)).equation, equal(adjoint, Zero(n, n))
    return NoLyapunovSolution(Q, found.setup, W, checks={"an obstacle": check}, assumed=(overlap.scalar,))


def _left_side(trial: ClaimContext[LyapunovSolution]) -> Term:
    system = trial.task.system
    return lyapunov_operator(state_matrix(system), given("P", trial.value), discrete=system.time == "discrete")


def _judge_solution(trial: ClaimContext[LyapunovSolution]) -> Judgement:
    left = _left_side(trial)
    return Judgement(left.matrix == -trial.derivation.Q.matrix, "lyapunov", (work_out(left),))


def _residuals(trial: ClaimContext[LyapunovSolution]) -> list[Matrix]:
    return [_left_side(trial).matrix + trial.derivation.Q.matrix]


def _read_Q(node: Node, system: System) -> Matrix:
    n = len(states_of(system))
    if describe(node) == "'I'" and "I" not in system.scope.names:
        return Matrix.identity(n)
    Q = read_matrix(node, system.scope, "Q")
    if Q.shape != (n, n) or Q != Q.T:
        raise node.error(f"expected a symmetric {n}×{n} matrix for Q")
    return Q


ANALYSIS = Analysis(
    listing=(Topic.STABILITY, 20),
    summary="The symmetric P with AᵀP + PA = -Q, or AᵀPA - P = -Q in discrete time, and its sign; or a trial V.",
    derive=derive,
    needs=("A", EQUATIONS),
    names_ports=False,
    symbols=state_names,
    options=(
        Option("Q", "a symmetric matrix; I by default", _read_Q),
        Option(
            "V",
            "or a function of the states to try, also for a nonlinear model",
            lambda node, system: read_state_function(node, system, states_of(system)),
        ),
    ),
    asked=("P", "derivative"),
    answers=(
        Answer("exists", "whether there is a solution", "truth", in_special_cases=True),
        Answer("unique", "whether it is the only one", "truth", in_special_cases=True),
        nonunique("P", "the solution", _judge_solution, _residuals, when=lambda found: not found.unique),
        Answer("positive_definite", "of P, or of V; null if that is open", "truth"),
        Answer("derivative", "of V with no input; in discrete time its change in a step", "expression"),
    ),
)
