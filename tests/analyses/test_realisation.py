"""The Kalman decomposition and minimal realisations."""

import random

import pytest
import sympy as sp
from support.systems import derive, disguised, s, same, unimodular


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
