"""An uncontrollable pair, split into the part that the input reaches and the rest."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import extension
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.inverse import Inverse, inverse_of
from cayley.analyses.steps.model import Pair
from cayley.analyses.steps.pairs.reach import Reach
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.equations.equation import define, given
from cayley.equations.terms import Named, Written, ruled


@dataclass(frozen=True)
class Split:
    """W⁻¹AW = [A_1 A_2; 0 A_3] and W⁻¹B = [B_1; 0]. `part` is (A_1, B_1), or None if B is zero.

    For a dual pair all this is transposed.
    """

    rank: int
    W: Named
    is_identity: bool
    inverse: Inverse
    A: Named
    B: Named
    part: Pair | None
    A_3: Named
    fixed: Characteristic
    modes: tuple[RootGroup, ...]
    assumed: tuple[Scalar, ...]


def completed(basis: Matrix) -> Matrix:
    """These independent columns, followed by the first unit vectors that make them a basis."""
    return Matrix.blocks([[basis, extension(basis, Matrix.identity(basis.height))]])


def split(found: Reach, *, full: bool, label: str = "W") -> Split:
    """If the first r coordinates already span the controllable subspace, W is the identity."""
    pair, r, n = found.pair, found.rank, found.pair.order
    first, rest = range(r), range(r, n)
    is_identity = found.columns.select(rows=rest).is_zero
    basis = Matrix.identity(n) if is_identity else completed(found.columns.select(columns=found.kept))
    upright, letter = pair.upright, pair.B.label[0]

    def with_rules(M: Matrix, heights: list[int], widths: list[int]) -> Written:
        return ruled(M.T, widths, heights) if pair.dual else ruled(M, heights, widths)

    W = given(label, with_rules(basis, [n], [r, n - r]))
    inverse = inverse_of(W, full=full)
    formulas = pair.acting(inverse.term, pair.A, W), pair.acting(inverse.term, pair.B)
    new_A, new_B = (upright(formula.matrix) for formula in formulas)
    A_1, A_3, B_1 = new_A.select(first, first), new_A.select(rest, rest), new_B.select(first)
    triangular = Matrix.blocks([[A_1, new_A.select(first, rest)], [Matrix.zeros(n - r, r), A_3]])
    padded = Matrix.blocks([[B_1], [Matrix.zeros(n - r, pair.channels)]])
    fixed_block = given("A_3", upright(A_3))
    fixed = characteristic(fixed_block, pair.x, full=full, letter="φ_3", coefficient="c")
    return Split(
        rank=r,
        W=W,
        is_identity=is_identity,
        inverse=inverse,
        A=define("Ã", formulas[0], with_rules(triangular, [r, n - r], [r, n - r])),
        B=define(letter + "\u0303", formulas[1], with_rules(padded, [r, n - r], [pair.channels])),
        part=Pair(given("A_1", upright(A_1)), given(f"{letter}_1", upright(B_1)), pair.x, pair.dual) if r else None,
        A_3=fixed_block,
        fixed=fixed,
        modes=root_groups(fixed.polynomial.scalar, pair.x),
        assumed=tuple(entry.denominator for entry in inverse.term.matrix),
    )
