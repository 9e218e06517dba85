"""Whether a derivation is shown exactly or in decimals."""

from collections.abc import Iterator
from dataclasses import fields

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.simple_numbers import is_simple_number
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.answers.values import scalars_in
from cayley.document.printer.numbers import NumberStyle
from cayley.engine.solver import TaskResult
from cayley.reading.case import System

_LARGEST_TYPED_PART = 999


def style_of(outcome: TaskResult) -> NumberStyle:
    """What the author typed in decimals is never rounded."""
    task = outcome.task
    typed = task.system.scope.decimals.digits
    decimal = NumberStyle(max(typed, task.digits + 1), task.digits)
    if task.is_approximate or task.numbers == "decimal":
        return decimal
    if task.numbers == "exact":
        return NumberStyle(typed and decimal.longest)
    return decimal if typed or _has_awkward_data(outcome) or not _has_small_answers(outcome) else NumberStyle()


def style_of_data(system: System, numbers: str, digits: int) -> NumberStyle:
    typed = system.scope.decimals.digits
    is_rounded = system.is_approximate or numbers == "decimal" or bool(typed and numbers == "auto")
    return NumberStyle(
        max(typed, digits + 1) if typed or is_rounded else 0, digits * is_rounded, not system.is_approximate
    )


def _has_awkward_data(outcome: TaskResult) -> bool:
    """As when a plant's entries are worked out from the values of its parameters."""
    system = outcome.task.system
    numbers = (x.rational for x in scalars_in(list(system.matrices.values())))
    has_long = any(
        x and x.denominator > 1 and max(abs(x.numerator), x.denominator) > _LARGEST_TYPED_PART for x in numbers
    )
    return has_long and bool(system.parameters.values)


def _has_small_answers(outcome: TaskResult) -> bool:
    """A formula in parameters is wanted exactly, however long it is."""
    found = [*scalars_in(outcome.main_values), *_roots(outcome)]
    return any(x.has_parameters for x in found) or all(map(is_simple_number, found))


def _roots(outcome: TaskResult) -> Iterator[Scalar]:
    for part in fields(outcome.derivation):
        value = getattr(outcome.derivation, part.name)
        for group in value if isinstance(value, tuple) else ():
            if isinstance(group, RootGroup) and group.roots.centre is not None:
                yield from group.roots.values
