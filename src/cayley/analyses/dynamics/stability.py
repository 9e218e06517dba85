"""Determine the internal stability and the BIBO stability of a system."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import critical_factors
from cayley.algebra.polynomials import coefficients, monic
from cayley.algebra.regions.routh import RootCount, is_stable, root_count, to_half_plane, unstable_factor
from cayley.algebra.roots import conjugate
from cayley.analyses.conditions import vanishing_factors
from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic, methods
from cayley.analyses.dynamics.stability_claims import (
    STABLE,
    UNSTABLE,
    bound_residuals,
    judge_region,
    judge_verdict,
    regions_equal,
)
from cayley.analyses.dynamics.stability_tests.boundary import BoundaryTest, boundary_test, repeated_boundary_roots
from cayley.analyses.dynamics.stability_tests.classification import (
    StabilityPolynomial,
    has_repeated_boundary_root,
    is_proper_form,
    optional_transfer,
    stability_polynomial,
    stability_ranges,
    stability_verdict,
)
from cayley.analyses.dynamics.stability_tests.factors import (
    FactorTest,
    StabilitySample,
    count_by_location,
    factor_tests,
    has_obvious_factors,
    stability_sample,
    vieta_checks,
)
from cayley.analyses.dynamics.stability_tests.ranges import StabilityRanges
from cayley.analyses.dynamics.stability_tests.routh_and_jury import JuryTest, RouthTest, jury_test, routh_test
from cayley.analyses.steps.rational.transfer import StandardForm
from cayley.analyses.steps.region import ParameterRegion, positive_region, stable_region
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import expanded

W = variable("w")
MAX_DEGREE_LISTED = 8


@dataclass(frozen=True)
class Stability(Derivation):
    """The stability verdict, with the root locations or the tables that decide it.

    In discrete time `routh` tests the bilinear transform, and is present only if Jury's table breaks down. With
    `factors`, the page needs neither table. `unstable_factor` has an unstable root for all parameter values.
    """

    subject: StabilityPolynomial
    factors: tuple[FactorTest, ...] | None
    has_parameters: bool
    sample: StabilitySample | None
    repeated: list[RootGroup]
    boundary: BoundaryTest | None
    jury: JuryTest | None
    routh: RouthTest | None
    count: RootCount | None
    repeats_on_boundary: bool | None
    unstable_factor: Scalar | None
    region: ParameterRegion
    bibo_region: ParameterRegion | None
    ranges: StabilityRanges | None
    groups: tuple[RootGroup, ...]
    form: StandardForm | None
    is_proper: bool
    verdict: str
    unstable_roots: int | None
    stable_if: list[Scalar] | None
    bibo_stable: bool | None

    @property
    def covers_all_cases(self) -> bool:
        return self.ranges is not None and self.verdict == "depends"

    @property
    def degree(self) -> int:
        return sum(group.roots.count for group in self.groups)

    @property
    def is_by_roots(self) -> bool:
        """True if the verdict is read from the listed roots."""
        return self.factors is not None and not self.has_parameters

    @property
    def has_a_short_column(self) -> bool:
        """True if a single table decides, and its first column fits into a sentence."""
        return not self.factors and not (self.jury and self.routh) and 0 < self.degree <= MAX_DEGREE_LISTED

    @property
    def factor_degrees(self) -> set[int]:
        return {factor.group.roots.degree for factor in self.factors or ()}

    @property
    def has_decided_factor(self) -> bool:
        """True if the root locations of some factor do not depend on the parameters."""
        return any(factor.count for factor in self.factors or ())

    @property
    def failing_factors(self) -> list[FactorTest]:
        return [f for f in self.factors or () if f.count and (f.count.outside or f.count.boundary)]

    @property
    def has_a_factor_outside(self) -> bool:
        return any(factor.count and factor.count.outside for factor in self.factors or ())

    @property
    def has_root_at_minus_one(self) -> bool:
        return self.routh is not None and len(self.routh.column) <= self.degree

    @property
    def moduli(self) -> list[Scalar]:
        """The squared modulus of each complex pair of roots, in discrete time."""
        return [group.roots.coefficients[0] for group in self.groups if self.jury and group.roots.frequency]

    @property
    def cancellations(self) -> list[Scalar]:
        """The expressions at whose zeros a pole of the transfer matrix can cancel."""
        if self.form is None:
            return []
        below = critical_factors(p.denominator for p in (*self.form.P.matrix, self.form.d.scalar))
        return [f for f in vanishing_factors(self.form.assumed) if f not in below]

    @property
    def has_every_eigenvalue_as_a_pole(self) -> bool:
        return self.form is not None and self.form.d.scalar == self.subject.polynomial.scalar

    @property
    def is_bibo_where_stable(self) -> bool:
        if self.ranges:
            return all((at.verdict == STABLE) == at.bibo_stable for _, at in self.ranges.cells)
        return self.has_every_eigenvalue_as_a_pole and not self.cancellations


def derive(task: Task) -> Stability:
    system, x, discrete = task.system, task.system.variable, task.system.time == "discrete"
    form = optional_transfer(system)
    subject = stability_polynomial(system, form, full=task.full)
    p = subject.polynomial.scalar
    if conjugate(p) != p:
        raise UnsupportedError("the characteristic polynomial has complex coefficients; the tables need real ones")
    # A vanishing pivot marks the end of a stability range, so it must not become a condition on the answer.
    with pause_recording():
        jury = jury_test(p, x) if discrete else None
        bilinear = given("p(w)", expanded(monic(to_half_plane(p, x, W), W))) if jury and jury.breaks_down else None
        routh = routh_test(bilinear, W) if bilinear else None if jury else routh_test(subject.polynomial, x)
        count, table = root_count(p, x, discrete=discrete), jury or routh
        assert table is not None
        unstable = None if count else unstable_factor(p, x, discrete=discrete)
        is_decided = bool(count or unstable) or is_stable(p, x, discrete=discrete) is False
        groups, has_parameters = root_groups(p, x), any(c.symbols for c in coefficients(p, x))
    by_factors = task.method == "auto" and has_obvious_factors(system, subject, groups)
    factors = factor_tests(groups, x, discrete=discrete) if by_factors else None
    from_table = [*(jury.necessary if jury else ()), *table.column]
    inequalities = [] if is_decided else [f for factor in factors for f in factor.needs] if factors else from_table
    stable = positive_region(inequalities)
    is_marginal = count and count.boundary and not count.outside
    repeats = has_repeated_boundary_root(subject, system) if is_marginal else False
    if count:
        verdict = stability_verdict(count, repeats)
    elif unstable or -1 in map(sign, routh.column if routh else ()):
        verdict = UNSTABLE
    else:
        verdict = STABLE if inequalities and stable.is_everything else "depends"
    is_proper = form is None or is_proper_form(form, x)
    poles = stable_region(form.d.scalar, x, discrete=discrete) if form and is_proper and verdict != STABLE else None
    is_bibo = (is_proper and (poles is None or poles.holds)) if form else None
    outside = count.outside if count else 0 if verdict == STABLE else None
    ranges = stability_ranges(system) if verdict == "depends" or outside is None or (form and is_bibo is None) else None
    if ranges:
        verdict = (ranges.always("verdict") or verdict) if verdict == "depends" else verdict
        outside = ranges.always("unstable_roots") if outside is None else outside
        is_bibo = ranges.always("bibo_stable") if is_bibo is None else is_bibo
    repeated = repeated_boundary_roots(groups, x, discrete=discrete) if is_marginal else []
    phi = subject.characteristic if task.full and repeated and repeats is not None else None
    sample = stability_sample(subject, factors, x, discrete=discrete) if factors and has_parameters else None
    checks: dict[str, tuple[Equation, ...]]
    if has_parameters:
        checks = {"the roots at one point": (sample.polynomial,)} if sample else {"determinants": table.minors}
    else:
        counted = _count_checks(groups, count, discrete)
        checks = {"sum and product": vieta_checks(subject, groups, x)} if factors else {"the roots themselves": counted}
    return Stability(
        subject=subject,
        factors=factors,
        has_parameters=has_parameters,
        sample=sample,
        repeated=repeated,
        boundary=boundary_test(phi.A, groups, repeated, x, grows=bool(repeats)) if phi else None,
        jury=jury,
        routh=routh,
        count=count,
        repeats_on_boundary=repeats,
        unstable_factor=unstable,
        region=stable,
        bibo_region=poles,
        ranges=ranges,
        groups=groups,
        form=form,
        is_proper=is_proper,
        verdict=verdict,
        unstable_roots=outside,
        stable_if=[] if verdict == STABLE else stable.positive if inequalities and not stable.is_empty else None,
        bibo_stable=is_bibo,
        assumed=(subject.polynomial.scalar.denominator,),
        checks=checks,
    )


def _count_checks(groups: tuple[RootGroup, ...], count: RootCount | None, discrete: bool) -> tuple[Equation, ...]:
    """Check the table's counts of unstable and boundary roots against the roots themselves."""
    assert count is not None
    direct = count_by_location(groups, discrete=discrete)
    return equal(direct.outside, count.outside), equal(direct.boundary, count.boundary)


ANALYSIS = Analysis(
    listing=(Topic.STABILITY, 10),
    summary="The roots, or Routh's or Jury's table, of det(sI - A), of the pole polynomial of T, or of det P.",
    derive=derive,
    needs=("A", "T", "P"),
    is_basis_free=True,
    options=(methods("table"),),
    asked=("verdict", "stable_if"),
    answers=(
        Answer(
            "verdict",
            "asymptotically stable, marginally stable, unstable, or depends",
            "word",
            judge=judge_verdict,
            in_special_cases=True,
        ),
        Answer("unstable_roots", "how many lie strictly outside; null if that depends on the parameters", "count"),
        Answer(
            "stable_if",
            "asymptotically stable exactly where all these are positive; null if never",
            "set",
            judge=judge_region,
            residuals=bound_residuals,
            equivalent=regions_equal,
        ),
        Answer(
            "bibo_stable",
            "null without a transfer matrix, or if it depends on the parameters",
            "truth",
            in_special_cases=True,
        ),
    ),
)
