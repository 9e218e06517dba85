"""Handle delayed signals and dead times. Time is never negative, and the unit step is 1 at its switching time."""

from collections.abc import Iterable
from functools import cmp_to_key

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.generators import impulse, step
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ZERO, Monomial, Scalar, total
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import fraction_parts
from cayley.algebra.polynomials import is_rational_function

# Pairs of a delay and the matrix that it delays, in order of increasing delay.
DelayedParts = list[tuple[Scalar, Matrix]]
_SWITCHES = (Kind.STEP, Kind.IMPULSE)


def is_delay(a: Scalar) -> bool:
    """Return whether a is provably non-negative."""
    terms = a.terms() if a.den.is_one() else []
    return sign(a) in (0, 1) or (bool(terms) and all(c > 0 and _is_nonnegative(m) for c, m in terms))


def _is_nonnegative(monomial: Monomial) -> bool:
    return all(g.assumption == "nonnegative" or sign(Scalar.generated_by(g)) == 1 for g, _ in monomial)


def _compare_times(a: Scalar, b: Scalar) -> int:
    if is_delay(a - b) or is_delay(b - a):
        return 0 if a == b else 1 if is_delay(a - b) else -1
    raise UnsupportedError("cannot tell which of two moments comes first; write the later one as a sum, a + b")


def delay_signal(f: Scalar, delay: Scalar, time: Scalar) -> Scalar:
    """Return the signal that is f(t - delay) from t = delay on, and zero before."""
    if not delay:
        return f
    moved = evaluate(f, time, time - delay)
    return (regular := without_impulses(moved)) * step(time - delay) + moved - regular


def without_impulses(f: Scalar) -> Scalar:
    return f.replace({g: ZERO for g in f.generators if g.kind is Kind.IMPULSE})


def _parts(f: Scalar, time: Scalar) -> Iterable[tuple[Scalar, Scalar]]:
    inner = (part for g in f.generators for part in g.inputs)
    if any(_has_switch(part) for part in (f.denominator, *inner)):
        raise UnsupportedError("a step or an impulse can only be a factor; it cannot divide, or stand in a function")
    for monomial, factor in f.collect(g for g in f.generators if g.kind in _SWITCHES):
        moments = [time - g.inputs[0] for g, _ in monomial]
        start = max(moments, key=cmp_to_key(_compare_times), default=ZERO)
        impulses = [(at, e) for at, (g, e) in zip(moments, monomial, strict=True) if g.kind is Kind.IMPULSE]
        if time.generator.name == "t" and sum(e for _, e in impulses) > 1:
            raise UnsupportedError("a product of two impulses has no meaning")
        if not impulses:
            yield start, evaluate(factor, time, time + start) if start else factor
        elif all(at == start for at, _ in impulses):
            yield start, evaluate(factor, time, start) * impulse(time)


def _has_switch(x: Scalar) -> bool:
    return any(g.kind in _SWITCHES or any(map(_has_switch, g.inputs)) for g in x.generators)


def collect_by_delay(pieces: Iterable[tuple[Scalar, Matrix]]) -> DelayedParts:
    """Sum the parts with equal delays, drop zeros, and sort by delay. Symbolic delays come last."""
    sums: dict[str, tuple[Scalar, Matrix]] = {}
    for delay, M in pieces:
        sums[delay.key] = delay, sums[delay.key][1] + M if delay.key in sums else M
    kept = (piece for piece in sums.values() if not piece[1].is_zero)
    return sorted(kept, key=lambda piece: (len(piece[0].symbols), fraction_parts(piece[0])[0]))


def _by_entry(M: Matrix, parts: list[list[tuple[Scalar, Scalar]]]) -> DelayedParts:
    def alone(place: int, x: Scalar) -> Matrix:
        return Matrix.build(*M.shape, lambda i, j: x if i * M.width + j == place else 0)

    return collect_by_delay((delay, alone(place, x)) for place, entry in enumerate(parts) for delay, x in entry)


def split_by_delay(F: Matrix, time: Scalar) -> DelayedParts:
    """Write F as a sum of delayed signals that contain no step, and an impulse only at their start."""
    return _by_entry(F, [list(_parts(f, time)) for f in F])


def simplify_steps(f: Scalar, time: Scalar) -> Scalar:
    """Remove products of steps and impulses, and make the coefficient of each impulse constant."""
    return total(delay_signal(part, delay, time) for delay, part in _parts(f, time)) if _has_switch(f) else f


def is_dead_time(g: Generator) -> bool:
    return g.kind is Kind.EXP and any(symbol.name == "s" for symbol in g.symbols)


def _dead_times(f: Scalar, x: Scalar) -> Iterable[tuple[Scalar, Scalar]]:
    lags = [g for g in f.generators if is_dead_time(g)]
    (below, denominator), *others = f.denominator.collect(lags)
    for above, numerator in f.numerator.collect(lags):
        delay = total(g.inputs[0] * e * side / g.index for m, side in ((below, 1), (above, -1)) for g, e in m) / x
        if others or delay.depends_on(x) or not is_rational_function(numerator / denominator, x):
            raise UnsupportedError("is not a rational function in s, nor a sum of such times dead times exp(-a s)")
        if not is_delay(delay):
            raise UnsupportedError("has a dead time that may be negative; write exp(-a s), and declare a positive")
        yield delay, numerator / denominator


def split_dead_times(T: Matrix, x: Scalar) -> DelayedParts:
    """Write T as a sum of rational matrices, each times exp(-a s)."""
    return _by_entry(T, [list(_dead_times(f, x)) for f in T])
