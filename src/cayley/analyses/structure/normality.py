"""Test whether a transfer matrix, or the resolvent (sI - A)⁻¹, is normal."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra import polynomials
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.polynomials import common_denominator
from cayley.analyses.declaration import Analysis, Answer, Derivation, Option, Task, Topic
from cayley.analyses.steps.rational.mcmillan import McMillanSteps, mcmillan_steps
from cayley.analyses.steps.rational.normality import NormalityTest, normality_test, normality_verdict
from cayley.analyses.steps.rational.transfer import NUMERATOR, StandardForm, standard_form
from cayley.analyses.steps.special_values import SpecialValues, special_values
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.analyses.steps.state_space import state_matrix
from cayley.equations.equation import Equation, Nonzero, equal, given
from cayley.equations.terms import Named, factored
from cayley.reading.text.nodes import read_choice


@dataclass(frozen=True)
class ResolventFraction:
    """The resolvent as the adjugate over the determinant, with their `common` factor."""

    characteristic: CharacteristicSteps
    resolvent: ResolventSteps
    common: Scalar


@dataclass(frozen=True)
class Normality(Derivation):
    """The normality test. It has either a `resolvent`, or the `form` and `mcmillan` of a transfer matrix."""

    resolvent: ResolventFraction | None
    form: StandardForm | None
    mcmillan: McMillanSteps | None
    test: NormalityTest
    special: SpecialValues
    normal: bool
    numerator: Named
    denominator: Named
    mcmillan_polynomial: Named


def derive(task: Task) -> Normality:
    system, x, of_x = task.system, task.system.variable, f"({task.system.variable.generator.name})"
    has_transfer = "T" in system.matrices or {"B", "C"} <= set(system.matrices)
    subject = task.options["of"] or ("transfer-matrix" if has_transfer else "resolvent")
    if "A" not in system.matrices if subject == "resolvent" else not has_transfer:
        raise UnsupportedError(f"the system has no {subject.replace('-', ' ')}: it has {', '.join(system.matrices)}")
    fraction, form, mcmillan = None, None, None
    if subject == "resolvent":
        A = state_matrix(system)
        phi = characteristic_steps(A, x, full=task.full)
        resolvent = resolvent_steps(A, phi, x)
        T, d = resolvent.inverse, given("d" + of_x, factored(common_denominator(resolvent.inverse.matrix, x)))
        P = given("P" + of_x, factored((d * T).value), d * T)
        q = given("q" + of_x, phi.factors.sides[-1].value, phi.polynomial)
        fraction = ResolventFraction(phi, resolvent, polynomials.gcd(resolvent.adjugate.matrix, x))
    else:
        form = standard_form(system, full=task.full)
        mcmillan = mcmillan_steps(form, x, full=False)
        T, P, d, q = form.T, form.P, form.d, mcmillan.q
    test = normality_test(P.matrix, d, x)
    return Normality(
        resolvent=fraction,
        form=form,
        mcmillan=mcmillan,
        test=test,
        special=special_values(T.matrix, lambda M: normality_verdict(M, x)),
        normal=test.witness is None,
        numerator=P,
        denominator=d,
        mcmillan_polynomial=q,
        checks={"McMillan polynomial": (_mcmillan_check(q, d, is_normal=test.witness is None),)},
        assumed=(*normality_verdict(T.matrix, x)[1], *(mcmillan.assumed if mcmillan else ())),
    )


def _mcmillan_check(q: Named, d: Named, *, is_normal: bool) -> Equation:
    """Check that the McMillan polynomial q equals d exactly if the matrix is normal."""
    if is_normal:
        return equal(q, d)
    Nonzero(equal(q - d))
    return equal(q, factored((q / d).value) * d)


ANALYSIS = Analysis(
    listing=(Topic.TRANSFER, 50),
    summary="Whether d(s) divides every 2×2 minor of P(s), for a transfer matrix or the resolvent P(s)/d(s).",
    derive=derive,
    needs=("A", "T"),
    options=(
        Option(
            "of",
            "transfer-matrix (default where there is one), or resolvent",
            lambda node, _: read_choice(node, ("transfer-matrix", "resolvent"), "a matrix to test"),
        ),
    ),
    answers=(
        Answer("normal", "the verdict", "truth"),
        NUMERATOR,
        Answer("denominator", "the monic least common denominator d(s)", "expression", monic=True),
        Answer("mcmillan_polynomial", "q(s)", "expression", monic=True),
    ),
)
