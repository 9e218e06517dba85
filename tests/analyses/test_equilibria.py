"""Equilibria of periodic equations, and of equations with a restricted domain."""

import itertools

import numpy as np
import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import derive

x, y, a = sp.symbols("x y a")
pi = sp.pi


def points(*equations, **case):
    return [tuple(point) for point in derive("equilibria", equations=list(equations), case=case).values["points"]]


@pytest.mark.parametrize(
    ("first", "second", "periods"),
    [
        ("sin(x - y)", "sin(x + y)", (2, 2)),
        ("sin(2*y - x)", "cos(y + x)", (2, 2)),
        ("sin(x + 2*y)", "sin(2*x + y)", (2, 2)),
        ("sin(x/2 - y)", "cos(y)", (4, 2)),
        ("sin(x - 2*y)", "sin(y/2)", (2, 4)),
        ("tan(x + y) - 1", "sin(x - y)", (2, 2)),
        ("sin(x)*cos(y)", "cos(x)*sin(y)", (2, 2)),
    ],
)
def test_a_lattice_of_equilibria_against_a_search_on_a_grid(first, second, periods):
    f = sp.lambdify((x, y), sp.sympify([first, second]))
    grid = itertools.product(*(range(1 - 12 * period, 12 * period + 1) for period in periods))
    expected = [(pi * i / 24, pi * j / 24) for i, j in grid if np.allclose(f(np.pi * i / 24, np.pi * j / 24), 0)]
    assert sorted(points(f"x' = {first}", f"y' = {second}")) == expected


@pytest.mark.parametrize(
    ("argument", "second", "period"),
    [
        ("1000000x", pi / 10**6, r"\frac{\pi}{500000}"),
        ("x/2", 2 * pi, r"4\pi"),
        ("pi x", 1, "2"),
        ("a x", pi / a, r"\frac{2\pi}{a}"),
    ],
)
def test_the_true_period_is_stated(page, argument, second, period):
    equation = f"x' = sin({argument})"
    assert points(equation, parameters=["a"]) == [(0,), (second,)]
    text = page({"parameters": ["a"], "system": {"equations": [equation]}, "derive": ["equilibria"]})
    assert in_one_sentence(text, "multiple", f"${period}$")


def test_a_term_that_vanishes_with_the_velocity_does_not_spoil_the_period(warned):
    assert points("y'' + y^2 y' + sin(y) = 0") == [(0, 0), (pi, 0)] and not warned()


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (["x' = y sqrt(x)", "y' = x^2 - 1"], [(1, 0)]),
        (["x' = y x^(1/4)", "y' = x^2 - 1"], [(1, 0)]),
        (["x' = y log(x)", "y' = x^2 - 4"], [(2, 0)]),
        (["x' = y asin(x)", "y' = x^2 - 4"], []),
        (["x' = y tan(x)", "y' = cos(x)"], []),
        (["x' = y/sqrt(x)", "y' = x"], []),
        (["x' = x^2/x"], []),
        (["x' = sqrt(x)^2 + 1"], []),
        (["x' = sqrt(x - 200) + 1"], []),
        (["x' = sqrt(sin(x)) cos(x)"], [(0,), (pi / 2,), (pi,)]),
        (["y'' + y' + sqrt(y) (y^2 - 1) = 0"], [(0, 0), (1, 0)]),
        (["x' = log(-x) + 1"], [(-1 / sp.E,)]),
        (["x' = 2 - atan(x)"], []),
    ],
)
def test_only_points_of_the_domain_are_equilibria(equations, expected):
    assert sorted(points(*equations)) == expected


@pytest.mark.parametrize(
    ("equations", "constraint", "exists"),
    [
        (["x' = y sqrt(x)", "y' = x - a"], r"a \geq 0", None),
        (["x' = exp(x) + a"], "a < 0", None),
        (["x' = y log(x)", "y' = y"], "x > 0", True),
    ],
)
def test_the_domain_restricts_a_parameter_or_a_free_state(page, equations, constraint, exists):
    case = {"parameters": ["a"], "system": {"equations": equations}, "derive": ["equilibria"]}
    assert in_one_sentence(page(case), "exist", f"${constraint}$")
    assert derive("equilibria", case=case).values["exists"] is exists


@pytest.mark.parametrize("equations", [["x' = sqrt(x) + a"], ["x' = y/(1 + sqrt(x))", "y' = x - 1"]])
def test_an_equilibrium_that_cannot_be_verified_is_not_dropped(refusal, equations):
    assert "cannot decide" in refusal(
        {"parameters": ["a"], "system": {"equations": equations}, "derive": ["equilibria"]}
    )


def test_linearise_refuses_a_point_outside_the_domain(refusal):
    system = {"equations": ["x' = y sqrt(x)", "y' = x^2 - 1"]}
    assert "not real at this point" in refusal({"system": system, "derive": [{"linearise": {"at": [-1, 0]}}]})


def test_equilibria_with_one_condition_share_a_sentence(page):
    text = page({"parameters": ["a"], "system": {"equations": ["x' = a x - x^3"]}, "derive": ["equilibria"]})
    assert text.count(r"$a \geq 0$") == 1
