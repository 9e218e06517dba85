"""Print SymPy expressions in the syntax of a case file. Import this module only if SymPy is already imported."""

import re
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import FUNCTIONS
from cayley.reading.expressions.signals import SIGNALS
from cayley.reading.keys.parameters import ASSUMPTIONS
from cayley.reading.objects.numbers import IMAGINARY_UNIT, format_number

_PLAIN = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Symbol, sympy.Rational, sympy.Float, sympy.Eq, sympy.Derivative)
_CONSTANTS = (sympy.pi, sympy.E, sympy.I, sympy.oo)


def name_of(symbol: Any) -> str:
    r"""Return the name of a symbol without TeX markup, so that \omega_{0} gives omega_0."""
    return re.sub(r"[\\{}]", "", symbol.name)


def assumption_of(symbol: Any) -> str:
    """Return the strongest assumption that a case can state. A symbol with none is taken as real, like a parameter."""
    if symbol.is_real is False or (symbol.is_complex and not symbol.is_real):
        raise UnsupportedError(f"the symbol {symbol} is complex, but a parameter is real; write it as a + I*b")
    return next((name for name in ASSUMPTIONS[1:] if getattr(symbol, f"is_{name}")), "real")


def format_expression(expression: Any) -> str:
    expression = expression.as_expr() if isinstance(expression, sympy.Poly) else expression
    _check(expression)
    if isinstance(expression, sympy.Float) and expression._prec == 53:
        return format_number(float(expression))
    return str(_CasePrinter().doprint(expression))


def _check(part: Any) -> None:
    """Reject any construct that a case cannot express, since its printed form might be misread as a product."""
    if isinstance(part, sympy.Symbol) and name_of(part) in (*FUNCTIONS, "pi"):
        raise UnsupportedError(f"found a symbol {part}, which is the name of a function or of π here; rename it")
    if isinstance(part, sympy.Derivative):
        if not isinstance(part.expr, AppliedUndef) or {x.name for x in part.variables} != {"t"}:
            raise UnsupportedError(f"found {part}, expected the derivative of one signal by t; try .doit()")
        _check(part.expr)
    elif isinstance(part, AppliedUndef):
        if not re.fullmatch(r"t|k(?: [-+] \d+)?", ", ".join(map(str, part.args))):
            raise UnsupportedError(f"found {part}, expected a signal such as y(t) or y(k + 1)")
    elif isinstance(part, _PLAIN) or type(part).__name__ in (*FUNCTIONS, *SIGNALS):
        for argument in part.args:
            _check(argument)
    elif part not in _CONSTANTS:
        raise UnsupportedError(f"found {str(part)[:60]}, which a case cannot hold")


class _CasePrinter(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Any) -> str:
        return name_of(symbol)

    _print_Dummy = _print_Symbol

    def _print_ImaginaryUnit(self, _: Any) -> str:
        return IMAGINARY_UNIT

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Float(self, x: Any) -> str:
        return format_number(float(x)) if x._prec == 53 else str(StrPrinter({"full_prec": False}).doprint(x))

    def _print_Function(self, call: Any) -> str:
        if not isinstance(call, AppliedUndef):
            return str(super()._print_Function(call))
        return name_of(call) + ("" if str(call.args[0]) == "t" else f"({call.args[0]})")

    def _print_Derivative(self, derivative: Any) -> str:
        return name_of(derivative.expr) + "'" * int(derivative.derivative_count)

    def _print_Relational(self, equation: Any) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"
