"""The roots of a polynomial, ready to be listed."""

from dataclasses import dataclass
from fractions import Fraction

from cayley.algebra.field.balls import approximation
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.roots import Roots, roots
from cayley.algebra.signals import polar
from cayley.equations.equation import equal


@dataclass(frozen=True)
class NamedRoot:
    """With its real and imaginary part, unless it depends on parameters."""

    root: Scalar
    parts: tuple[Fraction, Fraction] | None


@dataclass(frozen=True)
class Angle:
    name: Scalar
    cosine: Scalar
    sine: Scalar


@dataclass(frozen=True)
class RootGroup:
    """The roots of one factor. Those without a closed form are `named`."""

    roots: Roots

    @property
    def named(self) -> tuple[NamedRoot, ...]:
        values = self.roots.values if self.roots.centre is None else []
        return tuple(NamedRoot(value, None if value.symbols else approximation(value)) for value in values)

    @property
    def angle(self) -> Angle | None:
        """The argument of a complex pair, if it needs a name."""
        found = polar(self.roots)
        names = [g for g in found[1].generators if g.kind is Kind.ANGLE] if found else []
        return Angle(Scalar.generated_by(names[0]), *names[0].constants) if names else None


def root_groups(p: Scalar, x: Scalar) -> tuple[RootGroup, ...]:
    """Each closed form is checked by putting it into p."""
    found = roots(p, x)
    for value in (value for group in found if group.centre is not None for value in group.values):
        equal(evaluate(p, x, value), 0)
    return tuple(map(RootGroup, found))
