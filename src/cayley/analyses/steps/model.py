"""The matrices of a system under their names."""

from dataclasses import dataclass
from functools import reduce

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import adjugate_terms, characteristic_coefficients
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import from_coefficients
from cayley.algebra.roots import conjugate
from cayley.equations.equation import given
from cayley.equations.functions import Valued
from cayley.equations.terms import Named, Stepwise, Term, Written, identity, lift
from cayley.reading.case import System


def datum(system: System, name: str) -> Named:
    """A given matrix, first as it was typed if the case gives its parameters values."""
    label = f"{name}({system.variable.generator.name})" if name in "TP" else name
    typed = Valued(Written(system.typed[name], "entries"), system.parameters.values)
    return given(label, Written(system.matrices[name], "entries"), typed)


def optional(system: System, name: str) -> Named | None:
    return datum(system, name) if name in system.matrices else None


def descriptor(system: System) -> Named:
    """E, which is I unless it is given."""
    return optional(system, "E") or identity(system.matrices["A"].height)


def feedthrough(system: System) -> Named | None:
    """D, unless it is absent or zero."""
    D = optional(system, "D")
    return None if D is None or D.matrix.is_zero else D


def state_matrix(system: System) -> Named:
    A = datum(system, "A")
    if not A.matrix.is_square:
        raise UnsupportedError(f"A is {A.matrix.height}×{A.matrix.width}, expected a square matrix")
    return A


def has_complex_entries(M: Matrix) -> bool:
    return any(conjugate(entry) != entry for entry in M if entry.rational is None)


def resolvent_pencil(A: Term, x: Scalar) -> Term:
    """xI - A."""
    return lift(x) * identity(A.matrix.height) - A


def system_pencil(system: System) -> Term:
    """xE - A."""
    return lift(system.variable) * descriptor(system) - state_matrix(system)


def transfer_formula(A: Term, B: Term, C: Term, D: Term | None, x: Scalar) -> Term:
    """It is evaluated through the adjugate, which is far quicker than inverting sI - A."""
    a = characteristic_coefficients(A.matrix)
    numerator = reduce(lambda N, F: N * x + F, (C.matrix @ F @ B.matrix for F in adjugate_terms(A.matrix, a)[::-1]))
    strictly_proper = Stepwise(C @ resolvent_pencil(A, x).inv() @ B, lift(numerator / from_coefficients(a, x)))
    return strictly_proper + D if D else strictly_proper


@dataclass(frozen=True)
class Pair:
    """(A, B), or with `dual` the pair (A, C), for which everything happens in rows instead of columns."""

    A: Named
    B: Named
    x: Scalar
    dual: bool = False

    @staticmethod
    def of(system: System, *, dual: bool = False) -> "Pair":
        return Pair(state_matrix(system), datum(system, "C" if dual else "B"), system.variable, dual)

    @property
    def order(self) -> int:
        return self.A.matrix.height

    @property
    def channels(self) -> int:
        """The number of inputs, or of outputs."""
        return self.B.matrix.height if self.dual else self.B.matrix.width

    def transposed(self) -> "Pair":
        """The pair (Aᵀ, Cᵀ) that is dual to (A, C)."""
        return Pair(given("A_d", self.A.matrix.T, self.A.T), given("B_d", self.B.matrix.T, self.B.T), self.x)

    def acting(self, matrix: Term, on: Term) -> Term:
        return on @ matrix if self.dual else matrix @ on
