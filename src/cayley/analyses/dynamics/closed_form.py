"""The free and the forced response in closed form, by partial fractions."""

from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.generators import impulse
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator
from cayley.algebra.signals.delays import split_by_delay, without_impulses
from cayley.algebra.signals.transforms import TimeDomain, inverse_transform
from cayley.analyses.declaration import Task
from cayley.analyses.dynamics.convolution import ConvolutionSteps
from cayley.analyses.dynamics.delayed_response import DelayedResponse, delayed_response
from cayley.analyses.dynamics.steady_state import ResponseBase
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.responses import (
    ResponsePart,
    free_transform,
    impulse_weight,
    named_signal,
    response_part,
    time_label,
)
from cayley.analyses.steps.spectrum.characteristic import characteristic_steps
from cayley.analyses.steps.spectrum.interpolation import nonzero_bases
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import feedthrough, named_matrix, optional_matrix, state_matrix
from cayley.equations.equation import define, equal, given
from cayley.equations.functions import transform
from cayley.equations.terms import LiteralTerm, Named, RewrittenTerm, Term, Zero, add, lift
from cayley.reading.case import System
from cayley.reading.inputs import input_count


@dataclass(frozen=True)
class ClosedFormResponse(ResponseBase):
    """The response of a state model or a transfer matrix to an input without delays."""

    u: Named | None
    U: Named | None
    has_impulse: bool
    parts: list[ResponsePart]  # The free and forced parts of the state, or the output of a transfer matrix.
    groups: tuple[RootGroup, ...]
    y: Named | None
    x0: Named | None = None
    x: Named | None = None
    resolvent: ResolventSteps | None = None
    direct: Matrix | None = None  # The weight of an impulse that the feedthrough passes to the output.
    convolution: ConvolutionSteps | None = None

    @property
    def kind(self) -> str:
        """The kind of response that the title names."""
        if self.u is None or len(self.parts) > 1:
            return "complete" if self.u else "free"
        if not any(f.symbols for f in self.u.matrix):
            return "step"
        return "impulse" if self.u.matrix.map(without_impulses).is_zero else "forced"


def closed_form_response(task: Task, domain: TimeDomain) -> ClosedFormResponse | DelayedResponse:
    system, x0, u = task.system, task.options["x0"], task.options["u"]
    if u is None and x0 is None:
        if not input_count(system):
            raise UnsupportedError("the system has no input, so it needs an initial state x0")
        u = Matrix([ONE] for _ in range(input_count(system)))
    u = None if u is None or u.is_zero else u
    if u is not None and (system.has_dead_time or any(delay for delay, _ in split_by_delay(u, domain.time))):
        return delayed_response(task, domain, x0, u)
    u_named = None if u is None else _input(u, domain)
    U = u_named and define(f"U({domain.x.generator.name})", transform(u_named, domain), form="entries")
    if "A" in system.matrices:
        return _of_model(task, domain, x0, u_named, U)
    return _of_transfer(system, domain, u_named, U)


def _input(u: Matrix, domain: TimeDomain) -> Named:
    """Return the input with its phases expanded for the working. It is still displayed as typed.

    A sampled sinusoid has many formulas, as cos πk = (-1)^k shows, so the inverse of its transform is used.
    """
    plain = u.map(domain.expand_phases)
    if domain.is_discrete and any(g.kind in (Kind.SIN, Kind.COS) and g.symbols for f in u for g in f.generators):
        plain = inverse_transform(transform(lift(u), domain).matrix, domain)
    named = Named(time_label("u", domain), LiteralTerm(plain, "entries"))
    return replace(named, definition=equal(named, RewrittenTerm(named.value, LiteralTerm(u, "entries"))))


def _of_model(
    task: Task, domain: TimeDomain, x0: Matrix | None, u: Named | None, U: Named | None
) -> ClosedFormResponse:
    system = task.system
    A, B, C, D = state_matrix(system), optional_matrix(system, "B"), optional_matrix(system, "C"), feedthrough(system)
    phi = characteristic_steps(A, domain.x, full=task.full)
    resolvent = resolvent_steps(A, phi, domain.x)
    start = given("x(0)", Matrix.zeros(A.matrix.height, 1) if x0 is None else x0)
    free = free_transform(resolvent.inverse, start, domain)
    formulas = {"x_free": free} if not start.matrix.is_zero or not U else {}
    formulas |= {"x_forced": resolvent.inverse @ B @ U} if B and U else {}
    labels = list(formulas) if len(formulas) > 1 else ["x"]
    parts = [response_part(a, f, domain, is_free=f is free) for a, f in zip(labels, formulas.values(), strict=True)]
    total = add(p.signal for p in parts)
    x = named_signal("x", total.matrix, domain, total) if len(parts) > 1 else parts[0].signal
    output = C and (C @ x + D @ u if D and u else C @ x)
    # For t > 0 the impulse is zero, and its effect is a jump in the initial state.
    regular = u and (u if domain.is_discrete else Named(u.label, LiteralTerm(u.matrix.map(without_impulses))))
    has_impulse = bool(u and regular and u.matrix != regular.matrix)
    initial: Term = start
    if B and u and regular and has_impulse:
        initial = start + B @ lift((u.matrix - regular.matrix) / impulse(domain.time))
    advanced = Named("x(k+1)" if domain.is_discrete else "ẋ(t)", LiteralTerm(x.matrix.map(domain.advance)))
    right = A @ x + B @ regular if B and regular and not regular.matrix.is_zero else A @ x
    at_zero = Named("x(0+)" if has_impulse else "x(0)", LiteralTerm(x.matrix.map(domain.at_zero)))
    initial_check = equal(at_zero, initial, Zero(*start.matrix.shape) if initial.matrix.is_zero else initial.value)
    checks = {"substitution": (initial_check, equal(advanced, modal_sum(advanced.matrix, domain), right))}
    X = add(p.transform for p in parts).matrix / (domain.x if domain.is_discrete else 1)
    groups = root_groups(common_denominator(X, domain.x), domain.x)
    y = named_signal("y", output.matrix, domain, output) if output else None
    return ClosedFormResponse(
        x0=start,
        u=u,
        U=U,
        has_impulse=has_impulse,
        resolvent=resolvent,
        parts=parts,
        groups=groups,
        x=x,
        y=y,
        checks=checks,
        assumed=nonzero_bases(x.matrix),
    )


def _of_transfer(system: System, domain: TimeDomain, u: Named | None, U: Named | None) -> ClosedFormResponse:
    if U is None:
        raise UnsupportedError("a transfer matrix responds only to an input u that is not zero")
    formula = named_matrix(system, "T") @ U
    direct = impulse_weight(formula.matrix, domain)
    part = response_part("y_r" if direct else "y", formula - direct if direct else formula, domain, is_free=False)
    y = named_signal("y", part.signal.matrix + direct * impulse(domain.time), domain) if direct else part.signal
    checks = {"forward transform": (equal(transform(y, domain), formula.value, formula),)}
    return ClosedFormResponse(
        u=u,
        U=U,
        has_impulse=bool(direct),
        parts=[part],
        direct=direct,
        groups=part.inversion.groups,
        y=y,
        checks=checks,
        assumed=nonzero_bases(y.matrix),
    )
