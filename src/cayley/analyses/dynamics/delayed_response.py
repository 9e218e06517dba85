"""The response to a delayed input, or through a dead time, by the time-shift theorem."""

from dataclasses import dataclass
from typing import ClassVar

from cayley.algebra.field.generators import impulse
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ONE, ZERO, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator
from cayley.algebra.signals.delays import (
    DelayedParts,
    collect_by_delay,
    split_by_delay,
    split_dead_times,
    without_impulses,
)
from cayley.algebra.signals.transforms import TimeDomain, transform
from cayley.analyses.declaration import Task
from cayley.analyses.dynamics.steady_state import ResponseBase
from cayley.analyses.steps.modal_sums import modal_sum
from cayley.analyses.steps.responses import (
    ResponsePart,
    free_transform,
    impulse_weight,
    response_part,
    time_label,
    transform_label,
)
from cayley.analyses.steps.spectrum.characteristic import characteristic_steps
from cayley.analyses.steps.spectrum.interpolation import nonzero_bases
from cayley.analyses.steps.spectrum.resolvent import ResolventSteps, resolvent_steps
from cayley.analyses.steps.spectrum.roots import RootGroup, root_groups
from cayley.analyses.steps.state_space import feedthrough, named_matrix, state_matrix
from cayley.equations import functions
from cayley.equations.equation import Equation, equal, given
from cayley.equations.functions import DelayedTerm
from cayley.equations.terms import LiteralTerm, Named, Term, Zero, add, lift


@dataclass(frozen=True)
class DelayedPart:
    """A multiple of one part of the response, which starts after a delay."""

    delay: Scalar
    factor: Scalar
    part: ResponsePart

    def term(self, domain: TimeDomain) -> Term:
        signal = self.part.signal
        return _times(self.factor, DelayedTerm(signal, self.delay, domain.time) if self.delay else signal)


@dataclass(frozen=True)
class DelayedResponse(ResponseBase):
    """A response that is a sum of delayed parts."""

    template: ClassVar[str] = "delayed-response"
    x0: Named | None
    u: Named
    shifted: Equation | None  # The input as a sum of delayed signals, unless it already has that form.
    U: Named
    resolvent: ResolventSteps | None
    free: ResponsePart | None
    split: Equation  # The transform of the forced response, grouped by delay.
    parts: list[ResponsePart]
    total: Equation
    has_step: bool
    has_impulse: bool
    delays: list[Scalar]
    groups: tuple[RootGroup, ...]
    x: Named | None
    y: Named | None


def delayed_response(task: Task, domain: TimeDomain, x0: Matrix | None, u: Matrix) -> DelayedResponse:
    system, inputs = task.system, split_by_delay(u, domain.time)
    transforms = [(delay, piece.map(lambda f: transform(f, domain))) for delay, piece in inputs]
    u_named = given(time_label("u", domain), LiteralTerm(u, "entries"))
    U = _named(transform_label("u", domain), _delayed_transform([(a, _written(M)) for a, M in transforms], domain, u))
    equal(functions.transform(u_named, domain), U)
    resolvent, free, start, letter = None, None, None, "y"
    if "A" in system.matrices:
        A, letter = state_matrix(system), "x"
        resolvent = resolvent_steps(A, characteristic_steps(A, domain.x, full=task.full), domain.x)
        start = given("x(0)", Matrix.zeros(A.matrix.height, 1) if x0 is None else x0)
        gain: Term = resolvent.inverse @ named_matrix(system, "B")
        if not start.matrix.is_zero:
            formula = free_transform(resolvent.inverse, start, domain)
            free = response_part("x_free", formula, domain, is_free=True)
    else:
        gain = named_matrix(system, "T")
    outputs = collect_by_delay(
        (lag + a, T @ M) for lag, T in split_dead_times(gain.matrix, domain.x) for a, M in transforms
    )
    directs = [(delay, M) for delay, Y in outputs if (M := impulse_weight(Y, domain))]
    copies = _delayed_parts(collect_by_delay([*outputs, *((delay, -M) for delay, M in directs)]), letter, domain)
    terms = [(c.delay, _times(c.factor, c.part.transform)) for c in copies] + [(a, _written(M)) for a, M in directs]
    forced = gain @ U
    signals = [(ZERO, ONE, free.signal.matrix)] if free else []
    signals += [(c.delay, c.factor, c.part.signal.matrix) for c in copies]
    signals += [(delay, ONE, M * impulse(domain.time)) for delay, M in directs]
    answer = _named(time_label(letter, domain), _delayed_sum(signals, domain, forced.matrix.height))
    named = [*([free.signal] if free else []), *(c.term(domain) for c in copies)]
    named += [_written(M * impulse(domain.time - delay)) for delay, M in directs]
    whole = formula + forced if free else forced
    all_terms = [(ZERO, free.transform), *terms] if free else terms
    collected = [(delay, _written(M)) for delay, M in collect_by_delay((a, t.matrix) for a, t in all_terms)]
    total_transform = _delayed_transform(collected, domain, whole.matrix)
    parts = list({id(c.part): c.part for c in copies}.values())
    poles = (f / (domain.x if domain.is_discrete else 1) for p in (*parts, free) if p for f in p.transform.matrix)
    as_pieces = _delayed_sum([(delay, ONE, M) for delay, M in inputs], domain, u.height)
    is_plain = all(not without_impulses(f).depends_on(domain.time) for _, M in inputs for f in M)
    return DelayedResponse(
        x0=start,
        u=u_named,
        shifted=None if is_plain or not inputs[-1][0] else equal(u_named, as_pieces),
        U=U,
        resolvent=resolvent,
        free=free,
        split=equal(forced, _delayed_transform(terms, domain, forced.matrix)),
        parts=parts,
        total=equal(answer, add(named) if named else answer.written),
        has_step=any(g.kind is Kind.STEP for f in u for g in f.generators),
        has_impulse=bool(directs),
        delays=[delay for delay, _ in outputs if delay],
        groups=root_groups(common_denominator(poles, domain.x), domain.x),
        x=answer if resolvent else None,
        y=_output(task, answer, signals, u_named, inputs, domain) if resolvent else answer,
        checks={"forward transform": (equal(functions.transform(answer, domain), total_transform, whole),)},
        assumed=tuple(base for p in (*parts, free) if p for base in nonzero_bases(p.signal.matrix)),
    )


def _written(M: Matrix) -> Term:
    return LiteralTerm(M, "entries")


def _times(factor: Scalar, term: Term) -> Term:
    return term if factor == 1 else lift(factor) * term


def _named(label: str, term: Term, *formulas: Term) -> Named:
    named = Named(label, LiteralTerm(term.value, "entries"))
    return Named(label, named.written, equal(named, *formulas, term))


def _delayed_transform(terms: list[tuple[Scalar, Term]], domain: TimeDomain, like: Matrix) -> Term:
    """Return the sum of the transforms, each multiplied by exp(-as) or z^(-a) for its delay a."""

    def lag(delay: Scalar) -> Term:
        return lift(domain.x) ** -(delay.integer or 0) if domain.is_discrete else lift(domain.delay_factor(delay))

    return add(term * lag(delay) if delay else term for delay, term in terms) if terms else Zero(*like.shape)


def _delayed_parts(outputs: DelayedParts, letter: str, domain: TimeDomain) -> list[DelayedPart]:
    """Invert the transform for each delay, and reuse an earlier result if the transform is a multiple of it."""
    parts: list[DelayedPart] = []
    for delay, Y in outputs:
        place = next(k for k, f in enumerate(Y) if f)
        ratios = ((list(Y)[place] / f, c.part) for c in parts if (f := list(c.part.transform.matrix)[place]))
        known = (
            pair for pair in ratios if not pair[0].depends_on(domain.x) and pair[1].transform.matrix * pair[0] == Y
        )
        label = f"{letter}_{len({id(c.part) for c in parts}) + 1}"
        factor, part = next(known, None) or (ONE, response_part(label, _written(Y), domain, is_free=False))
        parts.append(DelayedPart(delay, factor, part))
    return parts


def _delayed_sum(signals: list[tuple[Scalar, Scalar, Matrix]], domain: TimeDomain, height: int) -> Term:
    """Return the sum of (delay, factor, signal) triples, each written in the time since its delay."""
    terms: list[Term] = []
    for delay, M in collect_by_delay((delay, M * factor) for delay, factor, M in signals):
        lasting = M.map(without_impulses) if delay else M
        factors = [factor for at, factor, _ in signals if at == delay]
        factor = factors[0] if len(factors) == 1 else ONE
        if not delay:
            terms.append(modal_sum(M, domain))
        elif not lasting.is_zero:
            terms.append(_times(factor, DelayedTerm(modal_sum(lasting / factor, domain), delay, domain.time)))
        if lasting != M:
            terms.append(_written(DelayedTerm(lift(M - lasting), delay, domain.time).matrix))
    return add(terms) if terms else Zero(height, 1)


def _output(
    task: Task,
    x: Named,
    states: list[tuple[Scalar, Scalar, Matrix]],
    u: Named,
    inputs: DelayedParts,
    domain: TimeDomain,
) -> Named | None:
    if "C" not in task.system.matrices:
        return None
    C, D = named_matrix(task.system, "C"), feedthrough(task.system)
    signals = [(delay, factor, C.matrix @ M) for delay, factor, M in states]
    signals += [(delay, ONE, D.matrix @ M) for delay, M in inputs] if D else []
    return _named(
        time_label("y", domain), _delayed_sum(signals, domain, C.matrix.height), C @ x + D @ u if D else C @ x
    )
