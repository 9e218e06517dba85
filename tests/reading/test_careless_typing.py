"""Random expressions, matrices and equations, typed carelessly, are read as they were meant or get a message.

SymPy computes what each was meant to be while its text is put together.
"""

import random
from collections import Counter
from dataclasses import dataclass

import pytest
import sympy as sp

import cayley
from cayley._resources import TEMPLATES
from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.engine.planner import load_plan
from cayley.reading.text.source import Source

a, b, s, t, u, x, y = sp.symbols("a b s t u x y")
POINT = dict(zip((a, b, s, t, u, x, y), (sp.Rational(n, 97) for n in (31, 43, 59, 71, 83, 101, 113)), strict=True))
SUPERSCRIPTS = str.maketrans("-0123456789st", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ˢᵗ")
SUM, PRODUCT, ATOM = range(3)


@dataclass
class Typed:
    text: str
    value: sp.Expr
    precedence: int = ATOM

    def at(self, precedence):
        return self.text if self.precedence >= precedence else f"({self.text})"


class Typist:
    """Between brackets a space before a number always starts an entry, so there it types no product that way."""

    def __init__(self, seed):
        self.is_in_brackets = False
        self.rng = random.Random(seed)
        self.pick = self.rng.choice

    def coefficient(self):
        text = self.pick(["2", "3", "10", "0.5", "a", "b"])
        return Typed(text, sp.sympify(text, rational=True))

    def power(self, symbol):
        n = self.pick([1, 1, 2, 3])
        raised = self.pick([f"^{n}", f"**{n}", f" ^ {n}", f"^{{{n}}}", str(n).translate(SUPERSCRIPTS)])
        return Typed(f"{symbol}{raised * (n > 1)}", symbol**n)

    def times(self, left, right):
        sign = self.pick(["*", " * ", "·", " ", " ", "", ""])
        first, second = left.at(PRODUCT), right.at(PRODUCT)
        # Digits that touch are one number.
        sign = sign or " " * (first[-1].isdigit() and second[0].isdigit())
        sign = "*" if sign == " " and second[0].isdigit() and self.is_in_brackets else sign
        return Typed(first + sign + second, left.value * right.value, PRODUCT)

    def plus(self, left, right):
        sign = self.pick("+-")
        spaced = self.pick(["{}", " {} ", " {} ", " {}", "{} "]).format(sign)
        return Typed(left.text + spaced + right.at(PRODUCT), left.value + int(f"{sign}1") * right.value, SUM)

    def over(self, above, below):
        """The brackets around a denominator that is an implicit product may be left out."""
        is_bare = below.precedence == PRODUCT and self.rng.random() < 0.2 and not set("*·") & set(below.text)
        text = above.at(PRODUCT) + self.pick(["/", "/", " / "]) + (below.text if is_bare else below.at(ATOM))
        return Typed(text, above.value / below.value, PRODUCT)

    def monomial(self, symbol):
        return self.pick([self.power(symbol), self.times(self.coefficient(), self.power(symbol))])

    def polynomial(self, symbol):
        total = self.monomial(symbol)
        for _ in range(self.pick([0, 1, 1, 2])):
            total = self.plus(total, self.pick([self.monomial(symbol), self.coefficient()]))
        return total if total.value.has(symbol) else self.polynomial(symbol)

    def exponential(self, symbol):
        rate = self.coefficient()
        exponent = self.pick([Typed(str(symbol), symbol), self.times(rate, Typed(str(symbol), symbol))])
        exponent = self.pick([exponent, exponent, Typed(f"{symbol}/{rate.text}", symbol / rate.value)])
        forms = [f"exp(-{exponent.text})", f"e^(-{exponent.text})", f"e^{{-{exponent.text}}}", f"e^-{exponent.text}"]
        forms += [f"e^-{exponent.text}", f"e**-{exponent.text}"]
        forms += [f"e-{exponent.text}".translate(SUPERSCRIPTS)] * (set(exponent.text) <= set("0123456789st"))
        return Typed(self.pick(forms), sp.exp(-exponent.value), PRODUCT)

    def fraction(self):
        above = self.pick([self.coefficient(), self.polynomial(s), self.times(self.coefficient(), self.polynomial(s))])
        return self.over(above, self.pick([self.polynomial(s), self.times(self.power(s), self.polynomial(s))]))

    def transfer_function(self):
        G, H, delay = self.fraction(), self.fraction(), self.exponential(s)
        return self.pick([G, self.plus(G, H), self.times(G, H), self.times(delay, G), self.times(G, delay)])

    def signal(self):
        def mode():
            wave = self.times(self.coefficient(), Typed("t", t))
            factor = self.pick([self.coefficient(), self.power(t), Typed(f"sin({wave.text})", sp.sin(wave.value))])
            return self.times(*self.rng.sample([factor, self.exponential(t)], 2))

        return self.pick([mode(), self.exponential(t), self.plus(self.coefficient(), mode())])

    def matrix(self, entry, height, width):
        self.is_in_brackets = True
        rows = [[entry() for _ in range(width)] for _ in range(height)]
        between = self.pick([" ", " ", ", ", "  "])
        text = "; ".join(between.join(typed.text for typed in row) for row in rows)
        return f"[{text}]", [typed.value for row in rows for typed in row]

    def right_side(self):
        def term():
            sine = Typed(self.pick(["sin(x)", "sin (x)", "sinx", "sin x"]), sp.sin(x), PRODUCT)
            left, right = self.pick([self.coefficient(), self.power(x)]), self.pick([self.power(y), sine])
            return self.pick([self.times(left, right), self.times(self.exponential(t), self.power(y))])

        return self.plus(self.plus(term(), term()), Typed("u", u))


def entries_of(name):
    return lambda plan: list(plan.file.system.matrices[name])


def transfer_function(typist):
    T = typist.transfer_function()
    return f'system: {{T: "{T.text}"}}\nderive: [frequency-response]', entries_of("T"), [T.value]


def polynomial(typist):
    typist.is_in_brackets = typist.pick([True, False])
    P = typist.pick([typist.polynomial(s), typist.times(typist.polynomial(s), typist.polynomial(s))])
    text = f"[{P.text}]" if typist.is_in_brackets else P.text
    return f'system: {{P: "{text}"}}\nderive: [smith-form]', entries_of("P"), [P.value]


def signal(typist):
    f = typist.signal()
    case = f'system: {{A: -1, B: 1}}\nderive: [{{response: {{u: "{f.text}"}}}}]'
    return case, lambda plan: list(plan.tasks[0].options["u"]), [f.value]


def state_matrix(typist):
    text, values = typist.matrix(lambda: typist.pick([typist.coefficient(), typist.polynomial(a)]), 2, 2)
    return f'system: {{A: "{text}", B: [0; 1]}}\nderive: [controllability]', entries_of("A"), values


def transfer_matrix(typist):
    text, values = typist.matrix(typist.fraction, 1, 2)
    return f'system: {{T: "{text}"}}\nderive: [transfer-matrix]', entries_of("T"), values


def equations(typist):
    f = typist.right_side()
    case = f'system: {{equations: ["x\' = y", "y\' = {f.text}"]}}\nderive: [state-model]'
    return case, lambda plan: plan.file.system.model.f, [y, f.value]


def outcome(case, found_in, meant):
    """Return whether the case was read as it was meant, got a message, or was misread in silence."""
    source = Source("case.yaml", f"parameters: {{a: positive, b: positive}}\n{case}\n", is_draft=True)
    try:
        found = found_in(load_plan(TEMPLATES / "case.yaml", drafts=[source]))
    except cayley.CaseError:
        return "message"
    if any(problem.message.startswith("warning") for problem in source.warnings):
        return "message"
    values = [
        f.subs({symbol: POINT[sp.Symbol(symbol.name)] for symbol in f.free_symbols}) for f in map(to_sympy, found)
    ]
    errors = (abs(sp.N(value - f.subs(POINT), 30)) for value, f in zip(values, meant, strict=True))
    return "right" if len(values) == len(meant) and all(error < 1e-20 for error in errors) else "misread"


@pytest.mark.parametrize("draw", [transfer_function, polynomial, signal, state_matrix, transfer_matrix, equations])
def test_read_as_meant_or_reported(draw):
    drawn = [draw(Typist(seed)) for seed in range(100)]
    outcomes = [outcome(*each) for each in drawn]
    assert [case for (case, _, _), found in zip(drawn, outcomes, strict=True) if found == "misread"] == []
    # A reader that refused everything would pass the line above.
    assert Counter(outcomes)["right"] > len(drawn) / 5
