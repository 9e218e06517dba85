"""Single-input pole placement by the canonical form, by Ackermann's formula, or by matching coefficients.

The closed loop is A + sign·BK, where `sign` is the sign of the feedback. For a dual pair it is A - LC.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from cayley.algebra.field.calculus import derivative, substitute
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.linear.elimination import particular_solution, reduced_echelon
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import coefficients, divide
from cayley.analyses.feedback.desired_polynomial import DesiredPolynomial
from cayley.analyses.steps.linear.inverse import InverseSteps, inverse_steps
from cayley.analyses.steps.linear.substitution import SubstitutionSteps, substitution_steps
from cayley.analyses.steps.pairs.companion import CompanionBasis, companion_basis
from cayley.analyses.steps.pairs.rank_test import RankTest
from cayley.analyses.steps.spectrum.characteristic import (
    CharacteristicSteps,
    characteristic_steps,
    matrix_powers,
    monic_sum,
)
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, expanded, factored, lift


@dataclass(frozen=True)
class PlacementProblem:
    """A pair and its desired polynomial, with the conventions for the gain."""

    rank_test: RankTest
    target: DesiredPolynomial
    sign: int
    full: bool
    label: str = "K"
    layout: str = "last-row"


@dataclass(frozen=True)
class CanonicalFormGain:
    """The working for a gain from the controllable canonical form."""

    K: Named
    characteristic: CharacteristicSteps
    layout: str
    basis: CompanionBasis | None = None  # None if the pair is already in companion form.
    K_bar: Named | None = None
    method: str = "canonical"


@dataclass(frozen=True)
class AckermannGain:
    K: Named
    inverse: InverseSteps
    q: Named
    products: list[Equation]
    value: Named
    method: str = "ackermann"


@dataclass(frozen=True)
class MatchingGain:
    """The working for a gain by matching the coefficients of the closed-loop and desired polynomials."""

    K: Named
    unknown: Named
    loop: Named
    characteristic: CharacteristicSteps
    factors: Equation | None  # The polynomial with its uncontrollable factor split off.
    matches: tuple[Equation, ...]  # The equations for the coefficients, from the highest power down.
    substitution: SubstitutionSteps
    method: str = "matching"

    @property
    def remaining_values(self) -> list[Equation]:
        """The entries of the gain that no single equation gives directly."""

        def subject(equation: Equation) -> Scalar:
            side = equation.sides[0]
            return (side.term if isinstance(side, BoundTerm) else side).scalar

        return [value for value in self.substitution.values if subject(value) not in map(subject, self.matches)]


def closed_loop_formula(pair: Pair, K: Term, sign: int) -> Term:
    return pair.A + pair.multiply(pair.B, K) if sign > 0 else pair.A - pair.multiply(pair.B, K)


def closed_loop_matrix(pair: Pair, K: Term, sign: int) -> Named:
    return define("A_e" if pair.dual else "A_cl", closed_loop_formula(pair, K, sign), form="entries")


def closed_loop_output(C: Term, D: Term | None, K: Term, sign: int) -> Term:
    return C if D is None else Precomputed(C + D @ K if sign > 0 else C - D @ K)


def polynomial_label(pair: Pair) -> str:
    """Return the name of the characteristic polynomial of the closed loop, or of the observer error."""
    return "φ_e" if pair.dual else "φ_cl"


def canonical_form_gain(design: PlacementProblem) -> CanonicalFormGain:
    """Find K in a companion form whose coefficients are in a row, since feedback changes only one row of A."""
    pair = design.rank_test.pair
    layout = pair.companion or ("first-row" if design.layout == "first-row" else "last-row")
    basis = None if pair.companion else companion_basis(pair, layout, full=design.full)
    phi = basis.characteristic if basis else characteristic_steps(pair.A, pair.x, full=design.full)
    pairs = list(zip(phi.a, design.target.d, strict=True))[:: -1 if layout == "first-row" else 1]
    differences = pair.stack(a - d if design.sign > 0 else d - a for a, d in pairs)
    if basis is None:
        weight = next(entry for entry in pair.B.matrix if entry)
        K = define(design.label, differences if weight == 1 else differences / weight)
        return CanonicalFormGain(K, phi, layout)
    K_bar = define(design.label[0] + "\u0304", differences)
    K = define(design.label, pair.multiply(K_bar, basis.inverse.term))
    return CanonicalFormGain(K, phi, layout, basis, K_bar)


def ackermann_gain(design: PlacementProblem) -> AckermannGain:
    pair, inverse = design.rank_test.pair, inverse_steps(design.rank_test.matrix, full=design.full)
    q = define("q", pair.multiply(lift(pair.dualise(Matrix.identity(pair.order).row(pair.order - 1))), inverse.term))
    listed, products = matrix_powers(pair.A, pair.order)
    label = design.target.polynomial.label.partition("(")[0] + f"({pair.A.label})"
    value = define(label, monic_sum([d.written for d in design.target.d], listed))
    K = define(design.label, -pair.multiply(q, value) if design.sign > 0 else pair.multiply(q, value))
    return AckermannGain(K=K, inverse=inverse, q=q, products=products, value=value)


def matching_gain(design: PlacementProblem, fixed: Named | None = None) -> MatchingGain:
    """Match the coefficients, which are linear in K since BK has rank one. The target omits the `fixed` factor."""
    pair, n, d = design.rank_test.pair, design.rank_test.pair.order, design.target.d[::-1]
    k = [variable(f"{design.label[0].lower()}_{j}") for j in range(1, n + 1)]
    unknown = given(design.label, pair.dualise(Matrix([k])))
    loop = closed_loop_matrix(pair, unknown, design.sign)
    phi = characteristic_steps(loop, pair.x, full=design.full, letter=polynomial_label(pair))
    movable = divide(phi.polynomial.scalar, fixed.scalar, pair.x)[0] if fixed else phi.polynomial.scalar
    actual, at_zero = coefficients(movable, pair.x)[-2::-1], {symbol.generator: ZERO for symbol in k}
    M = Matrix([derivative(c, symbol) for symbol in k] for c in actual)
    right = [desired.scalar - substitute(c, at_zero) for c, desired in zip(actual, d, strict=True)]
    gain = particular_solution(*reduced_echelon(Matrix.blocks([[M, Matrix([right]).T]])))
    values = {symbol.generator: value for symbol, value in zip(k, gain, strict=True)}
    return MatchingGain(
        K=given(design.label, LiteralTerm(pair.dualise(Matrix([gain])))),
        unknown=unknown,
        loop=loop,
        characteristic=phi,
        factors=equal(phi.polynomial, factored(fixed.value) * expanded(movable)) if fixed else None,
        matches=tuple(equal(BoundTerm(lift(c), values), desired.written) for c, desired in zip(actual, d, strict=True)),
        substitution=substitution_steps(M if design.full else None, right, list(map(lift, k)), gain, values),
    )


SingleInputGain = CanonicalFormGain | AckermannGain | MatchingGain
METHODS: Mapping[str, Callable[[PlacementProblem], SingleInputGain]] = {
    "canonical": canonical_form_gain,
    "ackermann": ackermann_gain,
    "matching": matching_gain,
}
