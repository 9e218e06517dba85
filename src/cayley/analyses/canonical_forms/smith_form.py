"""Find the Smith form of a polynomial matrix, or of sI - A."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from operator import mul

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import ONE
from cayley.algebra.forms.smith import is_small_reduction
from cayley.algebra.linear.minors import can_list_minors
from cayley.algebra.polynomials import degree, divides, is_polynomial, monic
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, methods, nonunique
from cayley.analyses.steps.rational.divisors import determinantal_divisors, divisor_quotient
from cayley.analyses.steps.rational.minors import MinorsOfOrder, divisor_quotients, minor_steps
from cayley.analyses.steps.rational.point_checks import PointCheck, point_checks
from cayley.analyses.steps.rational.smith import SmithSteps, smith_steps
from cayley.analyses.steps.state_space import named_matrix, resolvent_pencil, state_matrix
from cayley.answers.values import Judgement
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, factored


@dataclass(frozen=True)
class SmithForm(Derivation):
    """The Smith form S = UPV. The page shows the `orders` of the minors if there are any, and else the `steps`."""

    P: Term
    of_pencil: bool
    steps: SmithSteps
    invariant_polynomials: tuple[Named, ...]
    S: Named
    U: Named
    V: Named
    divisors: list[Named] | None = None
    orders: tuple[MinorsOfOrder, ...] = ()
    quotients: tuple[Equation, ...] = ()
    points: tuple[PointCheck, ...] = ()

    @property
    def written_out(self) -> Equation:
        return equal(self.P, LiteralTerm(self.P.value, "entries"))

    @property
    def running_products(self) -> list[Equation]:
        """The determinantal divisors D_1, D_2, …, as products of the invariant polynomials."""
        products = accumulate((invariant.scalar for invariant in self.invariant_polynomials), mul)
        return [equal(Named(f"D_{k}{self.S.label[1:]}", factored(p)), factored(p)) for k, p in enumerate(products, 1)]


def derive(task: Task) -> SmithForm:
    system, x = task.system, task.system.variable
    of_pencil = "P" not in system.matrices
    P = Precomputed(resolvent_pencil(state_matrix(system), x)) if of_pencil else named_matrix(system, "P")
    is_by_minors = task.method == "minors" or (
        task.method == "auto" and task.full and can_list_minors(P.matrix) and not is_small_reduction(P.matrix, x)
    )
    steps = smith_steps(P, x, full=task.full and not is_by_minors, keeps_whole=not task.is_for_variant)
    checks: dict[str, tuple[Equation, ...]] = {"U P V = S": (steps.product, *steps.unimodular)}
    result = SmithForm(
        P=P,
        of_pencil=of_pencil,
        steps=steps,
        invariant_polynomials=steps.invariants,
        S=steps.S,
        U=steps.U,
        V=steps.V,
        checks=checks,
        assumed=steps.assumed,
    )
    if is_by_minors and steps.invariants:
        with pause_recording():
            orders = minor_steps(P.matrix, ONE, x, full=task.full)
        ranks = point_checks(P.matrix, [invariant.scalar for invariant in steps.invariants], orders[-1], x)
        checks = {"single points": tuple(rank.equation for rank in ranks)}
        quotients = _invariant_checks(divisor_quotients(orders), steps)
        return replace(result, checks=checks, orders=orders, quotients=quotients, points=ranks)
    if divisors := determinantal_divisors(P.matrix, x) if task.full else None:
        formulas = [divisor_quotient(divisors, k) for k in range(len(divisors))]
        checks["determinantal divisors"] = _invariant_checks(formulas, steps)
    return replace(result, divisors=divisors)


def _invariant_checks(formulas: list[Term], steps: SmithSteps) -> tuple[Equation, ...]:
    return tuple(equal(i, formula, i.written) for i, formula in zip(steps.invariants, formulas, strict=True))


def _judge_multiplier(claim: ClaimContext[SmithForm], *, on_rows: bool) -> Judgement:
    """Judge U or V. If both are claimed, UPV decides. If only one is, a matching partner must exist."""
    x, P, S = claim.task.system.variable, claim.derivation.P, claim.derivation.S.matrix
    of_x = f"({x.generator.name})"
    name, partner = ("U", "V") if on_rows else ("V", "U")
    M = given(name + of_x, claim.value)
    determinant = equal(det(M), det(M).value)
    if not all(is_polynomial(entry, x) for entry in M.matrix) or degree(det(M).scalar, x) != 0:
        return Judgement(False, "not unimodular", (determinant,))
    one_sided = M @ P if on_rows else P @ M
    if partner in claim.others:
        other = given(partner + of_x, claim.others[partner])
        product = one_sided @ other if on_rows else other @ one_sided
        if all(is_polynomial(entry, x) for entry in product.matrix) and product.matrix.map(lambda p: monic(p, x)) == S:
            return Judgement(True, "multipliers", (equal(product, factored(product.value)), determinant))
        if claim.others[partner] != getattr(claim.derivation, partner).matrix:
            return Judgement(False, "multipliers", (equal(product, factored(product.value)), determinant))
    lines, invariants = one_sided.matrix if on_rows else one_sided.matrix.T, claim.derivation.invariant_polynomials
    holds = partner not in claim.others and lines.select(range(len(invariants), lines.height)).is_zero
    holds = holds and all(divides(i.scalar, p, x) for i, row in zip(invariants, lines.rows, strict=False) for p in row)
    return Judgement(holds, "multiplier", (equal(one_sided, factored(one_sided.value)), determinant))


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 40),
    summary="The Smith form of P, or else of sI - A, by elementary operations or from the minors.",
    derive=derive,
    needs=("P", "A"),
    options=(methods("operations", "minors"),),
    answers=(
        Answer("invariant_polynomials", "the non-zero ones, ascending, ones included", "list", monic=True),
        Answer("S", "the Smith form", "matrix", monic=True),
        nonunique("U", "the row operations: U P V = S", partial(_judge_multiplier, on_rows=True)),
        nonunique("V", "the column operations", partial(_judge_multiplier, on_rows=False)),
    ),
)
