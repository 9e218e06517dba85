import pytest
import sympy as sp
from support.scalars import scalar
from support.systems import s, same

import cayley


@pytest.fixture
def characteristic(write):
    def characteristic(typed, before=""):
        case = write(f"{before}system:\n  A: {typed}\nderive: [cayley-hamilton]\n")
        return cayley.solve(case).results[0].values["characteristic_polynomial"]

    return characteristic


@pytest.mark.parametrize(
    "typed",
    [
        "[[0, 1], [-2, -3]]",
        "[0 1; -2 -3]",
        "[0, 1; -2, -3]",
        "'[0 1; -2 -3]'",
        "'[0, 1; -2 -3;]'",
        "'[1 - 1 1; -2 -3]'",
        "'[[0, 1], [-2, -3]]'",
        "[[0 1], [-2 -3]]",
        "|\n    0  1\n    -2 -3",
        "\n    - [0, 1]\n    - [-2, -3]",
        "\n    - 0 1\n    - -2 -3",
        "[[0, 1.0], [-0.2e1, -(1 + 2)]]",
    ],
)
def test_ways_to_type_a_matrix(characteristic, typed):
    assert same(characteristic(typed), s**2 + 3 * s + 2)


def test_yaml_guesses_nothing(characteristic):
    digits = "0.1234567890123456789012345"
    found = characteristic(f"[[010, 0, 0], [0, {digits}, 0], [0, 0, no]]", "parameters: [no]\n")
    assert same(found, (s - 10) * (s - sp.Rational(digits)) * (s - sp.Symbol("no")))


def test_a_declared_name_wins(characteristic):
    found = characteristic("[[e, i], [I, lambda]]", "parameters: [e, i, I, lambda]\n")
    e, i, I, lam = sp.symbols("e i I lambda")
    assert same(found, (s - e) * (s - lam) - i * I)


def test_a_parameter_can_have_a_value(characteristic):
    assert same(characteristic("[[a*b]]", "parameters: {a: 3, b: a/2}\n"), s - sp.Rational(9, 2))


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("2s", "2*s"),
        ("(s+1)(s+2)", "s*s+3*s+2"),
        ("-a^2", "0-a*a"),
        ("2^3^2", "512"),
        ("2**-1", "1/2"),
        ("1/2*s", "s/2"),
    ],
)
def test_precedence(typed, plain):
    assert scalar(typed) == scalar(plain)
