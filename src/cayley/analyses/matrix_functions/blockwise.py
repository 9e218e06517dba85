"""The closed form of exp(At) or A^k for a triangular or block-diagonal matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import factorial
from typing import Literal

from cayley.algebra.field.functions import cos, exp, power, sin
from cayley.algebra.field.generators import impulse
from cayley.algebra.field.scalar import Scalar, product
from cayley.algebra.field.zeros import distinct
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.spectrum.characteristic import matrix_powers
from cayley.analyses.steps.spectrum.interpolation import InterpolationSteps, interpolation_steps
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term, Zero, add, identity, lift

MAX_TRIANGULAR_ROWS = 4

Method = Literal["shifted", "rotation", "triangular"]


@dataclass(frozen=True)
class BlockExponential:
    """The working for one diagonal block with more than one state.

    A "shifted" block is λI + N with N nilpotent, and a "rotation" is σI + ωN with N² = -I. For a "triangular" block the
    entries follow from the diagonal, since the result commutes with A. Any other has interpolation `steps`.
    """

    method: Method | None
    A: Named
    result: Equation
    facts: tuple[Equation | Named, ...] = ()
    working: tuple[Equation, ...] = ()
    steps: InterpolationSteps | None = None


def has_simple_blocks(shape: Structure, domain: TimeDomain) -> bool:
    return shape.is_diagonal or len(shape.parts) > 1 or _way(shape, domain) is not None


def _way(shape: Structure, domain: TimeDomain) -> Method | None:
    A, values = shape.A, len(distinct(shape.diagonal))
    if shape.is_triangular:
        return "shifted" if values == 1 else "triangular" if values == A.height <= MAX_TRIANGULAR_ROWS else None
    is_rotation = A.height == 2 and values == 1 and A[0, 1] == -A[1, 0]
    return "rotation" if is_rotation and not domain.is_discrete else None


def block_exponentials(
    A: Named, shape: Structure, result: Named, domain: TimeDomain, *, full: bool
) -> tuple[BlockExponential, ...]:
    """Derive each distinct diagonal block, and check it against its part of the known `result`."""
    for k in (places.start for places in shape.parts if len(places) == 1):
        equal(result.matrix[k, k], _taylor_coefficient(A.matrix[k, k], 0, domain))
    if len(shape.parts) == 1:
        return (_block(A, result, domain, full=full),) if A.matrix.height > 1 else ()
    blocks: list[BlockExponential] = []
    for places in (places for places in shape.parts if len(places) > 1):
        if all(block.A.matrix != A.matrix.select(places, places) for block in blocks):
            number, time = len(blocks) + 1, domain.time.generator.name
            A_k = given(f"A_{number}", LiteralTerm(A.matrix.select(places, places), "entries"))
            value = Named(f"Φ_{number}({time})", LiteralTerm(result.matrix.select(places, places)))
            blocks.append(_block(A_k, value, domain, full=full))
    return tuple(blocks)


def _block(A: Named, result: Named, domain: TimeDomain, *, full: bool) -> BlockExponential:
    method, value, n = _way(Structure(A.matrix), domain), modal_sum(result.matrix, domain), A.matrix.height
    corner = A.matrix[0, 0]
    if method == "triangular":
        modes = (_taylor_coefficient(A.matrix[k, k], 0, domain) for k in range(n))
        diagonal = tuple(equal(_entry(result, k, k, domain), mode) for k, mode in enumerate(modes))
        return BlockExponential(
            method, A, equal(result, value), diagonal, tuple(_off_diagonal(A.matrix, result, domain))
        )
    if method is None:
        steps = interpolation_steps(A, domain, full=full, label=result.label)
        return BlockExponential(None, A, equal(result, value), steps=steps)
    scale = A.matrix[0, 1] if method == "rotation" else Scalar.of(1)
    N = given("N", LiteralTerm((A.matrix - Matrix.identity(n) * corner) / scale, "entries"))
    split = equal(A, lift(corner) * identity(n) + lift(scale) * N)
    if method == "rotation":
        facts: tuple[Equation | Named, ...] = (split, N)
        if N.matrix == A.matrix:
            N, facts = A, ()
        waves = lift(cos(scale * domain.time)) * identity(n) + lift(sin(scale * domain.time)) * N
        formula = lift(exp(corner * domain.time)) * waves
        return BlockExponential(method, A, equal(result, formula, value), (*facts, equal(N**2, -identity(n))))
    listed, _ = matrix_powers(N, n)
    order = next(k for k, term in enumerate(listed) if term.matrix.is_zero)
    higher = (equal(term, LiteralTerm(term.value, "entries")) for term in listed[2:order])
    formula = add(lift(_taylor_coefficient(corner, j, domain)) * listed[j] for j in range(order))
    facts = (split, N, *higher, equal(listed[order], Zero(n, n)))
    return BlockExponential(method, A, equal(result, formula, value), facts)


def _taylor_coefficient(value: Scalar, j: int, domain: TimeDomain) -> Scalar:
    """Return the j-th Taylor coefficient of exp(λt) or λ^k as a function of λ, at λ = value."""
    time = domain.time
    if not domain.is_discrete:
        return time**j * exp(value * time) / factorial(j)
    if not value:
        return impulse(time - j)
    return product(time - i for i in range(j)) * power(value, time) / (value**j * factorial(j))


def _entry(result: Named, i: int, j: int, domain: TimeDomain) -> Term:
    return Named(f"f_{i + 1},{j + 1}({domain.time.generator.name})", LiteralTerm(result.matrix[i, j]))


def _off_diagonal(A: Matrix, result: Named, domain: TimeDomain) -> Iterator[Equation]:
    """Solve entry (i, j) of FA = AF for f_ij, starting next to the diagonal (Parlett's recurrence)."""
    n, F = A.height, result.matrix
    for i, j in sorted(((i, j) for i in range(n) for j in range(n) if i != j), key=lambda ij: abs(ij[0] - ij[1])):
        terms = [lift(A[k, j]) * _entry(result, i, k, domain) for k in range(n) if k != j and A[k, j] and F[i, k]]
        terms += [lift(-A[i, k]) * _entry(result, k, j, domain) for k in range(n) if k != i and A[i, k] and F[k, j]]
        if terms:
            yield equal(_entry(result, i, j, domain), add(terms) / (lift(A[i, i]) + -A[j, j]), F[i, j])
