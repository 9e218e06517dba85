"""Three ways to the one gain that gives a controllable pair with one input a chosen polynomial.

`sign` is that of the feedback: the closed loop is A + sign·BK.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from cayley.algebra.field.calculus import derivative, substitute
from cayley.algebra.field.scalar import ZERO, variable
from cayley.algebra.linear.elimination import solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients
from cayley.analyses.feedback.target import Target
from cayley.analyses.steps.model import Pair
from cayley.analyses.steps.pairs.companion import CompanionBasis, companion_basis
from cayley.analyses.steps.pairs.reach import Reach
from cayley.analyses.steps.spectrum.characteristic import Characteristic, characteristic, monic_sum, powers
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import Valued
from cayley.equations.terms import Named, Term, Whole, lift, side_by_side


@dataclass(frozen=True)
class Design:
    """What is asked for, and the `label` of the gain."""

    reach: Reach
    target: Target
    sign: int
    full: bool
    label: str = "K"
    layout: str = "last-row"


@dataclass(frozen=True)
class ByCanonicalForm:
    K: Named
    basis: CompanionBasis
    K_bar: Named
    method: str = "canonical"


@dataclass(frozen=True)
class ByAckermann:
    K: Named
    inverse_is: Equation
    q: Named
    products: list[Equation]
    value: Named
    method: str = "ackermann"


@dataclass(frozen=True)
class ByMatching:
    """`matches` are the equations for the coefficients, from the highest power down."""

    K: Named
    unknown: Named
    loop: Named
    characteristic: Characteristic
    matches: tuple[Equation, ...]
    solution: tuple[Equation, ...]
    method: str = "matching"


def closed_loop(pair: Pair, K: Term, sign: int) -> Term:
    return pair.A + pair.B @ K if sign > 0 else pair.A - pair.B @ K


def by_canonical_form(design: Design) -> ByCanonicalForm:
    """Feedback changes one row of A, so the coefficients must stand in a row."""
    is_reversed = design.layout == "first-row"
    basis = companion_basis(design.reach.pair, "first-row" if is_reversed else "last-row", full=design.full)
    pairs = list(zip(basis.characteristic.a, design.target.d, strict=True))[:: -1 if is_reversed else 1]
    K_bar = define("K̄", side_by_side(a - d if design.sign > 0 else d - a for a, d in pairs))
    return ByCanonicalForm(define(design.label, K_bar @ basis.inverse), basis, K_bar)


def by_ackermann(design: Design) -> ByAckermann:
    pair, inverse = design.reach.pair, Whole(design.reach.matrix.inv())
    q = define("q", lift(Matrix.identity(pair.order).row(pair.order - 1)) @ inverse)
    listed, products = powers(pair.A, pair.order)
    label = design.target.polynomial.label.partition("(")[0] + f"({pair.A.label})"
    value = define(label, monic_sum([d.written for d in design.target.d], listed))
    K = define(design.label, -(q @ value) if design.sign > 0 else q @ value)
    return ByAckermann(K, equal(inverse, inverse.value), q, products, value)


def by_matching(design: Design) -> ByMatching:
    """The coefficients of det(sI - A ± BK) are linear in K, as BK has rank one."""
    pair, n = design.reach.pair, design.reach.pair.order
    k = [variable(f"k_{j}") for j in range(1, n + 1)]
    unknown = given(design.label, Matrix([k]))
    loop = define("A_cl", closed_loop(pair, unknown, design.sign), form="entries")
    phi = characteristic(loop, pair.x, full=design.full, letter="φ_cl")
    found = coefficients(phi.polynomial.scalar, pair.x)[:-1]
    at_zero = {symbol.generator: ZERO for symbol in k}
    right = Matrix([d.scalar - substitute(c, at_zero)] for c, d in zip(found, design.target.d, strict=True))
    gain = solve(Matrix.build(n, n, lambda i, j: derivative(found[i], k[j])), right).T
    values = {symbol.generator: value for symbol, value in zip(k, gain, strict=True)}
    matches = [equal(Valued(lift(found[j]), values), design.target.d[j].written) for j in range(n)]
    solution = tuple(equal(Valued(lift(symbol), values), values[symbol.generator]) for symbol in k)
    return ByMatching(given(design.label, gain), unknown, loop, phi, tuple(matches[::-1]), solution)


SingleInput = ByCanonicalForm | ByAckermann | ByMatching
METHODS: Mapping[str, Callable[[Design], SingleInput]] = {
    "canonical": by_canonical_form,
    "ackermann": by_ackermann,
    "matching": by_matching,
}
