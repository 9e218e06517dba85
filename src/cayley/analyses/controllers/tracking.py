"""Tracking of a constant reference, by a reference gain or by integral action."""

from dataclasses import dataclass, field, replace

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant, rank, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.regions.routh import is_stable
from cayley.analyses.declaration import Answer, ClaimContext, Task, choice
from cayley.analyses.feedback.gain_claims import claimed_gain
from cayley.analyses.feedback.single_input import closed_loop_matrix, closed_loop_output
from cayley.analyses.rounding_constraints import RoundingConstraint, gain_constraints, split_constraint
from cayley.analyses.steps.new_systems import FeedbackDesign, closed_loop_system, new_system
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix
from cayley.answers.values import Judgement
from cayley.equations import functions
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Precomputed, Term, Zero, identity, lift, vstack
from cayley.reading.case import System

TRACKING = choice("tracking", "none", "gain", "integral")


@dataclass(frozen=True)
class TrackingRankTest:
    """The rank of the system matrix at s = 0 or z = 1. Every reference can be tracked if and only if it is n + p."""

    matrix: Named
    rank: Equation
    needed: int
    has_enough_inputs: bool

    @property
    def is_full(self) -> bool:
        return self.rank.value == self.needed


@dataclass(frozen=True)
class IntegralAction:
    """The pair augmented with the integrators of r - y, and its rank test."""

    pair: Pair
    at_rest: TrackingRankTest


@dataclass(frozen=True)
class ReferenceGain:
    """The working for the reference gain N."""

    M: Named | None  # The closed-loop DC gain, or None if the loop has a pole at s = 0 or z = 1.
    at_rest: TrackingRankTest | None


@dataclass(frozen=True)
class TrackingDesign:
    """The state-feedback gain K, with the integral gain K_i or the reference gain N."""

    K: Named
    K_i: Named | None = None
    N: Named | None = None
    reference: ReferenceGain | None = None
    is_stable: bool | None = True
    steady_states: tuple[Named, ...] = ()  # The steady state and input for each unit reference, which the checks use.
    checks: dict[str, tuple[Equation, ...]] = field(default_factory=dict)
    assumed: tuple[Scalar, ...] = ()

    def rounding_constraints(self, pair: Pair, gain: Named, sign: int) -> tuple[RoundingConstraint, ...]:
        constraints = gain_constraints(pair.A.matrix, pair.B.matrix, gain.matrix, sign, discrete=pair.is_discrete)
        whole = next(c for c in constraints[::-1] if c.value is gain.matrix)
        return (*constraints, *(split_constraint(whole, self.K.matrix.width) if self.K_i else ()))


def design_pair(task: Task) -> tuple[Pair, IntegralAction | None]:
    """Return the pair for which the gain is designed, augmented if there is integral action."""
    system, pair = task.system, Pair.of(task.system)
    if task.options["tracking"] != "none" and "C" not in system.matrices:
        raise UnsupportedError("tracking needs an output, but the system has no C")
    if task.options["tracking"] != "integral":
        return pair, None
    C, D = named_matrix(system, "C"), feedthrough(system)
    p, n = C.matrix.shape
    A_q = identity(p) if system.time == "discrete" else Zero(p, p)
    A = define("A_a", BlockMatrix(((pair.A, Zero(n, p)), (-C, A_q))))
    B = define("B_a", vstack([pair.B, -D if D else Zero(p, pair.channels)]))
    return (extended := Pair(A, B, pair.x)), IntegralAction(extended, _tracking_rank_test(system))


def _steady_state_matrix(A: Term, system: System) -> Term:
    """Return the coefficient of x in the steady-state equation: A, or A - I in discrete time."""
    return A - identity(A.matrix.height) if system.time == "discrete" else A


def _tracking_rank_test(system: System) -> TrackingRankTest:
    A, B, C = (named_matrix(system, name) for name in "ABC")
    (p, n), m = C.matrix.shape, B.matrix.width
    S = define("S_0", BlockMatrix(((_steady_state_matrix(A, system), B), (C, feedthrough(system) or Zero(p, m)))))
    return TrackingRankTest(S, equal(functions.rank(S), rank(S.matrix)), n + p, m >= p)


def design_tracking(task: Task, integral: IntegralAction | None, gain: Named, loop: Named) -> TrackingDesign:
    system, sign = task.system, task.conventions.sign
    if task.options["tracking"] == "none":
        return TrackingDesign(gain)
    n, (p, _) = system.matrices["A"].height, system.matrices["C"].shape
    with pause_recording():
        phi = characteristic_polynomial(loop.matrix, system.variable)
        design = TrackingDesign(gain, is_stable=is_stable(phi, system.variable, discrete=system.time == "discrete"))
    A_ss = _steady_state_matrix(loop, system).matrix
    det_A = determinant(A_ss)
    if integral:
        K, K_i = (gain.matrix.select(columns=part) for part in (range(n), range(n, n + p)))
        design = replace(design, K=given("K", LiteralTerm(K, "entries")), K_i=given("K_i", LiteralTerm(K_i, "entries")))
        if is_zero(det_A):
            return design
        state = solve(A_ss, -Matrix.identity(n + p).select(columns=range(n, n + p)))
        return _add_steady_state(design, system, state.select(range(n)), gain.matrix @ state * sign)
    if is_zero(det_A):
        return replace(design, reference=ReferenceGain(None, None))
    M = define("M", dc_gain(system, gain, loop, sign), form="entries")
    if rank(M.matrix) < p:
        return replace(design, reference=ReferenceGain(M, _tracking_rank_test(system)), assumed=(det_A,))
    N = define("N", M.inv() if M.matrix.is_square else M.T @ Precomputed(M @ M.T).inv(), form="entries")
    state = solve(A_ss, -system.matrices["B"] @ N.matrix)
    design = replace(design, N=N, reference=ReferenceGain(M, None), assumed=(det_A,))
    return _add_steady_state(design, system, state, N.matrix + gain.matrix @ state * sign)


def dc_gain(system: System, K: Term, loop: Named, sign: int) -> Term:
    B, C, D = named_matrix(system, "B"), named_matrix(system, "C"), feedthrough(system)
    C_cl = closed_loop_output(C, D, K, sign)
    if system.time == "discrete":
        formula = C_cl @ Precomputed((identity(loop.matrix.height) - loop).inv()) @ B
    else:
        formula = -(C_cl @ Precomputed(loop.inv()) @ B)
    return formula + D if D else formula


def _add_steady_state(design: TrackingDesign, system: System, state: Matrix, control: Matrix) -> TrackingDesign:
    A, B, C, D = *(named_matrix(system, name) for name in "ABC"), feedthrough(system)
    x, u = given("x_r", LiteralTerm(state, "entries")), given("u_r", LiteralTerm(control, "entries"))
    output = C @ x + D @ u if D else C @ x
    at_rest = equal(A @ x + B @ u, x if system.time == "discrete" else Zero(*state.shape))
    checks = at_rest, equal(output, Matrix.identity(state.width))
    return replace(design, steady_states=(x, u), checks={"at rest": checks})


def tracking_system(task: Task, design: FeedbackDesign) -> System:
    """Return the closed loop from r to y, or from v to y if there is no tracking."""
    if (K_i := getattr(design, "K_i", None)) is None:
        loop = closed_loop_system(task, design)
        N = getattr(design, "N", None)
        scaled = {name: loop.matrices[name] @ N.matrix for name in "BD" if N and name in loop.matrices}
        return new_system(task, {**loop.matrices, **scaled})
    assert design.K is not None and design.closed_loop is not None
    given, size, p = task.system.matrices, design.closed_loop.matrix.height, K_i.matrix.width
    C = Matrix.blocks([[given["C"], Matrix.zeros(p, p)]])
    if "D" in given:
        C += given["D"] @ Matrix.blocks([[design.K.matrix, K_i.matrix]]) * task.conventions.sign
    B = Matrix.identity(size).select(columns=range(size - p, size))
    return new_system(task, {"A": design.closed_loop.matrix, "B": B, "C": C, "D": None})


def _claimed_dc_gain(context: ClaimContext[FeedbackDesign]) -> Term:
    """Return the DC gain from r to y for the claimed N, with the claimed K or else the computed one."""
    system, sign = context.task.system, context.task.conventions.sign
    K = given("K", claimed_gain(context))
    M = dc_gain(system, lift(K.matrix), closed_loop_matrix(Pair.of(system), K, sign), sign)
    return Named("M", LiteralTerm(M.value, "entries")) @ given("N", context.value)


def _judge_reference_gain(context: ClaimContext[FeedbackDesign]) -> Judgement | None:
    try:
        product = _claimed_dc_gain(context)
        return Judgement(product.matrix == Matrix.identity(product.matrix.height), "tracking", (work_out(product),))
    except ZeroDivisionError:
        return None


def _dc_gain_residuals(context: ClaimContext[FeedbackDesign]) -> list[Matrix]:
    product = _claimed_dc_gain(context).matrix
    return [product - Matrix.identity(product.height)]


TRACKING_ANSWERS = (
    Answer(
        "N",
        "the gain on r in u = Nr - Kx; null if there is none",
        "matrix",
        judge=_judge_reference_gain,
        residuals=_dc_gain_residuals,
        depends_on="K",
        is_nonunique=lambda design: not design.N.matrix.is_square,
    ),
    Answer("K_i", "the gain on the integrators q of r - y, in u = -Kx - K_i q", "matrix"),
)
