"""Compare a claimed value with the true one, exactly or to the digits given."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate, substitute
from cayley.algebra.field.functions import PI
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.balls import enclosures
from cayley.algebra.numeric.precision import CANCELLATION_BITS, RESULT_DIGITS
from cayley.algebra.numeric.rounding_errors import can_vanish, slacks_in, without_slacks
from cayley.algebra.polynomials import is_rational_function, lowest_terms, monic
from cayley.algebra.regions.cells import probe_points
from cayley.algebra.signals.delays import simplify_steps
from cayley.algebra.signals.transforms import CONTINUOUS, DISCRETE, transform
from cayley.answers.values import Value

# A comparison returns None if it cannot decide.
Comparison = Callable[[Scalar, Scalar], bool | None]


@dataclass(frozen=True)
class Difference:
    """A place where a claimed value differs from the true one.

    `place` counts from 1, and is empty for the value as a whole. Unless `is_certain` is set, the two may be equal.
    """

    place: tuple[int | str, ...]
    claimed: Value
    true: Value
    in_size: bool = False
    is_certain: bool = True

    def within(self, *place: int | str) -> "Difference":
        return replace(self, place=(*place, *self.place))


def differences(claimed: Value, true: Value, same: Comparison) -> Iterator[Difference]:
    parts: list[tuple[tuple[int | str, ...], Value, Value]] = []
    if isinstance(claimed, Scalar) and isinstance(true, Scalar | int):
        if not (verdict := same(claimed, Scalar.of(true))):
            yield Difference((), without_slacks(claimed), true, is_certain=verdict is False)
    elif isinstance(claimed, Matrix) and isinstance(true, Matrix) and claimed.shape == true.shape:
        parts = [((i + 1, j + 1), claimed[i, j], true[i, j]) for i in range(true.height) for j in range(true.width)]
    elif isinstance(claimed, list) and isinstance(true, list) and len(claimed) == len(true):
        parts = [((k,), *pair) for k, pair in enumerate(zip(claimed, true, strict=True), 1)]
    elif isinstance(claimed, dict) and isinstance(true, dict):
        parts = [((key,), value, true.get(key)) for key, value in claimed.items()]
    elif isinstance(claimed, Matrix | list | dict):
        yield Difference((), claimed, true, in_size=true is not None)
    elif claimed != true:
        yield Difference((), claimed, true)
    yield from (difference.within(*place) for place, a, b in parts for difference in differences(a, b, same))


def first_difference(claimed: Value, true: Value, same: Comparison) -> Difference | None:
    """Return the first certain difference, or else the first uncertain one.

    >>> first_difference([Scalar.of(1), Scalar.of(5)], [Scalar.of(1), Scalar.of(2)], equal_exactly).place
    (2,)
    """
    uncertain = None
    for difference in differences(claimed, true, same):
        if difference.is_certain:
            return difference
        uncertain = uncertain or difference
    return uncertain


def match_order(claimed: list[Value], true: list[Value], same: Comparison) -> list[Value]:
    """Return the true items of an unordered list, each opposite the claimed one that it matches.

    A rounded item may match several, so this finds a maximum bipartite matching by augmenting paths.
    """
    if len(claimed) != len(true):
        return true
    partners: dict[int, int] = {}

    @cache
    def matches(i: int, j: int) -> bool:
        return not first_difference(claimed[i], true[j], same)

    def augment(i: int, visited: set[int]) -> bool:
        for j in sorted(range(len(true)), key=lambda j: j in partners):
            if j not in visited and matches(i, j):
                visited.add(j)
                if j not in partners or augment(partners[j], visited):
                    partners[j] = i
                    return True
        return False

    for i in range(len(claimed)):
        augment(i, set())
    matched, left = {i: j for j, i in partners.items()}, (j for j in range(len(true)) if j not in partners)
    return [true[matched[i] if i in matched else next(left)] for i in range(len(claimed))]


def equal_exactly(claimed: Scalar, true: Scalar) -> bool | None:
    """Return whether two scalars are equal, or None if that is undecided. The time k is an integer: cos πk = (-1)^k."""
    error = claimed - true
    with suppress(UnsupportedError, ZeroDivisionError):
        if DISCRETE.time.generator not in error.symbols:
            return is_zero(simplify_steps(error, CONTINUOUS.time))
        if not all(is_zero(evaluate(error, DISCRETE.time, k)) for k in range(4)):
            return False
        with suppress(UnsupportedError):
            return is_zero(transform(error, DISCRETE))
        return is_zero(error) or (all(is_zero(evaluate(error, DISCRETE.time, k)) for k in range(4, 30)) and None)
    parameters = [Scalar.generated_by(g) for g in error.symbols if g.kind is Kind.PARAMETER]
    for place in probe_points(parameters, 8):
        with suppress(UnsupportedError, ZeroDivisionError):
            if equal_exactly(substitute(error, place), ZERO) is False:
                return False
    return None


def equal_numerically(claimed: Scalar, true: Scalar) -> bool:
    """Compare with an approximate true value to `RESULT_DIGITS` digits, at two sample values of any symbols."""
    pairs = (
        (next(enclosures(x, sample, extra=CANCELLATION_BITS)) for x in (claimed - true, true)) for sample in (0, 1)
    )
    return all(error.contains(0) or abs(error) < abs(size) / 10**RESULT_DIGITS for error, size in pairs)


def up_to_a_constant(x: Scalar, same: Comparison) -> Comparison:
    """Return the comparison of rational functions of x that ignores a constant factor."""

    def normal(f: Scalar) -> Scalar:
        if not f or not is_rational_function(f, x):
            return f
        numerator, denominator = lowest_terms(f, x)
        return monic(numerator, x) / denominator

    return lambda claimed, true: same(normal(claimed), normal(true))


def modulo_two_pi(same: Comparison) -> Comparison:
    """Return the comparison of phases, which are equal if they differ by a multiple of 2π."""

    def on_nearest_branch(claimed: Scalar, true: Scalar) -> bool | None:
        turns = next(enclosures((without_slacks(claimed) - true) / (2 * PI), 0, extra=CANCELLATION_BITS)).real
        nearest = (turns.mid() + 0.5).floor().unique_fmpz() if turns.is_finite() else None
        return same(claimed - 2 * PI * int(nearest or 0), true)

    def test(claimed: Scalar, true: Scalar) -> bool | None:
        verdict, error = on_nearest_branch(claimed, true), without_slacks(claimed) - true
        parameters = [Scalar.generated_by(g) for g in error.symbols if g.kind is Kind.PARAMETER]
        if verdict is not False or not parameters:
            return verdict
        # The number of turns may depend on the parameters, so a refutation needs values of them.
        for place in probe_points(parameters, 8):
            with suppress(UnsupportedError, ZeroDivisionError):
                if on_nearest_branch(substitute(claimed, place), substitute(true, place)) is False:
                    return False
        return None

    return test


def equal_as_rounded(claimed: Scalar, true: Scalar) -> bool | None:
    """Return whether the true value rounds to `claimed`, in which each decimal carries a symbolic rounding error."""
    if not slacks_in([claimed]):
        return equal_exactly(claimed, true)
    try:
        return can_vanish([claimed - true])
    except (UnsupportedError, ZeroDivisionError):
        return None
