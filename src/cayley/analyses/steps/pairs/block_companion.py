"""Luenberger's block companion form of a controllable multi-input pair, or of an observable multi-output pair."""

from dataclasses import dataclass
from itertools import accumulate

from cayley._errors import CheckError
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.pairs.rank_test import RankTest
from cayley.analyses.steps.spectrum.characteristic import krylov_sequence
from cayley.equations.equation import define, given
from cayley.equations.terms import LiteralTerm, Named, hstack, ruled_matrix, vstack


@dataclass(frozen=True)
class BlockCompanionBasis:
    """The matrix M of the chains b_i, Ab_i, …, and the rows q of M⁻¹ that correspond to the end of each chain."""

    M: Named
    inverse: InverseSteps
    q: tuple[Named, ...]


@dataclass(frozen=True)
class BlockCompanionForm:
    """A pair in block companion form, with the transformation x̄ = Tx. For a dual pair, T is P in x = Px̄."""

    sizes: tuple[int, ...]  # The size of the block of each input or output.
    basis: BlockCompanionBasis | None  # None if the pair was already in this form.
    T: Named
    inverse: InverseSteps
    A: Named
    B: Named

    @property
    def ends(self) -> list[int]:
        """The last row of each block, counted from 1."""
        return list(accumulate(size for size in self.sizes if size))

    @property
    def channels(self) -> list[int]:
        """The inputs or outputs that have a block, counted from 1."""
        return [i for i, size in enumerate(self.sizes, 1) if size]


def block_sizes(A: Matrix, B: Matrix) -> tuple[int, ...] | None:
    """Return the size of each input's block, or None if (A, B) is not in block companion form.

    In that form A shifts the state wherever B has a zero row, and the other rows of B are an echelon with unit pivots.
    """
    n, sizes, previous_row, previous_column = A.height, [0] * B.width, -1, -1
    for i in range(n):
        j = next((j for j in range(B.width) if not is_zero(B[i, j])), None)
        if j is None and i < n - 1 and A.row(i) == Matrix.identity(n).row(i + 1):
            continue
        if j is None or j <= previous_column or B[i, j] != 1:
            return None
        sizes[j], previous_row, previous_column = i - previous_row, i, j
    return tuple(sizes)


def block_companion_form(test: RankTest, index: str, *, full: bool) -> BlockCompanionForm:
    pair, dualise = test.pair, test.pair.dualise
    sizes, basis, letter = block_sizes(dualise(pair.A.matrix), dualise(pair.B.matrix)), None, "P" if pair.dual else "T"
    if sizes:
        T = given(letter, Matrix.identity(pair.order))
    else:
        sizes, basis = test.indices, _basis(test, full=full)
        chains = zip(basis.q, filter(None, sizes), strict=True)
        lines = [line for q, size in chains for line in krylov_sequence(pair.A, q, size, in_rows=not pair.dual)]
        T = define(letter, hstack(lines) if pair.dual else vstack(lines))
    inverted = inverse_steps(T, full=full)
    inverse = inverted.term
    new_A, new_B = (inverse @ pair.A @ T, pair.B @ T) if pair.dual else (T @ pair.A @ inverse, T @ pair.B)
    if block_sizes(dualise(new_A.matrix), dualise(new_B.matrix)) is None:
        raise CheckError("the new basis does not give the block form")
    cuts = ([pair.channels], sizes) if pair.dual else (sizes, [pair.channels])
    A = define(f"A_{index}", new_A, ruled_matrix(new_A.matrix, sizes, sizes))
    B = define(f"{pair.B.label[0]}_{index}", new_B, ruled_matrix(new_B.matrix, *cuts))
    return BlockCompanionForm(sizes=sizes, basis=basis, T=T, inverse=inverted, A=A, B=B)


def _basis(test: RankTest, *, full: bool) -> BlockCompanionBasis:
    pair, sizes = test.pair, test.indices
    links = []
    for i, size in enumerate(sizes):
        line = pair.B.matrix.row(i) if pair.dual else pair.B.matrix.column(i)
        vector = Named(f"{'c' if pair.dual else 'b'}_{i + 1}", LiteralTerm(line))
        links += krylov_sequence(pair.A, vector, size, in_rows=pair.dual)[:size]
    M = define("M", pair.stack(links))
    inverse = inverse_steps(M, full=full)
    pick = inverse.term.matrix.column if pair.dual else inverse.term.matrix.row
    q = (given(f"q_{i}", pick(end - 1)) for i, end in enumerate(accumulate(sizes), 1) if sizes[i - 1])
    return BlockCompanionBasis(M, inverse, tuple(q))
