"""Find a state model for differential or difference equations, for a block diagram, or for a transfer matrix."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.scalar import ZERO
from cayley.algebra.linear.elimination import kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import signals_in
from cayley.algebra.polynomials import common_denominator, divide
from cayley.analyses.declaration import (
    EQUATIONS,
    FIGURES,
    Analysis,
    Answer,
    ClaimContext,
    Derivation,
    Task,
    Topic,
    nonunique,
)
from cayley.analyses.dynamics.stability_tests.routh_and_jury import JuryTest, RouthTest, jury_test, routh_test
from cayley.analyses.judges import claimed_transfer, judge_realisation, refute_by_modes, transfer_residuals
from cayley.analyses.modelling.from_equations import modelling_steps
from cayley.analyses.modelling.from_transfer import io_equations, realisation_steps
from cayley.analyses.steps.linear.elimination import primitive_vector
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.region import ParameterRegion, stable_region
from cayley.analyses.steps.spectrum.characteristic import characteristic_steps
from cayley.analyses.steps.state_space import named_matrix, optional_matrix, transfer_formula
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, ModelEquation, equal, given
from cayley.equations.terms import Named, Term, factored, lift
from cayley.reading.case import System
from cayley.reading.models.model import EquationModel
from cayley.reading.models.realisation import uncancelled_quotients

MAX_TABLE_DEGREE = 8


@dataclass(frozen=True)
class LoopModes:
    """The modes of a block diagram. The `hidden` ones cancel from its transfer matrix.

    There is a Routh or Jury table only for degrees from 3 to `MAX_TABLE_DEGREE`.
    """

    polynomial: Named
    region: ParameterRegion
    hidden: Term | None
    routh: RouthTest | None
    jury: JuryTest | None


@dataclass(frozen=True)
class StateModel(Derivation):
    """A state model, or a `witness` that the loop is ill-posed. `equations` are those of a given T."""

    exists: bool
    A: Named | None
    B: Named | None
    C: Named | None
    D: Named | None
    equations: list[ModelEquation]
    witness: list[Equation]
    loop: LoopModes | None
    is_unique: bool


def derive(task: Task) -> StateModel:
    system, model = task.system, task.system.model
    witness: list[Equation] = []
    if system.source:
        checks: dict[str, tuple[Equation, ...]] = {"transfer matrix": (realisation_steps(system).check,)}
        equations = io_equations(uncancelled_quotients(system.source), system.variable)
    else:
        assert model is not None
        steps, equations = modelling_steps(system), []
        witness, singular = ([], ()) if model.states else _null_signals(model)
        checks = steps.checks if model.states else {"a singular loop": singular}
        if model.states and not system.matrices:
            raise UnsupportedError(
                "these equations have a constant or a nonlinear term, so they have no matrices; use linearise"
            )
    A, B, C, D = (optional_matrix(system, name) for name in "ABCD")
    is_as_typed = model and model.states and not model.blocks and model.x == model.states.meanings
    return StateModel(
        exists=A is not None,
        A=A,
        B=B,
        C=C,
        D=D or (given("D", Matrix.zeros(C.matrix.height, B.matrix.width)) if B and C else None),
        equations=equations,
        witness=witness,
        loop=_loop(system) if A and model and model.blocks and not system.varies_with else None,
        is_unique=bool(model and model.states and (model.has_chosen_states or is_as_typed)),
        checks=checks,
    )


def _null_signals(model: EquationModel) -> tuple[list[Equation], tuple[Equation, ...]]:
    """Find non-zero signals that satisfy the equations with zero states and inputs, and check them."""
    solved = model.solved
    indices = range(sum(len(block.states) for block in model.blocks), solved.matrix.height)
    J = solved.matrix.select(indices, indices).map(lambda entry: substitute(entry, model.values))
    pairs = list(zip((solved.highest[k] for k in indices), primitive_vector(kernel(J).column(0)), strict=True))
    values = {x.generator: ZERO for x in signals_in(side for pair in model.scalar_equations for side in pair)}
    values |= {x.generator: value for x, value in pairs}
    sides = ([lift(substitute(substitute(f, values), model.values)) for f in pair] for pair in model.scalar_equations)
    witness: list[Equation] = [ModelEquation((lift(x), lift(value))) for x, value in pairs]
    return witness, tuple(equal(left - right, 0) for left, right in sides)


def _loop(system: System) -> LoopModes:
    x, A = system.variable, named_matrix(system, "A")
    phi = characteristic_steps(A, x, full=False).polynomial
    hidden = None
    if {"B", "C"} <= set(system.matrices) and system.matrices["B"].width == system.matrices["C"].height == 1:
        T = transfer_formula(A, named_matrix(system, "B"), named_matrix(system, "C"), None, x)
        hidden = divide(phi.scalar, common_denominator(T.matrix, x), x)[0]
    discrete, order = system.time == "discrete", A.matrix.height
    with pause_recording():
        routh = routh_test(phi, x) if not discrete and 2 < order <= MAX_TABLE_DEGREE else None
        jury = jury_test(phi.scalar, x) if discrete and 2 < order <= MAX_TABLE_DEGREE else None
    cancelled = factored(hidden) if hidden is not None and hidden != 1 else None
    return LoopModes(phi, stable_region(phi.scalar, x, discrete=discrete), cancelled, routh, jury)


def _judge_model(claim: ClaimContext[StateModel]) -> Judgement | None:
    """Accept a model in other state variables, if it has the same modes and the same transfer matrix."""
    result = claim.derivation
    if result.is_unique or claim.task.system.varies_with:
        return None
    if claim.others.get("A") is claim.value and (judgement := refute_by_modes(claim, claim.expected)):
        return judgement
    return judge_realisation(claim, claimed_transfer(claim, {}).matrix) if result.B and result.C else None


ANALYSIS = Analysis(
    listing=(Topic.MODELS, 10),
    summary="A, B, C and D from differential or difference equations, from connected blocks, or from T as it is typed.",
    derive=derive,
    needs=(EQUATIONS,),
    finds_states=True,
    converts_transfer=True,
    needs_states=lambda options: True,
    supports=("varying", "ill-posed"),
    produces=lambda task, result: new_system(task, task.system.matrices),
    options=(FIGURES,),
    asked=("A", "B", "C"),
    answers=(
        Answer("exists", "false for an ill-posed loop", "truth"),
        *(
            nonunique(name, help, _judge_model, transfer_residuals, when=lambda result: not result.is_unique)
            for name, help in (("A", "the state matrix"), ("B", "null without an input"), ("C", "the output matrix"))
        ),
        Answer("D", "the direct term", "matrix"),
    ),
)
