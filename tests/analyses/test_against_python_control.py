"""The same numbers as an independent library, which works in floating point."""

import random

import control
import numpy as np
import pytest
import sympy as sp
from support.floats import floats
from support.systems import derive, random_matrix, s, t


def roots(polynomial):
    return np.roots([float(c) for c in sp.Poly(polynomial, s).all_coeffs()])


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_random_system(seed):
    rng = random.Random(seed)
    A, B, C = random_matrix(rng, 3, 3) - 4 * sp.eye(3), random_matrix(rng, 3, 1), random_matrix(rng, 1, 3)
    a, b, c = (floats(M).real for M in (A, B, C))
    reference, poles = control.ss(a, b, c, 0), [-1, -2, -4]

    def values_of(analysis, **options):
        return derive(analysis, options, A=A, B=B, C=C).values

    assert np.allclose(floats(values_of("place-poles", poles=poles)["K"]), control.place(a, b, poles))
    assert np.allclose(floats(values_of("observer", poles=poles)["L"]), control.place(a.T, c.T, poles).T)
    assert np.allclose(floats(values_of("lyapunov")["P"]), control.lyap(a.T, np.eye(3)))
    assert np.allclose(floats(values_of("transfer-matrix")["matrix"].subs(s, 2)), reference(2))
    assert values_of("stability")["unstable_roots"] == sum(reference.poles().real > 0)
    assert values_of("realisation")["order"] == np.linalg.matrix_rank(control.obsv(a, c) @ control.ctrb(a, b))
    found = values_of("poles-zeros")
    assert np.allclose(np.poly(roots(found["pole_polynomial"])), np.poly(reference.poles()))
    assert np.allclose(np.poly(roots(found["invariant_zero_polynomial"])), np.poly(reference.zeros()))
    sampled, held = values_of("discretise", period=0.1), control.c2d(reference, 0.1)
    assert np.allclose(floats(sampled["G"]), held.A) and np.allclose(floats(sampled["H"]), held.B)
    times = np.linspace(0, 1, 5)
    y, simulated = (
        values_of("response", x0=[1, 0, 2], u="ramp")["y"],
        control.forced_response(reference, times, times, [1, 0, 2]),
    )
    assert np.allclose(floats([y.subs(t, sp.Rational(time)) for time in times]).ravel(), simulated.outputs)
