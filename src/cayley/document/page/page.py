"""What a template can do with mathematics: display it, set it in a sentence, and refer back to it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.answers import scalars_in
from cayley.analyses.declaration import Task
from cayley.analyses.demands import Demand, for_sampled
from cayley.analyses.running import Outcome
from cayley.analyses.steps.model import datum
from cayley.analyses.steps.spectrum.roots import NamedRoot, RootGroup
from cayley.document.layout.naming import Namer
from cayley.document.page.displaying import Displays, Shown, fit_a_sentence, introduced_by
from cayley.document.page.glossary import Glossary
from cayley.document.page.insets import Formula, Insets
from cayley.document.page.references import Fact, References
from cayley.document.page.styles import style_of, style_of_data
from cayley.document.page.typed_formulas import TypedFormulas
from cayley.document.printer.conditions import ConditionPrinter
from cayley.document.printer.faithful import FaithfulPrinter
from cayley.document.printer.labels import Labels
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import Style
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.statements import Printable, StatementPrinter
from cayley.document.printer.terms import TermPrinter
from cayley.equations.equation import Equation, Nonzero, Reduction
from cayley.equations.terms import Named, Term, Written, lift
from cayley.formulas.boxes import Box
from cayley.formulas.nodes import Name, Relation
from cayley.formulas.setting import box_of
from cayley.formulas.typed import MARK
from cayley.reading.case import CaseFile, System
from cayley.reading.options import USUAL_DIGITS

Items = Shown | None | Iterable["Items"]

Demands = Sequence[Demand]

_SIGNALS = ("x", "u", "y")


class Page:
    """One for each document. Unless it `is_strict`, as with an author's templates, no check of the page stops it."""

    def __init__(self, where: str, *, is_strict: bool = True) -> None:
        self.insets, self._is_strict = Insets(), is_strict
        self.figure = self.insets.figure
        self.placed: list[Shown] = []
        self._references, self._glossary = References(), Glossary()
        self._said: Counter[tuple[System | None, str]] = Counter()
        self._labels: dict[int, Labels] = {}
        self._short: dict[str, Name] = {}
        self._system: System | None = None
        self._steps, self._is_aside = 0, False
        printer = StatementPrinter(FaithfulPrinter(ScalarPrinter(Notation(()))))
        self._displays = Displays(self.insets, where, printer, Namer(Notation(())))

    @property
    def printer(self) -> StatementPrinter:
        return self._displays.printer

    @property
    def conditions(self) -> ConditionPrinter:
        return ConditionPrinter(self.printer.sides)

    @property
    def _scalars(self) -> ScalarPrinter:
        return self.printer.sides.scalars

    def begin(self, outcome: Outcome) -> None:
        """Start a derivation. It may refer back to what others have shown of the same system."""
        task, derivation = outcome.task, outcome.derivation
        self._begin(task.system, task, style_of(outcome), derivation.variable, derivation.demands)

    def begin_data(self, system: System, file: CaseFile) -> None:
        """For what the author's prose shows of the data."""
        self._begin(system, file, style_of_data(system, file.numbers, file.digits))

    def _begin(
        self, system: System, case: Task | CaseFile, style: Style, variable: str | None = None, demands: Demands = ()
    ) -> None:
        self._system, self._steps, conventions = system, 0, case.conventions
        names, variable = system.names, variable or system.variable.generator.name
        notation = Notation.shared(names, tuple(conventions.symbols.items()), conventions.imaginary, variable)
        # A system shares its scope, and so the names of its roots, with those that are produced from it.
        scalars = ScalarPrinter(notation, style, self._short, self._labels.setdefault(id(system.scope), Labels()))
        is_sampled = system.is_approximate and system.time == "discrete" and "A" in system.matrices
        on_data = (for_sampled(system.matrices["A"]),) if is_sampled else ()
        sides = FaithfulPrinter(scalars, (*demands, *on_data), self._is_strict)
        self.use(StatementPrinter(sides, case.digits, system.time == "discrete"))

    def use(self, printer: StatementPrinter) -> None:
        self._displays.printer = printer
        self._displays.namer = Namer(printer.sides.scalars.notation, counts=self._displays.namer.counts)

    def finished(self, markdown: str) -> str:
        """What a template has written, with every formula as a reference."""
        return TypedFormulas(self.insets, self._scalars.notation, self._is_strict).set_in(markdown)

    def check(self, markdown: str, *, has_stand_ins: bool = False) -> None:
        """That a finished derivation has introduced its names, and that the equations which it typed hold."""
        if self._is_strict and (system := self._system):
            data = [(named.label, named.value) for named in (datum(system, name) for name in system.matrices)]
            data += [(named.label, named.value) for named in ([datum(system.source, "T")] if system.source else [])]
            names = [self._scalars.notation.name(*pair) for pair in (*data, *((x, None) for x in _SIGNALS))]
            self._glossary.check(markdown, self.insets.formulas, names, has_stand_ins=has_stand_ins)

    def relist_names(self) -> str:
        """From here on, a name for a big entry is explained again."""
        self._displays.namer.listed.clear()
        return ""

    def next_step(self) -> int:
        self._steps += 1
        return self._steps

    @property
    def steps(self) -> int:
        """How many this derivation has had."""
        return self._steps

    def first(self, topic: str, *, of_system: bool = True) -> bool:
        """True only once for each topic, so that a remark is not repeated."""
        return self.count(topic, of_system=of_system) == 1

    def count(self, topic: str, *, of_system: bool = False) -> int:
        """How often it has come up, this time included."""
        spelt = MARK.sub(lambda found: "".join(box.text for box in self.insets.formulas[int(found[1])].boxes), topic)
        self._said[key := (self._system if of_system else None, spelt)] += 1
        return self._said[key]

    def abbreviate(self, x: Scalar, label: str) -> Relation:
        """From now on this polynomial is written by its label. Gives the statement that says so."""
        self._short.pop(x.spelling, None)
        stated = self.printer.relation(Equation((Named(label, Written(x)), Written(x))))
        self._short[x.spelling] = self._scalars.notation.name(label, x)
        return stated

    def abbreviate_all(self, labelled: Iterable[tuple[Scalar, str]]) -> list[Relation]:
        return [self.abbreviate(x, label) for x, label in labelled]

    def spell_out(self, labelled: Iterable[tuple[Scalar, str]]) -> str:
        for x, _ in labelled:
            self._short.pop(x.spelling, None)
        return ""

    def forget_abbreviations(self) -> None:
        self._short.clear()

    def plain_letter(self, letter: str) -> str:
        """For a figure."""
        return self._scalars.notation.chosen(letter)

    @property
    def rounds(self) -> bool:
        return bool(self.printer.style.digits)

    def by_name(self, group: RootGroup) -> bool:
        """Whether these roots appear as λ_1, λ_2, …"""
        return bool(group.named) and not (self.rounds and group.numeric)

    def is_sensitive(self, answer: Term) -> bool:
        """Whether it takes many more digits than usual to do its job."""
        return self.printer.sides.digits_for(answer) > max(self.printer.digits, USUAL_DIGITS) + 2

    def sum_letter(self, group: RootGroup, in_k: bool) -> Term:
        """The letter of the sums over these roots."""
        kind = Kind.POWER_SUM if in_k else Kind.EXP_SUM
        label = self._scalars.labels.of(Generator(kind, "", constants=group.roots.coefficients))
        return Named(label[0], Written(group.roots.factor))

    def with_decimals(self, item: Printable | int, digits: int) -> Relation:
        """What the author typed with this many digits is shown with them."""
        style = self.printer.style
        longest = max(digits, style.longest, self.printer.digits + 1) if digits else style.longest
        return self._in_text(item, self.printer.in_style(replace(style, longest=longest)))

    def all_with_decimals(self, items: Iterable[Printable | int], digits: int) -> list[Relation]:
        return [self.with_decimals(item, digits) for item in items]

    def vectors(self, rows: list[list[Scalar]], digits: int) -> list[Relation]:
        return self.all_with_decimals((Written(Matrix([row]), "entries") for row in rows), digits)

    def factored(self, x: Scalar | Matrix) -> Term:
        """Not over a root of parameters, where factors may be equal for some values alone."""
        has_roots = any(g.kind is Kind.RADICAL and g.symbols for entry in scalars_in(x) for g in entry.generators)
        return Written(x, "plain" if has_roots else "factored")

    def as_given(self, *, is_on: bool) -> str:
        """Data that were typed keep their fractions and roots where the solution is in decimals."""
        style, system = self.printer.style, self._system
        is_exact = is_on and bool(style.digits and system and not (system.is_approximate or system.parameters.values))
        self._displays.printer = self.printer.in_style(Style(style.longest, style.digits, is_exact))
        return ""

    def tex(self, item: Printable | int) -> str:
        """For use inside a template's own mathematics."""
        stated = self._in_text(item)
        return self.insets.formula(Formula(box_of(stated if stated.rest else stated.first), is_rounded=stated.is_about))

    def box(self, item: Printable | int) -> Box:
        """For use inside the author's mathematics."""
        return box_of(self._in_text(item).first)

    def inline(self, *items: Items) -> str:
        """Within the sentence, or displayed after all if that is too wide or tall. A name stands for itself here."""
        listed = list(_flat(items))
        relations = [self._in_text(item) for item in listed]
        if not fit_a_sentence(relations):
            return self.show(listed if isinstance(listed[0], NamedRoot) else relations, number=False)
        formulas = (Formula(box_of(r), introduced_by(r, item)) for r, item in zip(relations, listed, strict=True))
        return ", ".join(f"${self.insets.formula(formula)}$" for formula in formulas)

    def _in_text(self, item: Shown | int, printer: StatementPrinter | None = None) -> Relation:
        item, printer = lift(item) if isinstance(item, int) else item, printer or self.printer
        self.placed.append(item)
        if isinstance(item, Relation):
            return item
        return printer.value(item) if isinstance(item, Term) else printer.relation(item)

    def either(self, items: Sequence[Shown], word: str) -> str:
        """a, b or c."""
        texts = [self.inline(item) for item in items]
        return f"{', '.join(texts[:-1])} {word} {texts[-1]}" if len(texts) > 1 else texts[0]

    def show(self, *items: Items, number: bool = True) -> str:
        """Display these together under one number."""
        listed = list(_flat(items))
        self.placed += listed
        is_numbered = number and not self._is_aside and not any(isinstance(item, Reduction) for item in listed)
        anchor = self._references.add(filter(None, map(self._fact, listed))) if is_numbered else ""
        return self._displays.show(listed, anchor)

    def show_claimed(self, items: Items, digits: int = 0) -> str:
        """What follows from a claimed value, in decimals if that was typed with some `digits`."""
        usual = self.printer
        if digits:
            self._displays.printer = replace(usual, digits=max(usual.digits, digits + 1)).in_decimals
        start, text = len(self.insets.formulas), self.show(items, number=False)
        self._displays.printer = usual
        self.insets.formulas[start:] = [replace(f, is_claimed=True) for f in self.insets.formulas[start:]]
        return text

    def introduce(self, items: Iterable[Named]) -> str:
        """For names that a sentence promises, and that a later display gives."""
        names = tuple(self._scalars.notation.name(item.label) for item in items)
        self._glossary.add(names)
        return ""

    def aside(self, *, is_on: bool) -> str:
        """Its displays get no number, and nothing refers to them, since it may be left out of the page."""
        self._is_aside = is_on
        return ""

    def _fact(self, item: Shown) -> Fact | None:
        item = item.equation if isinstance(item, Nonzero) else item
        subject = item.sides[0] if isinstance(item, Equation) and item.shows_result else item
        if not isinstance(subject, Term | Scalar | Matrix):
            return None
        term = lift(subject)
        text = "" if isinstance(term, Written) else box_of(TermPrinter(self._scalars).node(term)).text
        # A system shares what has been shown with those that are produced from it.
        return (self._system and id(self._system.scope), text), term.value

    def _anchor(self, item: Printable) -> str | None:
        return (fact := self._fact(item)) and self._references.first_with(fact)

    def seen(self, item: Printable) -> bool:
        return self._anchor(item) is not None

    def ref(self, item: Printable) -> str:
        """The number of the display in which it first stood."""
        if (anchor := self._anchor(item)) is None:
            raise KeyError("it refers to something that no numbered display has shown")
        return f"[](#{anchor}){{.ref}}"


def _flat(items: Items) -> Iterator[Shown]:
    if isinstance(items, Shown):
        yield items
    elif items is not None:
        for item in items:
            yield from _flat(item)
