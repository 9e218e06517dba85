"""The cofactor expansion of a determinant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.equations.equation import Equation
from cayley.equations.functions import det
from cayley.equations.terms import LiteralTerm, Named, Term, add, expanded, lift, multiply

MAX_NAMED_MINORS = 6
MAX_ROWS = 8
MAX_ENTRY_SIZE = 110


@dataclass(frozen=True)
class DeterminantSteps:
    """The working for a determinant."""

    method: Literal["direct", "crosswise", "triangular", "row", "column"]
    equation: Equation
    line: int = 0  # The row or column of a cofactor expansion, counted from 1.
    minors: tuple["DeterminantSteps", ...] = ()  # The expansions of the minors that were given names.

    @property
    def inner(self) -> list[Equation]:
        """The equations of all the named minors, in the order of their numbers."""
        return [*(minor.equation for minor in self.minors), *(e for minor in self.minors for e in minor.inner)]


def determinant_steps(heads: Sequence[Term], M: Matrix, result: LiteralTerm) -> DeterminantSteps:
    """Derive det M as an equation from the terms `heads` to `result`. Steps that are too many to follow are omitted."""
    is_heavy = M.height > MAX_ROWS or (M.height > 2 and any(_is_long(entry, M.height) for entry in M))
    if M.height == 1 or is_heavy or _minors_to_name(M, MAX_NAMED_MINORS) > MAX_NAMED_MINORS:
        return DeterminantSteps("direct", Equation((*(heads or [_bars(M)]), result)))
    return _expand(heads, M, result, count(1))


def _is_long(entry: Scalar, order: int) -> bool:
    """Return whether an entry is too long to show. A 3×3 determinant allows long numbers, which get rounded."""
    is_rounded = order == 3 and len(entry.num) <= 2 and all(g.kind is Kind.VARIABLE for g in entry.generators)
    return entry.size > MAX_ENTRY_SIZE and not is_rounded


def _expand(heads: Sequence[Term], M: Matrix, result: LiteralTerm, numbers: Iterator[int]) -> DeterminantSteps:
    start = (*heads, _bars(M))
    if Structure(M).is_triangular:
        diagonal = multiply(lift(M[k, k]) for k in range(M.height))
        return DeterminantSteps("triangular", Equation((*start, diagonal, result), diagonal))
    if M.height == 2:
        cross = _cross(M)
        return DeterminantSteps("crosswise", Equation((*start, cross, result), cross))
    on_row, line, places = _sparsest_line(M)
    values = [expanded(determinant(M.without(*place))) for place in places]
    minors: list[Term] = [_bars(M.without(*place)) for place in places]
    inner: list[DeterminantSteps] = []
    if M.height > 3:
        minors = [Named(f"M_{next(numbers)}", value) for value in values]
        for place, minor, value in zip(places, minors, values, strict=True):
            inner.append(_expand([minor], M.without(*place), value, numbers))

    def laplace(parts: Sequence[Term]) -> Term:
        terms = ((lift(M[i, j]) * part, (i + j) % 2) for (i, j), part in zip(places, parts, strict=True))
        return add(-term if odd else term for term, odd in terms)

    working = laplace(values)
    equation = Equation((*start, laplace(minors), working, result), working)
    return DeterminantSteps("row" if on_row else "column", equation, line + 1, tuple(inner))


def determinant_2x2(head: Term, M: Matrix) -> Equation:
    return Equation((head, working := _cross(M), lift(head.value)), working)


def _cross(M: Matrix) -> Term:
    return lift(M[0, 0]) * M[1, 1] - lift(M[0, 1]) * M[1, 0]


def _bars(M: Matrix) -> Term:
    return det(LiteralTerm(M, "entries"))


def _sparsest_line(M: Matrix) -> tuple[bool, int, list[tuple[int, int]]]:
    rows = [(True, i, [(i, j) for j in range(M.width) if M[i, j]]) for i in range(M.height)]
    columns = [(False, j, [(i, j) for i in range(M.height) if M[i, j]]) for j in range(M.width)]
    return min(rows + columns, key=lambda line: len(line[2]))


def _minors_to_name(M: Matrix, enough: int) -> int:
    """Count the minors that an expansion would name, and stop once the count exceeds `enough`."""
    if M.height <= 3 or Structure(M).is_triangular:
        return 0
    total = 0
    for place in _sparsest_line(M)[2]:
        if total <= enough:
            total += 1 + _minors_to_name(M.without(*place), enough - total - 1)
    return total
