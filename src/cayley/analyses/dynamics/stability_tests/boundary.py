"""The test of whether repeated eigenvalues on the stability boundary have Jordan blocks of size one."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar, product
from cayley.algebra.forms.minimal import polynomial_at
from cayley.algebra.regions.routh import root_count
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term, factored, multiply


@dataclass(frozen=True)
class BoundaryTest:
    """A polynomial m with each boundary factor once, and m(A). This is zero if and only if no boundary mode grows."""

    trial: Named
    value: Equation


@pause_recording()
def repeated_boundary_roots(groups: Sequence[RootGroup], x: Scalar, *, discrete: bool) -> list[RootGroup]:
    counts = ((group, root_count(group.roots.factor, x, discrete=discrete)) for group in groups)
    return [group for group, count in counts if group.roots.multiplicity > 1 and (count is None or count.boundary)]


@pause_recording()
def boundary_test(
    A: Term, groups: Sequence[RootGroup], repeated: Sequence[RootGroup], x: Scalar, *, grows: bool
) -> BoundaryTest:
    powers = [(g.roots.factor, 1 if any(g is other for other in repeated) else g.roots.multiplicity) for g in groups]
    m = given(f"m({x.generator.name})", factored(product(factor**e for factor, e in powers)))
    working = multiply(LiteralTerm(polynomial_at(factor, A.matrix, x), "entries") ** e for factor, e in powers)
    value = LiteralTerm(working.value, "entries")
    equal(int(grows), int(not value.matrix.is_zero))
    return BoundaryTest(m, Equation((Named("m(A)", value), working, value), working))
