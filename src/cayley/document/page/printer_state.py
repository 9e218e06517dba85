"""The printer that is in use, and what the wording of a template needs to know of it."""

from collections.abc import Sequence

from cayley.algebra.field.ring import Generator, Kind
from cayley.analyses.declaration import Task
from cayley.analyses.rounding_constraints import RoundingConstraint, sampled_constraint
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.printer.checked import CheckedPrinter
from cayley.document.printer.conditions import ConditionPrinter
from cayley.document.printer.labels import GeneratorLabels
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import NumberStyle
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.statements import StatementPrinter
from cayley.equations.terms import Named, Term, Written
from cayley.formulas.nodes import Name
from cayley.reading.case import CaseFile, System
from cayley.reading.options import DEFAULT_DIGITS


class PrinterState:
    """`short` maps the spelling of a polynomial to the name by which it is written."""

    def __init__(self, *, is_strict: bool) -> None:
        self.printer = StatementPrinter(CheckedPrinter(ScalarPrinter(Notation(()))))
        self.system: System | None = None
        self.short: dict[str, Name] = {}
        self._labels: dict[int, GeneratorLabels] = {}
        self._is_strict = is_strict

    def begin(
        self,
        system: System,
        case: Task | CaseFile,
        style: NumberStyle,
        variable: str | None,
        demands: Sequence[RoundingConstraint],
    ) -> None:
        self.system, conventions = system, case.conventions
        names, variable = system.names, variable or system.variable.generator.name
        notation = Notation.shared(names, tuple(conventions.symbols.items()), conventions.imaginary, variable)
        # A system shares its scope, and so the names of its roots, with those that are produced from it.
        scalars = ScalarPrinter(
            notation, style, self.short, self._labels.setdefault(id(system.scope), GeneratorLabels())
        )
        is_sampled = system.is_approximate and system.time == "discrete" and "A" in system.matrices
        on_data = (sampled_constraint(system.matrices["A"]),) if is_sampled else ()
        sides = CheckedPrinter(scalars, (*demands, *on_data), self._is_strict)
        self.printer = StatementPrinter(sides, case.digits, system.time == "discrete")

    @property
    def scalars(self) -> ScalarPrinter:
        return self.printer.sides.scalars

    @property
    def notation(self) -> Notation:
        return self.scalars.notation

    @property
    def conditions(self) -> ConditionPrinter:
        return ConditionPrinter(self.printer.sides)

    def as_given(self, *, is_on: bool) -> str:
        """Data that were typed keep their fractions and roots where the solution is in decimals."""
        style, system = self.printer.style, self.system
        is_exact = is_on and bool(style.digits and system and not (system.is_approximate or system.parameters.values))
        self.printer = self.printer.in_style(NumberStyle(style.longest, style.digits, is_exact))
        return ""

    def plain_letter(self, letter: str) -> str:
        """For a figure."""
        return self.notation.chosen(letter)

    @property
    def rounds(self) -> bool:
        return bool(self.printer.style.digits)

    def by_name(self, group: RootGroup) -> bool:
        """Whether these roots appear as λ_1, λ_2, …"""
        return bool(group.named) and not (self.rounds and group.numeric)

    def is_sensitive(self, answer: Term) -> bool:
        """Whether it takes many more digits than usual to do its job."""
        return self.printer.sides.digits_for(answer) > max(self.printer.digits, DEFAULT_DIGITS) + 2

    def sum_letter(self, group: RootGroup, in_k: bool) -> Term:
        """The letter of the sums over these roots."""
        kind = Kind.POWER_SUM if in_k else Kind.EXP_SUM
        label = self.scalars.labels.of(Generator(kind, "", constants=group.roots.coefficients))
        return Named(label[0], Written(group.roots.factor))
