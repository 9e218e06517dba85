"""Number the displays, and record what each has shown so that later text can refer to it."""

from collections.abc import Hashable, Sequence

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix, are_identical
from cayley.document.page.displays import Displayable
from cayley.document.page.printer_state import PrinterState
from cayley.document.printer.statements import Printable
from cayley.document.printer.terms import TermPrinter
from cayley.equations.equation import Equation, Nonzero, Reduction
from cayley.equations.terms import LiteralTerm, Term, lift
from cayley.formulas.nodes import Value
from cayley.formulas.typesetting import box_of

# A fact is the subject of a display, such as a name in some system, with the value that the display gives it.
Fact = tuple[Hashable, Value]


class EquationReferences:
    def __init__(self, printing: PrinterState) -> None:
        self._printing = printing
        self._shown: dict[Hashable, list[tuple[Value, str]]] = {}
        self._count, self._is_aside = 0, False

    def add(self, items: Sequence[Displayable]) -> str:
        """Record a display and return its anchor, or an empty string if it gets no number."""
        if self._is_aside or any(isinstance(item, Reduction) for item in items):
            return ""
        self._count += 1
        anchor = f"eq-{self._count}"
        for subject, value in filter(None, map(self._fact, items)):
            self._shown.setdefault(subject, []).append((value, anchor))
        return anchor

    def aside(self, *, is_on: bool) -> str:
        """Start or end an aside. It may be left out, so its displays get no number and nothing refers to them."""
        self._is_aside = is_on
        return ""

    def _fact(self, item: Displayable) -> Fact | None:
        item = item.equation if isinstance(item, Nonzero) else item
        subject = item.sides[0] if isinstance(item, Equation) and item.shows_result else item
        if not isinstance(subject, Term | Scalar | Matrix):
            return None
        term = lift(subject)
        text = "" if isinstance(term, LiteralTerm) else box_of(TermPrinter(self._printing.scalars).node(term)).text
        # A system shares what has been shown with those that are produced from it.
        system = self._printing.system
        return (system and id(system.scope), text), term.value

    def _anchor(self, item: Printable) -> str | None:
        """Return the anchor of the first display that showed the item."""
        if (fact := self._fact(item)) is None:
            return None
        return next((anchor for value, anchor in self._shown.get(fact[0], ()) if are_identical(value, fact[1])), None)

    def seen(self, item: Printable) -> bool:
        return self._anchor(item) is not None

    def ref(self, item: Printable) -> str:
        """Return a reference to the first display that showed the item."""
        if (anchor := self._anchor(item)) is None:
            raise KeyError("it refers to something that no numbered display has shown")
        return f"[](#{anchor}){{.ref}}"
