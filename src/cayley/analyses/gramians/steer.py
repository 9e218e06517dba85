"""Find the minimum-energy input that transfers one state to another in a given time."""

from collections.abc import Callable
from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import independent_columns, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.precision import APPROXIMATION_DIGITS, GUARD_DIGITS
from cayley.algebra.signals.transforms import CONTINUOUS
from cayley.analyses.declaration import FIGURES, Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.gramians.horizon import NumericGramian, SumGramian, finite_gramian, read_time
from cayley.analyses.gramians.least_energy import (
    SteeringInput,
    SteeringProblem,
    continuous_input,
    digits_lost,
    discrete_input,
    lagrange_multiplier,
)
from cayley.analyses.steps.linear.general_solution import inconsistency_witness
from cayley.analyses.steps.linear.inverse import InverseSteps
from cayley.analyses.steps.numbers import with_decimals
from cayley.analyses.steps.pairs.rank_test import rank_test
from cayley.analyses.steps.spectrum.interpolation import interpolation_steps
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Nonzero, define, given, work_out
from cayley.equations.terms import LiteralTerm, Named, Zero, lift
from cayley.reading.case import System
from cayley.reading.options import read_column
from cayley.reading.text.nodes import Node

_ENDS = {"from": "x_0", "to": "x_f"}


@dataclass(frozen=True)
class MinimumEnergyControl(Derivation):
    """The minimum-energy input. `eta` solves Wη = d, by the `inverse` of W if that is shown."""

    problem: SteeringProblem
    inverse: InverseSteps | None
    eta: Named
    input: SteeringInput
    u: Named
    energy: Named
    exists: bool = True


@dataclass(frozen=True)
class UnreachableState(Derivation):
    """The final state is unreachable, since no input changes the product of the `witness` and the state."""

    problem: SteeringProblem
    witness: Named
    product: Nonzero
    exists: bool = False


def _problem(task: Task, digits: int) -> SteeringProblem:
    pair = Pair.of(task.system)
    origin = Matrix.zeros(pair.order, 1)
    start, goal = (given(label, LiteralTerm(task.options[name] or origin, "entries")) for name, label in _ENDS.items())
    T = task.options["time"] or Scalar.of(pair.order if task.system.time == "discrete" else 1)
    steps = finite_gramian(pair, T, task, digits)
    difference = goal - steps.E @ start
    gap = given("d", goal.written, goal) if start.matrix.is_zero else define("d", difference, form="entries")
    return SteeringProblem(
        start=start, goal=goal, time=lift(T), rank_test=rank_test(pair), steps=steps, gap=gap, digits=digits
    )


def _exact_gap(problem: SteeringProblem) -> Matrix:
    """Return d = x_f - exp(AT) x_0 exactly, since no approximation may decide reachability."""
    if not isinstance(problem.steps, NumericGramian) or problem.start.matrix.is_zero:
        return problem.gap.matrix
    Phi = interpolation_steps(problem.rank_test.pair.A, CONTINUOUS, full=False).result.matrix
    at_end = Phi.map(lambda f: evaluate(f, CONTINUOUS.time, problem.time.scalar))
    return problem.goal.matrix - at_end @ problem.start.matrix


def derive(task: Task) -> MinimumEnergyControl | UnreachableState:
    problem = _problem(task, APPROXIMATION_DIGITS)
    steps, gap = problem.steps, problem.gap
    span = steps.blocks if isinstance(steps, SumGramian) else problem.rank_test.matrix
    basis = span.matrix.select(columns=independent_columns(span.matrix)[0])
    if basis.width < basis.height and not (kernel(basis.T).T @ (exact := _exact_gap(problem))).is_zero:
        w = inconsistency_witness(span, lift(exact))[0]
        checks = {"a direction out of reach": (work_out(w @ span, Zero(1, span.matrix.width)),)}
        product = Nonzero(work_out(w @ gap))
        return UnreachableState(problem, w, product, checks=checks, is_approximate=isinstance(steps, NumericGramian))
    with pause_recording():
        inverse, eta, is_approximate = lagrange_multiplier(problem, basis, full=task.full)
        if is_approximate and (lost := digits_lost(problem, eta)) > GUARD_DIGITS:
            problem = _problem(task, APPROXIMATION_DIGITS + 2 * lost)
            inverse, eta, is_approximate = lagrange_multiplier(problem, basis, full=task.full)
        find_input = discrete_input if isinstance(steps, SumGramian) else continuous_input
        control = find_input(problem, eta, is_approximate=is_approximate)
    energy = with_decimals("J", (problem.gap.T @ eta).matrix[0, 0], task.digits)
    return MinimumEnergyControl(
        problem, inverse, eta, control, control.u, energy, checks=control.checks, is_approximate=is_approximate
    )


def _state_reader(name: str) -> Callable[[Node, System], Matrix]:
    return lambda node, system: read_column(node, system.scope, name, system.matrices["A"].height, "state")


ANALYSIS = Analysis(
    listing=(Topic.STRUCTURE, 40),
    summary="Whether a state can be reached in a given time, by which input, and with what least energy.",
    derive=derive,
    needs=("AB",),
    options=(
        Option("from", "the state at the start; zero by default", _state_reader("from")),
        Option("to", "the state at the end; zero by default", _state_reader("to")),
        Option("time", "1 by default, or in discrete time as many steps as there are states", read_time),
        FIGURES,
    ),
    asked=("u", "energy"),
    answers=(
        Answer("exists", "whether the state can be reached", "truth", in_special_cases=True),
        Answer("u", "the input of least energy; in discrete time a column for each step", "matrix"),
        Answer("energy", "the integral, or the sum, of uᵀu", "expression"),
    ),
)
