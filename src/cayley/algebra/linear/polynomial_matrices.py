"""Compute determinants and inverses of large univariate polynomial matrices through FLINT's rational matrices."""

from collections.abc import Sequence
from functools import reduce
from itertools import count, islice

from flint import fmpq, fmpq_mat

from cayley.algebra.field.ring import RATIONALS, Ring
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix

MIN_ORDER = 4


def _coefficient_matrices(matrix: Matrix) -> tuple[Ring, list[fmpq_mat], int] | None:
    """Return the ring, the coefficient matrices in descending order, and a bound on the determinant's degree."""
    rings = {entry.ring for entry in matrix} - {RATIONALS}
    ring = rings.pop() if len(rings) == 1 else RATIONALS
    is_plain = len(ring.generators) == 1 and not ring.relations and all(x.den.is_one() for x in matrix)
    if matrix.height < MIN_ORDER or not is_plain:
        return None
    terms = [[{sum(powers): c for powers, c in x.num.terms()} for x in row] for row in matrix.rows]
    degrees = [[max(entry, default=0) for entry in row] for row in terms]
    bound = int(min(sum(map(max, lines)) for lines in (degrees, zip(*degrees, strict=True))))
    powers = range(max(map(max, degrees)), -1, -1)
    return ring, [fmpq_mat([[entry.get(d, 0) for entry in row] for row in terms]) for d in powers], bound


def _interpolate(points: Sequence[int], values: list[fmpq], ring: Ring) -> Scalar:
    """Return the polynomial with these values, by Newton's divided differences."""
    for order in range(1, len(points)):
        later = range(order, len(points))
        values[order:] = [(values[k] - values[k - 1]) / (points[k] - points[k - order]) for k in later]
    result = ring.context.constant(0)
    for point, value in zip(points[::-1], values[::-1], strict=True):
        result = result * (ring.context.gen(0) - point) + value
    return Scalar(ring, result)


def determinant_by_interpolation(matrix: Matrix) -> Scalar | None:
    """Return the determinant, or None unless the matrix is large and polynomial in one symbol."""
    if (expansion := _coefficient_matrices(matrix)) is None:
        return None
    ring, layers, bound = expansion
    points = range(bound + 1)
    return _interpolate(points, [reduce(lambda M, layer: M * point + layer, layers).det() for point in points], ring)


def inverse_of_pencil(matrix: Matrix) -> Matrix | None:
    """Invert a matrix xI - A by Horner's scheme for the adjugate, whose last step must give zero. Else return None."""
    expansion, n = _coefficient_matrices(matrix), matrix.height
    if expansion is None or len(expansion[1]) != 2 or expansion[1][0] != Matrix.identity(n).numbers:
        return None
    ring, A, terms = expansion[0], -expansion[1][1], [expansion[1][0]]
    ascending = A.charpoly().coeffs()
    for a in ascending[-2::-1]:
        terms.append(A * terms[-1] + expansion[1][0] * a)
    if terms.pop() != expansion[1][0] * 0:
        return None
    below = ring.context.from_dict({(k,): a for k, a in enumerate(ascending)})

    def entry(i: int, j: int) -> Scalar:
        above = ring.context.from_dict({(n - 1 - k,): F[i, j] for k, F in enumerate(terms)})
        return Scalar.quotient(ring, above, below)

    return Matrix.build(n, n, entry)


def closed_loop_charpoly(A: Matrix, B: Matrix, K: Matrix, x: Scalar) -> Scalar | None:
    """Interpolate det(xI - A - BK) = det(xI - A)·det(I - K(xI - A)⁻¹B), or return None unless A, B and K are rational.

    This keeps the long numbers of a gain out of every large determinant.
    """
    if A.height < MIN_ORDER or A.numbers is None or B.numbers is None or K.numbers is None:
        return None
    phi, unit, small = A.numbers.charpoly(), A.numbers**0, (K.numbers * B.numbers) ** 0
    points = list(islice((point for point in count() if phi(point)), A.height + 1))
    values = [phi(point) * (small - K.numbers * (unit * point - A.numbers).solve(B.numbers)).det() for point in points]
    return _interpolate(points, values, x.ring)
