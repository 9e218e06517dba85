"""Templates and authors share one parser, one tree and one writer for each markup, but not one vocabulary."""

import pytest

from cayley.formulas import nodes as n
from cayley.formulas.allowlist import normalise_formula
from cayley.formulas.boxes import Accented, Fence, Frac, Grid, Scripted, walk
from cayley.formulas.errors import FormulaError
from cayley.formulas.parser.grammar import parse
from cayley.formulas.parser.templates import parse_template_formula, placeholder_for
from cayley.formulas.typesetting import box_of, names_in
from cayley.formulas.writers.mathml import to_mathml
from cayley.formulas.writers.tex import to_tex


def name(label):
    head, _, arguments = label.removesuffix(")").partition("(")
    letter, _, subscript = head.partition("_")
    return n.Name(letter[0], accents=letter[1:], subscript=subscript, arguments=arguments, label=label)


def template(tex):
    """Each @ is a placeholder for the square of G."""
    square = box_of(n.Power(name("G"), n.integer(2)))
    return parse_template_formula(tex.replace("@", placeholder_for(7)), name, {7: square}.__getitem__)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("-a+b=-1.25", "-a + b = -1.25"),
        (r"1 + \dots, 1, \dots", r"1 + \cdots, 1, \ldots"),
        ("10^2 x_{i, j}", "10^{2}x_{i,j}"),
        (r"(\frac{1}{s} - @)^{-1}", r"\left(\frac{1}{s} - G^{2}\right)^{-1}"),
    ],
)
def test_a_template_is_typeset_like_a_generated_formula(typed, written):
    assert to_tex(template(typed).box) == written


def test_a_script_after_a_placeholder_belongs_to_the_whole():
    box = template("@^3").box
    assert (box.base.plain, box.upper.plain) == ("G^(2)", "3")


def test_letters_become_names_and_new_marks_them():
    formula = template(r"\new{x_0(t, k + 1)} = s(a) + \hat{x}")
    assert [x.label for x in names_in(formula.box)] == ["x_0(t,k+1)", "s", "a", "x\u0302"]
    assert [box.node.label for box in formula.introduced] == ["x_0(t,k+1)"]


@pytest.mark.parametrize(
    "typed", ["(a", "a)", "x_12", "x^2_1", "x'", r"\alpha", r"\frac12", r"\begin{bmatrix} a & b \\ c \end{bmatrix}"]
)
def test_a_template_has_only_its_subset(typed):
    assert normalise_formula(typed)
    with pytest.raises(FormulaError):
        template(typed)


@pytest.mark.parametrize("typed", [r"\new{x}", r"\text{\new{x}}", placeholder_for(0)])
def test_an_author_has_neither_new_nor_placeholders(typed):
    with pytest.raises(FormulaError):
        normalise_formula(typed)


@pytest.mark.parametrize(
    ("typed", "kind"),
    [
        (r"\frac{a}{2}", Frac),
        ("x^{2}", Scripted),
        (r"\hat{x}", Accented),
        (r"\begin{bmatrix} a & 1 \end{bmatrix}", Grid),
    ],
)
def test_a_construct_has_one_node_and_one_markup(typed, kind):
    boxes = template(typed).box, parse(typed)
    assert all(any(type(part) is kind for part in walk(box)) for box in boxes)
    assert to_mathml(boxes[0]) == to_mathml(boxes[1])
    assert to_tex(boxes[0]) == to_tex(boxes[1]) == typed


def test_tall_parentheses_are_an_authors_left_and_right():
    generated, typed = template(r"(\frac{a}{2})").box, parse(r"\left(\frac{a}{2}\right)")
    assert isinstance(generated, Fence) and to_mathml(generated) == to_mathml(typed)
