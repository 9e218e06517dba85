"""Decide whether a formula, read as it is printed, has the value that it stands for.

Each private test returns None if its balls are too wide to decide, and is then repeated at a higher precision.
"""

from collections.abc import Callable, Mapping

from flint import acb, acb_mat, arb, ctx

from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.numeric import precision
from cayley.algebra.numeric.balls import SamplePoint
from cayley.formulas import nodes as n
from cayley.formulas.check.evaluation import BallEvaluator, as_matrix, broadcast, enclosure, max_modulus
from cayley.formulas.check.reader import UnreadableError, read_box
from cayley.formulas.check.sample_points import T, Z, growth_horizon, sample_points
from cayley.formulas.typesetting import box_of

_NEGLIGIBLE = 10.0 ** (precision.NEGLIGIBLE_EXPONENT + 10)
_INTEGER_TIME = {variable("k").generator: acb(3)}

Bindings = Mapping[Generator, Scalar]


def _fixed_values(bindings: Bindings) -> dict[Generator, acb]:
    return _INTEGER_TIME | {symbol: SamplePoint().ball(value) for symbol, value in bindings.items()}


def _decide(test: Callable[[], bool | None]) -> bool:
    return bool(precision.refine(test, precision.precisions()))


def matches_value(node: n.Node, value: n.Value, bindings: Bindings | None = None, side: int = 1) -> bool:
    """Return whether the formula has the value: exactly, or to the tolerance in every entry if it is rounded.

    The `bindings` give symbols their values, and `side` picks the sign of ±.
    """
    if isinstance(node, n.Name | n.KnownValue) and node.value is value:
        return True
    try:
        printed = read_box(box_of(node))
        test = _is_near if node.is_rounded else _is_equal
        return _decide(lambda: test(printed, value, _fixed_values(bindings or {}), side))
    except UnreadableError:
        return False


def matches_up_to_negligible(node: n.Node, value: n.Value, bindings: Bindings | None = None) -> bool:
    """Return whether a rounded formula has the value, ignoring points with a tiny z and errors that are negligible
    beside the largest entry.
    """
    try:
        printed = read_box(box_of(node))
        return node.is_rounded and _decide(
            lambda: _is_near(printed, value, _fixed_values(bindings or {}), 1, _NEGLIGIBLE)
        )
    except UnreadableError:
        return False


def _is_equal(node: n.Node, value: n.Value, fixed: dict[Generator, acb], side: int) -> bool | None:
    """Compare an exact formula with the value. A retry at a higher precision uses an early time, since a fast mode may
    have swamped the others.
    """
    if ctx.prec > precision.ESTIMATE_BITS and (early := growth_horizon(node, fixed)) < 1:
        fixed = {**fixed, T.generator: acb(early)}
    evaluation = BallEvaluator(SamplePoint(fixed), side=side)
    return _agree(*broadcast(evaluation.of(node), enclosure(value, evaluation.point)))


def _agree(printed: acb_mat, exact: acb_mat) -> bool | None:
    """Compare two matrices of balls. Where thousands of digits cancel, it is enough that they overlap."""
    if not printed.overlaps(exact):
        return False
    bound = precision.EXACT_TOLERANCE * (1 if exact.contains(0 * exact) else max_modulus(exact))
    return ctx.prec >= precision.HIGH_BITS or all(entry.rad() < bound for entry in (printed - exact).entries()) or None


def _is_near(node: n.Node, value: n.Value, fixed: dict[Generator, acb], side: int, slack: float = 0) -> bool | None:
    """Compare to the tolerance. A zero is measured against the smallest other entry, or the terms that cancel."""
    points, by_peak = sample_points(node, value, fixed)
    if slack:
        points = [p for p in points if not abs(p.get(Z.generator, acb(1))) < slack] or [fixed]
    samples = []
    for point in points:
        evaluation = BallEvaluator(SamplePoint(point), side=side)
        printed, exact = broadcast(evaluation.of(node), enclosure(value, evaluation.point))
        if not all(entry.is_finite() for entry in exact.entries()):
            return None
        sizes = [arb(0) if entry.contains(0) else abs(entry).lower() for entry in exact.entries()]
        samples.append(([abs(error) for error in (printed - exact).entries()], sizes, evaluation.largest))
    peaks = [max(column) for column in zip(*(sizes for _, sizes, _ in samples), strict=True)]
    verdict: bool | None = True
    for errors, sizes, largest in samples:
        scales = peaks if by_peak else sizes
        floor = min([scale for scale in scales if scale > 0], default=largest)
        floor = max(floor, largest * arb("1e-6")) if 0 in scales else floor
        for error, scale in zip(errors, scales, strict=True):
            bound = precision.PRINT_TOLERANCE * (scale if scale > 0 else floor) + slack * max(scales)
            if error > bound and (scale > 0 or ctx.prec > precision.ESTIMATE_BITS):
                return False
            verdict = verdict if error <= bound else None
    return verdict if ctx.prec < precision.MAX_BITS or verdict else False


def passes_as_printed(node: n.Node, test: Callable[[acb_mat, SamplePoint], bool | None]) -> bool:
    """Return whether a matrix passes `test` when it is evaluated from its printed digits."""

    def attempt() -> bool | None:
        evaluation = BallEvaluator(SamplePoint())
        return test(as_matrix(evaluation.of(read_box(box_of(node)))), evaluation.point)

    return _decide(attempt)


def provably_differ(
    first: n.Node, second: n.Node, meaning: Callable[[n.Name], n.Value | None], *, is_approximate: bool = False
) -> bool:
    """Return whether two exact formulas are provably unequal. For approximate data, they must differ by more than the
    relative `EXACT_TOLERANCE`.

    Raise `UnreadableError` if a name has no value.
    """
    with ctx.workprec(precision.ESTIMATE_BITS):
        evaluation = BallEvaluator(SamplePoint(_INTEGER_TIME), meaning)
        a, b = broadcast(evaluation.of(first), evaluation.of(second))
        if not is_approximate:
            return not a.overlaps(b)
        bound = max((abs(x).mid() for x in a.entries()), default=arb(0)) * precision.EXACT_TOLERANCE
        return any(abs(gap) > bound for gap in (a - b).entries())
