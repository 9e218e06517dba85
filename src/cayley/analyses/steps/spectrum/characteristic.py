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
    LiteralTerm,
    Named,
    Precomputed,
    RewrittenTerm,
    StepwiseTerm,
    Term,
    add,
    expanded,
    factored,
    lift,
    multiply,
)

Method = Literal["single", "triangular", "companion", "two", "blocks", "expanded", "traces"]


@dataclass(frozen=True)
class CharacteristicSteps:
    """The working for the characteristic polynomial det(xI - A)."""

    A: Term
    shape: Structure
    method: Method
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
    """Derive det(xI - A) by the method that suits A. Pass it as `known` if a quicker method has found it.

    >>> from cayley.algebra.field.scalar import variable
    >>> from cayley.algebra.linear.matrix import Matrix
    >>> steps = characteristic_steps(lift(Matrix([[0, 1], [-2, -3]])), variable("s"), full=True)
    >>> steps.method, [a.scalar.integer for a in steps.a]
    ('companion', [2, 3])
    """
    ascending = characteristic_coefficients(A.matrix) if known is None else coefficients(known, x)
    value, formula = expanded(from_coefficients(ascending, x)), det(resolvent_pencil(A, x))
    polynomial = Named(f"{letter}({x.generator.name})", value)
    stated = equal(polynomial, formula if known is None else RewrittenTerm(known, formula), value)
    steps = CharacteristicSteps(
        A=A,
        shape=Structure(A.matrix),
        method="expanded",
        polynomial=replace(polynomial, definition=stated),
        expansion=DeterminantSteps("direct", stated),
        factors=equal(polynomial, factored(value.value)),
        a=tuple(given(f"{coefficient}_{j}", LiteralTerm(c, coefficient_form(x))) for j, c in enumerate(ascending[:-1])),
    )
    return _add_working(steps, x) if full else steps


def _add_working(steps: CharacteristicSteps, x: Scalar) -> CharacteristicSteps:
    A, shape, n = steps.A, steps.shape, len(steps.a)
    name, formula, value = steps.expansion.equation.sides
    M, written = pencil(A.matrix, x), steps.polynomial.written

    def by(method: Method, *between: Term) -> CharacteristicSteps:
        equation = Equation((name, formula, *between, value), *between[-1:])
        return replace(steps, method=method, expansion=DeterminantSteps("direct", equation))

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
        steps = replace(by("blocks", product_of_powers(factors)), blocks=tuple(blocks))
        if all(block.method != "direct" and not block.minors for block in steps.blocks):
            return steps
    steps = replace(steps, method="expanded", blocks=(), expansion=determinant_steps((name, formula), M, written))
    is_numeric = not any(entry.symbols for entry in A.matrix)
    return _by_traces(steps, A) if steps.expansion.method == "direct" and is_numeric else steps


def _has_negligible_coefficient(p: Scalar, x: Scalar) -> bool:
    return coefficient_form(x) == "coefficient" and any(map(is_negligible, coefficients(p, x)))


def product_of_powers(factors: Sequence[Scalar]) -> Term:
    counts = Counter(factor.key for factor in factors)
    return multiply(expanded(factor) ** counts[factor.key] for factor in distinct(factors))


def _by_traces(steps: CharacteristicSteps, A: Term) -> CharacteristicSteps:
    """Apply Newton's identities, k a_(n-k) = -(tr A^k + a_(n-1) tr A^(k-1) + … + a_(n-k+1) tr A)."""
    a, n = steps.a, len(steps.a)
    traces = [Precomputed(trace(A**k)) for k in range(1, n + 1)]
    newton = []
    for k in range(1, n + 1):
        known = add([traces[k - 1], *(a[n - j] * traces[k - 1 - j] for j in range(1, k))])
        newton.append(define(a[n - k].label, -known if k == 1 else -(lift(1) / k * known), a[n - k].written))
    return replace(steps, method="traces", traces=tuple(equal(t, t.value) for t in traces), newton=tuple(newton))


def product_step(result: Term, formula: Term) -> Equation:
    """Return the equation result = the formula with its values substituted = the value."""
    working = formula.substituted()
    return Equation((result, working, LiteralTerm(result.value)), working)


def matrix_powers(A: Term, highest: int) -> tuple[list[Term], list[Equation]]:
    """Return I, A, …, A^highest, and the products that give the powers from A² on."""
    powers = [A**0, A][: highest + 1]
    for k in range(2, highest + 1):
        powers.append(StepwiseTerm(A**k, powers[-1] @ A))
    return powers, [product_step(powers[k], A @ powers[k - 1]) for k in range(2, highest + 1)]


def krylov_sequence(A: Term, v: Term, length: int, *, in_rows: bool = False) -> list[Term]:
    """Return v, Av, A²v, …, or v, vA, vA², … for a row v."""
    vectors = [v]
    for k in range(1, length):
        vectors.append(StepwiseTerm(v @ A**k, vectors[-1] @ A) if in_rows else StepwiseTerm(A**k @ v, A @ vectors[-1]))
    return vectors


def monic_sum(weights: Sequence[Term], terms: Sequence[Term]) -> Term:
    """Return terms[n] + weights[n-1]·terms[n-1] + … + weights[0]·terms[0]."""
    return add([terms[-1], *(c * term for c, term in zip(weights[::-1], terms[-2::-1], strict=True))])
