"""The reduced-order observer, which estimates only the unmeasured states."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.linear.elimination import determinant, inverse, rank
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.feedback.desired_polynomial import DesiredPolynomial
from cayley.analyses.feedback.pole_assignment import PlacedPoles, Unplaceable, place_poles
from cayley.analyses.feedback.single_input import closed_loop_matrix
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.pairs.decomposition import complete_basis
from cayley.analyses.steps.state_space import Pair, named_matrix, optional_matrix, state_matrix
from cayley.equations.equation import Equation, define, equal, given, work_out
from cayley.equations.terms import LiteralTerm, Named, factored, ruled_matrix
from cayley.reading.case import System


@dataclass(frozen=True)
class PartitionedSystem:
    """A system partitioned into measured and unmeasured states by (y, x_u) = Tx."""

    T: Named | None  # None if the outputs are already the first states.
    inverse: InverseSteps | None
    whole: tuple[Named, ...]
    blocks: Mapping[str, Named]
    pair: Pair


@dataclass(frozen=True)
class ObserverMatrices:
    """The observer ẇ = Fw + Gy + Hu, whose state w estimates Sx, and the state estimate M_w w + M_y y."""

    F: Named
    G: Named
    H: Named | None
    M_w: Named
    M_y: Named
    S: Named


@dataclass(frozen=True)
class ReducedObserver(Derivation):
    """The design of a reduced-order observer."""

    template = "reduced-observer"
    partition: PartitionedSystem
    placed: PlacedPoles | Unplaceable
    target: DesiredPolynomial
    exists: bool
    L: Named | None = None
    estimator: ObserverMatrices | None = None
    controller: Named | None = None
    product: Equation | None = None  # The separation principle, if there is a controller.


def reduced_observer(task: Task, desired: DesiredPolynomial, controller: Named | None) -> ReducedObserver:
    system, (p, n) = task.system, task.system.matrices["C"].shape
    if rank(system.matrices["C"]) < p:
        raise UnsupportedError("the rows of C are not independent; leave out an output")
    if p == n:
        raise UnsupportedError("the output gives every state, so nothing is left to estimate")
    if task.method == "duality":
        raise UnsupportedError("the method duality is for an observer of full order")
    if (count := len(desired.d)) != n - p:
        raise UnsupportedError(f"found {count} poles, expected one for each state that is not measured, {n - p}")
    split = _partition(system, full=task.full)
    placed = place_poles(split.pair, desired, -1, task, "L", task.method)
    assumed = (*placed.assumed, *([determinant(split.T.matrix)] if split.T else []))
    result = ReducedObserver(split, placed, desired, exists=False, checks=placed.checks, assumed=assumed)
    if isinstance(placed, Unplaceable):
        return result
    est = _observer_matrices(split, placed.K, placed.closed_loop)
    A, C = state_matrix(system), named_matrix(system, "C")
    checks = {**placed.checks, "no drift": (work_out(est.S @ A - est.F @ est.S, est.G @ C, form="entries"),)}
    constraints = placed.rounding_constraints
    result = replace(result, exists=True, L=placed.K, estimator=est, checks=checks, rounding_constraints=constraints)
    if controller is None:
        return result
    result, x = replace(result, controller=controller), system.variable
    loop = characteristic_polynomial(closed_loop_matrix(Pair.of(system), controller, task.conventions.sign).matrix, x)
    A_s = reduced_observer_system(task, result).matrices["A"]
    whole = Named(f"φ_s({x.generator.name})", LiteralTerm(characteristic_polynomial(A_s, x)))
    return replace(result, product=equal(whole, factored(loop) * factored(desired.polynomial.value)))


def _partition(system: System, *, full: bool) -> PartitionedSystem:
    A, B, C = state_matrix(system), optional_matrix(system, "B"), system.matrices["C"]
    (p, n), basis = C.shape, complete_basis(C.T).T
    T = T_inverse = None
    whole = [A, *filter(None, [B])]
    if basis != Matrix.identity(n):
        T = given("T", ruled_matrix(basis, [p, n - p], [n], "entries"))
        T_inverse = inverse_steps(T, full=full)
        moved = T @ A @ T_inverse.term
        whole = [define("Ā", moved, ruled_matrix(moved.matrix, [p, n - p], [p, n - p], "entries"))]
        whole += [define("B\u0304", T @ B, form="entries")] if B else []
    parts = {"1": range(p), "2": range(p, n)}
    blocks = {f"A_{i}{j}": whole[0].matrix.select(parts[i], parts[j]) for i in parts for j in parts}
    blocks |= {f"B_{i}": whole[1].matrix.select(parts[i]) for i in parts if B}
    named = {label: given(label, LiteralTerm(M, "entries")) for label, M in blocks.items()}
    A_r, C_r = (given(label, named[block].written, named[block]) for label, block in (("A_r", "A_22"), ("C_r", "A_12")))
    return PartitionedSystem(T, T_inverse, tuple(whole), blocks=named, pair=Pair(A_r, C_r, system.variable, dual=True))


def _observer_matrices(split: PartitionedSystem, L: Named, error: Named) -> ObserverMatrices:
    block, (rest, p) = split.blocks, L.matrix.shape
    F = given("F", error.written, block["A_22"] - L @ block["A_12"])
    T = split.T.matrix if split.T else Matrix.identity(rest + p)
    T_inverse = inverse(T)
    return ObserverMatrices(
        F=F,
        G=define("G", F @ L + block["A_21"] - L @ block["A_11"], form="entries"),
        H=define("H", block["B_2"] - L @ block["B_1"], form="entries") if "B_1" in block else None,
        M_w=given("M_w", LiteralTerm(T_inverse.select(columns=range(p, p + rest)), "entries")),
        M_y=given("M_y", LiteralTerm(T_inverse @ Matrix.blocks([[Matrix.identity(p)], [L.matrix]]), "entries")),
        S=given("S", LiteralTerm(Matrix.blocks([[-L.matrix, Matrix.identity(rest)]]) @ T, "entries")),
    )


def reduced_observer_system(task: Task, observer: ReducedObserver) -> System:
    """Return the plant with its observer, in the states x and w. The loop is closed if there is a controller."""
    est, given = observer.estimator, task.system.matrices
    assert est is not None
    A, C, rest = given["A"], given["C"], est.F.matrix.height
    B = given.get("B", Matrix.zeros(A.height, 0))
    K = observer.controller.matrix * task.conventions.sign if observer.controller else Matrix.zeros(B.width, A.height)
    inputs = Matrix.blocks([[B], [est.S.matrix @ B]])
    fed_back = K @ Matrix.blocks([[est.M_y.matrix @ C, est.M_w.matrix]])
    whole = Matrix.blocks([[A, Matrix.zeros(A.height, rest)], [est.G.matrix @ C, est.F.matrix]]) + inputs @ fed_back
    D = given.get("D", Matrix.zeros(C.height, B.width))
    outputs = Matrix.blocks([[C, Matrix.zeros(C.height, rest)]]) + D @ fed_back
    return new_system(task, {"A": whole, "B": inputs if B.width else None, "C": outputs})
