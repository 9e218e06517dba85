"""The values of a result as they are handed out: as SymPy expressions, and as text."""

from collections.abc import Callable
from json import dumps
from typing import Any

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.answers import Reported
from cayley.analyses.declaration import Task

APPROXIMATE_DIGITS = 30


def digits_of(task: Task, asked: int | None = None) -> int | None:
    """None is for exact values."""
    return asked or (APPROXIMATE_DIGITS if task.is_approximate else None)


def as_sympy(value: Reported, digits: int | None = None) -> Any:
    import sympy

    from cayley.algebra.field.symbolic import to_sympy

    return _converted(value, lambda x: _in_decimals(x, digits) if digits else to_sympy(x), sympy.ImmutableMatrix)


def as_json(value: Reported, digits: int | None = None) -> Any:
    from cayley.algebra.field.symbolic import spelt, to_text

    return _converted(value, lambda x: spelt(_in_decimals(x, digits)) if digits else to_text(x), list)


def as_text(value: Reported, digits: int | None = None) -> str:
    return dumps(as_json(value, digits), ensure_ascii=False).replace('"', "")


def _in_decimals(x: Scalar, digits: int) -> Any:
    from cayley.document.printer.decimals import in_decimals

    return in_decimals(x, digits)


def _converted(value: Reported, scalar: Callable[[Scalar], Any], matrix: Callable[[list[list[Any]]], Any]) -> Any:
    if isinstance(value, Scalar):
        return scalar(value)
    if isinstance(value, Matrix):
        return matrix([[scalar(entry) for entry in row] for row in value.rows])
    if isinstance(value, list):
        return [_converted(item, scalar, matrix) for item in value]
    if isinstance(value, dict):
        return {key: _converted(item, scalar, matrix) for key, item in value.items()}
    return value
