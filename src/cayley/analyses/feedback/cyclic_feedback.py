"""Find a state feedback that makes the closed loop cyclic."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from cayley._errors import CheckError, UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.forms.minimal import candidate_vectors, minimal_polynomial
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import degree, divides, gcd
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, always
from cayley.analyses.feedback.controllable_part import Placement, add_coupling, place_controllable
from cayley.analyses.feedback.desired_polynomial import (
    POLE_OPTIONS,
    DesiredPolynomial,
    desired_from_options,
    desired_polynomial,
)
from cayley.analyses.feedback.gain_claims import gain_answers, judge_with_gain
from cayley.analyses.feedback.single_input import PlacementProblem
from cayley.analyses.steps.new_systems import closed_loop_system
from cayley.analyses.steps.pairs.decomposition import Decomposition, decompose
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.spectrum.minimal import MinimalPolynomial, cyclicity_verdict, minimal_steps, minimality_check
from cayley.analyses.steps.state_space import Pair
from cayley.answers.values import Judgement
from cayley.equations.equation import ends, given
from cayley.equations.terms import Named, expanded, factored


@dataclass(frozen=True)
class CyclicPart:
    """A feedback that makes the controllable part cyclic. `target` is a default unless it `is_requested`."""

    rank_test: RankTest
    split: Decomposition | None
    target: DesiredPolynomial
    is_requested: bool
    placement: Placement


@dataclass(frozen=True)
class CyclicFeedback(Derivation):
    """A gain that makes the loop cyclic. If the target `shares_a_root` with A_3, it couples the two blocks."""

    part: CyclicPart
    rank_test: RankTest
    split: Decomposition | None
    fixed_part: MinimalPolynomial | None
    shares_a_root: bool
    placement: Placement
    K: Named
    closed_loop: Named
    minimal_polynomial: Named
    exists: bool = True


@dataclass(frozen=True)
class NeverCyclic(Derivation):
    """No gain makes the loop cyclic, since the uncontrollable part is not cyclic."""

    rank_test: RankTest
    split: Decomposition
    fixed_part: MinimalPolynomial
    exists: bool = False


def cyclic_part(task: Task, test: RankTest, split: Decomposition | None) -> CyclicPart:
    """Place the controllable poles. A target for the whole loop must contain the uncontrollable modes."""
    x, requested, fixed = test.pair.x, desired_from_options(task), split.fixed.polynomial.scalar if split else ONE
    desired = requested
    if desired is None:
        root = next(c for c in _stable_roots(task) if not is_zero(evaluate(fixed, x, c)))
        desired = desired_polynomial((x - root) ** test.rank, x, expanded(x - root) ** test.rank)
    elif split and len(desired.d) == test.pair.order and divides(fixed, desired.polynomial.scalar, x):
        quotient = desired.polynomial.written / split.fixed.polynomial
        desired = desired_polynomial(desired.polynomial.scalar / fixed, x, quotient)
    if len(desired.d) != test.rank:
        poles = f"{len(desired.d)} pole{'s' * (len(desired.d) != 1)}"
        raise UnsupportedError(f"found {poles}, expected one for each controllable state, {test.rank}")
    problem = PlacementProblem(test, desired, task.conventions.sign, task.full)
    return CyclicPart(test, split, desired, requested is not None, place_controllable(problem, split, "canonical"))


def _stable_roots(task: Task) -> Iterator[Scalar]:
    """Return the default poles to try: -1, -2, …, or in discrete time 0, 1/2, 2/3, …"""
    return (1 - ONE / c if task.system.time == "discrete" else -ONE * c for c in count(1))


def derive(task: Task) -> CyclicFeedback | NeverCyclic:
    pair = Pair.of(task.system)
    test, x = rank_test(pair), pair.x
    split = None if test.is_full else decompose(test, full=task.full)
    fixed_part = minimal_steps(split.A_3, x, full=task.full, index="3") if split else None
    if split and fixed_part and not fixed_part.is_cyclic:
        checks = {"annihilation": minimality_check(split.A_3, fixed_part.psi, x)}
        return NeverCyclic(test, split, fixed_part, checks=checks, assumed=(*test.assumed, *split.assumed))
    part = cyclic_part(task, test, split)
    placement, target = part.placement, part.target.polynomial
    product = target * fixed_part.psi if fixed_part else target
    shares_a_root = fixed_part is not None and gcd([target.scalar, fixed_part.psi.scalar], x) != 1
    if split and shares_a_root:
        placement = _couple_blocks(placement, split, pair, task)
    psi = given(f"ψ_cl({x.generator.name})", factored(product.value), product)
    return CyclicFeedback(
        part=part,
        rank_test=test,
        split=split,
        fixed_part=fixed_part,
        shares_a_root=shares_a_root,
        placement=placement,
        K=placement.K,
        closed_loop=placement.loop,
        minimal_polynomial=psi,
        checks={"annihilation": minimality_check(placement.loop, psi, x)},
        assumed=(*placement.assumed, *(cyclicity_verdict(placement.loop.matrix, x)[1] if fixed_part else ())),
        rounding_constraints=placement.rounding_constraints(pair, task.conventions.sign),
    )


def _couple_blocks(placement: Placement, split: Decomposition, pair: Pair, task: Task) -> Placement:
    """Find a coupling K_2 that joins the two blocks into one Jordan chain at each common root. Almost any does."""
    m, width = pair.channels, pair.order - split.rank
    couplings = (u @ v.T for v in candidate_vectors(width) for u in candidate_vectors(m))
    for K_2 in (Matrix.zeros(m, width), *couplings):
        coupled = add_coupling(placement, split, pair, K_2, task.conventions.sign, full=task.full)
        if degree(minimal_polynomial(coupled.loop.matrix, pair.x), pair.x) == pair.order:
            return coupled
    raise CheckError("no coupling of the two blocks makes the closed loop cyclic")


def _judge_loop(claim: ClaimContext[CyclicFeedback], loop: Named) -> Judgement:
    x, result = claim.task.system.variable, claim.derivation
    steps = minimal_steps(loop, x, full=False, index="cl")
    phi = steps.characteristic.polynomial.scalar
    has_target = not result.part.is_requested or phi == result.minimal_polynomial.scalar
    evidence = loop, steps.characteristic.factors, ends(steps.psi)
    return Judgement(steps.is_cyclic and has_target, "cyclic loop", evidence)


ANALYSIS = Analysis(
    listing=(Topic.DESIGN, 50),
    summary="A state feedback that makes the closed loop cyclic, or why there is none.",
    derive=derive,
    needs=("AB",),
    produces=closed_loop_system,
    options=POLE_OPTIONS,
    answers=(
        Answer("exists", "whether there is such a gain", "truth", in_special_cases=True),
        *gain_answers(_judge_loop, always),
        Answer(
            "minimal_polynomial",
            "of the closed loop",
            "expression",
            monic=True,
            depends_on="K",
            is_nonunique=lambda result: not result.part.is_requested,
            judge=judge_with_gain(
                lambda claim, loop: minimal_steps(loop, claim.task.system.variable, full=False, index="cl").psi
            ),
        ),
    ),
)
