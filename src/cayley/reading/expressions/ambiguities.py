"""Find the places in a syntax tree where the author may have meant something other than what the parser read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from cayley.reading.expressions.parser import exponent_of_e, is_e
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.syntax import (
    CallExpr,
    Expression,
    GroupExpr,
    MatrixExpr,
    NameExpr,
    NumberExpr,
    Operand,
    PowerExpr,
    ProductExpr,
    SignalExpr,
    SumExpr,
    factors_of,
    strip_signs,
)


@dataclass(frozen=True)
class Ambiguity:
    """A place in the text with two readings. It is an error if neither is the usual one, and otherwise a warning."""

    position: int
    message: str
    is_error: bool = False


def find_ambiguities(tree: Expression, source: str, scope: Scope) -> Iterator[Ambiguity]:
    """Yield the ambiguities of a tree that was parsed from `source`."""
    finder = _AmbiguityFinder(source, scope)
    if "+-" in source:
        yield Ambiguity(source.index("+-"), "+- was read as a minus; write - for that, or ± in a list for both signs")
    for node in tree.walk():
        if isinstance(node, ProductExpr):
            yield from finder.in_product(node.operands)
        elif isinstance(node, SumExpr):
            yield from finder.in_sum(node.operands)
        elif isinstance(node, CallExpr):
            yield from finder.bare_argument(node)
            yield from finder.inverse_function(node)


def two_readings(position: int, source: str, taken: str, other: str) -> Ambiguity:
    """Return the warning that shows both readings. Each must be written unambiguously."""
    return Ambiguity(position, f"{source} was read as {taken}, and not as {other}; write one of these two")


@dataclass(frozen=True)
class _AmbiguityFinder:
    source: str
    scope: Scope

    def text(self, first: Expression, last: Expression | None = None) -> str:
        return first.excerpt(self.source, last)

    def with_operators(self, operands: Sequence[Operand]) -> str:
        """Format the trailing factors of a product, each with an explicit operator."""
        return "".join((part.operator or "*") + self.text(part.node) for part in operands)

    def is_variable(self, node: Expression) -> bool:
        return isinstance(node, NameExpr) and self.scope.variable_of(node.text) is not None

    def varies(self, node: Expression) -> bool:
        """Return whether the node depends on an independent variable or on a signal."""
        return bool(self.scope.variables_in(node)) or any(
            isinstance(leaf, SignalExpr) or (isinstance(leaf, NameExpr) and self.scope.is_signal(leaf.text))
            for leaf in node.walk()
        )

    def in_product(self, operands: Sequence[Operand]) -> Iterator[Ambiguity]:
        for k, part in enumerate(operands[:-1]):
            node, rest = strip_signs(part.node), operands[k + 1 : k + 6]
            if part.operator == "/" and not rest[0].operator:
                yield from self.product_after_division(operands[0].node, part.node, rest)
            elif isinstance(node, PowerExpr) and (tail := self.rest_of_exponent(node, rest)):
                yield self.short_exponent(node, tail)
            elif isinstance(node, CallExpr) and not isinstance(node.argument, GroupExpr) and rest[0].operator == "/":
                name, argument, divisor = node.function, self.text(node.argument), self.with_operators(rest[:1])
                taken, other = f"{name}({argument}){divisor}", f"{name}({argument}{divisor})"
                yield two_readings(node.start, self.text(node, rest[0].node), taken, other)
            elif isinstance(node, NumberExpr) and not rest[0].operator and not rest[0].is_spaced:
                yield from self.number_before_time(node, rest[0].node)

    def product_after_division(
        self, first: Expression, divisor: Expression, rest: Sequence[Operand]
    ) -> Iterator[Ambiguity]:
        """Report a/b c, unless c follows a space and is clearly not part of the denominator.

        That holds for an exponential, for a second fraction, and for a signal after a coefficient, as in k/m y.
        """
        factor = rest[0].node
        exponent = exponent_of_e(factor, self.scope)
        is_numerator = isinstance(factor, SignalExpr) or (exponent is not None and self.varies(exponent))
        is_fraction = len(rest) > 1 and rest[1].operator == "/"
        is_coefficient = not self.varies(divisor) and (
            self.text(factor) in ("i", "j") or (self.varies(factor) and self.scope.variables_in(factor) <= {"t", "k"})
        )
        if isinstance(factor, MatrixExpr) or (rest[0].is_spaced and (is_numerator or is_fraction or is_coefficient)):
            return
        if not rest[0].is_spaced or (self.scope.variables_in(divisor) and self.scope.variables_in(factor)):
            message = "a product after / can be read in two ways; write a/(b c) or a/b * c"
            yield Ambiguity(rest[0].position, message, is_error=True)
            return
        above = " ".join(self.source[first.start : divisor.start].split())
        taken = f"({self.text(first, divisor)}){self.with_operators(rest[:1])}"
        other = f"{above}({self.text(divisor, factor)})"
        yield two_readings(rest[0].position, self.text(first, factor), taken, other)

    def rest_of_exponent(self, power: PowerExpr, rest: Sequence[Operand]) -> Sequence[Operand]:
        """Return the factors after a power that the author may have meant as part of its exponent."""
        exponent, first = power.exponent, rest[0]
        is_attached = not first.operator and not first.is_spaced
        if isinstance(exponent, GroupExpr):
            is_constant = exponent.bracket == "(" and is_e(power.base, self.scope) and not self.varies(exponent)
            has_variable = is_attached and self.is_variable(first.node) and self.text(first.node) != "z"
            return rest[:1] if is_constant and has_variable else ()
        if is_e(power.base, self.scope):
            rest = list(takewhile(lambda part: "z" not in self.scope.variables_in(part.node), rest))
            return rest and self.rest_of_exponent_of_e(exponent, rest)
        if not isinstance(number := strip_signs(exponent), NumberExpr):
            return ()
        # Nobody writes the power 1, so a^1/2 is probably a root. A power of ten is a coefficient.
        is_root = number.text == "1" and first.operator == "/" and not first.is_spaced
        is_geometric = is_attached and self.is_variable(first.node) and self.text(power.base) != "10"
        if is_geometric and self.scope.variables_in(first.node) == {"k"}:
            return rest[:1]
        is_root = is_root and isinstance(first.node, NumberExpr)
        return rest[:1] if is_root or (is_geometric and isinstance(power.base, NumberExpr)) else ()

    def rest_of_exponent_of_e(self, exponent: Expression, rest: Sequence[Operand]) -> Sequence[Operand]:
        first = rest[0]
        is_simple = not first.is_spaced and isinstance(first.node, NumberExpr | NameExpr)
        if self.varies(exponent):
            is_scaled = is_simple or (not first.is_spaced and first.operator == "/")
            return rest[:1] if is_scaled and not self.varies(first.node) else ()
        # A constant exponent may have lost its variable, as in e^-2*t and e^-2(t - 1).
        for count, part in enumerate(rest, 1):
            if self.varies(part.node):
                node = part.node.base if isinstance(part.node, PowerExpr) else part.node
                is_bracket = isinstance(node, GroupExpr) and self.scope.variables_in(node) and part.operator != "/"
                if self.is_variable(node) or (is_bracket and not (part.operator and part.is_spaced)):
                    return rest[:count]
                break
        is_quotient = first.operator == "/" and not self.varies(first.node)
        return rest[:1] if is_simple and (not first.operator or is_quotient) else ()

    def short_exponent(self, power: PowerExpr, tail: Sequence[Operand]) -> Ambiguity:
        base, exponent, rest = self.text(power.base), self.text(power.exponent), self.with_operators(tail)
        closed = exponent if isinstance(power.exponent, GroupExpr) else f"({exponent})"
        if isinstance(power.exponent, GroupExpr) and not isinstance(power.exponent.inner, SumExpr):
            exponent = self.text(power.exponent.inner)
        taken, other = f"{base}^{closed}{rest}", f"{base}^({exponent}{rest})"
        return two_readings(power.start, self.text(power, tail[-1].node), taken, other)

    def number_before_time(self, number: NumberExpr, factor: Expression) -> Iterator[Ambiguity]:
        """Report 2e-3t, which is what remains of 2e^-3t when it is copied from a page."""
        mantissa, e, exponent = number.text.partition("e")
        if e and self.is_variable(factor) and self.scope.variables_in(factor) <= {"t", "k"}:
            time = self.text(factor)
            taken, other = f"{number.text}*{time}", f"{mantissa}*exp({exponent}{time})"
            yield two_readings(number.start, self.text(number, factor), taken, other)

    def in_sum(self, terms: Sequence[Operand]) -> Iterator[Ambiguity]:
        for k, term in enumerate(terms[1:], 1):
            before = terms[k - 1].node
            last = factors_of(before)[-1]
            if self.is_unspaced(term) and term.operator == "-" and is_e(strip_signs(last.node), self.scope):
                yield from self.missing_caret(strip_signs(last.node), term.node)
            elif self.is_unspaced(term) and last.operator == "/":
                yield from self.sum_after_division(before, last.node, terms[k : k + 10])

    def is_unspaced(self, term: Operand) -> bool:
        return not term.is_spaced and term.node.start == term.position + 1

    def missing_caret(self, e: Expression, term: Expression) -> Iterator[Ambiguity]:
        """Report e-2t, which is what remains of e^-2t when it is copied from a page."""
        if x := next((part.node for part in factors_of(term) if self.is_variable(part.node)), None):
            rate = self.text(term, x)
            yield two_readings(e.start, self.text(e, x), f"e - {rate}", f"exp(-{rate})")

    def sum_after_division(
        self, fraction: Expression, divisor: Expression, later: Sequence[Operand]
    ) -> Iterator[Ambiguity]:
        """Report 1/s+1 without spaces, where the next term could continue a polynomial in the denominator."""
        is_power = isinstance(divisor, PowerExpr) and isinstance(divisor.exponent, NumberExpr)
        x = divisor.base if isinstance(divisor, PowerExpr) and is_power else divisor
        if not (self.is_variable(x) and self.scope.variables_in(x) <= {"s", "z"}):
            return
        terms = list(
            takewhile(lambda term: self.is_unspaced(term) and not re.search("[/(]", self.text(term.node)), later)
        )
        if terms and (is_power or not self.varies(terms[0].node)):
            above = " ".join(self.source[fraction.start : divisor.start].split())
            rest = "".join(f" {term.operator} {self.text(term.node)}" for term in terms)
            taken, other = self.text(fraction) + rest, f"{above}({self.text(divisor)}{rest})"
            yield two_readings(terms[0].position, self.text(fraction, terms[-1].node), taken, other)

    def inverse_function(self, call: CallExpr) -> Iterator[Ambiguity]:
        """Report asin(x) where a is a declared name. The atan of a constant is plainly a phase."""
        is_phase = call.function == "atan" and not self.varies(call.argument)
        if "a" in self.scope.names and re.match(r"a(sin|cos|tan)", self.text(call)) and not is_phase:
            rest = self.text(call)[1:]
            yield two_readings(call.start, self.text(call), f"arc{rest}", f"a*{rest}")

    def bare_argument(self, call: CallExpr) -> Iterator[Ambiguity]:
        r"""Report \cos \theta u in TeX, where the argument may end at the first variable or signal."""
        operands = factors_of(call.argument)
        for count, part in enumerate(operands[:-1], 1):
            if self.varies(part.node):
                name, head = call.function, self.text(call.argument, part.node)
                other = f"{name}({head}){self.with_operators(operands[count:])}"
                yield two_readings(call.start, self.text(call), f"{name}({self.text(call.argument)})", other)
                return
