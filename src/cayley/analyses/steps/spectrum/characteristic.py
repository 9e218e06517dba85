"""The characteristic polynomial of a matrix, and the matrix powers that the Cayley-Hamilton theorem combines."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from cayley.algebra.characteristic import characteristic_coefficients, pencil
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import distinct
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.structure import Structure
from cayley.algebra.numeric.balls import is_negligible
from cayley.algebra.polynomials import coefficients, from_coefficients
from cayley.analyses.steps.numbers import coefficient_form
from cayley.analyses.steps.spectrum.determinant import DeterminantSteps, determinant_2x2, determinant_steps
from cayley.analyses.steps.state_space import resolvent_pencil
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import det, trace
from cayley.equations.terms import (
    Named,
    Precomputed,
    RewrittenTerm,
    StepwiseTerm,
    Term,
    Written,
    add,
    expanded,
    factored,
    lift,
    multiply,
)

Way = Literal["single", "triangular", "companion", "two", "blocks", "expanded", "traces"]


@dataclass(frozen=True)
class CharacteristicSteps:
    """The working for the characteristic polynomial det(xI - A)."""

    A: Term
    shape: Structure
    way: Way
    polynomial: Named
    expansion: DeterminantSteps
    factors: Equation
    a: tuple[Named, ...]  # The coefficients a_0, …, a_(n-1).
    blocks: tuple[DeterminantSteps, ...] = ()  # The determinants of the diagonal blocks, if A is block triangular.
    traces: tuple[Equation, ...] = ()  # tr A and det A for two states, or tr A^k for Newton's identities.
    newton: tuple[Named, ...] = ()  # Newton's identities, if the determinant is too large to expand.


def characteristic_steps(
    A: Term, x: Scalar, *, full: bool, letter: str = "φ", coefficient: str = "a", known: Scalar | None = None
) -> CharacteristicSteps:
    """Derive det(xI - A) by the method that suits A. Pass it as `known` if a quicker method has found it."""
    ascending = characteristic_coefficients(A.matrix) if known is None else coefficients(known, x)
    value, formula = expanded(from_coefficients(ascending, x)), det(resolvent_pencil(A, x))
    polynomial = Named(f"{letter}({x.generator.name})", value)
    stated = equal(polynomial, formula if known is None else RewrittenTerm(known, formula), value)
    found = CharacteristicSteps(
        A=A,
        shape=Structure(A.matrix),
        way="expanded",
        polynomial=replace(polynomial, definition=stated),
        expansion=DeterminantSteps("direct", stated),
        factors=equal(polynomial, factored(value.value)),
        a=tuple(given(f"{coefficient}_{j}", Written(c, coefficient_form(x))) for j, c in enumerate(ascending[:-1])),
    )
    return _add_working(found, x) if full else found


def _add_working(found: CharacteristicSteps, x: Scalar) -> CharacteristicSteps:
    A, shape, n = found.A, found.shape, len(found.a)
    name, formula, value = found.expansion.equation.sides
    M, written = pencil(A.matrix, x), found.polynomial.written

    def by(way: Way, *between: Term) -> CharacteristicSteps:
        equation = Equation((name, formula, *between, value), *between[-1:])
        return replace(found, way=way, expansion=DeterminantSteps("direct", equation))

    if n == 1 or (shape.companions and not shape.is_triangular):
        return by("single" if n == 1 else "companion")
    if shape.is_triangular:
        return by("triangular", product_of_powers([M[k, k] for k in range(n)]))
    if n == 2 and not any(g.kind is Kind.VARIABLE for entry in A.matrix for g in entry.symbols):
        parts = Precomputed(trace(A)), Precomputed(det(A))
        traces = (equal(parts[0], add(map(lift, shape.diagonal)), parts[0].value), determinant_2x2(parts[1], A.matrix))
        return replace(by("two", lift(x**2) - lift(x) * parts[0] + parts[1]), traces=traces)
    if len(shape.blocks) > 1:
        inner = [M.select(places, places) for places in shape.blocks]
        factors = [determinant(block) for block in inner]
        # A block is not expanded if its rounded entries would need dozens of digits to give a negligible coefficient.
        blocks = (
            determinant_steps([], block, expanded(p))
            for block, p in zip(inner, factors, strict=True)
            if block.height > 1 and not _has_negligible_coefficient(p, x)
        )
        found = replace(by("blocks", product_of_powers(factors)), blocks=tuple(blocks))
        if all(block.way != "direct" and not block.minors for block in found.blocks):
            return found
    found = replace(found, way="expanded", blocks=(), expansion=determinant_steps((name, formula), M, written))
    is_numeric = not any(entry.symbols for entry in A.matrix)
    return _by_traces(found, A) if found.expansion.way == "direct" and is_numeric else found


def _has_negligible_coefficient(p: Scalar, x: Scalar) -> bool:
    return coefficient_form(x) == "coefficient" and any(map(is_negligible, coefficients(p, x)))


def product_of_powers(factors: Sequence[Scalar]) -> Term:
    counts = Counter(factor.key for factor in factors)
    return multiply(expanded(factor) ** counts[factor.key] for factor in distinct(factors))


def _by_traces(found: CharacteristicSteps, A: Term) -> CharacteristicSteps:
    """Apply Newton's identities, k a_(n-k) = -(tr A^k + a_(n-1) tr A^(k-1) + … + a_(n-k+1) tr A)."""
    a, n = found.a, len(found.a)
    traces = [Precomputed(trace(A**k)) for k in range(1, n + 1)]
    newton = []
    for k in range(1, n + 1):
        known = add([traces[k - 1], *(a[n - j] * traces[k - 1 - j] for j in range(1, k))])
        newton.append(define(a[n - k].label, -known if k == 1 else -(lift(1) / k * known), a[n - k].written))
    return replace(found, way="traces", traces=tuple(equal(t, t.value) for t in traces), newton=tuple(newton))


def product_step(result: Term, formula: Term) -> Equation:
    """Return the equation result = the formula with its values substituted = the value."""
    working = formula.substituted()
    return Equation((result, working, Written(result.value)), working)


def matrix_powers(A: Term, highest: int) -> tuple[list[Term], list[Equation]]:
    """Return I, A, …, A^highest, and the products that give the powers from A² on."""
    found = [A**0, A][: highest + 1]
    for k in range(2, highest + 1):
        found.append(StepwiseTerm(A**k, found[-1] @ A))
    return found, [product_step(found[k], A @ found[k - 1]) for k in range(2, highest + 1)]


def krylov_sequence(A: Term, v: Term, length: int, *, in_rows: bool = False) -> list[Term]:
    """Return v, Av, A²v, …, or v, vA, vA², … for a row v."""
    found = [v]
    for k in range(1, length):
        found.append(StepwiseTerm(v @ A**k, found[-1] @ A) if in_rows else StepwiseTerm(A**k @ v, A @ found[-1]))
    return found


def monic_sum(weights: Sequence[Term], terms: Sequence[Term]) -> Term:
    """Return terms[n] + weights[n-1]·terms[n-1] + … + weights[0]·terms[0]."""
    return add([terms[-1], *(c * term for c, term in zip(weights[::-1], terms[-2::-1], strict=True))])
