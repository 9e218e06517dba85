"""The TeX that is printed for a value, read back, is that value."""

import random

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from support.scalars import NAMES, matrix, scalar
from support.tex import read_displays, read_tex, with_tex

from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.document.page.page import Page
from cayley.document.printer.checked import CheckedPrinter
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import NumberStyle
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.statements import StatementPrinter
from cayley.equations import equation
from cayley.equations.terms import LiteralTerm, lift
from cayley.formulas.typesetting import box_of
from cayley.formulas.writers.tex import to_tex

ATOMS = ["1", "2", "-3", "5/7", "a", "b", "m", "omega", "x_1", "s", "s", "t", "j", "pi", "sqrt(2)", "sqrt(3)"]
ATOMS += ["sqrt(m)", "sqrt(m/(a^2 + 1))", "exp(-t)", "exp(t/m)", "sin(2t)", "cos(x_1)", "cos(a + t)", "log(3)"]
SHAPES = ["{} + {}", "{} - {}", "{} * {}", "-{} * {}", "{} / ({} + 11)", "({} - {})^2"]
texts = st.recursive(
    st.sampled_from(ATOMS).map("({})".format),
    lambda inner: st.builds(lambda a, shape, b: f"({shape.format(a, b)})", inner, st.sampled_from(SHAPES), inner),
    max_leaves=5,
)
POINT = {name: sp.Rational(3 + k, 17) for k, name in enumerate([*NAMES, "s", "t"])}
forms = st.sampled_from(["plain", "expanded", "factored"])


class Sheet:
    """A page that gives its formulas as TeX."""

    def __init__(self, decimals=0, names=NAMES):
        self.page = Page("where")
        style = NumberStyle(decimals, decimals - 1 if decimals else 0)
        self.page.printing.printer = StatementPrinter(CheckedPrinter(ScalarPrinter(Notation(names), style)))
        self.page.displays.begin()

    def tex(self, item):
        return with_tex(self.page.tex(item), self.page)

    def show(self, item):
        return with_tex(self.page.show(item), self.page)


def assert_reads_as(read, value):
    rows = value.rows if hasattr(value, "rows") else [[value]]
    difference = sp.Matrix([read] if isinstance(read, sp.Expr) else read) - sp.Matrix(
        [list(map(to_sympy, r)) for r in rows]
    )
    assert all(abs(entry.subs(POINT).evalf(50)) < 1e-30 for entry in difference)


@settings(max_examples=300)
@given(texts, forms)
def test_scalars_read_back(text, form):
    assert_reads_as(read_tex(Sheet().tex(LiteralTerm(scalar(text), form))), scalar(text))


@given(st.lists(st.tuples(texts, texts), min_size=1, max_size=2), st.sampled_from(["1", "6", "m", "s + 1"]), forms)
def test_matrices_read_back(rows, denominator, form):
    value = matrix(rows) / scalar(denominator)
    assert_reads_as(read_displays(Sheet().show(LiteralTerm(value, form))), value)


@settings(max_examples=100)
@given(texts, texts, texts)
def test_formulas_read_back_with_their_signs(first, second, third):
    a, b, c = (lift(scalar(text)) for text in (first, second, third))
    for formula in (a - b * c, -(a + b) * c**2, a * b - (c - a) / 3):
        assert_reads_as(read_tex(Sheet().tex(formula)), formula.value)


@pytest.mark.parametrize(("height", "width", "degree", "marker"), [(1, 1, 40, "+"), (5, 5, 4, "Z_"), (2, 2, 30, "xi_")])
def test_broken_and_named_displays_read_back(height, width, degree, marker):
    rng = random.Random(degree)
    entries = (" + ".join(f"{rng.randint(-99, 99)} s^{k}" for k in range(degree + 1)) for _ in range(height * width))
    value = matrix([[next(entries) for _ in range(width)] for _ in range(height)])
    markdown = Sheet().show(equation.given("P", value))
    assert marker in markdown and "\\\\\n" in markdown
    assert_reads_as(read_displays(markdown), value)


@pytest.mark.parametrize(
    ("text", "form", "expected"),
    [
        ("5 - 9s", "plain", "-9s + 5"),
        ("s^2 + 3s + 2", "factored", "(s + 1)(s + 2)"),
        ("s^2 + a/m * s + 1/m", "plain", r"s^{2} + \frac{a}{m}s + \frac{1}{m}"),
        ("1/(s + 1/2)", "plain", r"\frac{2}{2s + 1}"),
        ("4 - a", "plain", "4 - a"),
        ("2j - 1", "plain", r"-1 + 2\mathrm{j}"),
        ("1/2 + sqrt(5)/2", "plain", r"\frac{1 + \sqrt{5}}{2}"),
        ("sqrt(2) sqrt(3)", "plain", r"\sqrt{6}"),
        ("2 sin(3t) t exp(-t)", "plain", r"2te^{-t}\sin 3t"),
    ],
)
def test_it_is_written_as_on_a_blackboard(text, form, expected):
    assert Sheet().tex(LiteralTerm(scalar(text), form)) == expected


def test_a_common_denominator_is_pulled_out():
    assert Sheet().tex(matrix([["1/6", "1/3"]])) == r"\frac{1}{6}\begin{bmatrix} 1 & 2 \end{bmatrix}"


def test_a_rounded_decimal_is_marked():
    assert Sheet(6).tex(equation.equal(equation.given("x", scalar("1/8")), scalar("0.125"))) == "x = 0.125"
    assert Sheet(6).tex(equation.given("x", scalar("100/13")).definition) == r"x \approx 7.6923"


def test_a_generated_symbol_never_clashes_with_a_parameter():
    taken = Notation(["I", "a1"])
    assert [to_tex(box_of(taken.name(label))) for label in ("I", "a_0", "a")] == [r"\mathbf{I}", r"\alpha_{0}", "a"]
