"""Parse tokens to a syntax tree by recursive descent. Nothing is evaluated, and no text reaches Python or SymPy."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise, takewhile

from cayley._errors import CaseError
from cayley.algebra.field.functions import FUNCTIONS, IMAGINARY
from cayley.reading.expressions.limits import MAX_NESTING
from cayley.reading.expressions.scope import FUNCTION_NAMES, RESERVED, E, Scope
from cayley.reading.expressions.signals import SIGNAL_WORDS, SIGNALS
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
    UnaryExpr,
    strip_signs,
)
from cayley.reading.expressions.tokens import Token, tokenise
from cayley.reading.text.source import Text, suggest_name

_CLOSERS = {"(": ")", "{": "}", "[": "]"}


def parse(text: Text, scope: Scope, tokens: Sequence[Token] | None = None) -> Expression:
    """Return the syntax tree of the text. If `tokens` are given, the text is not tokenised again.

    >>> from cayley.reading.text.source import Source
    >>> tree = parse(Text(line := "e^-2t + 3 t", Source("case.yaml", line), 0), Scope(variables=("t",)))
    >>> [term.excerpt(line) for term in tree.children], tree.children[0].exponent.excerpt(line)
    (['e^-2t', '3 t'], '-2t')
    """
    return _ExpressionParser(text, tokenise(text.value) if tokens is None else tokens, scope).parse()


def is_e(node: Expression, scope: Scope) -> bool:
    return isinstance(node, NameExpr) and scope.lookup(node.text) == E


def exponent_of_e(node: Expression, scope: Scope) -> Expression | None:
    """Return the x of exp(x) or e^x, with or without a sign in front. Any other node gives None."""
    match strip_signs(node):
        case CallExpr(function="exp", argument=argument):
            return argument
        case PowerExpr(base=base, exponent=exponent) if is_e(base, scope):
            return exponent
    return None


def _quotient(start: int, end: int, above: Expression, below: Expression) -> GroupExpr:
    return GroupExpr(start, end, ProductExpr(start, end, (Operand(above), Operand(below, "/", start))))


def _split_names(tokens: Sequence[Token], scope: Scope) -> Iterator[Token]:
    """Split `j2` into j and a number, and in TeX `mg` into its letters."""
    for token in tokens:
        word = token.text
        if token.kind != "name" or word in FUNCTION_NAMES or word in SIGNALS or scope.lookup(word) is not None:
            yield token
        elif re.fullmatch(r"[ij][0-9]+", word) and word[0] not in scope.names:
            unit, digits = token.split(1)
            yield from (unit, replace(digits, kind="number"))
        else:
            letters = re.findall(r"\D(?:_\w)?|\d", word)
            if scope.dialect == "tex" and all(scope.lookup(letter) is not None for letter in letters):
                for letter in letters[:-1]:
                    first, token = token.split(len(letter))
                    yield first
            yield token


class _ExpressionParser:
    def __init__(self, text: Text, tokens: Sequence[Token], scope: Scope) -> None:
        self.text, self.scope = text, scope
        self.tokens = list(_split_names(tokens, scope))
        self.next, self.depth = 0, 0
        # 1(t) is the unit step.
        for k, (token, following) in enumerate(pairwise(self.tokens) if scope.time else ()):
            is_operand = k > 0 and self.tokens[k - 1].text in ("^", "**", "/")
            if token.text == "1" and following.text == "(" and following.start == token.end and not is_operand:
                self.tokens[k] = replace(token, kind="name")

    def parse(self) -> Expression:
        tree = self.sum()
        if self.peek():
            raise self.unexpected("an operator or the end of the expression")
        return tree

    def peek(self) -> str:
        return self.tokens[self.next].text if self.next < len(self.tokens) else ""

    def kind(self, ahead: int = 0) -> str | None:
        return self.tokens[self.next + ahead].kind if 0 <= self.next + ahead < len(self.tokens) else None

    def take(self) -> Token:
        self.next += 1
        return self.tokens[self.next - 1]

    def expect(self, closer: str) -> None:
        if self.peek() != closer:
            raise self.unexpected(f"a closing {closer}")
        self.take()

    @property
    def here(self) -> int:
        """The offset of the next token."""
        return self.tokens[self.next].start if self.next < len(self.tokens) else len(self.text.value)

    @property
    def end(self) -> int:
        """The offset after the last token that was taken."""
        return self.tokens[self.next - 1].end

    def unexpected(self, expected: str) -> CaseError:
        if self.peek() == "," and self.kind(-1) == self.kind(1) == "number":
            return self.text.error("found a decimal comma, expected a point", self.here)
        found = f"'{self.peek()}'" if self.peek() else "the end of the expression" if self.tokens else "nothing"
        return self.text.error(f"found {found}, expected {expected}", self.here)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > 2 * MAX_NESTING:
            raise self.text.error(f"this is nested deeper than the limit of {MAX_NESTING}", self.here)
        yield
        self.depth -= 1

    def sum(self) -> Expression:
        start, terms = self.here, [Operand(self.product())]
        while self.peek() in ("+", "-"):
            sign = self.take()
            terms.append(Operand(self.product(), sign.text, sign.start, sign.is_spaced))
        return SumExpr(start, self.end, tuple(terms)) if len(terms) > 1 else terms[0].node

    def product(self) -> Expression:
        start, factors = self.here, [Operand(self.signed())]
        while self.peek() in ("*", "/") or self.starts_a_factor(factors):
            token = self.tokens[self.next]
            if token.text == r"\frac" and self.kind(-1) == "number":
                message = r"a number before a fraction may be added or multiplied; write + or \cdot"
                raise self.text.error(message, token.start)
            operator = self.take().text if token.text in ("*", "/") else ""
            factors.append(Operand(self.signed(), operator, token.start, token.is_spaced))
        return ProductExpr(start, self.end, tuple(factors)) if len(factors) > 1 else factors[0].node

    def starts_a_factor(self, before: Sequence[Operand]) -> bool:
        """Return whether the next token starts an implicit factor.

        A number starts one only after an exponential or a block. Elsewhere it may be a power or a separate entry.
        """
        if self.kind() != "number":
            return self.kind() in ("name", "matrix") or self.peek() in ("(", "{", "√", r"\frac")
        if not self.tokens[self.next].is_spaced or self.kind(-1) == "number":
            return False
        nodes = (node for factor in before for node in factor.node.walk())
        return exponent_of_e(before[-1].node, self.scope) is not None or any(
            isinstance(node, NameExpr) and node.text in self.scope.blocks for node in nodes
        )

    def signed(self) -> Expression:
        with self.nested():
            if self.peek() not in ("+", "-"):
                return self.power()
            sign, operand = self.take(), self.signed()
            return UnaryExpr(sign.start, self.end, sign.text, operand)

    def power(self) -> Expression:
        with self.nested():
            base = self.atom()
        is_superscript = self.kind() == "superscript"
        if self.peek() not in ("^", "**") and not is_superscript:
            return base
        position = self.take().start
        if self.scope.dialect == "tex" and len(self.peek()) > 1 and self.kind() == "number":
            raise self.text.error("TeX raises only the first digit here; put the exponent in braces", self.here)
        exponent = self.group() if is_superscript else self.signed()
        if is_e(base, self.scope) and isinstance(strip_signs(exponent), NumberExpr | NameExpr):
            exponent = self.extend_exponent(exponent)
        return PowerExpr(base.start, self.end, base, exponent, position)

    def extend_exponent(self, coefficient: Expression) -> Expression:
        """Extend the exponent of e^-2t over the names that follow without a space, as far as the variable.

        The z of e^-1z is a factor, as in the transfer function of a sampled plant.
        """
        attached = takewhile(
            lambda token: token.kind == "name" and not token.is_spaced and self.scope.lookup(token.text) is not None,
            self.tokens[self.next : self.next + MAX_NESTING],
        )
        variables = (self.scope.variable_of(token.text) for token in attached)
        count = next((k for k, x in enumerate(variables, 1) if x not in (None, "z")), 0)
        with self.nested():
            rest = [Operand(position=self.here, node=self.power()) for _ in range(count)]
        return ProductExpr(coefficient.start, self.end, (Operand(coefficient), *rest)) if rest else coefficient

    def atom(self) -> Expression:
        start = self.here
        if self.kind() in ("number", "vulgar"):
            token = self.take()
            return NumberExpr(start, token.end, token.text)
        if self.kind() == "name":
            return self.name()
        if self.kind() == "matrix":
            return MatrixExpr(start, self.take().end)
        if self.peek() == r"\frac":
            self.take()
            above, below = self.tex_argument(), self.tex_argument()
            return _quotient(start, self.end, above, below)
        if self.peek() == "√":
            self.take()
            with self.nested():
                return self.root(start, self.atom(), NumberExpr(start, start, "2"))
        if self.peek() not in ("(", "{"):
            raise self.unexpected("a number, a name or (")
        return self.group()

    def root(self, start: int, radicand: Expression, index: Expression) -> PowerExpr:
        exponent = _quotient(start, start, NumberExpr(start, start, "1"), index)
        return PowerExpr(start, self.end, radicand, exponent, start)

    def group(self) -> GroupExpr:
        opening, inner = self.take(), self.sum()
        self.expect(_CLOSERS[opening.text])
        return GroupExpr(opening.start, self.end, inner, opening.text)

    def tex_argument(self) -> Expression:
        """Parse the argument of a TeX command. Without braces, TeX takes only one digit of a number."""
        if self.kind() == "number" and len(word := self.peek()) > 1 and word.isdigit():
            self.tokens[self.next : self.next + 1] = self.tokens[self.next].split(1)
        with self.nested():
            return self.atom()

    def name(self) -> Expression:
        token = self.take()
        name, start = token.text, token.start
        if (value := self.scope.lookup(name)) is not None:
            leaf = NameExpr(start, token.end, name)
            is_unit = name in ("i", "j") and value == IMAGINARY
            return self.imaginary(leaf) if is_unit and self.kind() == "number" else leaf
        if self.scope.time and (name == "1" or name in SIGNALS):
            return self.signal("step" if name == "1" else name, start)
        if name in FUNCTION_NAMES:
            return self.call(token)
        if name == "Rational" and self.peek() == "(":
            above, below = self.arguments(may_be_two=True)
            return _quotient(start, self.end, above, below or NumberExpr(start, start, "1"))
        is_exponent = bool(re.search(r"e\s*(\^|\*\*)\s*[-+−]?[\d.]*$", self.text.value[max(start - 30, 0) : start]))
        raise self.text.error(_unknown_name_message(name, self.scope, is_exponent=is_exponent), start)

    def arguments(self, *, may_be_two: bool) -> tuple[Expression, Expression | None]:
        self.take()
        first = self.sum()
        second = self.sum() if may_be_two and self.peek() == "," and self.take() else None
        self.expect(")")
        return first, second

    def signal(self, name: str, start: int) -> SignalExpr:
        if self.peek() != "(":
            if name not in SIGNAL_WORDS:
                raise self.unexpected(f"( after {name}")
            return SignalExpr(start, self.end, name, None)
        opening = self.here
        argument, second = self.arguments(may_be_two=name[0].isupper())
        if second and name == "KroneckerDelta":
            argument = SumExpr(argument.start, second.end, (Operand(argument), Operand(second, "-", start)))
        return SignalExpr(start, self.end, name, GroupExpr(opening, self.end, argument, "("))

    def imaginary(self, unit: NameExpr) -> GroupExpr:
        """Parse the number in `j2.5`, whose first digits the tokeniser took for part of a name."""
        whole = self.take()
        fraction = self.take().text if self.kind() == "number" and self.peek().startswith(".") else ""
        number = Operand(NumberExpr(whole.start, self.end, whole.text + fraction), position=whole.start)
        return GroupExpr(unit.start, self.end, ProductExpr(unit.start, self.end, (Operand(unit), number)))

    def call(self, token: Token) -> Expression:
        name, start, exponent = token.text, token.start, None
        if token.is_tex and name == "sqrt":
            index = self.group() if self.peek() == "[" else NumberExpr(start, start, "2")
            return self.root(start, self.tex_argument(), index)
        if token.is_tex and self.peek() == "^" and self.take():
            exponent = self.tex_argument()
            digits = exponent.inner if isinstance(exponent, GroupExpr) else exponent
            if not (isinstance(digits, NumberExpr) and re.fullmatch(r"0*[1-9]\d*", digits.text)):
                raise self.text.error(f"expected a positive whole power of {name}", start)
        if self.peek() not in _CLOSERS and not token.is_tex:
            raise self.unexpected(f"( after {name}, around its argument")
        argument = self.group() if self.peek() in _CLOSERS else self.bare_argument()
        call = CallExpr(start, self.end, FUNCTION_NAMES[name], argument)
        return PowerExpr(start, self.end, call, GroupExpr(start, start, exponent), start) if exponent else call

    def bare_argument(self) -> Expression:
        r"""Parse an argument without brackets, such as the 2 \omega t of \sin 2 \omega t."""
        start, factors = self.here, [Operand(self.power())]
        while self.kind() == "name" and self.peek() not in FUNCTION_NAMES and self.peek() != "e":
            factors.append(Operand(position=self.here, node=self.power()))
        return ProductExpr(start, self.end, tuple(factors)) if len(factors) > 1 else factors[0].node


def _unknown_name_message(name: str, scope: Scope, *, is_exponent: bool) -> str:
    if (meant := scope.aliases.get(name, name)) in RESERVED:
        if scope.variables in ((), ("t",), ("k",)) and meant != "t":
            return f"found the variable {name}, but only T and P can depend on it"
        allowed = f"the variable here is {scope.variables[0]}" if scope.variables else "this is a constant"
        return f"found the variable {name}, but {allowed}"
    hint = suggest_name(name, [*scope.names, *FUNCTIONS])
    if all(letter in (*scope.names, *scope.variables) for letter in name):
        hint = f"did you mean {'*'.join(name)}{', with the whole exponent in brackets' * is_exponent}?"
    message = f"found the name {name}, which is not declared under parameters"
    if name == "u" and scope.time:
        return f"{message}; write step({scope.time.generator.name}) for the unit step"
    if name == "p" and "s" in scope.variables and not hint.endswith("?"):
        return f"{message}; to write p for the variable s, add conventions: {{symbols: {{s: p}}}}"
    return message + f"; {hint}" * hint.endswith("?")
