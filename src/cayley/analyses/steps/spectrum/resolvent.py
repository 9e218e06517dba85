"""The resolvent (sI - A)⁻¹ and the adjugate of sI - A."""

from dataclasses import dataclass
from typing import Literal

from cayley.algebra.field.scalar import Scalar
from cayley.analyses.steps.spectrum.characteristic import CharacteristicSteps
from cayley.analyses.steps.state_space import resolvent_pencil
from cayley.equations.equation import Equation, define, equal
from cayley.equations.functions import adjugate
from cayley.equations.terms import ExpandedTerm, LiteralTerm, Named, Precomputed, Term, add, factored, identity, lift

Method = Literal["diagonal", "two", "sums"]


@dataclass(frozen=True)
class ResolventSteps:
    """The working for (sI - A)⁻¹, by inspection, by the 2×2 formula or by the Faddeev-LeVerrier recursion."""

    characteristic: CharacteristicSteps
    method: Method
    F: tuple[Named, ...]  # F_(n-2), …, F_0 in adj(sI - A) = I s^(n-1) + F_(n-2) s^(n-2) + … + F_0.
    adjugate: Term
    adjugate_is: Equation
    inverse: Term
    inverse_is: Equation


def resolvent_steps(A: Named, phi: CharacteristicSteps, x: Scalar) -> ResolventSteps:
    n, pencil = A.matrix.height, resolvent_pencil(A, x)
    F: list[Named] = [identity(n)]
    for j in range(n - 1, 0, -1):
        F.append(define(f"F_{j - 1}", A @ F[-1] + phi.a[j] * identity(n)))
    formula = add(term * lift(x**j) if j else term for j, term in zip(range(n - 1, -1, -1), F, strict=True))
    adj, value = Precomputed(adjugate(pencil)), LiteralTerm(formula.value, "entries" if n == 2 else "factored")
    equal(pencil @ value, phi.polynomial * identity(n))
    method: Method
    result: Term
    if phi.shape.is_diagonal:
        method, working, result = "diagonal", [], LiteralTerm(formula.matrix / phi.polynomial.scalar, "entries")
    elif n == 2:
        method, working, result = (
            "two",
            [LiteralTerm(pencil.matrix, "entries").inv()],
            value / factored(phi.polynomial.value),
        )
    else:
        method, working, result = "sums", [adj / phi.polynomial], value / factored(phi.polynomial.value)
    inverse, is_by_sums = ExpandedTerm(pencil.inv(), result), method == "sums"
    return ResolventSteps(
        characteristic=phi,
        method=method,
        F=tuple(F[1:]) if is_by_sums else (),
        adjugate=adj,
        adjugate_is=equal(adj, formula, value) if is_by_sums else equal(adj, value),
        inverse=inverse,
        inverse_is=equal(inverse, *working, result),
    )
