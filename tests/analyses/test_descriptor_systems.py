"""Systems with a singular matrix E."""

import random

import pytest
import sympy as sp
from support.systems import derive, s, same, unimodular


def block(value, size):
    return sp.jordan_cell(value, size)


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
