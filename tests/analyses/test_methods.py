"""The short routes that `method: auto` takes, against SymPy and against the same system in disguise."""

import json
import random
from itertools import combinations

import pytest
import sympy as sp
from support.systems import charpoly, companion, derive, disguised, k, random_matrix, s, same, t, unimodular


def jordan(*blocks):
    return sp.diag(*(sp.Matrix.jordan_block(size, value) for value, size in blocks))


SHAPED = {
    "diagonal": sp.diag(-1, 2, 0),
    "one block": jordan((-2, 3)),
    "two blocks": jordan((1, 2), (0, 2), (3, 1)),
    "triangular": sp.Matrix([[1, 2, 3], [0, -1, 4], [0, 0, 2]]),
    "lower": sp.Matrix([[1, 0], [5, -3]]),
    "full block": sp.diag(sp.Matrix([[0, 1], [-2, -3]]), 4),
}


@pytest.fixture
def text(page):
    def text(analysis, options=None, **system):
        typed = {name: str(M.tolist() if isinstance(M, sp.MatrixBase) else M) for name, M in system.items()}
        return " ".join(page(json.dumps({"system": typed, "derive": [{analysis: options or {}}]})).split())

    return text


@pytest.mark.parametrize("A", SHAPED.values(), ids=SHAPED)
def test_functions_of_a_matrix_are_read_off_its_shape(text, A):
    assert same(derive("exponential", A=A).values["matrix"], (A * t).exp())
    power = derive("matrix-power", {"power": "k"}, A=A).values["matrix"]
    assert all(same(power.subs(k, m), A**m) for m in range(5))
    assert "alpha" in text("exponential", {"method": "cayley-hamilton"}, A=A)


@pytest.mark.parametrize("A", [sp.Matrix([[0, 1], [-1, 0]]), sp.Matrix([[-1, -3], [3, -1]])])
def test_a_rotation_goes_by_eulers_formula(text, A):
    assert same(
        derive("exponential", A=A).values["matrix"], (A * t).exp().expand(complex=True).subs({sp.re(t): t, sp.im(t): 0})
    )
    assert "Euler" in text("exponential", A=A)


def test_a_high_power_stays_in_powers_of_the_eigenvalues(text):
    A = sp.Matrix([[4, 1], [2, 3]])
    assert derive("matrix-power", {"power": 100}, A=A).values["matrix"] == A**100
    shown = text("matrix-power", {"power": 100}, A=A)
    assert "5^{100}" in shown.partition("Answer")[2]


@pytest.mark.parametrize("seed", range(8))
def test_the_ends_of_jordan_blocks_decide_as_the_rank_does(text, seed):
    rng, A = random.Random(seed), jordan((2, 2), (2, 1), (-1, 2))
    B = sp.Matrix(5, 2, lambda *_: rng.choice([0, 0, 1, 2]))
    for analysis, system, M, N in (("controllability", {"B": B}, A, B), ("observability", {"C": B.T}, A.T, B)):
        rank = sp.Matrix.hstack(*(M**j * N for j in range(5))).rank()
        assert derive(analysis, A=A, **system).values["rank"] == rank
        assert "again and again" not in text(analysis, A=A, **system)
        assert "again and again" in text(analysis, {"method": "rank"}, A=A, **system)


@pytest.mark.parametrize(("P", "unstable"), [("s^2 - 4", 1), ("(s + 1)(s - 2)(s^2 - s + 3)", 3), ("s^3 + 2s^2 + s", 0)])
def test_no_table_is_made_for_roots_that_are_in_sight(text, P, unstable):
    for method, has_table in (("auto", False), ("table", True)):
        assert derive("stability", {"method": method}, P=P).values["unstable_roots"] == unstable
        assert ("Routh" in text("stability", {"method": method}, P=P)) == has_table


def test_a_companion_form_needs_no_basis(text):
    A, B = companion(s**4 + 2 * s**3 - s + 5), sp.Matrix([0, 0, 0, 1])
    options = {"poles": [-1, -1, -2, -3]}
    K = derive("place-poles", options, A=A, B=B).values["K"]
    assert same(charpoly(A - B * K), (s + 1) ** 2 * (s + 2) * (s + 3))
    assert "basis" not in text("place-poles", options, A=A, B=B)
    assert "basis" in text("place-poles", options, **disguised(1, A, B))


@pytest.mark.parametrize("analysis", ["poles-zeros", "realisation", "transfer-matrix"])
def test_a_scalar_is_a_numerator_over_a_denominator(text, analysis):
    shown = text(analysis, T="(s + 3)/((s + 2)(s + 4))")
    assert "Smith" not in shown and "McMillan" not in shown


@pytest.mark.parametrize("seed", range(4))
def test_minors_give_the_poles_and_zeros_of_a_matrix(text, seed):
    rng = random.Random(seed)
    T = sp.Matrix(3, 3, lambda *_: sp.Integer(rng.randint(1, 3)) / ((s + rng.randint(1, 3)) * rng.choice([1, s + 4])))
    chosen = [list(lines) for order in (1, 2, 3) for lines in combinations(range(3), order)]
    minors = [sp.cancel(T[rows, columns].det()) for rows in chosen for columns in chosen if len(rows) == len(columns)]
    poles = sp.Poly(sp.lcm([sp.denom(minor) for minor in minors]), s).monic().as_expr()
    for method in ("auto", "minors", "operations"):
        assert same(derive("mcmillan-form", {"method": method}, T=T).values["pole_polynomial"], poles)
    assert "leftarrow" not in text("poles-zeros", T=T)


def test_a_reduction_that_would_swell_goes_to_minors(text):
    rng, S = random.Random(2), sp.diag(1, s + 1, (s + 1) * (s - 2) ** 2)
    P = (unimodular(3, rng, (s, 2, s + 1)) * S * unimodular(3, rng, (s, -1, s - 3))).expand()
    values = derive("smith-form", P=P).values
    assert (values["U"] * P * values["V"] - S).expand().is_zero_matrix
    assert "leftarrow" not in text("smith-form", P=P)
    assert "leftarrow" in text("smith-form", {"method": "operations"}, P=P)


def test_rows_are_scaled_before_fractions_spread(text):
    steps = text("smith-form", P="[1/2, s/3; s, s^2 + 1]").partition("scale away")[2].partition("Leading")[0]
    assert "leftarrow" in steps and r"\frac" not in steps


def test_inputs_that_decouple_get_a_smaller_gain_than_one_block():
    A, B = sp.diag(companion(s**2 + s), companion(s**2 - 1)), sp.Matrix([[0, 0], [1, 0], [0, 0], [0, 1]])
    gains = [
        derive("place-poles", {"poles": [-1, -2, -3, -4], "method": method}, A=A, B=B).values["K"]
        for method in ("auto", "canonical")
    ]
    assert all(same(charpoly(A - B * K), (s + 1) * (s + 2) * (s + 3) * (s + 4)) for K in gains)
    assert gains[0][0, 2:].is_zero_matrix and gains[0][1, :2].is_zero_matrix
    assert gains[0].norm() < gains[1].norm()


def test_one_state_with_several_inputs_gets_no_block_form(text):
    system = {"A": sp.Matrix([[3]]), "B": sp.Matrix([[0, 2]])}
    assert derive("place-poles", {"poles": [-1]}, **system).values["K"] == sp.Matrix([0, 2])
    assert "block form" not in text("place-poles", {"poles": [-1]}, **system)


@pytest.mark.parametrize("method", ["auto", "canonical", "ackermann", "matching", "duality"])
def test_an_observer_mentions_duality_only_when_asked(text, method):
    A, C = sp.Matrix([[1, 2, 0], [0, -1, 1], [1, 0, -2]]), sp.Matrix([[1, 0, 1]])
    options = {"poles": [-1, -2, -3], "method": method}
    L = derive("observer", options, A=A, C=C).values["L"]
    assert same(charpoly(A - L * C), (s + 1) * (s + 2) * (s + 3))
    shown = text("observer", options, A=A, C=C)
    assert ("dual" in shown) == (method == "duality")
    assert r"\dot{\hat{x}}" in shown.partition("Answer")[2]


@pytest.mark.parametrize("seed", range(4))
def test_the_exponential_by_a_disguised_jordan_form(seed):
    system = disguised(seed, jordan((1, 2), (-2, 1)))
    assert same(derive("exponential", {"method": "jordan"}, **system).values["matrix"], (system["A"] * t).exp())


@pytest.mark.parametrize("seed", range(4))
def test_a_small_lyapunov_equation(seed):
    A = random_matrix(random.Random(seed), 2, 2) - 7 * sp.eye(2)
    P = derive("lyapunov", A=A).values["P"]
    assert -sp.eye(2) == A.T * P + P * A


def test_a_step_response_with_repeated_and_complex_poles():
    T = "10/((s + 1)^2 (s^2 + 2s + 5))"
    expected = sp.inverse_laplace_transform(10 / (s * (s + 1) ** 2 * (s**2 + 2 * s + 5)), s, t)
    found = derive("response", {"u": "step"}, T=T).values["y"]
    assert all(abs((sp.Matrix([found])[0] - expected).subs(t, moment).evalf(30)) < 1e-20 for moment in (1, 2, 3))
