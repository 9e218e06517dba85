"""Simplify and compare systems of strict inequalities f > 0, and solve those in a single parameter."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.ring import Generator, Kind, ring_of
from cayley.algebra.field.scalar import ONE, Scalar, parameter, product
from cayley.algebra.field.signs import allows, is_nonzero_symbol, sign
from cayley.algebra.field.zeros import distinct, is_zero
from cayley.algebra.polynomials import is_rational_function
from cayley.algebra.regions import cells
from cayley.algebra.regions.cells import ParameterValues

Value = TypeVar("Value")


@dataclass(frozen=True)
class Interval:
    """An interval is open unless `has_low` or `has_high` includes an end. None stands for an infinite end."""

    symbol: Scalar
    low: Scalar | None
    high: Scalar | None
    has_low: bool = False
    has_high: bool = False

    @property
    def is_point(self) -> bool:
        return self.low is not None and self.high is not None and self.low == self.high

    @property
    def is_everything(self) -> bool:
        """Return whether the interval covers all values that the parameter's assumption allows."""
        side = sign(self.symbol)
        return all(end is None or (not end and side == s) for end, s in ((self.low, 1), (self.high, -1)))


def simplify_inequalities(expressions: Sequence[Scalar]) -> list[Scalar]:
    """Return polynomials that are all positive exactly where the expressions are, without factors of known sign."""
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


def solve_inequalities(expressions: Sequence[Scalar]) -> list[Interval] | None:
    """Return the intervals where all expressions are positive, or None unless they are rational in one parameter."""
    symbols = {g for f in expressions for g in f.symbols}
    if len(symbols) != 1:
        return None
    x = Scalar.generated_by(symbols.pop())
    if not all(is_rational_function(f, x) for f in expressions):
        return None
    ranges = cells.open_intervals(expressions, x)
    return [Interval(x, low, high) for low, high, point in ranges if are_positive(expressions, {x.generator: point})]


def are_positive(expressions: Sequence[Scalar], place: ParameterValues) -> bool:
    try:
        return all(sign(substitute(f, place)) == 1 for f in expressions)
    except ZeroDivisionError:
        return False


def partition_line(
    x: Scalar, critical: Sequence[Scalar], decide: Callable[[Scalar], Value | None]
) -> list[tuple[Interval, Value]]:
    """Cut the line at the zeros of `critical`, and `decide` each cell. Cells that give None are left out."""
    ends, verdicts = [None, *cells.cell_boundaries(critical, x), None], []
    for low, high in pairwise(ends):
        parts = [(Interval(x, low, high), cells.rational_between(low, high))]
        parts += [(Interval(x, high, high, has_low=True, has_high=True), high)] if high is not None else []
        verdicts += [
            (cell, value) for cell, point in parts if allows(x, point) and (value := decide(point)) is not None
        ]
    return verdicts


def merge_intervals(intervals: Iterable[Interval]) -> list[Interval]:
    """Join adjacent intervals."""
    merged: list[Interval] = []
    for cell in intervals:
        if merged and merged[-1].high is cell.low and (merged[-1].has_high or cell.has_low):
            merged[-1] = replace(merged[-1], high=cell.high, has_high=cell.has_high)
        else:
            merged.append(cell)
    return merged


def find_difference(first: Sequence[Scalar], second: Sequence[Scalar]) -> ParameterValues | None:
    """Return a point where only one system holds, or None. With several parameters, boundaries are not compared.

    Raise `UnsupportedError` if no such point is found, and there is no proof that none exists.
    """
    if {f.key for f in simplify_inequalities(first)} == {f.key for f in simplify_inequalities(second)}:
        return None
    both = [*first, *second]
    symbols = cells.symbols_of(both)
    points = cells.sample_points(both)
    if points is not None and len(symbols) == 1:
        points += [{x.generator: end} for x in symbols for end in cells.cell_boundaries(both, x) if allows(x, end)]
    for point in cells.probe_points(symbols, 200) if points is None else points:
        with suppress(UnsupportedError):
            if are_positive(first, point) != are_positive(second, point):
                return point
    if points is None and not _agree_when_relaxed(first, second):
        raise UnsupportedError("cannot compare these two regions")
    return None


def _agree_when_relaxed(first: Sequence[Scalar], second: Sequence[Scalar]) -> bool:
    """Try to prove two systems equivalent by taking each function of the parameters, such as exp(a), as a new one.

    Systems that agree for all values of the new parameters also agree for the values that the functions take.
    """
    both = [*first, *second]
    ring = ring_of(g for f in both for g in f.generators)
    functions = [g for g in ring.generators if g.inputs and g.symbols]
    factors = [power for f in both if f for power in f.factors()[1]]
    # Only open cells are compared, so a factor must not vanish identically, or without changing its sign.
    if not all(map(_is_real, functions)) or any(is_zero(f) or (e % 2 == 0 and not sign(f)) for f, e in factors):
        return False
    signs = {Kind.EXP: "positive", Kind.RADICAL: "positive"}
    images = {g: parameter(f"#{k}", signs.get(g.kind, "real")) for k, g in enumerate(functions)}
    first, second = ([f.in_ring(ring).replace(images) for f in side] for side in (first, second))
    points = cells.sample_points([*first, *second])
    return points is not None and all(are_positive(first, point) == are_positive(second, point) for point in points)


def _is_real(g: Generator) -> bool:
    """Return whether the generator is provably real for all allowed values of the parameters."""
    if g.argument is None or not g.symbols:
        return g.argument is None or sign(Scalar.generated_by(g)) is not None
    if not all(map(_is_real, g.argument.generators)):
        return False
    if g.kind in (Kind.RADICAL, Kind.LOG):
        intervals = solve_inequalities([g.argument])
        is_positive = sign(g.argument) == 1 or bool(intervals and intervals[0].is_everything)
        return is_positive and sign(g.argument.denominator) == 1
    return g.kind in (Kind.EXP, Kind.SIN, Kind.COS, Kind.ATAN)
