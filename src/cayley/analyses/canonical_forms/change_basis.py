"""Transform a model to a given basis, or find the basis that transforms it into a given model."""

from collections.abc import Callable
from dataclasses import dataclass

from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant, kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.canonical_forms.similarity import NotSimilar, Similar, find_similarity, similarity_checks
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Option, Task, Topic, nonunique
from cayley.analyses.judges import TRANSFORMED, basis_judge, basis_residuals
from cayley.analyses.steps.linear.elimination import named_vectors
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.new_systems import transformed_system
from cayley.analyses.steps.spectrum.determinant import DeterminantSteps, determinant_steps
from cayley.analyses.steps.state_space import change_coordinates, named_matrix, state_matrix
from cayley.equations.equation import define, given, work_out
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Zero
from cayley.reading.case import System
from cayley.reading.options import read_sized_matrix
from cayley.reading.text.nodes import Node, read_keys


@dataclass(frozen=True)
class NewBasis(Derivation):
    """The model in the new basis. `given` is P or T, whichever the case specifies."""

    given: Named
    inverse: InverseSteps
    P: Named
    A: Named
    B: Named | None
    C: Named | None
    exists: bool = True


@dataclass(frozen=True)
class NoBasis(Derivation):
    """The given matrix is singular, as its `null` vector shows."""

    given: Named
    expansion: DeterminantSteps
    null: Named
    exists: bool = False


def derive(task: Task) -> NewBasis | NoBasis | Similar | NotSimilar:
    system, letter = task.system, "T" if task.options["P"] is None else "P"
    state_matrix(system)
    if task.options["to"] is not None:
        return find_similarity(task)
    M = given(letter, LiteralTerm(task.options[letter], "entries"))
    if is_zero(det_value := determinant(M.matrix)):
        v = given("v", named_vectors("v", kernel(M.matrix))[0].written)
        checks = {"a vector that is lost": (work_out(M @ v, Zero(*v.matrix.shape)),)}
        return NoBasis(M, determinant_steps([det(M)], M.matrix, LiteralTerm(det_value)), v, checks=checks)
    inverse = inverse_steps(M, full=task.full)
    P, P_inverse = (M, inverse.term) if letter == "P" else (inverse.term, M)
    formulas = change_coordinates(system, P, P_inverse)
    new = {name: define(name + "\u0304", formula, form="entries") for name, formula in formulas.items()}
    old = {name: named_matrix(system, name) for name in new}
    return NewBasis(
        given=M,
        inverse=inverse,
        P=M if letter == "P" else given("P", LiteralTerm(P.value, "entries"), P),
        A=new["A"],
        B=new.get("B"),
        C=new.get("C"),
        checks={"without the inverse": similarity_checks(*((old, new) if letter == "P" else (new, old)), M)},
        assumed=(det_value,),
    )


def _read_basis(name: str) -> Callable[[Node, System], Matrix]:
    return lambda node, system: read_sized_matrix(node, system.scope, name, system.matrices["A"].shape, "the size of A")


def _read_model(node: Node, system: System) -> dict[str, Matrix]:
    nodes = read_keys(node, "ABCD", "a matrix of the second model")
    if "A" not in nodes:
        raise node.error("the second model has no A; expected its matrices, as in {A: …, B: …, C: …}")
    old = dict(system.matrices)
    if "B" in old and "C" in old:
        old.setdefault("D", Matrix.zeros(old["C"].height, old["B"].width))
    if unexpected := [name for name in nodes if name not in old]:
        raise nodes[unexpected[0]].error(f"the second model has {unexpected[0]}, but the system has none")
    return {X: read_sized_matrix(nodes[X], system.scope, X, old[X].shape, "as in the system") for X in sorted(nodes)}


def _is_target(claim: ClaimContext[NewBasis | Similar], new: dict[str, Matrix]) -> bool:
    return all(new[name] == M for name, M in _target(claim).items())


def _target(claim: ClaimContext[NewBasis | Similar]) -> dict[str, Matrix]:
    names = claim.task.options["to"] or claim.task.system.matrices
    return {name: getattr(claim.derivation, name).matrix for name in "ABC" if name in names}


ANALYSIS = Analysis(
    listing=(Topic.COORDINATES, 10),
    summary="The model in a given basis; or the basis that turns it into a second model, if there is one.",
    derive=derive,
    needs=("A",),
    produces=transformed_system,
    options=(
        Option("P", "the new basis, with x = P x̄", _read_basis("P")),
        Option("T", "or its inverse, with x̄ = Tx", _read_basis("T")),
        Option("to", "or a second model, as in {A: …, B: …, C: …}", _read_model),
    ),
    one_of=("P", "T", "to"),
    asked=("A", "B", "C", "P"),
    answers=(
        Answer(
            "exists", "false for a singular matrix, or for models that no basis relates", "truth", in_special_cases=True
        ),
        nonunique(
            "P",
            "the change of basis x = P x̄",
            lambda claim: basis_judge(_is_target)(claim) if claim.task.options["to"] else None,
            lambda claim: [basis_residuals(claim, claim.value, _target(claim))],
            when=lambda result: isinstance(result, Similar) and bool(result.free),
        ),
        *(Answer(name, formula, "matrix") for name, formula in TRANSFORMED.items()),
    ),
)
