"""Find a state feedback that makes the closed-loop transfer matrix normal. Such a feedback always exists."""

from dataclasses import dataclass

from cayley._errors import CheckError
from cayley.algebra.field.scalar import Scalar
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, always
from cayley.analyses.feedback.cyclic_feedback import CyclicPart, cyclic_part
from cayley.analyses.feedback.desired_polynomial import POLE_OPTIONS
from cayley.analyses.feedback.gain_claims import claimed_loop, gain_answers, gain_for_loop, judge_with_gain
from cayley.analyses.steps.new_systems import closed_loop_system
from cayley.analyses.steps.pairs.decomposition import decompose
from cayley.analyses.steps.pairs.rank_test import rank_test
from cayley.analyses.steps.rational.mcmillan import McMillanSteps, mcmillan_steps
from cayley.analyses.steps.rational.normality import NormalityTest, normality_test
from cayley.analyses.steps.rational.transfer import StandardForm, transfer_of_model
from cayley.analyses.steps.state_space import Pair, feedthrough, named_matrix
from cayley.answers.values import Judgement
from cayley.equations.equation import define, equal, given
from cayley.equations.terms import Named


@dataclass(frozen=True)
class NormalisingFeedback(Derivation):
    """A gain that makes the loop normal. `C` is the closed-loop output matrix, if D changes it."""

    part: CyclicPart
    C: Named | None
    form: StandardForm
    test: NormalityTest
    mcmillan: McMillanSteps
    K: Named
    closed_loop: Named
    transfer_matrix: Named


def _loop_transfer(task: Task, loop: Named, K: Named, phi: Scalar | None = None) -> tuple[Named | None, StandardForm]:
    system, C, D = task.system, named_matrix(task.system, "C"), feedthrough(task.system)
    new_C = D and define("C_cl", C + D @ K if task.conventions.sign > 0 else C - D @ K)
    pair = Pair(loop, named_matrix(system, "B"), system.variable)
    return new_C, transfer_of_model(pair, new_C or C, D, full=False, letter="T_c", known=phi)


def derive(task: Task) -> NormalisingFeedback:
    ctrb, x = rank_test(Pair.of(task.system)), task.system.variable
    part = cyclic_part(task, ctrb, None if ctrb.is_full else decompose(ctrb, full=task.full))
    K, loop = part.placement.K, part.placement.loop
    C, form = _loop_transfer(task, loop, K, part.placement.characteristic.polynomial.scalar)
    test, mcmillan = normality_test(form.P.matrix, form.d, x), mcmillan_steps(form, x, full=False)
    if test.witness:
        raise CheckError("a minor of the closed loop's numerator is no multiple of its denominator")
    return NormalisingFeedback(
        part=part,
        C=C,
        form=form,
        test=test,
        mcmillan=mcmillan,
        K=K,
        closed_loop=loop,
        transfer_matrix=form.T,
        checks={"McMillan polynomial": (equal(mcmillan.q, form.d),)},
        assumed=(*part.placement.assumed, *form.assumed),
        rounding_constraints=part.placement.rounding_constraints(ctrb.pair, task.conventions.sign),
    )


def _transfer(claim: ClaimContext[NormalisingFeedback], loop: Named) -> StandardForm:
    is_claimed = "K" in claim.others and claimed_loop(claim, claim.others["K"]).matrix == loop.matrix
    K = claim.others["K"] if is_claimed else gain_for_loop(claim, loop.matrix)
    assert K is not None
    return _loop_transfer(claim.task, loop, given("K", K))[1]


def _judge_loop(claim: ClaimContext[NormalisingFeedback], loop: Named) -> Judgement:
    x, part = claim.task.system.variable, claim.derivation.part
    form = _transfer(claim, loop)
    q = mcmillan_steps(form, x, full=False).q
    phi = form.model.characteristic.polynomial.scalar if form.model else None
    has_target = not part.is_requested or part.placement.characteristic.polynomial.scalar == phi
    evidence = (loop, form.T, equal(form.d, form.d.written), equal(q, q.written))
    return Judgement(q.scalar == form.d.scalar and has_target, "normal loop", evidence)


ANALYSIS = Analysis(
    listing=(Topic.DESIGN, 60),
    summary="A state feedback that makes the transfer matrix of the closed loop normal.",
    derive=derive,
    needs=("ABC",),
    produces=closed_loop_system,
    options=POLE_OPTIONS,
    answers=(
        *gain_answers(_judge_loop, always),
        Answer(
            "transfer_matrix",
            "of the closed loop",
            "matrix",
            depends_on="K",
            is_nonunique=always,
            judge=judge_with_gain(lambda claim, loop: _transfer(claim, loop).T),
        ),
    ),
)
