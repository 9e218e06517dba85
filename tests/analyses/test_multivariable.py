"""Markov parameters, coprime fractions, directions and norms."""

import random

import control
import numpy as np
import pytest
import scipy.optimize
import sympy as sp
from support.floats import floats
from support.systems import companion, derive, random_matrix, s, same, z

import cayley


def transfer(A, B, C):
    return (C * (s * sp.eye(A.rows) - A).inv() * B).applyfunc(sp.cancel)


def plant(seed, inputs, outputs):
    """Return a stable system, which is minimal with three states for the seeds that are used."""
    rng = random.Random(seed)
    return companion((s + 1) * (s**2 + s + 4)), random_matrix(rng, 3, inputs), random_matrix(rng, outputs, 3)


@pytest.mark.parametrize(("inputs", "outputs"), [(1, 1), (2, 1), (2, 2)])
def test_to_the_markov_parameters_and_back(write, inputs, outputs):
    A, B, C = plant(4, inputs, outputs)
    sequence = [C * A**k * B for k in range(6)]
    for system in ({"A": A, "B": B, "C": C}, {"T": transfer(A, B, C)}):
        found = derive("markov-parameters", {"count": 6}, **system).values
        assert (found["parameters"], found["hankel_rank"]) == (sequence, 3)
    model = cayley.solve(
        write({"derive": [{"markov-parameters": {"sequence": [h.tolist() for h in sequence]}}]})
    ).results[0]
    assert model.values["A"].rows == 3 and same(transfer(*(model.values[name] for name in "ABC")), transfer(A, B, C))


@pytest.mark.parametrize("side", ["right", "left"])
@pytest.mark.parametrize(("inputs", "outputs"), [(1, 1), (2, 1), (2, 2), (2, 3)])
def test_a_fraction_has_the_poles_of_a_minimal_model(side, inputs, outputs):
    A, B, C = plant(4, inputs, outputs)
    T = transfer(A, B, C) + sp.ones(outputs, inputs)
    found = derive("coprime-fraction", {"side": side}, T=T).values
    N, D = found["N"], found["D"]
    assert same(N * D.inv() if side == "right" else D.inv() * N, T)
    assert sp.cancel(D.det() / A.charpoly(s).as_expr()).is_number
    lines = D.T.tolist() if side == "right" else D.tolist()
    assert sum(max(sp.degree(p, s) for p in line) for line in lines) == 3


@pytest.mark.parametrize(
    ("claims", "verdicts"),
    [
        ("D: '[0, 2s+2; s+2, 0]', coprime-fraction.N: '[0 2; 1 0]'", [True, True]),
        ("D: '[0, 2s+2; s+2, 0]', coprime-fraction.N: '[1 0; 0 1]'", [True, False]),
        ("D: '[(s+1)(s+2), 0; 0, s+2]'", [False]),
    ],
)
def test_another_fraction_is_right_too(write, claims, verdicts):
    path = write(
        "system: {T: 'diag(1/(s+1), 1/(s+2))'}\nderive: [coprime-fraction]\nclaims: {coprime-fraction." + claims + "}"
    )
    assert list(cayley.solve(path).claims.values()) == verdicts and cayley.build(path, path.parent, to=["html"])


def test_the_directions_of_a_disguised_diagonal_matrix():
    """With T = U diag(…) V, the columns of U and V⁻¹, and the rows of U⁻¹ and V, are the directions."""
    U, V = sp.Matrix([[1, 1], [1, 2]]), sp.Matrix([[2, 1], [3, 2]])
    result = derive("poles-zeros", {"directions": True}, T=U * sp.diag((s - 3) / (s + 1), (s + 1) / (s + 2)) * V)
    poles, zeros = (
        {x.point.integer: [[c.integer for c in v.matrix] for v in (*x.inputs, *x.outputs)] for x in listed}
        for listed in result._result.derivation.directions
    )
    assert poles == {-1: [[2, 1], [1, 1]], -2: [[3, 2], [1, 2]]}
    assert zeros == {3: [[2, -3], [2, -1]], -1: [[1, -2], [1, -1]]}


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(("inputs", "outputs"), [(1, 1), (1, 2), (2, 2), (3, 2)])
def test_norms_against_python_control(time, inputs, outputs):
    A, B, C = plant(5, inputs, outputs)
    A, is_discrete = A / 3 if time == "discrete" else A, time == "discrete"
    D = sp.ones(outputs, inputs) * int(is_discrete)
    found = derive("norms", time=time, A=A, B=B, C=C, D=D).values
    reference = control.ss(*(floats(M).real for M in (A, B, C, D)), dt=is_discrete)

    def loss(w):
        return -np.linalg.norm(reference(np.exp(1j * w) if is_discrete else 1j * w, squeeze=False), 2)

    start = min(np.linspace(0, np.pi, 300), key=loss)
    peak = -scipy.optimize.minimize_scalar(loss, bounds=(start - 0.02, start + 0.02), options={"xatol": 1e-9}).fun
    assert np.allclose(floats([found["h2"], found["hinf"]]).ravel(), [control.norm(reference, 2), peak])


def test_a_sharp_resonance():
    """The peak of 1/(s² + 2ζs + 1) is 1/(2ζ√(1 - ζ²))."""
    zeta = sp.Rational(1, 10**6)
    found = derive("norms", T=1 / (s**2 + 2 * zeta * s + 1)).values
    assert same(found["hinf"], 1 / (2 * zeta * sp.sqrt(1 - zeta**2))) and found["h2"] == 500


def test_infinite_norms():
    assert derive("norms", T=(s + 3) / (s + 1)).values == {
        "finite": True,
        "h2": None,
        "hinf": 3,
        "singular_values": None,
    }
    assert not any(derive("norms", T=T).values["finite"] for T in (1 / s, 1 / (s - 1), s + 1))
    assert derive("norms", time="discrete", T=1 / z).values["hinf"] == 1
    assert derive("norms", A=sp.diag(1, -2), B=[0, 1], C=[1, 1]).values["hinf"] == sp.S.Half


def test_a_peak_whose_place_depends_on_a_parameter_is_left_open():
    case = {"parameters": {"a": "positive"}}
    assert derive("norms", case=case, T="1/(s^2 + a s + 1)").values["hinf"] is None


def test_a_peak_beyond_half_the_sampled_band_is_not_overlooked():
    """With a = 1 the gain at 120° is above that at both ends of the band, so neither end is the norm."""
    T = "(z^2 - z - 1)/(z (z + a/(1 + a)))"
    at_one, at_120, at_minus_one = (abs((x * x - x - 1) / (x + 0.5)) for x in (1, np.exp(2j * np.pi / 3), -1))
    assert at_120 > max(at_one, at_minus_one)
    assert derive("norms", case={"parameters": {"a": "positive"}}, time="discrete", T=T).values["hinf"] is None


@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (4, 3), (1, 3)])
def test_singular_values_against_numpy(shape):
    A = random_matrix(random.Random(7), *shape)
    assert np.allclose(floats(derive("norms", A=A).values["singular_values"]).ravel(), np.linalg.svd(floats(A))[1])


def test_a_sequence_in_discrete_time_gives_its_own_pulse_response(write, refusal):
    case = "system: {time: discrete}\nderive: [{markov-parameters: {sequence: [3, 1, 1/3], id: m}}, {response: {%s}}]"
    assert cayley.solve(write(case % "on: m, u: impulse, at: 4")).results[1].values["y_at"][0] == sp.Rational(1, 9)
    assert "but the system has no matrices" in refusal(case % "u: impulse")
