import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from support.scalars import scalar

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.scalar import product
from cayley.algebra.field.signs import sign
from cayley.algebra.field.sympy_conversion import to_sympy, to_text
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.regions.inequalities import find_difference

ATOMS = ["2", "1/3", "a", "m", "sqrt(2)", "sqrt(6)", "j", "sqrt(m)", "sqrt(a/m)", "2^(1/3)", "exp(t/2)", "exp(-t/3)"]
ATOMS += ["sin(t)", "cos(t)", "pi", "log(12)"]
expressions = st.recursive(
    st.sampled_from(ATOMS).map("({})".format),
    lambda inner: st.tuples(inner, st.sampled_from(["{} + {}", "{} - {}", "{} * {}", "{} / ({} + 7)"]), inner).map(
        lambda parts: "(" + parts[1].format(parts[0], parts[2]) + ")"
    ),
    max_leaves=5,
)
POINT = {"a": sp.Rational(3, 7), "m": sp.Rational(5, 11), "t": sp.Rational(2, 13)}


def by_sympy(text):
    return sp.sympify(text.replace("j", "I"), rational=True)


def close(a, b):
    return abs((a - b).subs(POINT).evalf(40)) < 1e-30


@given(expressions)
def test_arithmetic_agrees_with_sympy(text):
    assert close(to_sympy(scalar(text)), by_sympy(text))


@given(expressions)
def test_derivative_agrees_with_sympy(text):
    for name in "tm":
        assert close(to_sympy(derivative(scalar(text), scalar(name))), by_sympy(text).diff(name))


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2) sqrt(3) - sqrt(6)",
        "1/(1 + sqrt(2)) - sqrt(2) + 1",
        "exp(t/2)^2 exp(-t) - 1",
        "sin(t)^2 + cos(t)^2 - 1",
        "sin(2t) - 2 sin(t) cos(t)",
        "sqrt(3 + 2 sqrt(2)) - 1 - sqrt(2)",
        "sqrt(m^2) - m",
        "exp(j pi) + 1",
        "cos(pi/3) - 1/2",
        "sin(t + pi/2) - cos(t)",
        "log(12) - 2 log(2) - log(3)",
        "exp(2 log(m)) - m^2",
    ],
)
def test_hidden_zeros(text):
    assert is_zero(scalar(text))


def test_a_tiny_number_is_not_zero():
    assert not is_zero(scalar("exp(1e-60) - 1"))


def test_what_cannot_be_decided_is_not_guessed():
    with pytest.raises(UnsupportedError, match="cannot decide"):
        is_zero(scalar("sqrt(a^2) - a"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [("m + a^2", 1), ("-c^2/m", -1), ("a^2", None), ("m - 1", None), ("1 - sqrt(2)", -1), ("exp(a)", 1), ("j", None)],
)
def test_sign(text, expected):
    assert sign(scalar(text)) == expected


def test_the_sign_of_an_exponential_with_a_long_rate():
    assert sign(scalar("exp(t) exp(1e-28 t)")) == 1


def test_assumptions_settle_factors():
    assert [to_text(f) for f in critical_factors([scalar("m c (a - 1)^2 (m + 1)/b")])] == ["b", "a - 1"]


def test_substitution_reaches_inside_functions():
    assert evaluate(scalar("exp(-t) cos(pi t) + sqrt(t + 3)"), scalar("t"), 1) == scalar("2 - exp(-1)")


@pytest.mark.parametrize(
    ("text", "multiplicities"),
    [
        ("exp(7200) - 1", [1]),
        ("(exp(7200) - 2exp(3600) + 1) (exp(3600) + 2) exp(5)/3", [1, 2, 5]),
        ("(s^2 - exp(7200)) a", [1, 1, 1]),
        ("(3 - 6exp(1) - 9exp(100000))/7", [1]),
    ],
)
def test_factors_with_high_powers_of_e_multiply_back(text, multiplicities):
    content, factors = scalar(text).factors()
    assert sorted(e for _, e in factors) == multiplicities
    assert product(f**e for f, e in factors) * content == scalar(text)


def test_regions_with_exponentials_are_compared():
    """Jury's conditions for the roots x and y, against |x| < 1 and |y| < 1."""
    x, y = scalar("exp(a + sqrt(a^2 - a + 1))"), scalar("exp(a - sqrt(a^2 - a + 1))")
    by_roots = [1 - x, 1 + x, 1 - y, 1 + y]
    assert find_difference([1 - x * y, (1 - x) * (1 - y), (1 + x) * (1 + y)], by_roots) is None
    assert find_difference([1 - x * y], by_roots) is not None
    for unproved in ("1000 - exp(a/100)", "(exp(a) - 7)^2"):
        with pytest.raises(UnsupportedError):
            find_difference([scalar(unproved)], [])
