"""The steady-state response, which remains when the transient has decayed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.functions import argument, cos, root, sin
from cayley.algebra.field.ring import Kind
from cayley.algebra.field.scalar import ZERO, Scalar, product
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import common_denominator, factorise, inverse_modulo, lowest_terms, remainder
from cayley.algebra.signals.delays import split_by_delay, split_dead_times
from cayley.algebra.signals.transforms import TimeDomain, inverse_transform, transform
from cayley.analyses.declaration import Derivation, Task
from cayley.analyses.steps.numbers import with_decimals
from cayley.analyses.steps.region import stable_region
from cayley.analyses.steps.responses import named_signal
from cayley.analyses.steps.state_space import (
    feedthrough,
    has_complex_entries,
    optional_matrix,
    state_matrix,
    transfer_formula,
)
from cayley.equations.equation import Equation
from cayley.equations.terms import Named, Term, identity, lift
from cayley.reading.case import System


@dataclass(frozen=True)
class Sinusoid:
    """One sinusoid in entry `row` of a signal, as M sin(angle + phase) or M cos(angle + phase)."""

    row: int
    angle: Term
    amplitude: Named
    phase: Named
    is_sine: bool


@dataclass(frozen=True)
class SteadyState:
    signal: Named
    waves: list[Sinusoid]


@dataclass(frozen=True, kw_only=True)
class ResponseBase(Derivation):
    """The parts that all responses share: the values at one time, the steady state, and other responses to plot."""

    moment: Term | None = None
    x_at: Equation | None = None
    y_at: Equation | None = None
    steady_steps: SteadyState | None = None
    compared: tuple[Task, ...] = ()

    @property
    def steady_state(self) -> Named | None:
        return self.steady_steps.signal if self.steady_steps else None


@pause_recording()
def find_steady_state(
    system: System, domain: TimeDomain, x0: Matrix | None, u: Matrix | None, digits: int
) -> SteadyState | None:
    """Return the steady state of the output, or else of the state. Return None unless the transient surely decays."""
    with suppress(UnsupportedError):
        gain, free = _transfer(system, x0)
        parts = split_dead_times(gain, domain.x)
        entries = [f for _, M in parts for f in M] + list(free or ())
        if _is_stable(common_denominator(entries, domain.x), domain) is not True:
            return None
        steady = Matrix.zeros(gain.height, 1)
        for delay, piece in split_by_delay(u, domain.time) if u is not None and not u.is_zero else ():
            U = piece.map(lambda f: transform(f, domain)) / (domain.x if domain.is_discrete else 1)
            for lag, T in parts:
                term = inverse_transform(
                    _input_modes(T @ U, U, domain) * (domain.x if domain.is_discrete else 1), domain
                )
                steady += term.map(partial(evaluate, symbol=domain.time, value=domain.time - delay - lag))
        steady = steady.map(domain.expand_phases)
        is_sine = u is not None and not any(g.kind is Kind.COS for f in u for g in f.generators)
        letter = "y" if {"C", "T"} & set(system.matrices) else "x"
        signal = named_signal(f"{letter}_ss", steady, domain)
        return SteadyState(signal, list(_sinusoids(steady, domain, digits, is_sine=is_sine)))
    return None


def _transfer(system: System, x0: Matrix | None) -> tuple[Matrix, Matrix | None]:
    if "T" in system.matrices:
        return system.matrices["T"], None
    A, x = state_matrix(system), system.variable
    n = A.matrix.height
    B, C = lift(system.matrices.get("B", Matrix.zeros(n, 1))), optional_matrix(system, "C") or identity(n)
    free = None if x0 is None else transfer_formula(A, lift(x0), C, None, x).matrix
    return transfer_formula(A, B, C, feedthrough(system), x).matrix, free


def _is_stable(p: Scalar, domain: TimeDomain) -> bool | None:
    return stable_region(p, domain.x, discrete=domain.is_discrete).holds


def _input_modes(Y: Matrix, U: Matrix, domain: TimeDomain) -> Matrix:
    """Return the partial fractions of Y at those poles of U that are not stable."""
    x = domain.x
    factors = [(f, e, _is_stable(f, domain)) for f, e in factorise(common_denominator(U, x), x)]
    if any(is_stable is None for *_, is_stable in factors):
        raise UnsupportedError
    q = product(f**e for f, e, is_stable in factors if not is_stable)

    def part(f: Scalar) -> Scalar:
        num, den = lowest_terms(f * q, x)
        return remainder(num * inverse_modulo(den, q, x), q, x) / q

    return Y.map(part) if q != 1 else Y * 0


def _sinusoids(steady: Matrix, domain: TimeDomain, digits: int, *, is_sine: bool) -> Iterator[Sinusoid]:
    """Yield the amplitude and the phase of each sinusoid with real coefficients."""
    waves = []
    for row, f in enumerate(steady, 1):
        terms = {wave.key: c for wave, c in domain.parts(f)} if f else {}
        sinusoids = (g for g in f.generators if g.kind in (Kind.SIN, Kind.COS))
        phases = {g.name: g.inputs[0] for g in sinusoids if g.inputs[0].depends_on(domain.time)}
        for phase in phases.values():
            a, b = (terms.get(wave(phase).key, ZERO) for wave in (cos, sin))
            waves += [(row, phase, a, b)] * (bool(a or b) and not has_complex_entries(Matrix([[a, b]])))
    for k, (row, phase, a, b) in enumerate(waves, 1):
        index, angle = f"_{k}" * (len(waves) > 1), argument(b, a) if is_sine else argument(a, -b)
        amplitude = with_decimals("M" + index, root(a**2 + b**2), digits)
        yield Sinusoid(row, lift(phase), amplitude, with_decimals("ψ" + index, angle, digits), is_sine)
