"""Define the properties that a rounded answer must keep, so that it works for a reader who types it in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from flint import acb, acb_mat, acb_poly, arb, ctx

from cayley.algebra.linear.matrix import Matrix, are_identical
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import EXACT_TOLERANCE, GAIN_TOLERANCE, SAMPLED_TOLERANCE


@dataclass(frozen=True, eq=False)
class RoundingConstraint:
    """A constraint tests the digits printed for `value`. `is_met` returns None if its balls are too wide to decide."""

    value: Matrix
    is_met: Callable[[acb_mat, SamplePoint], bool | None]

    def applies_to(self, M: Matrix) -> bool:
        return are_identical(M, self.value)


def gain_constraints(A: Matrix, B: Matrix, K: Matrix, sign: int, *, discrete: bool) -> tuple[RoundingConstraint, ...]:
    """Require A + sign·BK to keep its characteristic polynomial and its stability if A, B or K is rounded."""

    @cache
    def with_true_plant(_bits: int) -> Callable[[acb_mat], acb_poly]:
        return _closed_loop(SamplePoint().ball_matrix(A), SamplePoint().ball_matrix(B) * sign)

    def is_met(place: int, printed: acb_mat, point: SamplePoint, *, is_transposed: bool) -> bool | None:
        true = [point.ball_matrix(M) for M in (A, B, K)]
        typed = [*true[:place], printed.transpose() if is_transposed else printed, *true[place + 1 :]]
        actual = (with_true_plant(ctx.prec) if place == 2 else _closed_loop(typed[0], typed[1] * sign))(typed[2])
        expected = with_true_plant(ctx.prec)(true[2])
        verdicts = [_is_close(actual, expected, GAIN_TOLERANCE)]
        verdicts += [_is_close(_about_one(actual), _about_one(expected), SAMPLED_TOLERANCE)] if discrete else []
        if all(verdicts) and _is_stable(expected, discrete):
            return _is_stable(actual, discrete)
        return _all(verdicts)

    return tuple(
        RoundingConstraint(M.T if is_transposed else M, partial(is_met, place, is_transposed=is_transposed))
        for place, M in enumerate((A, B, K))
        for is_transposed in (False, True)
    )


def split_constraint(constraint: RoundingConstraint, width: int) -> tuple[RoundingConstraint, RoundingConstraint]:
    """Split a constraint between the first `width` columns and the rest, for a matrix that is printed in two parts."""
    left, right = (
        constraint.value.select(columns=part) for part in (range(width), range(width, constraint.value.width))
    )

    def is_met(printed: acb_mat, point: SamplePoint, *, is_left: bool) -> bool | None:
        halves = (printed, point.ball_matrix(right)) if is_left else (point.ball_matrix(left), printed)
        return constraint.is_met(acb_mat([a + b for a, b in zip(*(M.tolist() for M in halves), strict=True)]), point)

    on_left, on_right = (partial(is_met, is_left=is_left) for is_left in (True, False))
    return RoundingConstraint(left, on_left), RoundingConstraint(right, on_right)


def _closed_loop(A: acb_mat, B: acb_mat) -> Callable[[acb_mat], acb_poly]:
    """Return the map from K to det(sI - A - BK). With one input it is φ - K adj(sI - A) B, which is linear in K."""
    if B.ncols() > 1:
        return lambda K: (A + B * K).charpoly()
    phi, columns = A.charpoly(), [B]
    for a in phi.coeffs()[-2:0:-1]:
        columns.append(A * columns[-1] + B * a)
    return lambda K: phi - acb_poly([(K * column)[0, 0] for column in columns[::-1]])


def sampled_constraint(G: Matrix) -> RoundingConstraint:
    """Require the poles of G to keep their distance from 1, which distinguishes a slow mode from an integrator."""

    def is_met(printed: acb_mat, point: SamplePoint) -> bool | None:
        actual, expected = (_about_one(M.charpoly()) for M in (printed, point.ball_matrix(G)))
        return _is_close(actual, expected, SAMPLED_TOLERANCE)

    return RoundingConstraint(G, is_met)


def _all(verdicts: list[bool | None]) -> bool | None:
    return False if False in verdicts else None if None in verdicts else True


def _about_one(p: acb_poly) -> acb_poly:
    return p(acb_poly([1, 1]))


def _is_close(actual: acb_poly, expected: acb_poly, tolerance: float) -> bool | None:
    """Compare the coefficients. One that should be zero is measured against a size extrapolated from those above."""
    descending, verdicts = expected.coeffs()[::-1], []
    scale = radius = arb(1)
    for k, (a, b) in enumerate(zip(actual.coeffs()[::-1], descending, strict=True)):
        if k and b.contains(0) and not b.rad() < EXACT_TOLERANCE * scale * radius:
            return None
        size = scale * radius if b.contains(0) else abs(b)
        radius, scale = size / scale, size
        error, bound = abs(a - b), tolerance * size
        verdicts.append(True if error <= bound else False if error > bound else None)
    return _all(verdicts)


def _is_stable(p: acb_poly, discrete: bool) -> bool | None:
    """Apply the Routh or Schur-Cohn test in balls. Return None on the boundary, or for a complex polynomial."""
    row = [c.real for c in p.coeffs()[::-1]]
    if not all(acb(c).imag.contains(0) for c in p.coeffs()):
        return None
    while len(row) > 1:
        margin = row[0] ** 2 - row[-1] ** 2 if discrete else row[0] * row[1]
        if not margin > 0:
            return False if margin <= 0 else None
        if discrete:
            row = [u - row[-1] / row[0] * v for u, v in zip(row[:-1], row[::-1], strict=False)]
        else:
            padded, ratio = [*row, arb(0)], row[0] / row[1]
            row = [padded[k] if k % 2 else padded[k] - ratio * padded[k + 1] for k in range(1, len(row))]
    return True
