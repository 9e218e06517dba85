"""The timebase and the signal names of other libraries' models."""

import control
import pytest
import sympy as sp
from sympy.physics import control as symbolic

import cayley

s, z, p, t = sp.symbols("s z p t")
HALF = sp.Rational(1, 2)
LOOP = ["y = G K (r - y)"]


def transfer(system):
    return cayley.derive("transfer-matrix", system).values["matrix"]


def test_a_sympy_transfer_function_in_z_is_discrete():
    model = symbolic.TransferFunction(1, z - HALF, z)
    for system in (model, {"T": model}, symbolic.Series(model, model), symbolic.TransferFunctionMatrix([[model]])):
        assert cayley.derive("stability", system).values["verdict"] == "asymptotically stable"


def discrete(name, *arguments, period):
    """Return a discrete model of SymPy. Before version 1.15 a subclass with a sampling time stands in for it."""
    if hasattr(symbolic, f"Discrete{name}"):
        return getattr(symbolic, f"Discrete{name}")(*arguments, period)
    return type(f"Discrete{name}", (getattr(symbolic, name),), {"sampling_time": sp.sympify(period)})(*arguments)


def test_the_discrete_models_of_sympy():
    fraction = discrete("TransferFunction", 1, p - HALF, p, period=0.1)
    matrices = discrete("StateSpace", *(sp.Matrix([x]) for x in (HALF, 1, 1, 0)), period=sp.Symbol("h"))
    for model in (fraction, matrices):
        assert sp.simplify(transfer(model)[0] - 1 / (z - HALF)) == 0
    with pytest.raises(cayley.CaseError, match=r"G has the sampling period 0\.10*, but K has h"):
        transfer({"blocks": {"G": fraction, "K": matrices}, "equations": LOOP})


def test_matrices_and_connections_of_sympy():
    G, H = symbolic.TransferFunction(1, p + 1, p), symbolic.TransferFunction(p, p + 2, p)
    M, N = symbolic.TransferFunctionMatrix([[G, H], [G * G, G]]), symbolic.TransferFunctionMatrix([[G], [H]])
    S = symbolic.StateSpace(*(sp.Matrix([x]) for x in (-1, 1, 1, 0)))
    g, h = 1 / (s + 1), s / (s + 2)
    m = sp.Matrix([[g, h], [g * g, g]])
    for model, expected in [
        (M, m),
        (M * N, m * sp.Matrix([g, h])),
        (M + M, 2 * m),
        (symbolic.MIMOFeedback(M, M), (sp.eye(2) + m * m).inv() * m),
        (symbolic.Feedback(G, H), [g / (1 + g * h)]),
        (symbolic.Feedback(G, H, 1), [g / (1 - g * h)]),
        (symbolic.Series(S, S), [g * g]),
        (symbolic.Feedback(S, S), [g / (1 + g * g)]),
    ]:
        assert (transfer(model) - sp.Matrix(expected)).applyfunc(sp.cancel).is_zero_matrix


@pytest.mark.parametrize(
    "gain", [control.tf(2, 1), control.ss([], [], [], 2), {"T": control.tf(2, 1)}, control.tf(2, 1, True)]
)
def test_a_static_gain_joins_a_discrete_loop(gain, warned):
    plant = control.tf(1, [1, -0.5], 0.1)
    for blocks in ({"G": plant, "K": gain}, {"K": gain, "G": plant}):
        assert sp.simplify(transfer({"blocks": blocks, "equations": LOOP})[0] - 2 / (z + 3 * HALF)) == 0
    assert warned() == []


def test_a_model_without_a_timebase_takes_that_of_its_system(warned):
    model = control.tf(1, [1, -0.5], None)
    sampled = {"blocks": {"G": {"T": model}, "K": control.tf(1, [1, 0], 0.1)}, "equations": "y = G K u"}
    assert sp.simplify(transfer(sampled)[0] - 1 / (z - HALF) / z) == 0
    assert sp.simplify(transfer({"time": "discrete", "T": model})[0] - 1 / (z - HALF)) == 0
    assert transfer(control.tf(2, 1))[0] == 2 and warned() == []
    assert sp.simplify(transfer(model)[0] - 1 / (s - HALF)) == 0
    assert "system: this model has no timebase (dt=None)" in warned()[0]


def test_blocks_must_have_one_sampling_period():
    def loop(period):
        return {
            "blocks": {"G": control.tf(1, [1, 0], 0.3), "K": {"T": control.tf(1, [1, 0], period)}},
            "equations": LOOP,
        }

    assert transfer(loop(0.1 + 0.2)) == transfer(loop(True)) == sp.Matrix([1 / (z**2 + 1)])
    with pytest.raises(cayley.CaseError, match=r"system: G has the sampling period 0\.3, but K has 0\.5"):
        transfer(loop(0.5))


TANKS = control.ss(
    [[-1, 0], [0, -2]], [[1, 0], [0, 1]], [[1, 1]], 0, states=["upper", "lower"], inputs=["pump", "valve"]
)


def test_options_may_name_the_states_and_inputs():
    x = cayley.derive("response", TANKS, u={"valve": "step"}, x0={"upper": 3}).values["x"]
    assert sp.simplify(x - sp.Matrix([3 * sp.exp(-t), (1 - sp.exp(-2 * t)) / 2])).is_zero_matrix
    assert cayley.derive("steer", TANKS, to={"lower": 1}).values == cayley.derive("steer", TANKS, to=[0, 1]).values
    upper, lower = sp.symbols("upper lower")
    for V in ("upper^2 + lower^2", upper**2 + lower**2):
        assert -2 * upper**2 - 4 * lower**2 in cayley.derive("lyapunov", TANKS, V=V).values.values()
    with pytest.raises(cayley.CaseError, match=r"response\.u: found pumps, which is not an input .* did you mean pump"):
        cayley.derive("response", TANKS, u={"pumps": 1})


def test_a_model_with_names_still_takes_positions_and_times():
    x1, x2 = sp.symbols("x1 x2")
    assert -2 * x1**2 - 4 * x2**2 in cayley.derive("lyapunov", TANKS, V="x1^2 + x2^2").values.values()
    lag = control.ss(-1, 1, 1, 0, inputs="force")
    for u in ({0: 1, 2: 0}, {"force": {0: 1, 2: 0}}):
        assert sp.simplify(cayley.derive("response", lag, u=u, at=3).values["y_at"][0] - sp.exp(-1) + sp.exp(-3)) == 0
