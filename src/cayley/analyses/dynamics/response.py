"""Find the time response of a system in closed form, its value at a given time, and its steady state."""

from dataclasses import replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.signals.delays import is_delay, without_impulses
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.declaration import FIGURES, Analysis, Answer, Option, Task, Topic, methods
from cayley.analyses.dynamics.closed_form import ClosedFormResponse, closed_form_response
from cayley.analyses.dynamics.convolution import convolution_steps
from cayley.analyses.dynamics.delayed_response import DelayedResponse
from cayley.analyses.dynamics.steady_state import find_steady_state
from cayley.analyses.steps.numbers import exact_and_rounded
from cayley.analyses.steps.responses import time_domain_of
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import FunctionValue
from cayley.equations.terms import Named, lift
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.inputs import read_input
from cayley.reading.options import read_column
from cayley.reading.text.nodes import Node, as_items, as_text, describe_node
from cayley.reading.text.source import suggest_name


def derive(task: Task) -> ClosedFormResponse | DelayedResponse:
    system = task.system
    domain = time_domain_of(system)
    response, x0, time = closed_form_response(task, domain), task.options["x0"], task.options["at"]
    if task.method == "convolution":
        if isinstance(response, DelayedResponse):
            raise UnsupportedError("a delay is handled by the shift theorem; use method: laplace")
        steps = convolution_steps(task, domain, response.x0, response.u, response.parts)
        response = replace(response, convolution=steps)
    x_at, y_at = (
        _value_at(named, time, domain, task.digits) if named and time is not None else None
        for named in (response.x, response.y)
    )
    steady_state = find_steady_state(system, domain, x0, response.u.matrix if response.u else None, task.digits)
    compared = tuple(_other_response(task, name) for name in task.options["compare"] or () if task.siblings)
    at = None if time is None else lift(time)
    return replace(response, moment=at, x_at=x_at, y_at=y_at, steady_steps=steady_state, compared=compared)


def _value_at(named: Named, time: Scalar, domain: TimeDomain, digits: int) -> Equation:
    """Evaluate a signal at a time, ignoring any impulse at that time."""
    regular = named.matrix if domain.is_discrete else named.matrix.map(without_impulses)
    value = regular.map(lambda f: evaluate(f, domain.time, time))
    return equal(FunctionValue(named.label[0], lift(time), value), *exact_and_rounded(value, digits))


def _other_response(task: Task, name: str) -> Task:
    others = {t.id: t for t in task.siblings if t.analysis.name == task.analysis.name and t.id != task.id}
    if name not in others:
        raise UnsupportedError(f"{name} is not the id of another response; {suggest_name(name, others)}")
    other = others[name]
    if other.system.time != task.system.time and not (other.system.period or task.system.period):
        raise UnsupportedError(f"{name} has another kind of time, and no period; work on the result of discretise")
    return other


def _read_state(node: Node, system: System) -> Matrix:
    if "A" not in system.matrices:
        is_discrete = system.time == "discrete"
        y, kind = ("y(1)", "difference") if is_discrete else ("y'(0)", "differential")
        raise node.error(
            f"x0 is an initial state, but a transfer matrix has no state. To start from y(0), {y}, …, give the "
            f"{kind} equation under equations; state-model then shows which states x0 sets. Do not use a "
            f"realisation of T for this: its states are in general not y(0), {y}, …"
        )
    return read_column(node, system.scope, "x0", system.matrices["A"].height, "state")


def _read_time(node: Node, system: System) -> Scalar:
    time = read_expression(node, system.scope)
    if not is_delay(time) or (system.time == "discrete" and not 0 <= (time.integer or -bool(time)) <= 1000):
        raise node.error(f"found {describe_node(node)}, expected a time that is not negative, or a step up to 1,000")
    return time


def _read_ids(node: Node, system: System) -> tuple[str, ...]:
    return tuple(as_text(item, "the id of another response").value.strip() for item in as_items(node))


def _read_end(node: Node, system: System) -> Scalar:
    end = read_expression(node, system.scope)
    if end.symbols or sign(end) != 1 or (system.time == "discrete" and not 0 < (end.integer or 0) <= 200):
        raise node.error(f"found {describe_node(node)}, expected a positive time, or up to 200 steps")
    return end


ANALYSIS = Analysis(
    listing=(Topic.RESPONSES, 10),
    summary="The state and the output in closed form, free and forced.",
    derive=derive,
    needs=("A", "T"),
    is_follow_up=True,
    supports=("dead time",),
    options=(
        Option("x0", "the initial state; zero by default", _read_state),
        Option(
            "u",
            "impulse, step, ramp, or signals such as sin(t)*step(t - 2); a step if neither this nor x0 is given",
            read_input,
        ),
        Option("at", "a time at which to give the values", _read_time),
        methods("laplace", "convolution"),
        Option("compare", "the ids of other responses, to plot with this one", _read_ids),
        Option("until", "where the plot ends", _read_end),
        FIGURES,
    ),
    asked=("y", "y_at"),
    answers=(
        Answer("x", "the state; null for T", "matrix"),
        Answer("y", "the output; null without C", "matrix"),
        Answer("x_at", "the state at the time at", "matrix", is_supplementary=True),
        Answer("y_at", "the output at the time at", "matrix", is_supplementary=True),
        Answer(
            "steady_state",
            "what remains of y, or else of x; null unless the transients surely die away",
            "matrix",
            is_supplementary=True,
        ),
    ),
)
