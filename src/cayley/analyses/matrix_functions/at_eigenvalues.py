"""The values of a function and its derivatives at the eigenvalues, as Hermite interpolation conditions."""

from collections.abc import Iterator
from math import factorial, perm

from cayley._errors import UnsupportedError
from cayley.algebra.field.complex_values import taylor
from cayley.algebra.field.functions import IMAGINARY, real_and_imaginary
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_matrix, approximate_scalar
from cayley.algebra.numeric.precision import APPROXIMATION_DIGITS
from cayley.algebra.polynomials import (
    divides,
)
from cayley.analyses.steps.spectrum.roots import RootGroup

S = variable("s")


def evaluation_points(group: RootGroup) -> list[Scalar]:
    """Return the roots. Those without a closed form get extra digits, because they may lie close together."""
    if not group.named:
        return group.roots.values
    return [approximate_scalar(value, 2 * APPROXIMATION_DIGITS) for value in group.roots.values]


def taylor_at(f: Scalar, group: RootGroup, point: Scalar) -> list[Scalar]:
    if group.named and (len(f.symbols) > 1 or group.roots.values[0].symbols):
        raise UnsupportedError(
            "the eigenvalues have no closed form, so A and f must be of numbers; for exp(At) use exponential"
        )
    return taylor(f, S, point, group.roots.multiplicity)


def singular_group(f: Scalar, groups: tuple[RootGroup, ...]) -> RootGroup | None:
    """Return the first roots at which f, or a derivative that their multiplicity requires, is undefined."""
    for group in groups:
        if group.named and divides(group.roots.factor, f.denominator, S):
            return group
        try:
            for point in () if group.named else group.roots.values:
                taylor_at(f, group, point)
        except ZeroDivisionError:
            return group
    return None


def interpolation_conditions(
    f: Scalar, groups: tuple[RootGroup, ...], n: int, *, is_real: bool
) -> tuple[Matrix, Matrix]:
    """Return M and b in Mα = b. Each row equates a derivative of Σ α_j s^j to that of f at an eigenvalue."""
    rows: list[list[Scalar]] = []
    for group in groups:
        block = []
        for point in evaluation_points(group):
            series = taylor_at(f, group, point)
            series = list(approximate_matrix(Matrix([series]), 2 * APPROXIMATION_DIGITS)) if group.named else series
            block += [
                [*(point ** (j - k) * perm(j, k) if j >= k else ZERO for j in range(n)), c * factorial(k)]
                for k, c in enumerate(series)
            ]
        rows += _in_real_pairs(block) if is_real else block
    return Matrix(row[:-1] for row in rows), Matrix(row[-1:] for row in rows)


def _in_real_pairs(rows: list[list[Scalar]]) -> Iterator[list[Scalar]]:
    """Replace each pair of conjugate conditions by the real and imaginary parts of the first."""
    left = list(rows)
    while left:
        row = left.pop(0)
        real, imaginary = map(list, zip(*map(real_and_imaginary, row), strict=True))
        mirrored = [a - IMAGINARY * b for a, b in zip(real, imaginary, strict=True)]
        if any(imaginary[:-1]) and mirrored in left:
            left.remove(mirrored)
            yield from (real, imaginary)
        else:
            yield row
