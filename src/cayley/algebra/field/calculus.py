"""Substitute into scalars, and differentiate them."""

from collections.abc import Mapping
from functools import lru_cache

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import FUNCTIONS, angle, cos, power, root, sin
from cayley.algebra.field.generators import impulse, step, sum_over_roots
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ONE, Scalar, product, total


def substitute(x: Scalar, values: Mapping[Generator, Scalar]) -> Scalar:
    """Substitute values for symbols, including those inside functions."""

    def image(generator: Generator) -> Scalar:
        if generator.argument is None:
            return values[generator]
        argument = substitute(generator.argument, values)
        constants = tuple(substitute(c, values) if c.symbols else c for c in generator.constants)
        match generator.kind:
            case Kind.RADICAL:
                return root(argument, generator.index) * substitute(generator.argument.denominator, values)
            case Kind.POWER:
                return power(constants[0], argument)
            case Kind.ANGLE:
                return angle(*constants)
            case Kind.IMPULSE:
                return impulse(argument)
            case Kind.STEP:
                return step(argument)
            case Kind.EXP_SUM | Kind.POWER_SUM:
                return sum_over_roots(generator.kind, constants, generator.position, argument)
            case Kind.ROOT:
                raise UnsupportedError("cannot follow a root without a closed form as its parameters change")
        return FUNCTIONS[generator.kind.name.lower()](argument / generator.index)

    touched = [g for g in x.generators if any(symbol in values for symbol in g.symbols)]
    return x.replace({generator: image(generator) for generator in touched}) if touched else x


def evaluate(x: Scalar, symbol: Scalar, value: Scalar | int) -> Scalar:
    return substitute(x, {symbol.generator: Scalar.of(value)})


@lru_cache(maxsize=4096)
def _inner_derivative(generator: Generator, variable: Generator) -> Scalar:
    symbol = Scalar.generated_by(variable)
    itself, argument = Scalar.generated_by(generator), generator.argument
    if argument is None:
        return ONE
    change = derivative(argument, symbol) / generator.index
    match generator.kind:
        case Kind.RADICAL:
            return itself * (change / argument + derivative(argument.denominator, symbol) / argument.denominator)
        case Kind.SIN:
            return cos(argument) * change
        case Kind.COS:
            return -sin(argument) * change
        case Kind.EXP:
            return itself * change
        case Kind.LOG:
            return change / argument
        case Kind.ATAN:
            return change / (argument**2 + 1)
        case Kind.ASIN:
            return change / root(1 - argument**2)
        case Kind.EXP_SUM:
            return sum_over_roots(generator.kind, generator.constants, generator.position + 1, argument) * change
    raise UnsupportedError(f"cannot differentiate this with respect to {symbol.generator.name}")


def derivative(x: Scalar, symbol: Scalar) -> Scalar:
    def of_polynomial(p: Scalar) -> Scalar:
        places = ((g, p.ring.places[g.family]) for g in p.generators if symbol.generator in g.symbols)
        return total(Scalar(p.ring, p.num.derivative(k)) * _inner_derivative(g, symbol.generator) for g, k in places)

    above, below = x.numerator, x.denominator
    if x.den.is_one():
        return of_polynomial(x)
    return (of_polynomial(above) * below - above * of_polynomial(below)) / product([below, below])
