"""Find the real domain of an expression, which its radicands, logarithms, arcsines and denominators restrict."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import is_nonzero_symbol, sign
from cayley.algebra.field.zeros import critical_factors, is_zero


@dataclass(frozen=True)
class Constraint:
    """A constraint requires `expression` to be non-negative, positive or non-zero."""

    expression: Scalar
    relation: Literal["nonnegative", "positive", "nonzero"]

    @property
    @pause_recording()
    def holds(self) -> bool | None:
        """Return True if the constraint holds for all values of the symbols, False if for none, and else None."""
        if is_zero(self.expression):
            return self.relation == "nonnegative"
        if self.relation == "nonzero":
            return None if self.expression.symbols and not is_nonzero_symbol(self.expression) else True
        side = sign(self.expression)
        return None if side is None else side > 0

    def at(self, place: Mapping[Generator, Scalar]) -> "Constraint":
        return replace(self, expression=substitute(self.expression, place))


def domain_of(functions: Iterable[Scalar]) -> list[Constraint]:
    """Return the constraints under which the functions are defined and real, those of inner functions first."""
    return simplify_constraints(constraint for f in functions for constraint in _constraints(f))


def nonzero_constraints(f: Scalar) -> list[Constraint]:
    """Return one constraint for each factor of f that can vanish."""
    return [Constraint(factor, "nonzero") for factor in critical_factors([f.numerator])]


def simplify_constraints(constraints: Iterable[Constraint]) -> list[Constraint]:
    """Return the constraints without repeats, and without those that always hold."""
    kept: list[Constraint] = []
    for constraint in constraints:
        if constraint not in kept and not constraint.holds:
            kept.append(constraint)
    return kept


def first_violated(constraints: Iterable[Constraint], place: Mapping[Generator, Scalar]) -> Constraint | None:
    """Return the first constraint that provably fails at these values. Later ones may be undefined there."""
    return next((constraint for constraint in constraints if constraint.at(place).holds is False), None)


def _constraints(f: Scalar) -> Iterator[Constraint]:
    for g in f.generators:
        if g.argument is not None and g.symbols:
            yield from _constraints(g.argument)
            if g.kind in (Kind.RADICAL, Kind.ASIN):
                yield Constraint(g.argument if g.kind is Kind.RADICAL else 1 - g.argument**2, "nonnegative")
            elif g.kind is Kind.LOG:
                yield Constraint(g.argument, "positive")
    yield from nonzero_constraints(f.denominator)
