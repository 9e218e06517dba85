"""Print a term with enough digits for it to hold as printed, and to meet its rounding constraints."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from cayley._errors import CheckError
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import is_negligible
from cayley.algebra.numeric.precision import MAX_EXTRA_DIGITS, MAX_PRINTED_DIGITS, fewest_digits
from cayley.analyses.rounding_constraints import RoundingConstraint
from cayley.document.printer.numbers import ROUNDED_ZERO, has_negligible
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.terms import TermPrinter
from cayley.equations.terms import LiteralTerm, Named, Term, subterms
from cayley.formulas.check.comparison import Bindings, matches_up_to_negligible, matches_value, passes_as_printed
from cayley.formulas.nodes import Node
from cayley.formulas.typesetting import box_of

_Make = Callable[[TermPrinter], tuple[Node, bool]]


@dataclass(frozen=True)
class CheckedPrinter:
    """A printer that checks each formula that it prints. A failed check raises `CheckError` only if it `is_strict`."""

    scalars: ScalarPrinter
    constraints: Sequence[RoundingConstraint] = ()
    is_strict: bool = True
    _cache: dict[tuple[object, ...], Node | None] = field(default_factory=dict)
    _needed: dict[tuple[RoundingConstraint, int], int] = field(default_factory=dict)

    def checked(self, make: _Make, digits: int = 0) -> Node:
        """Print with the fewest digits at which the formula holds. `make` returns a formula, and whether it holds."""
        node, is_true = self._search(make, {}, digits, MAX_PRINTED_DIGITS)
        return node if is_true else self._failed(node)

    def side(self, term: Term, bindings: Bindings | None = None, *, is_optional: bool = False) -> Node | None:
        """Print one side of an equation. Return None if it `is_optional` and would need too many digits."""
        key = (term, self.scalars.style, is_optional, *self.scalars.abbreviations)
        if key not in self._cache:
            self._cache[key] = self._side(term, bindings or {}, is_optional)
        return self._cache[key]

    def node(self, term: Term, bindings: Bindings | None = None) -> Node:
        node = self.side(term, bindings)
        assert node is not None
        return node

    def _side(self, term: Term, bindings: Bindings, is_optional: bool) -> Node | None:
        def make(printer: TermPrinter) -> tuple[Node, bool]:
            node = printer.node(term)
            return node, matches_value(node, term.value, bindings) and (not node.is_rounded or self._meets(node, term))

        digits = max([self.scalars.style.digits, *map(self.digits_for, _written_in(term) if self.constraints else ())])
        limit = digits + MAX_EXTRA_DIGITS if is_optional else MAX_PRINTED_DIGITS
        node, is_true = self._search(make, bindings, digits, limit)
        if is_true and has_negligible(node):
            return self._without_negligible(term, bindings, digits) or node
        return node if is_true else None if is_optional and node.is_rounded else self._failed(node)

    def _without_negligible(self, term: Term, bindings: Bindings, digits: int) -> Node | None:
        """Print the term with its negligible numbers rounded to zero, unless they matter in it."""
        if isinstance(term, LiteralTerm) and term.form == "coefficient" and is_negligible(term.scalar):
            return ROUNDED_ZERO
        for more in range(MAX_EXTRA_DIGITS + 1):
            scalars = self.scalars.with_digits(digits + more)
            printer = TermPrinter(replace(scalars, style=replace(scalars.style, drops_negligible=True)))
            node = printer.node(term)
            if printer.inner:
                return None
            if matches_up_to_negligible(node, term.value, bindings) and self._meets(node, term):
                return node
        return None

    def _search(self, make: _Make, bindings: Bindings, start: int, limit: int) -> tuple[Node, bool]:
        @cache
        def attempt(digits: int) -> tuple[Node, bool]:
            printer = TermPrinter(self.scalars.with_digits(digits))
            node, is_true = make(printer)
            return node, is_true and all(matches_value(part, value, bindings) for part, value in printer.inner)

        start = max(start, self.scalars.style.digits)
        digits = fewest_digits(lambda n: attempt(n)[1] or not attempt(n)[0].is_rounded, start, limit)
        return attempt(digits)

    def _failed(self, node: Node) -> Node:
        if self.is_strict:
            raise CheckError(f"as it is printed, {box_of(node).plain[:200]} is not what it stands for")
        return node

    def _meets(self, node: Node, term: Term) -> bool:
        return all(passes_as_printed(node, constraint.is_met) for constraint in self._constraints_on(term))

    def _constraints_on(self, term: Term) -> list[RoundingConstraint]:
        if not isinstance(term, LiteralTerm) or not isinstance(term.value, Matrix):
            return []
        return [constraint for constraint in self.constraints if constraint.applies_to(term.value)]

    def digits_for(self, term: Term) -> int:
        """Return the digits that a matrix needs to meet its constraints, or 0 if it has none or nothing is rounded."""
        written, usual = term.written if isinstance(term, Named) else term, self.scalars.style.digits

        def is_enough(constraint: RoundingConstraint, digits: int) -> bool:
            node = TermPrinter(self.scalars.with_digits(digits)).node(written)
            return not node.is_rounded or passes_as_printed(node, constraint.is_met)

        constraints = self._constraints_on(written) if usual else []
        for constraint in constraints:
            if (constraint, usual) not in self._needed:
                self._needed[constraint, usual] = fewest_digits(
                    partial(is_enough, constraint), usual, MAX_PRINTED_DIGITS
                )
        return max((self._needed[constraint, usual] for constraint in constraints), default=0)


def _written_in(term: Term) -> Iterator[LiteralTerm]:
    if isinstance(term, LiteralTerm):
        yield term
    elif not isinstance(term, Named):
        yield from (written for part in subterms(term) for written in _written_in(part))
