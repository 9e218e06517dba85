"""Jordan forms, recovered from known blocks in other coordinates."""

import pytest
import sympy as sp
from support.systems import companion, derive, disguised, is_close, s


def block(value, size):
    return sp.jordan_cell(value, size)


@pytest.mark.parametrize(
    "blocks", [[(2, 1)], [(0, 1), (0, 1)], [(2, 3), (2, 1), (-1, 2)], [(1, 2), (1, 2), (1, 1)]], ids=str
)
def test_disguised_jordan_blocks_are_recovered(blocks):
    A = disguised(3, sp.diag(*(block(*pair) for pair in blocks)))["A"]
    values = derive("jordan-form", A=A).values
    assert sorted(map(tuple, values["blocks"])) == sorted(blocks)
    assert values["P"] * values["J"] * values["P"].inv() == A


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(
    "polynomial", [(s**2 + 2 * s + 5) ** 2, s**2 - 2, (s**3 - s - 1) ** 2, s**4 + 3 * s**2 + 1], ids=str
)
def test_irrational_eigenvalues(polynomial, real):
    A = disguised(1, companion(polynomial))["A"]
    values = derive("jordan-form", {"real": real}, A=A).values
    P, J = (M.xreplace({r: r.eval_approx(40) for r in M.atoms(sp.CRootOf)}) for M in (values["P"], values["J"]))
    assert is_close(A * P, P * J) and {size for _, size in values["blocks"]} == {sp.sqf_list(polynomial)[1][0][1]}
    assert not real or is_close(J, J.conjugate())
