"""The principal value of a function at a complex point, written in real functions of real numbers."""

import itertools
from collections.abc import Iterator
from itertools import islice

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import derivative
from cayley.algebra.field.functions import (
    FUNCTIONS,
    IMAGINARY,
    PI,
    argument,
    cos,
    exp,
    log,
    real_and_imaginary,
    root,
    sin,
)
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import Scalar, total
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero

MOST_CANCELLED = 12


def principal_value(f: Scalar, x: Scalar, point: Scalar) -> Scalar:
    """Raises `ZeroDivisionError` where it has none."""
    return f.mapped({g: _of_generator(g, x, point) for g in f.generators if x.generator in g.symbols})


def _of_generator(g: Generator, x: Scalar, point: Scalar) -> Scalar:
    if g.argument is None:
        return point
    inner = principal_value(g.argument, x, point)
    a, b = real_and_imaginary(inner)
    match g.kind:
        case Kind.EXP:
            return exp(inner / g.index)
        case Kind.LOG:
            return _logarithm(a, b)
        case Kind.RADICAL:
            return _root(a, b, g.index) * principal_value(g.argument.denominator, x, point)
        case Kind.SIN | Kind.COS:
            even, odd = FUNCTIONS["cosh"](b), FUNCTIONS["sinh"](b) * IMAGINARY
            return sin(a) * even + cos(a) * odd if g.kind is Kind.SIN else cos(a) * even - sin(a) * odd
        case Kind.ATAN | Kind.ASIN if not b:
            return FUNCTIONS[g.kind.name.lower()](a)
    raise UnsupportedError("this function is not supported at such an eigenvalue")


def _logarithm(a: Scalar, b: Scalar) -> Scalar:
    if not (a or b):
        raise ZeroDivisionError
    if not b:
        return log(-a) + IMAGINARY * PI if sign(a) == -1 else log(a)
    return log(a**2 + b**2) / 2 + IMAGINARY * argument(a, b)


def _root(a: Scalar, b: Scalar, index: int) -> Scalar:
    if not b and (index == 2 or sign(a) != -1):
        return root(a, index)
    if index > 2:
        return exp(_logarithm(a, b) / index)
    real = root((root(a**2 + b**2) + a) / 2)
    return real + IMAGINARY * b / (2 * real)


def taylor(f: Scalar, x: Scalar, point: Scalar, count: int) -> list[Scalar]:
    """Its first coefficients there. A singularity that can be removed, as of sin(x)/x at 0, is no obstacle."""

    def series(g: Scalar) -> Iterator[Scalar]:
        for k in itertools.count(1):
            yield principal_value(g, x, point)
            g = derivative(g, x) / k

    above, below = series(f.numerator), series(f.denominator)
    for _ in range(MOST_CANCELLED):
        a, b = [next(above)], [next(below)]
        if not is_zero(b[0]) or not is_zero(a[0]):
            break
    a, b, found = [*a, *islice(above, count - 1)], [*b, *islice(below, count - 1)], list[Scalar]()
    for k in range(count):
        found.append((a[k] - total(b[k - j] * c for j, c in enumerate(found))) / b[0])
    return found
