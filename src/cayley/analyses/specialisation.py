"""The substitution of values for some of the parameters of a task."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cayley.algebra.field.calculus import evaluate, substitute
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import lowest_terms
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


def evaluate_rational(f: Scalar, x: Scalar, point: Scalar) -> Scalar:
    """Evaluate a rational function of x at a point, after cancelling its common factors."""
    num, den = lowest_terms(f, x)
    return evaluate(num, x, point) / evaluate(den, x, point)


def system_at(system: System, place: ParameterValues) -> System:
    """Substitute into a system. Raise `ZeroDivisionError` if a condition of the analysis that produced it fails."""
    matrices, conditions = evaluate_at(system.matrices, place), evaluate_at(system.conditions, place)
    if any(map(is_zero, conditions)):
        raise ZeroDivisionError
    model = system.model and replace(system.model, values={**evaluate_at(system.model.values, place), **place})
    return replace(system, matrices=matrices, symbolic=matrices, conditions=conditions, model=model)


def task_at(task: Task, place: ParameterValues) -> Task:
    """Substitute into a task, and make it brief and independent of the other tasks of its case."""
    system, options = system_at(task.system, place), evaluate_at(task.options, place)
    return replace(task, system=system, options=options, full=False, siblings=())


def parameter_values(place: ParameterValues) -> tuple[Equation, ...]:
    ordered = sorted(place, key=lambda g: g.order)
    return tuple(equal(BoundTerm(lift(Scalar.generated_by(g)), place), place[g]) for g in ordered)
