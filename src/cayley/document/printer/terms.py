"""Convert the terms of an equation to formula trees."""

from dataclasses import dataclass, field, replace

from cayley.algebra.field.generators import step
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import AddMultiple, Operation, ScaleLine, SwapLines
from cayley.document.printer.matrices import matrix_array, matrix_factors
from cayley.document.printer.numbers import NumberStyle
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.signed import SignedProduct, as_factor, multiply_all, positive, sum_node
from cayley.equations import terms as t
from cayley.equations.functions import BoundTerm, DelayedTerm, FunctionValue, Rounded
from cayley.formulas import nodes as n
from cayley.formulas.nodes import Node

# The functions whose value at a point follows from that of their argument there.
_POINTWISE = ("det", "tr", "adj")


@dataclass(frozen=True)
class TermPrinter:
    """A printer of terms as formula trees. `inner` collects table cells and arguments, with values, for separate
    checks.
    """

    scalars: ScalarPrinter
    inner: list[tuple[Node, n.Value]] = field(default_factory=list)

    def node(self, term: t.Term) -> Node:
        return sum_node(self.terms(term))

    def terms(self, term: t.Term) -> list[SignedProduct]:
        """Return the summands. An explicit 0 is dropped from a sum, and so is a product that contains it."""
        match term:
            case t.LiteralTerm():
                return self._written(term)
            case t.Named():
                return [positive(self.scalars.notation.label(term.label, term.value))]
            case t.ExactOrRounded() if self.scalars.style.digits:
                return self.terms(term.in_decimals)
            case t.Precomputed() | t.RewrittenTerm() | BoundTerm():
                return self.terms(term.term)
            case DelayedTerm():
                return [self._delayed(term)]
            case FunctionValue():
                self.inner.append((argument := self.node(term.argument), term.argument.value))
                applied = n.Application(self.scalars.notation.name(term.letter), argument)
                return [positive(n.KnownValue(applied, term.value))]
            case Rounded():
                digits = max(term.digits, self.scalars.style.digits, 3)
                scalars = replace(
                    self.scalars, style=NumberStyle(max(self.scalars.style.max_exact_digits, digits + 1), digits)
                )
                return TermPrinter(scalars).terms(t.LiteralTerm(term.value, "entries"))
            case t.SumTerm():
                return [part for summand in term.terms for part in self.terms(summand)]
            case t.NegativeTerm():
                return self._negative(self.terms(term.term))
            case t.ProductTerm():
                factors = [self.terms(factor) for factor in term.factors]
                return [multiply_all(map(as_factor, factors))] if all(factors) else []
            case t.QuotientTerm():
                return self._quotient(term)
            case t.PowerTerm():
                return [positive(n.Power(self.node(term.base), n.integer(term.exponent)))]
            case t.TransposeTerm():
                return [positive(n.Transpose(self.node(term.term)))]
            case t.CallTerm():
                return [positive(self._call(term))]
            case t.BlockMatrix():
                if len(term.rows) == len(term.rows[0]) == 1:
                    return self.terms(term.rows[0][0])
                return [positive(n.Array(tuple(tuple(map(self._block, row)) for row in term.rows)))]
            case t.TableTerm():
                return [positive(self._table(term))]
            case t.Zero():
                return []
        raise TypeError(f"no way to print {type(term).__name__}")

    def _written(self, written: t.LiteralTerm) -> list[SignedProduct]:
        """Print a value once, and reuse its nodes, so that it is also laid out and checked only once."""
        scalars, rules = self.scalars, (written.marks, written.row_rules, written.column_rules)
        key = (id(written.value), written.form, rules, scalars.style, *scalars.abbreviations)
        if key not in scalars.cache:
            scalars.cache[key] = written.value, self._newly_written(written)
        return scalars.cache[key][1]

    def _newly_written(self, written: t.LiteralTerm) -> list[SignedProduct]:
        """Print a value. A 1×1 matrix is printed as its entry."""
        value = written.value
        if isinstance(value, Scalar):
            return self.scalars.terms(value, written.form)
        if value.shape == (1, 1):
            return self.scalars.terms(value[0, 0], written.form)
        return [matrix_factors(written, self.scalars)]

    def _delayed(self, term: DelayedTerm) -> SignedProduct:
        since = term.time - term.delay
        later = replace(self.scalars, cache={}, time_shift=(term.time, since))
        switch = self.scalars.node(step(since))
        if not isinstance(term.term, t.Named):
            return as_factor(TermPrinter(later).terms(term.term)) * positive(switch)
        signal = n.Application(later.notation.name(term.term.label.partition("(")[0]), later.node(term.time))
        return positive(n.KnownValue(n.Product((signal, switch)), term.value))

    def _block(self, term: t.Term) -> Node:
        """Print a block. A zero block is printed as 0, and the reader infers its size from its neighbours."""
        node = self.node(term)
        if node is n.ZERO and isinstance(term.value, Matrix):
            return n.KnownValue(node, Matrix.zeros(*term.value.shape))
        return node

    @staticmethod
    def _negative(terms: list[SignedProduct]) -> list[SignedProduct]:
        return [-as_factor(terms)] if terms else []

    def _quotient(self, term: t.QuotientTerm) -> list[SignedProduct]:
        above, below = self.terms(term.above), as_factor(self.terms(term.below))
        if not above or not below.factors:
            return self._negative(above) if below.negative else above
        top = as_factor(above)
        if isinstance(term.above.value, Matrix) and term.above.value.shape != (1, 1):
            return [SignedProduct(below.negative, (n.Fraction(n.ONE, below.magnitude),)) * top]
        return [SignedProduct(top.negative != below.negative, (n.Fraction(top.magnitude, below.magnitude),))]

    def _call(self, call: t.CallTerm) -> Node:
        first, notation = call.arguments[0], self.scalars.notation
        if call.name == "det" and isinstance(first, t.LiteralTerm):
            return matrix_array(first, first.matrix, self.scalars, "||")
        arguments = tuple(self.node(argument) for argument in call.arguments[: call.shown])
        if call.name in _POINTWISE:
            return n.Function(call.name, arguments)
        self.inner.extend(zip(arguments, (argument.value for argument in call.arguments), strict=False))
        if call.name[0] in "ℒ𝒵":
            return n.KnownValue(n.Application(notation.label(call.name), arguments[0]), call.value)
        arguments += (notation.name("λ"),) * (call.name == "∑")
        return n.KnownValue(n.Function(call.name, arguments, len(arguments) < len(call.arguments)), call.value)

    def _table(self, table: t.TableTerm) -> Node:
        label = self.scalars.notation.label
        rows = [
            (label(name), *(n.BLANK if (i, j) in table.blank else self._cell(x) for j, x in enumerate(row)))
            for i, (name, row) in enumerate(zip(table.rows, table.content.rows, strict=True))
        ]
        heading = [(n.BLANK, *map(label, table.columns))] if table.columns else []
        return n.KnownValue(n.Array((*heading, *rows), "", (1,) * len(heading), (1,)), table.value)

    def _cell(self, x: Scalar) -> Node:
        self.inner.append((self.scalars.node(x), x))
        return self.inner[-1][0]

    def operation(self, operation: Operation, *, on_rows: bool) -> n.Relation:
        """Print an elementary operation, such as R_2 ← R_2 - 3R_1."""

        def line(index: int) -> SignedProduct:
            name = self.scalars.notation.name(f"{'R' if on_rows else 'C'}_{index + 1}")
            return positive(n.Name(name.stem, name.face, subscript=name.subscript, is_given=True))

        target = line(operation.target)
        match operation:
            case SwapLines():
                return n.Relation(target.magnitude, (("↔", line(operation.source).magnitude),))
            case ScaleLine():
                result = [self._multiplier(operation.factor) * target]
            case AddMultiple():
                scale = as_factor(self.scalars.terms(Scalar.of(operation.scale)))
                result = [scale * target, self._multiplier(operation.factor) * line(operation.source)]
        return n.Relation(target.magnitude, (("←", sum_node(result)),))

    def _multiplier(self, factor: Scalar) -> SignedProduct:
        terms = self.scalars.terms(factor, "short")
        multiplier = (
            -as_factor(self.scalars.terms(-factor, "short")) if terms and terms[0].negative else as_factor(terms)
        )
        self.inner.append((sum_node([multiplier]), factor))
        return multiplier
