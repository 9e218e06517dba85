"""The adjugate of sI - A, from the coefficients of its determinant."""

from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar
from cayley.analyses.steps.model import resolvent_pencil
from cayley.analyses.steps.spectrum.characteristic import Characteristic
from cayley.equations.equation import Equation, define, equal
from cayley.equations.functions import adjugate
from cayley.equations.terms import Named, Term, Whole, Written, add, factored, identity, lift


@dataclass(frozen=True)
class Resolvent:
    """`F` are F_(n-2), …, F_0 in adj(sI - A) = I s^(n-1) + F_(n-2) s^(n-2) + … + F_0."""

    F: tuple[Named, ...]
    adjugate: Term
    adjugate_is: Equation
    inverse: Term
    inverse_is: Equation


def resolvent(A: Named, phi: Characteristic, x: Scalar) -> Resolvent:
    n, pencil = A.matrix.height, resolvent_pencil(A, x)
    F: list[Named] = [identity(n)]
    for j in range(n - 1, 0, -1):
        F.append(define(f"F_{j - 1}", A @ F[-1] + phi.a[j] * identity(n)))
    formula = add(term * lift(x**j) if j else term for j, term in zip(range(n - 1, -1, -1), F, strict=True))
    adj, inverse = Whole(adjugate(pencil)), Whole(pencil.inv())
    fraction = Written(formula.matrix, "factored") / factored(phi.polynomial.value)
    adjugate_is = equal(adj, formula, factored(formula.value))
    return Resolvent(tuple(F[1:]), adj, adjugate_is, inverse, equal(inverse, adj / phi.polynomial, fraction))
