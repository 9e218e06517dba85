"""Multi-input pole placement in block companion form, where feedback sets the last row of each block freely."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, islice, pairwise

from cayley.algebra.characteristic import companion
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar, product
from cayley.algebra.linear.elimination import inverse
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, degree, factorise
from cayley.algebra.roots import roots
from cayley.analyses.feedback.single_input import PlacementProblem
from cayley.analyses.steps.pairs.block_companion import BlockCompanionForm, block_companion_form
from cayley.equations.equation import define, given
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, factored, ruled_matrix

MAX_ALLOCATIONS = 120


@dataclass(frozen=True)
class PoleAllocation:
    """An allocation of the factors of the desired polynomial to groups of consecutive blocks."""

    sizes: tuple[int, ...]
    factors: tuple[LiteralTerm, ...]
    F: Matrix  # The closed-loop matrix in the new coordinates.
    keeps_couplings: bool = False  # True if F keeps the couplings on one side of the diagonal, which move no pole.


@dataclass(frozen=True)
class MultiInputGain:
    """The working for a gain from the block companion form."""

    K: Named
    form: BlockCompanionForm
    allocation: PoleAllocation
    F: Named
    Gamma: Named | None  # The non-zero rows of the transformed B, or None if they are I.
    K_bar: Named
    S: Named | None  # The matrix that inserts zero rows for inputs without a block.
    method: str = "blocks"


def multi_input_gain(design: PlacementProblem, *, may_decouple: bool = False) -> MultiInputGain:
    """Join the blocks into one companion matrix, or if `may_decouple` is true choose the smallest gain."""
    pair = design.rank_test.pair
    m, dualise = pair.channels, pair.dualise
    form = block_companion_form(design.rank_test, "o" if pair.dual else "c", full=design.full)
    rows, columns = [end - 1 for end in form.ends], [i - 1 for i in form.channels]
    A, mixing, desired = dualise(form.A.matrix), dualise(form.B.matrix).select(rows, columns), design.target.polynomial
    allocation = PoleAllocation(
        (pair.order,), (factored(desired.value),), companion(coefficients(desired.scalar, pair.x))
    )
    if may_decouple:
        with pause_recording():
            unmixing, T = inverse(mixing), dualise(form.T.matrix)
            options = [*islice(_allocations(A, form.ends, desired.scalar, pair.x), MAX_ALLOCATIONS), allocation]
            allocation = min(options, key=lambda option: _size(unmixing @ (A - option.F).select(rows) @ T))
    F = given("F", ruled_matrix(dualise(allocation.F), allocation.sizes, allocation.sizes, "entries"))
    new, present = (LiteralTerm(dualise(M.select(rows)), "entries") for M in (allocation.F, A))
    difference = new - present if design.sign > 0 else present - new
    K_bar = given(design.label[0] + "\u0304", LiteralTerm(difference.value, "entries"), difference)
    S = given("S", dualise(Matrix.identity(m).select(columns=columns))) if len(columns) < m else None
    Gamma = given("Γ", dualise(mixing)) if mixing != Matrix.identity(len(columns)) else None
    factors: list[Term | None] = [S, Gamma and Precomputed(Gamma.inv()), K_bar, form.T if form.basis else None]
    K = define(design.label, pair.multiply(*filter(None, factors)))
    return MultiInputGain(K=K, form=form, allocation=allocation, F=F, Gamma=Gamma, K_bar=K_bar, S=S)


def _size(K: Matrix) -> Fraction:
    """Return the sum of the squared entries, or a much larger measure of their length if any is not rational."""
    numbers = [entry.rational for entry in K]
    if None in numbers:
        return Fraction(10**60 * sum(entry.size for entry in K if entry))
    return sum((number**2 for number in numbers if number), Fraction(0))


def _allocations(A: Matrix, ends: list[int], desired: Scalar, x: Scalar) -> Iterator[PoleAllocation]:
    """Yield allocations of the poles to groups of blocks, starting with those that have the most groups."""
    factors = [factor for factor, exponent in factorise(desired, x) for _ in range(exponent)]
    for count in range(len(ends) - 1, -1, -1):
        for cuts in islice(combinations(ends[:-1], count), MAX_ALLOCATIONS):
            runs = list(pairwise((0, *cuts, A.height)))
            sizes, are_free = tuple(stop - start for start, stop in runs), [start + 1 in ends for start, _ in runs]
            for shares in _factor_partitions(factors, sizes, x):
                cells = [_diagonal_block(p, x, is_free=free) for p, free in zip(shares, are_free, strict=True)]
                F, named = Matrix.block_diagonal(cells), tuple(map(factored, shares))
                yield PoleAllocation(sizes, named, F)
                couplings = (_couplings(A, sizes, side) for side in (1, -1))
                for kept in filter(any, couplings):
                    yield PoleAllocation(sizes, named, F + kept, keeps_couplings=True)


def _factor_partitions(factors: list[Scalar], sizes: Sequence[int], x: Scalar) -> Iterator[tuple[Scalar, ...]]:
    """Yield the ways to multiply the factors into polynomials whose degrees are the given sizes."""
    if len(sizes) == 1:
        yield (product(factors),)
        return
    seen = set()
    for count in range(1, sizes[0] + 1):
        for chosen in islice(combinations(range(len(factors)), count), MAX_ALLOCATIONS):
            share = product(factors[k] for k in chosen)
            if degree(share, x) == sizes[0] and share.key not in seen:
                seen.add(share.key)
                rest = [factor for k, factor in enumerate(factors) if k not in chosen]
                yield from ((share, *others) for others in _factor_partitions(rest, sizes[1:], x))


def _diagonal_block(p: Scalar, x: Scalar, *, is_free: bool) -> Matrix:
    """Return a companion matrix for p, or the smaller [σ ω; -ω σ] if feedback can set the first row too."""
    first, *_ = roots(p, x)
    if is_free and degree(p, x) == 2 and first.centre is not None and first.frequency and first.frequency.rational:
        return Matrix([[first.centre, first.frequency], [-first.frequency, first.centre]])
    return companion(coefficients(p, x))


def _couplings(A: Matrix, sizes: Sequence[int], side: int) -> Matrix:
    """Return the entries of A below the diagonal blocks if `side` is 1, or above them if it is -1."""
    stops = list(accumulate(sizes))
    run = [sum(i >= stop for stop in stops) for i in range(A.height)]
    return Matrix.build(*A.shape, lambda i, j: A[i, j] if (run[i] - run[j]) * side > 0 else 0)
