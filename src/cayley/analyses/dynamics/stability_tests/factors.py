"""Stability tests for linear and quadratic factors, which need no table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.polynomials import coefficients
from cayley.algebra.regions.cells import probe_points, symbols_of
from cayley.algebra.regions.inequalities import are_positive
from cayley.algebra.regions.routh import RootCount, root_count
from cayley.algebra.roots import complex_parts, conjugate
from cayley.analyses.dynamics.stability_tests.classification import StabilityPolynomial
from cayley.analyses.specialisation import evaluate_at, parameter_values
from cayley.analyses.steps.numbers import coefficient_form
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import BoundTerm, det, trace
from cayley.equations.terms import LiteralTerm, add, expanded, lift, multiply
from cayley.reading.case import System


@dataclass(frozen=True)
class FactorTest:
    """The stability test of one factor."""

    group: RootGroup
    needs: list[Scalar]  # The factor is stable if and only if these are all positive.
    count: RootCount | None  # None if the count depends on the parameters.


@dataclass(frozen=True)
class StabilitySample:
    """The polynomial and its roots at sample values of the parameters."""

    values: tuple[Equation, ...]
    polynomial: Equation
    groups: tuple[RootGroup, ...]
    is_stable: bool


def has_obvious_factors(system: System, subject: StabilityPolynomial, groups: Sequence[RootGroup]) -> bool:
    """Return whether the polynomial splits by inspection into factors of degree at most two."""
    if any(group.roots.degree > 2 for group in groups):
        return False
    if sum(group.roots.count for group in groups if group.roots.coefficients[0] or group.roots.degree > 1) <= 2:
        return True
    if subject.characteristic:
        return all(len(places) <= 2 for places in subject.characteristic.shape.blocks)
    return system.is_factored or system.origin is not None


@pause_recording()
def factor_tests(groups: Sequence[RootGroup], x: Scalar, *, discrete: bool) -> tuple[FactorTest, ...]:
    def needs(a: Sequence[Scalar]) -> list[Scalar]:
        if not discrete:
            return list(a[-2::-1])
        return [1 - a[0], 1 + a[0]] if len(a) == 2 else [1 - a[0], 1 + a[1] + a[0], 1 - a[1] + a[0]]

    return tuple(
        FactorTest(group, needs(group.roots.coefficients), root_count(group.roots.factor, x, discrete=discrete))
        for group in groups
    )


def count_by_location(groups: Sequence[RootGroup], *, discrete: bool) -> RootCount:
    """Count the unstable and boundary roots from their values, independently of any table."""
    sides = []
    for group in groups:
        for value in group.roots.values:
            margin = value * conjugate(value) - 1 if discrete else complex_parts(value)[0]
            sides += [0 if is_zero(margin) else 1 if fraction_parts(margin)[0] > 0 else -1] * group.roots.multiplicity
    return RootCount(sides.count(1), sides.count(0))


def vieta_checks(subject: StabilityPolynomial, groups: Sequence[RootGroup], x: Scalar) -> tuple[Equation, Equation]:
    """Check the sum and product of the roots against the trace and determinant, or against the coefficients."""
    values = [lift(value) for group in groups for value in group.roots.values for _ in range(group.roots.multiplicity)]
    a, phi = coefficients(subject.polynomial.scalar, x), subject.characteristic
    total, whole = -a[-2] if values else Scalar.of(0), a[0] * (-1) ** len(values)
    if phi:
        written = LiteralTerm(multiply(values).value, coefficient_form(x))
        return equal(trace(phi.A), add(values), total), equal(det(phi.A), written)
    return equal(add(values), total), equal(multiply(values), whole)


@pause_recording()
def stability_sample(
    subject: StabilityPolynomial, factors: Sequence[FactorTest], x: Scalar, *, discrete: bool
) -> StabilitySample | None:
    """Check the conditions at sample parameter values, which satisfy them if any of the trial values do."""
    p, needs, sample = subject.polynomial, [f for factor in factors for f in factor.needs], None
    for point in probe_points(symbols_of(coefficients(p.scalar, x)), 30):
        with suppress(ZeroDivisionError, UnsupportedError):
            there, is_stable = evaluate_at(p.scalar, point), are_positive(needs, point)
            if conjugate(there) == there and (is_stable or sample is None):
                groups = root_groups(there, x)
                equal(int(is_stable), int(count_by_location(groups, discrete=discrete) == RootCount(0, 0)))
                polynomial = equal(BoundTerm(p.written, point), expanded(there))
                sample = StabilitySample(parameter_values(point), polynomial, groups, is_stable)
                if is_stable:
                    break
    return sample
