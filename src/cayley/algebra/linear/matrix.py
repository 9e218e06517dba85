"""Define the immutable matrix of scalars."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import chain

from flint import fmpq, fmpq_mat

from cayley.algebra.field.ring import RATIONALS, join
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, dot, total
from cayley.algebra.field.zeros import is_zero


class Matrix:
    """A matrix is immutable and indexed from 0. The argument `width` is needed only if there are no rows.

    >>> A = Matrix([[1, 2], [3, 4]])
    >>> A @ A.T == Matrix([[5, 11], [11, 25]])
    True
    """

    def __init__(self, rows: Iterable[Iterable[Scalar | Fraction | int]], width: int = 0) -> None:
        self.rows = tuple([tuple([x if type(x) is Scalar else Scalar.of(x) for x in row]) for row in rows])
        self.height = len(self.rows)
        self.width = len(self.rows[0]) if self.rows else width

    @staticmethod
    def from_flint(numbers: fmpq_mat) -> Matrix:
        """Wrap a FLINT matrix. The `rows` are built only on first access."""
        matrix = Matrix.__new__(Matrix)
        matrix.numbers, matrix.height, matrix.width = numbers, numbers.nrows(), numbers.ncols()
        return matrix

    @cached_property
    def rows(self) -> tuple[tuple[Scalar, ...], ...]:
        assert self.numbers is not None
        constant = RATIONALS.context.constant
        return tuple(tuple(Scalar(RATIONALS, constant(x)) if x else ZERO for x in row) for row in self.numbers.tolist())

    @cached_property
    def numbers(self) -> fmpq_mat | None:
        """Return the FLINT matrix if there are at least four entries and all are rational, and otherwise None."""
        if self.height * self.width < 4 or not all(x.num.is_constant() and x.den.is_one() for x in self):
            return None
        return fmpq_mat(self.height, self.width, [x.num.leading_coefficient() for x in self])

    @staticmethod
    def build(height: int, width: int, entry: Callable[[int, int], Scalar | int]) -> Matrix:
        return Matrix(((entry(i, j) for j in range(width)) for i in range(height)), width)

    @staticmethod
    def zeros(height: int, width: int) -> Matrix:
        return Matrix([(ZERO,) * width] * height, width)

    @staticmethod
    @cache
    def identity(order: int) -> Matrix:
        return Matrix.diagonal([ONE] * order, order, order)

    @staticmethod
    def diagonal(entries: Sequence[Scalar], height: int, width: int) -> Matrix:
        return Matrix.build(height, width, lambda i, j: entries[i] if i == j < len(entries) else ZERO)

    @staticmethod
    def blocks(rows: Iterable[Sequence[Matrix]]) -> Matrix:
        bands = list(rows)
        joined = (sum(parts, ()) for band in bands for parts in zip(*(block.rows for block in band), strict=True))
        return Matrix(joined, sum(block.width for block in bands[0]))

    @staticmethod
    def block_diagonal(blocks: Sequence[Matrix]) -> Matrix:
        return Matrix.blocks(
            [block if i == j else Matrix.zeros(block.height, other.width) for j, other in enumerate(blocks)]
            for i, block in enumerate(blocks)
        )

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def is_square(self) -> bool:
        return self.height == self.width

    @property
    def _is_packed(self) -> bool:
        return self.__dict__.get("numbers") is not None

    @property
    def is_zero(self) -> bool:
        return not self.numbers if self._is_packed else all(map(is_zero, self))

    @property
    def T(self) -> Matrix:
        return Matrix(zip(*self.rows, strict=True) if self.height else [()] * self.width, self.height)

    def __getitem__(self, place: tuple[int, int]) -> Scalar:
        return self.rows[place[0]][place[1]]

    def __iter__(self) -> Iterator[Scalar]:
        return chain.from_iterable(self.rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix) or self.shape != other.shape:
            return False
        if self is other or (self._is_packed and other._is_packed):
            return self is other or self.numbers == other.numbers
        return all(a is b or not (a or b) or a == b or is_zero(a - b) for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return f"Matrix({self.rows})"

    def select(self, rows: Iterable[int] | None = None, columns: Iterable[int] | None = None) -> Matrix:
        kept = list(range(self.width) if columns is None else columns)
        chosen = self.rows if rows is None else [self.rows[i] for i in rows]
        return Matrix(((row[j] for j in kept) for row in chosen), len(kept))

    def without(self, row: int, column: int) -> Matrix:
        return self.select((i for i in range(self.height) if i != row), (j for j in range(self.width) if j != column))

    def row(self, i: int) -> Matrix:
        return self.select(rows=[i])

    def column(self, j: int) -> Matrix:
        return self.select(columns=[j])

    def map(self, function: Callable[[Scalar], Scalar]) -> Matrix:
        return Matrix((map(function, row) for row in self.rows), self.width)

    def trace(self) -> Scalar:
        return total(row[i] for i, row in enumerate(self.rows))

    def __add__(self, other: Matrix) -> Matrix:
        if self.numbers is not None and other.numbers is not None:
            return Matrix.from_flint(self.numbers + other.numbers)
        pairs = (zip(*rows, strict=True) for rows in zip(self.rows, other.rows, strict=True))
        return Matrix(((a + b if a and b else a or b for a, b in row) for row in pairs), self.width)

    def __neg__(self) -> Matrix:
        return self.map(Scalar.__neg__) if self.numbers is None else Matrix.from_flint(-self.numbers)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __mul__(self, factor: Scalar | int) -> Matrix:
        if self.numbers is not None and (number := Scalar.of(factor).rational) is not None:
            return Matrix.from_flint(self.numbers * fmpq(number.numerator, number.denominator))
        return self.map(lambda entry: entry * factor if entry else entry)

    def __truediv__(self, divisor: Scalar | int) -> Matrix:
        return self * (ONE / divisor)

    def __matmul__(self, other: Matrix) -> Matrix:
        if self.width != other.height:
            raise ValueError(f"cannot multiply {self.shape} by {other.shape}")
        if self.numbers is not None and other.numbers is not None:
            return Matrix.from_flint(self.numbers * other.numbers)
        # An elementary matrix is mostly unit rows and columns, which only pick out lines of the other factor.
        if sum(x is ZERO for x in other) > sum(x is ZERO for x in self):
            return other.T._combining_rows_of(self.T).T
        return self._combining_rows_of(other)

    def _combining_rows_of(self, other: Matrix) -> Matrix:
        ring = reduce(join, dict.fromkeys([entry.ring for entry in chain(self, other)]), RATIONALS)

        @cache
        def line(k: int) -> list[Scalar | None]:
            return [b.in_ring(ring) if b else None for b in other.rows[k]]

        def combined(row: Sequence[Scalar]) -> Sequence[Scalar]:
            places = [k for k, a in enumerate(row) if a is not ZERO and a]
            if len(places) == 1 and row[places[0]] is ONE:
                return other.rows[places[0]]
            terms = [(row[k].in_ring(ring), line(k)) for k in places]
            return [dot([(a, b) for a, bs in terms if (b := bs[j]) is not None]) for j in range(other.width)]

        return Matrix(map(combined, self.rows), other.width)

    def __pow__(self, exponent: int) -> Matrix:
        if exponent < 0:
            raise ValueError("invert the matrix first")
        if exponent <= 1:
            return self if exponent else Matrix.identity(self.height)
        half = self ** (exponent // 2)
        return half @ half @ self if exponent % 2 else half @ half


def are_identical(a: Scalar | Matrix, b: Scalar | Matrix) -> bool:
    """Return whether the normal forms are equal. Unlike `==` on matrices, this never runs the zero test."""
    if a is b or isinstance(a, Scalar) or isinstance(b, Scalar):
        return a is b or (isinstance(a, Scalar) and isinstance(b, Scalar) and a == b)
    if a.shape != b.shape or (a._is_packed and b._is_packed):
        return a.shape == b.shape and a.numbers == b.numbers
    return all(x is y or x == y for x, y in zip(a, b, strict=True))
