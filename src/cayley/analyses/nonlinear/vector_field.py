"""The right-hand side of nonlinear state equations, with its domain and test points."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, Scalar, from_monomial, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.domain import (
    Constraint,
    domain_of,
    first_violated,
    nonzero_constraints,
    simplify_constraints,
)
from cayley.algebra.models.symbols import generated_signal, signals_in
from cayley.algebra.regions.cells import ParameterValues, probe_points, sample_points
from cayley.analyses.modelling.equation_writer import EquationWriter
from cayley.analyses.specialisation import evaluate_at
from cayley.analyses.steps.state_space import state_matrix
from cayley.equations.equation import Equation, ModelEquation
from cayley.equations.terms import Term, Zero, add, lift, subterms, vstack
from cayley.reading.case import System
from cayley.reading.expressions.value_tree import ValueTree
from cayley.reading.models.model import EquationModel


@dataclass(frozen=True)
class VectorField:
    """The right-hand side of ẋ = f(x, u) or x(k+1) = f(x, u), which is defined and real on `domain`."""

    x: Sequence[Scalar]
    u: Sequence[Scalar]
    f: Sequence[Scalar]
    is_discrete: bool
    domain: Sequence[Constraint] = ()

    @staticmethod
    def of(system: System) -> "VectorField":
        if model := system.model:
            field = VectorField(model.x, model.inputs, model.f, system.time == "discrete", _domain(model))
        else:
            A, x = state_matrix(system).matrix, states_of(system)
            field = VectorField(x, (), list(A @ column_vector(x)), system.time == "discrete")
        if any(f.depends_on(variable(time)) for f in field.f for time in "tk"):
            raise UnsupportedError("these equations depend on the time, expected constant coefficients")
        return field

    @property
    def change(self) -> list[Scalar]:
        """The expressions that vanish at an equilibrium: f, or f - x in discrete time."""
        return [f - x for f, x in zip(self.f, self.x, strict=True)] if self.is_discrete else list(self.f)

    @property
    def write(self) -> EquationWriter:
        return EquationWriter(False, self.u)

    def place(self, x: Sequence[Scalar], u: Sequence[Scalar]) -> ParameterValues:
        return {symbol.generator: value for symbol, value in zip((*self.x, *self.u), (*x, *u), strict=True)}

    def test_points(self, functions: Sequence[Scalar]) -> Iterator[list[Scalar]]:
        """Yield simple points of the domain at which these functions are defined, small integers first."""
        for point in self._simple_points():
            place = {x.generator: value for x, value in zip(self.x, point, strict=True)}
            with suppress(ZeroDivisionError, UnsupportedError):
                if not first_violated([*self.domain, *domain_of(functions)], place):
                    evaluate_at(list(functions), place)
                    yield point

    def _simple_points(self) -> Iterator[list[Scalar]]:
        yield from ([Scalar.of(start + k) for k in range(len(self.x))] for start in range(1, 6))
        yield from (list(place.values()) for place in probe_points(self.x, 100))
        for place in sample_points([constraint.expression for constraint in self.domain]) or ():
            yield [place.get(x.generator, ONE) for x in self.x]


@pause_recording()
def _domain(model: EquationModel) -> list[Constraint]:
    """Return the constraints on the states and inputs, with those that cancel when the equations are simplified.

    A rationalised denominator has zeros that the typed one lacks, so it is left out.
    """
    assert model.states is not None
    typed, symbols = list[Constraint](), [*model.x, *model.inputs]
    for constraint in (c for sides in model.equations for side in sides for c in _typed_constraints(side)):
        f = substitute(substitute(model.solved.in_states(constraint.expression), model.states.back), model.values)
        if (signals := signals_in([f])) and all(x in symbols for x in signals):
            typed.append(Constraint(f, constraint.relation))
    has_roots = any(g.kind is Kind.RADICAL and g.symbols for c in typed for g in c.expression.generators)
    constraints = [*typed, *(c for c in domain_of(model.f) if not (has_roots and c.relation == "nonzero"))]
    return simplify_constraints(c for c in constraints if signals_in([c.expression]))


def _typed_constraints(tree: ValueTree) -> Iterator[Constraint]:
    for operand in tree.operands:
        yield from _typed_constraints(operand)
    if not tree.operands:
        yield from domain_of([tree.value])
    elif tree.operator == "/":
        yield from nonzero_constraints(tree.operands[1].value)
    elif tree.operator == "^" and (tree.operands[1].value.integer or 0) < 0:
        yield from nonzero_constraints(tree.operands[0].value)


def states_of(system: System) -> Sequence[Scalar]:
    if system.model or system.states:
        return system.model.x if system.model else list(system.states.values())
    n = system.matrices["A"].height if "A" in system.matrices else 0
    return [generated_signal(f"x{k + 1}", k) for k in range(n)]


def state_names(system: System) -> dict[str, Scalar]:
    return {x.generator.name: x for x in states_of(system) if x.generator.name not in system.scope.names}


def column_vector(entries: Sequence[Scalar]) -> Matrix:
    return Matrix(([entry] for entry in entries), 1)


def evaluate_termwise(functions: Sequence[Scalar], place: ParameterValues) -> Term:
    """Return the values of the functions at a point, each written as the sum of the values of its terms."""

    def one(f: Scalar) -> Term:
        moving = [g for g in f.generators if signals_in([Scalar.generated_by(g)])]
        with suppress(ZeroDivisionError):
            if not signals_in([f.denominator]):
                return add(lift(evaluate_at(from_monomial(m) * c, place)) for m, c in f.collect(moving))
        return lift(evaluate_at(f, place))

    terms = list(map(one, functions))
    has_nonzero_term = any(part.value for term in terms for part in (term, *subterms(term)))
    return vstack(terms) if has_nonzero_term else Zero(len(terms), 1)


def value_equations(symbols: Sequence[Scalar], values: Sequence[Scalar]) -> list[Equation]:
    return [ModelEquation((lift(x), lift(value))) for x, value in zip(symbols, values, strict=True)]
