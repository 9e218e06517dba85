"""The expression parser. It computes as it reads, and never hands text to Python or SymPy."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from cayley._errors import CaseError, UnsupportedError
from cayley.algebra.field.functions import FUNCTIONS, IMAGINARY, PI, exp, log, power
from cayley.algebra.field.scalar import ONE, Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.rounding import slack
from cayley.reading.mathematics.limits import MAX_DIGITS, MAX_NESTING, check_argument, check_power, check_product
from cayley.reading.mathematics.outlines import Outlines
from cayley.reading.mathematics.signals import SIGNALS, WORDS, is_linear
from cayley.reading.mathematics.tokens import Token, spelling, tokens
from cayley.reading.text.nodes import Node, as_text
from cayley.reading.text.source import Text, suggestion

RESERVED = ("s", "z", "t")
_CONSTANTS = {"pi": PI, "Pi": PI, "e": exp(ONE), "i": IMAGINARY, "j": IMAGINARY}
_FUNCTIONS = {**FUNCTIONS, **{name.capitalize(): f for name, f in FUNCTIONS.items()}, "ln": log}
_FUNCTIONS |= {f"arc{name}": FUNCTIONS[f"a{name}"] for name in ("sin", "cos", "tan")}
_CLOSERS = {"(": ")", "{": "}", "[": "]"}


@dataclass
class Decimals:
    """What has been seen of decimal input.

    `digits` are the most significant digits in one number, 0 if there was none. With a `name`, each decimal is read
    with a slack of its own, as in `algebra/rounding.py`; `count` is how many there are.
    """

    digits: int = 0
    name: str | None = None
    count: int = 0


@dataclass(frozen=True)
class Scope:
    """The declared names, and the reserved ones that may occur here.

    The `dialect` tex has names of one letter, and capitals has I and E for the constants, like SymPy and Mathematica.
    With a `time`, there are steps, ramps and impulses.
    """

    names: Mapping[str, Scalar] = field(default_factory=dict)
    variables: tuple[str, ...] = ()
    decimals: Decimals = field(default_factory=Decimals)
    dialect: str = ""
    time: Scalar | None = None
    outlines: Outlines | None = None

    def allowing(self, *variables: str) -> "Scope":
        return replace(self, variables=self.variables + variables)

    def meaning(self, name: str) -> Scalar | None:
        if name in self.names:
            return self.names[name]
        common = spelling(name)
        if len(alike := [x for declared, x in self.names.items() if spelling(declared) == common]) == 1:
            return alike[0]
        if common in self.variables:
            return variable(common)
        return _CONSTANTS.get(common.lower() if self.dialect == "capitals" and common in "IE" else common)


def read_expression(node: Node, scope: Scope) -> Scalar:
    text = as_text(node, "a number or an expression")
    return read_tokens(text, tokens(text.value), scope)


def read_tokens(text: Text, found: list[Token], scope: Scope) -> Scalar:
    return _Parser(text, found, scope).read()


class _Parser:
    def __init__(self, text: Text, found: list[Token], scope: Scope) -> None:
        self.text, self.scope = text, scope
        self.tokens = [part for token in found for part in self.parted(token)]
        self.next, self.depth, self.is_exact = 0, 0, False
        for k, (token, following) in enumerate(pairwise(self.tokens) if scope.time else ()):
            is_operand = k > 0 and self.tokens[k - 1].text in ("^", "**", "/")
            if token.text == "1" and following.text == "(" and following.start == token.start + 1 and not is_operand:
                self.tokens[k] = Token("name", "1", token.start)

    def parted(self, token: Token) -> list[Token]:
        """The j and the number of `j2`, and in TeX the letters of `mg`."""
        word = token.text
        if token.kind != "name" or word in _FUNCTIONS or word in SIGNALS or self.scope.meaning(word) is not None:
            return [token]
        if re.fullmatch(r"[ij][0-9]+", word) and word[0] not in self.scope.names:
            return [Token("name", word[0], token.start), *tokens(" " * (token.start + 1) + word[1:])]
        letters = re.findall(r"\D(?:_\w)?|\d", word)
        if self.scope.dialect == "tex" and all(self.scope.meaning(letter) is not None for letter in letters):
            return [Token("name", letter, token.start) for letter in letters]
        return [token]

    def read(self) -> Scalar:
        value = self.sum()
        if self.peek() == "," and self.kind(-1) == self.kind(1) == "number":
            raise self.error("found a decimal comma, expected a point", self.next)
        if self.peek():
            raise self.unexpected("an operator or the end of the expression")
        return value

    def peek(self) -> str:
        return self.tokens[self.next].text if self.next < len(self.tokens) else ""

    def kind(self, ahead: int = 0) -> str | None:
        return self.tokens[self.next + ahead].kind if 0 <= self.next + ahead < len(self.tokens) else None

    def take(self) -> str:
        self.next += 1
        return self.tokens[self.next - 1].text

    def error(self, message: str, token: int) -> CaseError:
        return self.text.error(message, self.tokens[token].start if token < len(self.tokens) else len(self.text.value))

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

    def combined(self, a: Scalar, sign: str, b: Scalar, token: int) -> Scalar:
        with self.computing(token):
            if sign == "/" and is_zero(b):
                raise ZeroDivisionError
            if sign in "*/" or a.den != b.aligned(a)[0].den:
                check_product(a, b)
            value = check_power(a + b if sign == "+" else a - b if sign == "-" else a / b if sign == "/" else a * b)
            return self.noted(value, sign, a, b)

    def noted(self, value: Scalar, sign: str, *operands: Scalar) -> Scalar:
        return self.scope.outlines.noted(value, sign, *operands) if self.scope.outlines else value

    def sum(self) -> Scalar:
        value = self.product()
        while self.peek() in ("+", "-"):
            token = self.next
            value = self.combined(value, self.take(), self.product(), token)
        return value

    def starts_a_factor(self) -> bool:
        return self.kind() == "name" or self.peek() in ("(", "{", "√", r"\frac")

    def product(self) -> Scalar:
        value, divided = self.signed(), False
        while (implicit := self.starts_a_factor()) or self.peek() in ("*", "/"):
            token = self.next
            if implicit and divided:
                raise self.error("a product after / can be read in two ways; write a/(b c) or a/b * c", token)
            if self.peek() == r"\frac" and self.kind(-1) == "number":
                raise self.error(r"a number before a fraction may be added or multiplied; write + or \cdot", token)
            divided = not implicit and self.take() == "/"
            value = self.combined(value, "/" if divided else "*", self.signed(), token)
        return value

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > 2 * MAX_NESTING:
            raise self.error(f"this is nested deeper than the limit of {MAX_NESTING}", self.next)
        yield
        self.depth -= 1

    def signed(self) -> Scalar:
        with self.deeper():
            sign = self.take() if self.peek() in ("+", "-") else ""
            value = self.signed() if sign else self.power()
        return self.noted(-value, "~", value) if sign == "-" else value

    def power(self) -> Scalar:
        base, token = self.atom(), self.next
        if self.kind() == "raised":
            return self.raised(base, self.whole_number(self.take(), token), token)
        if self.peek() not in ("^", "**"):
            return base
        self.take()
        if self.scope.dialect == "tex" and self.peek() != "{" and len(self.peek()) > 1 and self.kind() == "number":
            raise self.error("TeX raises only the first digit here; put the exponent in braces", self.next)
        return self.raised(base, self.signed() if base == _CONSTANTS["e"] else self.exactly(self.signed), token)

    def exactly(self, read: Callable[[], Scalar]) -> Scalar:
        """The 0.5 of a^0.5, or a delay, is not a rounded number."""
        before, self.is_exact = self.is_exact, True
        value = read()
        self.is_exact = before
        return value

    def raised(self, base: Scalar, exponent: Scalar, token: int) -> Scalar:
        with self.computing(token):
            if base == _CONSTANTS["e"]:
                return exp(check_argument(exponent))
            check_power(base, max((abs(c.numerator) for c, _ in exponent.terms()), default=1))
            value = check_power(power(base, check_argument(exponent)))
            return value if exponent.integer is None else self.noted(value, "^", base, exponent)

    def whole_number(self, text: str, token: int) -> Scalar:
        if len(text) > MAX_DIGITS:
            raise self.error(f"this number passes the limit of {MAX_DIGITS} digits", token)
        return Scalar.of(Fraction(text))

    def atom(self) -> Scalar:
        token = self.next
        with self.deeper():
            if self.kind() == "number":
                return self.number()
            if self.kind() == "vulgar":
                return self.whole_number(self.take(), token)
            if self.kind() == "name":
                return self.name()
            if self.peek() == r"\frac":
                self.take()
                return self.combined(self.tex_argument(), "/", self.tex_argument(), token)
            if self.peek() == "√":
                self.take()
                return self.raised(self.atom(), ONE / 2, token)
            if self.peek() not in ("(", "{"):
                raise self.unexpected("a number, a name or (")
            return self.group()

    def group(self) -> Scalar:
        closer = _CLOSERS[self.take()]
        value = self.sum()
        if self.peek() != closer:
            raise self.unexpected(f"a closing {closer}")
        self.take()
        return value

    def tex_argument(self) -> Scalar:
        """Without braces, one digit."""
        if self.kind() == "number" and len(word := self.peek()) > 1 and word.isdigit():
            start = self.tokens[self.next].start
            self.tokens[self.next : self.next + 1] = [
                Token("number", word[0], start),
                Token("number", word[1:], start + 1),
            ]
        return self.atom()

    def number(self) -> Scalar:
        token = self.next
        mantissa, _, exponent = self.take().lower().partition("e")
        if len(mantissa) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.error(f"this number passes the limit of {MAX_DIGITS} digits", token)
        number = Fraction(mantissa) * Fraction(10) ** int(exponent or 0)
        seen, places = self.scope.decimals, len(mantissa.partition(".")[2])
        if number.denominator != 1:
            seen.digits = max(seen.digits, len(mantissa.replace(".", "").strip("0")))
        if not (places and seen.name) or self.is_exact:
            return Scalar.of(number)
        seen.count += 1
        return slack(f"{seen.name}{seen.count}") * Fraction(10) ** (int(exponent or 0) - places) / 2 + number

    def name(self) -> Scalar:
        token, name = self.next, self.take()
        if (value := self.scope.meaning(name)) is not None:
            return (
                value * self.imaginary_part()
                if name in ("i", "j") and value == IMAGINARY and self.kind() == "number"
                else value
            )
        if self.scope.time and (name == "1" or name in SIGNALS):
            return self.signal("step" if name == "1" else name, self.scope.time, token)
        if name in _FUNCTIONS:
            return self.call(_FUNCTIONS[name], name, token)
        if name == "Rational" and self.peek() == "(":
            return self.rational(token)
        raise self.error(_unknown(name, self.scope), token)

    def signal(self, name: str, time: Scalar, token: int) -> Scalar:
        """A word alone starts at zero. Before a constant in brackets, it is a factor."""
        start, argument = self.next, time
        if self.peek() == "(" or name not in WORDS:
            if self.peek() != "(":
                raise self.unexpected(f"( after {name}")
            self.take()
            argument = self.exactly(self.sum)
            second = self.sum() if self.peek() == "," and name[0].isupper() and self.take() else None
            if self.peek() != ")":
                raise self.unexpected("a closing )")
            self.take()
            argument -= second if second and name == "KroneckerDelta" else 0
        # The powers of a continuous system's A are in k too.
        time = variable("k") if argument.depends_on(variable("k")) else time
        if not argument.depends_on(time) or (name in WORDS and not is_linear(argument, time)):
            if name not in WORDS:
                raise self.error(f"expected an argument such as {time.generator.name} - 2", start)
            advice = f"write {name}({time.generator.name} - a) for a delay, and * for a product"
            self.text.warn(f"this was read as the {name} times what is in brackets; {advice}", self.tokens[token].start)
            self.next, argument = start, time
        with self.computing(token):
            return SIGNALS[name](check_argument(argument), time)

    def imaginary_part(self) -> Scalar:
        """The number of `j2.5`, whose first digits were taken for part of a name."""
        if self.kind(1) == "number" and self.tokens[self.next + 1].text.startswith("."):
            whole, fraction = self.tokens[self.next : self.next + 2]
            self.tokens[self.next : self.next + 2] = [replace(whole, text=whole.text + fraction.text)]
        return self.number()

    def rational(self, token: int) -> Scalar:
        self.take()
        above = self.sum()
        below = self.sum() if self.peek() == "," and self.take() else ONE
        if self.peek() != ")":
            raise self.unexpected("a closing )")
        self.take()
        return self.combined(above, "/", below, token)

    def call(self, function: Callable[[Scalar], Scalar], name: str, token: int) -> Scalar:
        is_tex, exponent = self.tokens[token].is_tex, ONE
        if is_tex and name == "sqrt":
            index = self.group() if self.peek() == "[" else Scalar.of(2)
            return self.raised(self.tex_argument(), self.combined(ONE, "/", index, token), token)
        if is_tex and self.peek() == "^" and self.take() and ((exponent := self.tex_argument()).integer or 0) < 1:
            raise self.error(f"expected a positive whole power of {name}", token)
        if self.peek() in _CLOSERS:
            argument = self.group()
        elif is_tex:
            argument = self.power()
            while self.kind() == "name" and self.peek() not in _FUNCTIONS and self.peek() != "e":
                argument = self.combined(argument, "*", self.power(), token)
        else:
            raise self.unexpected(f"( after {name}")
        with self.computing(token):
            return self.raised(function(check_argument(argument)), exponent, token)


def _unknown(name: str, scope: Scope) -> str:
    if name in RESERVED:
        if scope.variables in ((), ("t",), ("k",)) and name != "t":
            return f"found the variable {name}, but only T and P can depend on it"
        allowed = f"the variable here is {scope.variables[0]}" if scope.variables else "this is a constant"
        return f"found the variable {name}, but {allowed}"
    hint = suggestion(name, [*scope.names, *FUNCTIONS])
    if all(letter in (*scope.names, *scope.variables) for letter in name):
        hint = f"did you mean {'*'.join(name)}?"
    return f"found the name {name}, which is not declared under parameters" + f"; {hint}" * hint.endswith("?")
