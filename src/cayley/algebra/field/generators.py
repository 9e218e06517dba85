"""Create the generators for roots without a closed form, for sums over such roots, and for the impulse and the step.

Each polynomial here is monic and square-free, and is given by its coefficients in ascending order.
"""

from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq_poly

from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar, rationals, total


def make_generator(kind: Kind, argument: Scalar, constants: Sequence[Scalar] = (), position: int = 0) -> Scalar:
    name = ";".join(part.key for part in (*constants, argument))
    return Scalar.generated_by(Generator(kind, name, argument, position=position, constants=tuple(constants)))


def named_root(polynomial: Sequence[Scalar], number: int) -> Scalar:
    """Return a root by index: real roots ascend, then complex pairs follow by real part, the upper root first."""
    return make_generator(Kind.ROOT, ONE, polynomial, number)


def _reduce_power(polynomial: Sequence[Scalar], exponent: int) -> list[Scalar]:
    """Return the coefficients of λ^exponent in the basis 1, λ, …, λ^(d-1)."""
    reduced = [ONE] + [ZERO] * (len(polynomial) - 2)
    for _ in range(exponent):
        reduced = [lower - reduced[-1] * c for lower, c in zip([ZERO, *reduced[:-1]], polynomial, strict=False)]
    return reduced


@lru_cache(maxsize=256)
def defining_polynomial(root: Generator) -> Scalar:
    return total(c * Scalar.generated_by(root) ** j for j, c in enumerate(root.constants))


def reduce_roots(x: Scalar) -> Scalar:
    """Reduce the numerator of x modulo the defining polynomial of each named root."""
    roots = [g for g in x.generators if g.kind is Kind.ROOT]
    above = x.numerator
    for g in roots:
        root, d = Scalar.generated_by(g), len(g.constants) - 1
        polynomial = defining_polynomial(g)
        if all(c.rational is not None for c in g.constants):
            above, polynomial = above.unify(polynomial)
            above = Scalar(above.ring, above.num % polynomial.num)
        while above and (monomial := (top := above.collect([g])[0])[0]) and monomial[0][1] >= d:
            above -= top[1] * root ** (monomial[0][1] - d) * polynomial
    return above / x.denominator if roots else x


def sum_over_roots(kind: Kind, polynomial: Sequence[Scalar], exponent: int, time: Scalar) -> Scalar:
    """Return Σ λ^exponent e^(λ·time) for EXP_SUM, or Σ λ^exponent λ^time for POWER_SUM."""
    if kind is Kind.POWER_SUM:
        shift = next((int(c) for c, monomial in time.terms() if not monomial and c > 0), 0)
        exponent, time = exponent + shift, time - shift
    d = len(polynomial) - 1
    sums = [] if time else _power_sums(polynomial)

    def basic(j: int) -> Scalar:
        return make_generator(kind, time, polynomial, j) if time else sums[j]

    if exponent < d:
        return basic(exponent)
    return total(c * basic(j) for j, c in enumerate(_reduce_power(polynomial, exponent)) if c)


def _power_sums(polynomial: Sequence[Scalar]) -> list[Scalar]:
    """Return Σ λ^j for each j below the degree, by Newton's identities."""
    d = len(polynomial) - 1
    if d > 2 and all(c.rational is not None for c in polynomial):
        # The logarithmic derivative of the polynomial is Σ sums[j]/x^(j+1).
        p = fmpq_poly([c.num.leading_coefficient() for c in polynomial])
        quotient = p.derivative().left_shift(d) // p
        return rationals(quotient[d - 1 - j] for j in range(d))
    sums = [Scalar.of(d)]
    for j in range(1, d):
        sums.append(-(polynomial[d - j] * j + total(polynomial[d - i] * sums[j - i] for i in range(1, j))))
    return sums


def impulse(time: Scalar) -> Scalar:
    """Return the Dirac delta in t, or the Kronecker delta in k. Time is never negative, so δ(k + 1) is zero."""
    if time.rational is not None:
        return ZERO if time else ONE
    return ZERO if any(c > 0 and not monomial for c, monomial in time.terms()) else make_generator(Kind.IMPULSE, time)


def step(time: Scalar) -> Scalar:
    """Return the unit step of t - a or k - a, where the delay a is non-negative."""
    if time.rational is not None:
        return ONE if time.rational >= 0 else ZERO
    is_undelayed = [g.kind for g in time.generators] == [Kind.VARIABLE] and len(time.num) == 1
    return ONE if is_undelayed else make_generator(Kind.STEP, time)
