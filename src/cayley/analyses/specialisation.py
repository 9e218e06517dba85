"""The substitution of values for some of the parameters of a task."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.regions.cells import ParameterValues
from cayley.analyses.declaration import Task
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import lift
from cayley.reading.case import System


def evaluate_at(value: Any, place: ParameterValues) -> Any:
    """Substitute into a scalar, a matrix or a collection. Raise `ZeroDivisionError` where it is undefined."""
    if isinstance(value, Scalar):
        if is_zero(substitute(value.denominator, place)):
            raise ZeroDivisionError
        return substitute(value, place)
    if isinstance(value, Matrix):
        return value.map(lambda entry: evaluate_at(entry, place))
    if isinstance(value, list | tuple):
        return type(value)(evaluate_at(item, place) for item in value)
    return {key: evaluate_at(item, place) for key, item in value.items()} if isinstance(value, Mapping) else value


def system_at(system: System, place: ParameterValues) -> System:
    """Substitute into a system. Raise `ZeroDivisionError` if a condition of the analysis that produced it fails."""
    matrices, conditions = evaluate_at(system.matrices, place), evaluate_at(system.conditions, place)
    if any(map(is_zero, conditions)):
        raise ZeroDivisionError
    model = system.model and replace(system.model, values={**evaluate_at(system.model.values, place), **place})
    return replace(system, matrices=matrices, symbolic=matrices, conditions=conditions, model=model)


def task_at(task: Task, place: ParameterValues) -> Task:
    """Substitute into a task, and make it brief and independent of the other tasks of its case."""
    return replace(
        task, system=system_at(task.system, place), options=evaluate_at(task.options, place), full=False, siblings=()
    )


def parameter_values(place: ParameterValues) -> tuple[Equation, ...]:
    ordered = sorted(place, key=lambda g: g.order)
    return tuple(equal(BoundTerm(lift(Scalar.generated_by(g)), place), place[g]) for g in ordered)
