import pytest
import sympy as sp
from support.systems import charpoly, companion, derive, disguised, s, same, unit_vector

METHODS = ["canonical", "ackermann", "matching"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("feedback", "sign"), [("minus", -1), ("plus", 1)])
@pytest.mark.parametrize("poles", [[-3], [-2, -2], [-1 + 2 * sp.I, -1 - 2 * sp.I, -sp.Rational(1, 2), 0]])
def test_the_closed_loop_has_the_poles(poles, feedback, sign, method):
    n = len(poles)
    system = disguised(n, companion(s**n - 1), unit_vector(n, n - 1))
    case = {"conventions": {"feedback": feedback}}
    values = derive("place-poles", {"poles": poles, "method": method}, case=case, **system).values
    assert values["closed_loop"] == system["A"] + sign * system["B"] * values["K"]
    assert same(charpoly(values["closed_loop"]), sp.prod(s - pole for pole in poles))


@pytest.mark.parametrize("method", METHODS)
def test_symbolic_poles(method):
    options = {"poles": ["-a + j b", "-a - j b"], "method": method}
    values = derive("place-poles", options, case={"parameters": ["a", "b"]}, A="[0 1; 0 0]", B="[0; 1]").values
    a, b = sp.symbols("a b")
    assert same(values["K"], [a**2 + b**2, 2 * a])


@pytest.mark.parametrize("polynomial", ["2s^2 + 6s + 4", [1, 3, 2]])
def test_a_polynomial_for_a_target(polynomial):
    assert same(derive("place-poles", {"polynomial": polynomial}, A="[0 1; 0 0]", B="[0; 1]").values["K"], [2, 3])


@pytest.mark.parametrize("method", METHODS)
def test_a_mode_that_cannot_move_must_be_wanted(method):
    system = disguised(2, sp.Matrix([[0, 1, 1], [2, 0, 0], [0, 0, -5]]), unit_vector(3, 1))
    assert derive("place-poles", {"poles": [-1, -2, -3], "method": method}, **system).values["exists"] is False
    values = derive("place-poles", {"poles": [-1, -2, -5], "method": method}, **system).values
    assert same(charpoly(system["A"] - system["B"] * values["K"]), (s + 1) * (s + 2) * (s + 5))


def test_no_input_at_all():
    assert derive("place-poles", {"poles": [1, 2]}, A="[1 0; 0 2]", B="[0; 0]").values["K"].is_zero_matrix
