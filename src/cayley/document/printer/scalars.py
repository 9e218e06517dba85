"""Print scalars in textbook form: in descending powers of s, then collected by exponentials, then by parameters."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache

from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import IMAGINARY, PI, real_and_imaginary
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ONE, Monomial, Scalar, from_monomial, product, total
from cayley.algebra.field.signs import sign
from cayley.algebra.numeric.balls import decimal_parts, fraction_parts, is_negligible
from cayley.algebra.numeric.decimals import exact_decimal
from cayley.algebra.numeric.real_modes import growth_rate, in_real_modes
from cayley.algebra.polynomials import coefficients, factorise, leading, lowest_terms
from cayley.algebra.signals.delays import is_dead_time
from cayley.algebra.simple_numbers import is_simple_number
from cayley.document.printer.labels import GeneratorLabels
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import NumberStyle, as_decimal, decimal_number, integer_node, unit_circle_digits
from cayley.document.printer.order import factor_order, positive_first, term_order
from cayley.document.printer.signed import SignedProduct, as_factor, is_function, positive, sum_node
from cayley.equations.terms import Form
from cayley.formulas import nodes as n
from cayley.formulas.nodes import Node
from cayley.formulas.typesetting import box_of

# FLINT crashes on the degrees that exponentials reach when their rates are long fractions.
_MAX_FACTORED_DEGREE = 2**24
# Most entries are small integers, and are printed many times.
_small_integer = lru_cache(maxsize=4096)(n.integer)
_TRIGONOMETRIC = {Kind.SIN: "sin", Kind.COS: "cos", Kind.LOG: "ln", Kind.ATAN: "arctan", Kind.ASIN: "arcsin"}


def _is_main(generator: Generator) -> bool:
    return generator.kind is Kind.VARIABLE and generator.name in ("s", "z")


def _is_exponential(generator: Generator) -> bool:
    return generator.kind is Kind.EXP


def _is_sequence(generator: Generator) -> bool:
    return generator.kind in (Kind.POWER, Kind.IMPULSE, Kind.EXP_SUM, Kind.POWER_SUM)


def _is_temporal(generator: Generator) -> bool:
    return generator.kind in _TRIGONOMETRIC or (generator.kind is Kind.VARIABLE and generator.name in ("t", "k", "τ"))


@dataclass(frozen=True)
class ScalarPrinter:
    """A printer of scalars as formula trees, which are kept in `cache`.

    `abbreviations` maps the key of a polynomial to its name. With `time_shift` = (t, t - 2), t is printed as t - 2.
    """

    notation: Notation
    style: NumberStyle = field(default_factory=NumberStyle)
    abbreviations: dict[str, n.Name] = field(default_factory=dict)
    labels: GeneratorLabels = field(default_factory=GeneratorLabels)
    cache: dict[tuple[object, ...], tuple[n.Value, list[SignedProduct]]] = field(default_factory=dict)
    time_shift: tuple[Scalar, Scalar] | None = None
    _in_script: bool = False
    _roots: dict[Generator, Generator] = field(default_factory=dict)
    _radicals: dict[tuple[object, ...], Node] = field(default_factory=dict)

    def with_digits(self, digits: int) -> "ScalarPrinter":
        """Return a printer that rounds to at least this many digits."""
        return replace(self, style=self.style.with_digits(digits)) if digits > self.style.digits > 0 else self

    def node(self, x: Scalar, form: Form = "plain") -> Node:
        if (whole := x.integer) is not None and abs(whole) < 10**8:
            return _small_integer(whole)
        return sum_node(self.terms(x, form))

    def terms(self, x: Scalar, form: Form = "plain") -> list[SignedProduct]:
        if self.style.keeps_simple:
            digits = 0 if is_simple_number(x) else self.style.digits
            return replace(self, style=replace(self.style, digits=digits, keeps_simple=False)).terms(x, form)
        if self.style.drops_negligible and self.style.digits and is_negligible(x):
            return []
        if (number := x.rational) is not None:
            return [self._monomial(number, ())] if number else []
        if self.style.digits and not x.symbols:
            return self._evaluated(x)
        x = self._with_plain_roots(in_real_modes(x) if self.style.digits else x)
        if (by_delay := self._by_delay(x)) is not None:
            return by_delay
        main = [Scalar.generated_by(g) for g in x.generators if _is_main(g)]
        if len(main) == 1 and x.denominator.depends_on(main[0]):
            return [self._rational_function(x, main[0])]
        if form == "short":
            spread, packed = self.terms(x), self.terms(x, "factored")
            return packed if box_of(sum_node(packed)).width <= 1.4 * box_of(sum_node(spread)).width else spread
        if len(main) == 1 and form == "factored":
            constant, factors = self._factorised(x, main[0], monic=leading(x, main[0]) == 1)
            if sum(exponent for _, exponent in factors) > 1:
                return [as_factor(self.terms(constant)) * self._powers(factors)]
        for belongs in (_is_main, _is_sequence, _is_exponential, _is_temporal):
            if (collected := self._collected(x, belongs)) is not None:
                return collected
        return self._parametric(x, form)

    def _by_delay(self, x: Scalar) -> list[SignedProduct] | None:
        """Print the parts in order of delay, each ending in its step or dead time. Return None if x has neither."""
        members = [g for g in x.generators if g.kind is Kind.STEP or is_dead_time(g)]
        if not members or len(lowest := x.denominator.collect(members)) > 1:
            return None
        ((below, denominator),) = lowest
        groups = []
        for above, numerator in x.numerator.collect(members):
            powers = tuple((g, e) for g in members if (e := dict(above).get(g, 0) - dict(below).get(g, 0)))
            lateness = -fraction_parts(total(g.inputs[0] * e / g.index for g, e in powers))[0]
            groups.append(((bool(powers), lateness), self.terms(numerator / denominator), self._factors(powers)))
        return [
            term
            for _, inner, factors in sorted(groups, key=lambda group: group[0])
            for term in ([as_factor(inner) * positive(*factors)] if factors and inner else inner)
        ]

    def _evaluated(self, x: Scalar) -> list[SignedProduct]:
        """Print a constant as one number a + bj. A part that is a short decimal is not rounded."""
        is_plain = _is_complex(x) and IMAGINARY.generator not in x.denominator.generators
        is_plain = is_plain and all(g.is_independent for g in x.generators)
        exact, summands = real_and_imaginary(x) if is_plain else (x, x), []
        units = (positive(), positive(self.notation.imaginary))
        for part, decimal, unit in zip(exact, decimal_parts(x, self.style.digits), units, strict=True):
            if decimal and part.rational is not None:
                summands.append(self._monomial(part.rational, ()) * unit)
            elif decimal:
                summands.append(SignedProduct(decimal < 0, (decimal_number(decimal, is_rounded=True),)) * unit)
        return summands

    def _is_lumped(self, generator: Generator) -> bool:
        """Return whether the generator is absorbed into a rounded coefficient."""
        return bool(self.style.digits) and not generator.symbols

    def _with_plain_roots(self, x: Scalar) -> Scalar:
        """Substitute a placeholder for each radical such as √(k/m), which the field stores as m·√(k/m)."""
        images = {}
        for g in x.generators:
            if g.kind is Kind.RADICAL and not (g.inputs[0].den.is_one() or self._is_lumped(g)):
                placeholder = replace(g, kind=Kind.PARAMETER, argument=None, position=10_000, index=1)
                self._roots[placeholder] = g
                images[g] = Scalar.generated_by(placeholder) * g.inputs[0].denominator
        return x.replace(images) if images else x

    def _collected(self, x: Scalar, belongs: Callable[[Generator], bool]) -> list[SignedProduct] | None:
        """Collect terms by one class of generators. Return None if x has none, or has them only in a denominator."""
        members = [g for g in x.generators if belongs(g) and not self._is_lumped(g)]
        if not members:
            return None
        ((_, content),) = Scalar(x.ring, x.den.term_content()).terms()
        shift = {g: e for g, e in content if _is_exponential(g) and g in members}
        if shift:  # An exponential that cannot leave the denominator entirely is not shifted.
            rest = (x * from_monomial(tuple(shift.items()))).denominator.generators
            shift = {g: e for g, e in shift.items() if g not in rest}
        shifted = x * from_monomial(tuple(shift.items()))
        outer = [g for g in members if g not in shifted.denominator.generators]
        if not outer:
            return None
        groups = []
        for monomial, coefficient in shifted.collect(outer):
            powers = {g: e for g in outer if (e := dict(monomial).get(g, 0) - shift.get(g, 0))}
            groups.append((tuple(powers.items()), coefficient))
        groups.sort(key=lambda group: term_order(group[0]))
        if self.style.digits and belongs in (_is_sequence, _is_exponential):
            groups.sort(key=lambda group: -growth_rate(group[0]))
        summands: list[SignedProduct] = []
        for monomial, coefficient in groups:
            inner = self.terms(coefficient)
            summands += [self._times(inner, monomial, belongs is _is_main)] if inner and monomial else inner
        return summands if belongs is _is_main else positive_first(summands)

    def _times(self, coefficient: list[SignedProduct], monomial: Monomial, is_main: bool) -> SignedProduct:
        """Multiply, and place sines, cosines and sums of them after every factor except s."""
        whole = as_factor(coefficient) * positive(*self._factors(monomial))

        def is_wave(factor: Node) -> bool:
            return any(map(is_function, factor.walk() if isinstance(factor, n.Sum) else [factor]))

        return whole if is_main else SignedProduct(whole.negative, tuple(sorted(whole.factors, key=is_wave)))

    def _parametric(self, x: Scalar, form: Form) -> list[SignedProduct]:
        if any(map(self._is_lumped, x.generators)):
            if x.denominator.symbols:
                return [self._fraction(*(as_factor(self.terms(part)) for part in (x.numerator, x.denominator)))]
            return self._collected(x, lambda g: True) or []
        if not x.den.is_one():
            return [self._fraction(*self._over(x))]
        terms = sorted(x.terms(), key=lambda term: term_order(term[1]))
        common = {c.denominator for c, _ in terms}
        if (
            len(terms) > 1
            and len(common) == 1
            and common != {1}
            and not self.style.max_exact_digits
            and not _is_complex(x)
        ):
            return [self._fraction(*self._over(x))]
        spread = [self._monomial(*term) for term in terms]
        is_in_order = _is_complex(x) or (len(terms) > 2 and len(x.generators) == 1)
        spread = spread if is_in_order else positive_first(spread)
        if len(terms) == 1 or not x.symbols:
            return spread
        number, factors = x.factors()
        if any(factor.key in self.abbreviations for factor, _ in factors):
            return [self._packed(number, factors)]
        if sum(exponent for _, exponent in factors) == 1:
            return spread
        packed = self._packed(number, factors)
        allowed = (1.2 if form == "factored" else 1.02) * box_of(sum_node(spread)).width
        return [packed] if box_of(packed.magnitude).width < allowed else spread

    def _over(self, x: Scalar) -> tuple[SignedProduct, SignedProduct]:
        """Print the numerator and the denominator of a quotient of parameters."""
        if any(map(self._is_lumped, x.generators)):
            return as_factor(self.terms(x)), positive()
        number, factors = x.factors()
        below = [(factor, -exponent) for factor, exponent in factors if exponent < 0]
        whole = 1 if self.style.max_exact_digits else number.denominator
        above = x.numerator * whole / x.denominator.factors()[0]
        return as_factor(self.terms(above)), self._packed(Fraction(whole), below)

    def _packed(self, number: Fraction, factors: list[tuple[Scalar, int]]) -> SignedProduct:
        single = product(f**e for f, e in factors if len(f.num) == 1 and f.key not in self.abbreviations)
        ((_, monomial),) = single.terms()
        sums = self._powers([(f, e) for f, e in factors if len(f.num) > 1 or f.key in self.abbreviations])
        return self._monomial(number, monomial) * sums

    def _powers(self, factors: Iterable[tuple[Scalar, int]]) -> SignedProduct:
        bases = ((self.abbreviations.get(factor.key) or self.node(factor, "expanded"), e) for factor, e in factors)
        return positive(*(_power_node(base, exponent) for base, exponent in bases))

    def _factorised(self, p: Scalar, x: Scalar, *, monic: bool) -> tuple[Scalar, list[tuple[Scalar, int]]]:
        if max(p.num.degrees(), default=0) > _MAX_FACTORED_DEGREE and p.depends_on(x):
            return leading(p, x), [(p / leading(p, x), 1)]
        factors = [(factor if monic else self._tidy(factor, x), exponent) for factor, exponent in factorise(p, x)]
        return p / product(factor**exponent for factor, exponent in factors), factors

    def _tidy(self, monic: Scalar, x: Scalar) -> Scalar:
        """Scale a monic polynomial to integer coefficients or, in decimals, so that it needs no rounding."""
        if any(map(self._is_lumped, monic.generators)):
            return monic
        whole = monic.numerator / abs(monic.numerator.factors()[0])
        if not self.style.max_exact_digits:
            return whole
        scales = [c.rational for c in (leading(whole, x), coefficients(whole, x)[0])]
        for candidate in (whole / scale for scale in scales if scale and scale > 0):
            if all(exact_decimal(c, self.style.max_exact_digits) is not None for c, _ in candidate.terms()):
                return candidate
        return whole if all(abs(c) < 1000 for c, _ in whole.terms()) else monic

    def _rational_function(self, f: Scalar, x: Scalar) -> SignedProduct:
        (top, above), (bottom, below) = (self._factorised(p, x, monic=False) for p in lowest_terms(f, x))
        upper, lower = self._over(top / bottom)
        return self._fraction(upper * self._powers(above), lower * self._powers(below))

    def _fraction(self, above: SignedProduct, below: SignedProduct) -> SignedProduct:
        parts = (n.Fraction(above.magnitude, below.magnitude, self._in_script),) if below.factors else above.factors
        return SignedProduct(above.negative != below.negative, parts)

    def _monomial(self, number: Fraction, monomial: Monomial) -> SignedProduct:
        factors = SignedProduct(number < 0, tuple(self._factors(monomial)))
        if (decimal := as_decimal(abs(number), self.style)) is not None:
            return positive(decimal) * factors
        above, below = (positive(*([integer_node(k)] if k > 1 else [])) for k in abs(number).as_integer_ratio())
        if monomial == ((IMAGINARY.generator, 1),):
            return self._fraction(above, below) * factors
        return self._fraction(above * factors, below)

    def _factors(self, monomial: Monomial) -> list[Node]:
        """Print the factors of a monomial, merging its numeric radicals and its exponentials."""
        radicands: dict[int, Scalar] = {}
        exponent, others = [], []
        for g, e in monomial:
            if g.kind is Kind.EXP and g.argument is not None:
                exponent.append(g.argument * e / g.index)
            elif g.kind is Kind.RADICAL and g.argument is not None and not g.argument.symbols and sign(g.argument) == 1:
                order = Fraction(e, g.index)
                radicands[order.denominator] = radicands.get(order.denominator, ONE) * g.argument**order.numerator
            elif g.kind is Kind.RADICAL and g.inputs[0].den.is_one() and (order := Fraction(e, g.index)).numerator < e:
                others.append((replace(g, index=order.denominator), order.numerator))
            else:
                others.append((g, e))
        nodes: list[Node] = [n.Root(self.node(radicand), index) for index, radicand in sorted(radicands.items())]
        nodes += [self._power(g, e) for g, e in sorted(others, key=lambda power: factor_order(power[0]))]
        return sorted([*nodes, *([self._exponential(total(exponent))] if exponent else [])], key=is_function)

    def _exponential(self, exponent: Scalar) -> Node:
        base = self.notation.name("e")
        return base if exponent == 1 else n.Power(base, replace(self, _in_script=True).node(exponent))

    def _power(self, generator: Generator, exponent: int) -> Node:
        g = self._roots.get(generator, generator)
        base = self.abbreviations.get(Scalar.generated_by(g).key) if self.abbreviations else None
        return _power_node(base or self._symbol(g), exponent)

    def _symbol(self, g: Generator) -> Node:
        itself = Scalar.generated_by(g)
        if g == IMAGINARY.generator:
            return self.notation.imaginary
        if g.kind in (Kind.ROOT, Kind.ANGLE):
            return self.notation.name(self.labels.of(g), itself)
        if g.kind is Kind.POWER:
            base = g.constants[0]
            scalars = self.with_digits(unit_circle_digits(base)) if self.style.digits else self
            return n.Power(scalars.node(base), self._symbol(g.inputs[0].generator))
        if self.time_shift and g == self.time_shift[0].generator:
            return replace(self, time_shift=None)._as_difference(*self.time_shift)
        if self.time_shift and _is_sequence(g):
            return replace(self, time_shift=None).node(evaluate(itself, *self.time_shift))
        if g.kind is Kind.STEP:
            (time,) = (Scalar.generated_by(symbol) for symbol in g.symbols if symbol.kind is Kind.VARIABLE)
            return n.KnownValue(n.Application(n.ONE, self._as_difference(time, g.inputs[0])), itself)
        if g.argument is None:
            if g.kind is Kind.PI:
                return n.Name("π", value=PI, is_given=True)
            return self.notation.symbol(itself) if g.kind is Kind.PARAMETER else self.notation.variable(itself)
        if g.kind in _TRIGONOMETRIC:
            return n.Function(_TRIGONOMETRIC[g.kind], (self.node(g.argument),))
        if _is_sequence(g):
            return n.KnownValue(n.Application(self.notation.name(self.labels.of(g)), self.node(g.argument)), itself)
        # A radicand may stand in hundreds of terms of one formula.
        key = (g, self.style, tuple(x.key for x in self.time_shift or ()), self._in_script, *self.abbreviations)
        if key not in self._radicals:
            self._radicals[key] = n.Root(self.node(g.argument), g.index)
        return self._radicals[key]

    def _as_difference(self, time: Scalar, since: Scalar) -> Node:
        """Print a shifted time as t - 1/2 rather than (2t - 1)/2."""
        return sum_node([*self.terms(time), *self.terms(since - time)])


def _power_node(base: Node, exponent: int) -> Node:
    return base if exponent == 1 else n.Power(base, n.integer(exponent))


def _is_complex(x: Scalar) -> bool:
    return IMAGINARY.generator in x.generators
