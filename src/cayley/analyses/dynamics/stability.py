"""Stability, internal and from input to output."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra import inequalities
from cayley.algebra.field.balls import approximation
from cayley.algebra.field.calculus import derivative
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.inequalities import Interval
from cayley.algebra.minimal import minimal_polynomial
from cayley.algebra.polynomials import coefficients, degree, gcd, monic
from cayley.algebra.roots import complex_parts, conjugate
from cayley.algebra.routh import Count, is_stable, root_count, to_half_plane
from cayley.algebra.smith import smith
from cayley.analyses.answers import Answer, Finding, Trial
from cayley.analyses.declaration import Analysis, Derivation, Task
from cayley.analyses.dynamics.region import Region, region
from cayley.analyses.dynamics.tables import Jury, Routh, jury, routh
from cayley.analyses.steps.model import datum, state_matrix
from cayley.analyses.steps.rational.mcmillan import mcmillan_steps
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.analyses.steps.spectrum.minimal import minimal
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import Named, Written, expanded, factored
from cayley.reading.case import System

W = variable("w")
STABLE, MARGINAL, UNSTABLE = "asymptotically stable", "marginally stable", "unstable"


@dataclass(frozen=True)
class Subject:
    """The polynomial whose roots decide, and the one that decides for those on the boundary."""

    characteristic: Characteristic | None
    polynomial: Named
    minimal: Named


@dataclass(frozen=True)
class Stability(Derivation):
    """In discrete time, `routh` is of the polynomial in w, and is there only if Jury's table breaks down."""

    subject: Subject
    jury: Jury | None
    routh: Routh | None
    count: Count | None
    repeats_on_boundary: bool | None
    region: Region
    groups: tuple[RootGroup, ...]
    form: StandardForm | None
    is_proper: bool
    verdict: str
    unstable_roots: int | None
    stable_if: list[Scalar] | None
    bibo_stable: bool | None

    @property
    def inequalities(self) -> list[Scalar]:
        return self.region.positive

    @property
    def intervals(self) -> list[Interval] | None:
        return self.region.intervals


def derive(task: Task) -> Stability:
    system, x, discrete = task.system, task.system.variable, task.system.time == "discrete"
    form = standard_form(system, full=False) if {"B", "C"} <= set(system.matrices) or "T" in system.matrices else None
    subject = _subject(system, form, full=task.full)
    p = subject.polynomial.scalar
    if conjugate(p) != p:
        raise UnsupportedError("the characteristic polynomial has complex coefficients; the tables need real ones")
    circle = jury(p, x) if discrete else None
    moved = given("p(w)", expanded(monic(to_half_plane(p, x, W), W))) if circle and circle.breaks_down else None
    plane = routh(moved, W) if moved else None if circle else routh(subject.polynomial, x)
    count = root_count(p, x, discrete=discrete)
    repeated = root_count(gcd([subject.minimal.scalar, derivative(subject.minimal.scalar, x)], x), x, discrete=discrete)
    repeats = repeated.boundary > 0 if repeated else None
    table = circle or plane
    assert table is not None
    is_hopeless = is_stable(p, x, discrete=discrete) is False
    raw = [] if count or is_hopeless else [*(circle.necessary if circle else ()), *table.column]
    stable = region(raw)
    verdict = _verdict(count, repeats) if count else _generic_verdict(p, x, plane, raw, stable, discrete)
    is_proper = form is None or all(degree(entry, x) <= degree(form.d.scalar, x) for entry in form.P.matrix)
    is_bibo = is_proper and (verdict == STABLE or is_stable(form.d.scalar, x, discrete=discrete)) if form else None
    # At special values a bad pole may cancel, or a chain on the boundary may fall apart.
    assumed = form.assumed if form and is_bibo is False else ()
    if repeats and count and not count.outside and "A" in system.matrices:
        assumed += minimal(state_matrix(system), x, full=False).assumed
    groups, has_parameters = root_groups(p, x), any(c.symbols for c in coefficients(p, x))
    return Stability(
        subject=subject,
        jury=circle,
        routh=plane,
        count=count,
        repeats_on_boundary=repeats,
        region=stable,
        groups=groups,
        form=form,
        is_proper=is_proper,
        verdict=verdict,
        unstable_roots=count.outside if count else 0 if verdict == STABLE else None,
        stable_if=[] if verdict == STABLE else stable.positive if verdict == "depends" and raw else None,
        bibo_stable=is_bibo,
        assumed=assumed,
        checks={"determinants": table.minors}
        if has_parameters
        else {"the roots themselves": _located(groups, count, discrete)},
    )


def _subject(system: System, form: StandardForm | None, *, full: bool) -> Subject:
    x, of_x = system.variable, f"({system.variable.generator.name})"
    if "A" in system.matrices:
        A = state_matrix(system)
        phi = characteristic(A, x, full=full)
        return Subject(phi, phi.polynomial, given("ψ" + of_x, factored(minimal_polynomial(A.matrix, x))))
    if form:
        return Subject(None, given("q" + of_x, expanded(mcmillan_steps(form, x, full=False).q.value)), form.d)
    P = datum(system, "P")
    if not P.matrix.is_square or is_zero(det(P).scalar):
        raise UnsupportedError("expected a square P whose determinant is not zero")
    last = smith(P.matrix, x).invariants[-1]
    return Subject(None, given("φ" + of_x, expanded(monic(det(P).scalar, x))), given("ψ" + of_x, factored(last)))


def _verdict(count: Count, repeats: bool | None) -> str:
    if count.outside or repeats:
        return UNSTABLE
    return STABLE if not count.boundary else MARGINAL if repeats is False else "depends"


def _generic_verdict(
    p: Scalar,
    x: Scalar,
    plane: Routh | None,
    raw: list[Scalar],
    stable: Region,
    discrete: bool,
) -> str:
    """A coefficient that is always negative means a root outside."""
    moved = monic(to_half_plane(p, x, W), W) if discrete else p
    signs = [sign(c) for c in (*coefficients(moved, W if discrete else x), *(plane.column if plane else ()))]
    if -1 in signs:
        return UNSTABLE
    if raw and stable.is_everything:
        return STABLE
    return "depends"


def _located(groups: tuple[RootGroup, ...], count: Count | None, discrete: bool) -> tuple[Equation, Equation]:
    """Counts the roots by where each lies, and compares that with the table."""
    sides = []
    for group in groups:
        for value in group.roots.values:
            margin = value * conjugate(value) - 1 if discrete else complex_parts(value)[0]
            sides += [0 if is_zero(margin) else 1 if approximation(margin)[0] > 0 else -1] * group.roots.multiplicity
    assert count is not None
    outside, boundary = (
        Named(label, Written(Scalar.of(sides.count(side)))) for label, side in (("n_u", 1), ("n_b", 0))
    )
    return equal(outside, count.outside), equal(boundary, count.boundary)


def _same_region(trial: Trial) -> Finding | None:
    ours, claimed = inequalities.solution(trial.ours), inequalities.solution(trial.value)
    has_same_parts = {f.spelling for f in inequalities.simplified(trial.value)} == {f.spelling for f in trial.ours}
    return Finding(True, "region") if has_same_parts or (ours is not None and ours == claimed) else None


ANALYSIS = Analysis(
    name="stability",
    summary="Routh's or Jury's test on det(sI - A), on the pole polynomial of T, or on det P.",
    derive=derive,
    needs=("A", "T", "P"),
    answers=(
        Answer("verdict", "asymptotically stable, marginally stable, unstable, or depends", "word"),
        Answer("unstable_roots", "how many lie strictly outside; null if that depends on the parameters", "count"),
        Answer(
            "stable_if",
            "asymptotically stable exactly where all these are positive; null if never",
            "set",
            judge=_same_region,
        ),
        Answer("bibo_stable", "null without a transfer matrix, or if it depends on the parameters", "truth"),
    ),
)
