"""The derivation of the controllable canonical form and of its dual, the observable canonical form."""

from dataclasses import dataclass

from cayley.algebra.linear.elimination import kernel
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Answer, ClaimContext, Derivation, Task
from cayley.analyses.judges import basis_judge, transformed_answers
from cayley.analyses.steps.pairs.block_companion import BlockCompanionForm, block_companion_form, block_sizes
from cayley.analyses.steps.pairs.companion import CompanionBasis, companion_basis, companion_pair
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.state_space import Pair, optional_matrix
from cayley.equations.equation import Equation, Nonzero, define, equal, given, work_out
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Term, Zero


@dataclass(frozen=True)
class CanonicalForm(Derivation):
    """A model in controllable or observable canonical form, with the change of basis x = Px̄."""

    rank_test: RankTest
    P: Named
    A: Named
    B: Named | None
    C: Named | None
    basis: CompanionBasis | None = None  # The working for one input or output.
    blocks: BlockCompanionForm | None = None  # The working for several inputs or outputs.
    exists: bool = True

    @property
    def is_as_given(self) -> bool:
        return self.P.matrix == Matrix.identity(self.P.matrix.height)


@dataclass(frozen=True)
class NoCanonicalForm(Derivation):
    """The proof that the form does not exist, by an uncontrollable or unobservable direction."""

    rank_test: RankTest
    witness: Named
    exists: bool = False


def canonical_form(task: Task, *, dual: bool) -> CanonicalForm | NoCanonicalForm:
    pair = Pair.of(task.system, dual=dual)
    test = rank_test(pair)
    if not test.is_full:
        return _no_form(test)
    if pair.channels > 1:
        return _block_form(test, task)
    basis, index = companion_basis(pair, task.conventions.companion, full=task.full), "o" if dual else "c"
    P = given("P", basis.inverse.term.value, basis.inverse.term) if dual else basis.matrix
    P_inverse = basis.matrix if dual else basis.inverse.term
    frobenius, unit = companion_pair(basis)
    A = define(f"A_{index}", P_inverse @ pair.A @ P, LiteralTerm(frobenius.T if dual else frobenius, "entries"))
    B, C = optional_matrix(task.system, "B"), optional_matrix(task.system, "C")
    new_B = B and define(f"B_{index}", P_inverse @ B, None if dual else LiteralTerm(unit))
    new_C = C and define(f"C_{index}", C @ P, LiteralTerm(unit.T) if dual else None)
    checks = {"similarity": _without_inverse(pair, basis.matrix, A, new_C if dual else new_B)}
    if basis.is_identity and test.determinant:
        checks = {"determinant": (equal(det(test.matrix), det(test.matrix.written), det(test.matrix).value),)}
    return CanonicalForm(rank_test=test, basis=basis, P=P, A=A, B=new_B, C=new_C, checks=checks, assumed=test.assumed)


def _block_form(test: RankTest, task: Task) -> CanonicalForm:
    pair, system = test.pair, task.system
    form = block_companion_form(test, "o" if pair.dual else "c", full=task.full)
    P = form.T if pair.dual else given("P", form.inverse.term.value, form.inverse.term)
    other = optional_matrix(system, "B" if pair.dual else "C")
    new_other = other and (define("B_o", form.inverse.term @ other) if pair.dual else define("C_c", other @ P))
    B, C = (new_other, form.B) if pair.dual else (form.B, new_other)
    moved = pair.A @ P
    of_B = [] if pair.dual else [equal(P @ form.B, pair.B)]
    checks = {"similarity": (equal(moved, moved.value, P @ form.A), *of_B)}
    return CanonicalForm(rank_test=test, blocks=form, P=P, A=form.A, B=B, C=C, checks=checks, assumed=test.assumed)


def _without_inverse(pair: Pair, basis: Named, A: Named, B: Term | None) -> tuple[Equation, ...]:
    """Check AP = PA_c and PB_c = B, or QA = A_oQ and C_oQ = C."""
    assert B is not None
    moved = pair.multiply(pair.A, basis)
    return equal(moved, moved.value, pair.multiply(basis, A)), equal(pair.multiply(basis, B), pair.B.value, pair.B)


def _no_form(test: RankTest) -> NoCanonicalForm:
    pair, direction = test.pair, kernel(test.columns.T).column(0)
    witness = given("v" if pair.dual else "w", direction if pair.dual else direction.T)
    Nonzero(equal(witness))
    product = pair.multiply(witness, test.matrix)
    checks = {"a direction out of reach": (work_out(product, Zero(*product.matrix.shape)),)}
    assumed = (*test.assumed, *(entry.denominator for entry in direction))
    return NoCanonicalForm(test, witness, checks=checks, assumed=assumed)


def _has_form(context: ClaimContext[CanonicalForm], new: dict[str, Matrix]) -> bool:
    form = context.derivation
    pair = (new["A"].T, new["C"].T) if form.rank_test.pair.dual else (new["A"], new["B"])
    return pair == companion_pair(form.basis) if form.basis else block_sizes(*pair) is not None


def _has_blocks(derivation: CanonicalForm) -> bool:
    return derivation.blocks is not None


ANSWERS = (
    Answer("exists", "whether there is such a form", "truth"),
    Answer("P", "the change of basis x = P x̄", "matrix", judge=basis_judge(_has_form), is_nonunique=_has_blocks),
    *transformed_answers(_has_form, _has_blocks),
)
