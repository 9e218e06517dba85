"""Decide whether true values, each within half a unit of a typed decimal, can make a list of expressions vanish.

A decimal is its value plus half a unit times a *slack*, a symbol between -1 and 1. "No" is proved in balls: some
combination of the expressions is non-zero over the whole box. "Yes" means that Newton's method has found a zero in the
box, to `NEWTON_TOLERANCE`. Otherwise the question is left open.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from flint import acb, arb, arb_mat, ctx

from cayley.algebra.field.calculus import derivative, evaluate, substitute
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ZERO, Scalar, parameter, variable
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import NEWTON_TOLERANCE, NOISE_FLOOR, SOLVER_BITS

MAX_SLACKS = 40
MAX_WORK = 30_000
_MARK = "±"
_MAX_ITERATIONS = 40
_RIDGE = 1e-60


def slack(name: str) -> Scalar:
    return parameter(_MARK + name, position=10_000)


def slacks_in(scalars: Iterable[Scalar]) -> list[Generator]:
    return sorted({g for x in scalars for g in x.symbols if g.name.startswith(_MARK)}, key=lambda g: g.name)


def without_slacks(x: Scalar) -> Scalar:
    return substitute(x, dict.fromkeys(slacks_in([x]), ZERO))


def can_vanish(expressions: Sequence[Scalar]) -> bool | None:
    """Return whether some slacks make all expressions vanish identically in the other symbols, or None if unknown."""
    slacks = slacks_in(expressions)
    if len(slacks) > MAX_SLACKS:
        return None
    rows = [row for x in expressions for row in _numbers(x.numerator, slacks) if row]
    if not rows:
        return True
    if len(slacks) * sum(len(row.num) for row in rows) > MAX_WORK:
        return None
    slopes = [[derivative(row, Scalar.generated_by(g)) for g in slacks] for row in rows]
    with ctx.workprec(SOLVER_BITS):
        return _search(rows, slopes, slacks)


def _numbers(x: Scalar, slacks: list[Generator]) -> Iterator[Scalar]:
    """Yield functions of the slacks alone: the coefficients of x, or its values at several times if it is a signal."""
    slack_set = set(slacks)
    others = [g for g in x.generators if g.symbols - slack_set]
    if any(g.kind in (Kind.STEP, Kind.IMPULSE) and "t" in {s.name for s in g.symbols} for g in others):
        switches = [g for g in others if g.kind in (Kind.STEP, Kind.IMPULSE)]
        yield from (row for _, c in x.collect(switches) for row in _numbers(c.numerator, slacks))
    elif any(g.argument is not None for g in others):
        symbol = max((g for g in x.symbols if g not in slack_set), key=lambda g: g.kind)
        for value in _sample_values(x, symbol):
            yield from _numbers(evaluate(x, Scalar.generated_by(symbol), value).numerator, slacks)
    else:
        yield from (c for _, c in x.collect(others))


def _sample_values(x: Scalar, symbol: Generator) -> list[Scalar]:
    """Return values at which to sample x. For time there are more values than terms, at each mode's time scale."""
    if symbol.kind is Kind.PARAMETER:
        return [Scalar.of(Fraction(k, 7) * (-1 if symbol.assumption == "negative" else 1)) for k in (2, 5, 11)]
    if symbol.name == "k":
        return [Scalar.of(k) for k in range(min(2 * len(x.num) + 4, 24))]
    centre = dict.fromkeys(slacks_in([x]), acb(0))
    before, after = (SamplePoint({variable("t").generator: acb(t)} | centre) for t in (0, 1))
    rates = [arb(1)]
    for monomial in (m for _, m in (*x.terms(), *x.denominator.terms())):
        for g, e in monomial:
            if g.kind in (Kind.EXP, Kind.SIN, Kind.COS, Kind.EXP_SUM):
                rate = abs(after.ball(g.inputs[0]) - before.ball(g.inputs[0])) * e / g.index
                rates += [rate * abs(root) for root in after.roots(g)] if g.kind is Kind.EXP_SUM else [rate]
    octaves = sorted({round(float(rate.log()) / 1.4) for rate in rates if rate > 0})[:8]
    times = (Fraction(c, 16) / Fraction(4) ** octave for octave in octaves for c in (3, 7, 11, 17, 27, 41))
    return [ZERO, *map(Scalar.of, times)]


def _linearise(
    rows: list[Scalar], slopes: list[list[Scalar]], at: dict[Generator, acb]
) -> tuple[list[arb], list[list[arb]]]:
    """Return the values and the gradients, with separate rows for the real and imaginary parts."""
    point = SamplePoint(at)
    values, gradients = [point.ball(row) for row in rows], [[point.ball(slope) for slope in line] for line in slopes]
    return (
        [part for value in values for part in (value.real, value.imag)],
        [part for line in gradients for part in ([c.real for c in line], [c.imag for c in line])],
    )


def _search(rows: list[Scalar], slopes: list[list[Scalar]], slacks: list[Generator]) -> bool | None:
    centre, _ = _linearise(rows, slopes, dict.fromkeys(slacks, acb(0)))
    _, ranges = _linearise(rows, slopes, dict.fromkeys(slacks, acb(arb(0, 1))))
    reaches = [sum((slope.abs_upper() for slope in line), arb(0)) for line in ranges]
    if any(abs(value) > test + NOISE_FLOOR for value, test in zip(centre, reaches, strict=True)):
        return False
    kept = [k for k, test in enumerate(reaches) if test > NOISE_FLOOR and test.is_finite()]
    if not all(test.is_finite() for test in reaches):
        return None
    guess = [arb(0)] * len(slacks)
    for _ in range(_MAX_ITERATIONS if kept else 0):
        values, gradients = _linearise(rows, slopes, {g: acb(e) for g, e in zip(slacks, guess, strict=True)})
        r = arb_mat([[(values[k] / reaches[k]).mid()] for k in kept])
        J = arb_mat([[(slope / reaches[k]).mid() for slope in gradients[k]] for k in kept])
        if all(abs(miss) < NEWTON_TOLERANCE for miss in r.entries()):
            return True
        better = _least_squares(J, r, guess)
        left = r + J * arb_mat([[new - old] for new, old in zip(better, guess, strict=True)])
        weights = {k: (miss / reaches[k]).mid() for k, miss in zip(kept, left.entries(), strict=True)}
        spread = (sum((y * ranges[k][i] for k, y in weights.items()), arb(0)) for i in range(len(slacks)))
        combination = sum((y * centre[k] for k, y in weights.items()), arb(0))
        if abs(combination) > sum((s.abs_upper() for s in spread), arb(0)) + NOISE_FLOOR:
            return False
        guess = better
    return None if kept else True


def _least_squares(J: arb_mat, r: arb_mat, start: list[arb]) -> list[arb]:
    """Minimise |r + J(x - start)| over the box, by the active-set method of Stark and Parker."""
    n, x = len(start), list(start)
    H, free = J.transpose() * J, set(range(len(start)))

    def gradient_at(x: list[arb]) -> list[arb]:
        return (J.transpose() * (r + J * arb_mat([[a - b] for a, b in zip(x, start, strict=True)]))).entries()

    for _ in range(4 * n):
        gradient, order = gradient_at(x), sorted(free)
        system = arb_mat(len(order), len(order), [H[i, j] + _RIDGE * (i == j) for i in order for j in order]).mid()
        right = arb_mat(len(order), 1, [-gradient[i] for i in order]).mid()
        steps = dict(zip(order, system.solve(right, algorithm="approx").entries() if order else [], strict=True))
        room = {i: (((1 if d > 0 else -1) - x[i]) / d).mid() for i, d in steps.items() if abs(x[i] + d) > 1}
        share = min(room.values(), default=arb(1))
        for i, d in steps.items():
            x[i] = arb(1 if d > 0 else -1) if room.get(i) == share else (x[i] + share * d).mid()
        if room:
            free -= {i for i in room if room[i] == share}
            continue
        gradient = gradient_at(x)
        pulls = {i: (gradient[i] * x[i]).mid() for i in range(n) if i not in free and gradient[i] * x[i] > _RIDGE}
        if not pulls:
            break
        free.add(max(pulls, key=lambda i: pulls[i]))
    return x
