"""What a template can do with mathematics: display it, or set it in a sentence."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Task
from cayley.analyses.rounding_constraints import RoundingConstraint
from cayley.analyses.steps.spectrum.roots import NamedRoot
from cayley.analyses.steps.state_space import named_matrix
from cayley.answers.values import scalars_in
from cayley.document.layout.entry_names import EntryNamer
from cayley.document.page.abbreviations import Abbreviations
from cayley.document.page.displays import Displayable, DisplayBuilder, fit_inline, introduced_names
from cayley.document.page.placeholders import Formula, Placeholders
from cayley.document.page.printer_state import PrinterState
from cayley.document.page.references import EquationReferences
from cayley.document.page.remarks import RemarkLog
from cayley.document.page.styles import style_of, style_of_data
from cayley.document.page.symbol_table import SymbolTable
from cayley.document.page.template_formulas import TemplateFormulas
from cayley.document.printer.numbers import NumberStyle
from cayley.document.printer.statements import Printable, StatementPrinter
from cayley.engine.solver import TaskResult
from cayley.equations.terms import Named, Term, Written, lift
from cayley.formulas.boxes import Box
from cayley.formulas.nodes import Relation
from cayley.formulas.typesetting import box_of
from cayley.reading.case import CaseFile, System

Items = Displayable | None | Iterable["Items"]

_SIGNALS = ("x", "u", "y")


class Page:
    """One for each document. Unless it `is_strict`, as with an author's templates, no check of the page stops it.

    It places the formulas. What a template has to look up or keep track of is in the objects that it holds.
    """

    def __init__(self, where: str, *, is_strict: bool = True) -> None:
        self.insets, self.printing = Placeholders(), PrinterState(is_strict=is_strict)
        self.remarks = RemarkLog(self.insets)
        self.references = EquationReferences(self.printing)
        self.abbreviations = Abbreviations(self.printing)
        self.displays = DisplayBuilder(self.insets, where, self.printing, EntryNamer(self.printing.notation))
        self.placed: list[Displayable] = []
        self._glossary, self._is_strict = SymbolTable(), is_strict

    def begin(self, outcome: TaskResult) -> None:
        """Start a derivation. It may refer back to what others have shown of the same system."""
        task, derivation = outcome.task, outcome.derivation
        self._begin(task.system, task, style_of(outcome), derivation.variable, derivation.rounding_constraints)

    def begin_data(self, system: System, file: CaseFile) -> None:
        """For what the author's prose shows of the data."""
        self._begin(system, file, style_of_data(system, file.numbers, file.digits), None, ())

    def _begin(
        self,
        system: System,
        case: Task | CaseFile,
        style: NumberStyle,
        variable: str | None,
        demands: Sequence[RoundingConstraint],
    ) -> None:
        self.printing.begin(system, case, style, variable, demands)
        self.remarks.begin(system)
        self.displays.begin()

    def replace_formulas(self, markdown: str) -> str:
        """What a template has written, with every formula as a reference."""
        return TemplateFormulas(self.insets, self.printing.notation, self._is_strict).set_in(markdown)

    def check(self, markdown: str, *, has_stand_ins: bool = False) -> None:
        """That a finished derivation has introduced its names, and that the equations which it typed hold."""
        if self._is_strict and (system := self.printing.system):
            data = [(named.label, named.value) for named in (named_matrix(system, name) for name in system.matrices)]
            data += [
                (named.label, named.value) for named in ([named_matrix(system.source, "T")] if system.source else [])
            ]
            names = [self.printing.notation.name(*pair) for pair in (*data, *((x, None) for x in _SIGNALS))]
            self._glossary.check(markdown, self.insets.formulas, names, has_stand_ins=has_stand_ins)

    def with_decimals(self, item: Printable | int, digits: int) -> Relation:
        """What the author typed with this many digits is shown with them."""
        style = self.printing.printer.style
        longest = max(digits, style.longest, self.printing.printer.digits + 1) if digits else style.longest
        return self._in_text(item, self.printing.printer.in_style(replace(style, longest=longest)))

    def exactly(self, item: Printable) -> Relation:
        """Print the item unrounded, even on a page in decimals."""
        return self._in_text(item, self.printing.printer.in_style(NumberStyle()))

    def all_with_decimals(self, items: Iterable[Printable | int], digits: int) -> list[Relation]:
        return [self.with_decimals(item, digits) for item in items]

    def vectors(self, rows: list[list[Scalar]], digits: int) -> list[Relation]:
        return self.all_with_decimals((Written(Matrix([row]), "entries") for row in rows), digits)

    def factored(self, x: Scalar | Matrix) -> Term:
        """Not over a root of parameters, where factors may be equal for some values alone."""
        has_roots = any(g.kind is Kind.RADICAL and g.symbols for entry in scalars_in(x) for g in entry.generators)
        return Written(x, "plain" if has_roots else "factored")

    def tex(self, item: Printable | int) -> str:
        """For use inside a template's own mathematics."""
        stated = self._in_text(item)
        return self.insets.formula(
            Formula(box_of(stated if stated.rest else stated.first), is_rounded=stated.is_approximate)
        )

    def box(self, item: Printable | int) -> Box:
        """For use inside the author's mathematics."""
        return box_of(self._in_text(item).first)

    def inline(self, *items: Items) -> str:
        """Within the sentence, or displayed after all if that is too wide or tall. A name stands for itself here."""
        listed = list(_flat(items))
        relations = [self._in_text(item) for item in listed]
        if not fit_inline(relations):
            return self.show(listed if isinstance(listed[0], NamedRoot) else relations, number=False)
        formulas = (Formula(box_of(r), introduced_names(r, item)) for r, item in zip(relations, listed, strict=True))
        return ", ".join(f"${self.insets.formula(formula)}$" for formula in formulas)

    def _in_text(self, item: Displayable | int, printer: StatementPrinter | None = None) -> Relation:
        item, printer = lift(item) if isinstance(item, int) else item, printer or self.printing.printer
        self.placed.append(item)
        if isinstance(item, Relation):
            return item
        return printer.value(item) if isinstance(item, Term) else printer.relation(item)

    def either(self, items: Sequence[Displayable], word: str) -> str:
        """a, b or c."""
        texts = [self.inline(item) for item in items]
        return f"{', '.join(texts[:-1])} {word} {texts[-1]}" if len(texts) > 1 else texts[0]

    def show(self, *items: Items, number: bool = True) -> str:
        """Display these together under one number."""
        listed = list(_flat(items))
        self.placed += listed
        return self.displays.show(listed, self.references.add(listed) if number else "")

    def show_claimed(self, items: Items, digits: int = 0) -> str:
        """What follows from a claimed value, in decimals if that was typed with some `digits`."""
        usual = self.printing.printer
        if digits:
            self.printing.printer = replace(usual, digits=max(usual.digits, digits + 1)).in_decimals
        start, text = len(self.insets.formulas), self.show(items, number=False)
        self.printing.printer = usual
        self.insets.formulas[start:] = [replace(f, is_claimed=True) for f in self.insets.formulas[start:]]
        return text

    def introduce(self, items: Iterable[Named]) -> str:
        """For names that a sentence promises, and that a later display gives."""
        names = tuple(self.printing.notation.name(item.label) for item in items)
        self._glossary.add(names)
        return ""


def _flat(items: Items) -> Iterator[Displayable]:
    if isinstance(items, Displayable):
        yield items
    elif items is not None:
        for item in items:
            yield from _flat(item)
