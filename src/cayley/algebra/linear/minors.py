"""Compute all the minors of a matrix, order by order."""

from collections.abc import Iterator
from itertools import combinations
from math import comb

from cayley.algebra.field.scalar import ONE, Scalar, total
from cayley.algebra.linear.matrix import Matrix

MinorIndex = tuple[tuple[int, ...], tuple[int, ...]]


def minors_by_order(matrix: Matrix, *, of_last_rows: bool = False) -> Iterator[dict[MinorIndex, Scalar]]:
    """Yield the non-zero minors of order 1, 2, …, keyed by rows and columns. Each order is expanded from the last.

    With `of_last_rows`, orders from 2 on have only the minors that cofactor expansion along first rows needs.
    """
    smaller: dict[MinorIndex, Scalar] = {((), ()): ONE}
    for order in range(1, min(matrix.shape) + 1):
        minors = {}
        start = matrix.height - order if of_last_rows and order > 1 else 0
        for rows in combinations(range(start, matrix.height), order):
            first = matrix.rows[rows[0]]
            for columns in combinations(range(matrix.width), order):
                minor = total(
                    (-first[j] if k % 2 else first[j]) * rest
                    for k, j in enumerate(columns)
                    if first[j] and (rest := smaller.get((rows[1:], columns[:k] + columns[k + 1 :])))
                )
                if minor:
                    minors[rows, columns] = minor
        if not minors:
            return
        yield minors
        smaller = minors


def can_list_minors(matrix: Matrix) -> bool:
    """Return whether all minors take about a second at most: up to 8×8 with one symbol, or 6×6 with more."""
    symbols = {symbol for entry in matrix for symbol in entry.symbols}
    return comb(matrix.height + matrix.width, matrix.height) <= (13_000 if len(symbols) <= 1 else 1000)
