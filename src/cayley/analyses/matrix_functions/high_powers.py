"""A high power of a matrix, written in powers of its eigenvalues instead of long numbers."""

from math import factorial, prod

from cayley.algebra.characteristic import characteristic_polynomial, pencil_adjugate
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.partial_fractions import partial_fractions
from cayley.algebra.simple_numbers import MAX_SIMPLE_DIGITS
from cayley.equations.terms import BlockMatrix, Term, add, lift


def has_long_numbers(M: Matrix) -> bool:
    return any(max(abs(c.numerator), c.denominator) >= 10**MAX_SIMPLE_DIGITS for entry in M for c, _ in entry.terms())


def spectral_power(A: Matrix, m: int, x: Scalar) -> Term | None:
    """Return A^m, or None if no number is long. A term Z/(x - λ)^(j+1) of the resolvent gives C(m, j) λ^(m-j) Z."""
    parts = partial_fractions(pencil_adjugate(A, x) / characteristic_polynomial(A, x), x)
    pieces = []
    for part in parts:
        value, j = x - part.factor, part.exponent - 1
        weights = part.numerator * (prod(range(m - j + 1, m + 1)) // factorial(j))
        size = value ** (m - j) if value else Scalar.of(int(m == j))
        is_long = has_long_numbers(Matrix([[size]]))
        pieces.append((weights, lift(value) ** (m - j)) if is_long else (weights * size, None))
    if not any(kept for _, kept in pieces):
        return None

    def entry(i: int, j: int) -> Term:
        plain = sum((weights[i, j] for weights, kept in pieces if not kept), ZERO)
        return add([*(lift(weights[i, j]) * kept for weights, kept in pieces if kept), lift(plain)])

    return BlockMatrix(tuple(tuple(entry(i, j) for j in range(A.width)) for i in range(A.height)))
