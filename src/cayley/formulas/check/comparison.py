"""Whether a formula, read as it is printed, has the value that it stands for."""

from collections.abc import Callable, Mapping

from flint import acb, acb_mat, arb, ctx

from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import NEGLIGIBLE_EXPONENT
from cayley.formulas import nodes as n
from cayley.formulas.check.evaluation import BallEvaluator, as_matrix, broadcast, enclosure, max_modulus
from cayley.formulas.check.reader import UnreadableError, read_box
from cayley.formulas.check.sample_points import T, Z, growth_horizon, sample_points
from cayley.formulas.typesetting import box_of

# Each side of ≈ gets half of the 1 % that the two may differ by.
TOLERANCE = 0.005
_PRECISIONS = (256, 2048, 8192, 65536)
_NEGLIGIBLE = 10.0 ** (NEGLIGIBLE_EXPONENT + 10)
_SHARP = arb(2) ** -100
_WHOLE_TIME = {variable("k").generator: acb(3)}

Bindings = Mapping[Generator, Scalar]


def _fixed(bindings: Bindings) -> dict[Generator, acb]:
    return _WHOLE_TIME | {symbol: SamplePoint().ball(value) for symbol, value in bindings.items()}


def _decided(test: Callable[[], bool | None]) -> bool:
    """The test gives None where its balls are too wide to tell."""
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            if (verdict := test()) is not None:
                return verdict
    return False


def matches_value(node: n.Node, value: n.Value, bindings: Bindings | None = None, side: int = 1) -> bool:
    """Exactly, or if it has a rounded number, in every entry to the tolerance. `bindings` give symbols their values."""
    if isinstance(node, n.Name | n.KnownValue) and node.value is value:
        return True
    try:
        seen = read_box(box_of(node))
        test = _is_near if node.is_rounded else _is_equal
        return _decided(lambda: test(seen, value, _fixed(bindings or {}), side))
    except UnreadableError:
        return False


def matches_up_to_negligible(node: n.Node, value: n.Value, bindings: Bindings | None = None) -> bool:
    """Whether a rounded formula holds apart from what is negligible beside its largest value, or at a negligible z."""
    try:
        seen = read_box(box_of(node))
        return node.is_rounded and _decided(lambda: _is_near(seen, value, _fixed(bindings or {}), 1, _NEGLIGIBLE))
    except UnreadableError:
        return False


def _is_equal(node: n.Node, value: n.Value, fixed: dict[Generator, acb], side: int) -> bool | None:
    """Where the first precision leaves it open, a fast mode may have swamped the others."""
    if ctx.prec > _PRECISIONS[0] and (early := growth_horizon(node, fixed)) < 1:
        fixed = {**fixed, T.generator: acb(early)}
    evaluation = BallEvaluator(SamplePoint(fixed), side=side)
    return _agree(*broadcast(evaluation.of(node), enclosure(value, evaluation.point)))


def _agree(printed: acb_mat, true: acb_mat) -> bool | None:
    """Where thousands of digits cancel, it is enough that the balls meet."""
    if not printed.overlaps(true):
        return False
    bound = _SHARP * (1 if true.contains(0 * true) else max_modulus(true))
    return ctx.prec >= _PRECISIONS[2] or all(entry.rad() < bound for entry in (printed - true).entries()) or None


def _is_near(node: n.Node, value: n.Value, fixed: dict[Generator, acb], side: int, slack: float = 0) -> bool | None:
    """An entry that should be zero is measured against the smallest of the others, or else the terms that cancel."""
    points, by_peak = sample_points(node, value, fixed)
    if slack:
        points = [p for p in points if not abs(p.get(Z.generator, acb(1))) < slack] or [fixed]
    found = []
    for point in points:
        evaluation = BallEvaluator(SamplePoint(point), side=side)
        printed, true = broadcast(evaluation.of(node), enclosure(value, evaluation.point))
        if not all(entry.is_finite() for entry in true.entries()):
            return None
        sizes = [arb(0) if entry.contains(0) else abs(entry).lower() for entry in true.entries()]
        found.append(([abs(error) for error in (printed - true).entries()], sizes, evaluation.largest))
    peaks = [max(column) for column in zip(*(sizes for _, sizes, _ in found), strict=True)]
    verdict: bool | None = True
    for errors, sizes, largest in found:
        scales = peaks if by_peak else sizes
        floor = min([scale for scale in scales if scale > 0], default=largest)
        floor = max(floor, largest * arb("1e-6")) if 0 in scales else floor
        for error, scale in zip(errors, scales, strict=True):
            bound = TOLERANCE * (scale if scale > 0 else floor) + slack * max(scales)
            if error > bound and (scale > 0 or ctx.prec > _PRECISIONS[0]):
                return False
            verdict = verdict if error <= bound else None
    return verdict if ctx.prec < _PRECISIONS[-1] or verdict else False


def passes_as_printed(node: n.Node, test: Callable[[acb_mat, SamplePoint], bool | None]) -> bool:
    """Whether a matrix, as it is printed, passes a test of what it is for."""

    def attempt() -> bool | None:
        evaluation = BallEvaluator(SamplePoint())
        return test(as_matrix(evaluation.of(read_box(box_of(node)))), evaluation.point)

    return _decided(attempt)


def provably_differ(
    first: n.Node, second: n.Node, meaning: Callable[[n.Name], n.Value | None], *, has_stand_ins: bool = False
) -> bool:
    """Whether two exact formulas are provably unequal; where long decimals stand for values, within 100 bits.

    Raises `UnreadableError` if a name has no value.
    """
    with ctx.workprec(_PRECISIONS[0]):
        evaluation = BallEvaluator(SamplePoint(_WHOLE_TIME), meaning)
        a, b = broadcast(evaluation.of(first), evaluation.of(second))
        if not has_stand_ins:
            return not a.overlaps(b)
        bound = max((abs(x).mid() for x in a.entries()), default=arb(0)) * _SHARP
        return any(abs(gap) > bound for gap in (a - b).entries())
