"""Systems that are given by equations, by blocks, or by a T that has to be realised."""

import random

import control
import numpy as np
import pytest
import sympy as sp
from support.systems import derive, s, same, z

import cayley
from cayley.analyses.modelling.interconnection import reduce_diagram


def transfer(**system):
    return derive("transfer-matrix", case=system.pop("case", None), **system).values["matrix"]


@pytest.mark.parametrize(
    "typed",
    [
        "m y'' + 3y' + 2y = u",
        "my″ + 3y′ + 2y = u(t)",
        "m ÿ + 3ẏ = u − 2y",
        r"m\ddot y + 3\dot{y} + 2 y(t) = u",
        "m d^2y/dt^2 + 3 dy/dt + 2y = u",
        "m*d²y/dt² + 3dy/dt + 2y - u = 0",
        r"$m\frac{d^2 y}{dt^2} + 3\frac{\mathrm{d}y}{\mathrm{d}t} + 2y = u$",
        "m y^{(2)} + 3 y_dot + 2y = u",
        "v = y'; m v' = u - 3v - 2y",
    ],
)
def test_the_ways_to_write_a_derivative(typed):
    assert same(transfer(equations=typed, case={"parameters": ["m"]})[0], 1 / (sp.Symbol("m") * s**2 + 3 * s + 2))


@pytest.mark.parametrize(
    "typed",
    ["y(k+2) = y(k+1) - 2y(k) + 3u(k+1)", "y[n] - y[n-1] + 2y[n-2] = 3u[n-1]", "y_{k+1} = y_k - 2y_{k-1} + 3u_k"],
)
def test_the_ways_to_write_a_recurrence(typed):
    assert same(transfer(equations=typed)[0], 3 * z / (z**2 - z + 2))


@pytest.mark.parametrize("seed", range(6))
def test_coupled_equations_with_derivatives_of_the_inputs(seed):
    rng = random.Random(seed)

    def matrix():
        return sp.Matrix(2, 2, lambda *_: rng.randint(-3, 3))

    left, right = [matrix(), matrix(), sp.Matrix([[2, 1], [1, 1]])], [matrix(), matrix(), matrix()]

    def side(matrices, letter, i):
        return " + ".join(f"({M[i, j]}) {letter}{j + 1}" + "'" * k for k, M in enumerate(matrices) for j in range(2))

    found = derive("state-model", equations=[f"{side(left, 'y', i)} = {side(right, 'u', i)}" for i in range(2)]).values
    M, N = (sum((M * 7**k for k, M in enumerate(matrices)), sp.zeros(2)) for matrices in (left, right))
    assert found["C"] * (7 * sp.eye(4) - found["A"]).inv() * found["B"] + found["D"] == M.inv() * N


def test_states_are_chosen_and_ordered():
    found = derive(
        "state-model", equations=["y'' + 3y' + 2y = u"], states=["y'", "y + y'"], outputs=["p = 2y''"]
    ).values
    # y = x2 - x1, so that y'' = -x1 - 2 x2 + u.
    assert (found["A"].tolist(), list(found["B"])) == ([[-1, -2], [0, -2]], [1, 1])
    assert (list(found["C"]), list(found["D"])) == ([-2, -4], [2])


def test_a_value_may_lower_the_order():
    case = {"parameters": {"L": 0, "R": 2}}
    assert derive("state-model", equations=["L i'' + R i' + i = u"], case=case).values["A"].tolist() == [[-sp.S.Half]]


def test_a_signal_that_is_defined_is_put_in_where_it_is_differentiated():
    found = transfer(equations=["e = r - y", "u = 2e + 3e'", "y'' + y = u"])
    assert same(found[0], (3 * s + 2) / (s**2 + 3 * s + 3))


G, F, H = control.tf([1, 3], [1, 1, 2]), control.tf([2, 1], [1, 4]), control.tf([3, 1], [1, 5])
BLOCKS = {"G": "(s+3)/(s^2+s+2)", "F": {"T": "(2s+1)/(s+4)"}, "H": {"A": -5, "B": 1, "C": -14, "D": 3}}


@pytest.mark.parametrize(
    ("equations", "expected", "shape"),
    [
        (["y = G F H r"], G * F * H, []),
        (["y = (G - F) r + H r"], G - F + H, ["parallel"]),
        (["e = r - H y", "y = G F e"], control.feedback(G * F, H), ["loop"]),
        (["y = F (G r + H y)"], control.feedback(F, H, 1) * G, ["loop"]),
        (["v = G (F (r - y) - 2v)", "y = H v"], control.feedback(H * control.feedback(G, 2) * F), ["loop"]),
        (["v = G r", "y = v + H F (r + v)"], G + H * F * (1 + G), None),
    ],
)
def test_connections_against_python_control(equations, expected, shape):
    result = derive("state-model", equations=equations, blocks=BLOCKS)
    model = control.ss(*(np.array(result.values[name], float) for name in "ABCD"))
    assert model.nstates == 4 and all(np.isclose(model(x), expected(x)) for x in (1j, 2 + 3j))
    whole = reduce_diagram(result._result.task.system.model)
    assert (whole and [part.kind for part in whole.parts if part.parts]) == shape


def test_a_block_with_several_channels_makes_vectors():
    P = sp.Matrix([[1 / s, 1], [0, 2 / (s + 1)]])
    assert same(transfer(equations=["y = P (r - y)"], blocks={"P": {"T": P}}), (sp.eye(2) + P).inv() * P)


def test_a_cancelled_mode_counts_for_internal_stability():
    system = {"equations": ["y = G F (r - y)"], "blocks": {"F": "(s-1)/(s+1)", "G": "1/(s-1)"}}
    found = derive("stability", **system).values
    assert (found["verdict"], found["bibo_stable"]) == ("unstable", True)


def test_a_loop_is_well_posed_but_for_one_gain(page):
    # 1 + K G(∞) must not vanish, and the pole is (K - 1)/(K + 1).
    system, K = {"equations": ["y = G K (r - y)"], "blocks": {"G": "(s-1)/(s+1)"}}, sp.Symbol("K")
    assert derive("state-model", case={"parameters": ["K"]}, **system).conditions == (K + 1,)
    assert derive("state-model", case={"parameters": {"K": -1}}, **system).values["exists"] is False
    assert "$-1 < K < 1$" in page({"parameters": ["K"], "system": system, "derive": ["state-model"]})


@pytest.mark.parametrize(
    "T", ["(s-2)/((s-2)(s+1))", "(s-2)/(s^2-s-2)", "(1 - 2/s)/(s - 1 - 2/s)", "1/(s+1) * (s-2)/(s-2)"]
)
def test_a_transfer_function_is_realised_as_it_was_typed(T):
    assert derive("observability", T=T).values["observable"] is False
    assert derive("controllable-form", T=T).values["A"].tolist() == [[0, 1], [2, 1]]
    assert derive("observable-form", T=T).values["B"].tolist() == [[-2], [1]]


def test_a_transfer_function_has_its_equation_and_shares_its_states(page):
    text = page(
        {
            "system": {"T": "(s+3)/(2s^2+1)"},
            "derive": ["state-model", {"place-poles": {"poles": [-1, -1]}}, {"observer": {"poles": [-2, -2]}}],
        }
    )
    assert r"2\ddot{y} + y" in text and r"\dot{u} + 3u" in text and "separation" in text.lower()


def test_the_problems_edition_names_the_states_and_hides_the_matrices(sheet):
    case = {"system": {"equations": ["y'' + 41y' = u"]}, "derive": [{"place-poles": {"poles": [-1, -2]}}]}
    text = sheet(case, "problems")
    assert "x1=y" in text and "x2" in text and text.count("41") == 1


def test_another_state_model_is_right(write):
    case = "system: {equations: [\"y'' + 3y' + 2y = u\"]%s}\nderive: [state-model]\n"
    case += "claims: {state-model: {A: '[-1 0; 0 -2]', B: '[1; 1]', C: %s}}"
    claims = [
        cayley.solve(write(case % pair)).claims["state-model.C"]
        for pair in (("", "[1, -1]"), ("", "[1, 1]"), (', states: [y, "y\'"]', "[1, -1]"))
    ]
    assert claims == [True, False, False]


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ("{equations: [\"y'' + c y' = u\"]}", "1:29: found 1 equation, but the unknown signals are y, c"),
        ('{equations: ["y\' + y"]}', "found no ="),
        ('{equations: ["(y + u)\' = y"]}', "this prime follows no signal"),
        ('{equations: ["y\' = y(t - 1)"]}', "at another time"),
        ('{equations: ["y\' = abs(y)"]}', "expected a smooth function"),
        ('{equations: ["y\' = u"], time: discrete}', "found a derivative in discrete time"),
        ('{equations: ["y\' = u"], outputs: [w]}', "no equation has the signal w"),
        ('{equations: ["y\' = u"], inputs: [w]}', "no equation has the input w"),
        ("{equations: [\"y' = u''\"]}", "an output needs a derivative of u"),
        ("{equations: [\"y'' = u'\"], states: [y, \"y'\"]}", "a derivative of the input would remain"),
        ("{equations: [\"y'' = u\"], states: [y, 2y]}", "must be independent"),
        ("{equations: [\"y'' = u\"], states: [y]}", "need 2 states, but found 1"),
        ('{equations: ["y\'^2 = u"]}', "must occur linearly"),
        ('{equations: ["y\' = y^2"]}', "work on the result of linearise"),
        ("{equations: [\"y' + w' = u\", \"2y' + 2w' = y\"]}", "cannot be solved for y', w'"),
        ("{equations: [y = 2u]}", "there is no state"),
        ('{equations: ["y' + "'" * 21 + ' = u"]}', "limit of 20"),
        ("{equations: [y = G u + G y], blocks: {G: 1/s}}", "G already acts on another signal"),
        ("{equations: [y = u G], blocks: {G: 1/s}}", "act on the signal after it"),
        ("{equations: [y = G/(1 + G) * u], blocks: {G: 1/s}}", "write a loop as an equation"),
        ("{equations: [y = G u], blocks: {G: 1/s, F: 2}}", "no equation uses the block F"),
        ("{equations: [y = G u], blocks: {G: s + 1}}", "T is improper"),
        ("{equations: [y = G (u + y)], blocks: {G: s/(s+1)}}", "this loop is ill-posed"),
        ("{A: 1, inputs: [u]}", "has no key equations"),
        ("{T: s}", "needs a state model, but T is improper"),
    ],
)
def test_what_is_refused(refusal, system, message):
    assert message in refusal(f"system: {system}\nderive: [controllability]")
