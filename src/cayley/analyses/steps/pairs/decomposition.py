"""The controllability decomposition of a pair (A, B), and the observability decomposition of a pair (A, C)."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import extend_basis
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.pairs.rank_test import RankTest
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import define, given
from cayley.equations.terms import LiteralTerm, Named, ruled_matrix


@dataclass(frozen=True)
class Decomposition:
    """The form W⁻¹AW = [A_1 A_2; 0 A_3] and W⁻¹B = [B_1; 0], or its transpose for a dual pair."""

    rank: int
    W: Named
    is_identity: bool
    inverse: InverseSteps
    A: Named
    B: Named
    part: Pair | None  # The controllable part (A_1, B_1), or None if B is zero.
    A_3: Named
    fixed: CharacteristicSteps  # The characteristic polynomial of A_3, whose roots are the uncontrollable modes.
    modes: tuple[RootGroup, ...]
    assumed: tuple[Scalar, ...]


def complete_basis(basis: Matrix) -> Matrix:
    """Extend independent columns to a basis with the first unit vectors that are independent of them."""
    return Matrix.blocks([[basis, extend_basis(basis, Matrix.identity(basis.height))]])


def decompose(test: RankTest, *, full: bool, label: str = "W") -> Decomposition:
    """Separate the uncontrollable part. W is I if the first coordinates already span the controllable subspace."""
    pair, r, n = test.pair, test.rank, test.pair.order
    first, rest = range(r), range(r, n)
    is_identity = test.columns.select(rows=rest).is_zero
    basis = Matrix.identity(n) if is_identity else complete_basis(test.columns.select(columns=test.kept))
    dualise, letter = pair.dualise, pair.B.label[0]

    def with_rules(M: Matrix, heights: list[int], widths: list[int]) -> LiteralTerm:
        return ruled_matrix(M.T, widths, heights) if pair.dual else ruled_matrix(M, heights, widths)

    W = given(label, with_rules(basis, [n], [r, n - r]))
    inverse = inverse_steps(W, full=full)
    formulas = pair.multiply(inverse.term, pair.A, W), pair.multiply(inverse.term, pair.B)
    new_A, new_B = (dualise(formula.matrix) for formula in formulas)
    A_1, A_3, B_1 = new_A.select(first, first), new_A.select(rest, rest), new_B.select(first)
    triangular = Matrix.blocks([[A_1, new_A.select(first, rest)], [Matrix.zeros(n - r, r), A_3]])
    padded = Matrix.blocks([[B_1], [Matrix.zeros(n - r, pair.channels)]])
    fixed_block = given("A_3", dualise(A_3))
    fixed = characteristic_steps(fixed_block, pair.x, full=full, letter="φ_3", coefficient="c")
    return Decomposition(
        rank=r,
        W=W,
        is_identity=is_identity,
        inverse=inverse,
        A=define("Ã", formulas[0], with_rules(triangular, [r, n - r], [r, n - r])),
        B=define(letter + "\u0303", formulas[1], with_rules(padded, [r, n - r], [pair.channels])),
        part=Pair(given("A_1", dualise(A_1)), given(f"{letter}_1", dualise(B_1)), pair.x, pair.dual) if r else None,
        A_3=fixed_block,
        fixed=fixed,
        modes=root_groups(fixed.polynomial.scalar, pair.x),
        assumed=tuple(entry.denominator for entry in inverse.term.matrix),
    )
