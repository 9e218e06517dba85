"""The loop that given gains close, and the controller as a transfer function."""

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
from cayley.equations.terms import BlockMatrix, Named, Term, Written, expanded, factored, identity, lift
from cayley.reading.case import System
from cayley.reading.options import read_sized_matrix
from cayley.reading.text.nodes import Node

MAX_STATES_WORKED = 3
_NO_OUTPUT = "an observer needs an output, but the system has no C"


@dataclass(frozen=True)
class LoopTransfer:
    """The `resolvent` is worked out for few states."""

    resolvent: ResolventSteps | None
    T: Named


@dataclass(frozen=True)
class Compensator:
    """`A` is the state matrix of the controller, which y drives through L."""

    L: Named
    error: CharacteristicSteps
    A: Named
    characteristic: CharacteristicSteps
    transfer: LoopTransfer


@dataclass(frozen=True)
class ClosedLoopSystem(Derivation):
    """`loop` is that of the state feedback alone. The `others` are the names that the check needs."""

    K: Named
    loop: Named
    characteristic: CharacteristicSteps
    transfer: LoopTransfer | None
    estimating: Compensator | None
    poles: tuple[RootGroup, ...]
    region: ParameterRegion
    others: tuple[Named, ...]
    closed_loop: Named
    characteristic_polynomial: Named
    transfer_matrix: Named | None
    controller: Named | None


def derive(task: Task) -> ClosedLoopSystem:
    system, sign, pair = task.system, task.conventions.sign, Pair.of(task.system)
    discrete = system.time == "discrete"
    x, C, D = pair.x, optional_matrix(system, "C"), feedthrough(system)
    K = _gain(task, "K", (pair.channels, pair.order))
    whole = loop = closed_loop_matrix(pair, K, sign)
    phi = characteristic_steps(loop, x, full=task.full, letter="φ_cl")
    polynomial, transfer, estimating = phi.polynomial, None, None
    if C:
        seen = closed_loop_output(C, D, K, sign)
        transfer = _transfer("T", seen, phi, pair.B, D, task)
    if task.options["L"] is not None:
        if C is None:  # An L that is taken from another analysis has not been through `_read_L`.
            raise UnsupportedError(_NO_OUTPUT)
        estimating = _compensator(task, K)
        acting = pair.B @ K if sign > 0 else -(pair.B @ K)
        corner = closed_loop_formula(pair, K, sign) - estimating.L @ C
        whole = define("A_s", BlockMatrix(((pair.A, acting), (estimating.L @ C, corner))))
        product = phi.polynomial * estimating.error.polynomial
        polynomial = define(f"φ_s({x.generator.name})", product, factored(product.value))
        equal(polynomial, characteristic_polynomial(whole.matrix, x))
    others, check = _return_difference(task, K, estimating, polynomial)
    return ClosedLoopSystem(
        K=K,
        loop=loop,
        characteristic=phi,
        transfer=transfer,
        estimating=estimating,
        poles=root_groups(polynomial.scalar, x),
        region=stable_region(polynomial.scalar, x, discrete=discrete),
        others=others,
        closed_loop=whole,
        characteristic_polynomial=polynomial,
        transfer_matrix=transfer.T if transfer else None,
        controller=estimating.transfer.T if estimating else None,
        checks={"return difference": (check,)},
        rounding_constraints=gain_constraints(pair.A.matrix, pair.B.matrix, K.matrix, sign, discrete=discrete),
    )


def _gain(task: Task, name: str, shape: tuple[int, int]) -> Named:
    M = task.options[name]
    if M.shape != shape:
        raise UnsupportedError(f"that {name} is {M.height}×{M.width}, but this system needs {shape[0]}×{shape[1]}")
    return given(name, Written(M, "entries"))


def _transfer(letter: str, C: Term, phi: CharacteristicSteps, B: Term, D: Term | None, task: Task) -> LoopTransfer:
    x, A = task.system.variable, phi.A
    label = f"{letter}({x.generator.name})"
    assert isinstance(A, Named)
    if not task.full or A.matrix.height > MAX_STATES_WORKED:
        formula = transfer_formula(A, B, C, D, x)
        return LoopTransfer(None, given(label, Written(formula.value, "entries"), formula))
    found = resolvent_steps(A, phi, x)
    formula = C @ found.inverse @ B
    return LoopTransfer(found, define(label, formula + D if D else formula, form="entries"))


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
    task: Task, K: Named, estimating: Compensator | None, closed: Named
) -> tuple[tuple[Named, ...], Equation]:
    """The polynomial of the loop from those of its parts and from the gain around it, with no closed-loop matrix."""
    system, pair = task.system, Pair.of(task.system)
    of_x, m = f"({pair.x.generator.name})", pair.channels
    phi = characteristic_steps(pair.A, pair.x, full=False).polynomial
    if estimating:
        plant = transfer_formula(pair.A, pair.B, named_matrix(system, "C"), feedthrough(system), pair.x)
        P = given("T_p" + of_x, Written(plant.value, "entries"), plant)
        around, parts = estimating.transfer.T @ P, phi * estimating.characteristic.polynomial
    else:
        plant = transfer_formula(pair.A, pair.B, K if task.conventions.sign < 0 else -K, None, pair.x)
        around = P = given("T_o" + of_x, Written(plant.value, "entries"), plant)
        parts = phi
    difference = det(identity(m) + around) if m > 1 else lift(Matrix.identity(1)) + around
    value = closed.value if m > 1 else Matrix([[closed.scalar]])
    return (phi, P), equal(parts * difference, expanded(value))


def _produces(task: Task, found: ClosedLoopSystem) -> System:
    if found.estimating:
        return observer_system(task, found.K.matrix * task.conventions.sign, found.estimating.L.matrix)
    return closed_loop_system(task, found)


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
