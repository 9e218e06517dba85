"""Test controllability, and in discrete time also controllability to zero."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic, methods
from cayley.analyses.judges import basis_answer
from cayley.analyses.steps.linear.elimination import named_vectors
from cayley.analyses.steps.pairs.rank_test import RankTest
from cayley.analyses.structure.subspaces import SubspaceSteps, subspace_steps
from cayley.equations.equation import Equation, define, equal
from cayley.equations.functions import det, rank
from cayley.equations.terms import LiteralTerm, Named, Precomputed, hstack


@dataclass(frozen=True)
class NullControllability:
    """The test of controllability to zero. `matrix` is [A⁻ⁿB … A⁻¹B], or None if A is singular."""

    determinant: Equation
    matrix: Named | None
    equations: tuple[Equation, ...]
    holds: bool


@dataclass(frozen=True)
class Controllability(Derivation):
    subspaces: SubspaceSteps
    vectors: tuple[Named, ...]
    to_zero: NullControllability | None
    controllable: bool
    rank: int
    basis: list[list[Scalar]]
    uncontrollable_basis: list[list[Scalar]]
    indices: tuple[int, ...]
    stabilisable: bool | None
    controllable_to_zero: bool


def derive(task: Task) -> Controllability:
    subspaces = subspace_steps(task, dual=False)
    test = subspaces.rank_test
    vectors = named_vectors("v", Matrix.identity(test.rank) if test.is_full else test.columns.select(columns=test.kept))
    to_zero = _to_zero(test) if task.system.time == "discrete" else None
    determinant = [det(test.pair.A).scalar] if to_zero and to_zero.matrix and not test.is_full else []
    return Controllability(
        subspaces=subspaces,
        vectors=vectors,
        to_zero=to_zero,
        controllable=test.is_full,
        rank=test.rank,
        basis=[list(v.matrix) for v in vectors],
        uncontrollable_basis=[list(w.matrix) for w in subspaces.complement],
        indices=test.indices,
        stabilisable=subspaces.hidden_are_stable,
        controllable_to_zero=to_zero.holds if to_zero else test.is_full,
        checks=subspaces.checks,
        assumed=(*subspaces.assumed, *determinant),
    )


def _to_zero(test: RankTest) -> NullControllability:
    A, B, n = test.pair.A, test.pair.B, test.pair.order
    determinant = equal(det(A), det(A).value)
    if is_zero(det(A).scalar):
        both = rank(hstack([test.matrix, Precomputed(A**n)]))
        equations = equal(A**n, (A**n).value), equal(both, both.value)
        return NullControllability(determinant, None, equations, both.scalar == test.rank)
    backwards = hstack(Precomputed(A**-k @ B) for k in range(n, 0, -1))
    matrix = define("𝒞_0", backwards, LiteralTerm(backwards.value))
    ranks = equal(rank(matrix), rank(hstack([test.matrix, matrix])), rank(test.matrix), test.rank)
    return NullControllability(determinant, matrix, (ranks,), test.is_full)


ANALYSIS = Analysis(
    listing=(Topic.STRUCTURE, 10),
    summary="The rank of [B AB …], the subspaces and indices, and the PBH test.",
    derive=derive,
    needs=("AB",),
    options=(methods("rank"),),
    answers=(
        Answer("controllable", "whether every state can be reached", "truth"),
        Answer("rank", "of the controllability matrix", "count"),
        basis_answer("basis", "of the controllable subspace"),
        basis_answer("uncontrollable_basis", "of its left kernel"),
        Answer("indices", "one for each input, in their order, zeros included", "list"),
        Answer("stabilisable", "null if that depends on the parameters", "truth", in_special_cases=True),
        Answer(
            "controllable_to_zero",
            "differs from controllable only in discrete time, for a singular A",
            "truth",
            in_special_cases=True,
        ),
    ),
)
