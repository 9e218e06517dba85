"""Define generators, and the polynomial rings that they generate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property, lru_cache
from math import lcm
from typing import TYPE_CHECKING

from flint import fmpq_mpoly, fmpq_mpoly_ctx

if TYPE_CHECKING:
    from cayley.algebra.field.scalar import Scalar


class Kind(IntEnum):
    """The kind of a generator. Each precedes the kinds in its relation, so that division reduces by that relation."""

    RADICAL = 0
    SIN = 1
    COS = 2
    EXP = 3
    LOG = 4
    POWER = 5
    EXP_SUM = 6
    POWER_SUM = 7
    IMPULSE = 8
    ANGLE = 9
    ROOT = 10
    PI = 11
    PARAMETER = 12
    VARIABLE = 13
    PART = 14
    STEP = 15
    ATAN = 16
    ASIN = 17


@dataclass(frozen=True)
class Generator:
    """A generator is a symbol, or a function of a scalar `argument`. In the latter case `name` is the argument's key.

    With `index` q, EXP is exp(argument/q). RADICAL is d·argument^(1/q), where d is the argument's denominator: the
    factor d makes its q-th power a polynomial. The `constants` are the base of a POWER, the cosine and the sine of an
    ANGLE, or the polynomial of a ROOT or of a sum over roots; see `generators`. A PART of a complex number is used only
    for printing; see `real_modes`.
    """

    kind: Kind
    name: str
    argument: Scalar | None = field(default=None, compare=False)
    index: int = 1
    assumption: str = "real"
    position: int = 0
    constants: tuple[Scalar, ...] = field(default=(), compare=False)

    def __hash__(self) -> int:
        return hash((self.name, self.index, self.position))

    @property
    def inputs(self) -> tuple[Scalar, ...]:
        return () if self.argument is None else (self.argument, *self.constants)

    @cached_property
    def depth(self) -> int:
        if self.argument is None:
            return 0
        return 1 + max((inner.depth for part in self.inputs for inner in part.generators), default=0)

    @cached_property
    def symbols(self) -> frozenset[Generator]:
        """Return the parameters and variables on which the generator depends."""
        if self.argument is None:
            return frozenset(() if self.kind is Kind.PI else (self,))
        return frozenset(symbol for part in self.inputs for symbol in part.symbols)

    @cached_property
    def family(self) -> Generator:
        """Return the generator with index 1, which all roots of one radicand or one exponential share."""
        return self if self.index == 1 else replace(self, index=1)

    @property
    def order(self) -> tuple[int, int, int, str, str]:
        return (-self.depth, self.kind, self.position, self.name, self.assumption)

    @property
    def is_independent(self) -> bool:
        """Return whether the generator is known to satisfy no relation beyond those of the ring."""
        if self.kind is Kind.RADICAL:
            assert self.argument is not None
            number = self.argument.rational
            return self.index == 2 and number is not None and (number == -1 or self.assumption == "prime")
        return self.argument is None


class Ring:
    """A ring holds polynomials over the rationals, modulo the relations of its radicals and sin² + cos² = 1."""

    def __init__(self, generators: tuple[Generator, ...]) -> None:
        self.generators = generators
        self.context = fmpq_mpoly_ctx.get(("x", len(generators)), "lex")
        self.one = self.context.constant(1)
        self.places = {generator.family: place for place, generator in enumerate(generators)}
        self.is_exact = all(generator.is_independent for generator in generators)

    @cached_property
    def relations(self) -> dict[int, fmpq_mpoly]:
        by_place = {}
        for place, generator in enumerate(self.generators):
            x, argument = self.context.gen(place), generator.argument
            if generator.kind is Kind.RADICAL and argument is not None:
                radicand = argument.num * argument.den ** (generator.index - 1)
                by_place[place] = x**generator.index - self.embed(radicand, argument.ring)
            elif generator.kind is Kind.SIN and (cosine := replace(generator, kind=Kind.COS)) in self.places:
                by_place[place] = x**2 + self.context.gen(self.places[cosine]) ** 2 - 1
        return by_place

    @cached_property
    def radicals(self) -> list[int]:
        return [place for place in self.relations if self.generators[place].kind is Kind.RADICAL]

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for relation in self.relations.values():
            polynomial %= relation
        return polynomial

    def cofactor(self, polynomial: fmpq_mpoly, place: int) -> fmpq_mpoly:
        """Return the multiplier that eliminates the radical at `place`. For a square root this is the conjugate.

        This is the Faddeev-LeVerrier recursion for the adjugate of "multiply by the polynomial". The trace of such a
        map is the index times the part of the multiplier that is free of the radical.
        """
        index, adjugate = self.generators[place].index, self.one
        for step in range(1, index):
            product = self.reduce(polynomial * adjugate)
            adjugate = product - product.subs({place: 0}) * index / step
        return adjugate

    def embed(self, polynomial: fmpq_mpoly, source: Ring) -> fmpq_mpoly:
        """Map a polynomial of `source` into this ring, which must contain every generator that it uses."""
        if source is self:
            return polynomial
        if polynomial.is_constant():
            return self.context.constant(polynomial.leading_coefficient())
        return polynomial.compose(*_images(source, self), ctx=self.context)


@lru_cache(maxsize=4096)
def _images(source: Ring, target: Ring) -> list[fmpq_mpoly]:
    def image(generator: Generator) -> fmpq_mpoly:
        place = target.places.get(generator.family)
        if place is None:
            return target.one
        return target.context.gen(place) ** (target.generators[place].index // generator.index)

    return [image(generator) for generator in source.generators]


_interned = lru_cache(maxsize=4096)(Ring)


def ring_of(generators: Iterable[Generator]) -> Ring:
    """Return the smallest ring with these generators. A family merges: exp(t/2) and exp(t/3) become exp(t/6)."""
    indices: dict[Generator, int] = {}
    pending = list(generators)
    while pending:
        generator = pending.pop()
        indices[generator.family] = lcm(indices.get(generator.family, 1), generator.index)
        if generator.kind is Kind.RADICAL and generator.argument is not None:
            pending += generator.argument.generators
    families = sorted(indices, key=lambda family: family.order)
    return _interned(tuple(replace(family, index=indices[family]) for family in families))


@lru_cache(maxsize=4096)
def join(first: Ring, second: Ring) -> Ring:
    return ring_of(first.generators + second.generators)


RATIONALS = ring_of(())
