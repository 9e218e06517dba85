"""Equations between signals, written term by term as in a textbook."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.scalar import ZERO, Scalar, from_monomial
from cayley.algebra.models.symbols import FIRST_GENERATED, is_signal, order_of, signals_in, with_time_index
from cayley.equations.equation import ModelEquation
from cayley.equations.functions import MinDigitsTerm
from cayley.equations.terms import LiteralTerm, Term, add, lift


@dataclass(frozen=True)
class EquationWriter:
    """A converter from expressions in signals to terms, with higher derivatives first and inputs last."""

    is_discrete: bool
    inputs: Sequence[Scalar] = ()
    digits: int = 0  # The minimum number of digits of a rounded coefficient.

    def as_literal(self, f: Scalar) -> Term:
        return LiteralTerm(with_time_index(f) if self.is_discrete else f)

    def monomial(self, m: Scalar) -> Term:
        """Write a product of powers of signals and of functions of signals."""
        return self.as_literal(m)

    def __call__(self, f: Scalar) -> Term:
        moving = [g for g in f.generators if any(map(is_signal, g.symbols))]
        if not moving:
            return self.as_literal(f)
        if signals_in([f.denominator]):
            rest = f.denominator.replace(dict.fromkeys(moving, ZERO))
            scale = (-1 if rest and rest.terms()[0][0] < 0 else 1) / abs(f.denominator.factors()[0])
            return self(f.numerator * scale) / self(f.denominator * scale)
        terms = sorted(((from_monomial(m), c) for m, c in f.collect(moving)), key=lambda term: self._place(term[0]))
        is_difference = len(terms) == 2 and [c.terms()[0][0] < 0 for _, c in terms] == [True, False]
        terms = terms[::-1] if is_difference and terms[1][1] == 1 and terms[0][1] == -1 else terms
        return add(
            (MinDigitsTerm(lift(c), self.digits) if self.digits else lift(c)) * self.monomial(m) if m != 1 else lift(c)
            for m, c in terms
        )

    def _place(self, monomial: Scalar) -> tuple[object, ...]:
        inputs = {x.generator.position for x in self.inputs}
        keys = [(x.generator.position, -order_of(x)) for x in signals_in([monomial])]
        has_input = any(position in inputs for position, _ in keys)
        ranks = [(position < FIRST_GENERATED, position, order) for position, order in keys]
        return not keys, has_input, ranks, -monomial.size

    def stated(self, *sides: Scalar) -> ModelEquation:
        return ModelEquation(tuple(map(self, sides)))
