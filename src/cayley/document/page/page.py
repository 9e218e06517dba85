"""The interface through which templates place mathematics, in displays or in sentences."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.declaration import Derivation, Task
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
from cayley.engine.results import TaskResult
from cayley.equations.terms import LiteralTerm, Named, Term, lift
from cayley.formulas.boxes import Box
from cayley.formulas.nodes import Relation
from cayley.formulas.typesetting import box_of
from cayley.reading.case import CaseFile, System

Items = Displayable | None | Iterable["Items"]

_SIGNALS = ("x", "u", "y")


class Page:
    """The object that places the formulas of one document. Its attributes hold the state that templates consult.

    A failed check of the page stops the build only if `is_strict` is true, which it is not with an author's templates.
    """

    def __init__(self, where: str, *, is_strict: bool = True) -> None:
        self.placeholders, self.printing = Placeholders(), PrinterState(is_strict=is_strict)
        self.remarks = RemarkLog(self.placeholders)
        self.references = EquationReferences(self.printing)
        self.abbreviations = Abbreviations(self.printing)
        self.displays = DisplayBuilder(self.placeholders, where, self.printing, EntryNamer(self.printing.notation))
        self.placed: list[Displayable] = []
        self._symbols, self._is_strict = SymbolTable(), is_strict

    def begin(self, result: TaskResult) -> None:
        """Start a derivation. It may refer back to what others have shown of the same system."""
        self._begin(result.task.system, result.task, style_of(result), result.derivation)

    def begin_data(self, system: System, file: CaseFile) -> None:
        """Start a passage of the author's prose that shows the data of a system."""
        self._begin(system, file, style_of_data(system, file.numbers, file.digits), None)

    def _begin(self, system: System, case: Task | CaseFile, style: NumberStyle, derivation: Derivation | None) -> None:
        self.printing.begin(system, case, style, derivation)
        self.remarks.begin(system)
        self.displays.begin()

    def replace_formulas(self, markdown: str) -> str:
        """Replace each formula in a template's output by a placeholder."""
        return TemplateFormulas(self.placeholders, self.printing.notation, self._is_strict).replace_in(markdown)

    def check(self, markdown: str, *, is_approximate: bool = False) -> None:
        """Check that a derivation has introduced its names, and that the equations typed in its templates hold."""
        if self._is_strict and (system := self.printing.system):
            data = [named_matrix(system, name) for name in system.matrices]
            data += [named_matrix(system.source, "T")] if system.source else []
            name = self.printing.notation.name
            names = [*(name(x.label, x.value) for x in data), *map(name, _SIGNALS)]
            self._symbols.check(markdown, self.placeholders, names, is_approximate=is_approximate)

    def with_decimals(self, item: Printable | int, digits: int) -> Relation:
        """Print the item with as many digits as the author typed."""
        style = self.printing.printer.style
        longest = (
            max(digits, style.max_exact_digits, self.printing.printer.digits + 1) if digits else style.max_exact_digits
        )
        return self._in_text(item, self.printing.printer.in_style(replace(style, max_exact_digits=longest)))

    def exactly(self, item: Printable) -> Relation:
        """Print the item unrounded, even on a page in decimals."""
        return self._in_text(item, self.printing.printer.in_style(NumberStyle()))

    def all_with_decimals(self, items: Iterable[Printable | int], digits: int) -> list[Relation]:
        return [self.with_decimals(item, digits) for item in items]

    def vectors(self, rows: list[list[Scalar]], digits: int) -> list[Relation]:
        return self.all_with_decimals((LiteralTerm(Matrix([row]), "entries") for row in rows), digits)

    def factored(self, x: Scalar | Matrix) -> Term:
        """Factor the value, unless it has a radical of parameters, since the factored form may then hold for only some
        of their values.
        """
        has_roots = any(g.kind is Kind.RADICAL and g.symbols for entry in scalars_in(x) for g in entry.generators)
        return LiteralTerm(x, "plain" if has_roots else "factored")

    def tex(self, item: Printable | int) -> str:
        """Return a placeholder for the item, for use inside a template's formula."""
        relation = self._in_text(item)
        box = box_of(relation if relation.rest else relation.first)
        return self.placeholders.formula(Formula(box, is_rounded=relation.is_approximate))

    def box(self, item: Printable | int) -> Box:
        """Return the boxes of the item, for use inside an author's formula."""
        return box_of(self._in_text(item).first)

    def inline(self, *items: Items) -> str:
        """Set the items in the sentence, or display them if they are too large. A name appears without its value."""
        listed = list(_flatten(items))
        relations = [self._in_text(item) for item in listed]
        if not fit_inline(relations):
            return self.show(listed if isinstance(listed[0], NamedRoot) else relations, number=False)
        formulas = (Formula(box_of(r), introduced_names(r, item)) for r, item in zip(relations, listed, strict=True))
        return ", ".join(f"${self.placeholders.formula(formula)}$" for formula in formulas)

    def _in_text(self, item: Displayable | int, printer: StatementPrinter | None = None) -> Relation:
        item, printer = lift(item) if isinstance(item, int) else item, printer or self.printing.printer
        self.placed.append(item)
        if isinstance(item, Relation):
            return item
        return printer.value(item) if isinstance(item, Term) else printer.relation(item)

    def either(self, items: Sequence[Displayable], word: str) -> str:
        """List the items with a conjunction, as in "a, b or c"."""
        texts = [self.inline(item) for item in items]
        return f"{', '.join(texts[:-1])} {word} {texts[-1]}" if len(texts) > 1 else texts[0]

    def show(self, *items: Items, number: bool = True) -> str:
        """Display the items together, under one number."""
        listed = list(_flatten(items))
        self.placed += listed
        return self.displays.show(listed, self.references.add(listed) if number else "")

    def show_claimed(self, items: Items, digits: int = 0) -> str:
        """Display what follows from a claimed value, in decimals if the claim was typed with some `digits`."""
        usual, formulas = self.printing.printer, self.placeholders.formulas
        if digits:
            self.printing.printer = replace(usual, digits=max(usual.digits, digits + 1)).in_decimals
        start, text = len(formulas), self.show(items, number=False)
        self.printing.printer = usual
        formulas[start:] = [replace(formula, is_claimed=True) for formula in formulas[start:]]
        return text

    def introduce(self, items: Iterable[Named]) -> str:
        """Declare names that a sentence mentions before a later display defines them."""
        self._symbols.add(self.printing.notation.name(item.label) for item in items)
        return ""


def _flatten(items: Items) -> Iterator[Displayable]:
    if isinstance(items, Displayable):
        yield items
    elif items is not None:
        for item in items:
            yield from _flatten(item)
