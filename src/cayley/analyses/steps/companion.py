"""The basis in which a pair with one channel has its companion form."""

from dataclasses import dataclass

from cayley.algebra.matrix import Matrix
from cayley.analyses.steps.characteristic import Characteristic, characteristic
from cayley.analyses.steps.model import Pair
from cayley.equations.equation import Equation, define, equal
from cayley.equations.terms import Named, Term, Whole, side_by_side, stacked


@dataclass(frozen=True)
class CompanionBasis:
    """`vectors` are in the order in which they are found, the last first. `matrix` is P, or Q for a dual pair."""

    characteristic: Characteristic
    vectors: tuple[Named, ...]
    matrix: Named
    inverse: Term
    inverse_is: Equation

    @property
    def is_identity(self) -> bool:
        return self.matrix.matrix == Matrix.identity(len(self.vectors))


def companion_basis(pair: Pair, *, full: bool) -> CompanionBasis:
    """p_n = B and p_j = A p_(j+1) + a_j B: the columns of [B AB …] times the Hankel matrix of the a_j."""
    phi, letter = characteristic(pair.A, pair.x, full=full), "q" if pair.dual else "p"
    vectors = [define(f"{letter}_{pair.order}", pair.B)]
    for j in range(pair.order - 1, 0, -1):
        vectors.append(define(f"{letter}_{j}", pair.acting(pair.A, vectors[-1]) + phi.a[j] * pair.B))
    matrix = define(letter.upper(), stacked(vectors[::-1]) if pair.dual else side_by_side(vectors[::-1]))
    inverse = Whole(matrix.inv())
    return CompanionBasis(phi, tuple(vectors), matrix, inverse, equal(inverse, inverse.value))
