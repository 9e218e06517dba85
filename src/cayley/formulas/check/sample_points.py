"""Choose the points at which a rounded formula is compared with the exact one, so that every term matters somewhere."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise

from flint import acb, arb

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.numeric.balls import SamplePoint, step_values
from cayley.algebra.polynomials import coefficients, is_rational_function
from cayley.formulas import nodes as n
from cayley.formulas.check.evaluation import BallEvaluator
from cayley.formulas.check.reader import UnreadableError

Fixed = Mapping[Generator, acb]
S, Z, T, K = map(variable, "sztk")
_MAX_ENTRIES = 4
_MAX_SAMPLES = 6


def sample_points(node: n.Node, value: n.Value, fixed: Fixed) -> tuple[list[Fixed], bool]:
    """Return the sample points, and whether errors are relative to the peak value over all of them.

    The peak is used for signals and for rational functions with poles, whose terms cancel where the value is small.
    """
    entries = [value] if isinstance(value, Scalar) else [] if value.numbers is not None else list(value)
    symbols = {g for entry in entries for g in entry.symbols}
    for time in (T, K):
        if time.generator in symbols:
            steps = {g for entry in entries for g in entry.generators if g.kind is Kind.STEP}
            starts = [arb(0), *(SamplePoint(fixed).ball(time - g.inputs[0]).real.upper() for g in steps)]
            times = _sample_times(node, time, fixed)
            points = [{**fixed, time.generator: acb(start + instant)} for start in starts for instant in times]
            return [point | step_values(steps, point) for point in points], True
    for x in (S, Z):
        if x.generator in symbols:
            largest = sorted((e for e in entries if is_rational_function(e, x)), key=lambda e: -len(e.num))
            places = list(_corner_points(largest[:_MAX_ENTRIES], x, SamplePoint(fixed))) or [acb(0.6, 0.8)]
            has_poles = any(entry.denominator.depends_on(x) for entry in entries)
            return [{**fixed, x.generator: place} for place in places], has_poles
    return [fixed], False


def _spread(sizes: list[arb]) -> list[arb]:
    """Keep one magnitude for each decade, and return a few of those, evenly spaced from the smallest to the largest."""
    finite = [size.mid() for size in sizes if size > 0 and size.is_finite()]
    decades = sorted({round(float(size.log()) / 2.3): size for size in finite}.values())
    steps = min(len(decades), _MAX_SAMPLES) - 1
    return [decades[k * (len(decades) - 1) // steps] for k in range(steps + 1)] if steps > 0 else decades


def _corner_points(entries: list[Scalar], x: Scalar, point: SamplePoint) -> Iterator[acb]:
    """Yield points off the axes at which two neighbouring terms have equal magnitude. In z, do so for the expansion
    about 1 too.
    """
    polynomials = [p for entry in entries for p in (entry.numerator, entry.denominator)]
    for centre in (0, 1) if x is Z else (0,):
        corners = []
        for p in polynomials:
            moved = evaluate(p, x, x + centre) if centre else p
            terms = [(k, abs(point.ball(c))) for k, c in enumerate(coefficients(moved, x)) if c]
            corners += [(a / b).root(j - i) for (i, a), (j, b) in pairwise(terms)]
        yield from (centre + acb(0.59, 0.83) * corner for corner in _spread(corners))


def growth_horizon(node: n.Node, fixed: Fixed) -> arb:
    """Return the time at which the fastest growing mode, in the values of the formula's names, has grown by e³. It is
    huge if no mode grows.
    """
    values = (part.value for part in node.walk() if isinstance(part, n.Name | n.KnownValue) and part.value is not None)
    entries = (x for v in values for x in ([v] if isinstance(v, Scalar) else v if v.numbers is None else ()))
    before, after = (SamplePoint({**fixed, T.generator: acb(instant)}) for instant in (0, 1))
    rates: list[acb] = []
    for g in {g for x in entries for g in x.generators if g.kind in (Kind.EXP, Kind.EXP_SUM)}:
        slope = (after.ball(g.inputs[0]) - before.ball(g.inputs[0])) / g.index
        rates += [slope] if g.kind is Kind.EXP else [slope * root for root in after.roots(g)]
    return min([(3 / rate.real).mid() for rate in rates if rate.real > 0], default=arb("1e30"))


def _sample_times(node: n.Node, time: Scalar, fixed: Fixed) -> list[arb]:
    """Return the start time and roughly the time constant or period of each mode, limited to the time at which a mode
    has grown by e³.
    """
    before, after = (BallEvaluator(SamplePoint({**fixed, time.generator: acb(instant)})) for instant in (0, 1))
    rates: list[acb] = []
    for part in node.walk():
        with suppress(UnreadableError):
            if isinstance(part, n.Power) and not isinstance(part.exponent, n.Number):
                slope = after.number(part.exponent) - before.number(part.exponent)
                rates.append(slope * after.number(part.base).log())
            elif isinstance(part, n.Function) and part.name in ("sin", "cos"):
                rates.append(acb(0, 1) * (after.number(part.arguments[0]) - before.number(part.arguments[0])))
    end = min([(3 / rate.real).mid() for rate in rates if rate.real > 0], default=arb("1e30"))
    end = min(end, growth_horizon(node, fixed)) if time is T else end
    times = _spread([min((0.77 / abs(rate)).mid(), end) for rate in rates if abs(rate) > 0]) or [min(arb(0.77), end)]
    times = [arb(0), *times, min((3 * times[-1]).mid(), end)]
    return [arb(1), *(instant.ceil().mid() for instant in times)] if time is K else times
