"""Matrices of signals, written so that they fit a page."""

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals import Clock
from cayley.equations.terms import Term, Written, add, lift

MOST_TERMS_IN_A_ROW = 6


def _has_long_base(M: Matrix) -> bool:
    return any(g.kind is Kind.POWER and len(g.constants[0].num) > 1 for entry in M for g in entry.generators)


def by_modes(M: Matrix, clock: Clock) -> Term:
    """Entry by entry while a row is short; otherwise as a sum of signals times constant matrices."""
    parts = [[clock.parts(entry) if entry else [] for entry in row] for row in M.rows]
    widths = [max(len(row[j]) for row in parts) for j in range(M.width)]
    if M.shape == (1, 1) or (
        sum(widths) <= MOST_TERMS_IN_A_ROW and max(entry.size for entry in M) < 110 and not _has_long_base(M)
    ):
        return Written(M, "entries")
    signals: dict[str, Scalar] = {y.spelling: y for row in parts for entry in row for y, _ in entry}
    if len(signals) == 1:
        return Written(M, "entries")

    def weights(key: str) -> Matrix:
        return Matrix([next((c for y, c in entry if y.spelling == key), ZERO) for entry in row] for row in parts)

    return add(lift(weights(key)) * y for key, y in signals.items())
