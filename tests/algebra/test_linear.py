import random

import pytest
import sympy as sp
from support.scalars import matrix, scalar
from support.systems import charpoly, random_matrix, same

from cayley.algebra.characteristic import characteristic_polynomial
from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.algebra.linear.elimination import determinant, inverse, kernel, rank
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.polynomials import factorise, gcd, lowest_terms
from cayley.algebra.roots import roots

S = scalar("s")


def back(M):
    return sp.Matrix([[to_sympy(entry) for entry in row] for row in M.rows])


@pytest.mark.parametrize("seed", range(8))
def test_square_matrices_agree_with_sympy(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 5)
    A = random_matrix(rng, n, n) + sp.Symbol("a") * sp.eye(n)
    ours = matrix(A.tolist())
    assert same(to_sympy(determinant(ours)), A.det())
    assert same(to_sympy(characteristic_polynomial(ours, S)), charpoly(A))
    assert (back(inverse(ours)) * A).applyfunc(sp.cancel) == sp.eye(n)


@pytest.mark.parametrize("seed", range(8))
def test_rank_and_kernel(seed):
    rng = random.Random(seed)
    inner = rng.randint(1, 3)
    M = random_matrix(rng, 4, inner) * random_matrix(rng, inner, 5)
    null = back(kernel(matrix(M.tolist())))
    assert rank(matrix(M.tolist())) == M.rank() == 5 - null.rank()
    assert (M * null).is_zero_matrix


def test_polynomials_over_a_square_root():
    assert gcd([scalar("s^2 - 2"), scalar("(s - sqrt(2))(s + 1)")], S) == scalar("s - sqrt(2)")
    assert lowest_terms(scalar("1/(s - sqrt(2))"), S) == (1, scalar("s - sqrt(2)"))
    assert factorise(scalar("(s - sqrt(2))^2 (s + 1)"), S) == [(scalar("s + 1"), 1), (scalar("s - sqrt(2)"), 2)]


def test_roots_of_a_cubic():
    found = [complex(*map(float, fraction_parts(root))) for root in roots(scalar("s^3 - s - 1"), S)[0].values]
    expected = [complex(root) for root in sp.Poly("s^3 - s - 1").nroots()]
    assert sorted(found, key=lambda z: z.imag) == pytest.approx(sorted(expected, key=lambda z: z.imag))
