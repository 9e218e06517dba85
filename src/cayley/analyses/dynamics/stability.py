"""Stability, internal and from input to output."""

from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.balls import approximation
from cayley.algebra.field.ledger import unrecorded
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.polynomials import coefficients, monic
from cayley.algebra.roots import complex_parts, conjugate
from cayley.algebra.routh import Count, is_stable, root_count, to_half_plane, unstable_factor
from cayley.analyses.answers import Answer
from cayley.analyses.declaration import Analysis, Derivation, Task
from cayley.analyses.dynamics.ranges import Ranges
from cayley.analyses.dynamics.stability_claims import (
    STABLE,
    UNSTABLE,
    are_one_region,
    off_the_bounds,
    same_region,
    same_verdict,
)
from cayley.analyses.dynamics.standing import (
    Subject,
    has_proper_form,
    has_repeats,
    ranges_of,
    subject_of,
    transfer_of,
    verdict_of,
)
from cayley.analyses.dynamics.tables import Jury, Routh, jury, routh
from cayley.analyses.steps.rational.transfer import StandardForm
from cayley.analyses.steps.region import Region, region, stable_region
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import Named, Written, expanded

W = variable("w")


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
    form = transfer_of(system)
    subject = subject_of(system, form, full=task.full)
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
        culprit = None if count else unstable_factor(p, x, discrete=discrete)
        is_settled = bool(count or culprit) or is_stable(p, x, discrete=discrete) is False
        groups, has_parameters = root_groups(p, x), any(c.symbols for c in coefficients(p, x))
    raw = [] if is_settled else [*(circle.necessary if circle else ()), *table.column]
    stable = region(raw)
    repeats = has_repeats(subject, system) if count and count.boundary and not count.outside else False
    if count:
        verdict = verdict_of(count, repeats)
    elif culprit or -1 in map(sign, plane.column if plane else ()):
        verdict = UNSTABLE
    else:
        verdict = STABLE if raw and stable.is_everything else "depends"
    is_proper = form is None or has_proper_form(form, x)
    poles = stable_region(form.d.scalar, x, discrete=discrete) if form and is_proper and verdict != STABLE else None
    is_bibo = (is_proper and (poles is None or poles.holds)) if form else None
    outside = count.outside if count else 0 if verdict == STABLE else None
    line = ranges_of(system) if verdict == "depends" or outside is None or (form and is_bibo is None) else None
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
