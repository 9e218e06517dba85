"""Solve the Lyapunov equation and test its solution for definiteness, or test a given Lyapunov function."""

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
    LyapunovSteps,
    lyapunov_operator,
    lyapunov_steps,
    symmetric_matrix,
)
from cayley.analyses.steps.region import ParameterRegion, positive_region
from cayley.analyses.steps.state_space import has_complex_entries, state_matrix
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, Nonzero, equal, given, work_out
from cayley.equations.functions import leading_minors, trace
from cayley.equations.terms import LiteralTerm, Named, Term, Zero
from cayley.reading.case import System
from cayley.reading.matrices.reader import read_matrix
from cayley.reading.models.options import read_state_function
from cayley.reading.text.nodes import Node, describe_node


@dataclass(frozen=True)
class LyapunovSolution(Derivation):
    """A solution P of the Lyapunov equation. It is positive definite in the `region` of the parameters."""

    Q: Named
    is_Q_definite: bool
    steps: LyapunovSteps
    minors: list[Equation]
    region: ParameterRegion
    P: Named
    unique: bool
    positive_definite: bool | None
    exists: bool = True


@dataclass(frozen=True)
class NoLyapunovSolution(Derivation):
    """No solution exists: the adjoint operator maps the symmetric `witness` W to zero, but tr(WQ) ≠ 0."""

    Q: Named
    steps: LyapunovSteps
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
    steps = lyapunov_steps(A, Q.matrix, "P", discrete=discrete, full=task.full)
    if (P := steps.solution) is None:
        return _no_solution(A, Q, steps, discrete)
    minors = leading_minors(P.matrix)
    signs = [sign(minor.scalar) for minor in minors] if task.full else _signs(P.matrix, minors)
    definite = positive_region([minor.scalar for minor in minors] if None in signs else [])
    is_never = 0 in signs or -1 in signs or definite.is_empty
    return LyapunovSolution(
        Q=Q,
        is_Q_definite=all(sign(minor.scalar) == 1 for minor in leading_minors(Q.matrix)),
        steps=steps,
        minors=[
            equal(Named(f"Δ_{k}", LiteralTerm(m.value)), *[m] * (k > 1), m.value)
            for k, m in enumerate(minors, 1)
            if task.full or n <= 3
        ],
        region=definite,
        P=P,
        unique=steps.is_unique,
        positive_definite=False if is_never else definite.is_everything or None,
        checks={"substitution": (work_out(lyapunov_operator(A, P, discrete=discrete), -Q),)},
        assumed=(determinant(steps.M),) if steps.is_unique and steps.M.numbers is None else (),
    )


def _signs(M: Matrix, minors: list[Term]) -> list[int | None]:
    """Return the signs of the leading minors. For a large matrix, ball arithmetic is much faster than exact values."""
    blocks = (M.select(range(k), range(k)) for k in range(1, M.height + 1))
    quick = map(sign_of_determinant, blocks) if M.numbers is not None else [None] * M.height
    return [known or sign(minor.scalar) for known, minor in zip(quick, minors, strict=True)]


def _no_solution(A: Named, Q: Named, steps: LyapunovSteps, discrete: bool) -> NoLyapunovSolution:
    null, right, n = kernel(steps.M.T), steps.right, A.matrix.height
    weights = next(primitive_vector(v) for v in map(null.column, range(null.width)) if not (v.T @ right).is_zero)
    upper = symmetric_matrix(n, list(weights))
    W = given("W", Matrix.build(n, n, lambda i, j: upper[i, j] if i == j else upper[i, j] / 2))
    adjoint, inner_product = lyapunov_operator(A, W, discrete=discrete, is_transposed=True), trace(W @ Q)
    check = work_out(adjoint), Nonzero(equal(inner_product, inner_product.value)).equation, equal(adjoint, Zero(n, n))
    return NoLyapunovSolution(Q, steps, W, checks={"an obstacle": check}, assumed=(inner_product.scalar,))


def _left_side(claim: ClaimContext[LyapunovSolution]) -> Term:
    system = claim.task.system
    return lyapunov_operator(state_matrix(system), given("P", claim.value), discrete=system.time == "discrete")


def _judge_solution(claim: ClaimContext[LyapunovSolution]) -> Judgement:
    left = _left_side(claim)
    return Judgement(left.matrix == -claim.derivation.Q.matrix, "lyapunov", (work_out(left),))


def _residuals(claim: ClaimContext[LyapunovSolution]) -> list[Matrix]:
    return [_left_side(claim).matrix + claim.derivation.Q.matrix]


def _read_Q(node: Node, system: System) -> Matrix:
    n = len(states_of(system))
    if describe_node(node) == "'I'" and "I" not in system.scope.names:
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
        nonunique("P", "the solution", _judge_solution, _residuals, when=lambda result: not result.unique),
        Answer("positive_definite", "of P, or of V; null if that is open", "truth"),
        Answer("derivative", "of V with no input; in discrete time its change in a step", "expression"),
    ),
)
