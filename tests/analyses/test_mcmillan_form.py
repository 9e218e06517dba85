import random

import pytest
import sympy as sp
from support import ROOT
from support.systems import derive, s, same, unimodular

import cayley


@pytest.mark.parametrize("seed", range(4))
def test_a_disguised_form_is_recovered(seed):
    rng = random.Random(seed)
    diagonal = [1 / ((s + 1) ** 2 * (s**3 - s - 1)), (s**2 + 4) / (s + 1)]
    T = unimodular(2, rng, (1, s)) * sp.diag(*diagonal).row_join(sp.zeros(2, 1)) * unimodular(3, rng)
    values = derive("mcmillan-form", T=T.applyfunc(sp.cancel)).values
    assert same(values["diagonal"], diagonal)
    assert same([values["zero_polynomial"], values["degree"]], [s**2 + 4, 6])


@pytest.mark.parametrize(
    ("case", "printed"),
    [
        ("lecture-example-5", [1 / (s + 1) ** 2, 1 / (s + 1)]),
        ("feedback-4-example-1", [1 / ((s + 1) * (s + 2)), 1]),
        ("feedback-4-example-2", [1 / (s + 1) ** 2, (s + 2) / (s + 1)]),
    ],
)
def test_the_forms_printed_in_the_papers(case, printed):
    assert same(cayley.solve(ROOT / f"cases/papers/{case}.yaml")["mcmillan-form"].values["diagonal"], printed)


def test_the_zero_matrix():
    assert derive("mcmillan-form", T="[0 0]").values["diagonal"] == []
