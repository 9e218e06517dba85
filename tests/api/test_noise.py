"""Rounding errors in computed floats are removed, or they get a warning."""

import control
import numpy as np
import pytest
import scipy.signal
from support.floats import floats

import cayley


def disguised(A, B, C, seed):
    P = np.random.default_rng(seed).normal(size=(len(A), len(A)))
    return {"A": np.linalg.solve(P, A @ P), "B": np.linalg.solve(P, B), "C": C @ P}


@pytest.mark.parametrize("method", ["zoh", "tustin"])
@pytest.mark.parametrize("period", [0.01, 0.1, 0.25, 1])
def test_a_sampled_integrator_stays_on_the_unit_circle(period, method):
    single = control.c2d(control.tf(1, [1, 3, 2, 0]), period, method)
    assert cayley.derive("stability", single).values["verdict"] == "marginally stable"
    double = cayley.derive("stability", control.c2d(control.tf(1, [1, 1, 0, 0]), period, method)).values
    assert (double["verdict"], double["unstable_roots"]) == ("unstable", 0)


def test_a_change_to_a_transfer_function_is_reported(warned):
    cayley.derive("stability", control.tf([1], [1, -1.3, 0.1 + 0.2], 0.1))
    assert (
        cayley.derive("transfer-matrix", control.tf([8.881784197001252e-16, 1], [1, 3, 2])).values["numerator"][0] == 1
    )
    assert warned() == [
        "<mapping>:1:1: warning: system: found a pole within rounding error of z = 1, and read that as exactly 1",
        "<mapping>:1:1: warning: system: took the coefficient 8.881784197001252e-16 for a rounding error, "
        "and read it as 0",
    ]


@pytest.mark.parametrize(
    "C", [[[0.7, 0.3]], [[1 / 3, 2 / 7]], np.float32([[0.7, 0.3]]), *np.random.default_rng(1).normal(size=(4, 2, 3))]
)
def test_a_computed_weight_is_semidefinite(C):
    C, n = np.array(C), len(C[0])
    A, B, Q = np.eye(n, k=1), np.eye(n)[:, -1:], C.T @ np.diag([1.1, 0.7][: len(C)]).astype(C.dtype) @ C
    K = cayley.derive("lqr", {"A": A, "B": B}, Q=Q).values["K"]
    assert np.allclose(floats(K), control.lqr(A, B, (Q + Q.T).astype(float) / 2, 1)[0], rtol=1e-4)


@pytest.mark.parametrize(
    "Q", [[[1 / 3, 1 / 3], [1 / 3, 1 / 3 - 1e-9]], [[1 / 3, 0], [0, -1e-20]], [[1 / 3, 1e-9], [0, 1]]]
)
def test_a_weight_that_is_really_wrong_is_refused(Q):
    with pytest.raises(cayley.CaseError, match=r"semidefinite|symmetric"):
        cayley.derive("lqr", {"A": [[0, 1], [0, 0]], "B": [0, 1]}, Q=Q)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("A", "B", "C", "message"),
    [
        ([[0, 1], [-2, 0]], [0, 1], [[1, 0]], "of the imaginary axis"),
        ([[0, 1], [0, -1]], [0, 1], [[1, 0]], "of the imaginary axis"),
        ([[-1, 1], [0, -1]], [0, 1], [[1, 0]], "two poles"),
        ([[-1, 0], [0, -2]], [0, 1], [[1, 1]], "an uncontrollable pair"),
        ([[-1, 0], [0, -2]], [1, 1], [[1, 0]], "an unobservable pair"),
    ],
)
def test_a_verdict_that_rests_on_noise_gets_a_warning(A, B, C, message, seed, warned):
    system = disguised(np.array(A), B, np.array(C), seed)
    verdict = cayley.derive("stability", system).values["verdict"]
    assert [message in line for line in warned()] == [True] or (verdict, warned()) == ("marginally stable", [])


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"A": [[1e-17, 1], [0, -1]]}, "imaginary axis"),
        (control.c2d(control.ss([[0, 1], [-2, 0]], [0, 1], [1, 0], 0), 0.1), "unit circle"),
        (control.tf([1, 1 / 3], np.polymul([1, 1 / 3], [1, 0.7])), "a pole and a zero"),
        (scipy.signal.dlti([], [1 + 2e-16, 0.5], 1), "unit circle"),
    ],
)
def test_noise_is_found_in_each_kind_of_model(system, message, warned):
    cayley.derive("stability", system)
    assert [message in line for line in warned()] == [True]


def test_sound_models_get_no_warning(warned):
    rng = np.random.default_rng(0)
    for system in (
        *({"A": rng.normal(size=(n, n)), "B": rng.normal(size=n), "C": rng.normal(size=(1, n))} for n in (1, 3, 8)),
        control.c2d(control.tf([1, 3], [1, 3, 2]), 0.001),
        control.c2d(control.ss([[0, 1], [0, 0]], [0, 1], [1, 0], 0), 0.1),
        control.tf(1, [np.pi * 1e-3, 1]) * control.tf(1, np.poly(-1e3 * np.pi * np.arange(2, 8)) / 1e24),
        control.tf(1, [1, 1e-9 / 3, 1]),
        {"A": [[-1e-9 / 3, 1], [0, -1e3 / 7]], "B": [0, 1]},
        {"A": [[-0.1, 0], [0, -0.1]], "B": [1, 1]},
        scipy.signal.dlti([0.3], [1, 0.6 + 0.8j, 0.6 - 0.8j], 1),
    ):
        cayley.derive("stability", system)
        assert warned() == [], system


def test_a_computed_claim_gets_a_warning(warned):
    case = {"system": {"A": 0, "B": 1}, "derive": [{"place-poles": {"poles": [-0.3]}}]}
    assert cayley.solve(case | {"claims": {"place-poles.K": 0.3}}).claims["place-poles.K"] and warned() == []
    cayley.solve(case | {"claims": {"place-poles.K": 0.1 + 0.2}})
    assert "claims.place-poles.K: a claim is judged to its last digit" in warned()[0]
