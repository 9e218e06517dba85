"""Prove signs: by ball arithmetic for numbers, and from the declared assumptions for parameters."""

from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Monomial, Scalar
from cayley.algebra.numeric.balls import ball_sign, enclosures


def sign(x: Scalar) -> int | None:
    """Return 1, 0 or -1 if that is provably the sign for all allowed values of the symbols, and otherwise None."""
    if (number := x.rational) is not None:
        return (number > 0) - (number < 0)
    if not x.symbols:
        return next((side for ball in enclosures(x) if ball.imag.is_zero() and (side := ball_sign(ball.real))), None)
    number, factors = x.factors()
    result = 1 if number > 0 else -1
    for factor, exponent in factors:
        side = _polynomial_sign(factor) if factor.symbols else sign(factor)
        if side is None and exponent % 2 == 0 and is_nonzero_symbol(factor):
            continue
        if side is None:
            return None
        result *= side ** (exponent % 2)
    return result


def is_nonzero_symbol(x: Scalar) -> bool:
    return len(x.num) == 1 and all(g.assumption in ("positive", "negative", "nonzero") for g in x.generators)


def _polynomial_sign(polynomial: Scalar) -> int | None:
    """Return the common sign of all terms, provided that at least one term cannot vanish."""
    sides, strict = set(), False
    for coefficient, monomial in polynomial.terms():
        side, nonzero = _monomial_sign(monomial)
        if side is None:
            return None
        sides.add(side if coefficient > 0 else -side)
        strict |= nonzero
    return sides.pop() if len(sides) == 1 and strict else None


def _monomial_sign(monomial: Monomial) -> tuple[int | None, bool]:
    """Return the sign that the monomial has where it is non-zero, and whether it is non-zero everywhere."""
    side, nonzero = 1, True
    for generator, exponent in monomial:
        if known := _generator_sign(generator):
            side *= known ** (exponent % 2)
        elif _may_be_complex(generator) or (exponent % 2 and generator.assumption != "nonnegative"):
            return None, False
        else:
            nonzero &= generator.assumption == "nonzero"
    return side, nonzero


def _may_be_complex(generator: Generator) -> bool:
    if generator.kind in (Kind.RADICAL, Kind.ROOT):
        return _generator_sign(generator) is None
    return any(_may_be_complex(g) for part in generator.inputs for g in part.generators)


def _generator_sign(generator: Generator) -> int | None:
    if generator.kind in (Kind.EXP, Kind.PI):
        return None if _may_be_complex(generator) else 1
    if generator.argument is None:
        return {"positive": 1, "negative": -1}.get(generator.assumption)
    if not generator.symbols:
        return sign(Scalar.generated_by(generator))
    if generator.kind is Kind.RADICAL and sign(generator.argument) == 1:
        return sign(generator.argument.denominator)
    return None


def allows(symbol: Scalar, value: Scalar) -> bool:
    """Return whether the value is compatible with the assumption on the symbol."""
    signs = {"positive": (1,), "negative": (-1,), "nonnegative": (0, 1), "nonzero": (-1, 1)}
    return sign(value) in (None, *signs.get(symbol.generator.assumption, (-1, 0, 1)))
