"""Convert a scalar to a SymPy expression in decimals, in the same form as on a page."""

from typing import Any

import sympy

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.sympy_conversion import to_sympy
from cayley.algebra.polynomials import lowest_terms
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import NumberStyle
from cayley.document.printer.scalars import ScalarPrinter
from cayley.document.printer.signed import SignedProduct, as_factor
from cayley.formulas import nodes as n

_FUNCTIONS = {"sin": sympy.sin, "cos": sympy.cos, "ln": sympy.log, "arctan": sympy.atan, "arcsin": sympy.asin}


class _DecimalPrinter(ScalarPrinter):
    def _rational_function(self, f: Scalar, x: Scalar) -> SignedProduct:
        """Multiply a constant into a numerator of one factor before anything is rounded."""
        (top, above), (bottom, below) = (self._factorised(p, x, monic=False) for p in lowest_terms(f, x))
        if sum(exponent for _, exponent in above) != 1 or (top / bottom).symbols:
            return super()._rational_function(f, x)
        return self._fraction(as_factor(self.terms(above[0][0] * top / bottom)), self._powers(below))


def to_sympy_decimals(x: Scalar, digits: int) -> Any:
    notation = Notation(g.name for g in x.symbols if g.kind is Kind.PARAMETER)
    return _expression(_DecimalPrinter(notation, NumberStyle(digits, digits)).node(x))


def _expression(node: n.Node) -> Any:
    match node:
        case n.Number() if node.digits.isdigit() and not (node.exponent or node.is_rounded):
            return sympy.Integer(node.digits)
        case n.Number():
            return sympy.Float(f"{node.digits}e{node.exponent}", max(len(node.digits), 15))
        case n.Name(value=Scalar() as value) | n.KnownValue(value=Scalar() as value):
            return to_sympy(value)
    parts = [_expression(part) for part in node.parts]
    match node:
        case n.Sum():
            signed = zip(node.terms, parts, strict=True)
            return sympy.Add(*(_negative(part) if sign == "-" else part for (sign, _), part in signed))
        case n.Product():
            return _product(*parts)
        case n.Fraction():
            return _product(parts[0], 1 / parts[1])
        case n.Power():
            return parts[0] ** parts[1]
        case n.Root():
            return sympy.root(parts[0], node.index)
        case n.Function():
            return _FUNCTIONS[node.name](*parts)
    raise TypeError(f"no expression for {type(node).__name__}")


def _product(*factors: Any) -> Any:
    """Multiply the factors, but do not distribute a rounded number over a sum, which would add two rounding errors."""
    flat = [part for factor in factors for part in sympy.Mul.make_args(factor) if part != 1]
    has_rounded_sum = len(flat) == 2 and any(x.is_Add for x in flat) and any(x.is_Float for x in flat)
    return sympy.Mul(*flat, evaluate=not has_rounded_sum)


def _negative(expression: Any) -> Any:
    coefficient, rest = expression.as_coeff_Mul()
    return _product(-coefficient, rest)
