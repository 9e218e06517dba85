"""The judges of a claimed gain or closed-loop matrix, which test its defining property."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import echelon, kernel, rank
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.rounding_errors import slacks_in
from cayley.algebra.polynomials import monic
from cayley.analyses.declaration import Answer, ClaimContext
from cayley.analyses.feedback.desired_polynomial import HasTarget
from cayley.analyses.feedback.single_input import closed_loop_matrix
from cayley.analyses.steps.linear.general_solution import basic_solution
from cayley.analyses.steps.new_systems import FeedbackDesign
from cayley.analyses.steps.state_space import Pair
from cayley.answers.values import Judgement
from cayley.equations.equation import are_equal, ends, given
from cayley.equations.terms import LiteralTerm, Named

# The limit is needed because the characteristic polynomial has a term for each product of the rounding errors.
MAX_ROUNDED_ENTRIES = 18

Designed = TypeVar("Designed", bound=FeedbackDesign)


def claimed_loop(context: ClaimContext[FeedbackDesign], K: Matrix) -> Named:
    """Return the closed loop for K. Any integrators use the claimed K_i, or else the computed one."""
    K_i = getattr(context.derivation, "K_i", None)
    gain = given("K_a", Matrix.blocks([[K, context.others.get("K_i", K_i.matrix)]])) if K_i else given("K", K)
    return closed_loop_matrix(_pair(context), gain, context.task.conventions.sign)


def _pair(context: ClaimContext[FeedbackDesign]) -> Pair:
    return getattr(context.derivation, "pair", None) or Pair.of(context.task.system)


def claimed_gain(context: ClaimContext[FeedbackDesign]) -> Matrix:
    """Return the claimed K, or the computed one if none is claimed."""
    assert context.derivation.K is not None
    gain: Matrix = context.others.get("K", context.derivation.K.matrix)
    return gain


def gain_for_loop(context: ClaimContext[FeedbackDesign], loop: Matrix) -> Matrix | None:
    """Return a gain that gives this closed loop, or None if there is none."""
    A, B = _pair(context).A.matrix, _pair(context).B.matrix
    change, columns = (loop - A) * context.task.conventions.sign, echelon(B).columns
    if rank(Matrix.blocks([[B, change]])) > len(columns):
        return None
    return basic_solution(B, columns, change)


def gain_answers(
    works: Callable[[ClaimContext[Designed], Named], Judgement],
    is_nonunique: Callable[[Designed], bool],
    residuals: Callable[[ClaimContext[Designed], Matrix], list[Scalar]] | None = None,
) -> tuple[Answer, Answer]:
    """Declare the answers K and closed_loop. `works` tests a closed loop, and a rounded one needs `residuals`."""

    def of_gain(context: ClaimContext[Designed]) -> Judgement:
        verdict = works(context, claimed_loop(context, claimed_gain(context)))
        is_half = getattr(context.derivation, "K_i", None) and not {"K", "K_i"} <= set(context.others)
        return (
            Judgement(None, "choice")
            if is_half and not verdict.confirmed and is_nonunique(context.derivation)
            else verdict
        )

    def of_loop(context: ClaimContext[Designed]) -> Judgement | None:
        if "K" in context.others and of_gain(context).confirmed:
            loop = claimed_loop(context, context.others["K"])
            return Judgement(loop.matrix == context.value, "claimed gain", (loop,), loop.value)
        if context.value == context.expected:
            return None
        if gain_for_loop(context, context.value) is None:
            return Judgement(False, "out of reach")
        return works(context, given("A_cl", LiteralTerm(context.value, "entries")))

    def gain_residuals(context: ClaimContext[Designed]) -> list[list[Scalar]]:
        return [residuals(context, claimed_loop(context, claimed_gain(context)).matrix)] if residuals else []

    def loop_residuals(context: ClaimContext[Designed]) -> list[list[Scalar]]:
        A, B = _pair(context).A.matrix, _pair(context).B.matrix
        loop = claimed_loop(context, context.others["K"]) if "K" in context.others else None
        gap = context.value - loop.matrix if loop else kernel(B.T).T @ (context.value - A)
        return [[*gap, *residuals(context, context.value)]] if residuals else []

    gain = Answer("K", "the gain", "matrix", judge=of_gain, residuals=gain_residuals, is_nonunique=is_nonunique)
    loop = "A - BK, or A + BK under feedback: plus"
    return gain, replace(gain, name="closed_loop", help=loop, judge=of_loop, residuals=loop_residuals, depends_on="K")


def pole_residuals(context: ClaimContext[HasTarget], loop: Matrix) -> list[Scalar]:
    if len(slacks_in(loop)) > MAX_ROUNDED_ENTRIES:
        raise UnsupportedError
    return [characteristic_polynomial(loop, context.task.system.variable) - context.derivation.target.polynomial.scalar]


def judge_with_gain(
    quantity: Callable[[ClaimContext[Designed], Named], Named],
) -> Callable[[ClaimContext[Designed]], Judgement | None]:
    """Return a judge that recomputes a quantity from the claimed gain, if there is one."""

    def judge(context: ClaimContext[Designed]) -> Judgement | None:
        if "K" not in context.others:
            return None
        expected = quantity(context, claimed_loop(context, context.others["K"]))
        value = (
            context.value if isinstance(context.value, Matrix) else monic(context.value, context.task.system.variable)
        )
        shown = expected if isinstance(value, Matrix) else ends(expected)
        return Judgement(are_equal(expected.value, value), "claimed gain", (shown,), expected.value)

    return judge
