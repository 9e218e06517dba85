import random

import pytest
import sympy as sp
from support.systems import companion, derive, disguised, s, same, unimodular

import cayley

CHAINS = [[], [s], [1, s + 1], [s, s**2], [1, s - 2, (s - 2) ** 2 * (s**2 + 1)]]


@pytest.mark.parametrize("shape", [(3, 3), (3, 4), (4, 3)])
@pytest.mark.parametrize("chain", CHAINS)
def test_a_disguised_form_is_recovered(chain, shape):
    rng = random.Random(len(chain))
    S = sp.Matrix(*shape, lambda i, j: chain[i] if i == j < len(chain) else 0)
    P = (unimodular(shape[0], rng, (1, -1, s)) * S * unimodular(shape[1], rng, (2, -1, s))).expand()
    values = derive("smith-form", P=P).values
    assert same(values["invariant_polynomials"], chain)
    assert (values["U"] * P * values["V"] - S).expand().is_zero_matrix


def test_the_pencil_of_a_derogatory_matrix():
    chain = [s + 1, (s + 1) * (s**2 - 2)]
    values = derive("smith-form", **disguised(3, sp.diag(*map(companion, chain)))).values
    assert same(values["invariant_polynomials"], [1, 1, *chain])


def test_a_pivot_that_may_vanish_is_a_condition():
    result = derive("smith-form", case={"parameters": ["a", "b"]}, A="[a 0; 0 b]")
    a, b = sp.symbols("a b")
    assert same(result.values["invariant_polynomials"], [1, (s - a) * (s - b)])
    assert same(result.conditions, [a - b])


def test_a_pivot_that_cannot_vanish_is_preferred():
    assert derive("smith-form", case={"parameters": ["a"]}, A="[0 a; 1 0]").conditions == ()


@pytest.mark.parametrize("is_cyclic", [True, False])
def test_the_minors_of_a_large_pencil(is_cyclic):
    rng = random.Random(6)
    block = sp.Matrix(3, 3, lambda i, j: rng.randint(-4, 4))
    A = sp.Matrix(6, 6, lambda i, j: rng.randint(-4, 4)) if is_cyclic else sp.diag(block, block)
    case = {"system": {"A": A.tolist()}, "derive": [{"smith-form": {"method": "minors"}}]}
    last = [1, A.charpoly(s).as_expr()] if is_cyclic else [block.charpoly(s).as_expr()] * 2
    assert same(cayley.solve(case)[0].values["S"], sp.diag(1, 1, 1, 1, *last))
