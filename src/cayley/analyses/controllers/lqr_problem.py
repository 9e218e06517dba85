"""The weights of an LQR problem, and the stabilisability and detectability hypotheses for its solution."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_coefficients
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import independent_columns, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.regions.routh import RootCount, root_count
from cayley.analyses.controllers.tracking import (
    IntegralAction,
    design_pair,
)
from cayley.analyses.declaration import Task
from cayley.analyses.steps.pairs.decomposition import Decomposition, decompose
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.region import positive_region
from cayley.analyses.steps.state_space import Pair, has_complex_entries
from cayley.equations.equation import Equation, given, work_out
from cayley.equations.terms import LiteralTerm, Named, Zero
from cayley.reading.case import System
from cayley.reading.matrices.reader import read_matrix
from cayley.reading.text.nodes import Node, describe_node

_NONE = RootCount(0, 0)
_OUTPUT_WEIGHT = re.compile(r"C('|ᵀ|\^T|\.T)\s*[*@]?\s*C")


@dataclass(frozen=True)
class ModeHypothesis:
    """The test of (A, B) for uncontrollable modes, or of (A, Q) for unobservable modes."""

    rank_test: RankTest | None  # None if Q is positive definite, which needs no test.
    split: Decomposition | None = None
    count: RootCount = _NONE  # The numbers of such modes outside the stability region and on its boundary.


@dataclass(frozen=True)
class LqrProblem:
    pair: Pair
    integral: IntegralAction | None
    Q: Named
    R: Named
    stabilisability: ModeHypothesis
    seen: ModeHypothesis

    @property
    def failed(self) -> ModeHypothesis | None:
        return (
            self.stabilisability
            if self.stabilisability.count != _NONE
            else self.seen
            if self.seen.count.boundary
            else None
        )

    @property
    def assumed(self) -> tuple[Scalar, ...]:
        return tuple(
            f
            for h in (self.stabilisability, self.seen)
            for part in (h.rank_test, h.split)
            if part
            for f in part.assumed
        )


def lqr_problem(task: Task) -> LqrProblem:
    pair, integral = design_pair(task)
    n, m = pair.order, pair.channels
    Q, R = given("Q", task.options["Q"] or Matrix.identity(n)), given("R", task.options["R"] or Matrix.identity(m))
    if Q.matrix.height != n:
        each = "state and each integrator" if integral else "state"
        raise UnsupportedError(f"Q is {Q.matrix.height}×{Q.matrix.height}, expected a row for each {each}, {n}")
    if error := _weight_error("Q", Q.matrix) or _weight_error("R", R.matrix):
        raise UnsupportedError(error)
    if pair.is_complex:
        raise UnsupportedError("found complex entries, but the cost is for a real system")
    rows = independent_columns(Q.matrix)[0]
    C_Q = given("C_Q", LiteralTerm(Q.matrix.select(rows or [0]), "entries"))
    seen = ModeHypothesis(None) if len(rows) == n else _hypothesis(Pair(pair.A, C_Q, pair.x, dual=True), task)
    return LqrProblem(pair=pair, integral=integral, Q=Q, R=R, stabilisability=_hypothesis(pair, task), seen=seen)


def _hypothesis(pair: Pair, task: Task) -> ModeHypothesis:
    test = rank_test(pair)
    if test.is_full:
        return ModeHypothesis(test)
    parts = decompose(test, full=False)
    count = root_count(parts.fixed.polynomial.scalar, pair.x, discrete=task.system.time == "discrete")
    if count is None:
        hidden = "the cost does not see" if pair.dual else "the input does not reach"
        raise UnsupportedError(f"{hidden} a mode whose stability depends on the parameters; declare their signs")
    return ModeHypothesis(test, parts, count)


def hidden_subspace_check(failed: ModeHypothesis) -> Equation:
    """Check that the uncontrollable or unobservable directions annihilate the matrix of the rank test."""
    assert failed.rank_test is not None
    pair = failed.rank_test.pair
    W = LiteralTerm(pair.dualise(kernel(failed.rank_test.columns.T).T), "entries")
    return work_out(
        pair.multiply(W, failed.rank_test.matrix), Zero(*pair.multiply(W, failed.rank_test.matrix).matrix.shape)
    )


def _weight_error(name: str, M: Matrix) -> str | None:
    sums = characteristic_coefficients(-M)[:-1]
    if positive_region(sums).holds if name == "R" else all(not c or positive_region([-c]).is_empty for c in sums):
        return None
    advice = " for all values of its parameters; declare them positive" * any(x.has_parameters for x in M)
    return f"{name} is not positive {'definite' if name == 'R' else 'semidefinite'}{advice}"


def weight_reader(name: str) -> Callable[[Node, System], Matrix | None]:
    """Return the reader for Q, which must be positive semidefinite, or for R, which must be positive definite."""

    def read(node: Node, system: System) -> Matrix | None:
        if describe_node(node) == "'I'" and "I" not in system.scope.names:
            return None
        if name == "Q" and "C" in system.matrices and _OUTPUT_WEIGHT.fullmatch(describe_node(node)[1:-1]):
            return system.matrices["C"].T @ system.matrices["C"]
        M, m = read_matrix(node, system.scope, name), system.matrices["B"].width
        if M != M.T or has_complex_entries(M) or (name == "R" and M.height != m):
            hint = "; write a diagonal as diag(1, 2)" * (not M.is_square and min(M.shape) == 1)
            raise node.error(f"expected a real symmetric {f'{m}×{m} ' * (name == 'R')}matrix for {name}{hint}")
        # A weight with parameters is tested later by the task, since a variant may still give them values.
        if not any(x.has_parameters for x in M) and (error := _weight_error(name, M)):
            raise node.error(error)
        return M

    return read
