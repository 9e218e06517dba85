"""The roots of a polynomial, grouped by irreducible factor for printing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.numeric.real_modes import is_real_polynomial, modes_of
from cayley.algebra.roots import FactorRoots, roots
from cayley.algebra.signals.transforms import polar
from cayley.equations.equation import equal
from cayley.equations.terms import Term, lift


@dataclass(frozen=True)
class NamedRoot:
    root: Scalar


@dataclass(frozen=True)
class RootPair:
    """The two roots centre ± spread, or a single root if `spread` is None."""

    centre: Scalar
    spread: Scalar | None


@dataclass(frozen=True)
class NamedAngle:
    name: Scalar
    cosine: Scalar
    sine: Scalar


@dataclass(frozen=True)
class RootGroup:
    """The roots of one irreducible factor. Roots without a closed form are given names."""

    roots: FactorRoots

    @property
    def named(self) -> tuple[NamedRoot, ...]:
        values = self.roots.values if self.roots.centre is None else []
        return tuple(map(NamedRoot, values))

    @property
    def keeps_root_sums(self) -> bool:
        """True if decimal output keeps the sums over these roots, since their polynomial is not real and numeric."""
        return bool(self.named) and not is_real_polynomial(self.roots.coefficients)

    @cached_property
    def numeric(self) -> tuple[RootPair, ...]:
        """The named roots for decimal output, rightmost first. There are none if they depend on parameters."""
        if not self.named or any(c.symbols for c in self.roots.coefficients):
            return ()
        if not is_real_polynomial(self.roots.coefficients):
            return tuple(RootPair(value, None) for value in self.roots.values)
        modes = sorted(modes_of(self.roots.coefficients), key=lambda mode: -fraction_parts(mode.real)[0])
        return tuple(RootPair(mode.real, mode.imaginary * IMAGINARY if mode.imaginary else None) for mode in modes)

    @property
    def separate_pairs(self) -> tuple[RootPair, ...]:
        """The roots to list separately in decimals. There are none for one root or a closed-form complex pair."""
        if self.roots.spread is None or any(c.symbols for c in self.roots.coefficients) or self.roots.frequency:
            return self.numeric
        return tuple(RootPair(value, None) for value in self.roots.values)

    @property
    def has_pair(self) -> bool:
        return bool(self.roots.frequency) or any(pair.spread is not None for pair in self.numeric)

    @property
    def angle(self) -> NamedAngle | None:
        """The argument of a complex pair, if it needs a name."""
        form = polar(self.roots)
        names = [g for g in form[1].generators if g.kind is Kind.ANGLE] if form else []
        return NamedAngle(Scalar.generated_by(names[0]), *names[0].constants) if names else None


def root_groups(p: Scalar, x: Scalar) -> tuple[RootGroup, ...]:
    """Return the roots of p by factor, and check each closed form by substituting it into p."""
    groups = roots(p, x)
    for value in (value for group in groups if group.centre is not None for value in group.values):
        equal(evaluate(p, x, value), 0)
    return tuple(map(RootGroup, groups))


def count_distinct_roots(groups: Iterable[RootGroup]) -> int:
    return sum(group.roots.degree for group in groups)


def root_distances(group: FactorRoots, x: Scalar, point: Scalar) -> list[Term]:
    """Return (point - λ)^m for each root λ, or their product if the roots are not plain numbers."""
    if group.centre is None or (group.degree > 1 and any(c.symbols for c in group.coefficients)):
        return [lift(evaluate(group.factor, x, point)) ** group.multiplicity]
    return [lift(point - value) ** group.multiplicity for value in group.values]
