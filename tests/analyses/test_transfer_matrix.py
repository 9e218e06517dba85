import random

import pytest
import sympy as sp
from support.systems import derive, disguised, random_matrix, s, same


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_the_inverse(seed):
    rng = random.Random(seed)
    n, m, p = rng.randint(1, 4), rng.randint(1, 2), rng.randint(1, 2)
    A, B, C, D = (random_matrix(rng, *shape) for shape in ((n, n), (n, m), (p, n), (p, m)))
    values = derive("transfer-matrix", A=A, B=B, C=C, D=D).values
    assert same(values["matrix"], C * (s * sp.eye(n) - A).LUsolve(B) + D)
    assert same(values["numerator"] / values["denominator"], values["matrix"])


def test_hidden_modes_cancel():
    system = disguised(1, sp.diag(-1, -2, -3), sp.Matrix([1, 1, 0]), sp.Matrix([[5, 0, 1]]))
    values = derive("transfer-matrix", **system).values
    assert (values["numerator"][0], values["denominator"]) == (5, s + 1)


def test_a_cancellation_that_depends_on_a_parameter_is_a_condition():
    result = derive("transfer-matrix", case={"parameters": ["a"]}, T="(s + a)/((s + 1)*(s + 2))")
    assert set(result.conditions) == {sp.Symbol("a") - 1, sp.Symbol("a") - 2}


def test_a_zero_transfer_function():
    assert derive("transfer-matrix", A=1, B=0, C=1).values["denominator"] == 1
