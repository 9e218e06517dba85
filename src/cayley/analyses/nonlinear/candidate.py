"""Lyapunov's direct method for a given candidate function V."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

from cayley._errors import UnsupportedError
from cayley.algebra.field import calculus
from cayley.algebra.field.calculus import evaluate, substitute
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.definiteness import (
    MAX_FORM_ORDER,
    Definiteness,
    gradient_at_origin,
    quadratic_part,
    sign_near_origin,
)
from cayley.algebra.models.symbols import jacobian, shift_order
from cayley.algebra.regions.cells import ParameterValues
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.modelling.equation_writer import EquationWriter
from cayley.analyses.nonlinear.direct_method import LyapunovConclusion, ParameterCase, parameter_cases, sylvester_region
from cayley.analyses.nonlinear.vector_field import VectorField, column_vector, value_equations
from cayley.analyses.specialisation import evaluate_at
from cayley.analyses.steps.region import ParameterRegion
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import FunctionValue, leading_minors
from cayley.equations.terms import LiteralTerm, Named, Term, add, lift, multiply

T = variable("t")


@dataclass(frozen=True)
class DefinitenessTest:
    """The sign of a function near the origin, with the matrix of its quadratic form and its leading minors."""

    sign: Definiteness | None
    form: Named | None
    minors: list[Term]
    factors: Term


@dataclass(frozen=True)
class LyapunovCandidate(Derivation):
    """The signs of V and of its derivative, and the conclusion about the stability of the origin."""

    template: ClassVar[str] = "lyapunov-function"
    V: Named
    has_input: bool
    rates: list[Equation]
    change: Equation
    derivative: Named
    tests: tuple[DefinitenessTest, DefinitenessTest]
    positive_definite: bool | None
    conclusion: LyapunovConclusion
    cases: list[ParameterCase]  # The conclusion on each interval, if the signs depend on one parameter.
    region: ParameterRegion | None  # A sufficient condition for stability, if they depend on several.


@dataclass(frozen=True, kw_only=True)
class _SubstitutingWriter(EquationWriter):
    """An equation writer that substitutes values for the states without expanding the products."""

    place: ParameterValues

    def monomial(self, m: Scalar) -> Term:
        ((_, powers),) = m.terms()
        write = EquationWriter(self.is_discrete, self.inputs)
        return multiply(write(substitute(Scalar.generated_by(g), self.place)) ** exponent for g, exponent in powers)


def analyse_candidate(task: Task) -> LyapunovCandidate:
    field, V = VectorField.of(task.system), task.options["V"]
    zeros = [ZERO] * len(field.u)
    try:
        f, origin = evaluate_at(list(field.f), field.place(field.x, zeros)), field.place([ZERO] * len(field.x), zeros)
        is_at_rest, is_centred = all(map(is_zero, evaluate_at(f, origin))), is_zero(evaluate_at(V, origin))
    except ZeroDivisionError:
        raise UnsupportedError("V, or the equations, are not defined at the origin") from None
    if not is_at_rest:
        raise UnsupportedError("the origin is no equilibrium; shift the states to one")
    if not is_centred:
        raise UnsupportedError("V must vanish at the origin")
    write = field.write
    if field.is_discrete:
        *substituted, working = _difference_terms(V, field, field.place(f, zeros))
    else:
        substituted = []
        working = add(write(slope) * write(rate) for slope, rate in zip(jacobian([V], field.x), f, strict=True))
    named = Named("W" if field.is_discrete else "V̇", LiteralTerm(working.scalar))
    result = Named(named.label, named.written, equal(named, write(working.scalar)))
    first, second = _definiteness_test(V, field, "P"), _definiteness_test(working.scalar, field, "R")
    is_positive = bool(first.sign and first.sign.side == 1 and first.sign.is_strict)
    conclusion, is_settled = LyapunovConclusion(first.sign, second.sign), bool(first.sign and second.sign)
    cases = [] if is_settled else parameter_cases(conclusion, V, working.scalar, field.x)
    is_refuted = bool(first.sign and (first.sign.side < 1 or first.sign.method in ("powers", "form")))
    named_V, in_time = Named("V", LiteralTerm(V)), EquationWriter(field.is_discrete)
    return LyapunovCandidate(
        V=Named("V", named_V.written, equal(named_V, write(V))),
        has_input=bool(field.u),
        rates=[in_time.stated(shift_order(x, 1), rate) for x, rate in zip(field.x, f, strict=True)],
        change=equal(named, *substituted, working, write(working.scalar)),
        derivative=result,
        tests=(first, second),
        positive_definite=is_positive or (False if is_refuted else None),
        conclusion=conclusion,
        cases=cases,
        region=None if is_settled or cases else sylvester_region(conclusion, V, working.scalar, field.x),
        checks={"at one point": _point_check(field, f, V, result)},
    )


def _difference_terms(V: Scalar, field: VectorField, later: ParameterValues) -> list[Term]:
    """Return V(k + 1) - V(k) by name, with the next state substituted, and expanded."""
    k, after, now = lift(variable("k")), substitute(V, later), field.write(V)
    by_name = FunctionValue("V", k + 1, after) - FunctionValue("V", k, V)
    return [by_name, _SubstitutingWriter(False, field.u, place=later)(V) - now, field.write(after) - now]


def _definiteness_test(f: Scalar, field: VectorField, letter: str) -> DefinitenessTest:
    sign = sign_near_origin(f, field.x)
    M = sign.form if sign else _undecided_form(f, field.x)
    minors = [lift(minor.value) for minor in leading_minors(M)] if M else []
    number, factors = f.factors() if f else (0, [])
    product = multiply([lift(Scalar.of(number)), *(field.write(factor) ** exponent for factor, exponent in factors)])
    return DefinitenessTest(sign, given(letter, LiteralTerm(M, "entries")) if M else None, minors, product)


def _undecided_form(f: Scalar, x: Sequence[Scalar]) -> Matrix | None:
    """Return the matrix of the quadratic part, if that is the leading part and has parameters."""
    with suppress(ZeroDivisionError, UnsupportedError):
        if len(x) <= MAX_FORM_ORDER and not any(gradient_at_origin(f, x)):
            M = quadratic_part(f, x)
            return M if any(entry.symbols for entry in M) else None
    return None


def _point_check(field: VectorField, f: list[Scalar], V: Scalar, change: Named) -> tuple[Equation, ...]:
    """Check the change of V at one point, by taking one step or by differentiating V along the tangent."""
    point, zeros = next(field.test_points([*f, V, change.scalar])), [ZERO] * len(field.u)
    place = field.place(point, zeros)
    rates, expected = evaluate_at(f, place), evaluate_at(change.scalar, place)
    motion = given("f", LiteralTerm(column_vector(rates), "entries"))
    assert motion.definition is not None
    if field.is_discrete:
        step = lift(evaluate_at(V, field.place(rates, zeros))) - evaluate_at(V, place)
        return equal(step, expected), motion.definition, *value_equations(field.x, point)
    g = given("g(t)", substitute(V, field.place([x + T * rate for x, rate in zip(point, rates, strict=True)], zeros)))
    slope = Named("ġ(0)", LiteralTerm(evaluate(calculus.derivative(g.scalar, T), T, 0)))
    assert g.definition is not None
    return equal(slope, expected), motion.definition, g.definition, *value_equations(field.x, point)
