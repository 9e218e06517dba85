"""A value as a SymPy expression in decimals, in the form that a page would give it."""

from typing import Any

import sympy

from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.symbolic import to_sympy
from cayley.document.printer.notation import Notation
from cayley.document.printer.numbers import Style
from cayley.document.printer.scalars import ScalarPrinter
from cayley.formulas import nodes as n

_FUNCTIONS = {"sin": sympy.sin, "cos": sympy.cos, "ln": sympy.log, "arctan": sympy.atan, "arcsin": sympy.asin}


def in_decimals(x: Scalar, digits: int) -> Any:
    notation = Notation(g.name for g in x.symbols if g.kind is Kind.PARAMETER)
    return _expression(ScalarPrinter(notation, Style(digits, digits)).node(x))


def _expression(node: n.Node) -> Any:
    match node:
        case n.Number() if node.digits.isdigit() and not (node.exponent or node.is_rounded):
            return sympy.Integer(node.digits)
        case n.Number():
            return sympy.Float(f"{node.digits}e{node.exponent}", max(len(node.digits), 15))
        case n.Name(value=Scalar() as value) | n.Known(value=Scalar() as value):
            return to_sympy(value)
    parts = [_expression(part) for part in node.parts]
    match node:
        case n.Sum():
            return sympy.Add(
                *(-part if sign == "-" else part for (sign, _), part in zip(node.terms, parts, strict=True))
            )
        case n.Product():
            return sympy.Mul(*parts)
        case n.Fraction():
            return parts[0] / parts[1]
        case n.Power():
            return parts[0] ** parts[1]
        case n.Root():
            return sympy.root(parts[0], node.index)
        case n.Function():
            return _FUNCTIONS[node.name](*parts)
    raise TypeError(f"no expression for {type(node).__name__}")
