import random

import pytest
import sympy as sp
from support.outputs import in_one_sentence
from support.systems import charpoly, companion, derive, disguised, k, near, s, same, t, unimodular, z

import cayley

K = sp.Symbol("K")


def block(value, size):
    return sp.jordan_cell(value, size)


@pytest.mark.parametrize(
    "blocks", [[(2, 1)], [(0, 1), (0, 1)], [(2, 3), (2, 1), (-1, 2)], [(1, 2), (1, 2), (1, 1)]], ids=str
)
def test_disguised_jordan_blocks_are_recovered(blocks):
    A = disguised(3, sp.diag(*(block(*pair) for pair in blocks)))["A"]
    values = derive("jordan-form", A=A).values
    assert sorted(map(tuple, values["blocks"])) == sorted(blocks)
    assert values["P"] * values["J"] * values["P"].inv() == A


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(
    "polynomial", [(s**2 + 2 * s + 5) ** 2, s**2 - 2, (s**3 - s - 1) ** 2, s**4 + 3 * s**2 + 1], ids=str
)
def test_irrational_eigenvalues(polynomial, real):
    A = disguised(1, companion(polynomial))["A"]
    values = derive("jordan-form", {"real": real}, A=A).values
    P, J = (M.xreplace({r: r.eval_approx(40) for r in M.atoms(sp.CRootOf)}) for M in (values["P"], values["J"]))
    assert near(A * P, P * J) and {size for _, size in values["blocks"]} == {sp.sqf_list(polynomial)[1][0][1]}
    assert not real or near(J, J.conjugate())


@pytest.mark.parametrize("sizes", [(1, 1, 1, 1), (2, 0, 1, 0), (0, 1, 0, 1), (2, 0, 0, 0)])
def test_a_disguised_kalman_form_is_recovered(sizes):
    part = [p for p, size in enumerate(sizes) for _ in range(size)]
    n, coupled = len(part), {(0, 2), (1, 0), (1, 2), (1, 3), (3, 2)}
    A = sp.Matrix(n, n, lambda i, j: -3 * i - 1 if i == j else int((part[i], part[j]) in coupled))
    B, C = sp.Matrix([7 * int(p < 2) for p in part]), sp.Matrix([[5 * int(p % 2 == 0) for p in part]])
    system = disguised(n, A, B, C)
    assert derive("kalman-decomposition", **system).values["dimensions"] == list(sizes)
    assert derive("realisation", **system).values["order"] == sizes[0]
    hidden = derive("poles-zeros", **system).values["hidden_polynomial"]
    assert same(hidden, sp.prod(s - A[i, i] for i in range(n) if part[i]))


@pytest.mark.parametrize("method", ["reduction", "gilbert"])
@pytest.mark.parametrize("polynomial_part", [0, 2, s])
def test_a_disguised_degree_is_realised(method, polynomial_part):
    rng = random.Random(2)
    M = sp.diag(1 / ((s + 1) * (s**2 + 4)), 1 / (s + 1)).row_join(sp.zeros(2, 1))
    T = (unimodular(2, rng) * M * unimodular(3, rng) + polynomial_part * sp.ones(2, 3)).applyfunc(sp.cancel)
    values = derive("realisation", {"method": method}, T=T).values
    A, B, C, D = (values[name] for name in "ABCD")
    assert values["order"] == 4 and not A.has(sp.I) and polynomial_part * sp.ones(2, 3) == D
    assert C * (3 * sp.eye(4) - A).inv() * B == (T - D).subs(s, 3)


def test_a_constant_needs_no_state():
    assert derive("realisation", T="[1 2]").values["order"] == 0


@pytest.mark.parametrize("seed", range(30))
def test_the_tables_count_known_roots(seed):
    """Each factor comes with the number of its roots outside, and on the boundary."""
    rng = random.Random(seed)
    factors = {
        "continuous": [
            (s + 1, 0, 0),
            (s - 1, 1, 0),
            (s, 0, 1),
            (s**2 + 1, 0, 2),
            (s**2 - s + 2, 2, 0),
            (s**4 + 1, 2, 0),
        ],
        "discrete": [(2 * s + 1, 0, 0), (s + 2, 1, 0), (s + 1, 0, 1), (s - 1, 0, 1), (s**2 + s + 1, 0, 2), (s, 0, 0)],
    }
    for time, listed in factors.items():
        chosen = rng.choices(listed, k=rng.randint(1, 3))
        A = companion(sp.monic(sp.prod(f for f, _, _ in chosen), s))
        values = derive("stability", time=time, A=A).values
        outside, on = sum(c[1] for c in chosen), [c[0] for c in chosen if c[2]]
        verdict = (
            "unstable" if outside or len(set(on)) < len(on) else "marginally stable" if on else "asymptotically stable"
        )
        assert (values["unstable_roots"], values["verdict"]) == (outside, verdict)


def test_repeated_boundary_roots_and_bibo():
    assert derive("stability", A="[0 0; 0 0]").values["verdict"] == "marginally stable"
    values = derive("stability", A="[1 0; 0 -1]", B="[0; 1]", C="[1 1]").values
    assert (values["verdict"], values["bibo_stable"]) == ("unstable", True)
    assert derive("stability", T="s").values["bibo_stable"] is False


@pytest.mark.parametrize(
    ("parameters", "system", "terms"),
    [
        ("[K]", "{P: s^3 + 3s^2 + 2s + K}", [" stable", "$0 < K < 6$", "marginally stable", "$K = 0$", "$K = 6$"]),
        ("[K]", "{P: z^2 - z/2 + K, time: discrete}", [" stable", r"$-\frac{1}{2} < K < 1$"]),
        ("[K]", "{P: s + K^3 - K - 1}", [" stable", r"$K > \lambda_{1}$"]),
        ("{m: positive, c: real}", "{P: m s^2 + c s + 1}", [" stable", "$c > 0$"]),
        ("[a, b, c]", "{P: s^3 + a s^2 + b s + c}", [" stable", "$a > 0$", "$ab > c$", "$c > 0$"]),
    ],
)
def test_conditions_for_stability(page, parameters, system, terms):
    assert in_one_sentence(page(f"parameters: {parameters}\nsystem: {system}\nderive: [stability]"), *terms)


@pytest.mark.parametrize(
    ("parameters", "P", "verdict"),
    [
        (["K"], "s + K^2 - K + 1", "asymptotically stable"),
        (["K"], "s^2 + K s - K", "unstable"),
        (["K"], "s^2 - s + K", "unstable"),
        ({"m": "positive"}, "m s^2 + 1", "marginally stable"),
    ],
)
def test_a_verdict_that_holds_for_every_value(parameters, P, verdict):
    assert derive("stability", case={"parameters": parameters}, P=P).values["verdict"] == verdict


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(
    "P", [sp.Matrix([[2, 1, 0], [1, 2, 1], [0, 1, 2]]), sp.diag(1, -1, 1)], ids=["definite", "not"]
)
def test_a_chosen_lyapunov_matrix_is_recovered(time, P):
    A = disguised(1, sp.diag(-2, -3, -5))["A"]
    Q = P - A.T * P * A if time == "discrete" else -A.T * P - P * A
    values = derive("lyapunov", {"Q": Q}, time=time, A=A).values
    assert (values["P"], values["positive_definite"]) == (P, P.is_positive_definite)


def test_lyapunov_equations_without_one_solution():
    assert derive("lyapunov", A="[0 1; -1 0]").values["exists"] is False
    assert derive("lyapunov", time="discrete", A="[1 1; 0 2]").values["exists"] is False
    assert derive("lyapunov", A="[1 0; 0 -1]").values["unique"] is False
    assert derive("lyapunov", case={"parameters": ["a"]}, A="[0 1; -1 -a]").values["positive_definite"] is None


@pytest.mark.parametrize("u", [1, t, sp.exp(-t), sp.sin(2 * t + 1), sp.cos(t) ** 2, sp.exp(-t) * sp.sin(t)], ids=str)
def test_the_response_solves_the_equation(u):
    A, B, C = companion((s + 1) * (s**2 + 4)), sp.Matrix([0, 1, 1]), sp.Matrix([[1, 0, 2]])
    values = derive("response", {"x0": [1, 0, -1], "u": u}, A=A, B=B, C=C, D=3).values
    x = values["x"]
    assert near(x.diff(t) - A * x - B * u, sp.zeros(3, 1), {t: 2}) and near(x, sp.Matrix([1, 0, -1]), {t: 0})
    assert near(values["y"] - C * x - sp.Matrix([3 * u]), sp.zeros(1), {t: 2})


@pytest.mark.parametrize(
    ("typed", "u"),
    [
        ("impulse", sp.KroneckerDelta(k, 0)),
        ("ramp", k),
        ("(-1/2)^k", (-sp.S.Half) ** k),
        ("sin(k)", sp.sin(k)),
        ("cos(pi k/3)", sp.cos(sp.pi * k / 3)),
    ],
)
def test_the_discrete_response_agrees_with_stepping(typed, u):
    A, B, x = companion(s * (s**2 - s + sp.Rational(1, 3))), sp.Matrix([0, 1, 1]), sp.Matrix([1, 2, 3])
    found = derive("response", {"x0": x, "u": typed}, time="discrete", A=A, B=B).values["x"]
    for step in range(5):
        assert near(found, x, {k: step})
        x = A * x + B * u.subs(k, step)


def test_impulse_responses():
    expected = sp.DiracDelta(t) + sp.exp(-t)
    assert derive("response", {"u": "impulse"}, A=-1, B=1, C=1, D=1).values["y"][0] == expected
    assert derive("response", {"u": "impulse"}, T="(s + 2)/(s + 1)").values["y"][0] == expected
    assert same(derive("response", time="discrete", T="1/(z - 1)").values["y"], [k])


@pytest.mark.parametrize("feedback", ["minus", "plus"])
@pytest.mark.parametrize("method", ["canonical", "ackermann", "matching"])
def test_the_observer_and_the_controller_keep_their_poles(write, method, feedback):
    case = {
        "conventions": {"feedback": feedback},
        "system": {"A": "[1 2; 3 0]", "B": "[0; 1]", "C": "[1 1]", "D": 2},
        "derive": [
            {"observer": {"poles": [-4, -5], "method": method}},
            {"place-poles": {"poles": [-1, -2]}},
            {"cayley-hamilton": {"on": "observer"}},
        ],
    }
    solution = cayley.solve(write(case))
    L = solution["observer"].values["L"]
    assert same(charpoly(sp.Matrix([[1, 2], [3, 0]]) - L * sp.ones(1, 2)), (s + 4) * (s + 5))
    assert same(solution["cayley-hamilton"].values["characteristic_polynomial"], sp.prod(s + p for p in (1, 2, 4, 5)))


def test_observers_for_unobservable_systems_and_several_outputs():
    assert derive("observer", {"poles": [-1, -3]}, A="[1 0; 0 -2]", C="[1 0]").values["exists"] is False
    for C in (sp.Matrix([[1, 0]]), sp.eye(2)):
        L = derive("observer", {"poles": [-1, -2]}, A="[1 0; 0 -2]", C=C).values["L"]
        assert same(charpoly(sp.diag(1, -2) - L * C), (s + 1) * (s + 2))


@pytest.mark.parametrize("seed", range(3))
def test_a_disguised_descriptor_system(seed):
    rng = random.Random(seed)
    left, right = unimodular(3, rng), unimodular(3, rng)
    E, A = (left * M * right for M in (sp.diag(1, block(0, 2)), sp.diag(-2, 1, 1)))
    system = {"E": E, "A": A, "B": left * sp.Matrix([1, 0, 1]), "C": sp.Matrix([[1, 1, 0]]) * right}
    assert same(derive("transfer-matrix", **system).values["matrix"], [1 / (s + 2) - s])
    values = derive("poles-zeros", **system).values
    assert same([values["pole_polynomial"], values["invariant_zero_polynomial"]], [s + 2, s**2 + 2 * s - 1])
    assert derive("mcmillan-form", **system).values["degree"] == 1


@pytest.mark.parametrize("analysis", ["transfer-matrix", "mcmillan-form", "poles-zeros", "realisation"])
def test_a_pencil_that_is_not_regular(analysis):
    assert derive(analysis, E="[1 0; 0 0]", A="[1 1; 0 0]", B="[1; 1]", C="[1 1]").values["exists"] is False


def test_a_design_for_the_sampled_system(write):
    entries = (
        "[{discretise: {period: 1}}, {place-poles: {on: discretise, poles: [0, 1/2]}}, {stability: {on: place-poles}}]"
    )
    solution = cayley.solve(write(f"system: {{A: '[0 1; 0 -1]', B: '[0; 1]'}}\nderive: {entries}"))
    assert solution["stability"].values["verdict"] == "asymptotically stable"
    assert same(solution["place-poles"].values["closed_loop"].charpoly(z).as_expr(), z**2 - z / 2)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ("{stability: {on: later}}", "later, which is not the id of an earlier analysis"),
        ("stability, {response: {on: stability}}", "stability produces no system"),
        ("{place-poles: {poles: [1, 2]}}, {response: {on: place-poles}}", "has no solution in this case"),
        ("{response: {u: exp(t^2)}}", "expected a signal made of"),
        ("{response: {x0: [1, 2, 3]}}", "x0 has 3 entries, expected one for each state, 2"),
        ("{lyapunov: {Q: '[1 2; 3 4]'}}", "expected a symmetric 2×2 matrix"),
    ],
)
def test_refusals(refusal, entries, message):
    assert message in refusal(f"system: {{A: '[0 0; 0 0]', B: '[0; 1]'}}\nderive: [{entries}]")


def test_a_response_with_too_many_poles_blames_the_model_and_not_the_input(refusal):
    """The denominator is irreducible by Eisenstein's criterion."""
    assert "more than 24 poles" in refusal("system: {T: 1/(s^25 + 2s + 2)}\nderive: [{response: {u: 1}}]")


def test_a_lyapunov_solution_is_unique_only_where_no_two_eigenvalues_cancel(write):
    """At a = 1 they are 1 and -1. P has no pole there, but is one of many."""
    case = write({"parameters": ["a"], "system": {"A": [["a", 0], [0, -1]]}, "derive": ["lyapunov"]})
    assert sp.Symbol("a") - 1 in cayley.solve(case).results[0].conditions


@pytest.mark.parametrize("system", [{"A": [[0, "a - 1"], [0, 0]]}, {"T": "(s - a)/((s - 1)(s + 2))"}])
def test_instability_that_one_value_removes_names_it(write, system):
    (result,) = cayley.solve(write({"parameters": ["a"], "system": system, "derive": ["stability"]})).results
    assert result.values["verdict"] == "unstable" and sp.Symbol("a") - 1 in result.conditions
