"""The derivation of state equations from the equations of a system, with an independent check."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import derivative, substitute
from cayley.algebra.field.scalar import ZERO, Scalar, parameter, total, variable
from cayley.algebra.linear.elimination import determinant, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import (
    FIRST_BLOCK,
    advance_signals,
    base_of,
    is_linear,
    order_of,
    shift_order,
    signals_in,
)
from cayley.algebra.polynomials import degree, leading, lowest_terms
from cayley.analyses.modelling.equation_writer import EquationWriter
from cayley.analyses.steps.as_typed import outline_term, typed_terms
from cayley.analyses.steps.state_space import feedthrough, named_matrix, resolvent_pencil, transfer_formula
from cayley.equations.equation import Equation, ModelEquation, equal, given
from cayley.equations.functions import BoundTerm, det
from cayley.equations.terms import LiteralTerm, Named, Term, expanded, lift
from cayley.reading.case import System
from cayley.reading.models.model import ConnectedBlock, EquationModel, Sides

MAX_TRANSFORMED_STATES = 8


@dataclass(frozen=True)
class SubsystemSteps:
    """One block of a block diagram, with its definition in `data` and its state equations in `rates`."""

    name: Term
    data: list[Equation | Named]
    is_transfer: bool
    inputs: list[Term]
    rates: list[ModelEquation]
    outputs: list[Term]


@dataclass(frozen=True)
class ModellingSteps:
    """The steps from the typed equations to the state equations, in the order of the page."""

    model: EquationModel
    typed: list[ModelEquation]
    measured: list[ModelEquation]
    inputs: list[Term]
    outputs: list[Term]
    blocks: list[SubsystemSteps]
    connected: list[ModelEquation]
    is_moved: bool
    substituted: list[Term]
    left: list[ModelEquation]
    highest: list[Term]
    determinant: Equation | None  # The determinant of the equations for the highest derivatives, if they are coupled.
    solved: list[ModelEquation]
    states: list[Term]
    meanings: list[ModelEquation]  # The definitions of the states that are not signals themselves.
    has_input_derivatives: bool  # True if one of those definitions contains an input.
    rates: list[ModelEquation]
    readings: list[ModelEquation]
    is_as_typed: bool
    is_first_order: bool  # True if solving the equations gives the state equations directly.
    checks: dict[str, tuple[Equation, ...]]


@lru_cache(maxsize=16)
@pause_recording()
def modelling_steps(system: System) -> ModellingSteps:
    model = system.model
    assert model is not None
    write, solution, states = EquationWriter(system.time == "discrete", model.inputs), model.solved, model.states
    block_states = {base_of(x).generator for block in model.blocks for x in block.states}
    outer = [k for k, x in enumerate(solution.highest) if base_of(x).generator not in block_states]
    J = solution.matrix if solution.definitions else solution.matrix.select(outer, outer)
    solved = [(solution.highest[k], solution.values[k]) for k in outer] if solution.values else []
    is_solved = all(pair in model.scalar_equations for pair in solved)
    is_coupled = J.height > 1 and any(J[i, j] and J[j, i] for i in range(J.height) for j in range(i))
    has_loop = bool(model.blocks) and determinant(J).rational not in (1, -1)
    rates = [(shift_order(x, 1), f) for x, f in zip(states.x, states.f, strict=True)] if states else []
    pairs = list(zip(states.x, states.meanings, strict=True)) if states else []
    outputs = zip(model.outputs, states.h, strict=False) if states else ()
    formula = det(LiteralTerm(J, "entries")) if J.height > 1 else lift(J[0, 0])

    def as_it_was_typed(sides: Sides) -> ModelEquation:
        return ModelEquation(tuple(outline_term(side, write.as_literal) for side in sides))

    return ModellingSteps(
        model=model,
        typed=list(map(as_it_was_typed, model.equations)),
        measured=list(map(as_it_was_typed, model.output_equations)),
        inputs=list(map(lift, model.inputs)),
        outputs=[write.as_literal(y) if order_of(y) else lift(y) for y in model.outputs],
        blocks=[_block(block, write) for block in model.blocks],
        connected=[write.stated(a, b) for a, b in model.scalar_equations] if model.blocks else [],
        is_moved=any(order_of(x) < 0 for pair in model.scalar_equations for x in signals_in(pair)),
        substituted=[lift(x) for x, _ in solution.definitions],
        left=[write.stated(f, ZERO) for f in solution.left] if solution.definitions else [],
        highest=[write(solution.highest[k]) for k in outer],
        determinant=equal(formula, formula.value) if has_loop or (is_coupled and not model.blocks) else None,
        solved=[] if is_solved else [write.stated(*pair) for pair in solved],
        states=list(map(lift, model.x)),
        meanings=[write.stated(x, m) for x, m in pairs if x != m],
        has_input_derivatives=any(base_of(x) in model.inputs for x in signals_in([m for _, m in pairs])),
        rates=[write.stated(*pair) for pair in rates],
        readings=[write.stated(y, h) for y, h in outputs if y != h],
        is_as_typed=not model.blocks and all(pair in model.scalar_equations for pair in rates),
        is_first_order=bool(rates) and not model.blocks and all(pair in solved for pair in rates),
        checks=_checks(system, model, write) if states else {},
    )


def _block(block: ConnectedBlock, write: EquationWriter) -> SubsystemSteps:
    system, of_x = block.system, f"({block.system.variable.generator.name})"
    name, function = (lift(parameter(block.name + ending, position=FIRST_BLOCK)) for ending in ("", of_x))
    data: list[Equation | Named]
    if "T" in system.matrices:
        entries = BoundTerm(LiteralTerm(system.symbolic["T"], "entries"), system.parameters.values)
        data = [ModelEquation((function, typed_terms(system).get("T") or entries))]
    else:
        data = [_of_block(named_matrix(system, letter), block.name) for letter in system.matrices]
    rates = [write.stated(shift_order(x, 1), f) for x, f in zip(block.states, block.derivatives, strict=True)]
    inputs, outputs = list(map(write, block.inputs)), list(map(write, block.outputs))
    return SubsystemSteps(name, data, is_transfer="T" in system.matrices, inputs=inputs, rates=rates, outputs=outputs)


def _of_block(named: Named, name: str) -> Named:
    assert named.definition is not None
    return given(f"{named.label}_{name.replace('_', '')}", named.written, *named.definition.sides[1:-1])


def _checks(system: System, model: EquationModel, write: EquationWriter) -> dict[str, tuple[Equation, ...]]:
    is_plain = bool(system.matrices) and not system.varies_with and len(model.x) <= MAX_TRANSFORMED_STATES
    if is_plain and is_linear(residuals := [substitute(f, model.values) for f in model.transfer_equations]):
        return _transform_checks(system, model, residuals)
    return {"substitution": tuple(_substitution_checks(model, write))}


def _transform_checks(
    system: System, model: EquationModel, residuals: Sequence[Scalar]
) -> dict[str, tuple[Equation, ...]]:
    """Check the model against M(s) w = N(s) u, where a derivative becomes s and a block its transfer function."""
    x = system.variable

    def transformed(functions: Sequence[Scalar], signals: Sequence[Scalar]) -> Matrix:
        def entry(f: Scalar, w: Scalar) -> Scalar:
            return total(derivative(f, v) * x ** order_of(v) for v in signals_in([f]) if base_of(v) == w)

        return Matrix([entry(f, w) for w in signals] for f in functions)

    A, of_x = named_matrix(system, "A"), f"({x.generator.name})"
    M = given("M" + of_x, LiteralTerm(transformed(residuals, model.unknowns), "entries"))
    if not (model.inputs and model.outputs):
        if model.blocks:
            return {"substitution": tuple(_substitution_checks(model, EquationWriter(system.time == "discrete")))}
        phi = expanded(characteristic_polynomial(A.matrix, x))
        det_M = determinant(M.matrix)
        num, den = lowest_terms(det_M / phi.scalar, x)
        # Each step by which an equation was shifted in time leaves a factor z.
        factor = lift(leading(num, x)) / lift(x) ** degree(den, x) if den != 1 else lift(leading(num, x))
        assert M.definition is not None
        left, right = (det(M), phi) if M.matrix.height > 1 else (M, expanded(Matrix([[phi.scalar]])))
        return {"determinant": (M.definition, equal(left, factor * right), equal(det(resolvent_pencil(A, x)), phi))}
    N = given("N" + of_x, LiteralTerm(-transformed(residuals, model.inputs), "entries"))
    formulas = [substitute(f, model.values) for f in model.output_formulas]
    T = transformed(formulas, model.unknowns) @ solve(M.matrix, N.matrix) + transformed(formulas, model.inputs)
    formula = transfer_formula(A, named_matrix(system, "B"), named_matrix(system, "C"), feedthrough(system), x)
    assert M.definition and N.definition
    return {"transfer matrix": (M.definition, N.definition, equal(formula, LiteralTerm(T, "entries")))}


def _substitution_checks(model: EquationModel, write: EquationWriter) -> list[Equation]:
    """Check each typed equation by expressing its signals in the states and using the state equations."""
    states, solution = model.states, model.solved
    assert states is not None
    rates = {shift_order(x, 1).generator: f for x, f in zip(states.x, states.f, strict=True)}

    def along(signal: Scalar, lag: int) -> Scalar:
        value = substitute(solution.in_states(base_of(signal)), states.back)
        for _ in range(order_of(signal) + lag):
            value = substitute(advance_signals(value, discrete=write.is_discrete), rates)
        return value

    inner = [
        (shift_order(x, 1), f) for block in model.blocks for x, f in zip(block.states, block.derivatives, strict=True)
    ]
    checked = []
    for pair in (*model.scalar_equations, *inner):
        lag = max([0, *(-order_of(x) for x in signals_in(pair))])
        time = {variable("k").generator: variable("k") + lag}
        left, right = (substitute(side, {x.generator: along(x, lag) for x in signals_in(pair)} | time) for side in pair)
        checked.append(equal(write(left), write(right)))
    return checked
