"""Convert the models of python-control, SciPy and SymPy to the keys of a system."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import isclose
from typing import Any

from cayley._errors import UnsupportedError
from cayley.reading.objects.numbers import format_number, unpack_array
from cayley.reading.objects.roundoff import Warn, check_roots, clean_fraction

_LIBRARIES = ("control.", "scipy.signal.", "sympy.physics.control.")


def is_model(value: object) -> bool:
    return any(str(kind.__module__).startswith(_LIBRARIES) for kind in type(value).__mro__)


def timebase(model: Any) -> Any:
    """Return 0 for continuous time, the sampling period, True if that is unknown, or None if either time will do.

    These are the values of `dt` in python-control. In SciPy, None means continuous time.
    """
    if hasattr(model, "dt"):
        return model.dt if hasattr(model, "isdtime") else model.dt or 0
    if (period := getattr(model, "sampling_time", 0)) != 0:
        return period
    return any(getattr(part, "var", None) is not None and part.var.name == "z" for part in _leaves(model)) or 0


def common_time(models: Mapping[str, Any]) -> str | None:
    """Return the time domain of the first model that has one. Raise an error if the sampling periods differ."""
    bases = {name: base for name, model in models.items() if (base := timebase(model)) is not None}
    periods = [(name, base) for name, base in bases.items() if base is not True and base != 0]
    for (first, a), (second, b) in pairwise(periods):
        is_symbolic = any(getattr(period, "free_symbols", None) for period in (a, b))
        if a != b and (is_symbolic or not isclose(a, b)):
            raise UnsupportedError(
                f"{first} has the sampling period {a}, but {second} has {b}; sample both with the same period"
            )
    return next(("continuous" if base == 0 else "discrete" for base in bases.values()), None)


def as_system(model: Any, context: str | None, warn: Warn) -> dict[str, Any]:
    """Return the keys of a system. The sampling period is discarded, so discrete time is counted in steps.

    A model that has no timebase takes the time domain of its `context`.
    """
    time = common_time({"": model}) or context
    keys = _keys(_reduce_connection(model), "z" if time == "discrete" else "s", warn)
    if time is None and ("A" in keys or "s" in str(keys["T"]).replace("sqrt", "")):
        warn("this model has no timebase (dt=None), and is read in continuous time; set dt=0, or a sampling period")
        time = "continuous"
    return {"time": time, **keys} if time else keys


def _keys(model: Any, x: str, warn: Warn) -> dict[str, Any]:
    if all(hasattr(model, name) for name in "ABCD"):
        return _matrices(model)
    if type(model).__name__ == "TransferFunctionMatrix":
        return {"T": [[_in_variable(_reduce_connection(entry), x) for entry in row] for row in model.args[0]]}
    if hasattr(model, "var") and hasattr(model, "to_expr"):
        return {"T": _in_variable(model, x)}
    if hasattr(model, "gain") and hasattr(model, "zeros") and model.zeros.ndim == 1:
        above = "*".join([f"({format_number(unpack_array(model.gain))})", *_factors(model.zeros, x)])
        text = f"{above}/({'*'.join(_factors(model.poles, x)) or 1})"
        check_roots(list(map(complex, model.poles)), list(map(complex, model.zeros)), warn, discrete=x == "z")
        return {"T": [[text]]}
    if hasattr(model, "num") and hasattr(model, "den"):
        return {"T": _fractions(model, x, warn)}
    raise UnsupportedError(f"found a {type(model).__name__}, expected a state-space model or a transfer function")


def _is_connection(model: Any) -> bool:
    return hasattr(model, "doit") and type(model).__name__.endswith(("Series", "Parallel", "Feedback"))


def _leaves(model: Any) -> list[Any]:
    """Return the models within a SymPy interconnection, or else the model itself."""
    parts = filter(is_model, model.args) if _is_connection(model) else None
    return [model] if parts is None else [leaf for part in parts for leaf in _leaves(part)]


def _reduce_connection(model: Any) -> Any:
    """Reduce a SymPy series, parallel or feedback connection to one model."""
    if not _is_connection(model):
        return model
    # SymPy 1.14 records in the class whether a connection has state-space parts, so it is built again just before use.
    return model.func(*map(_reduce_connection, model.args)).doit()


def _matrices(model: Any) -> dict[str, Any]:
    """Return the matrices of a state-space model. A model with no states becomes a static gain T."""
    matrices = {name: rows for name in "ABCD" if (rows := unpack_array(getattr(model, name))) and rows[0]}
    if "A" not in matrices:
        return {"T": matrices.get("D", [])}
    return {name: rows for name, rows in matrices.items() if name != "D" or any(x != 0 for row in rows for x in row)}


def _in_variable(model: Any, x: str) -> Any:
    expression = model.to_expr()
    if any(symbol.name == x and symbol != model.var for symbol in expression.free_symbols):
        raise UnsupportedError(f"this model has both the variable {model.var} and a symbol {x}; rename the symbol")
    return expression.xreplace({model.var: sys.modules["sympy"].Symbol(x)})


def _fractions(model: Any, x: str, warn: Warn) -> list[list[str]]:
    """Format each entry of T. Python-control has a denominator for each entry, and SciPy one for its whole column."""
    if hasattr(model, "ninputs"):
        pairs = [list(zip(*rows, strict=True)) for rows in zip(model.num, model.den, strict=True)]
    else:
        pairs = [[(above, model.den)] for above in (model.num if model.num.ndim > 1 else [model.num])]

    def fraction(above: Any, below: Any) -> str:
        parts = clean_fraction(_format_coefficients(above), _format_coefficients(below), warn, discrete=x == "z")
        return "/".join(f"({_polynomial(part, x)})" for part in parts)

    return [[fraction(above, below) for above, below in row] for row in pairs]


def _format_coefficients(coefficients: Sequence[Any]) -> list[str]:
    return [f"({format_number(c)})" if c.imag else format_number(c.real) for c in coefficients]


def _polynomial(coefficients: Sequence[str], x: str) -> str:
    """Write a polynomial whose coefficients start at the highest power."""
    terms = []
    for power, c in zip(range(len(coefficients) - 1, -1, -1), coefficients, strict=True):
        monomial = {0: "", 1: x}.get(power, f"{x}^{power}")
        if c != "0":
            terms.append(monomial if monomial and c == "1" else "*".join(filter(None, (c, monomial))))
    return " + ".join(terms).replace(" + -", " - ") or "0"


def _factors(roots: Sequence[Any], x: str) -> list[str]:
    """Format the factors that have these roots. A conjugate pair gives one real quadratic factor."""
    remaining, factors = Counter(roots), []
    for root in roots:
        if remaining[root]:
            remaining[root] -= 1
            if root.imag and remaining[root.conjugate()]:
                remaining[root.conjugate()] -= 1
                factors.append(f"({_linear_factor(root.real, x)}^2 + {format_number(abs(root.imag))}^2)")
            else:
                factors.append(_linear_factor(root, x))
    return factors


def _linear_factor(root: Any, x: str) -> str:
    return f"({_polynomial(_format_coefficients([1, -root]), x)})"
