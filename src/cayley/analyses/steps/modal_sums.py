"""Matrices of signals, written entry by entry or as sums over modes so that they fit the page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.real_modes import are_numerically_zero, growth_rate, in_real_modes
from cayley.algebra.signals.transforms import TimeDomain
from cayley.equations.terms import ExactOrRounded, LiteralTerm, Term, add, lift

MAX_ROW_TERMS = 6
MAX_DECIMAL_ROW_TERMS = 3


@dataclass(frozen=True, eq=False)
class ModalSum(ExactOrRounded):
    """A matrix of signals, whose decimal form is written in real modes."""

    domain: TimeDomain

    @cached_property
    def in_decimals(self) -> Term:
        M = self.matrix.map(in_real_modes)
        return _group_by_mode(M, self.domain, lambda terms: terms <= MAX_DECIMAL_ROW_TERMS, is_sorted=True)


def modal_sum(M: Matrix, domain: TimeDomain) -> ModalSum:
    """Write M entry by entry if its rows are short, and otherwise as a sum of modes times constant matrices."""

    def is_short(terms: int) -> bool:
        return terms <= MAX_ROW_TERMS and max(entry.size for entry in M) < 110 and not _has_long_base(M)

    return ModalSum(_group_by_mode(M, domain, is_short, is_sorted=False), domain)


def _has_long_base(M: Matrix) -> bool:
    return any(g.kind is Kind.POWER and len(g.constants[0].num) > 1 for entry in M for g in entry.generators)


def _group_by_mode(M: Matrix, domain: TimeDomain, is_short: Callable[[int], bool], *, is_sorted: bool) -> Term:
    parts = [[domain.parts(entry) if entry else [] for entry in row] for row in M.rows]
    signals: dict[str, Scalar] = {y.key: y for row in parts for entry in row for y, _ in entry}
    widths = [max(len(row[j]) for row in parts) for j in range(M.width)]
    if M.shape == (1, 1) or len(signals) <= 1 or is_short(sum(widths)):
        return LiteralTerm(M, "entries")

    def weights(key: str) -> Matrix:
        return Matrix([next((c for y, c in entry if y.key == key), ZERO) for entry in row] for row in parts)

    terms = [(weights(key), y) for key, y in signals.items()]
    if is_sorted:
        terms = [(W, y) for W, y in terms if not are_numerically_zero(W)]
        terms.sort(key=lambda term: _mode_order(term[1]))
    return add(lift(W) * y for W, y in terms)


def _mode_order(signal: Scalar) -> tuple[float, str, bool]:
    """Return a sort key that puts the slowest-decaying mode first, and a cosine before its sine."""
    ((_, num),), ((_, den),) = signal.terms(), signal.denominator.terms()
    waves = [g for g, _ in num if g.kind in (Kind.SIN, Kind.COS)]
    rate = float(f"{growth_rate(den) - growth_rate(num):.10g}")
    return rate, waves[0].name if waves else "", any(g.kind is Kind.SIN for g in waves)
