"""What a template can do with mathematics: display it, set it in a sentence, and refer back to it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar, from_monomial, total
from cayley.algebra.inequalities import Interval
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.document.figures.drawing import Drawing
from cayley.document.printer.boxes import NOTHING, Box
from cayley.document.printer.displays import COMMA, EQUALS, GREATER, LESS, Layout, Statement, lay_out
from cayley.document.printer.formulas import FormulaPrinter
from cayley.document.printer.labels import Labels
from cayley.document.printer.naming import Namer
from cayley.document.printer.notation import Notation
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.statements import NOT_ZERO, Printable, StatementPrinter
from cayley.equations.equation import Equation, Nonzero, Reduction
from cayley.equations.terms import Named, Term, Written, lift, parts_of
from cayley.reading.case import CaseFile, System
from cayley.reading.text.source import Text

Shown = Printable | Statement
Items = Shown | None | Iterable["Items"]

FEWEST_EXACT_DIGITS = 6
WIDEST_INLINE = 24.0
MOST_ENTRIES_IN_WORKING = 300
TALLEST_WORKING = 13.0
TALLEST_WITH_WORKING = 34.0


class Page:
    """One for each document. `where` is the word that introduces the names given to big entries."""

    def __init__(self, where: str) -> None:
        self._scalars = ScalarPrinter(Notation(()))
        self._printer = StatementPrinter(FormulaPrinter(self._scalars))
        self._namer = Namer(self._scalars.notation)
        self._where = where
        self._system: System | None = None
        self._anchors: dict[tuple[System | None, str, str], str] = {}
        self._said: set[tuple[System | None, str]] = set()
        self._labels: dict[System, Labels] = {}
        self._equations = self._steps = 0
        self.placed: list[Shown] = []
        self.drawings: list[Drawing] = []
        self.quotes: list[tuple[Text, CaseFile]] = []

    def begin(self, system: System, file: CaseFile) -> None:
        """Start a derivation. It may refer back to what others have shown of the same system."""
        self._system, self._steps, digits = system, 0, file.scope.decimals.digits
        notation = Notation(
            [*system.parameters.symbols, *system.states], file.conventions.symbols, file.conventions.imaginary
        )
        self._scalars.notation = self._namer.notation = notation
        self._scalars.decimals = digits and max(digits, FEWEST_EXACT_DIGITS)
        self._scalars.labels = self._labels.setdefault(system, Labels())
        self._namer.known.clear()
        self.relist_names()

    def quote(self, text: Text, file: CaseFile) -> str:
        """A place for the author's text, which never enters a template itself."""
        self.quotes.append((text, file))
        return f"[]{{.quote number={len(self.quotes) - 1}}}"

    def imaginary_unit(self) -> str:
        return self._scalars.box(IMAGINARY).tex

    def relist_names(self) -> str:
        """From here on, a name for a big entry is explained again."""
        self._namer.listed.clear()
        return ""

    def next_step(self) -> int:
        self._steps += 1
        return self._steps

    def first(self, topic: str, *, of_system: bool = True) -> bool:
        """True only once for each topic, so that a remark is not repeated."""
        key = (self._system if of_system else None, topic)
        is_new = key not in self._said
        self._said.add(key)
        return is_new

    def abbreviate(self, x: Scalar, label: str) -> Statement:
        """From now on this polynomial is written by its label. Gives the statement that says so."""
        self._scalars.short.pop(x.spelling, None)
        name = self._scalars.notation.label(label)
        statement = Statement(name, ((EQUALS, self._scalars.box(x)),))
        self._scalars.short[x.spelling] = name
        return statement

    def abbreviate_all(self, labelled: Iterable[tuple[Scalar, str]]) -> list[Statement]:
        return [self.abbreviate(x, label) for x, label in labelled]

    def spell_out(self, labelled: Iterable[tuple[Scalar, str]]) -> str:
        for x, _ in labelled:
            self._scalars.short.pop(x.spelling, None)
        return ""

    def forget_abbreviations(self) -> None:
        self._scalars.short.clear()

    def letter(self, letter: str, subscripted: bool = False) -> str:
        """One of our own letters in a template's mathematics; s is the system's variable."""
        if letter == "s" and self._system:
            letter = self._system.variable.generator.name
        return self._scalars.notation.letter(letter, subscripted).tex

    def plain_letter(self, letter: str) -> str:
        """For a figure, which has no TeX."""
        return self._scalars.notation.chosen(letter)

    def tex(self, item: Printable | int) -> str:
        """For use inside a template's own mathematics."""
        return self._statement_in_text(lift(item) if isinstance(item, int) else item).tex

    def inline(self, *items: Items) -> str:
        """Within the sentence, or displayed after all if that is too wide or tall. A name stands for itself here."""
        statements = [self._statement_in_text(item) for item in _flat(items)]
        if sum(s.width for s in statements) > 2 * WIDEST_INLINE or any(map(_needs_display, statements)):
            return self.show(statements, number=False)
        return ", ".join(f"${statement.tex.strip()}$" for statement in statements)

    def _statement_in_text(self, item: Shown) -> Statement:
        self.placed.append(item)
        if isinstance(item, Statement):
            return item
        return self._printer.value(item) if isinstance(item, Term) else self._printer.statement(item)

    def approximate(self, term: Term) -> Statement:
        return self._printer.approximate(term)

    def with_decimals(self, item: Printable, digits: int) -> Statement:
        """What the author typed with this many digits is shown with them."""
        before, self._scalars.decimals = self._scalars.decimals, max(digits, self._scalars.decimals)
        statement = self._statement_in_text(item)
        self._scalars.decimals = before
        return statement

    def all_with_decimals(self, items: Iterable[Printable | int], digits: int) -> list[Statement]:
        return [self.with_decimals(lift(item) if isinstance(item, int) else item, digits) for item in items]

    def vectors(self, rows: list[list[Scalar]], digits: int) -> list[Statement]:
        return self.all_with_decimals((Written(Matrix([row]), "entries") for row in rows), digits)

    def factored(self, x: Scalar | Matrix) -> Term:
        return Written(x, "factored")

    def either(self, items: Sequence[Shown], word: str) -> str:
        """a, b or c."""
        texts = [self.inline(item) for item in items]
        return f"{', '.join(texts[:-1])} {word} {texts[-1]}" if len(texts) > 1 else texts[0]

    def positive(self, x: Scalar) -> Statement:
        """x > 0, with the negative terms on the other side."""
        moved = total(from_monomial(monomial) * -c for c, monomial in x.terms() if c < 0)
        more, less = self._scalars.box(x + moved), self._scalars.box(moved)
        return Statement(more, ((GREATER, less),)) if (x + moved).symbols else Statement(less, ((LESS, more),))

    def between(self, interval: Interval) -> Statement:
        low, x, high = (
            None if v is None else self._printer.value(lift(v)).first
            for v in (interval.low, interval.symbol, interval.high)
        )
        assert x is not None
        if low and high:
            return Statement(low, ((LESS, x), (LESS, high)))
        return Statement(x, ((GREATER, low),) if low else ((LESS, high),) if high else ())

    def figure(self, drawing: Drawing) -> int:
        """Its number among the drawings."""
        self.drawings.append(drawing)
        return len(self.drawings)

    def sum_letter(self, group: RootGroup, in_k: bool) -> Term:
        """The letter of the sums over these roots."""
        kind = Kind.POWER_SUM if in_k else Kind.EXP_SUM
        label = self._scalars.labels.of(Generator(kind, "", constants=group.roots.coefficients))
        return Named(label[0], Written(group.roots.factor))

    def nonzero(self, x: Scalar) -> Statement:
        """x ≠ 0, written k ≠ 1 where it can be."""
        left, right = self._balanced(x)
        return Statement(left, ((NOT_ZERO[0], right),))

    def vanishes(self, x: Scalar) -> Statement:
        left, right = self._balanced(x)
        return Statement(left, ((EQUALS, right),))

    def _balanced(self, x: Scalar) -> tuple[Box, Box]:
        terms = x.terms()
        if len(terms) != 2 or x.spelling in self._scalars.short:
            return self._scalars.box(x), NOT_ZERO[1]
        moved = from_monomial(terms[1][1]) * -terms[1][0]
        scale = 1 if terms[1][1] else terms[0][0]
        before = self._scalars.roundings
        sides = self._scalars.box((x + moved) / scale), self._scalars.box(moved / scale)
        return sides if self._scalars.roundings == before else (self._scalars.box(x), NOT_ZERO[1])

    def show(self, *items: Items, number: bool = True) -> str:
        """Display these together under one number."""
        listed = list(_flat(items))
        self.placed += listed
        is_reduction = any(isinstance(item, Reduction) for item in listed)
        separator = NOTHING if is_reduction else COMMA
        statements = [self._fitting(item) for item in listed]
        if len(listed) > 1 and lay_out(statements, self._namer.trial()).display.height > TALLEST_WITH_WORKING:
            statements = [i if isinstance(i, Statement) else self._printer.statement(i, working=False) for i in listed]
        anchor = ""
        if number and not is_reduction:
            self._equations += 1
            anchor = f"eq-{self._equations}"
            for statement in statements:
                self._anchors.setdefault(self._key(statement), anchor)
        text = self._markdown(lay_out(statements, self._namer, separator=separator), anchor)
        while names := self._namer.pending:
            self._namer.pending = []
            definitions = [Statement(name, ((EQUALS, box),)) for name, box in names]
            text += f" {self._where} " + self._markdown(lay_out(definitions, self._namer), "")
        return text

    def _fitting(self, item: Shown) -> Statement:
        """Without its working, if that would be long or would need names."""
        if isinstance(item, Statement):
            return item
        short = self._printer.statement(item, working=False)
        if _has_huge_working(item):
            return short
        whole = self._printer.statement(item)
        if len(whole.rest) == len(short.rest) or not short.rest:
            return whole
        long, brief = (lay_out([statement], self._namer.trial()) for statement in (whole, short))
        needs_names = len(long.namer.pending) > len(brief.namer.pending)
        return short if needs_names or long.display.height - brief.display.height > TALLEST_WORKING else whole

    def _markdown(self, layout: Layout, anchor: str) -> str:
        self._namer = layout.namer
        attributes = [f"#{anchor}"] * bool(anchor) + [".equation"] + [".small"] * layout.display.is_small
        attributes += [f"tallest={layout.display.tallest:.0f}"] * (layout.display.tallest > 12)
        return f"[$${layout.display.tex}$$]{{{' '.join(attributes)}}}"

    def _key(self, statement: Statement) -> tuple[System | None, str, str]:
        return self._system, statement.first.tex, statement.boxes[-1].tex.removeprefix(EQUALS.tex)

    def seen(self, item: Printable) -> bool:
        return self._key(self._printer.statement(item, working=False)) in self._anchors

    def ref(self, item: Printable) -> str:
        """The number of the display in which it first stood."""
        return f"[](#{self._anchors[self._key(self._printer.statement(item, working=False))]}){{.ref}}"


def ends(item: Named | Equation | Nonzero) -> Equation | Nonzero:
    """name = value, without what lies between."""
    if isinstance(item, Nonzero):
        return replace(item, equation=item.equation.ends)
    if isinstance(item, Named):
        return item.definition.ends if item.definition else Equation((item, item.written))
    return item.ends


def _has_huge_working(item: Printable) -> bool:
    """Decided from the values, for even measuring it would take long."""
    equation = item.definition if isinstance(item, Named) else item
    if not isinstance(equation, Equation) or equation.working is None:
        return False
    pending, entries = [equation.working], 0
    while pending:
        term = pending.pop()
        entries += (
            term.matrix.height * term.matrix.width
            if isinstance(term, Written) and isinstance(term.value, Matrix)
            else 0
        )
        pending += parts_of(term)
    return entries > MOST_ENTRIES_IN_WORKING


def _needs_display(statement: Statement) -> bool:
    has_rows = r"\\" in statement.tex
    return (
        has_rows
        or statement.width > WIDEST_INLINE
        or statement.height > 3
        or (statement.height > 2 and statement.width > 18)
    )


def _flat(items: Items) -> Iterator[Shown]:
    if isinstance(items, Shown):
        yield items
    elif items is not None:
        for item in items:
            yield from _flat(item)
