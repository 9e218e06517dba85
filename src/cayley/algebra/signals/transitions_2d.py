"""Compute the transition matrices T_ij in (Esz - Az - B)⁻¹ = Σ T_ij s^-(i+1) z^-(j+1), expanded in 1/z first."""

from dataclasses import dataclass, field

from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix

Index = tuple[int, int]


def coefficients_2d(p: Scalar, s: Scalar, z: Scalar) -> dict[Index, Scalar]:
    """Return the non-zero coefficient of each s^a z^b."""
    terms = ((dict(monomial), c) for monomial, c in p.collect([s.generator, z.generator]) if not is_zero(c))
    return {(powers.get(s.generator, 0), powers.get(z.generator, 0)): c for powers, c in terms}


def matrix_coefficients_2d(M: Matrix, s: Scalar, z: Scalar) -> dict[Index, Matrix]:
    parts = [[coefficients_2d(entry, s, z) for entry in row] for row in M.rows]
    indices = sorted({index for row in parts for entry in row for index in entry}, reverse=True)
    return {index: Matrix([entry.get(index, ZERO) for entry in row] for row in parts) for index in indices}


@dataclass
class TransitionMatrices:
    """The T_ij follow from d·ΣT = H, where `d` and `H` hold the coefficients of the determinant and the adjugate."""

    d: dict[Index, Scalar]
    H: dict[Index, Matrix]
    _known: dict[Index, Matrix] = field(default_factory=dict)

    @property
    def degrees(self) -> Index:
        return max(a for a, _ in self.d), max(b for _, b in self.d)

    @property
    def adjugate_degrees(self) -> Index:
        return max(a for a, _ in self.H), max(b for _, b in self.H)

    @property
    def lead(self) -> Index:
        """Return the highest power in z and then in s. The expansion is unique if this equals `degrees`."""
        return max(self.d, key=lambda index: index[::-1])

    @property
    def limits(self) -> Index:
        """Return n_1 and n_2, the degrees of the adjugate in s and z minus those of the determinant, plus one."""
        (r_1, r_2), (m_1, m_2) = self.degrees, self.adjugate_degrees
        return m_1 - r_1 + 1, m_2 - r_2 + 1

    def first_i(self, j: int) -> int:
        """Return the index below which every T_ij is zero."""
        p = self.lead[0]
        return p - 1 - self.adjugate_degrees[0] - (j + self.limits[1]) * (self.degrees[0] - p)

    def recursion(self, i: int, j: int) -> tuple[Index, list[tuple[Scalar, Index]]]:
        """Return the index of H and the pairs (c, index of T) in d_lead T_ij = H - Σ cT."""
        p, r = self.lead
        return (p - 1 - i, r - 1 - j), [(c, (i - p + a, j - r + b)) for (a, b), c in self.d.items() if (a, b) != (p, r)]

    def __getitem__(self, index: Index) -> Matrix:
        i, j = index
        zero = next(iter(self.H.values())) * 0
        if j < -self.limits[1] or i < self.first_i(j):
            return zero
        if index not in self._known:
            source, earlier = self.recursion(i, j)
            rest = sum((self[other] * c for c, other in earlier), zero)
            self._known[index] = (self.H.get(source, zero) - rest) / self.d[self.lead]
        return self._known[index]
