"""Turn checked items into displays in Markdown, with as much working as fits and with names for large entries."""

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
from cayley.equations.terms import LiteralTerm, Named, subterms
from cayley.formulas.boxes import EMPTY, Grid, relation, walk
from cayley.formulas.nodes import Name, Relation
from cayley.formulas.typesetting import names_in, relation_boxes

Displayable = Printable | Relation

# A browser does not wrap a formula, and a phone's screen is about this many ems wide.
MAX_INLINE_WIDTH = 20.0
MAX_LIST_WIDTH = 48.0
MAX_ENTRIES_IN_WORKING = 300
MAX_WORKING_HEIGHT = 13.0
MAX_HEIGHT_WITH_WORKING = 34.0


@dataclass
class DisplayBuilder:
    """Lay out the displays of a document. `where` is the word that introduces the names of large entries."""

    placeholders: Placeholders
    where: str
    printing: PrinterState
    namer: EntryNamer

    def begin(self) -> None:
        """Start a derivation in its own notation. The numbering of the names for large entries continues."""
        self.namer = EntryNamer(self.printing.notation, counts=self.namer.counts)

    def relist_names(self) -> str:
        """Define each name of a large entry again when it is next used."""
        self.namer.listed.clear()
        return ""

    def show(self, items: Sequence[Displayable], anchor: str) -> str:
        relations = [self._relation_that_fits(item) for item in items]
        if len(items) > 1 and self._try_layout(relations).display.height > MAX_HEIGHT_WITH_WORKING:
            printer = self.printing.printer
            relations = [i if isinstance(i, Relation) else printer.relation(i, working=False) for i in items]
        separator = EMPTY if any(isinstance(item, Reduction) for item in items) else COMMA
        layout = lay_out(list(map(_statement, relations)), self.namer, separator=separator)
        text = self._markdown(layout, anchor, [n for names in map(introduced_names, relations, items) for n in names])
        while names := self.namer.pending:
            self.namer.pending = []
            layout = lay_out([Statement(name, ((relation("="), box),)) for name, box in names], self.namer)
            text += f" {self.where} " + self._markdown(layout, "", [n for name, _ in names for n in names_in(name)])
        return text

    def _try_layout(self, relations: Sequence[Relation]) -> DisplayLayout:
        return lay_out(list(map(_statement, relations)), self.namer.copy())

    def _relation_that_fits(self, item: Displayable) -> Relation:
        """Print the item, without its working if that would be long or would need names."""
        if isinstance(item, Relation):
            return item
        short = self.printing.printer.relation(item, working=False)
        if isinstance(item, Reduction) or _has_huge_working(item):
            return short
        whole = self.printing.printer.relation(item)
        if len(whole.rest) == len(short.rest) or not short.rest:
            return whole
        long, brief = self._try_layout([whole]), self._try_layout([short])
        needs_names = len(long.namer.pending) > len(brief.namer.pending)
        return short if needs_names or long.display.height - brief.display.height > MAX_WORKING_HEIGHT else whole

    def _markdown(self, layout: DisplayLayout, anchor: str, introduced: Sequence[Name]) -> str:
        self.namer = layout.namer
        placeholder = self.placeholders.formula(Formula(layout.display, tuple(introduced)))
        return f"[$${placeholder}$$]{{{f'#{anchor} ' * bool(anchor)}.equation}}"


def introduced_names(chain: Relation, item: Displayable) -> tuple[Name, ...]:
    """Return the names that stand alone before = or in a list of roots, and the unknowns in a matrix."""
    before = [side for side, (sign, _) in zip(chain.parts, chain.rest, strict=False) if sign in "=≈"]
    names = [side for side in ([chain.first] if isinstance(item, NamedRoot) else before) if isinstance(side, Name)]
    cells = (chain.parts[1], *chain.parts[1].parts) if names and chain.rest else ()
    return *names, *(cell for cell in cells if isinstance(cell, Name) and cell.is_unknown)


def fit_inline(relations: Sequence[Relation]) -> bool:
    statements = list(map(_statement, relations))
    return sum(s.width for s in statements) <= MAX_LIST_WIDTH and not any(map(_needs_display, statements))


def _needs_display(statement: Statement) -> bool:
    if statement.width > (18 if statement.height > 2 else MAX_INLINE_WIDTH) or statement.height > 3:
        return True
    return any(isinstance(part, Grid) and len(part.cells) > 1 for box in statement.boxes for part in walk(box))


def _statement(chain: Relation) -> Statement:
    return Statement(*relation_boxes(chain))


def _has_huge_working(item: Printable) -> bool:
    """Count the matrix entries in the working from its values, since even measuring a huge one would be slow."""
    equation = item.definition if isinstance(item, Named) else item
    if not isinstance(equation, Equation) or equation.working is None:
        return False
    pending, entries = [equation.working], 0
    while pending:
        term = pending.pop()
        if isinstance(term, LiteralTerm) and isinstance(term.value, Matrix):
            entries += term.matrix.height * term.matrix.width
        pending += subterms(term)
    return entries > MAX_ENTRIES_IN_WORKING
