"""Factor the polynomials of a ring, without treating exp(7200) - 1 as a polynomial of degree 7,200 in e."""

from math import gcd, lcm

from flint import fmpq, fmpq_mpoly

from cayley.algebra.field.ring import Generator, Kind, Ring

Factorisation = tuple[fmpq, list[tuple[fmpq_mpoly, int]]]
MAX_EXPONENTIAL_DEGREE = 200


def factorisation(p: fmpq_mpoly, ring: Ring) -> Factorisation:
    """Return the content of p and its factors, each with its multiplicity.

    The factors are irreducible, except that exp(10) - 1 is not split into polynomials in e. Where p has symbols, that
    exception holds only for an exponential of very high degree.
    """
    # FLINT fails on an exponent of over 64 bits, which an exponential with a long decimal in its rate can have.
    if len(p) == 1:
        return p.coeffs()[0], [(x, int(e)) for x, e in zip(ring.context.gens(), p.degrees(), strict=True) if e]
    has_symbols = any(g.symbols for g in _generators(p, ring))
    if not (places := _exponentials(p, ring, MAX_EXPONENTIAL_DEGREE if has_symbols else 1)):
        return p.factor()
    monomial = p.term_content()
    content, factors = _by_deflation(p / monomial, ring, places)
    return content, [*factorisation(monomial, ring)[1], *factors]


def _generators(p: fmpq_mpoly, ring: Ring) -> list[Generator]:
    return [g for g, degree in zip(ring.generators, p.degrees(), strict=True) if degree > 0]


def _exponentials(p: fmpq_mpoly, ring: Ring, bound: int) -> list[int]:
    """Return the places of the exponentials whose degree in p exceeds the bound."""
    degrees = enumerate(zip(ring.generators, p.degrees(), strict=True))
    return [place for place, (g, degree) in degrees if degree > bound and g.kind is Kind.EXP]


def _by_deflation(p: fmpq_mpoly, ring: Ring, places: list[int]) -> Factorisation:
    """Substitute y for the highest power of each exponential in which p is a polynomial, and factor in y."""
    has_variable = any(g.kind is Kind.VARIABLE for g in _generators(p, ring))
    strides = [1] * len(ring.generators)
    for place in places:
        stride = gcd(*(int(exponents[place]) for exponents in p.monoms())) or 1
        # The factors of z² - exp(7200) give its roots, so square and cube roots of y must remain.
        strides[place] = stride // gcd(stride, 12) if has_variable else stride
    deflated = p.deflate(strides)
    if not has_variable and _exponentials(deflated, ring, MAX_EXPONENTIAL_DEGREE):
        coefficients = p.coeffs()
        content = fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))
        content = content if coefficients[0] > 0 else -content
        return content, [(p / content, 1)]
    content, factors = deflated.factor()
    return content, [(factor.inflate(strides), multiplicity) for factor, multiplicity in factors]
