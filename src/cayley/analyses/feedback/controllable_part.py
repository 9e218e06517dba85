"""Pole placement for the controllable part of a pair, which may be the whole pair."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.polynomial_matrices import closed_loop_charpoly
from cayley.algebra.regions.cells import probe_points, symbols_of
from cayley.analyses.feedback.desired_polynomial import DesiredPolynomial
from cayley.analyses.feedback.multi_input import MultiInputGain, multi_input_gain
from cayley.analyses.feedback.single_input import (
    METHODS,
    PlacementProblem,
    SingleInputGain,
    closed_loop_matrix,
    matching_gain,
    polynomial_label,
)
from cayley.analyses.rounding_constraints import RoundingConstraint, gain_constraints
from cayley.analyses.specialisation import evaluate_at, parameter_values
from cayley.analyses.steps.pairs.decomposition import Decomposition
from cayley.analyses.steps.pairs.rank_test import RankTest, rank_test
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps, characteristic_steps
from cayley.analyses.steps.state_space import Pair
from cayley.equations.equation import Equation, define, equal, given
from cayley.equations.terms import LiteralTerm, Named, Term, Zero, lift

MAX_LOOP_SIZE = 300


@dataclass(frozen=True)
class ClosedLoopSample:
    values: tuple[Equation, ...]
    loop: Named
    characteristic: CharacteristicSteps


@dataclass(frozen=True)
class Placement:
    """A gain that places the controllable poles, with the closed loop that it gives."""

    rank_test: RankTest | None  # The rank test of the controllable part, or None if there is no such part.
    gain: SingleInputGain | MultiInputGain | None  # The design for that part.
    K: Named
    loop: Named
    characteristic: CharacteristicSteps
    assumed: tuple[Scalar, ...]
    coupling: Named | None = None

    def rounding_constraints(self, pair: Pair, sign: int) -> tuple[RoundingConstraint, ...]:
        A, B, K = (pair.dualise(M.matrix) for M in (pair.A, pair.B, self.K))
        return gain_constraints(A, B, K, sign, discrete=pair.is_discrete)

    def single(self, desired: DesiredPolynomial, sign: int) -> Equation:
        """Return the gain for a part with one state, as the shift of its pole divided by its input coefficient."""
        assert self.gain is not None and self.rank_test is not None
        a, b, pole = self.rank_test.pair.A.matrix[0, 0], self.rank_test.pair.B.matrix[0, 0], -desired.d[0].scalar
        shift = lift(Matrix([[pole if sign > 0 else a]])) - lift(Matrix([[a if sign > 0 else pole]]))
        return equal(self.gain.K, shift / b, self.gain.K.written)

    @cached_property
    def sample(self) -> ClosedLoopSample | None:
        """A check at sample parameter values, if the symbolic closed loop is too long to follow."""
        loop, x = self.loop.matrix, variable(self.characteristic.polynomial.label[-2])
        symbols = symbols_of(list(loop))
        if not symbols or loop.height < 3 or sum(entry.size for entry in loop if entry) <= MAX_LOOP_SIZE:
            return None
        for point in probe_points(symbols, 30):
            with suppress(ZeroDivisionError, UnsupportedError), pause_recording():
                there = given("A_0", LiteralTerm(evaluate_at(loop, point), "entries"))
                phi = characteristic_steps(there, x, full=True, letter="φ_0")
                equal(phi.polynomial, evaluate_at(self.characteristic.polynomial.scalar, point))
                return ClosedLoopSample(parameter_values(point), there, phi)
        return None

    @property
    def is_direct(self) -> bool:
        """True if the gain was found without decomposing the pair."""
        return self.gain is not None and self.gain.K is self.K


def place_controllable(design: PlacementProblem, parts: Decomposition | None, method: str) -> Placement:
    pair = design.rank_test.pair
    if pair.channels > 1 and method not in ("auto", "canonical"):
        raise UnsupportedError(f"the method {method} needs one channel, but there are {pair.channels}; use canonical")
    inner: RankTest | None = design.rank_test
    gain: SingleInputGain | MultiInputGain | None = None
    if parts is None:
        K = (gain := _gain(design, method)).K
    elif parts.part is None:
        inner, K = None, given(design.label, pair.dualise(Matrix.zeros(pair.channels, pair.order)))
    elif method == "auto" and _is_quick_to_match(pair):
        K = (gain := matching_gain(design, parts.fixed.polynomial)).K
    else:
        inner = rank_test(parts.part, "𝒪_1" if pair.dual else "𝒞_1")
        gain = _gain(replace(design, rank_test=inner, label=f"{design.label[0]}_1"), method)
        rest = Zero(*pair.dualise(Matrix.zeros(pair.channels, pair.order - parts.rank)).shape)
        K = _padded(design.label, pair, gain.K, rest, parts)
    assumed = (*design.rank_test.assumed, *(parts.assumed if parts else ()))
    loop, phi = _loop(pair, K, design.sign, full=design.full)
    return Placement(rank_test=inner, gain=gain, K=K, loop=loop, characteristic=phi, assumed=assumed)


def _gain(design: PlacementProblem, method: str) -> SingleInputGain | MultiInputGain:
    pair = design.rank_test.pair
    if pair.channels > 1:
        return multi_input_gain(design, may_decouple=method == "auto")
    if method == "auto":
        method = "matching" if _is_quick_to_match(pair) and not pair.is_canonical else "canonical"
    return METHODS[method](design)


def _is_quick_to_match(pair: Pair) -> bool:
    """Return whether matching coefficients is short. With three states, the gains must stay in one row of A - BK."""
    return pair.channels == 1 and (pair.order <= 2 or (pair.order == 3 and sum(map(bool, pair.B.matrix)) == 1))


def add_coupling(base: Placement, parts: Decomposition, pair: Pair, K_2: Matrix, sign: int, *, full: bool) -> Placement:
    """Add feedback K_2 from the uncontrollable states, which leaves the characteristic polynomial unchanged."""
    assert base.gain is not None
    if K_2.is_zero:
        return base
    coupling = given("K_2", K_2)
    K = _padded("K", pair, base.gain.K, coupling, parts)
    loop, phi = _loop(pair, K, sign, full=full)
    return replace(base, K=K, loop=loop, characteristic=phi, coupling=coupling)


def _padded(label: str, pair: Pair, K_1: Term, K_2: Term, parts: Decomposition) -> Named:
    formula = pair.multiply(pair.stack([K_1, K_2]), *[parts.inverse.term] * (not parts.is_identity))
    return (
        given(label, formula.value, formula)
        if parts.is_identity
        else define(label, formula, LiteralTerm(formula.value))
    )


def _loop(pair: Pair, K: Named, sign: int, *, full: bool) -> tuple[Named, CharacteristicSteps]:
    loop, (A, B, gain) = closed_loop_matrix(pair, K, sign), (pair.dualise(M.matrix) for M in (pair.A, pair.B, K))
    known = None if full else closed_loop_charpoly(A, B, gain * sign, pair.x)
    return loop, characteristic_steps(loop, pair.x, full=full, letter=polynomial_label(pair), known=known)
