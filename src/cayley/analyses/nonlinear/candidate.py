"""Lyapunov's direct method, with a function V that is given."""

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
from cayley.algebra.models.definiteness import LARGEST_FORM, Sign, quadratic_part, sign_near_origin, slopes_at_origin
from cayley.algebra.models.symbols import jacobian, shifted
from cayley.algebra.regions.cells import Place
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.models.writing import Writer
from cayley.analyses.nonlinear.direct_method import Case, Conclusion, by_cases, by_sylvester
from cayley.analyses.nonlinear.vector_field import Field, assigned, column
from cayley.analyses.specialising import at
from cayley.analyses.steps.region import Region
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import Applied, leading_minors
from cayley.equations.terms import Named, Term, Written, add, lift, multiply

T = variable("t")


@dataclass(frozen=True)
class Test:
    """`minors` are the leading ones of the `form`."""

    sign: Sign | None
    form: Named | None
    minors: list[Term]
    factors: Term


@dataclass(frozen=True)
class Candidate(Derivation):
    """If the signs depend on one parameter, there are `cases`. With several, a `region` may ensure stability."""

    template: ClassVar[str] = "lyapunov-function"
    V: Named
    has_input: bool
    rates: list[Equation]
    change: Equation
    derivative: Named
    tests: tuple[Test, Test]
    positive_definite: bool | None
    conclusion: Conclusion
    cases: list[Case]
    region: Region | None


@dataclass(frozen=True, kw_only=True)
class _Substituting(Writer):
    """It puts in the values of the states, and multiplies nothing out."""

    place: Place

    def monomial(self, m: Scalar) -> Term:
        ((_, powers),) = m.terms()
        write = Writer(self.is_discrete, self.inputs)
        return multiply(write(substitute(Scalar.generated_by(g), self.place)) ** exponent for g, exponent in powers)


def candidate(task: Task) -> Candidate:
    field, V = Field.of(task.system), task.options["V"]
    zeros = [ZERO] * len(field.u)
    try:
        f, origin = at(list(field.f), field.place(field.x, zeros)), field.place([ZERO] * len(field.x), zeros)
        is_at_rest, is_centred = all(map(is_zero, at(f, origin))), is_zero(at(V, origin))
    except ZeroDivisionError:
        raise UnsupportedError("V, or the equations, are not defined at the origin") from None
    if not (is_at_rest and is_centred):
        raise UnsupportedError(
            "V must vanish at the origin" if is_at_rest else "the origin is no equilibrium; shift the states to one"
        )
    write = field.write
    if field.is_discrete:
        *put_in, working = _in_one_step(V, field, field.place(f, zeros))
    else:
        put_in = []
        working = add(write(slope) * write(rate) for slope, rate in zip(jacobian([V], field.x), f, strict=True))
    named = Named("W" if field.is_discrete else "V̇", Written(working.scalar))
    result = Named(named.label, named.written, equal(named, write(working.scalar)))
    first, second = _test(V, field, "P"), _test(working.scalar, field, "R")
    is_positive = bool(first.sign and first.sign.side == 1 and first.sign.is_strict)
    conclusion, is_settled = Conclusion(first.sign, second.sign), bool(first.sign and second.sign)
    cases = [] if is_settled else by_cases(conclusion, V, working.scalar, field.x)
    is_refuted = bool(first.sign and (first.sign.side < 1 or first.sign.way in ("powers", "form")))
    own = Named("V", Written(V))
    return Candidate(
        V=Named("V", own.written, equal(own, write(V))),
        has_input=bool(field.u),
        rates=[Writer(field.is_discrete).stated(shifted(x, 1), rate) for x, rate in zip(field.x, f, strict=True)],
        change=equal(named, *put_in, working, write(working.scalar)),
        derivative=result,
        tests=(first, second),
        positive_definite=is_positive or (False if is_refuted else None),
        conclusion=conclusion,
        cases=cases,
        region=None if is_settled or cases else by_sylvester(conclusion, V, working.scalar, field.x),
        checks={"at one point": _at_one_point(field, f, V, result)},
    )


def _in_one_step(V: Scalar, field: Field, later: Place) -> list[Term]:
    """The change of V by name, with the next state put in, and with that multiplied out."""
    k, after, now = lift(variable("k")), substitute(V, later), field.write(V)
    return [
        Applied("V", k + 1, after) - Applied("V", k, V),
        _Substituting(False, field.u, place=later)(V) - now,
        field.write(after) - now,
    ]


def _test(f: Scalar, field: Field, letter: str) -> Test:
    found = sign_near_origin(f, field.x)
    M = found.form if found else _undecided_form(f, field.x)
    minors = [lift(minor.value) for minor in leading_minors(M)] if M else []
    number, factors = f.factors() if f else (0, [])
    product = multiply([lift(Scalar.of(number)), *(field.write(factor) ** exponent for factor, exponent in factors)])
    return Test(found, given(letter, Written(M, "entries")) if M else None, minors, product)


def _undecided_form(f: Scalar, x: Sequence[Scalar]) -> Matrix | None:
    """Return the matrix of the quadratic part, if that is the leading part and has parameters."""
    with suppress(ZeroDivisionError, UnsupportedError):
        if len(x) <= LARGEST_FORM and not any(slopes_at_origin(f, x)):
            M = quadratic_part(f, x)
            return M if any(entry.symbols for entry in M) else None
    return None


def _at_one_point(field: Field, f: list[Scalar], V: Scalar, change: Named) -> tuple[Equation, ...]:
    """From numbers alone: one step, or the slope of V along the tangent."""
    point, zeros = next(field.trials([*f, V, change.scalar])), [ZERO] * len(field.u)
    place = field.place(point, zeros)
    rates, wanted = at(f, place), at(change.scalar, place)
    motion = given("f", Written(column(rates), "entries"))
    assert motion.definition is not None
    if field.is_discrete:
        return (
            equal(lift(at(V, field.place(rates, zeros))) - at(V, place), wanted),
            motion.definition,
            *assigned(field.x, point),
        )
    g = given("g(t)", substitute(V, field.place([x + T * rate for x, rate in zip(point, rates, strict=True)], zeros)))
    slope = Named("ġ(0)", Written(evaluate(calculus.derivative(g.scalar, T), T, 0)))
    assert g.definition is not None
    return equal(slope, wanted), motion.definition, g.definition, *assigned(field.x, point)
