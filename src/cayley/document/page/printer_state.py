"""The current printer, and the facts about it on which the wording of templates depends."""

from cayley.algebra.field.ring import Generator, Kind
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.rounding_constraints import sampled_constraint
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.printer.checked import CheckedPrinter
from cayley.document.printer.conditions import ConditionPrinter
from cayley.document.printer.labels import GeneratorLabels
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import NumberStyle
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.statements import StatementPrinter
from cayley.equations.terms import LiteralTerm, Named, Term
from cayley.formulas.nodes import Name
from cayley.reading.case import CaseFile, System
from cayley.reading.options import DEFAULT_DIGITS


class PrinterState:
    """The printer of the current derivation. `abbreviations` maps the key of a polynomial to its name."""

    def __init__(self, *, is_strict: bool) -> None:
        self.printer = StatementPrinter(CheckedPrinter(ScalarPrinter(Notation(()))))
        self.system: System | None = None
        self.abbreviations: dict[str, Name] = {}
        self._labels: dict[int, GeneratorLabels] = {}
        self._is_strict = is_strict

    def begin(self, system: System, case: Task | CaseFile, style: NumberStyle, derivation: Derivation | None) -> None:
        self.system, conventions = system, case.conventions
        names, variable = system.names, (derivation.variable if derivation else None) or system.variable.generator.name
        notation = Notation.shared(names, tuple(conventions.symbols.items()), conventions.imaginary, variable)
        # A system shares its scope, and so the names of its roots, with those that are produced from it.
        labels = self._labels.setdefault(id(system.scope), GeneratorLabels())
        constraints = list(derivation.rounding_constraints if derivation else ())
        if system.is_approximate and system.time == "discrete" and "A" in system.matrices:
            constraints.append(sampled_constraint(system.matrices["A"]))
        sides = CheckedPrinter(
            ScalarPrinter(notation, style, self.abbreviations, labels), tuple(constraints), self._is_strict
        )
        self.printer = StatementPrinter(sides, case.digits, system.time == "discrete")

    @property
    def scalars(self) -> ScalarPrinter:
        return self.printer.checked_printer.scalars

    @property
    def notation(self) -> Notation:
        return self.scalars.notation

    @property
    def conditions(self) -> ConditionPrinter:
        return ConditionPrinter(self.printer.checked_printer)

    def as_given(self, *, is_on: bool) -> str:
        """Switch on or off the exact printing of the given data, within a solution that is in decimals."""
        style, system = self.printer.style, self.system
        is_exact = is_on and bool(style.digits and system and not (system.is_approximate or system.parameters.values))
        self.printer = self.printer.in_style(NumberStyle(style.max_exact_digits, style.digits, is_exact))
        return ""

    def plain_letter(self, letter: str) -> str:
        """Return the letter in the author's notation as plain text, for a figure."""
        return self.notation.chosen(letter)

    @property
    def rounds(self) -> bool:
        return bool(self.printer.style.digits)

    def by_name(self, group: RootGroup) -> bool:
        """Return whether the roots are printed by their names λ_1, λ_2, …"""
        return bool(group.named) and not (self.rounds and group.numeric)

    def is_sensitive(self, answer: Term) -> bool:
        """Return whether the answer needs many more digits than usual to meet its rounding constraints."""
        return self.printer.checked_printer.digits_for(answer) > max(self.printer.digits, DEFAULT_DIGITS) + 2

    def sum_letter(self, group: RootGroup, in_k: bool) -> Term:
        """Return the letter that names the sums over these roots: of powers if `in_k`, or else of exponentials."""
        kind = Kind.POWER_SUM if in_k else Kind.EXP_SUM
        label = self.scalars.labels.of(Generator(kind, "", constants=group.roots.coefficients))
        return Named(label[0], LiteralTerm(group.roots.factor))
