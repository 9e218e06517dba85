"""Abbreviate long polynomials by names."""

from collections.abc import Iterable
from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.document.page.printer_state import PrinterState
from cayley.equations.equation import Equation
from cayley.equations.terms import LiteralTerm, Named
from cayley.formulas.nodes import Relation


@dataclass(frozen=True)
class Abbreviations:
    _printing: PrinterState

    def add(self, x: Scalar, label: str) -> Relation:
        """Print the polynomial by its label from now on, and return the relation that defines the label."""
        self._printing.abbreviations.pop(x.key, None)
        relation = self._printing.printer.relation(Equation((Named(label, LiteralTerm(x)), LiteralTerm(x))))
        self._printing.abbreviations[x.key] = self._printing.notation.name(label, x)
        return relation

    def add_all(self, labelled: Iterable[tuple[Scalar, str]]) -> list[Relation]:
        return [self.add(x, label) for x, label in labelled]

    def spell_out(self, labelled: Iterable[tuple[Scalar, str]]) -> str:
        for x, _ in labelled:
            self._printing.abbreviations.pop(x.key, None)
        return ""

    def forget(self) -> None:
        self._printing.abbreviations.clear()
