"""Define the exact scalar: a number, polynomial or rational function in lowest terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from math import gcd, lcm
from operator import mul
from typing import SupportsInt

from flint import fmpq, fmpq_mpoly

from cayley._errors import UnsupportedError
from cayley.algebra.field.factoring import factorisation
from cayley.algebra.field.ring import RATIONALS, Generator, Kind, Ring, join, ring_of

Monomial = tuple[tuple[Generator, int], ...]


class Scalar:
    """A scalar is a quotient `num`/`den` of coprime polynomials in `ring`, where `den` is monic and free of radicals.

    `bool` and `==` compare this normal form only. They can miss an identity among sines, exponentials or nested
    radicals, so use `zeros.is_zero` for a decision.

    >>> s = variable("s")
    >>> (s**2 - 1) / (s - 1) == s + 1
    True
    >>> (ONE / 2 + ONE / 3).rational
    Fraction(5, 6)
    """

    __slots__ = ("_spelling", "den", "num", "ring")
    _spelling: str

    def __init__(self, ring: Ring, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        self.ring, self.num, self.den = ring, num, ring.one if den is None else den

    @staticmethod
    def of(value: Scalar | Fraction | int) -> Scalar:
        if isinstance(value, Scalar):
            return value
        number = value if type(value) is int else fmpq(value.numerator, value.denominator)
        return Scalar(RATIONALS, RATIONALS.context.constant(number))

    @staticmethod
    @lru_cache(maxsize=4096)
    def generated_by(generator: Generator) -> Scalar:
        ring = ring_of([generator])
        return Scalar(ring, ring.context.gen(ring.places[generator.family]))

    @staticmethod
    def quotient(ring: Ring, num: fmpq_mpoly, den: fmpq_mpoly) -> Scalar:
        if ring.relations:
            num, den = ring.reduce(num), ring.reduce(den)
            for place in ring.radicals:
                if den.degrees()[place] > 0:
                    cofactor = ring.cofactor(den, place)
                    num, den = ring.reduce(num * cofactor), ring.reduce(den * cofactor)
            if den.is_zero():
                raise UnsupportedError("cannot divide exactly: the roots in a denominator depend on one another")
        if den.is_one():
            return Scalar(ring, num)
        if not den.is_constant():
            common = num.gcd(den)
            num, den = num / common, den / common
        leading = den.leading_coefficient()
        return Scalar(ring, num / leading, None if den.is_constant() else den / leading)

    def in_ring(self, ring: Ring) -> Scalar:
        if ring is self.ring:
            return self
        den = None if self.den.is_one() else ring.embed(self.den, self.ring)
        return Scalar(ring, ring.embed(self.num, self.ring), den)

    def unify(self, other: Scalar | Fraction | int) -> tuple[Scalar, Scalar]:
        """Return both scalars in a common ring."""
        other = other if type(other) is Scalar else Scalar.of(other)
        if other.ring is self.ring:
            return self, other
        ring = join(self.ring, other.ring)
        return self.in_ring(ring), other.in_ring(ring)

    def __add__(self, other: Scalar | Fraction | int) -> Scalar:
        a, b = self.unify(other)
        if a.den is b.den is a.ring.one:
            return Scalar(a.ring, a.num + b.num)
        if a.den == b.den:
            return Scalar.quotient(a.ring, a.num + b.num, a.den)
        return Scalar.quotient(a.ring, a.num * b.den + b.num * a.den, a.den * b.den)

    def __mul__(self, other: Scalar | Fraction | int) -> Scalar:
        a, b = self.unify(other)
        if a.den is b.den is a.ring.one and not a.ring.relations:
            return Scalar(a.ring, a.num * b.num)
        return Scalar.quotient(a.ring, a.num * b.num, a.den * b.den)

    def __truediv__(self, other: Scalar | Fraction | int) -> Scalar:
        a, b = self.unify(other)
        if not b:
            raise ZeroDivisionError
        return Scalar.quotient(a.ring, a.num * b.den, a.den * b.num)

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return (ONE / self) ** -exponent
        return Scalar.quotient(self.ring, self.num**exponent, self.den**exponent)

    def __neg__(self) -> Scalar:
        return Scalar(self.ring, -self.num, self.den)

    def __sub__(self, other: Scalar | Fraction | int) -> Scalar:
        return self + -other

    def __rsub__(self, other: int) -> Scalar:
        return -self + other

    def __rtruediv__(self, other: int) -> Scalar:
        return Scalar.of(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scalar | Fraction | int):
            return NotImplemented
        a, b = self.unify(other)
        if a.den == b.den and not a.ring.relations:
            return bool(a.num == b.num)
        return a.ring.reduce(a.num * b.den - b.num * a.den).is_zero()

    def __repr__(self) -> str:
        return self.key

    @property
    def key(self) -> str:
        """Return a string that identifies the value independently of its ring."""

        def power(g: Generator, exponent: int) -> str:
            return f"{g.kind.name}[{g.name}|{g.assumption}|{g.position}]^{Fraction(exponent, g.index)}"

        def text(part: Scalar) -> str:
            terms = zip(part.num.coeffs(), part.terms(), strict=True)
            return "+".join("*".join([str(c), *(power(*item) for item in monomial)]) for c, (_, monomial) in terms)

        if not hasattr(self, "_spelling"):
            self._spelling = f"({text(self.numerator)})/({text(self.denominator)})"
        return self._spelling

    @property
    def numerator(self) -> Scalar:
        return Scalar(self.ring, self.num)

    @property
    def denominator(self) -> Scalar:
        return Scalar(self.ring, self.den)

    @property
    def rational(self) -> Fraction | None:
        if not (self.num.is_constant() and self.den.is_one()):
            return None
        return _fraction(self.num.leading_coefficient())

    @property
    def integer(self) -> int | None:
        if not (self.num.is_constant() and self.den.is_one()):
            return None
        number = self.num.leading_coefficient()
        return int(number.p) if number.q == 1 else None

    @property
    def generators(self) -> list[Generator]:
        """Return the generators that occur in the numerator or the denominator."""
        if self.ring is RATIONALS:
            return []
        degrees = zip(self.ring.generators, self.num.degrees(), self.den.degrees(), strict=True)
        return [generator for generator, above, below in degrees if above > 0 or below > 0]

    @property
    def generator(self) -> Generator:
        (only,) = self.ring.generators if len(self.ring.generators) == 1 else self.generators
        return only

    @property
    def symbols(self) -> list[Generator]:
        """Return the parameters and variables on which the value depends, including those inside functions."""
        if self.ring is RATIONALS:
            return []
        return sorted({symbol for g in self.generators for symbol in g.symbols}, key=lambda symbol: symbol.order)

    @property
    def has_parameters(self) -> bool:
        return any(symbol.kind is Kind.PARAMETER for symbol in self.symbols)

    def depends_on(self, symbol: Scalar) -> bool:
        return symbol.generator in self.symbols

    @property
    def size(self) -> int:
        """Estimate the printed length. A smaller scalar makes a better pivot."""
        parts = (self.num, self.den)
        return sum(4 * len(p) + 2 * int(p.total_degree()) + sum(c.height_bits() for c in p.coeffs()) for p in parts)

    @property
    def coefficient_denominator(self) -> int:
        """Return the least common denominator of the numerator's coefficients."""
        return lcm(*(int(c.q) for c in self.num.coeffs()))

    def terms(self) -> list[tuple[Fraction, Monomial]]:
        """Return the terms of the numerator."""
        return [(_fraction(c), _monomial(self.ring.generators, exponents)) for exponents, c in self.num.terms()]

    def collect(self, generators: Iterable[Generator]) -> list[tuple[Monomial, Scalar]]:
        """Return the coefficient of each monomial in `generators`. The coefficients include the denominator."""
        ring = self.ring
        places = sorted(ring.places[g.family] for g in generators if g.family in ring.places)
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for exponents, c in self.num.terms():
            rest = tuple(0 if place in places else e for place, e in enumerate(exponents))
            groups.setdefault(tuple(int(exponents[place]) for place in places), {})[rest] = c
        chosen = [ring.generators[place] for place in places]
        return [
            (_monomial(chosen, powers), Scalar.quotient(ring, ring.context.from_dict(terms), self.den))
            for powers, terms in sorted(groups.items(), reverse=True)
        ]

    def factors(self) -> tuple[Fraction, list[tuple[Scalar, int]]]:
        """Return the rational content, and the primitive factors with exponents (negative in the denominator)."""
        (above, upper), (below, lower) = factorisation(self.num, self.ring), factorisation(self.den, self.ring)
        powers = [(Scalar(self.ring, f), side * int(e)) for side, part in ((1, upper), (-1, lower)) for f, e in part]
        return _fraction(above / below), sorted(powers, key=lambda power: (power[0].size, power[0].key))

    def replace(self, images: Mapping[Generator, Scalar]) -> Scalar:
        """Replace generators. Unlike `substitute`, this does not look inside functions."""

        def image(part: Scalar) -> Scalar:
            return total(c * product(images[g] ** e for g, e in monomial) for monomial, c in part.collect(images))

        return image(self.numerator) / image(self.denominator)


def _monomial(generators: Sequence[Generator], exponents: Iterable[SupportsInt]) -> Monomial:
    return tuple((g, int(e)) for g, e in zip(generators, exponents, strict=True) if e)


def rational_gcd(numbers: Sequence[Fraction]) -> Fraction:
    return Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers)))


def _fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p)) if number.q == 1 else Fraction(int(number.p), int(number.q))


def rationals(numbers: Iterable[fmpq]) -> list[Scalar]:
    return [Scalar(RATIONALS, RATIONALS.context.constant(number)) for number in numbers]


def total(scalars: Iterable[Scalar]) -> Scalar:
    items = iter(scalars)
    return sum(items, next(items, ZERO))


def dot(pairs: Sequence[tuple[Scalar, Scalar]]) -> Scalar:
    """Return Σ ab for pairs of scalars in one ring."""
    if len(pairs) == 1:
        ((a, b),) = pairs
        return b if a.num == a.den else a if b.num == b.den else a * b
    if len(pairs) < 2 or any(not (a.den is b.den is a.ring.one) for a, b in pairs):
        return total(a * b for a, b in pairs)
    ring, products = pairs[0][0].ring, [a.num * b.num for a, b in pairs]
    return Scalar(ring, ring.reduce(sum(products[1:], products[0])))


def product(scalars: Iterable[Scalar]) -> Scalar:
    return reduce(mul, scalars, ONE)


def from_monomial(monomial: Monomial) -> Scalar:
    return product(Scalar.generated_by(generator) ** exponent for generator, exponent in monomial)


def parameter(name: str, assumption: str = "real", position: int = 0) -> Scalar:
    """Return the parameter with this name. `position` orders the parameters within a product."""
    return Scalar.generated_by(Generator(Kind.PARAMETER, name, assumption=assumption, position=position))


def variable(name: str) -> Scalar:
    return Scalar.generated_by(Generator(Kind.VARIABLE, name))


ZERO, ONE = Scalar.of(0), Scalar.of(1)
