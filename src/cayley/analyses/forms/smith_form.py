"""The Smith form of a polynomial matrix, or of sI - A."""

from dataclasses import dataclass

from cayley.analyses.declaration import Analysis, Answer, Derivation, Task
from cayley.analyses.steps.divisors import determinantal_divisors, quotient
from cayley.analyses.steps.model import datum, resolvent_pencil, state_matrix
from cayley.analyses.steps.smith import SmithSteps, smith_steps
from cayley.equations.equation import equal
from cayley.equations.terms import Named, Term, Whole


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
    checks = {"U P V = S": (equal(steps.U @ P @ steps.V, steps.S), *steps.unimodular)}
    divisors = determinantal_divisors(P.matrix, x) if task.full else None
    if divisors:
        checks["determinantal divisors"] = tuple(
            equal(quotient(divisors, k), invariant.written, invariant) for k, invariant in enumerate(steps.invariants)
        )
    found = (steps.invariants, steps.S, steps.U, steps.V)
    return SmithForm(P, of_pencil, steps, *found, divisors, checks=checks, assumed=steps.assumed)


ANALYSIS = Analysis(
    name="smith-form",
    summary="The Smith form of P, or else of sI - A, by elementary operations.",
    derive=derive,
    needs=("P", "A"),
    answers=(
        Answer("invariant_polynomials", "the non-zero ones, ascending, ones included"),
        Answer("S", "the Smith form"),
        Answer("U", "the row operations: U P V = S"),
        Answer("V", "the column operations"),
    ),
)
