"""Evaluate functions and their Taylor series at complex points, in terms of real functions of real numbers."""

from collections.abc import Iterator
from itertools import islice
from math import lcm

from cayley._errors import UnsupportedError
from cayley.algebra.field import functions as fn
from cayley.algebra.field.calculus import derivative, substitute
from cayley.algebra.field.functions import FUNCTIONS, IMAGINARY, PI, real_and_imaginary
from cayley.algebra.field.ring import Generator, Kind
from cayley.algebra.field.scalar import ZERO, Scalar, parameter, total
from cayley.algebra.field.signs import sign
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.polynomials import is_rational_function

MAX_CANCELLED_ORDER = 12
_H = parameter("h", "positive", position=-1)


def principal_value(f: Scalar, x: Scalar, point: Scalar) -> Scalar:
    """Return the principal value of f at x = point, or raise `ZeroDivisionError` if f is singular there."""
    return f.replace({g: _of_generator(g, x, point) for g in f.generators if x.generator in g.symbols})


def _of_generator(g: Generator, x: Scalar, point: Scalar) -> Scalar:
    if g.argument is None:
        return point
    inner = principal_value(g.argument, x, point)
    a, b = real_and_imaginary(inner)
    match g.kind:
        case Kind.EXP:
            return fn.exp(inner / g.index)
        case Kind.LOG:
            return _logarithm(a, b)
        case Kind.RADICAL:
            return _root(a, b, g.index) * principal_value(g.argument.denominator, x, point)
        case Kind.SIN | Kind.COS:
            even, odd = FUNCTIONS["cosh"](b), FUNCTIONS["sinh"](b) * IMAGINARY
            return fn.sin(a) * even + fn.cos(a) * odd if g.kind is Kind.SIN else fn.cos(a) * even - fn.sin(a) * odd
        case Kind.ATAN | Kind.ASIN if not b:
            return FUNCTIONS[g.kind.name.lower()](a)
    raise UnsupportedError("this function is not supported at such an eigenvalue")


def _logarithm(a: Scalar, b: Scalar) -> Scalar:
    if not (a or b):
        raise ZeroDivisionError
    if not b:
        return fn.log(-a) + IMAGINARY * PI if sign(a) == -1 else fn.log(a)
    return fn.log(a**2 + b**2) / 2 + IMAGINARY * fn.argument(a, b)


def _root(a: Scalar, b: Scalar, index: int) -> Scalar:
    if not b and (index == 2 or sign(a) != -1):
        return fn.root(a, index)
    if index > 2:
        return fn.exp(_logarithm(a, b) / index)
    real = fn.root((fn.root(a**2 + b**2) + a) / 2)
    return real + IMAGINARY * b / (2 * real)


def taylor(f: Scalar, x: Scalar, point: Scalar, count: int) -> list[Scalar]:
    """Return the first Taylor coefficients of f at the point, or raise `ZeroDivisionError` if one does not exist.

    A removable singularity, as of sin(x)/x or cos(√x) at 0, is no obstacle.
    """
    try:
        return _by_derivatives(f, x, point, count)
    except ZeroDivisionError:
        if not (branches := list(_vanishing_radicands(f, x, point))):
            raise
    order = lcm(*(index for _, index in branches))
    try:
        series = _by_puiseux_series(f, x, point, count, order, 1)
    except UnsupportedError:
        # An arcsine is defined on one side of its branch point only.
        return _by_puiseux_series(f, x, point, count, order, -1)
    # Where a radicand has a multiple zero, as in √(x²), the two sides of the point can differ.
    if any(is_zero(_by_derivatives(radicand, x, point, 2)[1]) for radicand, _ in branches):
        from_the_left = _by_puiseux_series(f, x, point, count, order, -1)
        if not all(is_zero(a - b) for a, b in zip(series, from_the_left, strict=True)):
            raise ZeroDivisionError
    return series


def _vanishing_radicands(f: Scalar, x: Scalar, point: Scalar) -> Iterator[tuple[Scalar, int]]:
    """Yield each radicand that is zero at the point, with the index of its root. The radicand of asin u is 1 - u²."""
    for g in (g for g in f.generators if g.inputs and x.generator in g.symbols):
        yield from _vanishing_radicands(g.inputs[0], x, point)
        if g.kind in (Kind.RADICAL, Kind.ASIN):
            radicand, index = (g.inputs[0], g.index) if g.kind is Kind.RADICAL else (1 - g.inputs[0] ** 2, 2)
            if is_zero(principal_value(radicand, x, point)):
                yield radicand, index


def _by_puiseux_series(f: Scalar, x: Scalar, point: Scalar, count: int, order: int, side: int) -> list[Scalar]:
    """Expand f in h, where x = point ± h^order. A derivative exists if no fractional power of x precedes it."""
    in_h = substitute(f, {x.generator: point + _H**order * side})
    try:
        series = _by_derivatives(in_h, _H, ZERO, order * (count - 1) + 1)
    except ZeroDivisionError:
        if any(not is_rational_function(radicand, x) for radicand, _ in _vanishing_radicands(f, x, point)):
            raise UnsupportedError("cannot decide whether f has the derivatives that a branch point needs") from None
        raise
    if not all(is_zero(c) for k, c in enumerate(series) if k % order):
        raise ZeroDivisionError
    return [c * side**k for k, c in enumerate(series[::order])]


def _by_derivatives(f: Scalar, x: Scalar, point: Scalar, count: int) -> list[Scalar]:
    def series(g: Scalar) -> Iterator[Scalar]:
        for k in range(1, MAX_CANCELLED_ORDER + count):
            yield principal_value(g, x, point)
            g = derivative(g, x) / k

    above, below = series(f.numerator), series(f.denominator)
    for _ in range(MAX_CANCELLED_ORDER):
        a, b = [next(above)], [next(below)]
        if not is_zero(b[0]) or not is_zero(a[0]):
            break
    else:
        raise UnsupportedError("cannot take the limit of f where its denominator has a zero of so high an order")
    a, b, quotient = [*a, *islice(above, count - 1)], [*b, *islice(below, count - 1)], list[Scalar]()
    for k in range(count):
        quotient.append((a[k] - total(b[k - j] * c for j, c in enumerate(quotient))) / b[0])
    return quotient
