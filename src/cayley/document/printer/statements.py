"""Checked equations, eliminations and lists of roots, as statements to lay out."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise

from cayley.algebra.field.balls import approximation
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.spectrum.roots import NamedRoot, RootGroup
from cayley.document.printer.boxes import NOTHING, Affixed, Atom, Box, Chain, Grid, digits
from cayley.document.printer.displays import APPROXIMATELY, EQUALS, Statement
from cayley.document.printer.formulas import FormulaPrinter
from cayley.document.printer.numbers import ROUNDED_DIGITS, decimal_box, to_decimal
from cayley.document.printer.signed import Signed, as_factor, summed
from cayley.equations.equation import Equation, Nonzero, Reduction
from cayley.equations.terms import Named, Term, Written, lift

Printable = Equation | Nonzero | Reduction | RootGroup | NamedRoot | Term | Scalar | Matrix

NOT_ZERO = (Atom(r" \neq ", 1.34), digits("0"))
_ARROW = Atom(r"\quad \longrightarrow \quad ", 4.2)


@dataclass(frozen=True)
class StatementPrinter:
    formulas: FormulaPrinter

    def statement(self, item: Printable, *, working: bool = True) -> Statement:
        """A name stands for its definition."""
        match item:
            case Named() if item.definition:
                return self._equation(item.definition, working)
            case Equation():
                return self._equation(item, working)
            case Nonzero():
                inner = self._equation(item.equation, working)
                return Statement(inner.first, (*inner.rest, NOT_ZERO))
            case Reduction():
                return self._reduction(item)
            case RootGroup():
                return Statement(self._closed_roots(item))
            case NamedRoot():
                name = self.formulas.scalars.box(item.root)
                return Statement(name, ((APPROXIMATELY, self._complex(*item.parts)),) if item.parts else ())
        return self.value(lift(item))

    def approximate(self, named: Term) -> Statement:
        """name ≈ its value in decimals."""
        value = named.value
        entries = value.rows if isinstance(value, Matrix) else ((value,),)
        cells = tuple(tuple(self._complex(*approximation(entry)) for entry in row) for row in entries)
        box = Grid(cells) if len(cells) + len(cells[0]) > 2 else cells[0][0]
        return Statement(self.formulas.box(named), ((APPROXIMATELY, box),))

    def value(self, term: Term) -> Statement:
        return Statement(self._flagged(partial(self.formulas.box, term)))

    def _flagged(self, make: Callable[[], Box]) -> Box:
        box, is_rounded = self._tracked(make)
        return Affixed(Atom(r"{\approx}\,", 1.0), box) if is_rounded else box

    def _tracked(self, make: Callable[[], Box]) -> tuple[Box, bool]:
        before = self.formulas.scalars.roundings
        return make(), self.formulas.scalars.roundings > before

    def _equation(self, equation: Equation, working: bool) -> Statement:
        """A side that looks like an earlier one is left out. A rounded side has ≈ on both hands."""
        sides: dict[str, tuple[Box, bool]] = {}
        for side in equation.sides:
            if working or side is not equation.working or side is equation.sides[-1]:
                box, is_rounded = self._tracked(partial(self.formulas.box, side))
                if side is equation.sides[-1] and len(sides) > 1 and box.tex != next(iter(sides)):
                    sides.pop(box.tex, None)
                sides.setdefault(box.tex, (box, is_rounded))
        kept = list(sides.values())
        pairs = pairwise(kept)
        return Statement(kept[0][0], tuple((APPROXIMATELY if a or b else EQUALS, box) for (_, a), (box, b) in pairs))

    def _reduction(self, reduction: Reduction) -> Statement:
        moves = reduction.moves
        with self.formulas.scalars.unrounded():
            lines = [self.formulas.operation(step, on_rows=move.on_rows) for move in moves for step in move.operations]
        operations = lines[0] if len(lines) == 1 else Grid(tuple((line,) for line in lines), brackets="")
        return Statement(
            operations, ((_ARROW, self.value(Written(moves[-1].after, "entries", reduction.marks)).first),)
        )

    def _closed_roots(self, group: RootGroup) -> Box:
        centre, spread = group.roots.centre, group.roots.spread
        assert centre is not None

        def make() -> Box:
            scalars = self.formulas.scalars
            if spread is None:
                return scalars.box(centre)
            size = as_factor(scalars.terms(spread)).magnitude
            if not centre:
                return Affixed(Atom(r"\pm ", 0.8), size)
            return Chain((scalars.box(centre), size), (NOTHING, Atom(r" \pm ", 1.23)))

        return self._flagged(make)

    def _complex(self, real: Fraction, imaginary: Fraction) -> Box:
        parts = ((real, ()), (imaginary, (self.formulas.scalars.box(IMAGINARY),)))
        return summed([Signed(x < 0, (decimal_box(to_decimal(x, ROUNDED_DIGITS)), *unit)) for x, unit in parts if x])
