"""Pole placement for a pair, which serves both controllers and observers."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.polynomials import divide
from cayley.analyses.declaration import ClaimContext, Derivation, Task
from cayley.analyses.feedback.controllable_part import Placement, place_controllable
from cayley.analyses.feedback.desired_polynomial import DesiredPolynomial, HasTarget, desired_polynomial
from cayley.analyses.feedback.single_input import PlacementProblem
from cayley.analyses.steps.pairs.decomposition import Decomposition, decompose
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import Pair
from cayley.answers.values import Judgement
from cayley.equations.equation import Nonzero, are_equal, equal, given
from cayley.equations.terms import Named, expanded


@dataclass(frozen=True)
class PlacedPoles(Derivation):
    """A gain that gives the closed loop the desired characteristic polynomial."""

    target: DesiredPolynomial
    rank_test: RankTest
    split: Decomposition | None
    rest: DesiredPolynomial  # The desired polynomial of the controllable part.
    placement: Placement
    K: Named
    closed_loop: Named
    exists: bool = True

    @property
    def characteristic(self) -> CharacteristicSteps:
        return self.placement.characteristic

    @property
    def poles(self) -> tuple[tuple[RootGroup, ...], tuple[RootGroup, ...]]:
        """The open-loop poles and the closed-loop poles."""
        pair = self.rank_test.pair
        before = characteristic_polynomial(pair.A.matrix, pair.x)
        return root_groups(before, pair.x), root_groups(self.target.polynomial.scalar, pair.x)


@dataclass(frozen=True)
class Unplaceable(Derivation):
    """The proof that no gain exists: the polynomial of the fixed modes does not divide the desired polynomial."""

    target: DesiredPolynomial
    rank_test: RankTest
    split: Decomposition
    remainder: Named
    exists: bool = False


def place_poles(
    pair: Pair, desired: DesiredPolynomial, sign: int, task: Task, label: str, method: str
) -> PlacedPoles | Unplaceable:
    if (count := len(desired.d)) != pair.order:
        raise UnsupportedError(f"found {count} pole{'s' * (count != 1)}, expected one for each state, {pair.order}")
    test = rank_test(pair)
    parts, rest = None if test.is_full else decompose(test, full=task.full), desired
    if parts:
        fixed = parts.fixed.polynomial
        quotient, left_over = divide(desired.polynomial.scalar, fixed.scalar, pair.x)
        if not is_zero(left_over):
            remainder = given(f"r({pair.x.generator.name})", expanded(left_over))
            Nonzero(equal(remainder))
            checks = {"division": (equal(desired.polynomial, expanded(quotient) * fixed.written + remainder.written),)}
            assumed = (*test.assumed, *parts.assumed, left_over.collect([pair.x.generator])[0][1])
            return Unplaceable(desired, test, parts, remainder, checks=checks, assumed=assumed)
        rest = desired_polynomial(quotient, pair.x, desired.polynomial / fixed, letter="φ_1")
    problem = PlacementProblem(test, rest, sign, full=task.full, label=label, layout=task.conventions.companion)
    placement = place_controllable(problem, parts, method)
    checks = {"closed-loop polynomial": (equal(placement.characteristic.polynomial, desired.polynomial),)}
    return PlacedPoles(
        target=desired,
        rank_test=test,
        split=parts,
        rest=rest,
        placement=placement,
        K=placement.K,
        closed_loop=placement.loop,
        checks=checks,
        assumed=placement.assumed,
        rounding_constraints=placement.rounding_constraints(pair, sign),
    )


def judge_poles(context: ClaimContext[HasTarget], loop: Named) -> Judgement:
    phi = characteristic_steps(loop, context.task.system.variable, full=False, letter="φ_cl").polynomial
    return Judgement(are_equal(phi.value, context.derivation.target.polynomial.value), "poles", (loop, phi))


def has_many_gains(placed: PlacedPoles) -> bool:
    return placed.split is not None or placed.rank_test.pair.channels > 1
