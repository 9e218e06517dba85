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
from cayley.equations.terms import Named, Written

# The limit is needed because the characteristic polynomial has a term for each product of the rounding errors.
MAX_ROUNDED_ENTRIES = 18

Designed = TypeVar("Designed", bound=FeedbackDesign)


def claimed_loop(trial: ClaimContext[FeedbackDesign], K: Matrix) -> Named:
    """Return the closed loop for K. Any integrators use the claimed K_i, or else the computed one."""
    K_i = getattr(trial.derivation, "K_i", None)
    gain = given("K_a", Matrix.blocks([[K, trial.others.get("K_i", K_i.matrix)]])) if K_i else given("K", K)
    return closed_loop_matrix(_pair(trial), gain, trial.task.conventions.sign)


def _pair(trial: ClaimContext[FeedbackDesign]) -> Pair:
    return getattr(trial.derivation, "pair", None) or Pair.of(trial.task.system)


def claimed_gain(trial: ClaimContext[FeedbackDesign]) -> Matrix:
    """Return the claimed K, or the computed one if none is claimed."""
    assert trial.derivation.K is not None
    gain: Matrix = trial.others.get("K", trial.derivation.K.matrix)
    return gain


def gain_for_loop(trial: ClaimContext[FeedbackDesign], loop: Matrix) -> Matrix | None:
    """Return a gain that gives this closed loop, or None if there is none."""
    A, B = _pair(trial).A.matrix, _pair(trial).B.matrix
    change, columns = (loop - A) * trial.task.conventions.sign, echelon(B).columns
    if rank(Matrix.blocks([[B, change]])) > len(columns):
        return None
    return basic_solution(B, columns, change)


def gain_answers(
    works: Callable[[ClaimContext[Designed], Named], Judgement],
    is_choice: Callable[[Designed], bool],
    misses: Callable[[ClaimContext[Designed], Matrix], list[Scalar]] | None = None,
) -> tuple[Answer, Answer]:
    """Declare the answers K and closed_loop. `works` tests a closed loop, and `misses` is needed for a rounded one."""

    def of_gain(trial: ClaimContext[Designed]) -> Judgement:
        found = works(trial, claimed_loop(trial, claimed_gain(trial)))
        is_half = getattr(trial.derivation, "K_i", None) and not {"K", "K_i"} <= set(trial.others)
        return Judgement(None, "choice") if is_half and not found.confirmed and is_choice(trial.derivation) else found

    def of_loop(trial: ClaimContext[Designed]) -> Judgement | None:
        if "K" in trial.others and of_gain(trial).confirmed:
            loop = claimed_loop(trial, trial.others["K"])
            return Judgement(loop.matrix == trial.value, "claimed gain", (loop,), loop.value)
        if trial.value == trial.expected:
            return None
        if gain_for_loop(trial, trial.value) is None:
            return Judgement(False, "out of reach")
        return works(trial, given("A_cl", Written(trial.value, "entries")))

    def gain_misses(trial: ClaimContext[Designed]) -> list[list[Scalar]]:
        return [misses(trial, claimed_loop(trial, claimed_gain(trial)).matrix)] if misses else []

    def loop_misses(trial: ClaimContext[Designed]) -> list[list[Scalar]]:
        A, B = _pair(trial).A.matrix, _pair(trial).B.matrix
        loop = claimed_loop(trial, trial.others["K"]) if "K" in trial.others else None
        gap = trial.value - loop.matrix if loop else kernel(B.T).T @ (trial.value - A)
        return [[*gap, *misses(trial, trial.value)]] if misses else []

    gain = Answer("K", "the gain", "matrix", judge=of_gain, residuals=gain_misses, is_nonunique=is_choice)
    loop = "A - BK, or A + BK under feedback: plus"
    return gain, replace(gain, name="closed_loop", help=loop, judge=of_loop, residuals=loop_misses, depends_on="K")


def pole_residuals(trial: ClaimContext[HasTarget], loop: Matrix) -> list[Scalar]:
    if len(slacks_in(loop)) > MAX_ROUNDED_ENTRIES:
        raise UnsupportedError
    return [characteristic_polynomial(loop, trial.task.system.variable) - trial.derivation.target.polynomial.scalar]


def judge_with_gain(
    quantity: Callable[[ClaimContext[Designed], Named], Named],
) -> Callable[[ClaimContext[Designed]], Judgement | None]:
    """Return a judge that recomputes a quantity from the claimed gain, if there is one."""

    def judge(trial: ClaimContext[Designed]) -> Judgement | None:
        if "K" not in trial.others:
            return None
        found = quantity(trial, claimed_loop(trial, trial.others["K"]))
        value = trial.value if isinstance(trial.value, Matrix) else monic(trial.value, trial.task.system.variable)
        shown = found if isinstance(value, Matrix) else ends(found)
        return Judgement(are_equal(found.value, value), "claimed gain", (shown,), found.value)

    return judge
