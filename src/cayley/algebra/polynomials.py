"""Treat scalars as polynomials or rational functions in one variable x."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

from flint import acb_mat, ctx

from cayley.algebra.field.assumptions import assume_all_nonzero, pause_recording
from cayley.algebra.field.calculus import derivative
from cayley.algebra.field.functions import PI
from cayley.algebra.field.generators import defining_polynomial
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, product, rationals
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.numeric.balls import SamplePoint
from cayley.algebra.numeric.precision import PROOF_BITS


def _degree(p: Scalar, x: Scalar) -> int:
    place = p.ring.places.get(x.generator.family)
    return -1 if not p else 0 if place is None else int(p.num.degrees()[place])


def coefficients(p: Scalar, x: Scalar) -> list[Scalar]:
    """Return the coefficients in ascending order. The list is empty for zero."""
    ascending = [ZERO] * (_degree(p, x) + 1)
    for monomial, coefficient in p.collect([x.generator]):
        ascending[monomial[0][1] if monomial else 0] = coefficient
    while ascending and is_zero(ascending[-1]):
        ascending.pop()
    return ascending


def first_coefficients(p: Scalar, x: Scalar, count: int) -> list[Scalar]:
    """Return the first `count` coefficients in ascending order, padded with zeros."""
    return [*coefficients(p, x), *[ZERO] * count][:count]


def from_coefficients(ascending: Sequence[Scalar], x: Scalar) -> Scalar:
    return reduce(lambda result, coefficient: result * x + coefficient, reversed(ascending), ZERO)


def degree(p: Scalar, x: Scalar) -> int:
    """Return the degree, which is -1 for zero."""
    assume_all_nonzero([p], lambda: coefficients(p, x)[-1:])
    return _degree(p, x) if p.ring.is_exact else len(coefficients(p, x)) - 1


def is_rational_function(f: Scalar, x: Scalar) -> bool:
    return not any(g.argument is not None and x.generator in g.symbols for g in f.generators)


def is_polynomial(f: Scalar, x: Scalar) -> bool:
    return is_rational_function(f, x) and not f.denominator.depends_on(x)


def leading(p: Scalar, x: Scalar) -> Scalar:
    if p and p.ring is x.ring and p.den.is_one() and x.generator.argument is None:
        return rationals([p.num.leading_coefficient()])[0]
    return coefficients(p, x)[-1]


def monic(p: Scalar, x: Scalar) -> Scalar:
    return p / leading(p, x) if p else p


def divide(p: Scalar, divisor: Scalar, x: Scalar) -> tuple[Scalar, Scalar]:
    """Return the quotient and the remainder."""
    a, b = p.unify(divisor)
    if b and a.ring is x.ring and a.den.is_one() and b.den.is_one() and x.generator.argument is None:
        whole, left = divmod(a.num, b.num)
        return Scalar(a.ring, whole), Scalar(a.ring, left)
    below = coefficients(divisor, x)
    if len(below) <= 1:
        return p / (below[0] if below else ZERO), ZERO
    rest, quotient = coefficients(p, x), []
    for top in range(len(rest) - 1, len(below) - 2, -1):
        factor = rest.pop() / below[-1]
        quotient.append(factor)
        for place, coefficient in enumerate(below[:-1], top - len(below) + 1):
            rest[place] -= factor * coefficient
    return from_coefficients(quotient[::-1], x), from_coefficients(rest, x)


def remainder(p: Scalar, divisor: Scalar, x: Scalar) -> Scalar:
    return divide(p, divisor, x)[1]


def divides(divisor: Scalar, p: Scalar, x: Scalar) -> bool:
    return is_zero(remainder(p, divisor, x))


def inverse_modulo(p: Scalar, modulus: Scalar, x: Scalar) -> Scalar:
    """Return the q of least degree with pq ≡ 1, by the extended Euclidean algorithm."""
    a, b, before, now = modulus, remainder(p, modulus, x), ZERO, ONE
    while degree(b, x) > 0:
        quotient, rest = divide(a, b, x)
        a, b, before, now = b, rest, now, before - quotient * now
    return now / b


def _is_plain(p: Scalar) -> bool:
    """Return whether the generators of p have no relations, so that FLINT's gcd and factors are the true ones."""
    return all(generator.argument is None for generator in p.generators)


def _is_transcendental(p: Scalar) -> bool:
    """Return whether the generators of p add no algebraic number, over which an irreducible polynomial might split."""
    algebraic = (Kind.RADICAL, Kind.ROOT, Kind.ANGLE)
    return not any(
        g.kind in algebraic or (g.kind is not Kind.EXP and g.inputs and PI.generator in g.inputs[0].generators)
        for g in p.generators
    )


def _gcd_by_trial_division(plain: Scalar, p: Scalar, x: Scalar) -> Scalar:
    """Return the gcd by trial division, which avoids the coefficient growth of Euclid's algorithm."""
    powers = ((factor**e for e in range(exponent, 0, -1)) for factor, exponent in factorise(plain, x))
    return product(next((power for power in falling if divides(power, p, x)), ONE) for falling in powers)


def _gcd_if_independent(p: Scalar, q: Scalar, x: Scalar) -> Scalar | None:
    """Return the gcd for independent generators, if the Sylvester determinant proves the cofactors coprime."""
    if not (p and q):
        return None
    p, q = p.unify(q)
    common = p.num.gcd(q.num)
    a, b = (coefficients(Scalar(p.ring, f.num / common), x) for f in (p, q))
    if not (a and b):
        return None
    with ctx.workprec(PROOF_BITS):
        point, size = SamplePoint(), len(a) + len(b) - 2
        balls = [list(map(point.ball, c)) for c in (a, b)]
        rows = [[0] * k + c + [0] * (size - len(c) - k) for c in balls for k in range(size - len(c) + 1)]
        return Scalar(p.ring, common) if not size or not acb_mat(rows).det().contains(0) else None


def gcd(polynomials: Iterable[Scalar], x: Scalar) -> Scalar:
    """Return the monic gcd, or zero if all are zero. At special parameter values the gcd may have a higher degree."""
    seen: list[Scalar] = []
    common = _gcd(polynomials, x, seen)
    seen = seen if isinstance(polynomials, Iterator) else list(polynomials)
    assume_all_nonzero(seen, lambda: _gcd_conditions([divide(p, common, x)[0] for p in seen if common and p], x))
    return common


def _gcd_conditions(polynomials: list[Scalar], x: Scalar) -> list[Scalar]:
    if not polynomials:
        return []
    first, *others = sorted(polynomials, key=lambda p: (degree(p, x), p.size))
    return [leading(first, x), *coprimeness_conditions(others, first, x)]


def _gcd(polynomials: Iterable[Scalar], x: Scalar, seen: list[Scalar]) -> Scalar:
    """Return the gcd, stopping as soon as it is 1. Each polynomial that is consumed is appended to `seen`."""
    result = ZERO
    for p in polynomials:
        seen.append(p)
        pairs = (p, result), (result, p)
        if _is_plain(p) and _is_plain(result):
            a, b = result.unify(p)
            result = Scalar(a.ring, a.num.gcd(b.num))
        elif plain := next((a for a, b in pairs if a and _is_plain(a) and _is_transcendental(b)), None):
            result = _gcd_by_trial_division(plain, result if plain is p else p, x)
        elif (common := _gcd_if_independent(p, result, x)) is not None:
            result = common
        else:
            while not is_zero(p):
                result, p = p, remainder(result, p, x)
        if degree(result, x) == 0:
            return ONE
    return monic(result, x)


def lcm(polynomials: Iterable[Scalar], x: Scalar) -> Scalar:
    return monic(reduce(lambda a, b: a * divide(b, gcd([a, b], x), x)[0], polynomials, ONE), x)


def lowest_terms(f: Scalar, x: Scalar) -> tuple[Scalar, Scalar]:
    """Return a coprime numerator and monic denominator."""
    above, below = f.numerator, f.denominator
    if not _is_plain(f):
        common = gcd([above, below], x)
        above, below = divide(above, common, x)[0], divide(below, common, x)[0]
    scale = leading(below, x)
    assume_all_nonzero([f], lambda: coprimeness_conditions([above], below, x))
    return above / scale, below / scale


def polynomial_part(f: Scalar, x: Scalar) -> Scalar:
    return divide(*lowest_terms(f, x), x)[0]


def common_denominator(functions: Iterable[Scalar], x: Scalar) -> Scalar:
    return lcm((lowest_terms(f, x)[1] for f in functions), x)


@pause_recording()
def factorise(p: Scalar, x: Scalar) -> list[tuple[Scalar, int]]:
    """Return monic, square-free, pairwise coprime factors with their multiplicities, lowest degree first.

    They are irreducible unless p contains radicals. Then p is split by the irreducible factors of its norm, which can
    leave conjugate factors together.
    """
    if degree(p, x) <= 0:
        return []
    if not any(generator.kind is Kind.RADICAL for generator in p.generators):
        factors = [(monic(f, x), e) for f, e in p.numerator.factors()[1] if degree(f, x) > 0]
    else:
        norms = [f for f, _ in (1 / p).denominator.factors()[1] if degree(f, x) > 0]
        pieces = ((gcd([part, norm], x), e) for part, e in _square_free(p, x) for norm in norms)
        factors = [(piece, e) for piece, e in pieces if degree(piece, x) > 0]
    return sorted(factors, key=lambda power: _factor_order(power[0], x))


def _factor_order(factor: Scalar, x: Scalar) -> tuple[object, ...]:
    """Return a sort key for the order s, s - 1, s + 1, s - 2, s + 2, …"""
    ascending = coefficients(factor, x)
    numbers = [c.rational for c in reversed(ascending)]
    if any(number is None for number in numbers):
        return (len(ascending), 1, factor.size, factor.key)
    return (len(ascending), 0, [(abs(number or 0), number) for number in numbers])


def _square_free(p: Scalar, x: Scalar) -> list[tuple[Scalar, int]]:
    repeated = gcd([p, derivative(p, x)], x)
    remaining, parts = divide(monic(p, x), repeated, x)[0], []
    while degree(remaining, x) > 0:
        again = gcd([remaining, repeated], x)
        parts.append(divide(remaining, again, x)[0])
        remaining, repeated = again, divide(repeated, again, x)[0]
    return [(part, multiplicity) for multiplicity, part in enumerate(parts, 1)]


def resultant(p: Scalar, q: Scalar, x: Scalar) -> Scalar:
    """Return the resultant of the numerators of p and q, which vanishes if they have a common root."""
    a, b = p.unify(q)
    if degree(a, x) <= 0 or degree(b, x) <= 0:
        return product(f for f in (a, b) if degree(f, x) <= 0)
    return Scalar.quotient(a.ring, a.num.resultant(b.num, a.ring.places[x.generator]), a.ring.one)


def without_named_roots(x: Scalar) -> Scalar:
    """Return an expression that vanishes wherever x does, with each named root eliminated by a resultant."""
    for root in (g for g in x.generators if g.kind is Kind.ROOT):
        x = resultant(x.numerator, defining_polynomial(root), Scalar.generated_by(root))
    return x


@pause_recording()
def coprimeness_conditions(numerators: Sequence[Scalar], denominator: Scalar, x: Scalar) -> list[Scalar]:
    """Return expressions in the parameters that, if non-zero, ensure that the polynomials have no common root."""
    if all(symbol == x.generator for p in (*numerators, denominator) for symbol in p.symbols):
        return []
    conditions = []
    for factor, _ in factorise(denominator, x):
        resultants = [r for p in numerators if p and not is_zero(r := resultant(p, factor, x))]
        conditions += sorted(resultants, key=lambda r: (bool(r.symbols), r.size))[:1]
    return conditions
