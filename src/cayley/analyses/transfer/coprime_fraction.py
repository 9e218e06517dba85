"""A transfer matrix as N D⁻¹, or D⁻¹N, with no common divisor and a reduced denominator."""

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
from cayley.equations.terms import Named, Term, Written, factored, hstack, vstack

MAX_OPERATIONS_SHOWN = 10


@dataclass(frozen=True)
class CoprimeReduction:
    """From the fraction `first`, with a diagonal denominator, through the `divisor` R to the fraction `second`.

    There is no divisor if it is unimodular. The moves are left out where they are too many or too long.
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
    """There is no `cancelling` for a scalar. `highest` has the leading coefficients that show D to be reduced."""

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

    def upright(M: Matrix) -> Matrix:
        return M.T if is_left else M

    def named(label: str, M: Matrix, *formulas: Term) -> Named:
        return given(label + of_x, Written(upright(M), "short"), *formulas)

    def stack_of(D: Named, N: Named) -> Equation:
        whole = hstack([D, N]) if is_left else vstack([D, N])
        return equal(whole, Written(whole.value, "short"))

    F = upright(T)
    m = F.width
    below = Matrix.diagonal([common_denominator(F.column(j), x) for j in range(m)], m, m)
    first = second = named("D_0", below), named("N_0", F @ below)
    stack, divisor = stack_of(*first), None
    moves = list(triangularise(stack.sides[0].matrix, x, on_rows=not is_left))
    R = upright(moves[-1].after if moves else stack.sides[0].matrix).select(range(m))
    if degree(determinant(R), x) > 0:
        divisor = named("R", R)
        quotients = (divisor.inv() @ M if is_left else M @ divisor.inv() for M in first)
        D_1, N_1 = (named(label, upright(q.matrix), q) for label, q in zip(("D_1", "N_1"), quotients, strict=True))
        second = D_1, N_1
    restacked = stack_of(*second)
    lowering = list(column_reduce(restacked.sides[0].matrix, x, on_rows=is_left))
    whole = upright(lowering[-1].after if lowering else restacked.sides[0].matrix)
    D, N = (upright(whole.select(part)) for part in (range(m), range(m, whole.height)))
    return CoprimeReduction(
        first=first,
        stack=stack,
        triangularising=_shown(moves),
        divisor=divisor,
        second=second,
        is_reduced=not lowering,
        restacked=restacked,
        reducing=_shown(lowering),
        N=N,
        D=D,
    )


def _shown(moves: list[EliminationStep]) -> tuple[Reduction, ...]:
    is_short = len(moves) <= MAX_OPERATIONS_SHOWN and all(p.size < 80 for move in moves for p in move.after)
    return tuple(Reduction((move,)) for move in moves if is_short)


def derive(task: Task) -> CoprimeFraction:
    x, is_left = task.system.variable, task.options["side"] == "left"
    form, of_x = standard_form(task.system, full=task.full), f"({x.generator.name})"
    steps = None if form.is_scalar else reduce_to_coprime(form.T.matrix, x, is_left=is_left)
    above, below = (steps.N, steps.D) if steps else (form.P.matrix, Matrix([[form.d.scalar]]))
    N, D = given("N" + of_x, Written(above, "short")), given("D" + of_x, Written(below, "short"))
    q, highest = mcmillan_steps(form, x, full=False).q, None
    product = D @ form.T if is_left else form.T @ D
    checks = {"the product": (equal(product, N.written, N),)}
    if steps:
        top = highest_coefficients(below.T if is_left else below, x)
        highest = given("D_h", Written(top.T if is_left else top, "entries"))
        checks["the poles"] = (equal(det(D), factored(det(D).value), Written(determinant(top)) * q),)
        checks["reduced"] = (Nonzero(equal(det(highest), determinant(top))).equation,)
    else:
        checks["no common root"] = (equal(functions.gcd([factored(above[0, 0]), factored(below[0, 0])], x), 1),)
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


def _numerator_for(trial: ClaimContext[CoprimeFraction], D: Matrix) -> Matrix:
    T: Matrix = trial.derivation.form.T.matrix
    return D @ T if trial.derivation.is_left else T @ D


def _judge_denominator(trial: ClaimContext[CoprimeFraction]) -> Judgement:
    """It need not be reduced."""
    x, D = trial.task.system.variable, trial.value
    N = given(trial.derivation.N.label, Written(_numerator_for(trial, D), "entries"))
    volume = det(Written(D, "entries"))
    holds = all(is_polynomial(p, x) for p in (*D, *N.matrix)) and degree(volume.scalar, x) == trial.derivation.degree
    return Judgement(holds, "fraction", (N, equal(volume, factored(volume.value))))


def _judge_numerator(trial: ClaimContext[CoprimeFraction]) -> Judgement | None:
    if "D" not in trial.others or not _judge_denominator(replace(trial, value=trial.others["D"])).confirmed:
        return None
    N = given(trial.derivation.N.label, Written(_numerator_for(trial, trial.others["D"]), "entries"))
    return Judgement(N.matrix == trial.value, "claimed denominator", (N,), N.value)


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
            is_nonunique=lambda found: not found.form.is_scalar,
        ),
        nonunique(
            "D",
            "the denominator: reduced, and monic if it is scalar",
            _judge_denominator,
            when=lambda found: not found.form.is_scalar,
        ),
        Answer("degree", "of det D, which is the McMillan degree", "count", in_special_cases=True),
    ),
)
