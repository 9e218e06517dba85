"""The values of the parameters at which a generic verdict changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.field.calculus import evaluate
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.signs import allows
from cayley.algebra.field.zeros import critical_factors, is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import degree, is_polynomial, leading
from cayley.algebra.roots import complex_parts, roots
from cayley.analyses.steps.spectrum.roots import RootGroup
from cayley.equations.equation import Equation, equal
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import lift

MAX_TRIALS = 60

# Such a function returns a verdict, and expressions that must be non-zero for the verdict to hold.
VerdictFunction = Callable[[Matrix], tuple[bool, Sequence[Scalar]]]


@dataclass(frozen=True)
class VerdictChange:
    """A verdict that holds when some parameters have these values and the others are generic."""

    values: tuple[Equation, ...]
    verdict: bool


@dataclass
class SpecialValues:
    """The parameter values at which a verdict changes, and the limits of the search for them."""

    has_parameters: bool
    changes: list[VerdictChange] = field(default_factory=list)
    untested: list[Scalar] = field(default_factory=list)  # Factors that could not be solved for a parameter.
    groups: list[RootGroup] = field(default_factory=list)  # The definitions of roots without a closed form.
    assumed: list[Scalar] = field(default_factory=list)  # The changes are complete while these are non-zero.
    trials: int = 0


@pause_recording()
def special_values(M: Matrix, judge: VerdictFunction, only: Scalar | None = None) -> SpecialValues:
    """Set each factor that the verdict depends on to zero, and decide again. If `only` is given, it alone varies."""
    search, seen = SpecialValues(any(g.name not in ("s", "z") for entry in M for g in entry.symbols)), set()

    def explore(M: Matrix, verdict: bool, assumed: Sequence[Scalar], path: tuple[tuple[Scalar, Scalar], ...]) -> None:
        for factor in critical_factors(assumed):
            if only is not None and not factor.depends_on(only):
                search.assumed.append(factor)
                continue
            try:
                for symbol, value in _solutions(factor, only, search):
                    longer = (*((s, evaluate(v, symbol, value)) for s, v in path), (symbol, value))
                    key = frozenset((s.key, v.key) for s, v in longer)
                    if key in seen or not all(allows(*pair) for pair in longer) or _has_pole(M, symbol, value):
                        continue
                    seen.add(key)
                    special = M.map(partial(evaluate, symbol=symbol, value=value))
                    new, deeper = judge(special)
                    if new != verdict:
                        search.changes.append(VerdictChange(tuple(_assignment(*pair) for pair in longer), new))
                    explore(special, new, deeper, longer)
            except (UnsupportedError, ZeroDivisionError):
                search.untested += [] if factor in search.untested else [factor]

    if search.has_parameters:
        explore(M, *judge(M), ())
    search.changes = [change for change in search.changes if not _is_implied(change, search.changes)]
    return search


def _solutions(factor: Scalar, only: Scalar | None, search: SpecialValues) -> Iterator[tuple[Scalar, Scalar]]:
    """Yield the real roots in the symbol of least degree.

    A tie goes to the leading coefficient with the fewest factors that can vanish, and then to the later symbol.
    """
    symbols = [only] if only else [Scalar.generated_by(g) for g in factor.symbols]
    symbols = [x for x in symbols if is_polynomial(factor, x) and (degree(factor, x) <= 2 or len(factor.symbols) == 1)]
    search.trials += 1
    if not symbols or search.trials > MAX_TRIALS:
        raise UnsupportedError
    x = min(reversed(symbols), key=lambda x: (degree(factor, x), len(critical_factors([leading(factor, x)]))))
    for group in roots(factor, x):
        real = [value for value in group.values if is_zero(complex_parts(value)[1])]
        search.assumed += [complex_parts(value)[1] for value in group.values if value not in real]
        search.groups += [RootGroup(group)] if real and group.centre is None else []
        yield from ((x, value) for value in real)


def _has_pole(M: Matrix, symbol: Scalar, value: Scalar) -> bool:
    return any(is_zero(evaluate(entry.denominator, symbol, value)) for entry in M)


def _assignment(symbol: Scalar, value: Scalar) -> Equation:
    return equal(BoundTerm(lift(symbol), {symbol.generator: value}), value)


def _is_implied(change: VerdictChange, changes: list[VerdictChange]) -> bool:
    """Return whether this change is a special case of one with fewer equations and the same verdict."""
    values = {g: v for e in change.values if isinstance(side := e.sides[0], BoundTerm) for g, v in side.values.items()}

    def holds(equation: Equation) -> bool:
        left, right = equation.sides
        return isinstance(left, BoundTerm) and is_zero(BoundTerm(left.term - right, values).scalar)

    shorter = (other for other in changes if len(other.values) < len(change.values) and other.verdict == change.verdict)
    return any(all(map(holds, other.values)) for other in shorter)
