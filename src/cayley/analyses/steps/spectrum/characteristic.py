"""The characteristic polynomial, its coefficients, and the powers that go with them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cayley.algebra.characteristic import characteristic_coefficients, pencil
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.polynomials import coefficients, from_coefficients
from cayley.analyses.steps.model import resolvent_pencil
from cayley.analyses.steps.spectrum.determinant import Expansion, expansion
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import det, trace
from cayley.equations.terms import Named, Restated, Stepwise, Term, Whole, Written, add, expanded, factored, lift


@dataclass(frozen=True)
class Characteristic:
    """`a` is a_0 … a_(n-1). Where the determinant is too big to expand, `traces` and `newton` find them instead."""

    polynomial: Named
    expansion: Expansion
    factors: Equation
    a: tuple[Named, ...]
    traces: tuple[Equation, ...] = ()
    newton: tuple[Named, ...] = ()


def characteristic(
    A: Term, x: Scalar, *, full: bool, letter: str = "φ", coefficient: str = "a", known: Scalar | None = None
) -> Characteristic:
    """`known` is det(xI - A), if that has been worked out in a quicker way."""
    ascending = characteristic_coefficients(A.matrix) if known is None else coefficients(known, x)
    value = expanded(from_coefficients(ascending, x))
    polynomial = Named(f"{letter}({x.generator.name})", value)
    formula = det(resolvent_pencil(A, x))
    heads = (polynomial, formula if known is None else Restated(known, formula))
    steps = expansion(heads, pencil(A.matrix, x), value) if full else Expansion("direct", equal(*heads, value))
    a = tuple(given(f"{coefficient}_{j}", c) for j, c in enumerate(ascending[:-1]))
    found = Characteristic(
        replace(polynomial, definition=equal(*heads, value)), steps, equal(polynomial, factored(value.value)), a
    )
    is_numeric = not any(entry.symbols for entry in A.matrix)
    return _by_traces(found, A) if full and steps.way == "direct" and len(a) > 1 and is_numeric else found


def _by_traces(found: Characteristic, A: Term) -> Characteristic:
    """Newton's identities: k a_(n-k) = -(tr A^k + a_(n-1) tr A^(k-1) + … + a_(n-k+1) tr A)."""
    a, n = found.a, len(found.a)
    traces = [Whole(trace(A**k)) for k in range(1, n + 1)]
    newton = []
    for k in range(1, n + 1):
        known = add([traces[k - 1], *(a[n - j] * traces[k - 1 - j] for j in range(1, k))])
        newton.append(define(a[n - k].label, -known if k == 1 else -(lift(1) / k * known), a[n - k].written))
    return replace(found, traces=tuple(equal(t, t.value) for t in traces), newton=tuple(newton))


def step(result: Term, formula: Term) -> Equation:
    """result = the formula with its values put in = the value."""
    working = formula.substituted()
    return Equation((result, working, Written(result.value)), working)


def powers(A: Term, highest: int) -> tuple[list[Term], list[Equation]]:
    """I, A, …, A^highest, and the products that give those from A² on."""
    found = [A**0, A][: highest + 1]
    for k in range(2, highest + 1):
        found.append(Stepwise(A**k, found[-1] @ A))
    return found, [step(found[k], A @ found[k - 1]) for k in range(2, highest + 1)]


def orbit(A: Term, v: Term, length: int, *, in_rows: bool = False) -> list[Term]:
    """v, Av, A²v, …; or v, vA, vA², …"""
    found = [v]
    for k in range(1, length):
        found.append(Stepwise(v @ A**k, found[-1] @ A) if in_rows else Stepwise(A**k @ v, A @ found[-1]))
    return found


def monic_sum(weights: Sequence[Term], terms: Sequence[Term]) -> Term:
    """terms[n] + weights[n-1]·terms[n-1] + … + weights[0]·terms[0]."""
    return add([terms[-1], *(c * term for c, term in zip(weights[::-1], terms[-2::-1], strict=True))])
