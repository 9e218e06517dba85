"""Gaussian elimination with its row operations, and the scaling of basis vectors."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.elimination import echelon, independent_columns
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.simple_numbers import is_simple_number
from cayley.equations.equation import Equation, Reduction, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term, hstack

MAX_ENTRY_SIZE = 32


@dataclass(frozen=True)
class Elimination:
    """The reduction of a matrix to row echelon form. The pivots are boxed in the last matrix shown."""

    start: Equation
    reductions: tuple[Reduction, ...]
    columns: tuple[int, ...]  # The pivot columns, counted from 1.
    rows: Matrix  # The non-zero rows of the echelon form.


def eliminate(M: Term) -> Elimination:
    form = echelon(M.matrix, readable=True)
    places = tuple(enumerate(form.columns))
    moves = [(k, move) for k, move in enumerate(form.steps) if move.operations]
    reductions = tuple(Reduction((move,), places if k == moves[-1][0] else places[: k + 1]) for k, move in moves)
    start = equal(M, LiteralTerm(M.matrix, "entries", () if moves else places))
    return Elimination(start, reductions, tuple(j + 1 for j in form.columns), form.matrix.select(range(form.rank)))


def are_simple(entries: Iterable[Scalar]) -> bool:
    """Return whether the entries are short enough for a reader to follow an elimination."""
    return all(
        x.size <= MAX_ENTRY_SIZE and is_simple_number(x) and all(g.kind is not Kind.ROOT for g in x.generators)
        for x in entries
    )


def primitive_vector(vector: Matrix) -> Matrix:
    """Scale a vector to clear its denominators and common numeric factor, and make its first term positive.

    >>> [x.integer for x in primitive_vector(Matrix([[Fraction(-2, 3)], [4]]))]
    [1, -6]
    """
    for j in range(vector.height):
        vector *= vector[j, 0].denominator
    numbers = [c for entry in vector for c, _ in entry.terms()]
    whole = Fraction(lcm(*(c.denominator for c in numbers)), gcd(*(c.numerator for c in numbers)))
    return vector * Scalar.of(whole if numbers[0] > 0 else -whole)


def named_vectors(letter: str, columns: Matrix, *, as_rows: bool = False) -> tuple[Named, ...]:
    vectors = (primitive_vector(columns.column(j)) for j in range(columns.width))
    return tuple(
        given(f"{letter}_{j}", LiteralTerm(v.T if as_rows else v, "entries")) for j, v in enumerate(vectors, 1)
    )


@pause_recording()
def independence_condition(vectors: Iterable[Term]) -> Scalar:
    """Return an expression such that the columns are independent wherever it is non-zero."""
    return independent_columns(hstack(vectors).matrix)[1]
