"""The inverse Laplace or z transform, by partial fractions."""

from dataclasses import dataclass
from functools import cached_property
from operator import mul

from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.scalar import ZERO, Scalar, total
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.real_modes import RealMode, are_numerically_zero, is_real_polynomial, modes_of, real_parts
from cayley.algebra.polynomials import coefficients, common_denominator, degree
from cayley.algebra.roots import roots
from cayley.algebra.signals.partial_fractions import PartialFraction, partial_fractions
from cayley.algebra.signals.transforms import TimeDomain, inverse_transform
from cayley.analyses.steps.cover_up import CoverUpSteps, cover_up_steps, denominator_of, simple_residues
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import transform
from cayley.equations.terms import LiteralTerm, Named, RewrittenTerm, Term, Zero, add, expanded, lift


@dataclass(frozen=True)
class InverseTransform:
    """The working for an inverse transform."""

    groups: tuple[RootGroup, ...]
    expansion: Equation  # The partial fractions of F(s), or of F(z)/z.
    squares: tuple[Equation, ...]  # The completed square of each quadratic factor.
    pairs: tuple[Equation, ...]  # The entries of the transform table that are used.
    result: Equation
    fractions: list[PartialFraction]
    domain: TimeDomain

    @cached_property
    def residues(self) -> CoverUpSteps | None:
        return cover_up_steps(self.expansion.sides[0], self.fractions, self.domain.x)

    @property
    def is_expanded_already(self) -> bool:
        return len(self.fractions) == 1 and not (self.squares or self.domain.is_discrete)

    @cached_property
    def in_real_modes(self) -> "RealExpansion | None":
        """The expansion for decimal output, or None if no factor of the denominator splits further."""
        x, whole = self.domain.x, self.expansion.sides[0]
        split = [part for part in self.fractions if _splits(part, x)]
        if all(degree(part.factor, x) == 1 for part in split):
            return None
        others = [part for part in self.fractions if not _splits(part, x)]
        modes = [(mode, part) for part in split for mode in _modes(part, x)]
        modes.sort(key=lambda pair: -pair[0].dominance(discrete=self.domain.is_discrete))
        repeated = [part.factor for part in self.fractions if part.exponent > 1]
        terms = [*map(_fraction, others), *(term for mode, part in modes for term in _of_mode(mode, part, x))]
        return RealExpansion(
            expansion=equal(whole, RewrittenTerm(whole.value, add(terms))),
            residues=simple_residues(whole.matrix, [m.root for m, part in modes if part.factor not in repeated], x),
            has_single=any(not mode.imaginary for mode, _ in modes),
            has_pair=any(mode.imaginary for mode, _ in modes),
            pairs=_pairs(others, self.domain),
        )


@dataclass(frozen=True)
class RealExpansion:
    """A partial-fraction expansion with one term for each simple real pole and each simple complex pair."""

    expansion: Equation
    residues: tuple[tuple[Named, Named], ...]
    has_single: bool
    has_pair: bool
    pairs: tuple[Equation, ...]  # The transform pairs for the remaining fractions.


def inversion_steps(F: Term, signal: Term, domain: TimeDomain) -> InverseTransform:
    """Derive the inverse transform of F, and equate it to the name `signal`."""
    x = domain.x
    expandable = F / lift(x) if domain.is_discrete else F
    fractions = partial_fractions(expandable.matrix, x)
    waves = [_complex_mode(part, domain) for part in fractions]
    pieces = [_pieces(part, wave, domain) for part, wave in zip(fractions, waves, strict=True)]
    terms = [term for listed, _ in pieces for term in listed]
    return InverseTransform(
        groups=root_groups(common_denominator(expandable.matrix, x), x),
        expansion=equal(expandable, add(terms) if terms else Zero(*F.matrix.shape)),
        squares=tuple(
            equal(expanded(part.factor), _completed_square(wave, x))
            for part, wave in zip(fractions, waves, strict=True)
            if wave and wave.real
        ),
        pairs=tuple(pair for _, listed in pieces for pair in listed),
        result=equal(signal, modal_sum(inverse_transform(F.matrix, domain), domain)),
        fractions=fractions,
        domain=domain,
    )


def _complex_mode(part: PartialFraction, domain: TimeDomain) -> RealMode | None:
    """Return the upper root of a simple complex pair in continuous time, or None for any other factor."""
    (group,) = roots(part.factor, domain.x)
    if domain.is_discrete or part.exponent > 1 or group.centre is None or not group.frequency:
        return None
    return RealMode(group.values[0], group.centre, group.frequency)


def _completed_square(mode: RealMode, x: Scalar) -> Term:
    return expanded(x - mode.real) ** 2 + lift(mode.imaginary) ** (1 if mode.imaginary == 1 else 2)


def _pieces(
    part: PartialFraction, wave: RealMode | None, domain: TimeDomain
) -> tuple[list[Term], tuple[Equation, ...]]:
    """Return the terms of one fraction, and the transform pairs that they are multiples of."""
    if wave is None:
        return [_fraction(part)], _pairs([part], domain)
    x = domain.x
    slope = part.numerator.map(lambda p: derivative(p, x))
    at_centre = part.numerator.map(lambda p: evaluate(p, x, wave.real))
    weighted = ((slope, expanded(x - wave.real)), (at_centre / wave.imaginary, lift(wave.imaginary)))
    needed, den = [(W, num) for W, num in weighted if not W.is_zero], _completed_square(wave, x)
    terms = [LiteralTerm(W, "entries") * (num / den) for W, num in needed]
    return terms, tuple(_transform_pair(expanded(Matrix([[num.scalar]])) / den, domain) for _, num in needed)


def _fraction(part: PartialFraction) -> Term:
    return LiteralTerm(part.numerator, "entries") / denominator_of(part)


def _splits(part: PartialFraction, x: Scalar) -> bool:
    is_delay = part.factor == x and x.generator.name == "z"
    return part.exponent == 1 and not is_delay and is_real_polynomial(tuple(coefficients(part.factor, x)))


def _modes(part: PartialFraction, x: Scalar) -> list[RealMode]:
    """Return the modes of a factor, in closed form if possible so that exact numbers are not printed rounded."""
    (group,) = roots(part.factor, x)
    if group.centre is not None and (group.degree == 1 or group.frequency):
        return [RealMode(group.values[0], group.centre, group.frequency or ZERO)]
    return modes_of(group.coefficients)


def _of_mode(mode: RealMode, part: PartialFraction, x: Scalar) -> list[Term]:
    """Return the real terms of one mode, from its residue N(λ)/f'(λ)."""
    slope = evaluate(derivative(part.factor, x), x, mode.root)
    weights = [real_parts(mode.root**j / slope) for j in range(degree(part.factor, x))]

    def residue(which: int) -> Matrix:
        return part.numerator.map(lambda p: total(map(mul, coefficients(p, x), (w[which] for w in weights))))

    shifted = lift(x) - mode.real
    if not mode.imaginary:
        return [LiteralTerm(residue(0), "entries") / shifted]
    den = shifted**2 + lift(mode.imaginary) ** 2
    weighted = ((residue(0) * 2, shifted), (residue(1) * -2, lift(mode.imaginary)))
    return [LiteralTerm(W, "entries") * (num / den) for W, num in weighted if not are_numerically_zero(W)]


def _pairs(fractions: list[PartialFraction], domain: TimeDomain) -> tuple[Equation, ...]:
    return tuple(_pair(part, j, domain) for part in fractions for j in _powers_in(part.numerator, domain.x))


def _powers_in(numerator: Matrix, x: Scalar) -> list[int]:
    return sorted({j for p in numerator for j, c in enumerate(coefficients(p, x)) if c})


def _pair(part: PartialFraction, j: int, domain: TimeDomain) -> Equation:
    image = LiteralTerm(Matrix([[domain.x ** (j + domain.is_discrete)]])) / denominator_of(part)
    return _transform_pair(lift(image.value) if domain.is_discrete and part.factor == domain.x else image, domain)


def _transform_pair(image: Term, domain: TimeDomain) -> Equation:
    """Return a transform pair. It checks the inverse transform, which shares no step with the forward one."""
    return equal(transform(lift(inverse_transform(image.matrix, domain)), domain), image)
