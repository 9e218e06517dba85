"""Reduce coupled differential or difference equations to first-order equations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import derivative, substitute
from cayley.algebra.field.ring import Generator
from cayley.algebra.field.scalar import ZERO, Scalar, variable
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.elimination import determinant, inverse, rank, solve
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import (
    advance_signals,
    base_of,
    is_linear,
    jacobian,
    order_of,
    shift_order,
    signals_in,
)

MAX_STATES = 60
Substitution = tuple[Scalar, Scalar]
Scalars = Sequence[Scalar]


@dataclass(frozen=True)
class ExplicitEquations:
    """Equations solved for their `highest` derivatives. `left` holds those that remain after the `definitions`.

    `matrix` holds the coefficients of the highest derivatives. If it is singular, `values` is None.
    """

    definitions: tuple[Substitution, ...]
    left: tuple[Scalar, ...]
    highest: tuple[Scalar, ...]
    matrix: Matrix
    values: tuple[Scalar, ...] | None
    is_discrete: bool

    @property
    def states(self) -> list[Scalar]:
        return [shift_order(base_of(top), k) for top in self.highest for k in range(order_of(top))]

    def in_states(self, f: Scalar) -> Scalar:
        """Express f in the states, the inputs and the derivatives of the inputs."""
        solved = (*self.definitions, *zip(self.highest, self.values or (), strict=True))
        known = {base_of(x).generator: (x, value) for x, value in solved}
        images = {}
        for x in signals_in([f]):
            if (pair := known.get(base_of(x).generator)) and (more := order_of(x) - order_of(pair[0])) >= 0:
                images[x.generator] = self.in_states(advance_signals(pair[1], discrete=self.is_discrete, times=more))
        return substitute(f, images)


@dataclass(frozen=True)
class FirstOrderSystem:
    """The system is ẋ = f, y = h. `meanings` expresses the states in the signals, and `back` is the inverse map."""

    x: tuple[Scalar, ...]
    meanings: tuple[Scalar, ...]
    f: tuple[Scalar, ...]
    h: tuple[Scalar, ...]
    back: Mapping[Generator, Scalar]

    def changed(self, x: Scalars, meanings: Scalars, f: Scalars, old: Scalars) -> "FirstOrderSystem":
        """Change to the states x. `f` is in the old states, and `old` expresses those in the new ones."""
        images = {before.generator: value for before, value in zip(self.x, old, strict=True)}
        new_f, new_h = (tuple(substitute(g, images) for g in listed) for listed in (f, self.h))
        back = {g: substitute(value, images) for g, value in self.back.items()}
        return FirstOrderSystem(x=tuple(x), meanings=tuple(meanings), f=new_f, h=new_h, back=back)

    def renamed(self, x: Scalars) -> "FirstOrderSystem":
        return self.changed(x, self.meanings, self.f, x)


def solve_for_highest(
    residuals: Scalars, unknowns: Scalars, definitions: Sequence[Substitution | None], *, discrete: bool
) -> ExplicitEquations:
    """Solve for the highest derivatives. Equations `signal = expression` in `definitions` are used only if needed."""
    left, names, pending, used = list(residuals), list(unknowns), list(definitions), list[Substitution]()
    first = result = _for_the_highest(left, names, discrete)
    while result is None or result.values is None:
        place = _next_definition(pending, left, names)
        if place is None:
            if first is None:
                raise UnsupportedError(
                    "these equations cannot be solved for their highest derivatives, which must occur linearly"
                )
            return first
        pair = pending.pop(place)
        assert pair is not None
        del left[place]
        names = [x for x in names if x != pair[0]]
        left = [_apply_definition(f, pair, discrete) for f in left]
        pending = [other and (other[0], _apply_definition(other[1], pair, discrete)) for other in pending]
        used.append(pair)
        result = _for_the_highest(left, names, discrete)
    return replace(result, definitions=tuple(used))


def _next_definition(pending: Sequence[Substitution | None], left: Scalars, names: Scalars) -> int | None:
    def is_usable(pair: Substitution) -> bool:
        return pair[0] in names and pair[0] not in map(base_of, signals_in([pair[1]]))

    return next((k for k, pair in enumerate(pending) if pair and len(left) > 1 and is_usable(pair)), None)


def _apply_definition(f: Scalar, pair: Substitution, discrete: bool) -> Scalar:
    occurrences = (x for x in signals_in([f]) if base_of(x) == pair[0])
    return substitute(
        f, {x.generator: advance_signals(pair[1], discrete=discrete, times=order_of(x)) for x in occurrences}
    )


def _for_the_highest(residuals: Scalars, unknowns: Scalars, discrete: bool) -> ExplicitEquations | None:
    """Solve for the highest derivatives, or return None if they do not occur linearly."""
    present = signals_in(residuals)
    highest = [shift_order(w, max((order_of(x) for x in present if base_of(x) == w), default=0)) for w in unknowns]
    if sum(map(order_of, highest)) > MAX_STATES:
        raise UnsupportedError(f"this model passes the limit of {MAX_STATES} states")
    J = jacobian(residuals, highest)
    if any(x in highest for x in signals_in(J)):
        return None
    rest = Matrix([-substitute(f, {x.generator: ZERO for x in highest})] for f in residuals)
    values = None if is_zero(determinant(J)) else tuple(solve(J, rest))
    return ExplicitEquations((), tuple(residuals), tuple(highest), matrix=J, values=values, is_discrete=discrete)


def first_order(solved: ExplicitEquations, inputs: Scalars, outputs: Scalars) -> FirstOrderSystem:
    """Return the state equations. A term b u' is removed by replacing the state x with x - b u."""
    x = tuple(solved.states)
    f, h = tuple(solved.in_states(shift_order(z, 1)) for z in x), tuple(map(solved.in_states, outputs))
    system = FirstOrderSystem(x=x, meanings=x, f=f, h=h, back={z.generator: z for z in x})
    while later := _derivatives(system.f, inputs):
        top = max(later, key=order_of)
        b = [derivative(g, top) for g in system.f]
        if signals_in(b) or (solved.is_discrete and any(c.depends_on(variable("k")) for c in b)):
            raise UnsupportedError(f"{top.generator.name} must have a constant factor in a state model")
        parts = [c * shift_order(top, -1) for c in b]
        lowered = [g - advance_signals(p, discrete=solved.is_discrete) for g, p in zip(system.f, parts, strict=True)]
        meanings = [m - part for m, part in zip(system.meanings, parts, strict=True)]
        system = system.changed(x, meanings, lowered, [z + part for z, part in zip(x, parts, strict=True)])
    if later := _derivatives(system.h, inputs):
        what, name = "a later value" if solved.is_discrete else "a derivative", base_of(later[0]).generator.name
        raise UnsupportedError(f"an output needs {what} of {name}, so there is no state model")
    return system


def _derivatives(functions: Scalars, inputs: Scalars) -> list[Scalar]:
    return [x for x in signals_in(functions) if order_of(x) and base_of(x) in inputs]


def with_states(solved: ExplicitEquations, system: FirstOrderSystem, meanings: Scalars, x: Scalars) -> FirstOrderSystem:
    """Change to the states `x`, whose `meanings` must be constant linear combinations of the signals."""
    if len(meanings) != len(system.x):
        raise UnsupportedError(f"the equations need {len(system.x)} states, but found {len(meanings)}")
    chosen = [substitute(solved.in_states(m), system.back) for m in meanings]
    T = jacobian(chosen, system.x)
    if any(symbol not in system.x for symbol in signals_in(chosen)):
        raise UnsupportedError(
            "with these states a derivative of the input would remain; leave out states, and see which are taken"
        )
    if not is_linear(chosen) or any(c.depends_on(variable(time)) for c in T for time in "tk") or rank(T) < T.height:
        raise UnsupportedError("these states must be independent, and be constant combinations of the signals")
    column = Matrix([z] for z in x)
    return system.changed(x, meanings, list(T @ Matrix([g] for g in system.f)), list(inverse(T) @ column))
