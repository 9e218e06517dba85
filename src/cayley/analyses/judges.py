"""Shared judges of claims. Each tests the property that defines a value which is not unique."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import kernel, rank
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Answer, ClaimContext, Judge, always
from cayley.analyses.steps.spectrum.characteristic import characteristic_steps
from cayley.analyses.steps.state_space import change_coordinates, transfer_formula
from cayley.answers.values import Judgement
from cayley.equations import functions
from cayley.equations.equation import are_equal, define, ends, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term, hstack

TRANSFORMED = {"A": "P⁻¹AP", "B": "P⁻¹B", "C": "CP"}
# It tests whether the transformed matrices have the required form.
FormTest = Callable[[ClaimContext[Any], dict[str, Matrix]], bool]


def judge_span(claim: ClaimContext[object]) -> Judgement | None:
    if not claim.expected or len(claim.value) != len(claim.expected) or len(claim.value[0]) != len(claim.expected[0]):
        return None
    V, W = given("V", Matrix(claim.value).T), given("W", Matrix(claim.expected).T)
    ranks = [functions.rank(term) for term in (V, hstack([V, W]))]
    reason = "span" if ranks[0].scalar == len(claim.expected) else "dependent"
    holds = all(r.scalar == len(claim.expected) for r in ranks)
    return Judgement(holds, reason, (V, W, *(equal(r, r.value) for r in ranks)))


def span_residuals(claim: ClaimContext[object]) -> list[Matrix]:
    return [Matrix(claim.value) @ kernel(Matrix(claim.expected))]


def basis_answer(name: str, help: str) -> Answer:
    """Declare a value that is a basis, so that any other basis of the same subspace is right too."""
    return Answer(name, help, "vectors", judge=judge_span, residuals=span_residuals, is_nonunique=always)


def basis_residuals(claim: ClaimContext[object], P: Matrix, new: Mapping[str, Matrix]) -> list[Scalar]:
    """Return the expressions that vanish if x = P x̄ transforms the system into the `new` matrices."""
    old = claim.task.system.matrices
    sides = {"A": lambda M: old["A"] @ P - P @ M, "B": lambda M: old["B"] - P @ M, "C": lambda M: old["C"] @ P - M}
    return [entry for name, M in new.items() for entry in sides[name](M)]


def _claimed_basis_residuals(claim: ClaimContext[object]) -> list[list[Scalar]]:
    """Return the residuals of a transformed A, B or C that is claimed together with P."""
    name = next(name for name in "ABC" if claim.others.get(name) is claim.value)
    return [basis_residuals(claim, claim.others["P"], {name: claim.value})] if "P" in claim.others else []


def refute_by_modes(claim: ClaimContext[object], A: Matrix) -> Judgement | None:
    """Refute a claimed state matrix if its characteristic polynomial differs from that of A."""
    x = claim.task.system.variable
    phi = characteristic_steps(given("Ā", claim.value), x, full=False, letter="φ_c").polynomial
    return None if are_equal(phi.value, characteristic_polynomial(A, x)) else Judgement(False, "modes", (ends(phi),))


def claimed_transfer(claim: ClaimContext[object], claimed: Mapping[str, Matrix]) -> Term:
    """Return C(sI - A)⁻¹B, with the computed matrices in place of those that are not `claimed`."""
    A, B, C = (given(n, claimed[n]) if n in claimed else getattr(claim.derivation, n) for n in "ABC")
    return transfer_formula(A, B, C, None, claim.task.system.variable)


def judge_realisation(claim: ClaimContext[object], G: Matrix) -> Judgement | None:
    """Judge A, B and C together. The computed matrices replace unclaimed ones, but can then only confirm."""
    formula = claimed_transfer(claim, claim.others)
    holds = formula.matrix == G
    if holds or set("ABC") <= set(claim.others):
        return Judgement(holds, "same transfer", (equal(formula, LiteralTerm(formula.value, "entries")),))
    return None


def transfer_residuals(claim: ClaimContext[object]) -> list[Matrix]:
    is_small = set("ABC") <= set(claim.others) and claim.others["A"].height <= 3
    return [claimed_transfer(claim, claim.others).matrix - claimed_transfer(claim, {}).matrix] if is_small else []


def transform_system(claim: ClaimContext[object], P: Matrix) -> dict[str, Named] | None:
    """Return the matrices after x = P x̄, or None if P is singular."""
    if rank(P) < P.height:
        return None
    basis = given("P", P)
    formulas = change_coordinates(claim.task.system, basis, basis.inv())
    return {name: define(name + "\u0304", term, LiteralTerm(term.value, "entries")) for name, term in formulas.items()}


def basis_judge(has_form: FormTest) -> Judge:
    """Return a judge that accepts any change of basis whose transformed system satisfies `has_form`."""

    def judge(claim: ClaimContext[object]) -> Judgement:
        if (new := transform_system(claim, claim.value)) is None:
            return Judgement(False, "singular")
        return Judgement(has_form(claim, {name: M.matrix for name, M in new.items()}), "form", tuple(new.values()))

    return judge


def _matrix_judge(name: str, has_form: FormTest) -> Judge:
    """Return a judge of the transformed A, B or C that uses the basis P claimed with it."""

    def judge(claim: ClaimContext[object]) -> Judgement | None:
        new = transform_system(claim, claim.others["P"]) if "P" in claim.others else None
        if new is None or not has_form(claim, {letter: M.matrix for letter, M in new.items()}):
            return refute_by_modes(claim, claim.expected) if name == "A" and claim.value != claim.expected else None
        return Judgement(new[name].matrix == claim.value, "claimed basis", (new[name],), new[name].value)

    return judge


def transformed_answers(has_form: FormTest, is_nonunique: Callable[[Any], bool]) -> list[Answer]:
    """Declare the values A, B and C that result from a change of basis P."""
    answer = partial(Answer, residuals=_claimed_basis_residuals, depends_on="P", is_nonunique=is_nonunique)
    return [answer(name, help, "matrix", judge=_matrix_judge(name, has_form)) for name, help in TRANSFORMED.items()]
