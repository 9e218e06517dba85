"""A square matrix satisfies its own characteristic equation."""

from dataclasses import dataclass

from cayley.algebra.matrix import Matrix
from cayley.analyses.answers import Answer
from cayley.analyses.declaration import Analysis, Derivation, Task
from cayley.analyses.steps.characteristic import Characteristic, characteristic, monic_sum, powers
from cayley.analyses.steps.model import state_matrix
from cayley.equations.equation import Equation, equal
from cayley.equations.terms import Named, Term, Whole, Written, Zero, identity


@dataclass(frozen=True)
class CayleyHamilton(Derivation):
    characteristic: Characteristic
    characteristic_polynomial: Named
    polynomial_and_factors: Equation
    products: list[Equation]
    sum: Equation
    identity: Equation
    residual: Term


def derive(task: Task) -> CayleyHamilton:
    A = state_matrix(task.system)
    n = A.matrix.height
    phi = characteristic(A, task.system.variable, full=task.full)
    listed, products = powers(A, n)
    numbers = [a.written for a in phi.a]
    formula, with_numbers = monic_sum(phi.a, listed), monic_sum(numbers, listed)
    working = formula.substituted()
    return CayleyHamilton(
        characteristic=phi,
        characteristic_polynomial=phi.polynomial,
        polynomial_and_factors=equal(phi.polynomial, phi.polynomial.written, phi.factors.sides[-1]),
        products=products,
        sum=Equation((formula, working, Written(Matrix.zeros(n, n))), working),
        identity=equal(with_numbers, Zero(n, n)),
        residual=formula,
        checks={"nested evaluation": (_horner(A, numbers),)},
    )


def _horner(A: Named, a: list[Written]) -> Equation:
    """((A + a_(n-1) I)A + …)A + a_0 I, which uses none of the powers."""
    n = len(a)
    inner: Term = identity(n)
    for coefficient in a[:0:-1]:
        inner = inner @ A + coefficient * identity(n)
    working = ((Whole(inner) @ A if n > 1 else A) + a[0] * identity(n)).substituted()
    return Equation((inner @ A + a[0] * identity(n), working, Zero(n, n)), working)


ANALYSIS = Analysis(
    name="cayley-hamilton",
    summary="The characteristic polynomial, and the sum of powers of A that vanishes.",
    derive=derive,
    needs=("A",),
    answers=(
        Answer("characteristic_polynomial", "det(sI - A)", "expression", monic=True),
        Answer("residual", "the sum that must vanish", "matrix"),
    ),
)
