"""The desired characteristic polynomial of a closed loop, and the options that specify it."""

from dataclasses import dataclass, replace
from typing import Protocol

from cayley._errors import UnsupportedError
from cayley.algebra.field.functions import real_and_imaginary
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.polynomials import coefficients, degree, is_polynomial, monic
from cayley.analyses.declaration import Option, Task
from cayley.analyses.steps.spectrum.characteristic import product_of_powers
from cayley.equations.equation import given
from cayley.equations.terms import Named, Term, expanded
from cayley.reading.case import System
from cayley.reading.expressions.reader import read_expression
from cayley.reading.matrices.reader import read_vector
from cayley.reading.text.nodes import Node, YamlList


@dataclass(frozen=True)
class DesiredPolynomial:
    """The monic characteristic polynomial that a design must achieve."""

    polynomial: Named
    d: tuple[Named, ...]  # The coefficients d_0, …, d_(n-1).
    poles: tuple[Scalar, ...] = ()  # The poles as given, or none if the polynomial was given.


def desired_from_options(task: Task) -> DesiredPolynomial | None:
    x, poles, polynomial = task.system.variable, task.options["poles"], task.options["polynomial"]
    if poles is None:
        return None if polynomial is None else desired_polynomial(polynomial, x)
    if polynomial is not None:
        raise UnsupportedError("found both poles and polynomial; keep one")
    linear = product_of_powers([x - pole for pole in poles])
    pairs = [real_and_imaginary(pole) for pole in poles]
    real = [(x - a) ** 2 + b**2 if b else x - a for a, b in pairs if not b or b.terms()[0][0] > 0]
    formulas = [linear, product_of_powers(real)] if _is_self_conjugate(poles) else [linear]
    return replace(desired_polynomial(linear.scalar, x, *formulas), poles=tuple(poles))


class HasTarget(Protocol):
    """A derivation that has a desired polynomial."""

    @property
    def target(self) -> DesiredPolynomial: ...


def desired_polynomial(polynomial: Scalar, x: Scalar, *formulas: Term, letter: str = "φ_d") -> DesiredPolynomial:
    named = given(f"{letter}({x.generator.name})", expanded(polynomial), *formulas)
    return DesiredPolynomial(named, tuple(given(f"d_{j}", d) for j, d in enumerate(coefficients(polynomial, x)[:-1])))


def _is_self_conjugate(poles: list[Scalar]) -> bool:
    parts = [real_and_imaginary(pole) for pole in poles]
    return all(parts.count((a, b)) == parts.count((a, -b)) for a, b in parts)


def _read_poles(node: Node, system: System) -> list[Scalar]:
    poles = read_vector(node, system.scope, "poles")
    is_real = not any(real_and_imaginary(entry)[1] for matrix in system.matrices.values() for entry in matrix)
    if is_real and not _is_self_conjugate(poles):
        raise node.error("a complex pole has no conjugate here; a real gain places such poles in pairs a+bj, a-bj")
    return poles


def _read_polynomial(node: Node, system: System) -> Scalar:
    x = system.variable
    if isinstance(node, YamlList):
        descending = read_vector(node, system.scope, "polynomial")
        p = sum((c * x**k for k, c in enumerate(reversed(descending))), Scalar.of(0))
    else:
        p = read_expression(node, system.scope.with_variables(x.generator.name))
    if not is_polynomial(p, x) or degree(p, x) < 1:
        raise node.error(f"expected a polynomial in {x.generator.name}, or its coefficients in descending powers")
    return monic(p, x)


POLE_OPTIONS = (
    Option("poles", "the poles wanted; repeated, complex and symbolic ones too", _read_poles),
    Option("polynomial", "or their polynomial, as an expression or as coefficients", _read_polynomial),
)
