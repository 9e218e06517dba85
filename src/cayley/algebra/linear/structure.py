"""Recognise triangular, block, Jordan and companion matrices by inspection, without running the zero test."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix


@dataclass(frozen=True)
class JordanBlock:
    value: Scalar
    places: range


@dataclass(frozen=True, eq=False)
class Structure:
    A: Matrix

    @cached_property
    def is_upper(self) -> bool:
        return not any(self.A[i, j] for i in range(self.A.height) for j in range(i))

    @cached_property
    def is_triangular(self) -> bool:
        return self.is_upper or Structure(self.A.T).is_upper

    @property
    def is_diagonal(self) -> bool:
        return len(self.parts) == self.A.height

    @property
    def diagonal(self) -> list[Scalar]:
        return [self.A[k, k] for k in range(self.A.height)]

    @cached_property
    def blocks(self) -> list[range]:
        """Return the smallest diagonal blocks whose eigenvalues together are those of A."""
        return self._cut(range(self.A.height), lambda above, below: not (above and below))

    @cached_property
    def parts(self) -> list[range]:
        """Return the smallest diagonal blocks outside which A is zero."""
        return self._cut(range(self.A.height), lambda above, below: not (above or below))

    def _cut(self, places: range, may_cut: Callable[[bool, bool], bool]) -> list[range]:
        for k in range(1, len(places)):
            first, rest = places[:k], places[k:]
            above, below = (any(self.A[i, j] for i in a for j in b) for a, b in ((first, rest), (rest, first)))
            if may_cut(above, below):
                return [*self._cut(first, may_cut), *self._cut(rest, may_cut)]
        return [places]

    @cached_property
    def jordan(self) -> list[JordanBlock] | None:
        """Return the Jordan blocks if A is in Jordan form, and otherwise None."""
        blocks = [JordanBlock(self.A[part.start, part.start], part) for part in self.parts]
        entries = ((i, j, block.value) for block in blocks for i in block.places for j in block.places)
        is_jordan = all(self.A[i, j] == (value if i == j else int(j == i + 1)) for i, j, value in entries)
        return blocks if is_jordan else None

    @cached_property
    def companions(self) -> list[str]:
        """Return the row or column that holds the coefficients, for each companion form that A has."""
        backwards = range(self.A.height - 1, -1, -1)
        turned = self.A.select(backwards, backwards)
        views = {"last row": self.A, "first row": turned, "last column": self.A.T, "first column": turned.T}
        shifts = (line for line, M in views.items() if all(_is_unit(M, i, i + 1) for i in range(M.height - 1)))
        return list(shifts) if self.A.height > 1 else []


def _is_unit(M: Matrix, row: int, place: int) -> bool:
    return all(entry == int(j == place) for j, entry in enumerate(M.rows[row]))
