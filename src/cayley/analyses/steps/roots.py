"""The roots of a polynomial, ready to be listed."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from cayley.algebra.field.functions import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.roots import Roots, approximate_roots, roots
from cayley.equations.equation import equal


@dataclass(frozen=True)
class NamedRoot:
    """λ_number, with its real and imaginary part unless it depends on parameters."""

    number: int
    parts: tuple[Fraction, Fraction] | None


@dataclass(frozen=True)
class RootGroup:
    """The roots of one factor. Those without a closed form are `named`."""

    roots: Roots
    named: tuple[NamedRoot, ...]


def root_groups(p: Scalar, x: Scalar, numbers: Iterator[int] | None = None) -> tuple[RootGroup, ...]:
    """Each closed form is checked by putting it into p. `numbers` numbers the named roots."""
    numbers, groups = numbers or count(1), []
    for found in roots(p, x):
        named: tuple[NamedRoot, ...] = ()
        if found.centre is None:
            values = approximate_roots(found.factor, x)
            named = tuple(NamedRoot(next(numbers), values[k] if values else None) for k in range(found.degree))
        else:
            for side in (1, -1):
                equal(evaluate(p, x, found.centre + (found.spread or 0) * side), 0)
        groups.append(RootGroup(found, named))
    return tuple(groups)
