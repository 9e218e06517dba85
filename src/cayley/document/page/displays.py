"""From checked items to displays in Markdown: with as much of their working as fits, and names for what is too big."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.spectrum.roots import NamedRoot
from cayley.document.layout.displays import COMMA, DisplayLayout, Statement, lay_out
from cayley.document.layout.entry_names import EntryNamer
from cayley.document.page.placeholders import Formula, Placeholders
from cayley.document.page.printer_state import PrinterState
from cayley.document.printer.statements import Printable
from cayley.equations.equation import Equation, Reduction
from cayley.equations.terms import Named, Written, subterms
from cayley.formulas.boxes import EMPTY, Grid, relation, walk
from cayley.formulas.nodes import Name, Relation
from cayley.formulas.typesetting import names_in, relation_boxes

Displayable = Printable | Relation

# A browser does not wrap a formula, and a phone shows about this many em.
MAX_INLINE_WIDTH = 20.0
MAX_LIST_WIDTH = 48.0
MAX_ENTRIES_IN_WORKING = 300
MAX_WORKING_HEIGHT = 13.0
MAX_HEIGHT_WITH_WORKING = 34.0


@dataclass
class DisplayBuilder:
    """`where` is the word before the names that are given to big entries."""

    insets: Placeholders
    where: str
    printing: PrinterState
    namer: EntryNamer

    def begin(self) -> None:
        """For a derivation with its own notation. The names for big entries go on being counted."""
        self.namer = EntryNamer(self.printing.notation, counts=self.namer.counts)

    def relist_names(self) -> str:
        """From here on, a name for a big entry is explained again."""
        self.namer.listed.clear()
        return ""

    def show(self, items: Sequence[Displayable], anchor: str) -> str:
        relations = [self._fitting(item) for item in items]
        if len(items) > 1 and self._trial(relations).display.height > MAX_HEIGHT_WITH_WORKING:
            relations = [
                i if isinstance(i, Relation) else self.printing.printer.relation(i, working=False) for i in items
            ]
        separator = EMPTY if any(isinstance(item, Reduction) for item in items) else COMMA
        layout = lay_out(list(map(_statement, relations)), self.namer, separator=separator)
        text = self._markdown(layout, anchor, [n for names in map(introduced_names, relations, items) for n in names])
        while names := self.namer.pending:
            self.namer.pending = []
            layout = lay_out([Statement(name, ((relation("="), box),)) for name, box in names], self.namer)
            text += f" {self.where} " + self._markdown(layout, "", [n for name, _ in names for n in names_in(name)])
        return text

    def _trial(self, relations: Sequence[Relation]) -> DisplayLayout:
        return lay_out(list(map(_statement, relations)), self.namer.copy())

    def _fitting(self, item: Displayable) -> Relation:
        """Without its working, if that would be long or would need names."""
        if isinstance(item, Relation):
            return item
        short = self.printing.printer.relation(item, working=False)
        if isinstance(item, Reduction) or _has_huge_working(item):
            return short
        whole = self.printing.printer.relation(item)
        if len(whole.rest) == len(short.rest) or not short.rest:
            return whole
        long, brief = self._trial([whole]), self._trial([short])
        needs_names = len(long.namer.pending) > len(brief.namer.pending)
        return short if needs_names or long.display.height - brief.display.height > MAX_WORKING_HEIGHT else whole

    def _markdown(self, layout: DisplayLayout, anchor: str, introduced: Sequence[Name]) -> str:
        self.namer = layout.namer
        mark = self.insets.formula(Formula(layout.display, tuple(introduced)))
        return f"[$${mark}$$]{{{f'#{anchor} ' * bool(anchor)}.equation}}"


def introduced_names(stated: Relation, item: Displayable) -> tuple[Name, ...]:
    """The names that stand alone before an equals sign, or in a list of roots; and the unknowns in a matrix."""
    before = [side for side, (sign, _) in zip(stated.parts, stated.rest, strict=False) if sign in "=≈"]
    names = [side for side in ([stated.first] if isinstance(item, NamedRoot) else before) if isinstance(side, Name)]
    cells = (stated.parts[1], *stated.parts[1].parts) if names and stated.rest else ()
    return *names, *(cell for cell in cells if isinstance(cell, Name) and cell.is_unknown)


def fit_inline(relations: Sequence[Relation]) -> bool:
    statements = list(map(_statement, relations))
    return sum(s.width for s in statements) <= MAX_LIST_WIDTH and not any(map(_needs_display, statements))


def _needs_display(statement: Statement) -> bool:
    if statement.width > (18 if statement.height > 2 else MAX_INLINE_WIDTH) or statement.height > 3:
        return True
    return any(isinstance(part, Grid) and len(part.cells) > 1 for box in statement.boxes for part in walk(box))


def _statement(stated: Relation) -> Statement:
    return Statement(*relation_boxes(stated))


def _has_huge_working(item: Printable) -> bool:
    """Decided from the values, for even measuring it would take long."""
    equation = item.definition if isinstance(item, Named) else item
    if not isinstance(equation, Equation) or equation.working is None:
        return False
    pending, entries = [equation.working], 0
    while pending:
        term = pending.pop()
        if isinstance(term, Written) and isinstance(term.value, Matrix):
            entries += term.matrix.height * term.matrix.width
        pending += subterms(term)
    return entries > MAX_ENTRIES_IN_WORKING
