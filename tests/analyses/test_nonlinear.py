import control
import numpy as np
import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import derive, same

import cayley

x1, x2, a = sp.symbols("x1 x2 a")
PENDULUM = ["y'' + y' + 2 sin(y) = u"]


@pytest.mark.parametrize(
    ("equations", "u", "expected"),
    [
        (["x' = x (3 - x - 2y)", "y' = y (2 - x - y)"], None, [(0, 0), (0, 2), (3, 0), (1, 1)]),
        (["x' = 10 (y - x)", "y' = x (5 - z) - y", "z' = x y - z"], None, [(0, 0, 0), (2, 2, 4), (-2, -2, 4)]),
        (["x' = x^2 + y^2 - 5", "y' = x^2 - y^2 + 3"], None, [(1, 2), (1, -2), (-1, 2), (-1, -2)]),
        (["x' = x^2 + x y + y^2 - 7", "y' = x^2 - x y + y^2 - 3"], None, [(1, 2), (2, 1), (-1, -2), (-2, -1)]),
        (["x' = x y - 2", "y' = x y - y"], None, [(1, 2)]),
        (PENDULUM, 1, [(sp.pi / 6, 0), (5 * sp.pi / 6, 0)]),
        (PENDULUM, -2, [(-sp.pi / 2, 0)]),
        (PENDULUM, 3, []),
        (["h' = u - 2 sqrt(h)"], 3, [(sp.Rational(9, 4),)]),
        (["h' = u - 2 sqrt(h)"], -3, []),
        (["x' = exp(x) - u"], 2, [(sp.log(2),)]),
        (["x' = x/(1 + x) - 1"], None, []),
        (["x(k+1) = 4x(k) (1 - x(k))"], None, [(0,), (sp.Rational(3, 4),)]),
        (["y'' = u"], None, [(x1, 0)]),
    ],
)
def test_equilibria(equations, u, expected):
    found = derive("equilibria", {} if u is None else {"u": u}, equations=equations).values
    assert set(map(tuple, found["points"])) == set(expected) and found["exists"] is bool(expected)


def test_equilibria_that_exist_for_some_values(page):
    case = {"parameters": ["a"], "system": {"equations": ["x' = a - x^2"]}, "derive": ["equilibria"]}
    assert r"$a \geq 0$" in page(case)
    assert derive("equilibria", case=case).values["exists"] is None


def test_an_equation_without_a_closed_form_is_refused(refusal):
    assert "cannot solve these equations" in refusal('system: {equations: ["x\' = cos(x) - x"]}\nderive: [equilibria]')


def test_a_pendulum_on_a_cart_against_python_control():
    M, m, l, g = 0.5, 0.2, 0.3, 9.81

    def rates(_, x, u, __):
        mass = [[M + m, m * l * np.cos(x[2])], [np.cos(x[2]), l]]
        first, second = np.linalg.solve(mass, [u[0] + m * l * x[3] ** 2 * np.sin(x[2]), g * np.sin(x[2])])
        return [x[1], first, x[3], second]

    expected = control.nlsys(rates, states=4, inputs=1).linearize([0, 1, 0.4, 2], [3], eps=1e-7)
    found = derive(
        "linearise",
        {"at": {"p": 0, "p'": 1, "θ": "0.4", "θ'": 2, "F": 3}},
        equations=["(M + m) p'' + m l θ'' cos(θ) - m l θ'^2 sin(θ) = F", "l θ'' + p'' cos(θ) = g sin(θ)"],
        inputs=["F"],
        case={"parameters": {"M": M, "m": m, "l": l, "g": g}},
    ).values
    assert found["is_equilibrium"] is False and found["verdict"] is None
    assert all(np.allclose(np.array(found[name], float), getattr(expected, name), atol=1e-4) for name in "AB")


@pytest.mark.parametrize(
    ("equations", "verdict"),
    [
        (["y'' + y' + sin(y) = 0"], "asymptotically stable"),
        (["y'' - (1 - y^2) y' + y = 0"], "unstable"),
        (["y'' + y'^3 + y = 0"], "inconclusive"),
        (["y'' + y^3 = 0"], "inconclusive"),
        (["y(k+1) = -sin(y(k))"], "inconclusive"),
        (["y(k+1) = y(k)^2"], "asymptotically stable"),
        (["y'' + a y' + sin(y) = 0"], "depends"),
    ],
)
def test_the_indirect_method(equations, verdict):
    found = derive("linearise", {"at": {"y": 0}}, equations=equations, case={"parameters": ["a"]})
    assert found.values["verdict"] == verdict


def test_an_equilibrium_at_one_value_of_a_parameter_is_a_condition():
    found = derive("linearise", {"at": {"x": 1}}, equations=["x' = a - x^2"], case={"parameters": ["a"]})
    assert found.values["is_equilibrium"] is False and found.conditions == (a - 1,)


@pytest.mark.parametrize(
    ("system", "V", "derivative", "verdict"),
    [
        (
            {"equations": ["x1' = -x1 + x2", "x2' = -x1 - x2^3"]},
            "x1^2 + x2^2",
            -2 * x1**2 - 2 * x2**4,
            "globally asymptotically stable",
        ),
        (
            {"equations": ["x1' = -x1 + x1^3", "x2' = -x2"]},
            "x1^2 + x2^2",
            2 * (x1**4 - x1**2 - x2**2),
            "locally asymptotically stable",
        ),
        ({"equations": PENDULUM}, "2(1 - cos(y)) + y'^2/2", -(x2**2), "stable in the sense of Lyapunov"),
        ({"equations": ["x1' = x1^3"]}, "x1^2", 2 * x1**4, "unstable"),
        ({"A": "[0 1; -2 -3]"}, "x1^2 + x2^2", -2 * x1 * x2 - 6 * x2**2, "inconclusive"),
        ({"A": "[0 1; -2 -3]"}, "x1^2 - x2^2", 6 * x1 * x2 + 6 * x2**2, "inconclusive"),
        (
            {"equations": ["x1(k+1) = x2(k)/2", "x2(k+1) = 0"]},
            "x1^2 + x2^2",
            -(x1**2) - 3 * x2**2 / 4,
            "globally asymptotically stable",
        ),
    ],
)
def test_a_given_lyapunov_function(page, system, V, derivative, verdict):
    assert same(derive("lyapunov", {"V": V}, **system).values["derivative"], derivative)
    assert verdict in page({"system": system, "derive": [{"lyapunov": {"V": V}}]})


def test_the_next_state_is_put_into_V_before_it_is_multiplied_out(page):
    system = {"equations": ["x1(k+1) = x1(k) + x2(k)", "x2(k+1) = -x1(k)"]}
    text = page({"system": system, "derive": [{"lyapunov": {"V": "x1^2 + 3x2^2"}}]})
    put_in, multiplied_out = "(x_{1} + x_{2})^{2} + 3(-x_{1})^{2}", "4x_{1}^{2} + 2x_{1}x_{2} + x_{2}^{2}"
    assert text.index("V(k + 1) - V(k)") < text.index(put_in) < text.index(multiplied_out)


def test_a_change_of_V_with_nothing_to_multiply_out(page):
    system = {"equations": ["x1(k+1) = x1(k)/2"]}
    assert "V(k + 1) - V(k)" in page({"system": system, "derive": [{"lyapunov": {"V": "log(1 + x1^2)"}}]})


def test_claims(write):
    case = """
        system: {equations: ["x1' = x2", "x2' = x1 - x1^3 - x2"]}
        derive: [equilibria, {linearise: {at: [1, 0]}}, {lyapunov: {V: x1^2 + x2^2}}]
        claims:
          equilibria.points: [[-1, 0], [1, 0], [0, 0]]
          linearise: {verdict: locally asymptotically stable, A: "[0 1; 2 -1]"}
          lyapunov.derivative: 2x2 (2x1 - x1^3 - x2)
    """
    assert list(cayley.solve(write(case)).claims.values()) == [True, True, False, True]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("linearise: {at: {h: 1}}", "found no value for u"),
        ("linearise: {at: {h: 1, u: 1, q: 2}}", "found q, expected"),
        ("linearise: {at: {h: 0, u: 0}}", "not defined at this point"),
        ("linearise: {at: {h: -1, u: 0}}", "not real at this point"),
        ("lyapunov: {V: h^2 + 1}", "V must vanish at the origin"),
        ("lyapunov: {}", "give a function V"),
    ],
)
def test_what_is_refused(refusal, step, message):
    assert message in refusal(f'system: {{equations: ["h\' = u - sqrt(h)"]}}\nderive: [{{{step}}}]')


def test_a_multiple_angle_has_several_equilibria_in_one_period():
    points = derive("equilibria", equations=["x' = sin(2x)"]).values["points"]
    assert {x for (x,) in points} == {-sp.pi / 2, 0, sp.pi / 2, sp.pi}


def test_equilibria_are_not_said_to_repeat_unless_they_do(page, refusal, warned):
    def text(first):
        return page({"system": {"equations": [first, "y' = sin(x)"]}, "derive": ["equilibria"]})

    assert in_one_sentence(text("x' = y"), "multiple", r"$2\pi$") and not warned()
    assert not in_one_sentence(text("x' = y - x"), "multiple", r"$2\pi$")
    assert "may be more equilibria" in warned()[0]
    # It rests at x = 2π, and nowhere before.
    assert "first turn" in refusal(
        'system: {equations: ["x\' = y^2 + 5 - x^3/40", "y\' = sin(x)"]}\nderive: [equilibria]'
    )


def test_an_angle_with_a_large_offset_is_brought_into_one_turn():
    points = derive("equilibria", equations=["x' = sin(x + 20)"]).values["points"]
    assert {x for (x,) in points} == {6 * sp.pi - 20, 7 * sp.pi - 20}
