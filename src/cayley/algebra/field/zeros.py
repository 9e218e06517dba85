"""The zero test, and the conditions under which a generic answer holds."""

from collections.abc import Iterable

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import enclosures, is_nonzero_symbol, sign


def is_zero(x: Scalar) -> bool:
    """Whether x vanishes identically. Either answer is proved; what cannot be proved raises `UnsupportedError`."""
    if not x:
        return True
    if x.ring.is_exact or all(generator.is_independent for generator in x.generators):
        return False
    if any(not ball.contains(0) for sample in range(3) for ball in enclosures(x.numerator, sample)):
        return False
    from cayley.algebra.field.symbolic import simplifies_to_zero, to_text

    if simplifies_to_zero(x.numerator):
        return True
    raise UnsupportedError(f"cannot decide whether {to_text(x)} is zero; write the entries in a simpler form")


def open_factors(scalars: Iterable[Scalar]) -> list[Scalar]:
    """The distinct irreducible factors of these scalars that may vanish, given what is assumed of the parameters."""
    found: list[Scalar] = []
    for scalar in distinct(scalar for scalar in scalars if scalar.symbols):
        for factor, _ in scalar.factors()[1]:
            generator = factor.generators[0]
            if generator.kind is Kind.RADICAL and generator.argument and factor == Scalar.generated_by(generator):
                found += open_factors([generator.argument])
            elif factor.symbols and sign(factor) is None and not is_nonzero_symbol(factor):
                found.append(factor)
    return sorted(distinct(found), key=lambda factor: (factor.size, factor.spelling))


def distinct(scalars: Iterable[Scalar]) -> list[Scalar]:
    return list({scalar.spelling: scalar for scalar in scalars}.values())
