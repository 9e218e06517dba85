"""Comparing a claimed value with the true one: exactly, or to the digits given."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from cayley.algebra.field.balls import enclosures
from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import is_rational_function, lowest_terms, monic
from cayley.analyses.answers import Reported

Test = Callable[[Scalar, Scalar], bool]


@dataclass(frozen=True)
class Difference:
    """`place` counts from 1, and is empty for the value as a whole."""

    place: tuple[int | str, ...]
    claimed: Reported
    true: Reported
    in_size: bool = False

    def within(self, *place: int | str) -> "Difference":
        return Difference((*place, *self.place), self.claimed, self.true, self.in_size)


def differences(claimed: Reported, true: Reported, same: Test) -> Iterator[Difference]:
    parts: list[tuple[tuple[int | str, ...], Reported, Reported]] = []
    if isinstance(claimed, Scalar) and isinstance(true, Scalar | int):
        yield from [] if same(claimed, Scalar.of(true)) else [Difference((), claimed, true)]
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
    yield from (found.within(*place) for place, a, b in parts for found in differences(a, b, same))


def first_difference(claimed: Reported, true: Reported, same: Test) -> Difference | None:
    return next(differences(claimed, true, same), None)


def in_order_of(claimed: list[Reported], true: list[Reported], same: Test) -> list[Reported]:
    """The true items of an unordered list, each opposite the claimed one that it matches."""
    left = list(true)
    matches = []
    for item in claimed:
        place = next((k for k, other in enumerate(left) if not first_difference(item, other, same)), None)
        matches.append([] if place is None else [left.pop(place)])
    return [(match or [left.pop(0)])[0] for match in matches] if len(claimed) == len(true) else true


def exactly(claimed: Scalar, true: Scalar) -> bool:
    return is_zero(claimed - true)


def closely(claimed: Scalar, true: Scalar) -> bool:
    """For a true value that is itself a long decimal: to 30 digits, at two values of any symbols."""
    pairs = ((next(enclosures(x, sample, extra=4096)) for x in (claimed - true, true)) for sample in (0, 1))
    return all(error.contains(0) or abs(error) < abs(size) / 10**30 for error, size in pairs)


def up_to_a_constant(x: Scalar, same: Test) -> Test:
    def normal(f: Scalar) -> Scalar:
        if not f or not is_rational_function(f, x):
            return f
        above, below = lowest_terms(f, x)
        return monic(above, x) / below

    return lambda claimed, true: same(normal(claimed), normal(true))


def to_the_digits(units: Mapping[Fraction, Fraction]) -> Test:
    """`units` has the last place of each decimal typed. Only such a coefficient may be off, by half that."""

    def near(claimed: Scalar, true: Scalar) -> bool:
        outer = [g for p in (claimed, true) for g in p.generators if _is_structural(g)]
        mine, theirs = ({repr(m): c for m, c in p.collect(set(outer))} for p in claimed.aligned(true))
        return all(rounds_to(mine.get(key, ZERO), theirs.get(key, ZERO)) for key in mine | theirs)

    def rounds_to(typed: Scalar, true: Scalar) -> bool:
        unit = None if typed.rational is None else units.get(abs(typed.rational))
        return exactly(typed, true) or (unit is not None and sign(-((typed - true) ** 2) + unit**2 / 4) in (0, 1))

    def test(claimed: Scalar, true: Scalar) -> bool:
        if not any(map(_is_structural, claimed.denominator.generators)):
            return near(claimed, true)
        scales = (Scalar.of(scale) for scale in (Fraction(1), *units) if scale)
        return any(
            near(claimed.numerator * c, true.numerator * c) and near(claimed.denominator * c, true.denominator * c)
            for c in scales
        )

    return test


def _is_structural(g: Generator) -> bool:
    return g == IMAGINARY.generator or bool(Scalar.generated_by(g).symbols)
