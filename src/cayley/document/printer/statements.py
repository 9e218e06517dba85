"""Print checked equations, eliminations and roots as relations."""

from dataclasses import dataclass, replace
from itertools import pairwise

from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import is_negligible
from cayley.analyses.steps.spectrum.roots import NamedRoot, RootGroup, RootPair
from cayley.document.printer.checked import CheckedPrinter
from cayley.document.printer.numbers import ROUNDED_ZERO, NumberStyle, unit_circle_digits
from cayley.document.printer.signed import as_factor, sum_node
from cayley.document.printer.terms import TermPrinter
from cayley.equations.equation import Equation, Nonzero, Reduction
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import CallTerm, LiteralTerm, Named, TableTerm, Term, lift
from cayley.formulas import nodes as n
from cayley.formulas.check.comparison import matches_value
from cayley.formulas.nodes import Node, Relation
from cayley.formulas.typesetting import box_of

Printable = Equation | Nonzero | Reduction | RootGroup | RootPair | NamedRoot | Term | Scalar | Matrix

_COUNTS = ("rank", "deg")


@dataclass(frozen=True)
class StatementPrinter:
    """A printer of statements as relations. A decimal that follows an exact value has `digits` digits.

    In `discrete` time, a root gets enough digits to show on which side of the unit circle it lies.
    """

    checked_printer: CheckedPrinter
    digits: int = 5
    discrete: bool = False

    @property
    def style(self) -> NumberStyle:
        return self.checked_printer.scalars.style

    def in_style(self, style: NumberStyle) -> "StatementPrinter":
        return replace(
            self,
            checked_printer=replace(self.checked_printer, scalars=replace(self.checked_printer.scalars, style=style)),
        )

    @property
    def in_decimals(self) -> "StatementPrinter":
        return self.in_style(NumberStyle(max(self.style.max_exact_digits, self.digits + 1), self.digits))

    def relation(self, item: Printable, *, working: bool = True) -> Relation:
        """Print the item. A name that has a definition is printed as that definition."""
        match item:
            case Named() if item.definition:
                return self._equation(item.definition, working)
            case Equation():
                return self._equation(item, working)
            case Nonzero():
                inner = self._equation(item.equation, working)
                return Relation(inner.first, (*inner.rest, ("≠", n.ZERO)))
            case Reduction():
                return self._reduction(item)
            case RootGroup():
                assert item.roots.centre is not None
                return self._roots(item.roots.centre, item.roots.spread)
            case RootPair():
                return self._roots(item.centre, item.spread)
            case NamedRoot():
                name = self.in_style(NumberStyle()).checked_printer.node(lift(item.root))
                decimal = None if item.root.symbols else self.in_decimals._roots(item.root, None).first
                return Relation(name, (("≈", decimal),) if decimal else ())
        return self.value(lift(item))

    def value(self, term: Term) -> Relation:
        node = self.checked_printer.node(term)
        return Relation(node) if isinstance(term, TableTerm) else _lone(node)

    def approximate(self, named: Named) -> Relation:
        """Print the name, ≈ and its value in decimals."""
        last = named.definition.sides[-1] if named.definition else named.written
        return self.in_decimals.relation(Equation((named, last)))

    def _equation(self, equation: Equation, working: bool) -> Relation:
        """Print the distinct sides. A rounded side is joined by ≈, except in a rank or a degree."""
        first, last = equation.sides[0], equation.sides[-1]
        bindings: dict[Generator, Scalar] = {}
        for side in equation.sides:
            bindings |= side.values if isinstance(side, BoundTerm) else {}
        is_count = isinstance(first, CallTerm) and first.name in _COUNTS
        sides: dict[str, Node] = {}
        for side in equation.sides:
            is_end = side is first or side is last
            if not (working or is_end or side is not equation.working):
                continue
            node = self.checked_printer.side(side, bindings, is_optional=not is_end)
            if node is None or (is_count and node.is_rounded and not is_end):
                continue
            text = box_of(node).text
            if side is last and len(sides) > 1 and text != next(iter(sides)):
                sides.pop(text, None)
            sides.setdefault(text, node)
        kept = list(sides.values()) if equation.shows_result else list(sides.values())[: max(len(sides) - 1, 1)]
        signs = ("≈" if (a.is_rounded or b.is_rounded) and not is_count else "=" for a, b in pairwise(kept))
        return Relation(kept[0], tuple(zip(signs, kept[1:], strict=True)))

    def _reduction(self, reduction: Reduction) -> Relation:
        steps = [(step, move.on_rows) for move in reduction.steps for step in move.operations]

        def make(printer: TermPrinter) -> tuple[Node, bool]:
            lines = [printer.operation(step, on_rows=on_rows) for step, on_rows in steps]
            return lines[0] if len(lines) == 1 else n.Array(tuple((line,) for line in lines), ""), True

        after = LiteralTerm(reduction.steps[-1].after, "short", reduction.marks, column_rules=reduction.column_rules)
        return Relation(self.checked_printer.checked(make), (("⟶", self.value(after)),))

    def _roots(self, centre: Scalar, spread: Scalar | None) -> Relation:
        """Print one root, or the pair centre ± spread."""
        values = [centre] if spread is None else [centre + spread, centre - spread]

        def make(printer: TermPrinter) -> tuple[Node, bool]:
            terms = printer.scalars.terms(centre)
            if spread is None:
                return sum_node(terms), matches_value(sum_node(terms), centre)
            size = as_factor(printer.scalars.terms(spread))
            node = n.Sum((*(("-" if term.negative else "+", term.magnitude) for term in terms), ("±", size.magnitude)))
            signs = (-1, 1) if size.negative else (1, -1)
            return node, all(matches_value(node, value, side=sign) for value, sign in zip(values, signs, strict=True))

        is_sampled = self.discrete and self.style.digits and not values[0].symbols
        if is_sampled and all(map(is_negligible, values)):
            return _lone(ROUNDED_ZERO)
        return _lone(self.checked_printer.checked(make, unit_circle_digits(values[0]) if is_sampled else 0))


def _lone(node: Node) -> Relation:
    return Relation(node, is_approximate=node.is_rounded)
