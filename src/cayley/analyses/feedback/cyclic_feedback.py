"""A state feedback that makes the closed loop cyclic."""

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
    """The steps that give the controllable part a cyclic matrix. `target` is ours unless `is_asked`."""

    reach: RankTest
    split: Decomposition | None
    target: DesiredPolynomial
    is_asked: bool
    placement: Placement


@dataclass(frozen=True)
class CyclicFeedback(Derivation):
    """With `shares_a_root`, the target and A_3 have a common root, and the gain must couple the two blocks."""

    part: CyclicPart
    reach: RankTest
    split: Decomposition | None
    rest: MinimalPolynomial | None
    shares_a_root: bool
    placement: Placement
    K: Named
    closed_loop: Named
    minimal_polynomial: Named
    exists: bool = True


@dataclass(frozen=True)
class NeverCyclic(Derivation):
    reach: RankTest
    split: Decomposition
    rest: MinimalPolynomial
    exists: bool = False


def cyclic_part(task: Task, found: RankTest, parts: Decomposition | None) -> CyclicPart:
    """A target for the whole closed loop is accepted too, if it contains the modes that cannot move."""
    x, asked, fixed = found.pair.x, desired_from_options(task), parts.fixed.polynomial.scalar if parts else ONE
    wanted = asked
    if wanted is None:
        root = next(c for c in _stable_roots(task) if not is_zero(evaluate(fixed, x, c)))
        wanted = desired_polynomial((x - root) ** found.rank, x, expanded(x - root) ** found.rank)
    elif parts and len(wanted.d) == found.pair.order and divides(fixed, wanted.polynomial.scalar, x):
        quotient = wanted.polynomial.written / parts.fixed.polynomial
        wanted = desired_polynomial(wanted.polynomial.scalar / fixed, x, quotient)
    if len(wanted.d) != found.rank:
        poles = f"{len(wanted.d)} pole{'s' * (len(wanted.d) != 1)}"
        raise UnsupportedError(f"found {poles}, expected one for each controllable state, {found.rank}")
    problem = PlacementProblem(found, wanted, task.conventions.sign, task.full)
    return CyclicPart(found, parts, wanted, asked is not None, place_controllable(problem, parts, "canonical"))


def _stable_roots(task: Task) -> Iterator[Scalar]:
    """Stable ones: -1, -2, …, or in discrete time 0, 1/2, 2/3, …"""
    return (1 - ONE / c if task.system.time == "discrete" else -ONE * c for c in count(1))


def derive(task: Task) -> CyclicFeedback | NeverCyclic:
    pair = Pair.of(task.system)
    found, x = rank_test(pair), pair.x
    parts = None if found.is_full else decompose(found, full=task.full)
    rest = minimal_steps(parts.A_3, x, full=task.full, index="3") if parts else None
    if parts and rest and not rest.is_cyclic:
        checks = {"annihilation": minimality_check(parts.A_3, rest.psi, x)}
        return NeverCyclic(found, parts, rest, checks=checks, assumed=(*found.assumed, *parts.assumed))
    part = cyclic_part(task, found, parts)
    placement, product = part.placement, part.target.polynomial * rest.psi if rest else part.target.polynomial
    shares_a_root = rest is not None and gcd([part.target.polynomial.scalar, rest.psi.scalar], x) != 1
    if parts and shares_a_root:
        placement = _couple_blocks(placement, parts, pair, task)
    psi = given(f"ψ_cl({x.generator.name})", factored(product.value), product)
    return CyclicFeedback(
        part=part,
        reach=found,
        split=parts,
        rest=rest,
        shares_a_root=shares_a_root,
        placement=placement,
        K=placement.K,
        closed_loop=placement.loop,
        minimal_polynomial=psi,
        checks={"annihilation": minimality_check(placement.loop, psi, x)},
        assumed=(*placement.assumed, *(cyclicity_verdict(placement.loop.matrix, x)[1] if rest else ())),
        rounding_constraints=placement.demands(pair, task.conventions.sign),
    )


def _couple_blocks(placement: Placement, parts: Decomposition, pair: Pair, task: Task) -> Placement:
    """Almost every K_2 joins the two blocks into one chain at each root that they share."""
    m, width = pair.channels, pair.order - parts.rank
    couplings = (u @ v.T for v in candidate_vectors(width) for u in candidate_vectors(m))
    for K_2 in (Matrix.zeros(m, width), *couplings):
        coupled = add_coupling(placement, parts, pair, K_2, task.conventions.sign, full=task.full)
        if degree(minimal_polynomial(coupled.loop.matrix, pair.x), pair.x) == pair.order:
            return coupled
    raise CheckError("no coupling of the two blocks makes the closed loop cyclic")


def _judge_loop(trial: ClaimContext[CyclicFeedback], loop: Named) -> Judgement:
    x, found = trial.task.system.variable, trial.derivation
    steps = minimal_steps(loop, x, full=False, index="cl")
    has_target = not found.part.is_asked or steps.characteristic.polynomial.scalar == found.minimal_polynomial.scalar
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
            is_nonunique=lambda found: not found.part.is_asked,
            judge=judge_with_gain(
                lambda trial, loop: minimal_steps(loop, trial.task.system.variable, full=False, index="cl").psi
            ),
        ),
    ),
)
