"""The minimal polynomial, from chains v, Av, A²v, …"""

from collections.abc import Iterator

from cayley.algebra.elimination import reduced_echelon
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.matrix import Matrix
from cayley.algebra.polynomials import coefficients, degree, from_coefficients


def chain(A: Matrix, v: Matrix, length: int) -> Matrix:
    """[v Av … A^(length-1)v]."""
    blocks = [v]
    while len(blocks) < length:
        blocks.append(A @ blocks[-1])
    return Matrix.blocks([blocks])


def applied(p: Scalar, A: Matrix, v: Matrix, x: Scalar) -> Matrix:
    """p(A)v, by Horner's scheme."""
    result = Matrix.zeros(*v.shape)
    for c in reversed(coefficients(p, x)):
        result = A @ result + v * c
    return result


def annihilator(A: Matrix, v: Matrix, x: Scalar) -> Scalar:
    """The least monic p with p(A)v = 0."""
    reduced, pivots = reduced_echelon(chain(A, v, A.height + 1))
    return from_coefficients([*-reduced.column(len(pivots)), ONE], x)


def minimal_polynomial(A: Matrix, x: Scalar) -> Scalar:
    """What ψ so far leaves of each unit vector supplies the missing factor."""
    psi, left = ONE, Matrix.identity(A.height)
    for j in range(A.height):
        if degree(psi, x) < A.height and not left.column(j).is_zero:
            factor = annihilator(A, left.column(j), x)
            psi *= factor
            left = applied(factor, A, left, x) if degree(psi, x) < A.height else left
    return psi


def trial_vectors(n: int) -> Iterator[Matrix]:
    """Unit vectors, then (1, c, c², …). Any n of the latter are independent, so n proper subspaces cannot hold all."""
    yield from (Matrix.identity(n).column(j) for j in (0, n - 1, *range(1, min(n - 1, 8))))
    yield from (Matrix([c**i] for i in range(n)) for c in range(1, n * n + 2))
