"""Print conditions on the parameters. Short numbers stay exact, and a rounded one makes the relation approximate."""

from dataclasses import dataclass
from itertools import pairwise

from cayley.algebra.field.scalar import ZERO, Scalar, from_monomial, total
from cayley.algebra.models.domain import Constraint
from cayley.algebra.regions.inequalities import Interval
from cayley.document.printer.checked import CheckedPrinter
from cayley.equations.terms import lift
from cayley.formulas.nodes import Relation

_ROUNDED = {"<": "≲", ">": "≳", "≤": "≲", "≥": "≳", "=": "≈", "≠": "≉"}


@dataclass(frozen=True)
class ConditionPrinter:
    sides: CheckedPrinter

    def _chain(self, signs: str, *values: Scalar) -> Relation:
        nodes = [self.sides.node(lift(value)) for value in values]
        links = zip(signs, pairwise(nodes), strict=True)
        rest = tuple((_ROUNDED[sign] if a.is_rounded or b.is_rounded else sign, b) for sign, (a, b) in links)
        return Relation(nodes[0], rest)

    def positive(self, x: Scalar) -> Relation:
        return self._inequality(x, ">", "<")

    def nonnegative(self, x: Scalar) -> Relation:
        return self._inequality(x, "≥", "≤")

    def constraint(self, constraint: Constraint) -> Relation:
        printers = {"positive": self.positive, "nonnegative": self.nonnegative, "nonzero": self.nonzero}
        return printers[constraint.relation](constraint.expression)

    def _inequality(self, x: Scalar, greater: str, smaller: str) -> Relation:
        """Compare x with 0, after moving its negative terms to the other side."""
        moved = total(from_monomial(monomial) * -c for c, monomial in x.terms() if c < 0)
        more, less = self._scaled(x + moved, moved)
        return self._chain(greater, more, less) if more.symbols else self._chain(smaller, less, more)

    def _scaled(self, *sides: Scalar) -> list[Scalar]:
        """Scale the sides so that, in decimals, the first term with a parameter has the coefficient 1."""
        scales = (abs(c) for side in sides for c, monomial in side.terms() if from_monomial(monomial).symbols)
        scale = next(scales, 1) if self.sides.scalars.style.digits else 1
        return [side / scale for side in sides]

    def between(self, interval: Interval) -> Relation:
        x, low, high = interval.symbol, interval.low, interval.high
        if low is not None and (interval.is_point or high is None):
            return self._chain("=" if interval.is_point else "≥" if interval.has_low else ">", x, low)
        ends = ((low, interval.has_low), (high, interval.has_high))
        signs = "".join("≤" if is_in else "<" for end, is_in in ends if end is not None)
        return self._chain(signs, *(value for value in (low, x, high) if value is not None))

    def nonzero(self, x: Scalar) -> Relation:
        """Print x ≠ 0, in the form k ≠ 1 if possible."""
        return self._chain("≠", *self._balanced(x))

    def vanishes(self, x: Scalar) -> Relation:
        return self._chain("=", *self._balanced(x))

    def _balanced(self, x: Scalar) -> list[Scalar]:
        terms = x.terms()
        if len(terms) != 2 or x.key in self.sides.scalars.abbreviations:
            return self._scaled(x, ZERO)
        moved = from_monomial(terms[1][1]) * -terms[1][0]
        scale = 1 if terms[1][1] else terms[0][0]
        return self._scaled((x + moved) / scale, moved / scale)
