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
from cayley.equations.terms import Named, Written, factored, ruled_matrix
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
    parted: PartitionedSystem
    placed: PlacedPoles | Unplaceable
    target: DesiredPolynomial
    exists: bool
    L: Named | None = None
    estimator: ObserverMatrices | None = None
    controller: Named | None = None
    product: Equation | None = None  # The separation principle, if there is a controller.


def reduced_observer(task: Task, wanted: DesiredPolynomial, controller: Named | None) -> ReducedObserver:
    system, (p, n) = task.system, task.system.matrices["C"].shape
    if rank(system.matrices["C"]) < p:
        raise UnsupportedError("the rows of C are not independent; leave out an output")
    if p == n:
        raise UnsupportedError("the output gives every state, so nothing is left to estimate")
    if task.method == "duality":
        raise UnsupportedError("the method duality is for an observer of full order")
    if (count := len(wanted.d)) != n - p:
        raise UnsupportedError(f"found {count} poles, expected one for each state that is not measured, {n - p}")
    parted = _partition(system, full=task.full)
    placed = place_poles(parted.pair, wanted, -1, task, "L", task.method)
    assumed = (*placed.assumed, *([determinant(parted.T.matrix)] if parted.T else []))
    found = ReducedObserver(parted, placed, wanted, exists=False, checks=placed.checks, assumed=assumed)
    if isinstance(placed, Unplaceable):
        return found
    own = _observer_matrices(parted, placed.K, placed.closed_loop)
    A, C = state_matrix(system), named_matrix(system, "C")
    checks = {**placed.checks, "no drift": (work_out(own.S @ A - own.F @ own.S, own.G @ C, form="entries"),)}
    constraints = placed.rounding_constraints
    found = replace(found, exists=True, L=placed.K, estimator=own, checks=checks, rounding_constraints=constraints)
    if controller is None:
        return found
    found, x = replace(found, controller=controller), system.variable
    loop = characteristic_polynomial(closed_loop_matrix(Pair.of(system), controller, task.conventions.sign).matrix, x)
    A_s = reduced_observer_system(task, found).matrices["A"]
    whole = Named(f"φ_s({x.generator.name})", Written(characteristic_polynomial(A_s, x)))
    return replace(found, product=equal(whole, factored(loop) * factored(wanted.polynomial.value)))


def _partition(system: System, *, full: bool) -> PartitionedSystem:
    A, B, C = state_matrix(system), optional_matrix(system, "B"), system.matrices["C"]
    (p, n), basis = C.shape, complete_basis(C.T).T
    T = undoing = None
    whole = [A, *filter(None, [B])]
    if basis != Matrix.identity(n):
        T = given("T", ruled_matrix(basis, [p, n - p], [n], "entries"))
        undoing = inverse_steps(T, full=full)
        moved = T @ A @ undoing.term
        whole = [define("Ā", moved, ruled_matrix(moved.matrix, [p, n - p], [p, n - p], "entries"))]
        whole += [define("B\u0304", T @ B, form="entries")] if B else []
    parts = {"1": range(p), "2": range(p, n)}
    blocks = {f"A_{i}{j}": whole[0].matrix.select(parts[i], parts[j]) for i in parts for j in parts}
    blocks |= {f"B_{i}": whole[1].matrix.select(parts[i]) for i in parts if B}
    named = {label: given(label, Written(M, "entries")) for label, M in blocks.items()}
    A_r, C_r = (given(label, named[block].written, named[block]) for label, block in (("A_r", "A_22"), ("C_r", "A_12")))
    return PartitionedSystem(T, undoing, tuple(whole), blocks=named, pair=Pair(A_r, C_r, system.variable, dual=True))


def _observer_matrices(parted: PartitionedSystem, L: Named, error: Named) -> ObserverMatrices:
    block, (rest, p) = parted.blocks, L.matrix.shape
    F = given("F", error.written, block["A_22"] - L @ block["A_12"])
    T = parted.T.matrix if parted.T else Matrix.identity(rest + p)
    back = inverse(T)
    return ObserverMatrices(
        F=F,
        G=define("G", F @ L + block["A_21"] - L @ block["A_11"], form="entries"),
        H=define("H", block["B_2"] - L @ block["B_1"], form="entries") if "B_1" in block else None,
        M_w=given("M_w", Written(back.select(columns=range(p, p + rest)), "entries")),
        M_y=given("M_y", Written(back @ Matrix.blocks([[Matrix.identity(p)], [L.matrix]]), "entries")),
        S=given("S", Written(Matrix.blocks([[-L.matrix, Matrix.identity(rest)]]) @ T, "entries")),
    )


def reduced_observer_system(task: Task, found: ReducedObserver) -> System:
    """Return the plant with its observer, in the states x and w. The loop is closed if there is a controller."""
    own, given = found.estimator, task.system.matrices
    assert own is not None
    A, C, rest = given["A"], given["C"], own.F.matrix.height
    B = given.get("B", Matrix.zeros(A.height, 0))
    K = found.controller.matrix * task.conventions.sign if found.controller else Matrix.zeros(B.width, A.height)
    inputs = Matrix.blocks([[B], [own.S.matrix @ B]])
    fed_back = K @ Matrix.blocks([[own.M_y.matrix @ C, own.M_w.matrix]])
    whole = Matrix.blocks([[A, Matrix.zeros(A.height, rest)], [own.G.matrix @ C, own.F.matrix]]) + inputs @ fed_back
    D = given.get("D", Matrix.zeros(C.height, B.width))
    seen = Matrix.blocks([[C, Matrix.zeros(C.height, rest)]]) + D @ fed_back
    return new_system(task, {"A": whole, "B": inputs if B.width else None, "C": seen})
