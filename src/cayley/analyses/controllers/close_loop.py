"""Close a loop with given gains, and find the transfer function of the observer-based controller."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.feedback.single_input import closed_loop_formula, closed_loop_matrix, closed_loop_output
from cayley.analyses.rounding_constraints import gain_constraints
from cayley.analyses.steps.new_systems import closed_loop_system, observer_system
from cayley.analyses.steps.region import ParameterRegion, stable_region
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix, optional_matrix, transfer_formula
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import BlockMatrix, LiteralTerm, Named, Term, expanded, factored, identity, lift
from cayley.reading.case import System
from cayley.reading.options import read_sized_matrix
from cayley.reading.text.nodes import Node

MAX_STATES_WORKED = 3
_NO_OUTPUT = "an observer needs an output, but the system has no C"


@dataclass(frozen=True)
class LoopTransfer:
    """A transfer matrix. Its `resolvent` is worked out only for a few states."""

    resolvent: ResolventSteps | None
    T: Named


@dataclass(frozen=True)
class Compensator:
    """The observer-based controller. Its state matrix is `A`, and y enters it through L."""

    L: Named
    error: CharacteristicSteps
    A: Named
    characteristic: CharacteristicSteps
    transfer: LoopTransfer


@dataclass(frozen=True)
class ClosedLoopSystem(Derivation):
    """The closed loop. `loop` has the state feedback alone, and `auxiliary` defines names for the check."""

    K: Named
    loop: Named
    characteristic: CharacteristicSteps
    transfer: LoopTransfer | None
    compensator: Compensator | None
    poles: tuple[RootGroup, ...]
    region: ParameterRegion
    auxiliary: tuple[Named, ...]
    closed_loop: Named
    characteristic_polynomial: Named
    transfer_matrix: Named | None
    controller: Named | None


def derive(task: Task) -> ClosedLoopSystem:
    system, sign, pair = task.system, task.conventions.sign, Pair.of(task.system)
    discrete = system.time == "discrete"
    x, C, D = pair.x, optional_matrix(system, "C"), feedthrough(system)
    K = _gain(task, "K", (pair.channels, pair.order))
    state_matrix = loop = closed_loop_matrix(pair, K, sign)
    phi = characteristic_steps(loop, x, full=task.full, letter="φ_cl")
    polynomial, transfer, compensator = phi.polynomial, None, None
    if C:
        C_cl = closed_loop_output(C, D, K, sign)
        transfer = _transfer("T", C_cl, phi, pair.B, D, task)
    if task.options["L"] is not None:
        if C is None:  # `_read_L` does not check an L that comes from another analysis.
            raise UnsupportedError(_NO_OUTPUT)
        compensator = _compensator(task, K)
        BK = pair.B @ K if sign > 0 else -(pair.B @ K)
        corner = closed_loop_formula(pair, K, sign) - compensator.L @ C
        state_matrix = define("A_s", BlockMatrix(((pair.A, BK), (compensator.L @ C, corner))))
        product = phi.polynomial * compensator.error.polynomial
        polynomial = define(f"φ_s({x.generator.name})", product, factored(product.value))
        equal(polynomial, characteristic_polynomial(state_matrix.matrix, x))
    auxiliary, check = _return_difference(task, K, compensator, polynomial)
    return ClosedLoopSystem(
        K=K,
        loop=loop,
        characteristic=phi,
        transfer=transfer,
        compensator=compensator,
        poles=root_groups(polynomial.scalar, x),
        region=stable_region(polynomial.scalar, x, discrete=discrete),
        auxiliary=auxiliary,
        closed_loop=state_matrix,
        characteristic_polynomial=polynomial,
        transfer_matrix=transfer.T if transfer else None,
        controller=compensator.transfer.T if compensator else None,
        checks={"return difference": (check,)},
        rounding_constraints=gain_constraints(pair.A.matrix, pair.B.matrix, K.matrix, sign, discrete=discrete),
    )


def _gain(task: Task, name: str, shape: tuple[int, int]) -> Named:
    M = task.options[name]
    if M.shape != shape:
        raise UnsupportedError(f"that {name} is {M.height}×{M.width}, but this system needs {shape[0]}×{shape[1]}")
    return given(name, LiteralTerm(M, "entries"))


def _transfer(letter: str, C: Term, phi: CharacteristicSteps, B: Term, D: Term | None, task: Task) -> LoopTransfer:
    x, A = task.system.variable, phi.A
    label = f"{letter}({x.generator.name})"
    assert isinstance(A, Named)
    if not task.full or A.matrix.height > MAX_STATES_WORKED:
        formula = transfer_formula(A, B, C, D, x)
        return LoopTransfer(None, given(label, LiteralTerm(formula.value, "entries"), formula))
    resolvent = resolvent_steps(A, phi, x)
    formula = C @ resolvent.inverse @ B
    return LoopTransfer(resolvent, define(label, formula + D if D else formula, form="entries"))


def _compensator(task: Task, K: Named) -> Compensator:
    system, sign, pair = task.system, task.conventions.sign, Pair.of(task.system)
    dual, D = Pair.of(system, dual=True), feedthrough(system)
    L = _gain(task, "L", (pair.order, dual.channels))
    error = characteristic_steps(closed_loop_matrix(dual, L, -1), pair.x, full=task.full, letter="φ_e")
    formula = closed_loop_formula(pair, K, sign) - L @ dual.B
    if D:
        formula = formula - L @ D @ K if sign > 0 else formula + L @ D @ K
    A = define("A_c", formula, form="entries")
    phi = characteristic_steps(A, pair.x, full=task.full, letter="φ_c")
    return Compensator(L, error, A, phi, _transfer("T_c", -K if sign > 0 else K, phi, L, None, task))


def _return_difference(
    task: Task, K: Named, compensator: Compensator | None, closed: Named
) -> tuple[tuple[Named, ...], Equation]:
    """Check the closed-loop polynomial against the open-loop polynomial times the return difference."""
    system, pair = task.system, Pair.of(task.system)
    of_x, m = f"({pair.x.generator.name})", pair.channels
    phi = characteristic_steps(pair.A, pair.x, full=False).polynomial
    if compensator:
        plant = transfer_formula(pair.A, pair.B, named_matrix(system, "C"), feedthrough(system), pair.x)
        P = given("T_p" + of_x, LiteralTerm(plant.value, "entries"), plant)
        open_loop, parts = compensator.transfer.T @ P, phi * compensator.characteristic.polynomial
    else:
        plant = transfer_formula(pair.A, pair.B, K if task.conventions.sign < 0 else -K, None, pair.x)
        open_loop = P = given("T_o" + of_x, LiteralTerm(plant.value, "entries"), plant)
        parts = phi
    difference = det(identity(m) + open_loop) if m > 1 else lift(Matrix.identity(1)) + open_loop
    value = closed.value if m > 1 else Matrix([[closed.scalar]])
    return (phi, P), equal(parts * difference, expanded(value))


def _produces(task: Task, result: ClosedLoopSystem) -> System:
    if result.compensator:
        return observer_system(task, result.K.matrix * task.conventions.sign, result.compensator.L.matrix)
    return closed_loop_system(task, result)


def _read_K(node: Node, system: System) -> Matrix:
    return read_sized_matrix(node, system.scope, "K", system.matrices["B"].T.shape, "a row for each input")


def _read_L(node: Node, system: System) -> Matrix:
    if "C" not in system.matrices:
        raise node.error(_NO_OUTPUT)
    return read_sized_matrix(node, system.scope, "L", system.matrices["C"].T.shape, "a column for each output")


ANALYSIS = Analysis(
    listing=(Topic.DESIGN, 40),
    summary="The closed loop for given gains, and the transfer function of an observer-based controller.",
    derive=derive,
    needs=("AB",),
    produces=_produces,
    options=(
        Option("K", "the state feedback, or the id of the analysis that found it", _read_K, accepts_id=True),
        Option("L", "the gain of an observer, or such an id", _read_L, accepts_id=True),
    ),
    one_of=("K",),
    asked=("characteristic_polynomial", "transfer_matrix", "controller"),
    answers=(
        Answer("closed_loop", "its state matrix; with L, for the state followed by its estimate", "matrix"),
        Answer("characteristic_polynomial", "of that", "expression", monic=True),
        Answer("transfer_matrix", "from v to y; null without C", "matrix"),
        Answer("controller", "from y to -u; null without L", "matrix"),
    ),
)
