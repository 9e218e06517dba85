"""The partition of a rectangular matrix into a square block A_1 and the rest, A_2."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.spectrum.characteristic import monic_sum
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, Zero, hstack, vstack
from cayley.reading.case import System
from cayley.reading.options import read_integers
from cayley.reading.text.nodes import Node


@dataclass(frozen=True)
class RectangularPartition:
    """A wide matrix as [A_1 A_2], or a tall one as [A_1; A_2], where A_1 is square."""

    is_wide: bool
    chosen: tuple[int, ...]  # The columns or rows that form A_1, counted from 1.
    A_1: Named
    A_2: Named

    @property
    def is_moved(self) -> bool:
        return self.chosen != tuple(range(1, len(self.chosen) + 1))

    @property
    def excess(self) -> int:
        return self.A_2.matrix.width if self.is_wide else self.A_2.matrix.height

    def block(self, powers: Sequence[Term], p: int, q: int) -> Term:
        """Return [A_1^p, A_1^q A_2], or [A_1^p; A_2 A_1^q] for a tall matrix."""
        if self.is_wide:
            return hstack([powers[p], Precomputed(powers[q] @ self.A_2)])
        return vstack([powers[p], Precomputed(self.A_2 @ powers[q])])

    def padded(self, a: Sequence[Named]) -> tuple[Equation, Equation]:
        """Return the matrix padded with zeros to a square, and the Cayley-Hamilton identity for that."""
        A_1, A_2, size = self.A_1.matrix, self.A_2.matrix, len(a) + self.excess
        wide = Matrix.blocks([[A_1, A_2] if self.is_wide else [A_1.T, A_2.T], [Matrix.zeros(self.excess, size)]])
        rules = (len(a),)
        square = Named(
            "Â", LiteralTerm(wide if self.is_wide else wide.T, "entries", row_rules=rules, column_rules=rules)
        )
        total = monic_sum(a, [square ** (self.excess + i) for i in range(len(a) + 1)])
        return equal(square, square.written), equal(total, Zero(size, size))


def partition_matrix(A: Named, chosen: tuple[int, ...] | None) -> RectangularPartition:
    is_wide = A.matrix.width > A.matrix.height
    wide = A.matrix if is_wide else A.matrix.T
    chosen = chosen or tuple(range(1, wide.height + 1))
    rest = [j for j in range(wide.width) if j + 1 not in chosen]
    blocks = (wide.select(columns=[j - 1 for j in chosen]), wide.select(columns=rest))
    A_1, A_2 = (given(f"A_{k}", LiteralTerm(M if is_wide else M.T, "entries")) for k, M in enumerate(blocks, 1))
    return RectangularPartition(is_wide, chosen, A_1, A_2)


def read_square_block(node: Node, system: System, *, of_rows: bool) -> tuple[int, ...]:
    A, name = system.matrices["A"], "rows" if of_rows else "columns"
    long, short = A.shape if of_rows else A.shape[::-1]
    if long <= short:
        raise node.error(f"A is {A.height}×{A.width}; {name} can be chosen only where there are more of them")
    chosen = read_integers(node, name, 1, long, short)
    if len(set(chosen)) < short:
        raise node.error(f"one of the {name} is chosen twice")
    return chosen
