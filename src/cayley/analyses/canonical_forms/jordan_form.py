"""Find the Jordan form of A and its basis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import derivative
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import resultant
from cayley.algebra.roots import reduce_to_polynomial
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, always, flag, nonunique
from cayley.analyses.judges import basis_judge, basis_residuals, transform_system, transformed_answers
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.spectrum.jordan import JordanSteps, jordan_steps, to_jordan_basis
from cayley.analyses.steps.state_space import named_matrix, optional_matrix, state_matrix
from cayley.answers.values import Judgement
from cayley.equations.equation import define, equal, given, work_out
from cayley.equations.terms import LiteralTerm, Named

MAX_BLOCKS_PERMUTED = 4


@dataclass(frozen=True)
class JordanForm(Derivation):
    steps: JordanSteps
    blocks: list[tuple[Scalar, int]]
    J: Named
    P: Named
    inverse: InverseSteps | None
    B: Named | None
    C: Named | None


def derive(task: Task) -> JordanForm:
    A, x = state_matrix(task.system), task.system.variable
    steps = jordan_steps(A, x, full=task.full, real=task.options["real"], is_simple=not task.is_for_variant)
    product = A @ steps.P
    similarity = equal(product, LiteralTerm(product.matrix.map(reduce_to_polynomial), "entries"), steps.P @ steps.J)
    factors = (group.roots.factor for group in steps.groups if group.named)
    discriminants = (resultant(f, derivative(f, x), x) for f in factors)
    inverse, B, C = _transform_B_and_C(task, steps)
    checks = {"A P = P J": (similarity,)}
    if B and not any(group.named for group in steps.groups):
        checks["the input matrix"] = (work_out(steps.P @ B, named_matrix(task.system, "B"), form="entries"),)
    return JordanForm(
        steps=steps,
        blocks=[(eigenvalue.value, size) for eigenvalue in steps.eigenvalues for size in eigenvalue.sizes],
        J=steps.J,
        P=steps.P,
        inverse=inverse,
        B=B,
        C=C,
        checks=checks,
        assumed=(steps.determinant.sides[-1].scalar,) if steps.determinant else tuple(discriminants),
    )


@pause_recording()
def _transform_B_and_C(task: Task, steps: JordanSteps) -> tuple[InverseSteps | None, Named | None, Named | None]:
    """Return P⁻¹ with B and C in the Jordan basis. P is not inverted if an eigenvalue has no closed form."""
    B, C, P = optional_matrix(task.system, "B"), optional_matrix(task.system, "C"), steps.P
    new_C = C and define("C\u0304", C @ P, LiteralTerm((C @ P).matrix.map(reduce_to_polynomial), "entries"))
    if B is None:
        return None, None, new_C
    if any(group.named for group in steps.groups):
        return None, given("B\u0304", LiteralTerm(to_jordan_basis(steps, B.matrix), "entries")), new_C
    inverse = inverse_steps(P, full=task.full)
    return inverse, define("B\u0304", inverse.term @ B, form="entries"), new_C


def _is_permutation(claim: ClaimContext[JordanForm], J: Matrix) -> bool:
    """Return whether J has the computed blocks in some order, perhaps with conjugated eigenvalues."""
    unmatched, start = list(claim.derivation.steps.blocks), 0
    while unmatched:
        end = start + 1
        while end < J.height and not (
            J.select(range(start, end), range(end, J.width)).is_zero
            and J.select(range(end, J.height), range(start, end)).is_zero
        ):
            end += 1
        block = J.select(range(start, end), range(start, end))
        flip = Matrix.diagonal([Scalar.of((-1) ** i) for i in range(block.height)], *block.shape)
        is_real_pair = block.height > 1 and not is_zero(block[1, 0])
        equivalents = [block, flip @ block @ flip] if is_real_pair else [block]
        match = next((k for k, candidate in enumerate(unmatched) if candidate in equivalents), None)
        if match is None:
            return False
        unmatched.pop(match)
        start = end
    return True


def _has_form(claim: ClaimContext[JordanForm], new: dict[str, Matrix]) -> bool:
    return _is_permutation(claim, new["A"])


def _judge_form(claim: ClaimContext[JordanForm]) -> Judgement | None:
    """Judge a claimed J. If a Jordan basis is claimed with it, J must be the form in that basis."""
    new = transform_system(claim, claim.others["P"]) if "P" in claim.others else None
    if new and _is_permutation(claim, (J := new["A"]).matrix):
        return Judgement(J.matrix == claim.value, "claimed basis", (J,), J.value)
    return Judgement(True, "order") if claim.value != claim.expected and _is_permutation(claim, claim.value) else None


def _residuals(claim: ClaimContext[JordanForm]) -> Iterator[list[Scalar]]:
    """Yield the residuals of the claimed J and P for each order of the blocks."""
    blocks, J = claim.derivation.steps.blocks, claim.others.get("J")
    if len(blocks) > MAX_BLOCKS_PERMUTED or claim.derivation.steps.is_real_form:
        raise UnsupportedError
    for form in map(Matrix.block_diagonal, permutations(blocks)):
        difference = list(J - form) if J is claim.value else []
        yield difference + (basis_residuals(claim, claim.others["P"], {"A": form}) if "P" in claim.others else [])


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 30),
    summary="The Jordan form and its basis, from the ranks of the powers of A - λI; and B and C in that basis.",
    derive=derive,
    needs=("A",),
    options=(flag("real", "real 2×2 cells for complex pairs"),),
    asked=("J", "P"),
    answers=(
        Answer("blocks", "pairs of an eigenvalue and a size", "pairs"),
        Answer("J", "the Jordan form", "matrix", judge=_judge_form, residuals=_residuals, depends_on="P"),
        nonunique("P", "the change of basis x = P x̄", basis_judge(_has_form), _residuals),
        *(replace(answer, is_supplementary=True) for answer in transformed_answers(_has_form, always)[1:]),
    ),
)
