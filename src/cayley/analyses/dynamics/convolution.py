"""The forced response as the convolution of the impulse response with the input."""

from contextlib import suppress
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ZERO
from cayley.algebra.signals.delays import without_impulses
from cayley.algebra.signals.transforms import TimeDomain
from cayley.analyses.declaration import Task
from cayley.analyses.matrix_functions.methods import ExponentialSteps, exponential_steps
from cayley.analyses.steps.integrals import TAU, antiderivative, definite_integral
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.responses import ResponsePart, impulse_weight, named_signal, response_part
from cayley.analyses.steps.state_space import named_matrix, state_matrix
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import FunctionValue
from cayley.equations.terms import LiteralTerm, Named, lift

MAX_ANTIDERIVATIVE_SIZE = 70


@dataclass(frozen=True)
class ConvolutionSteps:
    """The working for a response by the convolution integral or sum."""

    route: ExponentialSteps | None  # The transition matrix of a state model.
    part: ResponsePart | None  # The inverse transform of a transfer matrix.
    free: Equation | None
    has_direct: bool = False
    kernel: Equation | None = None  # The impulse response.
    integrand: Equation | None = None
    antiderivative: Named | None = None  # The antiderivative in τ, in continuous time and if it is short.
    forced: Equation | None = None


def convolution_steps(
    task: Task, domain: TimeDomain, x0: Named | None, u: Named | None, parts: list[ResponsePart]
) -> ConvolutionSteps:
    """Derive the response by convolution, and check it against the `parts` that the transforms gave."""
    system, t = task.system, domain.time
    free, forced = (next((p.signal for p in parts if p.is_free == is_free), None) for is_free in (True, False))
    route = part = start = kernel = direct = None
    if "A" in system.matrices:
        route = exponential_steps(state_matrix(system), domain, "auto", full=task.full)
        start = equal(free, route.steps.result @ x0, modal_sum(free.matrix, domain)) if free and x0 else None
        if forced:
            product = route.steps.result @ named_matrix(system, "B")
            kernel = named_signal("g", product.matrix, domain, product)
    else:
        T = named_matrix(system, "T")
        direct = impulse_weight(T.matrix, domain)
        part = response_part("g", T - direct if direct else T, domain, is_free=False)
        kernel = part.signal
    steps = ConvolutionSteps(route=route, part=part, free=start)
    if not (forced and u and kernel):
        return steps
    steps = replace(steps, has_direct=bool(direct), kernel=kernel.definition)
    result = modal_sum(forced.matrix, domain)
    has_root_sums = any(g.kind is Kind.EXP_SUM for f in kernel.matrix for g in f.generators)
    if domain.is_discrete or u.matrix.map(without_impulses) != u.matrix or has_root_sums:
        return replace(steps, forced=equal(forced, result))
    later, earlier = kernel.matrix.map(lambda f: evaluate(f, t, t - TAU)), u.matrix.map(lambda f: evaluate(f, t, TAU))
    formula = FunctionValue("g", lift(t) - TAU, later) @ FunctionValue("u", lift(TAU), earlier)
    area = forced.matrix - direct @ u.matrix if direct else forced.matrix
    primitive = None
    with suppress(UnsupportedError):
        if max(f.size for f in formula.matrix) > MAX_ANTIDERIVATIVE_SIZE:
            raise UnsupportedError
        F = formula.matrix.map(lambda f: antiderivative(f, by_transforms_only=True))
        error = F.map(lambda f: evaluate(f, TAU, t) - evaluate(f, TAU, ZERO)) - area
        if not any(error) and max(f.size for f in F) < MAX_ANTIDERIVATIVE_SIZE:
            primitive = given("F(τ)", LiteralTerm(F, "entries"))
    integral = definite_integral(formula, ZERO, t, area)
    total = equal(forced, integral + lift(direct) @ u if direct else integral, result)
    integrand = equal(formula, LiteralTerm(formula.value, "entries"))
    return replace(steps, integrand=integrand, antiderivative=primitive, forced=total)
