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
    A: Named
    B: Named
    C: Named | None
    inverse: Term | None = None
    inverse_is: Equation | None = None
    assumed: tuple[Scalar, ...] = ()


def classify_2d(system: System) -> Model2D:
    E = descriptor_matrix(system)
    A, B, C = named_matrix(system, "A"), named_matrix(system, "B"), optional_matrix(system, "C")
    if not E.matrix.is_square or E.matrix == Matrix.identity(E.matrix.height):
        return Model2D("standard" if E.matrix.is_square else "singular", (), A, B, C)
    evidence = equal(det(E), det(E).value)
    if is_zero(det(E).scalar):
        pencil = det(lift(system.variable) * E - A)
        kind: Literal["regular", "singular"] = "singular" if is_zero(pencil.scalar) else "regular"
        return Model2D(kind, (evidence, equal(pencil, pencil.value)), A, B, C)
    inverse = Precomputed(E.inv())
    A, B, C = define("Ā", inverse @ A), define("B̄", inverse @ B), C and define("C̄", inverse @ C)
    return Model2D("standard", (evidence,), A, B, C, inverse, equal(inverse, inverse.value), assumed=(det(E).scalar,))
