"""Find the equilibria of a system under a constant input."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.domain import Constraint, first_violated, nonzero_constraints, simplify_constraints
from cayley.algebra.models.nonlinear_solver import NonlinearSolver, SolverStep
from cayley.algebra.models.symbols import is_signal, signals_in
from cayley.algebra.regions.inequalities import simplify_inequalities
from cayley.analyses.declaration import EQUATIONS, Analysis, Answer, ClaimContext, Derivation, Option, Task, Topic
from cayley.analyses.nonlinear.vector_field import (
    VectorField,
    column_vector,
    evaluate_termwise,
    state_names,
    value_equations,
)
from cayley.analyses.specialisation import evaluate_at
from cayley.analyses.steps.region import positive_region
from cayley.analyses.steps.spectrum.roots import NamedRoot
from cayley.answers.comparison import equal_exactly
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, ModelEquation, Nonzero, equal, given
from cayley.equations.functions import FunctionValue
from cayley.equations.terms import LiteralTerm, Named, Term, Zero, lift, multiply
from cayley.reading.case import System
from cayley.reading.options import read_column
from cayley.reading.text.nodes import Node


@dataclass(frozen=True)
class EquilibriumStep:
    """One step of the solver, for the page. If it `is_continuation`, it solves the previous step's result."""

    case: Equation | None
    equation: Equation
    roots: list[Equation]
    others: list[Equation]
    rejected: list[tuple[Equation, Constraint]]
    eliminated: Term | None
    named: list[NamedRoot]
    is_plain: bool
    is_continuation: bool
    solves_its_case: bool


@dataclass(frozen=True)
class Equilibrium:
    """An equilibrium, which exists under its `constraints`."""

    point: Named
    constraints: list[Constraint]

    @property
    def always_exists(self) -> bool:
        """True if it exists for generic parameters, since its constraints only restrict a free state."""
        bounds = [c.expression for c in self.constraints if c.relation != "nonzero"]
        is_in_states = all(is_signal(g) for f in bounds for g in f.symbols)
        return is_in_states and not positive_region(bounds).is_empty


@dataclass(frozen=True)
class Equilibria(Derivation):
    """The equilibria that were found, with the `periods` of the states. Unless `is_complete`, there may be more."""

    order: int
    inputs: list[Equation]
    conditions: list[Equation]
    steps: list[EquilibriumStep]
    equilibria: list[Equilibrium]
    free: list[Term]
    named: list[NamedRoot]
    domain: list[Constraint]
    periods: list[tuple[Scalar, list[Term]]]
    is_complete: bool
    exists: bool | None
    points: list[list[Scalar]]

    @property
    def warning(self) -> str | None:
        reason = "the equations are not periodic, and only one period of each sine and cosine was searched"
        return None if self.is_complete else f"there may be more equilibria: {reason}"


def derive(task: Task) -> Equilibria:
    field = VectorField.of(task.system)
    u = _input(task, field)
    at_input = field.place(field.x, u)
    try:
        change = None if first_violated(field.domain, at_input) else evaluate_at(field.change, at_input)
    except ZeroDivisionError:
        change = None
    if change is None:
        raise UnsupportedError("the equations are not defined for this input")
    domain = simplify_constraints(constraint.at(at_input) for constraint in field.domain)
    solver = NonlinearSolver(change, field.x, domain)
    points, equilibria, excluded = solver.points(), list[Equilibrium](), list[Constraint]()
    for k, point in enumerate(points, 1):
        constraints = _simplify_all(point.constraints)
        excluded += [c for c in constraints if c.relation == "nonzero" and not signals_in([c.expression])]
        name = given(f"P_{k}" if len(points) > 1 else "P", LiteralTerm(column_vector(point.values), "entries"))
        equilibria.append(Equilibrium(name, [c for c in constraints if c not in excluded]))
    zero = Zero(len(change), 1)
    sums = zip(equilibria, [evaluate_termwise(change, field.place(p.values, u)) for p in points], strict=True)
    checks = tuple(equal(FunctionValue("F", e.point, zero.value), f, zero) for e, f in sums)
    coordinates = [value for point in points for value in point.values]
    values = [*coordinates, *(r.value for move in solver.steps for r in move.roots)]
    named = {g: Scalar.generated_by(g) for value in values for g in value.generators if g.kind is Kind.ROOT}
    return Equilibria(
        order=len(change),
        inputs=value_equations(field.u, u),
        conditions=[field.write.stated(f, ZERO) for f in change if f],
        steps=[_step(move, before, field) for before, move in pairwise([None, *solver.steps]) if move],
        equilibria=equilibria,
        free=list(map(lift, signals_in(coordinates))),
        named=list(map(NamedRoot, named.values())),
        domain=_simplify_all(domain),
        periods=_periods(solver, [point.values for point in points]),
        is_complete=solver.is_complete,
        exists=any(rest.always_exists for rest in equilibria) or (None if points else False),
        points=[point.values for point in points],
        checks={"substitution": checks} if points else {"a trial": _nonzero_sample(field, change, u)},
        assumed=(*solver.assumed, *(c.expression for c in excluded), *solver.periods.values()),
    )


def _as_polynomial(constraint: Constraint) -> Constraint:
    """Return the constraint as a polynomial one, without the factors of known sign."""
    if constraint.relation == "nonzero":
        return constraint
    return Constraint(next(iter(simplify_inequalities([constraint.expression])), ONE), constraint.relation)


def _simplify_all(constraints: Sequence[Constraint]) -> list[Constraint]:
    """Simplify the constraints. Those that always hold are dropped, and f ≥ 0 with f ≠ 0 becomes f > 0."""
    excluded = simplify_constraints(
        part for c in constraints if c.relation == "nonzero" for part in nonzero_constraints(c.expression)
    )
    kept: list[Constraint] = []
    for bound in (_as_polynomial(c) for c in constraints if c.relation != "nonzero"):
        if bound.relation == "positive" or all(part in excluded for part in nonzero_constraints(bound.expression)):
            kept.append(Constraint(bound.expression, "positive"))
        elif not positive_region([-bound.expression]).is_empty:
            kept.append(bound)
    implied = [part for c in kept if c.relation == "positive" for part in nonzero_constraints(c.expression)]
    return simplify_constraints([*kept, *(c for c in excluded if c not in implied)])


def _periods(solver: NonlinearSolver, points: Sequence[Sequence[Scalar]]) -> list[tuple[Scalar, list[Term]]]:
    """Group the periodic states by period. One that is free in every point is left out."""
    groups: dict[str, tuple[Scalar, list[Term]]] = {}
    for k, x in enumerate(solver.unknowns):
        if (period := solver.periods.get(x.generator)) and any(point[k] != x for point in points):
            groups.setdefault(period.key, (period, []))[1].append(lift(x))
    return list(groups.values())


def _input(task: Task, field: VectorField) -> list[Scalar]:
    return [ZERO] * len(field.u) if task.options["u"] is None else list(task.options["u"])


def _nonzero_sample(field: VectorField, change: Sequence[Scalar], u: Sequence[Scalar]) -> tuple[Equation, ...]:
    point = next(field.test_points(change), None)
    if point is None:
        raise UnsupportedError("found no state at which the equations are defined")
    value = evaluate_termwise(change, field.place(point, u))
    return Nonzero(equal(value, LiteralTerm(value.value, "entries"))).equation, *value_equations(field.x, point)


def _step(move: SolverStep, before: SolverStep | None, field: VectorField) -> EquilibriumStep:
    _, factors = move.equation.factors()
    moving = [(f, exponent) for f, exponent in factors if signals_in([f])]
    side = multiply(field.write(f) ** k for f, k in moving) if len(moving) > 1 else field.write(move.equation)
    new = (g for root in move.roots for g in root.value.generators if g not in move.equation.generators)
    return EquilibriumStep(
        case=field.write.stated(*move.case) if move.case else None,
        equation=ModelEquation((side, lift(0))),
        roots=[field.write.stated(root.left, root.value) for root in move.roots],
        others=[field.write.stated(other, ZERO) for other in move.others],
        rejected=[(field.write.stated(root.left, root.value), _as_polynomial(c)) for root, c in move.rejected],
        eliminated=None if move.eliminated is None else lift(move.eliminated),
        named=[NamedRoot(Scalar.generated_by(g)) for g in dict.fromkeys(new) if g.kind is Kind.ROOT],
        is_plain=any(move.equation in (root.left, -root.left) for root in move.roots),
        solves_its_case=move.case is not None and move.equation == (move.case[0] - move.case[1]).numerator,
        is_continuation=any(move.equation == (r.left - r.value).numerator for r in (before.roots if before else ())),
    )


def _judge_points(claim: ClaimContext[Equilibria]) -> Judgement | None:
    """Leave a claim undecided if it may differ only by whole periods, or in how it writes a family of points."""
    result, field = claim.derivation, VectorField.of(claim.task.system)
    is_open = result.periods or result.free or not result.is_complete
    if not is_open or any(len(point) != len(field.x) for point in claim.value):
        return None
    u = _input(claim.task, field)
    if any(first_violated(field.domain, field.place(point, u)) for point in claim.value):
        return None
    with suppress(ZeroDivisionError):
        residuals = (f for point in claim.value for f in evaluate_at(field.change, field.place(point, u)))
        if len(claim.value) >= len(claim.expected) and all(equal_exactly(f, ZERO) for f in residuals):
            return Judgement(None, "ambiguous")
    return None


def _read_u(node: Node, system: System) -> Matrix:
    assert system.model is not None
    if not system.model.inputs:
        raise node.error("found an input, but the equations have none")
    return read_column(node, system.scope, "u", len(system.model.inputs), "input")


ANALYSIS = Analysis(
    listing=(Topic.MODELS, 20),
    summary="The real states at which a system of equations rests, for a constant input.",
    derive=derive,
    needs=(EQUATIONS,),
    names_ports=False,
    shows_matrices=False,
    symbols=state_names,
    options=(Option("u", "a constant for each input; zero by default", _read_u),),
    answers=(
        Answer(
            "exists", "whether there is one; null if that depends on the parameters", "truth", in_special_cases=True
        ),
        Answer(
            "points",
            "each as a list of the states, within one period; an angle lies in (-π, π]",
            "pairs",
            judge=_judge_points,
        ),
    ),
)
