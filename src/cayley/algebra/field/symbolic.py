"""Scalars as SymPy expressions. Importing SymPy is slow, so this module is imported only where it is needed."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar


def to_sympy(x: Scalar, *, assumptions: bool = False) -> Any:
    images = {generator: _generator(generator, assumptions) for generator in x.generators}

    def polynomial(part: Scalar) -> Any:
        terms = part.terms()
        return sympy.Add(*(sympy.Mul(sympy.Rational(c), *(images[g] ** e for g, e in powers)) for c, powers in terms))

    return polynomial(x.numerator) / polynomial(x.denominator)


def _generator(generator: Generator, assumptions: bool) -> Any:
    if generator.kind is Kind.PI:
        return sympy.pi
    if generator.argument is None:
        return sympy.Symbol(generator.name, **({generator.assumption: True} if assumptions else {}))
    argument = to_sympy(generator.argument, assumptions=assumptions)
    if generator.kind is Kind.RADICAL:
        scale = to_sympy(generator.argument.denominator, assumptions=assumptions)
        return scale * sympy.root(argument, generator.index)
    return getattr(sympy, generator.kind.name.lower())(argument / generator.index)


class _Printer(StrPrinter):  # type: ignore[misc]
    """Leaves the names I and E to the parameters."""

    def _print_ImaginaryUnit(self, _: Any) -> str:
        return "1j"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"


def to_text(x: Scalar) -> str:
    return str(_Printer().doprint(to_sympy(x)))


def simplifies_to_zero(x: Scalar) -> bool:
    expression = to_sympy(x, assumptions=True)
    return bool(
        sympy.expand(expression.rewrite(sympy.exp)) == 0
        or sympy.expand(sympy.sqrtdenest(expression)) == 0
        or sympy.simplify(expression) == 0
    )
