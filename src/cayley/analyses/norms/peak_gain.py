"""The peak gain of a stable transfer matrix over all frequencies.

The squared singular values are the roots γ of a polynomial whose coefficients depend on w = ω², or on w = cos ω in
discrete time. The peak is at an end of the range of w, or at a stationary or singular point of a branch.
"""

from dataclasses import dataclass, replace

from cayley.algebra.characteristic import characteristic_coefficients
from cayley.algebra.field.calculus import derivative, evaluate
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, variable
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.approximation import approximate_scalar
from cayley.algebra.polynomials import (
    coefficients,
    degree,
    factorise,
    from_coefficients,
    leading,
    lowest_terms,
    monic,
    resultant,
)
from cayley.algebra.regions.cells import real_zeros
from cayley.algebra.roots import roots
from cayley.analyses.norms.squares import descending_roots, is_at_least
from cayley.analyses.specialisation import evaluate_rational
from cayley.analyses.steps.region import positive_region
from cayley.equations.equation import Equation, ModelEquation, equal
from cayley.equations.terms import LiteralTerm, Named, Term, add, factored, lift

W, GAMMA = variable("w"), variable("γ")


@dataclass(frozen=True)
class PeakCandidate:
    """The largest squared singular value at one frequency."""

    w: Scalar | None  # None stands for infinity.
    square: Scalar
    is_inside: bool = False
    is_approximate: bool = False  # True if a long decimal was used for w or for the gain.
    may_be_outside: bool = False  # True if it depends on the parameters whether w is in range.

    @property
    def place(self) -> Equation:
        return ModelEquation((lift(W), lift(self.w or ZERO)))

    @property
    def height(self) -> Term:
        return LiteralTerm(self.square)


@dataclass(frozen=True)
class PeakGain:
    """The search for the peak gain among the endpoints and the stationary points."""

    is_vector: bool
    is_constant: bool
    gain: Equation  # The squared gain g(w) for one input or output, and otherwise the polynomial in γ.
    level: Equation | None  # The equation for the stationary points of g.
    candidates: tuple[PeakCandidate, ...]
    is_complete: bool  # False if parameters prevent some candidates from being found.
    best: PeakCandidate | None  # None if the parameters determine which candidate is largest.


def peak_gain(T: Matrix, x: Scalar) -> PeakGain:
    discrete = x.generator.name == "z"
    curve = _curve(T, x)
    ends: list[Scalar | None] = [ONE, -ONE] if discrete else [ZERO, None]
    branches = [factor for factor, _ in factorise(curve, GAMMA)]
    is_vector, level = min(T.shape) == 1, None
    if is_vector:
        gain = equal(Named("g(w)", LiteralTerm(GAMMA - curve)), factored(GAMMA - curve))
        if degree(slope := derivative(GAMMA - curve, W).numerator, W) > 0:
            level = ModelEquation((factored(monic(slope, W)), lift(0)))
    else:
        powers = reversed(list(enumerate(coefficients(curve, GAMMA))))
        gain = equal(Named("p(γ)", LiteralTerm(curve)), add(factored(c) * lift(GAMMA**k) for k, c in powers if c))
    listed = [_largest_branch(branches, ends[0])]
    for branch in branches:
        for w in _stationary(branch, discrete=discrete):
            is_within = _is_within(w, discrete=discrete)
            if is_within is not False:
                candidate = None if w is None else _interior_candidate(branches, w)
                listed.append(candidate and replace(candidate, may_be_outside=is_within is None))
    listed.append(_largest_branch(branches, ends[1]))
    candidates = tuple(c for c in listed if c)
    is_complete = len(candidates) == len(listed)
    is_settled = is_complete and not any(c.may_be_outside for c in candidates)
    ends_first = sorted(candidates, key=lambda c: c.is_inside)
    best = next((c for c in ends_first if all(is_at_least(c.square, o.square) for o in candidates)), None)
    return PeakGain(
        is_vector=is_vector,
        is_constant=not curve.depends_on(W),
        gain=gain,
        level=level,
        candidates=candidates,
        is_complete=is_complete,
        best=best if is_settled else None,
    )


def _curve(T: Matrix, x: Scalar) -> Scalar:
    """Return det(γI - T*T) in terms of w, using the smaller of T*T and TT*."""
    T = T if T.height >= T.width else T.T
    if x.generator.name == "z":
        T = T.map(lambda f: evaluate(f, x, (1 + x) / (1 - x)))

    def in_w(even: Scalar) -> Scalar:
        square = (W - 1) / (W + 1) if x.generator.name == "z" else -W
        num, den = (from_coefficients(coefficients(p, x)[::2], square) for p in lowest_terms(even, x))
        return num / den

    square = T.map(lambda f: evaluate(f, x, -x)).T @ T
    return from_coefficients([in_w(c) for c in characteristic_coefficients(square)], GAMMA)


def _stationary(branch: Scalar, *, discrete: bool) -> list[Scalar | None]:
    """Return real values of w that include all stationary points. None stands for roots that cannot be found."""
    if degree(branch, GAMMA) == 1:
        condition = derivative(coefficients(branch, GAMMA)[0], W).numerator
    else:
        condition = resultant(branch.numerator, derivative(branch.numerator, W), GAMMA)
    if not condition.has_parameters:
        return list(real_zeros([condition], W)) if condition else []
    points: list[Scalar | None] = []
    for group in roots(condition, W):
        if group.degree == 1:
            points += group.values
        # Positive coefficients rule out a root ω², but not a root cos ω.
        elif discrete or any(sign(c) != 1 for c in group.coefficients if c):
            points.append(None)
    return points


def _is_within(w: Scalar | None, *, discrete: bool) -> bool | None:
    if w is None:
        return None
    bounds = [1 - w, 1 + w] if discrete else [w]
    return positive_region(bounds).holds if w.symbols else all(sign(bound) == 1 for bound in bounds)


def _interior_candidate(branches: list[Scalar], w: Scalar) -> PeakCandidate | None:
    is_explicit = all(degree(branch, GAMMA) == 1 for branch in branches)
    is_plain = is_explicit and all(g.kind is not Kind.ROOT for g in w.generators)
    is_exact = w.symbols or w.rational is not None or is_plain
    top = _largest_branch(branches, w if is_exact else approximate_scalar(w))
    return top and replace(top, is_inside=True, is_approximate=not is_exact or top.is_approximate)


def _largest_branch(branches: list[Scalar], w: Scalar | None) -> PeakCandidate | None:
    """Return the largest branch at w, or None if it depends on the parameters which one that is."""
    values = []
    for branch in branches:
        there = from_coefficients([_at(c, w) for c in coefficients(branch, GAMMA)], GAMMA)
        for group in roots(there, GAMMA):
            if group.centre is None and any(c.symbols for c in group.coefficients):
                return None
            values += descending_roots(group)
    top = next((a for a in values if all(is_at_least(a, b) for b in values)), None)
    if top is None:
        return None
    is_named = any(g.kind is Kind.ROOT for g in top.generators)
    return PeakCandidate(w, approximate_scalar(top) if is_named else top, is_approximate=is_named)


def _at(f: Scalar, w: Scalar | None) -> Scalar:
    if w is not None:
        return evaluate_rational(f, W, w)
    num, den = lowest_terms(f, W)
    return leading(num, W) if degree(num, W) == degree(den, W) else ZERO
