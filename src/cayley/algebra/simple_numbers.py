"""Decide which exact numbers are simple enough to print exactly rather than in decimals."""

from fractions import Fraction
from math import prod

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.numeric.real_modes import is_numeric_sum

MAX_SIMPLE_DIGITS = 8
MAX_RADICAND = 999
MAX_CONSTANT_TERMS = 8


def _is_short(number: Fraction) -> bool:
    above, below = number.as_integer_ratio()
    return below == 1 or (below < 10_000 and abs(above * below) < 10**MAX_SIMPLE_DIGITS)


def is_simple_number(x: Scalar) -> bool:
    """Return whether x has only integers, short fractions, small radicals and a few functions of them."""
    if (number := x.rational) is not None:
        return _is_short(number)
    terms = [*x.terms(), *x.denominator.terms()]
    radicals = ([g for g, _ in monomial if g.kind is Kind.RADICAL] for _, monomial in terms)
    radicands = (prod(abs(g.inputs[0].rational or Fraction(1)) for g in factors) for factors in radicals)
    return (
        all(_is_short(c) for c, _ in terms)
        and max(radicands) <= MAX_RADICAND
        and (bool(x.symbols) or len(terms) <= MAX_CONSTANT_TERMS or any(g.kind is Kind.ROOT for g in x.generators))
        and not any(is_numeric_sum(g) or g.index >= 10_000 for g in x.generators)
        and all(is_simple_number(part) for g in x.generators for part in g.inputs)
    )
