"""Choose the times at which to evaluate a signal, so that its plot is not aliased."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, pi, sqrt

from cayley.document.figures.drawing import Point

SAMPLES = 240
MAX_PERIODS = 70
_PER_PERIOD = 24
_GOLDEN = (sqrt(5) - 1) / 2

# A signal returns its points in order, at the given times or at the nearest sampling instants.
Signal = Callable[[Sequence[float]], list[Point]]


@dataclass(frozen=True)
class DampedMode:
    """The function t^(multiplicity - 1) exp(rate t) cos(frequency t)."""

    rate: float
    frequency: float
    multiplicity: int

    def lifetime(self, end: float) -> float:
        """Return the time after which the mode is too small to see, or `end` if that comes first."""
        return min(end, (4 + 2 * self.multiplicity) / -self.rate) if self.rate < 0 else end

    def periods(self, end: float) -> float:
        return self.lifetime(end) * self.frequency / (2 * pi)


@dataclass(frozen=True)
class Trace:
    """A sampled curve, or, if `lower` is given, the two sides of an envelope."""

    points: list[Point]
    lower: Sequence[Point] = ()


def trace_signal(
    signal: Signal, modes: Sequence[DampedMode], starts: Sequence[float], end: float, *, is_mirrored: bool
) -> Trace:
    """Sample the signal from 0 to `end`. Its modes are excited at 0 and at the `starts`.

    If `is_mirrored` is true, the modes also run backwards from the end, as in a minimum-energy transfer.
    """
    fast = [mode for mode in modes if mode.periods(end) > MAX_PERIODS]
    if fast and (envelope := _envelope(signal, fast, end)):
        return envelope
    times = [end * k / SAMPLES for k in range(SAMPLES + 1)]
    times += [start * (1 + side * 1e-9) for start in starts for side in (-1, 1)]
    for mode in (mode for mode in modes if mode not in fast):
        lifetime, count = mode.lifetime(end), ceil(_PER_PERIOD * max(mode.periods(end), 2))
        if lifetime / count < end / SAMPLES:
            origins = [0.0] if lifetime == end else [0.0, *starts]
            times += [origin + lifetime * k / count for origin in origins for k in range(count)]
    times += [end - time for time in times[SAMPLES + 1 :] if time <= end] if is_mirrored else []
    return Trace(signal([time for time in times if time <= end] + [end]))


def _envelope(signal: Signal, modes: Sequence[DampedMode], end: float) -> Trace | None:
    """Return the extremes of the signal in successive windows, or None if it does not oscillate within them."""
    period = 2 * pi / min(mode.frequency for mode in modes)
    count = max(min(SAMPLES // 2, int(end / period)), 1)
    width, upper, lower, ripples = end / count, list[Point](), list[Point](), list[float]()
    for k in range(count):
        # One period in even steps gives the amplitude of a single mode. Scattered times give that of several.
        offsets = [min(period, width) * j / _PER_PERIOD for j in range(_PER_PERIOD)]
        offsets += [width * (j * _GOLDEN % 1) for j in range(1, _PER_PERIOD * min(len(modes), 4))]
        values = [y for _, y in signal([width * k + offset for offset in offsets])]
        upper.append((width * (k + 0.5), max(values)))
        lower.append((width * (k + 0.5), min(values)))
        ripples.append(sum(abs(b - a) for a, b in pairwise(values)) - abs(values[-1] - values[0]))
    if not max(ripples) > 1e-3 * (max(y for _, y in upper) - min(y for _, y in lower)):
        return None
    return Trace(*([(0.0, side[0][1]), *side, (end, side[-1][1])] for side in (upper, lower)))
