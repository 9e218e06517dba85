"""Stability, internal and from input to output."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cayley._errors import UnsupportedError
from cayley.algebra.field.balls import approximation
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.ledger import recording, unrecorded
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.minimal import minimal_polynomial
from cayley.algebra.polynomials import coefficients, degree, gcd, monic
from cayley.algebra.roots import complex_parts, conjugate
from cayley.algebra.routh import Count, is_stable, root_count, routh_table, to_half_plane, unstable_factor
from cayley.algebra.smith import smith
from cayley.analyses.answers import Answer
from cayley.analyses.conditions import suspects
from cayley.analyses.declaration import Analysis, Derivation, Task
from cayley.analyses.dynamics.ranges import Ranges, Standing, only_parameter, ranges
from cayley.analyses.dynamics.stability_claims import (
    MARGINAL,
    STABLE,
    UNSTABLE,
    are_one_region,
    off_the_bounds,
    same_region,
    same_verdict,
)
from cayley.analyses.dynamics.tables import Jury, Routh, jury, routh
from cayley.analyses.steps.model import datum, state_matrix
from cayley.analyses.steps.rational.mcmillan import mcmillan_steps
from cayley.analyses.steps.rational.transfer import StandardForm, standard_form
from cayley.analyses.steps.region import Region, region, stable_region
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import det
from cayley.equations.terms import Named, Written, expanded, factored
from cayley.reading.case import System

W = variable("w")


@dataclass(frozen=True)
class Subject:
    """The polynomial whose roots decide, and the one that decides for those on the boundary."""

    characteristic: Characteristic | None
    polynomial: Named
    find_minimal: Callable[[], Named]

    @cached_property
    def minimal(self) -> Named:
        return self.find_minimal()


@dataclass(frozen=True)
class Stability(Derivation):
    """In discrete time, `routh` is of the polynomial in w, and is there only if Jury's table breaks down.

    The `culprit` is a factor with a root outside whatever the parameters are.
    """

    subject: Subject
    jury: Jury | None
    routh: Routh | None
    count: Count | None
    repeats_on_boundary: bool | None
    culprit: Scalar | None
    region: Region
    bibo_region: Region | None
    ranges: Ranges | None
    groups: tuple[RootGroup, ...]
    form: StandardForm | None
    is_proper: bool
    verdict: str
    unstable_roots: int | None
    stable_if: list[Scalar] | None
    bibo_stable: bool | None

    @property
    def tells_every_case(self) -> bool:
        return self.ranges is not None and self.verdict == "depends"

    @property
    def is_bibo_where_stable(self) -> bool:
        if self.ranges:
            return all((at.verdict == STABLE) == at.bibo_stable for _, at in self.ranges.cells)
        return self.form is not None and self.form.d.scalar == self.subject.polynomial.scalar


def derive(task: Task) -> Stability:
    system, x, discrete = task.system, task.system.variable, task.system.time == "discrete"
    form = _form(system)
    subject = _subject(system, form, full=task.full)
    p = subject.polynomial.scalar
    if conjugate(p) != p:
        raise UnsupportedError("the characteristic polynomial has complex coefficients; the tables need real ones")
    # A table's pivot that vanishes is an end of a range, and no exception to it.
    with unrecorded():
        circle = jury(p, x) if discrete else None
        moved = given("p(w)", expanded(monic(to_half_plane(p, x, W), W))) if circle and circle.breaks_down else None
        plane = routh(moved, W) if moved else None if circle else routh(subject.polynomial, x)
        count, table = root_count(p, x, discrete=discrete), circle or plane
        assert table is not None
        is_hopeless = is_stable(p, x, discrete=discrete) is False
        culprit = None if count else unstable_factor(p, x, discrete=discrete)
        groups, has_parameters = root_groups(p, x), any(c.symbols for c in coefficients(p, x))
    raw = [] if count or is_hopeless else [*(circle.necessary if circle else ()), *table.column]
    stable = region(raw)
    repeats = _repeats(subject, system) if count and count.boundary and not count.outside else False
    if count:
        verdict = _verdict(count, repeats)
    elif culprit or -1 in map(sign, plane.column if plane else ()):
        verdict = UNSTABLE
    else:
        verdict = STABLE if raw and stable.is_everything else "depends"
    is_proper = form is None or _is_proper(form, x)
    poles = stable_region(form.d.scalar, x, discrete=discrete) if form and is_proper and verdict != STABLE else None
    is_bibo = (is_proper and (poles is None or poles.holds)) if form else None
    outside = count.outside if count else 0 if verdict == STABLE else None
    line = _ranges(system) if verdict == "depends" or outside is None or (form and is_bibo is None) else None
    if line:
        verdict = (line.always("verdict") or verdict) if verdict == "depends" else verdict
        outside = line.always("unstable_roots") if outside is None else outside
        is_bibo = line.always("bibo_stable") if is_bibo is None else is_bibo
    return Stability(
        subject=subject,
        jury=circle,
        routh=plane,
        count=count,
        repeats_on_boundary=repeats,
        culprit=culprit,
        region=stable,
        bibo_region=poles,
        ranges=line,
        groups=groups,
        form=form,
        is_proper=is_proper,
        verdict=verdict,
        unstable_roots=outside,
        stable_if=[] if verdict == STABLE else stable.positive if raw and not stable.is_empty else None,
        bibo_stable=is_bibo,
        assumed=(subject.polynomial.scalar.denominator,),
        checks={"determinants": table.minors}
        if has_parameters
        else {"the roots themselves": _located(groups, count, discrete)},
    )


def _form(system: System) -> StandardForm | None:
    return standard_form(system, full=False) if {"B", "C"} <= set(system.matrices) or "T" in system.matrices else None


def _is_proper(form: StandardForm, x: Scalar) -> bool:
    return all(degree(entry, x) <= degree(form.d.scalar, x) for entry in form.P.matrix)


def _repeats(subject: Subject, system: System) -> bool | None:
    """Whether the minimal polynomial has a repeated root on the boundary. Only then has the other one."""
    x, discrete = system.variable, system.time == "discrete"

    def repeats(p: Scalar) -> bool | None:
        with unrecorded():
            symmetric = gcd([p, evaluate(p, x, 1 / x if discrete else -x).numerator], x)
        repeated = root_count(gcd([symmetric, derivative(symmetric, x)], x), x, discrete=discrete)
        return repeated.boundary > 0 if repeated else None

    return repeats(subject.polynomial.scalar) is not False and repeats(subject.minimal.scalar)


def _standing(system: System) -> Standing | None:
    """None if it depends on parameters."""
    x, discrete, form = system.variable, system.time == "discrete", _form(system)
    subject = _subject(system, form, full=False)
    p = subject.polynomial.scalar
    count = root_count(p, x, discrete=discrete)
    moved = to_half_plane(p, x, x) if discrete else p
    may_touch = degree(moved, x) < degree(p, x) or any(row.repair == "derivative" for row in routh_table(moved, x))
    poles = root_count(form.d.scalar, x, discrete=discrete) if form else None
    is_bibo = _is_proper(form, x) and poles == Count(0, 0) if form else None
    repeats = may_touch and not (count and count.outside) and _repeats(subject, system)
    return Standing(_verdict(count, repeats), count.outside, is_bibo, count.boundary, factored(p)) if count else None


def _ranges(system: System) -> Ranges | None:
    """What the count relies on in general is where it can change."""
    if (parameter := only_parameter(system)) is None:
        return None

    with recording() as ledger:
        _standing(system)
    return ranges(system, parameter, suspects(ledger), _standing)


def _subject(system: System, form: StandardForm | None, *, full: bool) -> Subject:
    x, of_x = system.variable, f"({system.variable.generator.name})"
    if "A" in system.matrices:
        A = state_matrix(system)
        phi = characteristic(A, x, full=full)
        return Subject(phi, phi.polynomial, lambda: given("ψ" + of_x, factored(minimal_polynomial(A.matrix, x))))
    if form:
        q = form.d if form.is_scalar else mcmillan_steps(form, x, full=False).q
        return Subject(None, given("q" + of_x, expanded(q.value)), lambda: form.d)
    P = datum(system, "P")
    if not P.matrix.is_square or is_zero(det(P).scalar):
        raise UnsupportedError("expected a square P whose determinant is not zero")
    return Subject(
        None,
        given("φ" + of_x, expanded(monic(det(P).scalar, x))),
        lambda: given("ψ" + of_x, factored(smith(P.matrix, x).invariants[-1])),
    )


def _verdict(count: Count, repeats: bool | None) -> str:
    if count.outside or repeats:
        return UNSTABLE
    return STABLE if not count.boundary else MARGINAL if repeats is False else "depends"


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


ANALYSIS = Analysis(
    name="stability",
    summary="Routh's or Jury's test on det(sI - A), on the pole polynomial of T, or on det P.",
    derive=derive,
    needs=("A", "T", "P"),
    answers=(
        Answer(
            "verdict",
            "asymptotically stable, marginally stable, unstable, or depends",
            "word",
            judge=same_verdict,
            is_told=True,
        ),
        Answer("unstable_roots", "how many lie strictly outside; null if that depends on the parameters", "count"),
        Answer(
            "stable_if",
            "asymptotically stable exactly where all these are positive; null if never",
            "set",
            judge=same_region,
            misses=off_the_bounds,
            same=are_one_region,
        ),
        Answer(
            "bibo_stable", "null without a transfer matrix, or if it depends on the parameters", "truth", is_told=True
        ),
    ),
)
