"""Reads printed TeX back into SymPy, as a person would read it. The reader shares no code with the printer."""

import re
from itertools import pairwise

import sympy as sp

from cayley.formulas.display import Display
from cayley.formulas.parser.templates import PLACEHOLDER
from cayley.formulas.typesetting import box_of
from cayley.formulas.writers.tex import lines_to_tex, to_tex

_DECORATION = r"\\(left|right|biggl|biggr|displaystyle|hline|qquad|quad|boxed|,)|\{\}|(?<=\\\\)\[[\d.]+ex\]"
_TOKEN = r"\\begin\{\w+\}(?:\{[c|]+\})?|\\end\{\w+\}|\\math(?:rm|it)\{\w+\}|\\\\|\\[A-Za-z]+|\d+\.?\d*|\S"
_FUNCTIONS = {r"\sin": sp.sin, r"\cos": sp.cos, r"\ln": sp.log}
_STOPS = {"+", "-", ")", "]", "}", "&", r"\\", ",", "=", ""}


def with_tex(markdown, page):
    """Replace each formula's placeholder by its TeX."""

    def tex(found):
        content = page.placeholders.formulas[int(found[1])].content
        if not isinstance(content, Display):
            return to_tex(content)
        return " \\\\\n".join(
            right if content.is_centred else f"{left} &\n{right}" for left, right in lines_to_tex(content)
        )

    return PLACEHOLDER.sub(tex, markdown)


def repeated_results(markdown, page):
    """Return the displays that only repeat the result of the one before them."""
    formulas = (page.placeholders.formulas[int(number)] for number in PLACEHOLDER.findall(markdown))
    displays = [formula for formula in formulas if isinstance(formula.content, Display) and not formula.is_claimed]

    def names(display):
        return {name.label or box_of(name).text for name in display.introduced}

    def results(display):
        """A sum that is broken into pieces counts as a whole."""
        sides = re.split(r"\n(?![-+−])", "\n".join(box.text for box in display.boxes if box.text))
        return {side.replace("\n", "").rstrip(", ") for side in sides if side.startswith(("=", "≈"))}

    return [
        "".join(box.plain for box in now.boxes)
        for before, now in pairwise(displays)
        if results(now) and results(now) <= results(before)
        if names(now) & names(before)
    ]


def read_tex(tex, names=None):
    reader = _Reader(tex, names or {})
    value = reader.sum()
    assert reader.peek() == "", f"cannot read {tex!r} at {reader.tokens[:5]}"
    return value


def read_displays(markdown):
    """Return the value of the last side of the first display, with the definitions of later displays substituted."""
    names, statements = {}, []
    for display in re.findall(r"\$\$(.*?)\$\$", markdown, re.S):
        flat = re.sub(r"\\(begin|end)\{(aligned|gathered)\}|&\n|\\\\\n", " ", display)
        statements += [statement.split("=") for statement in re.split(r"(?<!\\),", flat) if statement.strip()]
    pending = statements[1:]
    while pending:
        undefined = [name.strip() for name, _ in pending]
        ready = [pair for pair in pending if not any(name in pair[1] for name in undefined)]
        names |= {read_tex(name).name: read_tex(value, names) for name, value in ready}
        pending = [pair for pair in pending if pair not in ready]
    return read_tex(statements[0][-1], names)


class _Reader:
    def __init__(self, tex, names):
        self.tokens, self.names = re.findall(_TOKEN, re.sub(_DECORATION, " ", tex)), names

    def peek(self):
        return self.tokens[0] if self.tokens else ""

    def take(self, expected=None):
        assert expected in (None, self.peek()), f"expected {expected} at {self.tokens[:5]}"
        return self.tokens.pop(0)

    def sum(self):
        value = -self.product() if self.peek() == "-" and self.take() else self.product()
        while self.peek() in ("+", "-"):
            value = value + self.product() if self.take() == "+" else value - self.product()
        return value

    def product(self, argument=False):
        value = self.power()
        while self.peek() not in _STOPS and not self.peek().startswith(r"\end"):
            if argument and self.peek() in (*_FUNCTIONS, r"\cdot", r"\times"):
                break
            operator = self.take() if self.peek() in (r"\cdot", r"\times", "/") else ""
            assert operator or not self.peek()[0].isdigit(), "a number directly after another factor"
            value = value / self.power() if operator == "/" else value * self.power()
        return value

    def group(self, opening="{", closing="}"):
        self.take(opening)
        value = self.sum()
        self.take(closing)
        return value

    def exponent(self):
        return self.group() if self.peek() == "^" and self.take() else 1

    def power(self):
        base, exponent = self.atom(), self.exponent()
        return base if exponent == 1 else base**exponent

    def atom(self):
        if self.peek() in ("(", "{", "["):
            return self.group(self.peek(), {"(": ")", "{": "}", "[": "]"}[self.peek()])
        token = self.take()
        if token[0].isdigit():
            return sp.Rational(token)
        if token == r"\frac":
            return self.group() / self.group()
        if token == r"\sqrt":
            index = self.group("[", "]") if self.peek() == "[" else 2
            return sp.root(self.group(), index)
        if token in _FUNCTIONS:
            exponent = self.exponent()
            return _FUNCTIONS[token](self.atom() if self.peek() == "(" else self.product(argument=True)) ** exponent
        if token.startswith(r"\begin"):
            return self.matrix()
        name = re.sub(r"\\math\w+|[\\{}]", "", token)
        if self.peek() == "_":
            name += self.take() + str(self.group())
        constants = {r"\mathrm{j}": sp.I, "e": sp.E, r"\pi": sp.pi}
        return constants.get(token, self.names.get(name, sp.Symbol(name)))

    def matrix(self):
        rows = [[self.sum()]]
        while not (separator := self.take()).startswith(r"\end"):
            rows += [[]] if separator == r"\\" else []
            rows[-1].append(self.sum())
        if all(isinstance(entry, sp.MatrixBase) for row in rows for entry in row):
            return sp.Matrix.vstack(*(sp.Matrix.hstack(*row) for row in rows))
        return sp.Matrix(rows)
