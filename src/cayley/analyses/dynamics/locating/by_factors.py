"""Stability from factors of degree one and two, which need no table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.balls import approximation
from cayley.algebra.field.ledger import unrecorded
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.polynomials import coefficients
from cayley.algebra.regions.cells import symbols_of, trial_points
from cayley.algebra.regions.inequalities import are_positive
from cayley.algebra.regions.routh import Count, root_count
from cayley.algebra.roots import complex_parts, conjugate
from cayley.analyses.dynamics.locating.standing import Subject
from cayley.analyses.specialising import assignments, at
from cayley.analyses.steps.numbers import form_in
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import Valued, det, trace
from cayley.equations.terms import Written, add, expanded, lift, multiply
from cayley.reading.case import System


@dataclass(frozen=True)
class Factor:
    """Its roots lie inside exactly where all that it `needs` is positive. `count` is None if parameters decide."""

    group: RootGroup
    needs: list[Scalar]
    count: Count | None


@dataclass(frozen=True)
class Sample:
    """The polynomial at some values of the parameters, and where its roots lie there."""

    values: tuple[Equation, ...]
    polynomial: Equation
    groups: tuple[RootGroup, ...]
    is_stable: bool


def shows_its_factors(system: System, subject: Subject, groups: Sequence[RootGroup]) -> bool:
    """Whether the reader has factors of degree two at most without looking for them."""
    if any(group.roots.degree > 2 for group in groups):
        return False
    if sum(group.roots.count for group in groups if group.roots.coefficients[0] or group.roots.degree > 1) <= 2:
        return True
    if subject.characteristic:
        return all(len(places) <= 2 for places in subject.characteristic.shape.blocks)
    return system.is_in_factors or system.origin is not None


@unrecorded()
def factors_of(groups: Sequence[RootGroup], x: Scalar, *, discrete: bool) -> tuple[Factor, ...]:
    def needs(a: Sequence[Scalar]) -> list[Scalar]:
        if not discrete:
            return list(a[-2::-1])
        return [1 - a[0], 1 + a[0]] if len(a) == 2 else [1 - a[0], 1 + a[1] + a[0], 1 - a[1] + a[0]]

    return tuple(
        Factor(group, needs(group.roots.coefficients), root_count(group.roots.factor, x, discrete=discrete))
        for group in groups
    )


def located(groups: Sequence[RootGroup], *, discrete: bool) -> Count:
    """By where each root lies, and not by a table."""
    sides = []
    for group in groups:
        for value in group.roots.values:
            margin = value * conjugate(value) - 1 if discrete else complex_parts(value)[0]
            sides += [0 if is_zero(margin) else 1 if approximation(margin)[0] > 0 else -1] * group.roots.multiplicity
    return Count(sides.count(1), sides.count(0))


def sum_and_product(subject: Subject, groups: Sequence[RootGroup], x: Scalar) -> tuple[Equation, Equation]:
    """Of the roots, against the trace and the determinant, or against the coefficients."""
    values = [lift(value) for group in groups for value in group.roots.values for _ in range(group.roots.multiplicity)]
    a, phi = coefficients(subject.polynomial.scalar, x), subject.characteristic
    total, whole = -a[-2] if values else Scalar.of(0), a[0] * (-1) ** len(values)
    if phi:
        return equal(trace(phi.A), add(values), total), equal(det(phi.A), Written(multiply(values).value, form_in(x)))
    return equal(add(values), total), equal(multiply(values), whole)


@unrecorded()
def sample(subject: Subject, factors: Sequence[Factor], x: Scalar, *, discrete: bool) -> Sample | None:
    """At values that meet the conditions, if any of those that are tried do."""
    p, needs, found = subject.polynomial, [f for factor in factors for f in factor.needs], None
    for point in trial_points(symbols_of(coefficients(p.scalar, x)), 30):
        with suppress(ZeroDivisionError, UnsupportedError):
            there, is_stable = at(p.scalar, point), are_positive(needs, point)
            if conjugate(there) == there and (is_stable or found is None):
                groups = root_groups(there, x)
                equal(int(is_stable), int(located(groups, discrete=discrete) == Count(0, 0)))
                found = Sample(assignments(point), equal(Valued(p.written, point), expanded(there)), groups, is_stable)
                if is_stable:
                    break
    return found
