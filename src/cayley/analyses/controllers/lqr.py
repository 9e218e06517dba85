"""Design the linear-quadratic regulator."""

from dataclasses import dataclass, replace
from operator import sub

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import without_noise
from cayley.algebra.regions.routh import is_stable
from cayley.algebra.riccati import RiccatiEquation
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.controllers.lqr_problem import (
    LqrProblem,
    ModeHypothesis,
    hidden_subspace_check,
    lqr_problem,
    weight_reader,
)
from cayley.analyses.controllers.riccati_steps import (
    EntrywiseSteps,
    HamiltonianSteps,
    approximate_poles,
    entrywise_steps,
    hamiltonian_steps,
)
from cayley.analyses.controllers.tracking import (
    TRACKING,
    TRACKING_ANSWERS,
    TrackingDesign,
    design_tracking,
    tracking_system,
)
from cayley.analyses.declaration import FIGURES, Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.feedback.single_input import closed_loop_matrix
from cayley.analyses.steps.linear.lyapunov_equation import lyapunov_operator
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import ApproximateEquation, define, equal, given
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, identity


@dataclass(frozen=True)
class Regulator(Derivation):
    """The optimal feedback. `gain` includes any integrators. `poles` is None if their closed form is long."""

    problem: LqrProblem
    G: Named
    steps: EntrywiseSteps | HamiltonianSteps
    gain: Named
    characteristic: CharacteristicSteps
    poles: tuple[RootGroup, ...] | None
    pole_map: tuple[tuple[RootGroup, ...], tuple[RootGroup, ...]] | None
    tracking: TrackingDesign
    P: Named
    K: Named
    K_i: Named | None
    N: Named | None
    closed_loop: Named
    exists: bool = True


@dataclass(frozen=True)
class NoRegulator(Derivation):
    """No stabilising solution exists, since the `failed` hypothesis leaves a mode that is not stable."""

    problem: LqrProblem
    failed: ModeHypothesis
    exists: bool = False


def derive(task: Task) -> Regulator | NoRegulator:
    lqr = lqr_problem(task)
    if failed := lqr.failed:
        checks = {"a hidden mode": (hidden_subspace_check(failed),)}
        return NoRegulator(lqr, failed, checks=checks, assumed=lqr.assumed)
    with pause_recording():
        regulator = _regulator(task, lqr)
    return replace(regulator, assumed=(*lqr.assumed, *regulator.assumed))


def _regulator(task: Task, lqr: LqrProblem) -> Regulator:
    (A, B, x), Q, R = (lqr.pair.A, lqr.pair.B, lqr.pair.x), lqr.Q, lqr.R
    R_inverse = identity(R.matrix.height) if R.matrix == Matrix.identity(R.matrix.height) else Precomputed(R.inv())
    G, sign = define("G", B @ R_inverse @ B.T, form="entries"), task.conventions.sign
    riccati = RiccatiEquation(A.matrix, G.matrix, Q.matrix, x)

    def gain_of(P: Term) -> Term:
        return Precomputed(R + B.T @ P @ B).inv() @ B.T @ P @ A if riccati.is_discrete else R_inverse @ B.T @ P

    def sides(P: Term) -> tuple[Term, Term]:
        quadratic = A.T @ P @ B @ gain_of(P) if riccati.is_discrete else P @ G @ P
        return lyapunov_operator(A, P, discrete=riccati.is_discrete) + Q, quadratic

    exact = None if task.has_approximate_data else riccati.exact()
    by_hand = entrywise_steps(riccati, lambda P: sub(*sides(P)), exact) if exact else None
    is_numeric = not any(entry.symbols for M in riccati.pencil for entry in M)
    if exact is None and not is_numeric:
        raise UnsupportedError("the Riccati equation has no closed form in these parameters; give them values")
    is_approximate = exact is None or (is_numeric and not by_hand and not all(map(_is_short, exact)))
    P = given("P", LiteralTerm(riccati.in_decimals() if is_approximate or exact is None else exact, "entries"))
    formula = -gain_of(P) if sign > 0 else gain_of(P)
    gain = define("K_a" if lqr.integral else "K", formula, form="entries")
    loop = closed_loop_matrix(lqr.pair, gain, sign)
    phi = characteristic_steps(loop, x, full=False, letter="φ_cl")
    if is_stable(phi.polynomial.scalar, x, discrete=riccati.is_discrete) is False:
        raise CheckError("the closed loop of the regulator is not stable")
    left, right = sides(P)
    terms = left, LiteralTerm(without_noise(right.matrix) if is_approximate else right.value, "entries"), right
    residual = ApproximateEquation(terms, scale=list(P.matrix)) if is_approximate else equal(*terms)
    is_rational = not is_approximate and phi.polynomial.scalar.generators == [x.generator]
    poles = root_groups(phi.polynomial.scalar, x) if is_rational else approximate_poles(riccati) if is_numeric else None
    tracking = design_tracking(task, lqr.integral, gain, loop)
    return Regulator(
        problem=lqr,
        G=G,
        steps=by_hand or hamiltonian_steps(riccati, (A, G, Q), P, loop.matrix, is_approximate=is_approximate),
        gain=gain,
        characteristic=phi,
        poles=poles if is_rational or is_approximate else None,
        pole_map=(root_groups(characteristic_polynomial(A.matrix, x), x), poles) if poles else None,
        tracking=tracking,
        P=P,
        K=tracking.K,
        K_i=tracking.K_i,
        N=tracking.N,
        closed_loop=loop,
        checks={"Riccati's equation": (residual,), **tracking.checks},
        assumed=tracking.assumed,
        rounding_constraints=tracking.rounding_constraints(lqr.pair, gain, sign),
        is_approximate=is_approximate,
    )


def _is_short(x: Scalar) -> bool:
    return is_simple_number(x) and all(part.rational is not None for g in x.generators for part in g.inputs)


ANALYSIS = Analysis(
    listing=(Topic.DESIGN, 20),
    summary="The stabilising state feedback of least quadratic cost, from the Riccati equation.",
    derive=derive,
    needs=("AB",),
    designs_controller=True,
    produces=tracking_system,
    options=(
        Option("Q", "the weight of the state, with any integrators, or C'C; I by default", weight_reader("Q")),
        Option("R", "the weight of the input; I by default", weight_reader("R")),
        TRACKING,
        FIGURES,
    ),
    asked=("K", "K_i", "N"),
    answers=(
        Answer("exists", "whether there is a stabilising solution", "truth", in_special_cases=True),
        Answer("P", "that solution of the Riccati equation", "matrix"),
        Answer("K", "the gain", "matrix"),
        Answer("closed_loop", "A - BK, or A + BK under feedback: plus; with any integrators", "matrix"),
        *TRACKING_ANSWERS,
    ),
)
