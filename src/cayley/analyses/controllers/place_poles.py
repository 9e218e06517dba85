"""Place the closed-loop poles by state feedback, optionally along one input direction or with reference tracking."""

from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.linear.elimination import rank
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.controllers.tracking import (
    TRACKING,
    TRACKING_ANSWERS,
    IntegralAction,
    TrackingDesign,
    design_pair,
    design_tracking,
    tracking_system,
)
from cayley.analyses.declaration import (
    FIGURES,
    Analysis,
    Answer,
    ClaimContext,
    Derivation,
    Option,
    Task,
    Topic,
    methods,
)
from cayley.analyses.feedback.desired_polynomial import POLE_OPTIONS, DesiredPolynomial, desired_from_options
from cayley.analyses.feedback.gain_claims import gain_answers, pole_residuals
from cayley.analyses.feedback.pole_assignment import PlacedPoles, Unplaceable, has_many_gains, judge_poles, place_poles
from cayley.analyses.feedback.single_input import METHODS, closed_loop_matrix
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps
from cayley.analyses.steps.state_space import Pair
from cayley.answers.values import Judgement
from cayley.equations.equation import define, equal, given
from cayley.equations.terms import LiteralTerm, Named
from cayley.reading.case import System
from cayley.reading.options import read_column
from cayley.reading.text.nodes import Node


@dataclass(frozen=True)
class ExtendedPlacement(Derivation):
    """A pole placement with reference tracking or along an input `direction`.

    `pair` includes any integrators. `gain` acts on all its states, and `label` is the name of that gain.
    """

    template = "tracking"
    pair: Pair
    integral: IntegralAction | None
    direction: Named | None
    label: Named
    placed: PlacedPoles | Unplaceable
    target: DesiredPolynomial
    exists: bool = False
    gain: Named | None = None
    tracking: TrackingDesign | None = None
    characteristic: CharacteristicSteps | None = None
    K: Named | None = None
    K_i: Named | None = None
    N: Named | None = None
    closed_loop: Named | None = None


def derive(task: Task) -> PlacedPoles | Unplaceable | ExtendedPlacement:
    desired, sign, (pair, integral) = desired_from_options(task), task.conventions.sign, design_pair(task)
    assert desired is not None
    if task.options["tracking"] == "none" and task.options["direction"] is None:
        return place_poles(pair, desired, sign, task, "K", task.method)
    if integral and (count := len(desired.d)) != pair.order:
        raise UnsupportedError(f"found {count} poles, expected one for each state and integrator, {pair.order}")
    label, g = "K_a" if integral else "K", task.options["direction"] and given("g", task.options["direction"])
    design = Pair(pair.A, define("B_g", pair.B @ g), pair.x) if g else pair
    placed = place_poles(design, desired, sign, task, "K_g" if g else label, task.method)
    name = Named(label, LiteralTerm(Matrix.zeros(pair.channels, pair.order)))
    result = ExtendedPlacement(pair, integral, g, name, placed, desired, checks=placed.checks, assumed=placed.assumed)
    if isinstance(placed, Unplaceable):
        return result
    gain = define(label, g @ placed.K) if g else placed.K
    loop = closed_loop_matrix(pair, gain, sign)
    equal(loop, placed.closed_loop)
    tracking = design_tracking(task, integral, gain, loop)
    return replace(
        result,
        label=gain,
        exists=True,
        gain=gain,
        tracking=tracking,
        characteristic=placed.characteristic,
        K=tracking.K,
        K_i=tracking.K_i,
        N=tracking.N,
        closed_loop=loop,
        checks={**placed.checks, **tracking.checks},
        assumed=(*placed.assumed, *tracking.assumed),
        rounding_constraints=(*placed.rounding_constraints, *tracking.rounding_constraints(pair, gain, sign)),
    )


def _read_direction(node: Node, system: System) -> Matrix:
    direction = read_column(node, system.scope, "direction", system.matrices["B"].width, "input")
    if direction.is_zero:
        raise node.error("the direction is zero, so no input would act")
    return direction


def _judge_loop(claim: ClaimContext[PlacedPoles | ExtendedPlacement], loop: Named) -> Judgement:
    judgement, g = judge_poles(claim, loop), claim.task.options["direction"]
    if g is None or not judgement.confirmed:
        return judgement
    assert isinstance(claim.derivation, ExtendedPlacement)
    pair = claim.derivation.pair
    is_along = rank(Matrix.blocks([[pair.B.matrix @ g, loop.matrix - pair.A.matrix]])) == rank(pair.B.matrix @ g)
    return judgement if is_along else Judgement(False, "direction")


def _is_nonunique(result: PlacedPoles | ExtendedPlacement) -> bool:
    placed = result.placed if isinstance(result, ExtendedPlacement) else result
    return isinstance(placed, PlacedPoles) and has_many_gains(placed)


_GAIN, _LOOP = gain_answers(_judge_loop, _is_nonunique, pole_residuals)
_N, _INTEGRAL = TRACKING_ANSWERS

ANALYSIS = Analysis(
    listing=(Topic.DESIGN, 10),
    summary="The state feedback that gives the closed loop the poles wanted, or why there is none.",
    derive=derive,
    needs=("AB",),
    designs_controller=True,
    produces=tracking_system,
    options=(
        *POLE_OPTIONS,
        methods(*METHODS),
        TRACKING,
        Option(
            "direction", "the input is a multiple of this column, so that B times it is the one input", _read_direction
        ),
        FIGURES,
    ),
    one_of=("poles", "polynomial"),
    asked=("K", "K_i", "N"),
    answers=(
        Answer("exists", "whether there is such a gain", "truth", in_special_cases=True),
        _GAIN,
        _LOOP,
        _N,
        replace(_GAIN, name=_INTEGRAL.name, help=_INTEGRAL.help),
    ),
)
