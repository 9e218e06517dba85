"""The change of basis that takes a single-input or single-output pair to companion form."""

from dataclasses import dataclass

from cayley.algebra.characteristic import companion
from cayley.algebra.field.scalar import ONE
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Equation, define, equal
from cayley.equations.functions import det
from cayley.equations.terms import Named


@dataclass(frozen=True)
class CompanionBasis:
    """The basis vectors of the companion form, and the transformation that they make up."""

    characteristic: CharacteristicSteps
    layout: str
    vectors: tuple[Named, ...]  # The vectors in the order in which they are computed.
    matrix: Named  # P, or Q for a dual pair.
    inverse: InverseSteps

    @property
    def determinant(self) -> Equation:
        return equal(det(self.matrix), det(self.matrix).value)

    @property
    def is_identity(self) -> bool:
        return self.matrix.matrix == Matrix.identity(len(self.vectors))


def companion_basis(pair: Pair, layout: str, *, full: bool) -> CompanionBasis:
    """Build the basis by the recursion p ← Ap + a_j B from p = B. The last-column layout omits the term a_j B."""
    phi, letter, n = characteristic_steps(pair.A, pair.x, full=full), "q" if pair.dual else "p", pair.order
    numbers = range(n, 0, -1) if layout == "last-row" else range(1, n + 1)
    vectors = [define(f"{letter}_{numbers[0]}", pair.B)]
    for number, a in zip(numbers[1:], phi.a[:0:-1], strict=True):
        moved = pair.multiply(pair.A, vectors[-1])
        vectors.append(define(f"{letter}_{number}", moved if layout == "last-column" else moved + a * pair.B))
    ordered = vectors[::-1] if layout == "last-row" else vectors
    matrix = define(letter.upper(), pair.stack(ordered))
    return CompanionBasis(phi, layout, tuple(vectors), matrix, inverse_steps(matrix, full=full))


def companion_pair(basis: CompanionBasis) -> tuple[Matrix, Matrix]:
    """Return the matrices that A and B must have in this basis."""
    F, n = companion([*(a.scalar for a in basis.characteristic.a), ONE]), len(basis.vectors)
    backwards, unit = range(n - 1, -1, -1), Matrix.identity(n).column(n - 1 if basis.layout == "last-row" else 0)
    return {"last-row": F, "first-row": F.select(backwards, backwards), "last-column": F.T}[basis.layout], unit
