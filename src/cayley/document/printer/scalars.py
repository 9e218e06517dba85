"""Scalars as a lecturer writes them: in descending powers of s, then by exponentials, then by parameters."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache

from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ONE, Monomial, Scalar, from_monomial, product, total
from cayley.algebra.field.signs import sign
from cayley.algebra.polynomials import coefficients, factorise, leading, lowest_terms
from cayley.document.printer.boxes import Affixed, Atom, Box, Fence, Frac, digits, glued, operator, raised, script
from cayley.document.printer.labels import Labels
from cayley.document.printer.notation import Notation, letter_box
from cayley.document.printer.numbers import ROUNDED_DIGITS, decimal_box, exact_decimal, integer_box, to_decimal
from cayley.document.printer.signed import Signed, as_factor, is_function, positive, summed
from cayley.equations.terms import Form

_TRIGONOMETRIC = {Kind.SIN: "sin", Kind.COS: "cos", Kind.LOG: "ln"}


def _is_main(generator: Generator) -> bool:
    return generator.kind is Kind.VARIABLE and generator.name in ("s", "z")


def _is_exponential(generator: Generator) -> bool:
    return generator.kind is Kind.EXP


def _is_sequence(generator: Generator) -> bool:
    return generator.kind in (Kind.POWER, Kind.IMPULSE, Kind.EXP_SUM, Kind.POWER_SUM)


def _is_temporal(generator: Generator) -> bool:
    return generator.kind in _TRIGONOMETRIC or (generator.kind is Kind.VARIABLE and generator.name in ("t", "k", "τ"))


@dataclass
class ScalarPrinter:
    """`decimals` is how many digits a decimal may have and still be shown exactly; 0 prints fractions.

    `roundings` counts the numbers rounded so far. `short` maps the spelling of a polynomial to its short name.
    """

    notation: Notation
    decimals: int = 0
    short: dict[str, Box] = field(default_factory=dict)
    roundings: int = 0
    labels: Labels = field(default_factory=Labels)
    _in_script: bool = False
    _may_round: bool = True
    _roots: dict[Generator, Generator] = field(default_factory=dict)

    @contextmanager
    def unrounded(self) -> Iterator[None]:
        """For places that have no room for ≈: a number that would be rounded stays a fraction."""
        self._may_round = False
        try:
            yield
        finally:
            self._may_round = True

    def box(self, x: Scalar, form: Form = "plain") -> Box:
        if (whole := x.integer) is not None and abs(whole) < 1000:
            return _small_integer(whole)
        return summed(self.terms(x, form))

    def terms(self, x: Scalar, form: Form = "plain") -> list[Signed]:
        if (number := x.rational) is not None:
            return [self._monomial(number, ())] if number else []
        x = self._with_plain_roots(x)
        main = [Scalar.generated_by(g) for g in x.generators if _is_main(g)]
        if len(main) == 1 and x.denominator.depends_on(main[0]):
            return [self._rational_function(x, main[0])]
        if len(main) == 1 and form == "factored":
            constant, factors = self._factorised(x, main[0], monic=leading(x, main[0]) == 1)
            if sum(exponent for _, exponent in factors) > 1:
                return [as_factor(self.terms(constant)) * self._powers(factors)]
        for belongs in (_is_main, _is_sequence, _is_exponential, _is_temporal):
            if collected := self._collected(x, belongs):
                return collected
        return self._parametric(x, form)

    def _with_plain_roots(self, x: Scalar) -> Scalar:
        """The field holds √(k/m) as m·√(k/m). Here a stand-in for the bare root takes its place."""
        images = {}
        for g in x.generators:
            if g.kind is Kind.RADICAL and g.argument is not None and not g.argument.den.is_one():
                stand_in = replace(g, kind=Kind.PARAMETER, argument=None, position=10_000, index=1)
                self._roots[stand_in] = g
                images[g] = Scalar.generated_by(stand_in) * g.argument.denominator
        return x.mapped(images) if images else x

    def _collected(self, x: Scalar, belongs: Callable[[Generator], bool]) -> list[Signed]:
        """By the monomials in one class of generators; nothing if x has none, or has them in a denominator."""
        ((_, content),) = Scalar(x.ring, x.den.term_content()).terms()
        shift = {g: e for g, e in content if _is_exponential(g) and belongs(g)}
        shifted = x * from_monomial(tuple(shift.items()))
        outer = [g for g in x.generators if belongs(g) and g not in shifted.denominator.generators]
        if not outer:
            return []
        groups = []
        for monomial, coefficient in shifted.collect(outer):
            powers = {g: e for g in outer if (e := dict(monomial).get(g, 0) - shift.get(g, 0))}
            groups.append((tuple(powers.items()), coefficient))
        found: list[Signed] = []
        for monomial, coefficient in sorted(groups, key=lambda group: _descending(group[0])):
            inner = self.terms(coefficient)
            if monomial:
                factors = as_factor(inner) * positive(*self._factors(monomial))
                inner = [Signed(factors.negative, tuple(sorted(factors.factors, key=is_function)))]
                if belongs is _is_main and any(map(is_function, factors.factors)):
                    inner = [factors]
            found += inner
        return found if belongs is _is_main else _positive_first(found)

    def _parametric(self, x: Scalar, form: Form) -> list[Signed]:
        if not x.den.is_one():
            return [self._fraction(*self._over(x))]
        terms = sorted(x.terms(), key=lambda term: _descending(term[1]))
        common = {c.denominator for c, _ in terms}
        if len(terms) > 1 and len(common) == 1 and common != {1} and not self.decimals and not _is_complex(x):
            return [self._fraction(*self._over(x))]
        spread = [self._monomial(*term) for term in terms]
        is_in_order = _is_complex(x) or (len(terms) > 2 and len(x.generators) == 1)
        spread = spread if is_in_order else _positive_first(spread)
        if len(terms) == 1 or not x.symbols:
            return spread
        number, factors = x.factors()
        if any(factor.spelling in self.short for factor, _ in factors):
            return [self._packed(number, factors)]
        if sum(exponent for _, exponent in factors) == 1:
            return spread
        packed = self._packed(number, factors)
        is_shorter = packed.magnitude.width < (1.2 if form == "factored" else 1.02) * summed(spread).width
        return [packed] if is_shorter else spread

    def _over(self, x: Scalar) -> tuple[Signed, Signed]:
        """The numerator and the denominator of a quotient of parameters."""
        number, factors = x.factors()
        below = [(factor, -exponent) for factor, exponent in factors if exponent < 0]
        whole = 1 if self.decimals else number.denominator
        above = x.numerator * whole / x.denominator.factors()[0]
        return as_factor(self.terms(above)), self._packed(Fraction(whole), below)

    def _packed(self, number: Fraction, factors: list[tuple[Scalar, int]]) -> Signed:
        single = product(f**e for f, e in factors if len(f.num) == 1 and f.spelling not in self.short)
        ((_, monomial),) = single.terms()
        sums = self._powers([(f, e) for f, e in factors if len(f.num) > 1 or f.spelling in self.short])
        return self._monomial(number, monomial) * sums

    def _powers(self, factors: Iterable[tuple[Scalar, int]]) -> Signed:
        boxes = []
        for factor, exponent in factors:
            base = self.short.get(factor.spelling) or self.box(factor, "expanded")
            if exponent > 1:
                boxes.append(raised(base, digits(str(exponent))))
            else:
                boxes.append(base if isinstance(base, Atom) and base.symbol else Fence(base))
        return positive(*boxes)

    def _factorised(self, p: Scalar, x: Scalar, *, monic: bool) -> tuple[Scalar, list[tuple[Scalar, int]]]:
        factors = [(factor if monic else self._tidy(factor, x), exponent) for factor, exponent in factorise(p, x)]
        return p / product(factor**exponent for factor, exponent in factors), factors

    def _tidy(self, monic: Scalar, x: Scalar) -> Scalar:
        """A multiple without fractions, or with decimals the first natural multiple that needs no rounding."""
        whole = monic.numerator / abs(monic.numerator.factors()[0])
        if not self.decimals:
            return whole
        scales = [c.rational for c in (leading(whole, x), coefficients(whole, x)[0])]
        for candidate in (whole / scale for scale in scales if scale and scale > 0):
            if all(exact_decimal(c, self.decimals) is not None for c, _ in candidate.terms()):
                return candidate
        return whole if all(abs(c) < 1000 for c, _ in whole.terms()) else monic

    def _rational_function(self, f: Scalar, x: Scalar) -> Signed:
        (top, above), (bottom, below) = (self._factorised(p, x, monic=False) for p in lowest_terms(f, x))
        upper, lower = self._over(top / bottom)
        return self._fraction(upper * self._powers(above), lower * self._powers(below))

    def _fraction(self, above: Signed, below: Signed) -> Signed:
        if not below.factors:
            return above
        if self._in_script:
            divisor = below.magnitude if len(below.factors) == 1 else Fence(below.magnitude)
            return Signed(above.negative, (glued(above.magnitude, Atom("/", 0.5), divisor),))
        return Signed(above.negative, (Frac(above.bare, below.bare),))

    def _monomial(self, number: Fraction, monomial: Monomial) -> Signed:
        factors = Signed(number < 0, tuple(self._factors(monomial)))
        size = abs(number)
        if self.decimals and size.denominator > 1:
            decimal = exact_decimal(size, self.decimals)
            if decimal is not None or (self._may_round and (size.denominator > 12 or size.numerator > 1000)):
                self.roundings += decimal is None
                return positive(decimal_box(to_decimal(size, ROUNDED_DIGITS) if decimal is None else decimal)) * factors
        above, below = (positive(*([integer_box(k)] if k > 1 else [])) for k in size.as_integer_ratio())
        if monomial == ((IMAGINARY.generator, 1),):
            return self._fraction(above, below) * factors
        return self._fraction(above * factors, below)

    def _factors(self, monomial: Monomial) -> list[Box]:
        """Roots of numbers merge into one, and so do exponentials."""
        radicands: dict[int, Scalar] = {}
        exponent, others = [], []
        for g, e in monomial:
            if g.kind is Kind.EXP and g.argument is not None:
                exponent.append(g.argument * e / g.index)
            elif g.kind is Kind.RADICAL and g.argument is not None and not g.argument.symbols and sign(g.argument) == 1:
                order = Fraction(e, g.index)
                radicands[order.denominator] = radicands.get(order.denominator, ONE) * g.argument**order.numerator
            else:
                others.append((g, e))
        boxes = [self._root(radicand, index) for index, radicand in sorted(radicands.items())]
        boxes += [self._power(g, e) for g, e in sorted(others, key=lambda power: _place(power[0]))]
        return sorted([*boxes, *([self._exponential(total(exponent))] if exponent else [])], key=is_function)

    def _root(self, radicand: Scalar, index: int) -> Box:
        inner = self.box(radicand)
        head = r"\sqrt{" if index == 2 else rf"\sqrt[{index}]{{"
        return Atom(head + inner.tex + "}", inner.width + 1.1, inner.height)

    def _exponential(self, exponent: Scalar) -> Box:
        base = self.notation.letter("e")
        return base if exponent == 1 else glued(base, script("^", self.in_script(exponent)))

    def in_script(self, x: Scalar) -> Box:
        """With slashes for fractions."""
        before, self._in_script = self._in_script, True
        box = self.box(x)
        self._in_script = before
        return box

    def _power(self, generator: Generator, exponent: int) -> Box:
        g, power = self._roots.get(generator, generator), digits(str(exponent))
        base = self.short.get(Scalar.generated_by(g).spelling) if self.short else None
        if base is None and g.kind in _TRIGONOMETRIC and g.argument is not None:
            name = operator(_TRIGONOMETRIC[g.kind])
            terms = self.terms(g.argument)
            argument = summed(terms) if len(terms) == 1 and not summed(terms).is_tall else Fence(summed(terms))
            return Affixed(glued(name, script("^", power)) if exponent > 1 else name, Affixed(Atom(" ", 0), argument))
        base = base or self._symbol(g)
        return base if exponent == 1 else raised(base, power)

    def _symbol(self, g: Generator) -> Box:
        if g == IMAGINARY.generator:
            return Atom(rf"\mathrm{{{self.notation.imaginary}}}", 0.32, symbol=True)
        if g.kind in (Kind.ROOT, Kind.ANGLE):
            return self.notation.label(self.labels.of(g))
        if g.kind is Kind.POWER:
            return raised(self.box(g.constants[0]), self.notation.label("k"))
        if g.argument is not None and _is_sequence(g):
            return glued(self.notation.label(self.labels.of(g)), Fence(self.box(g.argument)))
        if g.argument is not None:
            return self._root(g.argument, g.index)
        if g.kind is Kind.PI:
            return letter_box("π")
        return self.notation.declared(g.name) if g.kind is Kind.PARAMETER else self.notation.label(g.name)


@cache
def _small_integer(number: int) -> Box:
    """Most entries are such, and are printed many times."""
    return summed([Signed(number < 0, (integer_box(abs(number)),))])


def _is_complex(x: Scalar) -> bool:
    return IMAGINARY.generator in x.generators


def _place(g: Generator) -> tuple[int, int, str]:
    """Within a product."""
    kinds = (Kind.PI, Kind.PARAMETER, Kind.VARIABLE, Kind.RADICAL, Kind.ROOT, Kind.ANGLE, Kind.SIN, Kind.COS, Kind.LOG)
    return (
        -1 if g == IMAGINARY.generator else kinds.index(g.kind) if g.kind in kinds else len(kinds),
        g.position,
        g.name,
    )


def _descending(monomial: Monomial) -> tuple[object, ...]:
    """Within a sum: real before imaginary, then by falling degree or rate, cosines before sines, roots last."""
    rate = sum(Fraction(e, g.index) for g, e in monomial if g.kind is Kind.EXP)
    degree = sum(e for g, e in monomial if g.kind in (Kind.PARAMETER, Kind.VARIABLE, Kind.PI, Kind.ROOT))
    symbols = sorted((_place(g), -e) for g, e in monomial if g.argument is None)
    functions = sorted((g.name, -g.kind, g.position, -e) for g, e in monomial if g.argument is not None)
    return any(g == IMAGINARY.generator for g, _ in monomial), -rate, -degree, symbols, functions


def _positive_first(terms: list[Signed]) -> list[Signed]:
    first = next((k for k, term in enumerate(terms) if not term.negative), 0)
    return [terms[first], *terms[:first], *terms[first + 1 :]]
