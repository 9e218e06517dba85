"""The transfer matrix from the coefficients of the characteristic polynomial, in lowest terms."""

from dataclasses import dataclass
from functools import reduce

from cayley.algebra import polynomials
from cayley.algebra.linear.elimination import solve
from cayley.analyses.answers import Answer
from cayley.analyses.declaration import Analysis, Derivation, Task
from cayley.analyses.steps.model import Pair, datum, feedthrough, resolvent_pencil, system_pencil
from cayley.analyses.steps.products import new_system
from cayley.analyses.steps.rational.descriptor import if_regular
from cayley.analyses.steps.rational.divisors import witnesses
from cayley.analyses.steps.rational.transfer import NUMERATOR, FromModel, StandardForm, standard_form
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import gcd
from cayley.equations.terms import Named
from cayley.reading.case import System

MOST_STATES_TO_ELIMINATE = 5


@dataclass(frozen=True)
class TransferMatrix(Derivation):
    form: StandardForm
    matrix: Named
    numerator: Named
    denominator: Named
    exists: bool = True


def derive(task: Task) -> TransferMatrix:
    form, x = standard_form(task.system, full=task.full), task.system.variable
    if form.model:
        checks = {"state equation": _state_equation(task.system, form.T, form.model, full=task.full)}
    else:
        listed = witnesses([form.d.scalar, *filter(None, form.P.matrix)], lambda items: polynomials.gcd(items, x))
        checks = {"lowest terms": (equal(gcd(listed.polynomials, x, listed.count), 1),)}
    if form.descriptor:
        checks["state equation"] = (equal(system_pencil(task.system) @ form.descriptor.X, datum(task.system, "B")),)
    return TransferMatrix(form, form.T, form.P, form.d, checks=checks, assumed=form.assumed)


def _state_equation(system: System, T: Named, model: FromModel, *, full: bool) -> tuple[Equation, ...]:
    """X with (sI - A)X = B, and CX + D = T. In brief, or for many states, Y = φX is taken from the nested sums."""
    pair, C, D = Pair.of(system), datum(system, "C"), feedthrough(system)
    pencil, phi = resolvent_pencil(pair.A, pair.x), model.characteristic.polynomial
    if not full or pair.order > MOST_STATES_TO_ELIMINATE:
        Y = given(f"Y({pair.x.generator.name})", reduce(lambda M, V: M * pair.x + V, (V.matrix for V in model.V)))
        return equal(pencil @ Y, phi * pair.B), equal((C @ Y) / phi + D if D else (C @ Y) / phi, T)
    X = given(f"X({pair.x.generator.name})", solve(pencil.matrix, pair.B.matrix))
    assert X.definition
    return X.definition, equal(pencil @ X, pair.B), equal(C @ X + D if D else C @ X, T)


ANALYSIS = Analysis(
    name="transfer-matrix",
    summary="C(sI - A)⁻¹B + D without inverting a matrix, cancelled to P(s)/d(s).",
    derive=if_regular(derive),
    supports=("E",),
    produces=lambda task, found: new_system(task, {"T": found.matrix.matrix}),
    needs=("ABC", "T"),
    answers=(
        Answer("exists", "false if sE - A is singular for every s", "truth"),
        Answer("matrix", "T(s)", "matrix"),
        NUMERATOR,
        Answer("denominator", "the monic least common denominator d(s)", "expression", monic=True),
    ),
)
