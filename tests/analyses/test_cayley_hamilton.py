import pytest
import sympy as sp
from support.systems import companion, derive, disguised, s, same, z


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 6, 10])
def test_a_disguised_polynomial_is_recovered(n):
    polynomial = sp.expand(sp.prod(s - root for root in range(-1, n - 1)))
    values = derive("cayley-hamilton", **disguised(n, companion(polynomial))).values
    assert same(values["characteristic_polynomial"], polynomial)
    assert values["residual"] == sp.zeros(n)


def test_discrete_time_and_square_roots():
    values = derive("cayley-hamilton", time="discrete", A="[sqrt(2) 1; 1 -sqrt(2)]").values
    assert same(values["characteristic_polynomial"], z**2 - 3)
