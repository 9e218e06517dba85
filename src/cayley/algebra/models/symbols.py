"""Represent signals as symbols. Each derivative or time shift is its own symbol: y, y', y'', and y` for y(k-1)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cayley.algebra.field.calculus import derivative, evaluate, substitute
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar, parameter, total, variable
from cayley.algebra.linear.matrix import Matrix

# In a product the parameters come first, then the blocks, the author's signals, and the generated signals.
FIRST_BLOCK, FIRST_SIGNAL, FIRST_GENERATED, _END = 900, 1000, 5000, 9000


def signal(name: str, number: int) -> Scalar:
    return parameter(name, position=FIRST_SIGNAL + number)


def generated_signal(name: str, number: int = 0) -> Scalar:
    return parameter(name, position=FIRST_GENERATED + number)


def generated_signals(letter: str, count: int) -> list[Scalar]:
    """Return one signal u, or the signals u1, u2, …, for the given letter."""
    return [generated_signal(f"{letter}{k + 1 if count > 1 else ''}", k + 1000 * (letter == "u")) for k in range(count)]


def is_signal(g: Generator) -> bool:
    return g.kind is Kind.PARAMETER and FIRST_SIGNAL <= g.position < _END


def is_lone_signal(f: Scalar) -> bool:
    return f in signals_in([f])


def signals_in(expressions: Iterable[Scalar]) -> list[Scalar]:
    signals = {g for x in expressions for g in x.symbols if is_signal(g)}
    return [Scalar.generated_by(g) for g in sorted(signals, key=lambda g: (g.position, g.name))]


def order_of(x: Scalar) -> int:
    """Return the order of the derivative or time shift that a signal symbol stands for. It is negative for a delay."""
    return x.generator.name.count("'") - x.generator.name.count("`")


def shift_order(x: Scalar, by: int) -> Scalar:
    """Return the symbol whose derivative order or time shift is greater by `by`."""
    order, g = order_of(x) + by, x.generator
    return Scalar.generated_by(replace(g, name=g.name.rstrip("'`") + "'" * order + "`" * -order))


def base_of(x: Scalar) -> Scalar:
    """Return the signal without its derivatives or time shifts."""
    return shift_order(x, -order_of(x))


def advance_signals(f: Scalar, *, discrete: bool, times: int = 1) -> Scalar:
    """Return the total time derivative of f, or its next value in discrete time."""
    if discrete:
        later = {x.generator: shift_order(x, times) for x in signals_in([f])}
        return evaluate(substitute(f, later), variable("k"), variable("k") + times)
    for _ in range(times):
        f = total([derivative(f, variable("t")), *(derivative(f, x) * shift_order(x, 1) for x in signals_in([f]))])
    return f


def with_time_index(f: Scalar) -> Scalar:
    """Rename the signals for printing, so that y' becomes y(k+1)."""

    def shown(x: Scalar) -> Scalar:
        name = f"{base_of(x).generator.name}(k{f'{order_of(x):+}' if order_of(x) else ''})"
        return Scalar.generated_by(replace(x.generator, name=name))

    return substitute(f, {x.generator: shown(x) for x in signals_in([f])})


def jacobian(functions: Sequence[Scalar], symbols: Sequence[Scalar]) -> Matrix:
    return Matrix(([derivative(f, x) for x in symbols] for f in functions), len(symbols))


def is_linear(functions: Sequence[Scalar]) -> bool:
    """Return whether the functions are linear and homogeneous in the signals."""
    symbols = signals_in(functions)
    slopes = jacobian(functions, symbols)
    linear = (total(c * x for c, x in zip(row, symbols, strict=True)) for row in slopes.rows)
    return not signals_in(slopes) and all(f == g for f, g in zip(functions, linear, strict=True))
