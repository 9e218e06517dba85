"""Test observability and detectability."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic, methods
from cayley.analyses.judges import basis_answer
from cayley.analyses.structure.subspaces import SubspaceSteps, subspace_steps


@dataclass(frozen=True)
class Observability(Derivation):
    subspaces: SubspaceSteps
    observable: bool
    rank: int
    unobservable_basis: list[list[Scalar]]
    indices: tuple[int, ...]
    detectable: bool | None


def derive(task: Task) -> Observability:
    subspaces = subspace_steps(task, dual=True)
    test, basis = subspaces.rank_test, [list(v.matrix) for v in subspaces.complement]
    return Observability(
        subspaces=subspaces,
        observable=test.is_full,
        rank=test.rank,
        unobservable_basis=basis,
        indices=test.indices,
        detectable=subspaces.hidden_are_stable,
        checks=subspaces.checks,
        assumed=subspaces.assumed,
    )


ANALYSIS = Analysis(
    listing=(Topic.STRUCTURE, 20),
    summary="The rank of [C; CA; …], the unobservable subspace, the indices, and the PBH test.",
    derive=derive,
    needs=("AC",),
    options=(methods("rank"),),
    answers=(
        Answer("observable", "whether the output determines the state", "truth"),
        Answer("rank", "of the observability matrix", "count"),
        basis_answer("unobservable_basis", "of its kernel"),
        Answer("indices", "one for each output, in their order, zeros included", "list"),
        Answer("detectable", "null if that depends on the parameters", "truth", in_special_cases=True),
    ),
)
