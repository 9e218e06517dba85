"""Find a minimal realisation of a transfer matrix or of a larger model."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import degree as degree_of
from cayley.algebra.polynomials import polynomial_part
from cayley.analyses.declaration import Analysis, Answer, ClaimContext, Derivation, Task, Topic, choice, nonunique
from cayley.analyses.judges import judge_realisation, refute_by_modes, transfer_residuals
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.rational.descriptor import require_regular
from cayley.analyses.steps.rational.mcmillan import McMillanSteps, mcmillan_steps
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.state_space import named_matrix, transfer_formula
from cayley.analyses.transfer.realisation_methods import (
    ColumnRealisation,
    GilbertRealisation,
    Model,
    StateReduction,
    column_realisation,
    gilbert_realisation,
    remove_hidden_states,
)
from cayley.answers.values import Judgement
from cayley.equations.equation import equal, given, work_out
from cayley.equations.functions import degree
from cayley.equations.terms import LiteralTerm, Named, Term
from cayley.reading.case import System


@dataclass(frozen=True)
class Realisation(Derivation):
    """A minimal realisation of the strictly proper G in T = D + G. `start` is None if a given model is reduced."""

    form: StandardForm
    G: Named
    is_proper: bool
    start: ColumnRealisation | GilbertRealisation | None
    reductions: list[StateReduction]
    mcmillan: McMillanSteps
    model: Model | None
    order: int
    A: Term | Matrix
    B: Term | Matrix
    C: Term | Matrix
    D: Named
    exists: bool = True


def derive(task: Task) -> Realisation:
    system, x, of_x = task.system, task.system.variable, f"({task.system.variable.generator.name})"
    is_given = "A" in system.matrices and not system.is_descriptor and task.options["method"] == "reduction"
    form = standard_form(system, full=task.full and not is_given)
    direct = form.T.matrix.map(lambda f: polynomial_part(f, x))
    is_proper = all(degree_of(p, x) <= 0 for p in direct)
    D = given("D" if is_proper else "D" + of_x, LiteralTerm(direct, "entries"))
    G = given("G" + of_x, LiteralTerm(form.T.matrix - direct, "entries"), form.T - D)
    start: ColumnRealisation | GilbertRealisation | None = None
    reductions: list[StateReduction] = []
    model: Model | None = None
    if is_given:
        model = named_matrix(system, "A"), named_matrix(system, "B"), named_matrix(system, "C")
        reductions = [remove_hidden_states(model, x, unobservable=False, index="c")]
        model = reductions[0].model
    elif not G.matrix.is_zero:
        start = gilbert_realisation(G, x) if task.options["method"] == "gilbert" else column_realisation(G, x, "c")
        model = start.model
    # A single fraction in lowest terms gives an observable companion form.
    if model and not isinstance(start, GilbertRealisation) and not (start and form.is_scalar):
        reductions.append(remove_hidden_states(model, x, unobservable=True, index="m"))
        model = reductions[-1].model
    mcmillan, order, (p, m) = mcmillan_steps(form, x, full=False), model[0].matrix.height if model else 0, direct.shape
    formula = transfer_formula(*model, None if direct.is_zero else D, x) if model else None
    checks = {
        "the same transfer matrix": (work_out(formula, form.T, form="entries") if formula else equal(D, form.T),),
        "McMillan degree": (equal(degree(form.d if form.is_scalar else mcmillan.q, x), order),),
    }
    A, B, C = model or (Matrix.zeros(0, 0), Matrix.zeros(0, m), Matrix.zeros(p, 0))
    assumed = (*form.assumed, *(factor for step in reductions for factor in step.test.assumed))
    return Realisation(
        form=form,
        G=G,
        is_proper=is_proper,
        start=start,
        reductions=reductions,
        mcmillan=mcmillan,
        model=model,
        order=order,
        A=A,
        B=B,
        C=C,
        D=D,
        checks=checks,
        assumed=assumed,
    )


def _judge_model(claim: ClaimContext[Realisation]) -> Judgement | None:
    if judgement := judge_realisation(claim, claim.derivation.G.matrix):
        return judgement
    return refute_by_modes(claim, claim.expected) if claim.others.get("A") is claim.value else None


def _produces(task: Task, result: Realisation) -> System:
    if not result.model or not result.is_proper:
        error = "no states" if result.is_proper else "a polynomial D"
        raise UnsupportedError(f"its model has {error}, so nothing can work on it")
    return new_system(task, {name: M.matrix for name, M in zip("ABCD", (*result.model, result.D), strict=True)})


ANALYSIS = Analysis(
    listing=(Topic.MODELS, 40),
    summary="A state-space model of least order, from a transfer matrix or from a larger model.",
    derive=require_regular(derive),
    needs=("ABC", "T"),
    is_basis_free=True,
    supports=("E",),
    produces=_produces,
    options=(choice("method", "reduction", "gilbert"),),
    asked=("A", "B", "C"),
    answers=(
        Answer("exists", "false if sE - A is singular for every s", "truth"),
        Answer("order", "the McMillan degree", "count", in_special_cases=True),
        *(nonunique(name, "of the minimal model", _judge_model, transfer_residuals) for name in "ABC"),
        Answer("D", "the polynomial part of T, which is constant if T is proper", "matrix"),
    ),
)
