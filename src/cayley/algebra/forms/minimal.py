"""Compute the minimal polynomial from Krylov sequences v, Av, A²v, …"""

from collections.abc import Iterator
from itertools import accumulate
from math import isqrt
from operator import matmul

from cayley.algebra.field.scalar import ONE, Scalar, rationals
from cayley.algebra.linear.elimination import rank, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, degree, factorise, from_coefficients


def krylov_matrix(A: Matrix, v: Matrix, length: int) -> Matrix:
    """Return [v Av … A^(length-1)v]."""
    return Matrix.blocks([list(accumulate(range(length - 1), lambda block, _: A @ block, initial=v))])


def apply_polynomial(p: Scalar, A: Matrix, v: Matrix, x: Scalar) -> Matrix:
    """Return p(A)v by Horner's scheme."""
    result = Matrix.zeros(*v.shape)
    for c in reversed(coefficients(p, x)):
        result = A @ result + v * c
    return result


def polynomial_at(p: Scalar, A: Matrix, x: Scalar) -> Matrix:
    """Return p(A) by the Paterson-Stockmeyer method, which takes about 2√n matrix products rather than n."""
    a = coefficients(p, x)
    powers = list(accumulate([A] * (isqrt(len(a)) or 1), matmul, initial=Matrix.identity(A.height)))
    stride, result = len(powers) - 1, Matrix.zeros(*A.shape)
    for start in reversed(range(0, len(a), stride)):
        terms = (power * c for power, c in zip(powers, a[start : start + stride], strict=False))
        result = sum(terms, result @ powers[-1])
    return result


def invariant_polynomials(A: Matrix, phi: Scalar, psi: Scalar, x: Scalar) -> list[Scalar]:
    """Return the invariant polynomials of xI - A, ascending, from the characteristic and minimal polynomials.

    The drop in rank from f(A)^(k-1) to f(A)^k, over deg f, counts those that are divisible by f^k.
    """
    invariants = [ONE] * (A.height - 1) + [psi]
    for factor, _ in factorise(phi / psi, x):
        N = polynomial_at(factor, A, x)
        power, before = N, A.height
        while (count := (before - (after := rank(power))) // degree(factor, x)) > 1:
            invariants[-count:-1] = [p * factor for p in invariants[-count:-1]]
            power, before = power @ N, after
    return invariants


def annihilator(A: Matrix, v: Matrix, x: Scalar) -> Scalar:
    """Return the monic p of least degree with p(A)v = 0."""
    reduced, pivots = reduced_echelon(krylov_matrix(A, v, A.height + 1))
    return from_coefficients([*-reduced.column(len(pivots)), ONE], x)


def minimal_polynomial(A: Matrix, x: Scalar) -> Scalar:
    """Return the minimal polynomial ψ. For each unit vector v, the annihilator of ψ(A)v supplies a missing factor."""
    if A.numbers is not None:
        return from_coefficients(rationals(A.numbers.minpoly().coeffs()), x)
    psi, left = ONE, Matrix.identity(A.height)
    for j in range(A.height):
        if degree(psi, x) < A.height and not left.column(j).is_zero:
            factor = annihilator(A, left.column(j), x)
            psi *= factor
            left = apply_polynomial(factor, A, left, x) if degree(psi, x) < A.height else left
    return psi


def candidate_vectors(n: int) -> Iterator[Matrix]:
    """Yield unit vectors, then (1, c, c², …). Any n of the latter are independent, so n proper subspaces miss one."""
    yield from (Matrix.identity(n).column(j) for j in (0, n - 1, *range(1, min(n - 1, 8))))
    yield from (Matrix([c**i] for i in range(n)) for c in range(1, n * n + 2))
