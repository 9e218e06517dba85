"""Limit the size of an expression. Each limit is checked before the computation that would exceed it."""

from math import comb, prod

from cayley._errors import UnsupportedError
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar

MAX_DIGITS = 1000
MAX_DEGREE = 200
MAX_DIMENSION = 200
MAX_TERMS = 20_000
MAX_NESTING = 50
MAX_ARGUMENT_TERMS = 30
MAX_ARGUMENT = 10**9
MAX_RADICAL_DEGREE = 256
_TOO_MANY_TERMS = f"expanded, this passes the limit of {MAX_TERMS:,} terms"


def check_power(value: Scalar, exponent: int = 1) -> Scalar:
    """Return the value, or raise `UnsupportedError` if this power of it would exceed a limit."""
    if prod(g.index for g in value.ring.generators if g.kind is Kind.RADICAL) > MAX_RADICAL_DEGREE:
        raise UnsupportedError(f"the orders of the roots here multiply to more than the limit of {MAX_RADICAL_DEGREE}")
    for part in (value.num, value.den):
        bits = max((c.height_bits() - (len(part) == 1) for c in part.coeffs()), default=0)
        if exponent * bits > 3.33 * MAX_DIGITS:
            raise UnsupportedError(f"this number passes the limit of {MAX_DIGITS} digits")
        degrees = [(g, exponent * int(d)) for g, d in zip(value.ring.generators, part.degrees(), strict=True) if d > 0]
        if any(d > MAX_DEGREE for g, d in degrees if g.kind is not Kind.EXP or exponent > 1):
            raise UnsupportedError(f"this passes the limit of {MAX_DEGREE} on degrees")
        if exponent > 10**6:
            raise UnsupportedError("this exponent passes the limit of a million")
        if len(part) > 1 and min(comb(len(part) + exponent - 1, exponent), prod(d + 1 for _, d in degrees)) > MAX_TERMS:
            raise UnsupportedError(_TOO_MANY_TERMS)
    return value


def check_product(a: Scalar, b: Scalar) -> None:
    if max(len(a.num), len(a.den)) * max(len(b.num), len(b.den)) > 50 * MAX_TERMS:
        raise UnsupportedError(_TOO_MANY_TERMS)


def check_argument(x: Scalar) -> Scalar:
    """Return x, or raise `UnsupportedError` if it is too large for a function's argument or an exponent."""
    if len(x.num) + len(x.den) > MAX_ARGUMENT_TERMS or any(g.depth > 3 for g in x.generators):
        raise UnsupportedError(f"an argument passes the limit of {MAX_ARGUMENT_TERMS} terms, or of four functions deep")
    has_logarithm = any(g.kind is Kind.LOG for g in x.generators)
    if any(abs(c) > MAX_ARGUMENT or (has_logarithm and abs(c.numerator) > MAX_DEGREE) for c, _ in x.terms()):
        raise UnsupportedError(f"a coefficient of an argument passes the limit of {MAX_ARGUMENT:,}")
    return x
