"""Write a transfer matrix as a coprime fraction N D⁻¹ or D⁻¹N with a reduced denominator."""

from dataclasses import dataclass, replace

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.forms.coprime import column_reduce, highest_coefficients, triangularise
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import EliminationStep
from cayley.algebra.polynomials import common_denominator, degree, is_polynomial
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, choice, nonunique
from cayley.analyses.steps.rational.mcmillan import mcmillan_steps
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.answers.values import Judgement
from cayley.equations import functions
from cayley.equations.equation import Equation, Nonzero, Reduction, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Term, factored, hstack, vstack

MAX_OPERATIONS_SHOWN = 10


@dataclass(frozen=True)
class CoprimeReduction:
    """The removal of a common `divisor` R from the `first` fraction, whose denominator is diagonal.

    A unimodular divisor is None. The operations are omitted if they are too many or too long.
    """

    first: tuple[Named, Named]
    stack: Equation
    triangularising: tuple[Reduction, ...]
    divisor: Named | None
    second: tuple[Named, Named]
    is_reduced: bool
    restacked: Equation
    reducing: tuple[Reduction, ...]
    N: Matrix
    D: Matrix


@dataclass(frozen=True)
class CoprimeFraction(Derivation):
    """A coprime fraction. `highest` holds the leading coefficients that show D to be reduced."""

    form: StandardForm
    is_left: bool
    cancelling: CoprimeReduction | None
    highest: Named | None
    pole_polynomial: Named
    N: Named
    D: Named
    degree: int


def reduce_to_coprime(T: Matrix, x: Scalar, *, is_left: bool) -> CoprimeReduction:
    of_x = f"({x.generator.name})"

    def dualise(M: Matrix) -> Matrix:
        return M.T if is_left else M

    def named(label: str, M: Matrix, *formulas: Term) -> Named:
        return given(label + of_x, LiteralTerm(dualise(M), "short"), *formulas)

    def stack_of(D: Named, N: Named) -> Equation:
        stacked = hstack([D, N]) if is_left else vstack([D, N])
        return equal(stacked, LiteralTerm(stacked.value, "short"))

    F = dualise(T)
    m = F.width
    den = Matrix.diagonal([common_denominator(F.column(j), x) for j in range(m)], m, m)
    first = second = named("D_0", den), named("N_0", F @ den)
    stack, divisor = stack_of(*first), None
    operations = list(triangularise(stack.sides[0].matrix, x, on_rows=not is_left))
    R = dualise(operations[-1].after if operations else stack.sides[0].matrix).select(range(m))
    if degree(determinant(R), x) > 0:
        divisor = named("R", R)
        quotients = (divisor.inv() @ M if is_left else M @ divisor.inv() for M in first)
        D_1, N_1 = (named(label, dualise(q.matrix), q) for label, q in zip(("D_1", "N_1"), quotients, strict=True))
        second = D_1, N_1
    restacked = stack_of(*second)
    lowering = list(column_reduce(restacked.sides[0].matrix, x, on_rows=is_left))
    stacked = dualise(lowering[-1].after if lowering else restacked.sides[0].matrix)
    D, N = (dualise(stacked.select(part)) for part in (range(m), range(m, stacked.height)))
    return CoprimeReduction(
        first=first,
        stack=stack,
        triangularising=_shown(operations),
        divisor=divisor,
        second=second,
        is_reduced=not lowering,
        restacked=restacked,
        reducing=_shown(lowering),
        N=N,
        D=D,
    )


def _shown(operations: list[EliminationStep]) -> tuple[Reduction, ...]:
    is_short = len(operations) <= MAX_OPERATIONS_SHOWN and all(p.size < 80 for step in operations for p in step.after)
    return tuple(Reduction((step,)) for step in operations if is_short)


def derive(task: Task) -> CoprimeFraction:
    x, is_left = task.system.variable, task.options["side"] == "left"
    form, of_x = standard_form(task.system, full=task.full), f"({x.generator.name})"
    steps = None if form.is_scalar else reduce_to_coprime(form.T.matrix, x, is_left=is_left)
    num, den = (steps.N, steps.D) if steps else (form.P.matrix, Matrix([[form.d.scalar]]))
    N, D = given("N" + of_x, LiteralTerm(num, "short")), given("D" + of_x, LiteralTerm(den, "short"))
    q, highest = mcmillan_steps(form, x, full=False).q, None
    product = D @ form.T if is_left else form.T @ D
    checks = {"the product": (equal(product, N.written, N),)}
    if steps:
        top = highest_coefficients(den.T if is_left else den, x)
        highest = given("D_h", LiteralTerm(top.T if is_left else top, "entries"))
        checks["the poles"] = (equal(det(D), factored(det(D).value), LiteralTerm(determinant(top)) * q),)
        checks["reduced"] = (Nonzero(equal(det(highest), determinant(top))).equation,)
    else:
        checks["no common root"] = (equal(functions.gcd([factored(num[0, 0]), factored(den[0, 0])], x), 1),)
    return CoprimeFraction(
        form=form,
        is_left=is_left,
        cancelling=steps,
        highest=highest,
        pole_polynomial=q,
        N=N,
        D=D,
        degree=degree(q.scalar, x),
        checks=checks,
        assumed=form.assumed,
    )


def _numerator_for(claim: ClaimContext[CoprimeFraction], D: Matrix) -> Matrix:
    T: Matrix = claim.derivation.form.T.matrix
    return D @ T if claim.derivation.is_left else T @ D


def _judge_denominator(claim: ClaimContext[CoprimeFraction]) -> Judgement:
    """Accept the denominator of any coprime fraction, even one that is not reduced."""
    x, D = claim.task.system.variable, claim.value
    N = given(claim.derivation.N.label, LiteralTerm(_numerator_for(claim, D), "entries"))
    det_value = det(LiteralTerm(D, "entries"))
    holds = all(is_polynomial(p, x) for p in (*D, *N.matrix)) and degree(det_value.scalar, x) == claim.derivation.degree
    return Judgement(holds, "fraction", (N, equal(det_value, factored(det_value.value))))


def _judge_numerator(claim: ClaimContext[CoprimeFraction]) -> Judgement | None:
    if "D" not in claim.others or not _judge_denominator(replace(claim, value=claim.others["D"])).confirmed:
        return None
    N = given(claim.derivation.N.label, LiteralTerm(_numerator_for(claim, claim.others["D"]), "entries"))
    return Judgement(N.matrix == claim.value, "claimed denominator", (N,), N.value)


ANALYSIS = Analysis(
    listing=(Topic.TRANSFER, 40),
    summary="T as N D⁻¹ or D⁻¹N, with coprime polynomial matrices and a reduced D.",
    derive=derive,
    needs=("ABC", "T"),
    options=(choice("side", "right", "left"),),
    asked=("N", "D"),
    answers=(
        Answer(
            "N",
            "the numerator",
            "matrix",
            judge=_judge_numerator,
            depends_on="D",
            is_nonunique=lambda result: not result.form.is_scalar,
        ),
        nonunique(
            "D",
            "the denominator: reduced, and monic if it is scalar",
            _judge_denominator,
            when=lambda result: not result.form.is_scalar,
        ),
        Answer("degree", "of det D, which is the McMillan degree", "count", in_special_cases=True),
    ),
)
