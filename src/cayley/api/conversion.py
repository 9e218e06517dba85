"""Convert the values of a result to SymPy objects, JSON and text."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from json import dumps
from typing import Any

from cayley._errors import CayleyError
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.numeric.precision import RESULT_DIGITS
from cayley.analyses.declaration import Task
from cayley.answers.values import Value
from cayley.engine.results import TaskResult, task_context

_MAX_EXACT_LENGTH, _MAX_SUMMARY_LENGTH = 60, 160


def output_digits(task: Task, asked: int | None = None) -> int | None:
    """Return the number of significant digits to report, or None for exact values."""
    return asked or (RESULT_DIGITS if task.is_approximate else None)


def as_sympy(value: Value, digits: int | None, symbols: Mapping[str, Any]) -> Any:
    """Convert a value to SymPy. The caller's `symbols`, with their assumptions, replace the plain ones."""
    import sympy

    from cayley.algebra.field.sympy_conversion import to_sympy

    replacements = {sympy.Symbol(name): symbol for name, symbol in symbols.items() if symbol != sympy.Symbol(name)}

    def expression(x: Scalar) -> Any:
        found = _in_decimals(x, digits) if digits else to_sympy(x)
        return found.xreplace(replacements) if replacements else found

    return _convert(value, expression, sympy.ImmutableMatrix)


def as_json(value: Value, digits: int | None = None) -> Any:
    from cayley.algebra.field.sympy_conversion import sympy_text, to_text

    return _convert(value, lambda x: sympy_text(_in_decimals(x, digits)) if digits else to_text(x), list)


def format_value(value: Value, digits: int | None = None) -> str:
    return dumps(as_json(value, digits), ensure_ascii=False).replace('"', "")


def summarise(result: TaskResult) -> str:
    """Return the values on one line. A long value is given in decimals, and truncated if it is still long."""
    task = result.task

    def short(value: Value) -> str:
        sign, text = "=", "…"
        with suppress(CayleyError), task_context(task, task.position):
            text = format_value(value, output_digits(task))
            if len(text) > _MAX_EXACT_LENGTH or task.is_approximate:
                rounded = format_value(value, task.digits)
                sign, text = ("≈", rounded) if len(rounded) < len(text) else (sign, text)
        return f"{sign} {text[:_MAX_SUMMARY_LENGTH]}{'…' * (len(text) > _MAX_SUMMARY_LENGTH)}"

    parts = [f"{name} {short(value)}" for name, value in result.values.items() if value is not None]
    provisos = " and ".join(f"{short(condition)[2:]} != 0" for condition in result.conditions)
    return ", ".join(parts) + f"; provided {provisos}" * bool(provisos)


def _in_decimals(x: Scalar, digits: int) -> Any:
    from cayley.document.printer.decimals import to_sympy_decimals

    return to_sympy_decimals(x, digits)


def _convert(value: Value, scalar: Callable[[Scalar], Any], matrix: Callable[[list[list[Any]]], Any]) -> Any:
    if isinstance(value, Scalar):
        return scalar(value)
    if isinstance(value, Matrix):
        return matrix([[scalar(entry) for entry in row] for row in value.rows])
    if isinstance(value, list):
        return [_convert(item, scalar, matrix) for item in value]
    if isinstance(value, dict):
        return {key: _convert(item, scalar, matrix) for key, item in value.items()}
    return value
