"""Check each verdict and margin of a frequency response against the closed-loop poles on either side of it.

Without a dead time the poles are the roots of a polynomial. With one, they are counted by the argument principle, along
a sampled contour around the right half-plane.
"""

import cmath
import math
import random
from dataclasses import dataclass

import numpy
import sympy as sp
from flint import acb, acb_poly

from sweep import numeric as nu
from sweep.plants import parsed

STEP = 1e-3
_SHARES = (0.2, 0.5, 0.8, 1 - STEP)


@dataclass
class Loop:
    """The open loop exp(-lag s) above/below, with nothing cancelled."""

    above: acb_poly
    below: acb_poly
    lag: float
    is_discrete: bool

    def point(self, s):
        return numpy.exp(s) if self.is_discrete else s

    def value(self, s):
        x = self.point(s)
        return _values(self.above, x) / _values(self.below, x) * numpy.exp(-self.lag * s)

    def reduced(self):
        common = nu.gcd(self.above, self.below)
        return Loop(nu.over(self.above, common), nu.over(self.below, common), self.lag, self.is_discrete)

    def is_stable(self, factor=1):
        above = nu.trimmed(self.above * factor)
        if self.lag and above.degree() >= 0:
            return not _has_unstable_pole(above, self.below, self.lag)
        p = nu.trimmed(self.below + above)
        return p.degree() >= self.below.degree() and all(side < 0 for side in nu.margins(p, self.is_discrete))

    def gain_crossovers(self):
        """Return each frequency of unit magnitude and whether 1 is crossed there, or None for an all-pass."""
        size = max(self.above.degree(), self.below.degree())

        def times_mirror_image(p):
            padded = [*p.coeffs(), *[0] * (size - p.degree())]
            return p * acb_poly(padded[::-1] if self.is_discrete else [c * (-1) ** k for k, c in enumerate(padded)])

        p = nu.trimmed(times_mirror_image(self.above) - times_mirror_image(self.below))
        if p.degree() < 0:
            return None
        listed = [
            root.log() if self.is_discrete else root
            for root in nu.roots(p, are_simple=False)
            if not (self.is_discrete and nu.is_zero(root))
        ]
        frequencies = [abs(float(s.imag)) for s in listed if nu.is_zero(s.real)]
        found = {w: sum(abs(w - other) < 1e-12 for other in frequencies) == 2 for w in frequencies}
        found = {
            w: is_simple and w > 1e-12 and not (self.is_discrete and w > math.pi - 1e-12)
            for w, is_simple in found.items()
        }
        return found | ({1e9: False} if p.degree() < 2 * size and not (self.is_discrete or self.lag) else {})

    def continuous_phase(self, frequency):
        """Follow the phase from the real axis, just to the right of any poles and zeros on the boundary."""
        start = 1e-6
        rational = Loop(self.above, self.below, 0, self.is_discrete)
        grid = numpy.concatenate([[0], numpy.geomspace(start / 100, frequency + start, 4000)])
        turn = _change_of_argument(lambda w: rational.value(start + 1j * w), grid)
        return turn - math.pi * (rational.value(start + 0j).real < 0) - self.lag * frequency


def _values(p, x):
    return numpy.polyval([complex(c) for c in p.coeffs()[::-1]], x)


def _change_of_argument(f, grid):
    """Return the change in the argument of f, or None if no grid is fine enough, as at a zero of f."""
    for _ in range(34):
        if not (values := f(grid)).all():
            return None
        changes = numpy.log(values[1:] / values[:-1])
        # A double zero near the path turns f by 360° within one step, and shows only in the steps beside that.
        coarse = numpy.flatnonzero(numpy.convolve(abs(changes) > 0.5, [1, 1, 1], "same"))
        if not coarse.size:
            return changes.imag.sum()
        grid = numpy.insert(grid, coarse + 1, (grid[coarse] + grid[coarse + 1]) / 2)
    return None


def _has_unstable_pole(above, below, lag):
    """Return whether below + above exp(-lag s) has a zero in the closed right half-plane, or an infinite chain of zeros
    that approaches it.
    """
    a, b = ([abs(complex(c)) for c in p.coeffs()] for p in (above, below))
    if len(a) > len(b) or (len(a) == len(b) and a[-1] > b[-1] * (1 - 1e-9)):
        return True
    radius = 1.0
    while b[-1] * radius ** (len(b) - 1) <= sum(c * radius**k for p in (a, b[:-1]) for k, c in enumerate(p)):
        radius *= 2

    def f(s):
        return _values(below, s) + _values(above, s) * numpy.exp(-lag * s)

    def has_zero_within(r):
        half = numpy.union1d(numpy.linspace(0, r, int(2 * lag * r) + 2), numpy.geomspace(1e-7, r, 8000))
        down = _change_of_argument(lambda w: f(-1j * w), numpy.union1d(-half, half))
        around = _change_of_argument(lambda t: f(r * numpy.exp(1j * t)), numpy.linspace(-1, 1, 4001) * math.pi / 2)
        return down is None or around is None or round((down + around) / (2 * math.pi)) != 0

    # Beyond the radius the leading term outweighs all the others. A small half disc often settles it sooner.
    return any(map(has_zero_within, sorted({min(radius, 32), radius})))


def _loop(p, at):
    """Return the open loop. A drawn T keeps its typed denominator, and a produced one is in lowest terms."""
    loop = Loop(nu.trimmed(p.transfer[0][0][0]), nu.trimmed(p.transfer[1]), float(p.lag.real), p.is_discrete)
    if not p.fraction:
        return loop
    loop = loop.reduced()
    if not (p.typed and isinstance(p.typed[0][0], str)):
        return loop
    typed = parsed("(" + p.typed[0][0].rpartition(")/(")[2].partition("*exp(")[0])
    ascending = sp.Poly(typed, sp.Symbol("z" if p.is_discrete else "s")).all_coeffs()[::-1]
    below = nu.trimmed(acb_poly([nu.number(c, at) for c in ascending]))
    return Loop(nu.over(loop.above * below, loop.below), below, loop.lag, p.is_discrete)


def frequency_response(p, v):
    loop = _loop(p, v.at)
    reduced, rest = loop.reduced(), acb(p.is_discrete + 0)
    frequencies = v.option("at").entries() if "at" in v.options else ()
    for w, gain, phase in zip(frequencies, v["gain"], v["phase"], strict=True):
        x = (acb(0, 1) * w).exp() if p.is_discrete else acb(0, 1) * w
        value = reduced.above(x) / reduced.below(x) * (-x * p.lag).exp()
        v.near(v.matrix(gain) * (acb(0, 1) * v.matrix(phase)[0, 0]).exp(), value)
    if v["dc_gain"] is not None:
        v.near("dc_gain", reduced.above(rest) / reduced.below(rest))
    # Only parameters may leave a value open.
    may_be_open, is_stable = any(name in v.at for name in "abh"), loop.is_stable()
    if v["closed_loop_stable"] is not None or not may_be_open:
        assert v["closed_loop_stable"] is is_stable, f"closed_loop_stable is {v['closed_loop_stable']}"
    for name, check in (("gain_margin", _check_gain_margin), ("phase_margin", _check_phase_margin)):
        if v[name] is not None or not may_be_open:
            check(loop, None if v[name] is None else v.matrix(v[name])[0, 0].real, is_stable)


def _check_gain_margin(loop, margin, is_stable):
    """Check that no nearer factor changes the verdict, and that the loop is stable beside the margin but not at it."""
    reach = 1000 if margin is None else float(margin)
    for factor in (reach ** (side * share) for side in (1, -1) for share in _SHARES if abs(reach - 1) > 1e-12):
        assert loop.is_stable(factor) == is_stable, f"the factor {factor} is nearer than the gain margin"
    if margin is not None:
        below, above = (loop.is_stable(margin * (1 + side * STEP)) for side in (-1, 1))
        assert below or above, "the loop is unstable on both sides of the gain margin"
        assert below != above or not loop.is_stable(acb(margin)), "the loop is stable at the gain margin"


def _check_phase_margin(loop, margin, is_stable):
    """Check that this lag puts a pole on the boundary, and that a stable loop tolerates only smaller lags and leads."""

    def withstands(lag):
        return loop.is_stable(acb(0, -lag).exp())

    reduced = loop.reduced()
    if (crossovers := reduced.gain_crossovers()) is None:
        assert margin is None, "every frequency is a gain crossover"
        return
    reach = math.pi if margin is None else float(margin)
    for lag in (reach * share for share in _SHARES if is_stable):
        assert withstands(lag), f"the lag {lag} is nearer than the phase margin"
    if margin is None:
        assert not crossovers, "there is a gain crossover"
        return
    own = [w for w in crossovers if abs(1 + reduced.value(1j * w) * cmath.exp(-1j * reach)) < 1e-6]
    assert own, "the phase margin puts no pole on the boundary"
    if is_stable:
        assert abs(reach) < math.pi + 1e-12, "the phase margin of a stable loop is more than half a turn"
        is_tangent = abs(reach) > math.pi - STEP or not any(crossovers[w] for w in own)
        assert is_tangent or not withstands(reach + math.copysign(STEP, reach)), "the loop is stable beyond the margin"
    elif reach and not reduced.is_stable():
        # It keeps each whole turn of lag, and a negative margin counts before a positive one.
        margins = [math.pi + reduced.continuous_phase(w) for w in crossovers]
        margins = [x - 2 * math.pi * max(math.ceil((x - math.pi - 0.01) / (2 * math.pi)), 0) for x in margins]
        nearest = min(margins, key=lambda x: (x > 0, abs(x)))
        assert abs(nearest - reach) < 0.01, f"the phase margin is {reach}, expected {nearest}"


def draw_loop(seed):
    """Draw a loop of a kind that is otherwise rare, with resonances, roots on the axis, hidden modes or a dead time."""
    rng = random.Random(seed)
    is_discrete = rng.random() < 0.2
    stable = ["s+1", "s+2", "s+10", "5*s+1", "s", "s**2+s+4", "s**2+s/5+9", "s+1"]
    others = ["s-1", "s-1/4", "s**2+4", "s**2-s+9", "s"]
    if is_discrete:
        stable, others = ["z", "z-1/2", "z+1/2", "z-1", "z**2-z+1/2", "z-9/10"], ["z-2", "z+1", "z**2+1", "z+3/2"]

    def factors(count):
        return [f"({rng.choice(stable if rng.random() < 0.8 else others)})" for _ in range(count)]

    below = factors(rng.randint(1, 4))
    gain = rng.choice(["1/10", "1/2", "1", "1", "2", "5", "20", "100", "-1/2", "-1", "-3"])
    above = [f"({gain})", *factors(rng.randint(0, len(below)))]
    lag = f"*exp(-{rng.choice(['1/20', '1/4', '1', '3', 'pi/2'])}*s)" * (not is_discrete and rng.random() < 0.65)
    return {
        "parameters": {"a": "real"},
        "conventions": {"feedback": "minus"},
        "system": {
            "time": "discrete" if is_discrete else "continuous",
            "T": [[f"({'*'.join(above)})/({'*'.join(below)}){lag}"]],
        },
        "derive": [{"frequency-response": {"at": "7/10"}}],
    }
