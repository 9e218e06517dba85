"""Kalman's rank test: the controllability or observability matrix of a pair, and the evidence for its rank."""

from dataclasses import dataclass
from functools import cached_property

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors
from cayley.algebra.linear.elimination import determinant, independent_columns, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.elimination import Elimination, eliminate
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence, product_step
from cayley.analyses.steps.spectrum.determinant import DeterminantSteps, determinant_steps
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Equation, Nonzero, define, equal
from cayley.equations.functions import det, rank
from cayley.equations.terms import LiteralTerm, Named, Term, add, lift

MAX_MATRIX_SIZE = 500


@dataclass(frozen=True)
class RankTest:
    """The controllability matrix of a pair, or the observability matrix of a dual pair, with its rank."""

    pair: Pair
    blocks: tuple[Term, ...]  # B, AB, …, A^(n-1)B.
    products: tuple[Equation, ...]
    matrix: Named
    kept: tuple[int, ...]  # The columns that are independent of those before them, counted from 0.
    rank_equation: Equation
    determinant: DeterminantSteps | None  # The evidence for full rank, with one input.
    dependence: Equation | None  # The first dependent block in terms of the earlier ones, with one input.
    assumed: tuple[Scalar, ...]

    @property
    def rank(self) -> int:
        return len(self.kept)

    @property
    def is_full(self) -> bool:
        return self.rank == self.pair.order

    @property
    def indices(self) -> tuple[int, ...]:
        """The controllability or observability indices, one for each input or output."""
        return tuple(sum(j % self.pair.channels == i for j in self.kept) for i in range(self.pair.channels))

    @property
    def pivot_numbers(self) -> list[int]:
        return [j + 1 for j in self.kept]

    @property
    def may_drop(self) -> bool:
        return bool(critical_factors(self.assumed))

    @property
    def is_long(self) -> bool:
        """True if parameters make the powers of A so long that the companion basis is better evidence."""
        entries = [entry for entry in self.columns if entry]
        is_symbolic = any(entry.has_parameters for entry in entries)
        return bool(self.determinant) and is_symbolic and sum(entry.size for entry in entries) > MAX_MATRIX_SIZE

    @property
    def needed(self) -> int:
        """The number of columns up to the block that completes the rank, or the first block that adds nothing."""
        return min(max(self.indices) + (not self.is_full), self.pair.order) * self.pair.channels

    @property
    def leading(self) -> Matrix:
        return self.pair.dualise(self.columns.select(columns=range(self.needed)))

    @cached_property
    def elimination(self) -> Elimination:
        return eliminate(lift(self.leading))

    @property
    def columns(self) -> Matrix:
        """The controllability matrix, or the transpose of the observability matrix."""
        return self.pair.dualise(self.matrix.matrix)


def rank_test(pair: Pair, label: str | None = None) -> RankTest:
    """Form [B AB … A^(n-1)B], or the observability matrix of a dual pair, and find its rank.

    >>> from cayley.algebra.field.scalar import variable
    >>> A, B = Named("A", LiteralTerm(Matrix([[1, 0], [0, 1]]))), Named("B", LiteralTerm(Matrix([[1], [2]])))
    >>> test = rank_test(Pair(A, B, variable("s")))
    >>> test.rank, test.is_full
    (1, False)
    """
    blocks = tuple(krylov_sequence(pair.A, pair.B, pair.order, in_rows=pair.dual))
    products = tuple(product_step(blocks[k], pair.multiply(pair.A, blocks[k - 1])) for k in range(1, pair.order))
    matrix = define(label or ("𝒪" if pair.dual else "𝒞"), pair.stack(blocks))
    columns = pair.dualise(matrix.matrix)
    kept, pivots = independent_columns(columns)
    expanded, dependence, assumed = None, None, [pivots]
    if pair.channels == 1 and len(kept) == pair.order:
        assumed = [determinant(columns)]
        expanded = determinant_steps([det(matrix)], matrix.matrix, LiteralTerm(assumed[0]))
        Nonzero(expanded.equation)
    elif pair.channels == 1 and kept:
        weights = solve(columns.select(columns=range(len(kept))), columns.column(len(kept)))
        combination = add(lift(weight) * block for weight, block in zip(weights, blocks, strict=False) if weight)
        dependence = equal(blocks[len(kept)], combination if any(weights) else blocks[len(kept)].value)
    return RankTest(
        pair=pair,
        blocks=blocks,
        products=products,
        matrix=matrix,
        kept=kept,
        rank_equation=equal(rank(matrix), len(kept)),
        determinant=expanded,
        dependence=dependence,
        assumed=tuple(assumed),
    )
