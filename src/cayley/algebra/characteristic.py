"""Compute the characteristic polynomial, the companion matrix and the adjugate of xI - A."""

from collections.abc import Sequence

from cayley.algebra.field.scalar import ONE, Scalar, rationals, total
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import from_coefficients


def pencil(A: Matrix, x: Scalar) -> Matrix:
    return Matrix.identity(A.height) * x - A


def characteristic_coefficients(A: Matrix) -> list[Scalar]:
    """Return a_0, …, a_n of det(xI - A). Berkowitz's algorithm never divides, so it assumes nothing.

    >>> [a.integer for a in characteristic_coefficients(Matrix([[0, 1], [-2, -3]]))]
    [2, 3, 1]
    """
    if A.numbers is not None:
        return rationals(A.numbers.charpoly().coeffs())
    descending = [ONE]
    for k in range(A.height):
        corner, row, column = A.select(range(k), range(k)), A.select([k], range(k)), A.select(range(k), [k])
        toeplitz = [ONE, -A[k, k]]
        for _ in range(k):
            toeplitz.append(-(row @ column)[0, 0])
            column = corner @ column
        descending = [total(toeplitz[i - j] * c for j, c in enumerate(descending[: i + 1])) for i in range(k + 2)]
    return descending[::-1]


def characteristic_polynomial(A: Matrix, x: Scalar) -> Scalar:
    return from_coefficients(characteristic_coefficients(A), x)


def companion(ascending: Sequence[Scalar]) -> Matrix:
    """Return the companion matrix of a monic polynomial, with -a_0, …, -a_(n-1) in its last row."""
    n = len(ascending) - 1
    return Matrix.build(n, n, lambda i, j: -ascending[j] if i == n - 1 else int(j == i + 1))


def adjugate_terms(A: Matrix, ascending: Sequence[Scalar]) -> list[Matrix]:
    """Return F_0, …, F_(n-1) in adj(xI - A) = Σ F_j x^j, by F_(n-1) = I and F_(j-1) = A F_j + a_j I."""
    terms = [Matrix.identity(A.height)]
    for a in ascending[-2:0:-1]:
        terms.append(A @ terms[-1] + terms[0] * a)
    return terms[::-1]


def pencil_adjugate(A: Matrix, x: Scalar) -> Matrix:
    terms = adjugate_terms(A, characteristic_coefficients(A))
    return Matrix.build(*A.shape, lambda i, j: from_coefficients([F[i, j] for F in terms], x))
