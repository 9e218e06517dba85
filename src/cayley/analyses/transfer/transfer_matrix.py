"""Find the transfer matrix of a state model, in lowest terms."""

from dataclasses import dataclass

from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic, methods
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.rational.descriptor import require_regular
from cayley.analyses.steps.rational.transfer import NUMERATOR, StandardForm, TransferSteps, standard_form
from cayley.analyses.steps.state_space import named_matrix, resolvent_pencil, system_pencil
from cayley.equations.equation import Equation, work_out
from cayley.equations.terms import Named, Precomputed, factored


@dataclass(frozen=True)
class TransferMatrix(Derivation):
    form: StandardForm
    matrix: Named
    numerator: Named
    denominator: Named
    exists: bool = True


def derive(task: Task) -> TransferMatrix:
    form, x = standard_form(task.system, full=task.full, method=task.method), task.system.variable
    if form.model:
        checks = {"state equation": _state_equation(form.T, form.model)}
    elif form.descriptor and form.d.scalar == 1:
        checks = {}
    else:
        checks = {"lowest terms": (form.in_lowest_terms(x),)}
    if form.descriptor:
        product = Precomputed(system_pencil(task.system)) @ form.descriptor.X
        checks["state equation"] = (work_out(product, named_matrix(task.system, "B")),)
    return TransferMatrix(form, form.T, form.P, form.d, checks=checks, assumed=form.assumed)


def _state_equation(T: Named, model: TransferSteps) -> tuple[Equation, ...]:
    """Check that Y/φ solves the transformed state equation and gives T."""
    pair, phi = model.pair, model.characteristic.polynomial
    output = pair.multiply(model.other, model.Y) / phi
    state = pair.multiply(Precomputed(resolvent_pencil(pair.A, pair.x)), model.Y)
    fraction = factored(pair.multiply(model.other, model.Y).value) / factored(phi.value)
    sides = (output + model.D, fraction + model.D.written) if model.D else (output, fraction)
    return work_out(state, phi * pair.B, form="expanded"), Equation((*sides, T), sides[1])


ANALYSIS = Analysis(
    listing=(Topic.TRANSFER, 10),
    summary="C(sI - A)⁻¹B + D, cancelled to P(s)/d(s).",
    derive=require_regular(derive),
    supports=("E",),
    produces=lambda task, result: new_system(task, {"T": result.matrix.matrix}),
    needs=("ABC", "T"),
    is_basis_free=True,
    options=(methods("cayley-hamilton", "inverse"),),
    answers=(
        Answer("exists", "false if sE - A is singular for every s", "truth"),
        Answer("matrix", "T(s)", "matrix"),
        NUMERATOR,
        Answer("denominator", "the monic least common denominator d(s)", "expression", monic=True),
    ),
)
