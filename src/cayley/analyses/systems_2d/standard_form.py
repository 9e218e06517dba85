"""The classification and the standard form of the 2-D system E x'(t, k+1) = A x(t, k+1) + B x(t, k) + C u(t, k)."""

from dataclasses import dataclass
from typing import Literal

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.field.zeros import is_zero
from cayley.algebra.linear.matrix import Matrix
from cayley.analyses.steps.state_space import descriptor_matrix, named_matrix, optional_matrix
from cayley.equations.equation import Equation, define, equal
from cayley.equations.functions import det
from cayley.equations.terms import Named, Precomputed, Term, lift
from cayley.reading.case import System


@dataclass(frozen=True)
class Model2D:
    """A 2-D system with its kind. If E is invertible, A, B and C have been premultiplied by E⁻¹."""

    kind: Literal["standard", "regular", "singular"]
    evidence: tuple[Equation, ...]  # The value of det E, and of det(Es - A) if det E = 0.
    inverse: Term | None
    inverse_is: Equation | None
    A: Named
    B: Named
    C: Named | None
    assumed: tuple[Scalar, ...] = ()


def classify_2d(system: System) -> Model2D:
    E, A, B, C = (
        descriptor_matrix(system),
        named_matrix(system, "A"),
        named_matrix(system, "B"),
        optional_matrix(system, "C"),
    )
    if not E.matrix.is_square or E.matrix == Matrix.identity(E.matrix.height):
        return Model2D(
            kind="standard" if E.matrix.is_square else "singular",
            evidence=(),
            inverse=None,
            inverse_is=None,
            A=A,
            B=B,
            C=C,
        )
    evidence = equal(det(E), det(E).value)
    if is_zero(det(E).scalar):
        pencil = det(lift(system.variable) * E - A)
        kind: Literal["regular", "singular"] = "singular" if is_zero(pencil.scalar) else "regular"
        return Model2D(
            kind=kind, evidence=(evidence, equal(pencil, pencil.value)), inverse=None, inverse_is=None, A=A, B=B, C=C
        )
    inverse = Precomputed(E.inv())
    new_A, new_B, new_C = define("Ā", inverse @ A), define("B̄", inverse @ B), C and define("C̄", inverse @ C)
    return Model2D(
        kind="standard",
        evidence=(evidence,),
        inverse=inverse,
        inverse_is=equal(inverse, inverse.value),
        A=new_A,
        B=new_B,
        C=new_C,
        assumed=(det(E).scalar,),
    )
