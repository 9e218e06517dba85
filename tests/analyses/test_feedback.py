import random

import pytest
import sympy as sp
from support.systems import charpoly, companion, derive, disguised, random_matrix, s, same

SIGNS = [("minus", -1), ("plus", 1)]


def is_cyclic(A):
    return sp.Matrix([list(A**i) for i in range(A.rows)]).rank() == A.rows


def split_system(seed, hidden):
    """Three inputs, the second a multiple of the first, that reach a non-cyclic part with three states."""
    A = sp.diag(-1, companion((s + 1) ** 2), *hidden)
    A[:3, 3:] = random_matrix(random.Random(seed), 3, A.rows - 3)
    B = sp.Matrix([[1, 2, 0], [0, 0, 0], [0, 0, 1]]).col_join(sp.zeros(A.rows - 3, 3))
    return disguised(seed, A, B, sp.eye(A.rows)[:3, :])


@pytest.mark.parametrize(("feedback", "sign"), SIGNS)
@pytest.mark.parametrize("hidden", [[], [4]])
def test_poles_with_several_inputs(hidden, feedback, sign):
    system, poles = split_system(1, hidden), [-2, -1 + sp.I, -1 - sp.I, *hidden]
    K = derive("place-poles", {"poles": poles}, case={"conventions": {"feedback": feedback}}, **system).values["K"]
    assert same(charpoly(system["A"] + sign * system["B"] * K), sp.prod(s - pole for pole in poles))


@pytest.mark.parametrize(("feedback", "sign"), SIGNS)
@pytest.mark.parametrize("hidden", [[], [-1], [companion((s + 1) * (s + 2) ** 2)]], ids=str)
def test_the_closed_loop_is_cyclic(hidden, feedback, sign):
    system = split_system(2, hidden)
    values = derive("cyclic-feedback", case={"conventions": {"feedback": feedback}}, **system).values
    loop = system["A"] + sign * system["B"] * values["K"]
    assert not is_cyclic(system["A"]) and is_cyclic(loop) and same(values["minimal_polynomial"], charpoly(loop))


@pytest.mark.parametrize("poles", [[1], [1, 1]])
def test_a_target_may_share_a_root_with_the_fixed_part(poles):
    loop = derive("cyclic-feedback", {"poles": poles}, A="[1 0; 0 1]", B="[0; 1]").values["closed_loop"]
    assert is_cyclic(loop) and same(charpoly(loop), (s - 1) ** 2)


def test_no_gain_helps_a_fixed_part_that_is_not_cyclic():
    assert derive("cyclic-feedback", **split_system(3, [5, 5])).values["exists"] is False


@pytest.mark.parametrize(("A", "exists"), [("[0 1; 0 0]", True), ("[0 0; 0 0]", False)])
def test_no_input_at_all(A, exists):
    assert derive("cyclic-feedback", A=A, B="[0; 0]").values["exists"] is exists
    assert derive("normalising-feedback", A=A, B="[0; 0]", C="[1 0]").values["K"].is_zero_matrix


@pytest.mark.parametrize("hidden", [[], [5, 5]])
@pytest.mark.parametrize("D", [sp.zeros(3), sp.diag(1, 0, 2)], ids=["strictly proper", "feedthrough"])
def test_the_closed_loop_is_normal(hidden, D):
    system = split_system(4, hidden)
    A, B, C = system.values()
    values = derive("normalising-feedback", **system, D=D).values
    K, T = values["K"], values["transfer_matrix"]
    assert T.subs(s, 7) == (C - D * K) * (7 * sp.eye(A.rows) - A + B * K).inv() * B + D
    d = sp.lcm([sp.denom(sp.cancel(x)) for x in T])
    assert all(sp.cancel(d * T.minor_submatrix(i, j).det()).is_polynomial(s) for i in range(3) for j in range(3))
