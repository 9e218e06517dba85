"""The Lyapunov equation."""

import pytest
import sympy as sp
from support.systems import derive, disguised

import cayley


@pytest.mark.parametrize("time", ["continuous", "discrete"])
@pytest.mark.parametrize(
    "P", [sp.Matrix([[2, 1, 0], [1, 2, 1], [0, 1, 2]]), sp.diag(1, -1, 1)], ids=["definite", "not"]
)
def test_a_chosen_lyapunov_matrix_is_recovered(time, P):
    A = disguised(1, sp.diag(-2, -3, -5))["A"]
    Q = P - A.T * P * A if time == "discrete" else -A.T * P - P * A
    values = derive("lyapunov", {"Q": Q}, time=time, A=A).values
    assert (values["P"], values["positive_definite"]) == (P, P.is_positive_definite)


def test_lyapunov_equations_without_one_solution():
    assert derive("lyapunov", A="[0 1; -1 0]").values["exists"] is False
    assert derive("lyapunov", time="discrete", A="[1 1; 0 2]").values["exists"] is False
    assert derive("lyapunov", A="[1 0; 0 -1]").values["unique"] is False
    assert derive("lyapunov", case={"parameters": ["a"]}, A="[0 1; -1 -a]").values["positive_definite"] is None


def test_a_lyapunov_solution_is_unique_only_where_no_two_eigenvalues_cancel(write):
    """At a = 1 they are 1 and -1. P has no pole there, but is one of many."""
    case = write({"parameters": ["a"], "system": {"A": [["a", 0], [0, -1]]}, "derive": ["lyapunov"]})
    assert sp.Symbol("a") - 1 in cayley.solve(case).results[0].conditions
