"""The routes that are taken only for larger systems, or in brief, against SymPy and against the full route."""

import random

import pytest
import sympy as sp
from support.systems import charpoly, derive, random_matrix, s, same

BRIEF = {"detail": "brief"}


def system(seed, n=5, m=1):
    rng = random.Random(seed)
    return {"A": random_matrix(rng, n, n), "B": random_matrix(rng, n, m), "C": random_matrix(rng, m, n)}


@pytest.mark.parametrize(("m", "feedback"), [(1, "minus"), (1, "plus"), (2, "minus")])
def test_a_gain_in_brief_gives_the_poles(m, feedback):
    """The triangular A has the eigenvalues 0 to 4, at which the closed loop cannot be evaluated through A."""
    given = system(3, m=m)
    given["A"] = given["A"].upper_triangular(1) + sp.diag(*range(5))
    wanted, case = {"polynomial": (s + 1) ** 5, **BRIEF}, {"conventions": {"feedback": feedback}}
    K = derive("place-poles", wanted, case=case, **given).values["K"]
    L = derive("observer", wanted, case=case, **given).values["L"]
    loops = given["A"] + (1 if feedback == "plus" else -1) * given["B"] * K, given["A"] - L * given["C"]
    assert all(charpoly(loop) == sp.expand((s + 1) ** 5) for loop in loops)


def test_invariant_zeros_come_from_the_determinant():
    A, B, C = (given := system(1, m=2)).values()
    R = sp.Matrix(sp.BlockMatrix([[s * sp.eye(5) - A, -B], [C, sp.zeros(2, 2)]]))
    found = derive("poles-zeros", BRIEF, **given).values["invariant_zero_polynomial"]
    assert same(found, sp.Poly(R.det(method="berkowitz"), s).monic().as_expr())


@pytest.mark.parametrize(("shift", "is_definite"), [(-12, True), (1, False)])
@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_definiteness_in_brief(time, shift, is_definite):
    A = system(2)["A"] + shift * sp.eye(5)
    A = A if time == "continuous" else (sp.eye(5) + A) * (sp.eye(5) - A).inv()
    found = derive("lyapunov", BRIEF, A=A, time=time).values
    P = found["P"]
    assert (A.T * P + P * A if time == "continuous" else A.T * P * A - P) == -sp.eye(5)
    assert found["positive_definite"] == P.is_positive_definite == is_definite
