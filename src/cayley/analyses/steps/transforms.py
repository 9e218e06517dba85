"""From a Laplace or z transform back to the signal, by partial fractions."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.partial_fractions import PartialFraction, partial_fractions
from cayley.algebra.polynomials import coefficients, common_denominator
from cayley.algebra.signals import Clock, inverse_transform
from cayley.analyses.steps.signals import by_modes
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import transform
from cayley.equations.terms import Term, Written, Zero, add, expanded, lift


@dataclass(frozen=True)
class Inversion:
    """`expansion` is that of F(s), or of F(z)/z. `pairs` are the lines of a table of transforms that it needs."""

    groups: tuple[RootGroup, ...]
    expansion: Equation
    pairs: tuple[Equation, ...]
    result: Equation


def inversion(F: Term, signal: Term, clock: Clock) -> Inversion:
    """`signal` is the name of the original of F."""
    x = clock.x
    expandable = F / lift(x) if clock.is_discrete else F
    fractions = partial_fractions(expandable.matrix, x)
    terms = [_fraction(part) for part in fractions]
    return Inversion(
        groups=root_groups(common_denominator(expandable.matrix, x), x),
        expansion=equal(expandable, add(terms) if terms else Zero(*F.matrix.shape)),
        pairs=tuple(_pair(part, j, clock) for part in fractions for j in _powers_in(part.numerator, x)),
        result=equal(signal, by_modes(inverse_transform(F.matrix, clock), clock)),
    )


def _denominator(part: PartialFraction) -> Term:
    return expanded(part.factor) ** part.exponent


def _fraction(part: PartialFraction) -> Term:
    return Written(part.numerator, "expanded") / _denominator(part)


def _powers_in(numerator: Matrix, x: Scalar) -> list[int]:
    return sorted({j for p in numerator for j, c in enumerate(coefficients(p, x)) if c})


def _pair(part: PartialFraction, j: int, clock: Clock) -> Equation:
    """The forward transform shares no step with the inverse one, so this checks the latter."""
    image = Written(Matrix([[clock.x ** (j + clock.is_discrete)]])) / _denominator(part)
    image = lift(image.value) if clock.is_discrete and part.factor == clock.x else image
    return equal(transform(lift(inverse_transform(image.matrix, clock)), clock), image)
