"""Systems of strict inequalities f > 0 in the parameters: simplified, and for a single parameter solved."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from cayley.algebra.field.balls import approximation
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, product
from cayley.algebra.field.signs import is_nonzero_symbol, sign
from cayley.algebra.field.zeros import distinct, is_zero
from cayley.algebra.polynomials import is_rational_function
from cayley.algebra.roots import complex_parts, roots


@dataclass(frozen=True)
class Interval:
    """An open one; None is no bound."""

    symbol: Scalar
    low: Scalar | None
    high: Scalar | None

    @property
    def is_everything(self) -> bool:
        """Whether it holds all that the parameter's assumption allows."""
        side = sign(self.symbol)
        return all(end is None or (not end and side == s) for end, s in ((self.low, 1), (self.high, -1)))


def simplified(expressions: Sequence[Scalar]) -> list[Scalar]:
    """Polynomials that are all positive exactly where the expressions are, without factors of settled sign."""
    current = list(expressions)
    for _ in expressions:
        for k in sorted(range(len(current)), key=lambda k: -current[k].size):
            current[k] = _essential(current[k], [*current[:k], *current[k + 1 :]])
    return distinct(f for f in current if sign(f) != 1)


def _essential(f: Scalar, positive: Sequence[Scalar]) -> Scalar:
    if not f.symbols:
        return Scalar.of(sign(f) or 0)
    number, factors = f.factors()
    kept = [ONE if number > 0 else -ONE]
    for factor, exponent in factors:
        known = sign(factor) or (1 if factor in positive else -1 if -factor in positive else None)
        if known:
            kept.append(Scalar.of(known ** (exponent % 2)))
        elif exponent % 2 or not (exponent < 0 or is_nonzero_symbol(factor)):
            kept.append(factor if exponent % 2 else factor**2)
    return product(kept)


def solution(expressions: Sequence[Scalar]) -> list[Interval] | None:
    """None unless they are rational functions of one parameter."""
    symbols = {g for f in expressions for g in f.symbols}
    if len(symbols) != 1:
        return None
    x = Scalar.generated_by(symbols.pop())
    if not all(is_rational_function(f, x) for f in expressions):
        return None
    ends = [None, *_crossings(expressions, x), None]
    found = []
    for low, high in pairwise(ends):
        near = [approximation(end)[0] for end in (low, high) if end is not None] or [Fraction(0)]
        inside = Scalar.of(sum(near, Fraction(0)) / len(near) + (high is None) - (low is None))
        if sign(x) in (None, sign(inside)) and all(sign(evaluate(f, x, inside)) == 1 for f in expressions):
            found.append(Interval(x, low, high))
    return found


def _crossings(expressions: Sequence[Scalar], x: Scalar) -> list[Scalar]:
    groups = (group for f in expressions for part in (f.numerator, f.denominator) for group in roots(part, x))
    real = [value for group in groups for value in group.values if is_zero(complex_parts(value)[1])]
    return sorted(distinct([*real, *[ZERO] * bool(sign(x))]), key=lambda value: approximation(value)[0])
