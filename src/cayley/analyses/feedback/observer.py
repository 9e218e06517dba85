"""Design an observer by placing the poles of A - LC, and apply the separation principle."""

from dataclasses import dataclass, replace
from typing import Protocol, cast

from cayley._errors import UnsupportedError
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import (
    FIGURES,
    Analysis,
    Answer,
    ClaimContext,
    Derivation,
    Option,
    Task,
    Topic,
    choice,
    methods,
    nonunique,
)
from cayley.analyses.discovery import ANALYSES
from cayley.analyses.feedback.desired_polynomial import POLE_OPTIONS, DesiredPolynomial, desired_from_options
from cayley.analyses.feedback.gain_claims import pole_residuals
from cayley.analyses.feedback.pole_assignment import PlacedPoles, Unplaceable, has_many_gains, place_poles
from cayley.analyses.feedback.reduced_observer import ReducedObserver, reduced_observer, reduced_observer_system
from cayley.analyses.feedback.single_input import METHODS, closed_loop_formula, closed_loop_matrix
from cayley.analyses.rounding_constraints import RoundingConstraint
from cayley.analyses.steps.new_systems import observer_system
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix, optional_matrix, resolvent_pencil
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, are_equal, define, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Term, Zero, add, factored
from cayley.reading.case import System
from cayley.reading.text.nodes import as_text
from cayley.reading.text.source import join_with_or, suggest_name


class Controller(Protocol):
    """The attributes that an observer needs from the derivation of an analysis that `designs_controller`."""

    K: Named
    characteristic: CharacteristicSteps
    rounding_constraints: tuple[RoundingConstraint, ...]
    is_approximate: bool


@dataclass(frozen=True)
class Separation:
    """The closed-loop matrix `A` in the state and the error. Its characteristic polynomial is a `product`."""

    K: Named
    A: Named
    product: Equation


@dataclass(frozen=True)
class Observer(Derivation):
    """A full-order observer, if one `exists`. The poles are `placed` for (A, C), or `by_duality` for (Aᵀ, Cᵀ)."""

    placed: PlacedPoles | Unplaceable
    by_duality: bool
    target: DesiredPolynomial
    exists: bool
    L: Named | None = None
    error: Named | None = None
    characteristic: CharacteristicSteps | None = None
    estimate: Equation | None = None
    separation: Separation | None = None


def derive(task: Task) -> Observer | ReducedObserver:
    system, desired, by_duality = task.system, desired_from_options(task), task.method == "duality"
    assert desired is not None
    if task.options["order"] == "reduced":
        controller = _controller(task)
        reduced = reduced_observer(task, desired, controller.K if controller else None)
        return replace(reduced, is_approximate=bool(controller and controller.is_approximate))
    pair = Pair.of(system, dual=True)
    problem = (pair.transposed(), "K_d", "auto") if by_duality else (pair, "L", task.method)
    placed = place_poles(problem[0], desired, -1, task, *problem[1:])
    if isinstance(placed, Unplaceable):
        return Observer(placed, by_duality, desired, exists=False, checks=placed.checks, assumed=placed.assumed)
    L, error, phi = placed.K, placed.closed_loop, placed.placement.characteristic
    if by_duality:
        error = closed_loop_matrix(pair, L := given("L", L.matrix.T, L.T), -1)
        phi = characteristic_steps(error, pair.x, full=task.full, letter="φ_e")
    controller = _controller(task)
    return Observer(
        placed=placed,
        by_duality=by_duality,
        target=desired,
        exists=True,
        L=L,
        error=error,
        characteristic=phi,
        estimate=_estimate(system, error, L),
        separation=_separation(task, controller, L, phi.polynomial) if controller else None,
        checks={"error polynomial": (equal(phi.polynomial, desired.polynomial),)},
        assumed=placed.assumed,
        rounding_constraints=(*placed.rounding_constraints, *(controller.rounding_constraints if controller else ())),
        is_approximate=bool(controller and controller.is_approximate),
    )


def _estimate(system: System, error: Named, L: Named) -> Equation:
    """Return the state equation of the observer, whose inputs are u and y."""
    B, D, is_discrete = optional_matrix(system, "B"), feedthrough(system), system.time == "discrete"
    inputs = B and (B - L @ D if D else B).matrix

    def driven_by(M: Matrix, letter: str) -> Term:
        signal = Matrix([variable(f"{letter[0]}_{j}")] for j in range(M.width))
        return LiteralTerm(M, "entries") @ Named(letter + "(k)" * is_discrete, LiteralTerm(signal))

    matrices = {"x\u0302": error.matrix, "u": inputs, "y": L.matrix}
    right = add(driven_by(M, letter) for letter, M in matrices.items() if M and not M.is_zero)
    value = right.value if isinstance(right.value, Matrix) else Matrix.zeros(error.matrix.height, 1)
    name = Named("x\u0302(k+1)" if is_discrete else "x\u0302\u0307", LiteralTerm(value))
    return equal(name, right if isinstance(right.value, Matrix) else Zero(*value.shape))


def _controller(task: Task) -> Controller | None:
    """Return the named controller of this system. The default is the nearest before, or else the first after."""
    if task not in task.siblings:
        return None
    index = task.siblings.index(task)
    nearest = [*task.siblings[:index][::-1], *task.siblings[index:]]
    designs = (t for t in nearest if t.analysis.designs_controller and t.options.get("tracking") != "integral")
    candidates = {t.id: t for t in designs if t.system is task.system}
    if (name := task.options["controller"]) and name not in candidates:
        able = join_with_or([analysis.name for analysis in ANALYSES.values() if analysis.designs_controller])
        advice = suggest_name(name, candidates)
        raise UnsupportedError(f"{name} is no {able} without integrators for this system; {advice}")
    for candidate in [candidates[name]] if name else candidates.values():
        try:
            if getattr(candidate.derivation, "exists", False):
                return cast(Controller, candidate.derivation)
        except UnsupportedError:
            continue  # The controller's own task reports the error.
    return None


def _separation(task: Task, controller: Controller, L: Named, phi_e: Named) -> Separation:
    pair, K, sign, x = Pair.of(task.system), controller.K, task.conventions.sign, task.system.variable
    coupling = -(pair.B @ K) if sign > 0 else pair.B @ K
    corner = pair.A - L @ named_matrix(task.system, "C")
    zero, phi_cl = Zero(pair.order, pair.order), controller.characteristic.polynomial
    A = define("A_s", BlockMatrix(((closed_loop_formula(pair, K, sign), coupling), (zero, corner))))
    product = equal(det(resolvent_pencil(A, x)), phi_cl * phi_e, factored(phi_cl.value) * factored(phi_e.value))
    return Separation(K, A, product)


def _produces(task: Task, result: Observer | ReducedObserver) -> System:
    if isinstance(result, ReducedObserver):
        return reduced_observer_system(task, result)
    assert result.L is not None
    K = result.separation.K.matrix * task.conventions.sign if result.separation else None
    return observer_system(task, K, result.L.matrix)


def _claimed_error(claim: ClaimContext[Observer | ReducedObserver]) -> Named:
    result = claim.derivation
    pair = result.partition.pair if isinstance(result, ReducedObserver) else Pair.of(claim.task.system, dual=True)
    return closed_loop_matrix(pair, given("L", claim.value), -1)


def _judge_gain(claim: ClaimContext[Observer | ReducedObserver]) -> Judgement:
    error = _claimed_error(claim)
    phi = characteristic_steps(error, claim.task.system.variable, full=False, letter="φ_e").polynomial
    return Judgement(are_equal(phi.value, claim.derivation.target.polynomial.value), "poles", (error, phi))


def _gain_residuals(claim: ClaimContext[Observer | ReducedObserver]) -> list[list[Scalar]]:
    return [pole_residuals(claim, _claimed_error(claim).matrix)]


ANALYSIS = Analysis(
    listing=(Topic.DESIGN, 30),
    summary="The gain L that gives A - LC the poles wanted, and the separation principle if there is a controller.",
    derive=derive,
    needs=("AC",),
    produces=_produces,
    options=(
        *POLE_OPTIONS,
        methods(*METHODS, "duality"),
        choice("order", "full", "reduced"),
        Option(
            "controller",
            "the id of a place-poles or an lqr; the nearest by default",
            lambda node, _: as_text(node, "an id").value,
        ),
        FIGURES,
    ),
    one_of=("poles", "polynomial"),
    answers=(
        Answer("exists", "whether there is such a gain", "truth", in_special_cases=True),
        nonunique(
            "L",
            "the gain; of reduced order, that for the states which are not measured",
            _judge_gain,
            _gain_residuals,
            when=lambda result: has_many_gains(result.placed),
        ),
    ),
)
