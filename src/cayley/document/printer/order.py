"""Order the factors of a product and the terms of a sum."""

from fractions import Fraction

from cayley.algebra.field.functions import IMAGINARY
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Monomial
from cayley.document.printer.signed import SignedProduct


def factor_order(g: Generator) -> tuple[int, int, str]:
    kinds = (Kind.PI, Kind.PARAMETER, Kind.VARIABLE, Kind.RADICAL, Kind.ROOT, Kind.ANGLE, Kind.SIN, Kind.COS, Kind.LOG)
    rank = -1 if g == IMAGINARY.generator else kinds.index(g.kind) if g.kind in kinds else len(kinds)
    return rank, g.position, g.name


def term_order(monomial: Monomial) -> tuple[object, ...]:
    """Return a sort key: real before imaginary, then by falling rate or degree, cosines before sines, roots last."""
    rate = sum(Fraction(e, g.index) for g, e in monomial if g.kind is Kind.EXP)
    degree = sum(e for g, e in monomial if g.kind in (Kind.PARAMETER, Kind.VARIABLE, Kind.PI, Kind.ROOT))
    symbols = sorted((factor_order(g), -e) for g, e in monomial if g.argument is None)
    functions = sorted((g.name, -g.kind, g.position, -e) for g, e in monomial if g.argument is not None)
    return any(g == IMAGINARY.generator for g, _ in monomial), -rate, -degree, symbols, functions


def positive_first(terms: list[SignedProduct]) -> list[SignedProduct]:
    first = next((k for k, term in enumerate(terms) if not term.negative), 0)
    return [*terms[first : first + 1], *terms[:first], *terms[first + 1 :]]
