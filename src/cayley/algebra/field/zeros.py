"""Test scalars for zero, and find the factors whose vanishing would invalidate a generic result."""

from collections.abc import Iterable

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import assume_nonzero
from cayley.algebra.field.generators import defining_polynomial, reduce_roots
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.field.signs import is_nonzero_symbol, sign
from cayley.algebra.numeric.balls import enclosures


def is_zero(x: Scalar) -> bool:
    """Return whether x vanishes identically. Raise `UnsupportedError` if neither answer can be proved.

    A non-zero x may still vanish at special parameter values, so it is recorded in the assumption log.
    """
    if not x or _is_hidden_zero(x):
        return True
    assume_nonzero(x)
    return False


def _is_hidden_zero(x: Scalar) -> bool:
    if x.ring.is_exact or all(generator.is_independent for generator in x.generators):
        return False
    if any(generator.kind is Kind.ROOT for generator in x.generators) and not reduce_roots(x.numerator):
        return True
    if any(not ball.contains(0) for sample in range(3) for ball in enclosures(x.numerator, sample)):
        return False
    if any(generator.kind is Kind.ROOT for generator in x.generators) and _vanishes_at_roots(reduce_roots(x.numerator)):
        return True
    from cayley.algebra.field.sympy_conversion import simplifies_to_zero, to_text

    if simplifies_to_zero(x.numerator):
        return True
    raise UnsupportedError(f"cannot decide whether {to_text(x)} is zero; write the entries in a simpler form")


def _vanishes_at_roots(x: Scalar) -> bool:
    """Prove each algebraic coefficient zero: it must be smaller than any non-zero root of its norm polynomial."""
    others = [g for g in x.generators if g.kind not in (Kind.ROOT, Kind.RADICAL) or g.symbols]
    y = variable("y")
    for _, number in x.collect(others):
        norm = y - number
        for g in [g for g in number.generators if g.kind is Kind.ROOT]:
            norm, f = norm.unify(defining_polynomial(g))
            norm = Scalar.quotient(norm.ring, norm.num.resultant(f.num, norm.ring.places[g.family]), norm.ring.one)
        sizes = [abs(list(enclosures(c))[-1]) for _, c in norm.collect([y.generator])]
        if not abs(list(enclosures(number))[-1]) < sizes[-1] / sum(sizes[1:], 2 * sizes[0]):
            return False
    return True


def critical_factors(scalars: Iterable[Scalar]) -> list[Scalar]:
    """Return the distinct irreducible factors of the scalars that can vanish at allowed parameter values."""
    critical: list[Scalar] = []
    for scalar in distinct(scalar for scalar in scalars if scalar.symbols):
        for factor, _ in scalar.factors()[1]:
            generator = factor.generators[0]
            if generator.kind is Kind.RADICAL and generator.argument and factor == Scalar.generated_by(generator):
                critical += critical_factors([generator.argument])
            elif generator.kind is Kind.EXP and len(factor.num) == 1:
                continue
            elif factor.symbols and sign(factor) is None and not is_nonzero_symbol(factor):
                critical.append(factor)
    return sorted(distinct(critical), key=lambda factor: (factor.size, factor.key))


def distinct(scalars: Iterable[Scalar]) -> list[Scalar]:
    return list({scalar.key: scalar for scalar in scalars}.values())
