"""Decide whether a derivation is printed exactly or in decimals."""

from collections.abc import Iterator
from dataclasses import fields

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.answers.values import scalars_in
from cayley.document.printer.numbers import NumberStyle
from cayley.engine.results import TaskResult
from cayley.reading.case import System

_MAX_TYPED_PART = 999


def style_of(result: TaskResult) -> NumberStyle:
    """Return the number style of a derivation. What the author typed in decimals is never rounded."""
    task = result.task
    typed = task.system.scope.decimals.digits
    decimal = NumberStyle(max(typed, task.digits + 1), task.digits)
    if task.is_approximate or task.numbers == "decimal":
        return decimal
    if task.numbers == "exact":
        return NumberStyle(typed and decimal.max_exact_digits)
    return decimal if typed or _has_long_fractions(result) or not _has_simple_answers(result) else NumberStyle()


def style_of_data(system: System, numbers: str, digits: int) -> NumberStyle:
    typed = system.scope.decimals.digits
    is_rounded = system.is_approximate or numbers == "decimal" or bool(typed and numbers == "auto")
    longest = max(typed, digits + 1) if typed or is_rounded else 0
    return NumberStyle(longest, digits * is_rounded, not system.is_approximate)


def _has_long_fractions(result: TaskResult) -> bool:
    """Return whether the values of the parameters have given the plant entries that are long fractions."""
    system = result.task.system
    numbers = (x.rational for x in scalars_in(list(system.matrices.values())))
    has_long = any(x and x.denominator > 1 and max(abs(x.numerator), x.denominator) > _MAX_TYPED_PART for x in numbers)
    return has_long and bool(system.parameters.values)


def _has_simple_answers(result: TaskResult) -> bool:
    """Return whether the answers are best printed exactly: all are simple numbers, or one has parameters."""
    values = [*scalars_in(result.main_values), *_roots(result)]
    return any(x.has_parameters for x in values) or all(map(is_simple_number, values))


def _roots(result: TaskResult) -> Iterator[Scalar]:
    for part in fields(result.derivation):
        value = getattr(result.derivation, part.name)
        for group in value if isinstance(value, tuple) else ():
            if isinstance(group, RootGroup) and group.roots.centre is not None:
                yield from group.roots.values
