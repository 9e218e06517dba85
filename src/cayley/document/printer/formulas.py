"""Formula trees as boxes."""

from dataclasses import dataclass, field

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import Add, Operation, Scale, Swap
from cayley.document.printer.boxes import (
    NOTHING,
    Affixed,
    Atom,
    Box,
    Chain,
    Fence,
    Frac,
    Grid,
    digits,
    glued,
    listed,
    operator,
    raised,
    script,
)
from cayley.document.printer.matrices import grid, matrix_factors
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.signed import Signed, as_factor, multiplied, positive, summed
from cayley.equations import terms as t
from cayley.equations.functions import Valued

_ELLIPSIS = Atom(r"\ldots", 1.4)


@dataclass(frozen=True)
class FormulaPrinter:
    """A value is printed several times while a display is laid out, so each is kept with the roundings that it took."""

    scalars: ScalarPrinter
    _kept: dict[tuple[object, ...], tuple[list[Signed], int]] = field(default_factory=dict)

    def box(self, term: t.Term) -> Box:
        return summed(self.terms(term))

    def terms(self, term: t.Term) -> list[Signed]:
        """A written 0 drops out of a sum, and takes its product with it."""
        match term:
            case t.Written():
                return self._remembered(term)
            case t.Named():
                return [positive(self.scalars.notation.label(term.label))]
            case t.Whole() | Valued():
                return self.terms(term.term)
            case t.Sum():
                return [part for summand in term.terms for part in self.terms(summand)]
            case t.Negative():
                return self._negative(self.terms(term.term))
            case t.Product():
                return self._product([self.terms(factor) for factor in term.factors])
            case t.Quotient():
                return self._quotient(term)
            case t.Power():
                return [positive(raised(self.box(term.base), digits(str(term.exponent))))]
            case t.Transpose():
                return [positive(raised(self.box(term.term), Atom(r"\mathsf{T}", 0.7)))]
            case t.Call():
                return [positive(self._call(term))]
            case t.Blocks():
                if len(term.rows) == len(term.rows[0]) == 1:
                    return self.terms(term.rows[0][0])
                return [positive(Grid(tuple(tuple(map(self.box, row)) for row in term.rows)))]
            case t.Table():
                return [positive(self._table(term))]
            case t.Zero():
                return []
        raise TypeError(f"no way to print {type(term).__name__}")

    def _remembered(self, written: t.Written) -> list[Signed]:
        scalars = self.scalars
        key, before = (written, scalars.notation, scalars.decimals, *scalars.short), scalars.roundings
        if key not in self._kept:
            self._kept[key] = self._written(written), scalars.roundings - before
        terms, roundings = self._kept[key]
        scalars.roundings = before + roundings
        return terms

    def _written(self, written: t.Written) -> list[Signed]:
        """A 1×1 matrix is written as its entry."""
        value = written.value
        if isinstance(value, Scalar):
            return self.scalars.terms(value, written.form)
        if value.shape == (1, 1):
            return self.scalars.terms(value[0, 0], written.form)
        return [matrix_factors(written, self.scalars)]

    @staticmethod
    def _negative(terms: list[Signed]) -> list[Signed]:
        return [-as_factor(terms)] if terms else []

    @staticmethod
    def _product(factors: list[list[Signed]]) -> list[Signed]:
        return [multiplied(map(as_factor, factors))] if all(factors) else []

    def _quotient(self, term: t.Quotient) -> list[Signed]:
        above, below = self.terms(term.above), as_factor(self.terms(term.below))
        if not above or not below.factors:
            return self._negative(above) if below.negative else above
        top = as_factor(above)
        if isinstance(term.value, Matrix) and term.value.shape != (1, 1):
            return [Signed(below.negative, (Frac(digits("1"), below.bare),)) * top]
        return [Signed(top.negative != below.negative, (Frac(top.bare, below.bare),))]

    def _call(self, call: t.Call) -> Box:
        first = call.arguments[0]
        if call.name == "det" and isinstance(first, t.Written):
            return grid(first, first.matrix, self.scalars, "||")
        arguments = [self.box(argument) for argument in call.arguments[: call.shown]]
        if call.name == "mod":
            dividend, modulus = (as_factor(self.terms(argument)) for argument in call.arguments)
            return Chain((summed([dividend], bare=False), modulus.magnitude), (NOTHING, Atom(r" \bmod ", 2.6)))
        if call.name == "integral":
            sign = glued(Atom(r"\int_{0}", 1.2, 2.4), script("^", arguments[1]))
            return Affixed(sign, as_factor(self.terms(first)).magnitude, glued(Atom(r"\,d", 0.7), arguments[2]))
        if call.name == "sum":
            return Affixed(Atom(r"\sum_{\lambda}", 1.7, 2.4), arguments[0])
        if call.name[0] in "ℒ𝒵":
            return Affixed(self.scalars.notation.label(call.name), Fence(arguments[0]))
        if len(arguments) < len(call.arguments):
            arguments.append(_ELLIPSIS)
        while isinstance(first, t.Whole):
            first = first.term
        if len(arguments) == 1 and (isinstance(first, t.Named | t.Power | t.Blocks) or isinstance(arguments[0], Grid)):
            return Affixed(operator(call.name), arguments[0])
        return Affixed(operator(call.name), Fence(listed(arguments)))

    def _table(self, table: t.Table) -> Box:
        label = self.scalars.notation.label
        cells = [
            (label(name), *(NOTHING if (i, j) in table.blank else self.scalars.box(x) for j, x in enumerate(row)))
            for i, (name, row) in enumerate(zip(table.rows, table.content.rows, strict=True))
        ]
        heading = [(NOTHING, *map(label, table.columns))] if table.columns else []
        return Grid((*heading, *cells), "", (1,) * len(heading), (1,))

    def operation(self, operation: Operation, *, on_rows: bool) -> Box:
        """R_2 ← R_2 - 3R_1, and the like."""

        def line(index: int) -> Signed:
            return positive(self.scalars.notation.label(f"{'R' if on_rows else 'C'}_{index + 1}"))

        target = line(operation.target)
        match operation:
            case Swap():
                return glued(target.magnitude, Atom(r" \leftrightarrow ", 1.6), line(operation.source).magnitude)
            case Scale():
                result = [self._multiplier(operation.factor) * target]
            case Add():
                result = [target, self._multiplier(operation.factor) * line(operation.source)]
        return Affixed(glued(target.magnitude, Atom(r" \leftarrow ", 1.6)), summed(result))

    def _multiplier(self, factor: Scalar) -> Signed:
        terms = self.scalars.terms(factor)
        return -as_factor(self.scalars.terms(-factor)) if terms[0].negative else as_factor(terms)
