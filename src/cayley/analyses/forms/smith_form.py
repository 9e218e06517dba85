"""The Smith form of a polynomial matrix, or of sI - A."""

from dataclasses import dataclass
from functools import partial

from cayley.algebra.polynomials import degree, divides, is_polynomial, monic
from cayley.analyses.answers import Answer, Finding, Trial, always
from cayley.analyses.declaration import Analysis, Derivation, Task
from cayley.analyses.steps.model import datum, resolvent_pencil, state_matrix
from cayley.analyses.steps.rational.divisors import determinantal_divisors, quotient
from cayley.analyses.steps.rational.smith import SmithSteps, smith_steps
from cayley.equations.equation import equal, given
from cayley.equations.functions import det
from cayley.equations.terms import Named, Term, Whole, factored


@dataclass(frozen=True)
class SmithForm(Derivation):
    P: Term
    of_pencil: bool
    steps: SmithSteps
    invariant_polynomials: tuple[Named, ...]
    S: Named
    U: Named
    V: Named
    divisors: list[Named] | None


def derive(task: Task) -> SmithForm:
    system, x = task.system, task.system.variable
    of_pencil = "P" not in system.matrices
    P = Whole(resolvent_pencil(state_matrix(system), x)) if of_pencil else datum(system, "P")
    steps = smith_steps(P, x, full=task.full)
    checks = {"U P V = S": (steps.product, *steps.unimodular)}
    divisors = determinantal_divisors(P.matrix, x) if task.full else None
    if divisors:
        checks["determinantal divisors"] = tuple(
            equal(quotient(divisors, k), invariant.written, invariant) for k, invariant in enumerate(steps.invariants)
        )
    found = (steps.invariants, steps.S, steps.U, steps.V)
    return SmithForm(P, of_pencil, steps, *found, divisors, checks=checks, assumed=steps.assumed)


def _reduces(trial: Trial, *, on_rows: bool) -> Finding:
    """With the other multiplier claimed too, the product decides. Alone, U must be such that some V goes with it."""
    x, P, S = trial.task.system.variable, trial.derivation.P, trial.derivation.S.matrix
    of_x = f"({x.generator.name})"
    mine, partner = ("U", "V") if on_rows else ("V", "U")
    M = given(mine + of_x, trial.value)
    determinant = equal(det(M), det(M).value)
    if not all(is_polynomial(entry, x) for entry in M.matrix) or degree(det(M).scalar, x) != 0:
        return Finding(False, "not unimodular", (determinant,))
    half = M @ P if on_rows else P @ M
    if partner in trial.others:
        other = given(partner + of_x, trial.others[partner])
        whole = half @ other if on_rows else other @ half
        if all(is_polynomial(entry, x) for entry in whole.matrix) and whole.matrix.map(lambda p: monic(p, x)) == S:
            return Finding(True, "multipliers", (equal(whole, factored(whole.value)), determinant))
        if trial.others[partner] != getattr(trial.derivation, partner).matrix:
            return Finding(False, "multipliers", (equal(whole, factored(whole.value)), determinant))
    lines, invariants = half.matrix if on_rows else half.matrix.T, trial.derivation.invariant_polynomials
    holds = partner not in trial.others and lines.select(range(len(invariants), lines.height)).is_zero
    holds = holds and all(divides(i.scalar, p, x) for i, row in zip(invariants, lines.rows, strict=False) for p in row)
    return Finding(holds, "multiplier", (equal(half, factored(half.value)), determinant))


ANALYSIS = Analysis(
    name="smith-form",
    summary="The Smith form of P, or else of sI - A, by elementary operations.",
    derive=derive,
    needs=("P", "A"),
    answers=(
        Answer("invariant_polynomials", "the non-zero ones, ascending, ones included", "list", monic=True),
        Answer("S", "the Smith form", "matrix", monic=True),
        Answer("U", "the row operations: U P V = S", "matrix", judge=partial(_reduces, on_rows=True), is_choice=always),
        Answer("V", "the column operations", "matrix", judge=partial(_reduces, on_rows=False), is_choice=always),
    ),
)
