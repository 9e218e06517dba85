"""Determine the definiteness of a function that vanishes at the origin, by the tests that are done by hand."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.scalar import ZERO, Scalar
from cayley.algebra.field.signs import sign
from cayley.algebra.linear.elimination import determinant
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import jacobian
from cayley.algebra.polynomials import is_polynomial

MAX_FORM_ORDER = 6


@dataclass(frozen=True)
class Definiteness:
    """The definiteness of a function. `side` is its sign where it is non-zero, or 0 if it is indefinite.

    `is_strict` means definite rather than semidefinite. `method` names the deciding test: zero, powers, slope, form,
    quadratic part or factors. The result holds only near the origin unless it `is_global`. `form` is the matrix of the
    quadratic part.
    """

    side: int
    is_strict: bool
    is_global: bool
    method: str
    form: Matrix | None = None


def sign_near_origin(f: Scalar, x: Sequence[Scalar]) -> Definiteness | None:
    """Return the result of the first conclusive test, or None if there is none."""
    if not f:
        return Definiteness(-1, False, True, "zero")
    return _by_powers(f, x) or _by_form(f, x) or _by_factors(f, x)


def _at_origin(f: Scalar, x: Sequence[Scalar]) -> Scalar:
    return substitute(f, {z.generator: ZERO for z in x})


def _by_powers(f: Scalar, x: Sequence[Scalar]) -> Definiteness | None:
    if not all(is_polynomial(f, z) for z in x):
        return None
    terms = f.collect([z.generator for z in x])
    sides = {sign(c) for _, c in terms}
    if sides not in ({1}, {-1}) or any(exponent % 2 for monomial, _ in terms for _, exponent in monomial):
        return None
    alone = {monomial[0][0] for monomial, _ in terms if len(monomial) == 1}
    return Definiteness(sides.pop() or 0, len(alone) == len(x), True, "powers")


def gradient_at_origin(f: Scalar, x: Sequence[Scalar]) -> list[Scalar]:
    return [_at_origin(slope, x) for slope in jacobian([f], x)]


def quadratic_part(f: Scalar, x: Sequence[Scalar]) -> Matrix:
    """Return half the Hessian at the origin."""
    return jacobian(list(jacobian([f], x)), x).map(lambda entry: _at_origin(entry, x) / 2)


def principal_minors(M: Matrix) -> dict[tuple[int, ...], Scalar]:
    if M.height > MAX_FORM_ORDER:
        raise UnsupportedError(f"a quadratic form passes the limit of {MAX_FORM_ORDER} states")
    subsets = (s for k in range(M.height) for s in combinations(range(M.height), k + 1))
    return {s: determinant(M.select(s, s)) for s in subsets}


def _by_form(f: Scalar, x: Sequence[Scalar]) -> Definiteness | None:
    with suppress(ZeroDivisionError, UnsupportedError):
        slopes = gradient_at_origin(f, x)
        if any(sign(slope) in (1, -1) for slope in slopes):
            return Definiteness(0, False, False, "slope")
        if any(slopes):
            return None
        M, v = quadratic_part(f, x), Matrix([z] for z in x)
        is_all, minors = (v.T @ M @ v)[0, 0] == f, principal_minors(M)
        method = "form" if is_all else "quadratic part"
        signs = {side: [sign(minor * side ** len(s)) for s, minor in minors.items()] for side in (1, -1)}
        for side, minor_signs in signs.items():
            leading = [each for each, s in zip(minor_signs, minors, strict=True) if s == tuple(range(len(s)))]
            if set(leading) == {1} or (is_all and set(minor_signs) <= {0, 1}):
                return Definiteness(side=side, is_strict=set(leading) == {1}, is_global=is_all, method=method, form=M)
        if all(-1 in minor_signs for minor_signs in signs.values()):
            return Definiteness(side=0, is_strict=False, is_global=is_all, method=method, form=M)
    return None


def _by_factors(f: Scalar, x: Sequence[Scalar]) -> Definiteness | None:
    number, factors = f.factors()
    side, is_strict, is_global = 1 if number > 0 else -1, True, True
    for factor, exponent in factors if len(factors) > 1 or abs(factors[0][1]) > 1 else [(ZERO, 1)]:
        vanishes = bool(factor) and not _at_origin(factor, x)
        if known := sign(factor) or sign(_at_origin(factor, x)):
            side, is_global = side * known ** (exponent % 2), is_global and bool(sign(factor))
        elif vanishes and exponent > 0 and (test := _by_powers(factor, x) or _by_form(factor, x)) and test.side:
            side *= test.side ** (exponent % 2)
            is_strict, is_global = is_strict and test.is_strict, is_global and test.is_global
        elif exponent > 0 and exponent % 2 == 0:
            is_strict &= len(x) == 1 and factor == x[0]
        else:
            return None
    return Definiteness(side, is_strict, is_global, "factors")
