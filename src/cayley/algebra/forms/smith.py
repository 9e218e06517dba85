"""Compute the Smith form by elementary operations, with the pivots that one would choose by hand."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from math import lcm
from typing import Literal

from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.operations import AddMultiple, EliminationStep, ScaleLine, SwapLines, fraction_free_add
from cayley.algebra.polynomials import degree, divide, divides, leading

MAX_STEPS = 10
MAX_ENTRY_SIZE = 44
MAX_SCALE = 36
MAX_FRACTION_FREE_ORDER = 8

PivotOutcome = Literal["whole", "cleared", "remainder", "indivisible", "monic"]


@dataclass(frozen=True)
class PivotRound:
    """A round holds the steps for one pivot, which is found at `place` and moved to (`corner`, `corner`).

    Its outcome is "cleared" if the pivot's row and column are now zero, and "remainder" if a division left a smaller
    entry. It is "indivisible" if the pivot does not divide the entry at `place`, whose row is then added to the
    pivot's. Two outcomes only scale rows: "whole" clears fractions at the start, and "monic" normalises at the end.
    """

    outcome: PivotOutcome
    corner: int
    place: tuple[int, int]
    steps: tuple[EliminationStep, ...]


@dataclass(frozen=True)
class SmithDecomposition:
    """The Smith form is S = UPV, with U and V unimodular."""

    S: Matrix
    U: Matrix
    V: Matrix
    rounds: tuple[PivotRound, ...]

    @property
    def invariants(self) -> list[Scalar]:
        return [self.S[k, k] for k in range(min(self.S.shape)) if not is_zero(self.S[k, k])]


def smith(P: Matrix, x: Scalar, *, fraction_free: bool = True) -> SmithDecomposition:
    """Reduce P to Smith form. With `fraction_free`, a row or column is scaled where a fraction would otherwise appear.

    That helps the reader. In a large matrix it would only swell the numbers, so it is skipped there.
    """
    fraction_free = fraction_free and max(P.shape) <= MAX_FRACTION_FREE_ORDER
    rounds = tuple(round_ for round_ in _rounds(P, x, fraction_free) if round_.steps)
    S, U, V = P, Matrix.identity(P.height), Matrix.identity(P.width)
    for step in (step for round_ in rounds for step in round_.steps):
        S = step.after
        U, V = (step.apply_to(U), V) if step.on_rows else (U, step.apply_to(V))
    return SmithDecomposition(S, U, V, rounds)


@pause_recording()
def is_small_reduction(P: Matrix, x: Scalar) -> bool:
    """Return whether the reduction is short enough to do by hand. It stops at the first limit that is passed."""
    matrices = chain([P], (step.after for round_ in _rounds(P, x, fraction_free=True) for step in round_.steps))
    return all(k <= MAX_STEPS and all(p.size <= MAX_ENTRY_SIZE for p in M) for k, M in enumerate(matrices))


def _rounds(M: Matrix, x: Scalar, fraction_free: bool) -> Iterator[PivotRound]:
    """Yield the rounds. This terminates, as each finishes a diagonal entry or lowers the least remaining degree."""
    corner = 0
    if fraction_free and any(i != j for i, j in _remaining(M, 0)) and (scalings := _without_fractions(M)):
        step = EliminationStep.make(M, scalings, on_rows=True)
        yield PivotRound("whole", corner, (0, 0), (step,))
        M = step.after
    while (place := _best_pivot(M, corner, x)) is not None:
        round_ = _eliminate(M, corner, place, x, fraction_free)
        while True:
            yield round_
            M = round_.steps[-1].after if round_.steps else M
            if round_.outcome == "remainder":
                break
            if (entry := _indivisible_entry(M, corner, x)) is None:
                corner += 1
                break
            step = EliminationStep.make(M, [AddMultiple(corner, entry[0], Scalar.of(1))], on_rows=True)
            yield PivotRound("indivisible", corner, entry, (step,))
            M = step.after
            round_ = _eliminate(M, corner, (corner, corner), x, fraction_free)
    scalings = [ScaleLine(k, 1 / c) for k in range(corner) if (c := leading(M[k, k], x)) != 1]
    if scalings:
        yield PivotRound("monic", corner, (0, 0), (EliminationStep.make(M, scalings, on_rows=True),))


def _without_fractions(M: Matrix) -> list[ScaleLine]:
    commons = (lcm(*(p.coefficient_denominator for p in row if p.den.is_one())) for row in M.rows)
    return [ScaleLine(i, Scalar.of(common)) for i, common in enumerate(commons) if 1 < common <= MAX_SCALE]


def _remaining(M: Matrix, corner: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(corner, M.height) for j in range(corner, M.width) if not is_zero(M[i, j])]


def _best_pivot(M: Matrix, corner: int, x: Scalar) -> tuple[int, int] | None:
    """Choose by least degree, then by fewest new parameter conditions, smallest size and fewest operations."""
    places = _remaining(M, corner)
    degrees = {place: degree(M[place], x) for place in places}
    in_row, in_column = (Counter(place[side] for place in places) for side in (0, 1))
    least = min(degrees.values(), default=0)

    def cost(place: tuple[int, int]) -> tuple[int, ...]:
        top = leading(M[place], x)
        neighbours = in_row[place[0]] + in_column[place[1]]
        swaps = (place[0] != corner) + (place[1] != corner)
        return len(critical_factors([top.numerator])), top.size, neighbours + swaps, M[place].size

    return min((place for place in places if degrees[place] == least), key=cost, default=None)


def _eliminate(M: Matrix, corner: int, place: tuple[int, int], x: Scalar, fraction_free: bool) -> PivotRound:
    moves = []
    for on_rows, line in zip((True, False), place, strict=True):
        if line != corner:
            moves.append(EliminationStep.make(M, [SwapLines(corner, line)], on_rows=on_rows))
            M = moves[-1].after
    for on_rows in (True, False):
        entries = list(M.column(corner) if on_rows else M.row(corner))
        divisions = {k: divide(entries[k], entries[corner], x) for k in range(corner + 1, len(entries))}
        operations = [
            fraction_free_add(M, k, corner, q, on_rows=on_rows) if fraction_free else AddMultiple(k, corner, -q)
            for k, (q, _) in divisions.items()
            if q
        ]
        if operations:
            moves.append(EliminationStep.make(M, operations, on_rows=on_rows))
            M = moves[-1].after
        if not all(is_zero(rest) for _, rest in divisions.values()):
            return PivotRound("remainder", corner, place, tuple(moves))
    return PivotRound("cleared", corner, place, tuple(moves))


def _indivisible_entry(M: Matrix, corner: int, x: Scalar) -> tuple[int, int] | None:
    if degree(M[corner, corner], x) == 0:
        return None
    places = [place for place in _remaining(M, corner + 1) if not divides(M[corner, corner], M[place], x)]
    return min(places, key=lambda place: degree(M[place], x), default=None)
