"""The expression parser. It computes as it reads, and never hands text to Python or SymPy."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import comb

from cayley._errors import CaseError, UnsupportedError
from cayley.algebra.field.functions import FUNCTIONS, IMAGINARY, PI, exp, power
from cayley.algebra.field.scalar import ONE, Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.reading.nodes import Node, as_text
from cayley.reading.source import Text, suggestion

RESERVED = ("s", "z", "t")
NAME = r"[^\W\d_]\w*"
MAX_DIGITS = 1000
MAX_DEGREE = 200
MAX_TERMS = 20_000
MAX_NESTING = 50

_CONSTANTS = {"pi": PI, "e": exp(ONE), "i": IMAGINARY, "j": IMAGINARY}
_TOKEN = re.compile(rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME})|\*\*|\S")


@dataclass
class Decimals:
    """What has been seen of decimal input.

    `digits` are the most significant digits in one number, 0 if there was none. `units` has the last place of each.
    """

    digits: int = 0
    units: dict[Fraction, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Scope:
    """The declared names, and the reserved ones that may occur here."""

    names: Mapping[str, Scalar] = field(default_factory=dict)
    variables: tuple[str, ...] = ()
    decimals: Decimals = field(default_factory=Decimals)

    def allowing(self, *variables: str) -> "Scope":
        return replace(self, variables=self.variables + variables)


def read_expression(node: Node, scope: Scope) -> Scalar:
    return _Parser(as_text(node, "a number or an expression"), scope).read()


class _Parser:
    def __init__(self, text: Text, scope: Scope) -> None:
        self.text, self.scope = text, scope
        self.tokens = list(_TOKEN.finditer(text.value.replace("−", "-")))
        self.next, self.depth = 0, 0

    def read(self) -> Scalar:
        value = self.sum()
        if self.peek():
            raise self.unexpected("an operator or the end of the expression")
        return value

    def peek(self) -> str:
        return self.tokens[self.next][0] if self.next < len(self.tokens) else ""

    def kind(self) -> str | None:
        return self.tokens[self.next].lastgroup if self.next < len(self.tokens) else None

    def take(self) -> str:
        self.next += 1
        return self.tokens[self.next - 1][0]

    def error(self, message: str, token: int) -> CaseError:
        inside = token < len(self.tokens)
        return self.text.error(message, self.tokens[token].start() if inside else len(self.text.value))

    def unexpected(self, expected: str) -> CaseError:
        found = f"'{self.peek()}'" if self.peek() else "the end of the expression" if self.tokens else "nothing"
        return self.error(f"found {found}, expected {expected}", self.next)

    @contextmanager
    def computing(self, token: int) -> Iterator[None]:
        try:
            yield
        except ZeroDivisionError:
            raise self.error("this divides by zero", token) from None
        except UnsupportedError as error:
            raise self.error(str(error), token) from None

    def bounded(self, value: Scalar, token: int, exponent: int = 1) -> Scalar:
        """Refuses a value that would, raised to `exponent`, pass a limit."""
        for part in (value.num, value.den):
            if exponent * max((c.height_bits() - 1 for c in part.coeffs()), default=0) > 3.33 * MAX_DIGITS:
                raise self.error(f"this number passes the limit of {MAX_DIGITS} digits", token)
            degrees = zip(value.ring.generators, part.degrees(), strict=True)
            if any(exponent * d > MAX_DEGREE * g.index for g, d in degrees if g.argument is None or len(part) > 1):
                raise self.error(f"this passes the limit of {MAX_DEGREE} on degrees", token)
            if exponent > 10**6 or (len(part) > 1 and comb(len(part) + exponent - 1, exponent) > MAX_TERMS**2):
                raise self.error("this power is too large to expand", token)
            if len(part) > MAX_TERMS:
                raise self.error(f"expanded, this passes the limit of {MAX_TERMS:,} terms", token)
        return value

    def sum(self) -> Scalar:
        value = self.product()
        while self.peek() in ("+", "-"):
            token = self.next
            value = self.bounded(value + self.product() if self.take() == "+" else value - self.product(), token)
        return value

    def product(self) -> Scalar:
        value, divided = self.signed(), False
        while (implicit := self.kind() == "name" or self.peek() == "(") or self.peek() in ("*", "/"):
            token = self.next
            if implicit and divided:
                message = "a product after / can be read in two ways; write a/(b c) or a/b * c"
                raise self.error(message, token)
            divided = not implicit and self.take() == "/"
            factor = self.signed()
            with self.computing(token):
                if divided and is_zero(factor):
                    raise ZeroDivisionError
                value = self.bounded(value / factor if divided else value * factor, token)
        return value

    def signed(self) -> Scalar:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(f"this is nested deeper than the limit of {MAX_NESTING}", self.next)
        sign = self.take() if self.peek() in ("+", "-") else ""
        value = self.signed() if sign else self.power()
        self.depth -= 1
        return -value if sign == "-" else value

    def power(self) -> Scalar:
        base = self.atom()
        if self.peek() not in ("^", "**"):
            return base
        token = self.next
        self.take()
        exponent = self.signed()
        if base != _CONSTANTS["e"]:
            self.bounded(base, token, max((abs(c.numerator) for c, _ in exponent.terms()), default=1))
        with self.computing(token):
            return self.bounded(power(base, exponent), token)

    def atom(self) -> Scalar:
        if self.kind() == "number":
            return self.number()
        if self.kind() == "name":
            return self.name()
        if self.peek() != "(":
            raise self.unexpected("a number, a name or (")
        self.take()
        value = self.sum()
        if self.peek() != ")":
            raise self.unexpected("a closing )")
        self.take()
        return value

    def number(self) -> Scalar:
        token = self.next
        mantissa, _, exponent = self.take().lower().partition("e")
        if len(mantissa) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.error(f"this number passes the limit of {MAX_DIGITS} digits", token)
        number = Fraction(mantissa) * Fraction(10) ** int(exponent or 0)
        seen, places = self.scope.decimals, len(mantissa.partition(".")[2])
        if places:
            unit = Fraction(10) ** (int(exponent or 0) - places)
            seen.units[number] = min(unit, seen.units.get(number, unit))
        if number.denominator != 1:
            seen.digits = max(seen.digits, len(mantissa.replace(".", "").strip("0")))
        return Scalar.of(number)

    def name(self) -> Scalar:
        token, name = self.next, self.take()
        if name in self.scope.names:
            return self.scope.names[name]
        if name in self.scope.variables:
            return variable(name)
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name in FUNCTIONS:
            return self.call(FUNCTIONS[name], name, token)
        if name in RESERVED:
            only_time = self.scope.variables in ((), ("t",), ("k",)) and name != "t"
            allowed = (
                "this is a constant" if not self.scope.variables else f"the variable here is {self.scope.variables[0]}"
            )
            allowed = "only T and P can depend on it" if only_time else allowed
            raise self.error(f"found the variable {name}, but {allowed}", token)
        hint = suggestion(name, [*self.scope.names, *FUNCTIONS])
        if letters := [letter for letter in name if letter in (*self.scope.names, *self.scope.variables)]:
            hint = f"did you mean {'*'.join(letters)}?" if len(letters) == len(name) else hint
        ending = f"; {hint}" if hint.endswith("?") else ""
        raise self.error(f"found the name {name}, which is not declared under parameters{ending}", token)

    def call(self, function: Callable[[Scalar], Scalar], name: str, token: int) -> Scalar:
        if self.peek() != "(":
            raise self.unexpected(f"( after {name}")
        argument = self.atom()
        with self.computing(token):
            return function(argument)
