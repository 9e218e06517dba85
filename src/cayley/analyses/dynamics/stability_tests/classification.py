"""The classification of a system's stability from the locations of the roots of its characteristic polynomial."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording, record_assumptions
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.forms.minimal import minimal_polynomial
from cayley.algebra.forms.smith import smith
from cayley.algebra.polynomials import degree, gcd, monic
from cayley.algebra.regions.routh import RootCount, root_count, routh_table, to_half_plane
from cayley.analyses.conditions import candidate_factors
from cayley.analyses.dynamics.stability_claims import (
    MARGINAL,
    STABLE,
    UNSTABLE,
)
from cayley.analyses.dynamics.stability_tests.ranges import (
    StabilityRanges,
    StabilityResult,
    only_parameter,
    partition_by_stability,
)
from cayley.analyses.steps.rational.mcmillan import mcmillan_steps
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.state_space import named_matrix, state_matrix
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import Named, expanded, factored
from cayley.reading.case import System


@dataclass(frozen=True)
class StabilityPolynomial:
    """The polynomial whose roots determine stability, and the minimal polynomial for those on the boundary."""

    characteristic: CharacteristicSteps | None
    polynomial: Named
    find_minimal: Callable[[], Named]

    @property
    def factors(self) -> Equation:
        return equal(self.polynomial, factored(self.polynomial.value))

    @cached_property
    def minimal(self) -> Named:
        return self.find_minimal()


def optional_transfer(system: System) -> StandardForm | None:
    return standard_form(system, full=False) if {"B", "C"} <= set(system.matrices) or "T" in system.matrices else None


def is_proper_form(form: StandardForm, x: Scalar) -> bool:
    return all(degree(entry, x) <= degree(form.d.scalar, x) for entry in form.P.matrix)


def has_repeated_boundary_root(subject: StabilityPolynomial, system: System) -> bool | None:
    """Return whether the minimal polynomial has a repeated root on the stability boundary, or None if undecided.

    It is computed only if the characteristic polynomial may have such a root.
    """
    x, discrete = system.variable, system.time == "discrete"

    def repeats(p: Scalar) -> bool | None:
        with pause_recording():
            symmetric = gcd([p, evaluate(p, x, 1 / x if discrete else -x).numerator], x)
        repeated = root_count(gcd([symmetric, derivative(symmetric, x)], x), x, discrete=discrete)
        return repeated.boundary > 0 if repeated else None

    return repeats(subject.polynomial.scalar) is not False and repeats(subject.minimal.scalar)


def _classify(system: System) -> StabilityResult | None:
    """Classify the stability of a system, or return None if it depends on parameters."""
    x, discrete, form = system.variable, system.time == "discrete", optional_transfer(system)
    subject = stability_polynomial(system, form, full=False)
    p = subject.polynomial.scalar
    count = root_count(p, x, discrete=discrete)
    moved = to_half_plane(p, x, x) if discrete else p
    may_touch = degree(moved, x) < degree(p, x) or any(row.repair == "derivative" for row in routh_table(moved, x))
    poles = root_count(form.d.scalar, x, discrete=discrete) if form else None
    is_bibo = is_proper_form(form, x) and poles == RootCount(0, 0) if form else None
    repeats = may_touch and not (count and count.outside) and has_repeated_boundary_root(subject, system)
    if not count:
        return None
    return StabilityResult(
        verdict=stability_verdict(count, repeats),
        unstable_roots=count.outside,
        bibo_stable=is_bibo,
        on_boundary=count.boundary,
        polynomial=factored(p),
        transfer=form.T.written if form else None,
    )


def stability_ranges(system: System) -> StabilityRanges | None:
    """Split the range of the only parameter where the assumptions of the generic root count fail."""
    if (parameter := only_parameter(system)) is None:
        return None

    with record_assumptions() as log:
        _classify(system)
    return partition_by_stability(system, parameter, candidate_factors(log), _classify)


def stability_polynomial(system: System, form: StandardForm | None, *, full: bool) -> StabilityPolynomial:
    x, of_x = system.variable, f"({system.variable.generator.name})"

    def psi(p: Scalar) -> Named:
        return given("ψ" + of_x, factored(p))

    if "A" in system.matrices:
        A = state_matrix(system)
        phi = characteristic_steps(A, x, full=full)
        return StabilityPolynomial(phi, phi.polynomial, lambda: psi(minimal_polynomial(A.matrix, x)))
    if form:
        q = form.d if form.is_scalar else mcmillan_steps(form, x, full=False).q
        return StabilityPolynomial(None, given("q" + of_x, expanded(q.value)), lambda: form.d)
    P = named_matrix(system, "P")
    if not P.matrix.is_square or is_zero(det(P).scalar):
        raise UnsupportedError("expected a square P whose determinant is not zero")
    polynomial = given("φ" + of_x, expanded(monic(det(P).scalar, x)))
    return StabilityPolynomial(None, polynomial, lambda: psi(smith(P.matrix, x).invariants[-1]))


def stability_verdict(count: RootCount, repeats: bool | None) -> str:
    if count.outside or repeats:
        return UNSTABLE
    return STABLE if not count.boundary else MARGINAL if repeats is False else "depends"
