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


def evaluate_at(value: Any, point: ParameterValues) -> Any:
    """Substitute into a scalar, a matrix or a collection. Raise `ZeroDivisionError` where it is undefined."""
    if isinstance(value, Scalar):
        if is_zero(substitute(value.denominator, point)):
            raise ZeroDivisionError
        return substitute(value, point)
    if isinstance(value, Matrix):
        return value.map(lambda entry: evaluate_at(entry, point))
    if isinstance(value, list | tuple):
        return type(value)(evaluate_at(item, point) for item in value)
    return {key: evaluate_at(item, point) for key, item in value.items()} if isinstance(value, Mapping) else value


def evaluate_rational(f: Scalar, x: Scalar, point: Scalar) -> Scalar:
    """Evaluate a rational function of x at a point, after cancelling its common factors."""
    num, den = lowest_terms(f, x)
    return evaluate(num, x, point) / evaluate(den, x, point)


def system_at(system: System, point: ParameterValues) -> System:
    """Substitute into a system. Raise `ZeroDivisionError` if a condition of the analysis that produced it fails."""
    matrices, conditions = evaluate_at(system.matrices, point), evaluate_at(system.conditions, point)
    if any(map(is_zero, conditions)):
        raise ZeroDivisionError
    model = system.model and replace(system.model, values={**evaluate_at(system.model.values, point), **point})
    return replace(system, matrices=matrices, symbolic=matrices, conditions=conditions, model=model)


def task_at(task: Task, point: ParameterValues) -> Task:
    """Substitute into a task, and make it brief and independent of the other tasks of its case."""
    system, options = system_at(task.system, point), evaluate_at(task.options, point)
    return replace(task, system=system, options=options, full=False, siblings=())


def parameter_values(point: ParameterValues) -> tuple[Equation, ...]:
    ordered = sorted(point, key=lambda g: g.order)
    return tuple(equal(BoundTerm(lift(Scalar.generated_by(g)), point), point[g]) for g in ordered)
