"""The matrices of a system as named terms, the formulas built from them, and the pairs (A, B) and (A, C)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce

from cayley._errors import UnsupportedError
from cayley.algebra.characteristic import adjugate_terms, characteristic_coefficients
from cayley.algebra.field.scalar import Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.linear.structure import Structure
from cayley.algebra.polynomials import from_coefficients
from cayley.algebra.roots import conjugate
from cayley.equations.equation import given
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import (
    ExpandedTerm,
    Form,
    LiteralTerm,
    Named,
    Term,
    factored,
    hstack,
    identity,
    lift,
    multiply,
    vstack,
)
from cayley.reading.case import System


def named_matrix(system: System, name: str) -> Named:
    """Return a matrix of the system. If its parameters have values, its definition shows the typed form first."""
    label = f"{name}({system.variable.generator.name})" if name in "TP" else name
    form: Form = "factored" if name == "P" and system.is_factored else "entries"
    typed = BoundTerm(LiteralTerm(system.symbolic[name], form), system.parameters.values)
    return given(label, LiteralTerm(system.matrices[name], form), typed)


def optional_matrix(system: System, name: str) -> Named | None:
    return named_matrix(system, name) if name in system.matrices else None


def change_coordinates(system: System, P: Term, P_inverse: Term) -> dict[str, Term]:
    """Return P⁻¹AP, P⁻¹B and CP, as far as the system has A, B and C."""
    A, B, C = (optional_matrix(system, name) for name in "ABC")
    formulas = {"A": A and multiply([P_inverse, A, P]), "B": B and P_inverse @ B, "C": C and C @ P}
    return {name: formula for name, formula in formulas.items() if formula}


def descriptor_matrix(system: System) -> Named:
    """Return E, which defaults to I."""
    return optional_matrix(system, "E") or identity(system.matrices["A"].height)


def feedthrough(system: System) -> Named | None:
    """Return D, or None if it is absent or zero."""
    D = optional_matrix(system, "D")
    return None if D is None or D.matrix.is_zero else D


def state_matrix(system: System) -> Named:
    A = named_matrix(system, "A")
    if not A.matrix.is_square:
        raise UnsupportedError(f"A is {A.matrix.height}×{A.matrix.width}, expected a square matrix")
    return A


def has_complex_entries(M: Matrix) -> bool:
    return any(conjugate(entry) != entry for entry in M if entry.rational is None)


def resolvent_pencil(A: Term, x: Scalar) -> Term:
    """Return xI - A."""
    return lift(x) * identity(A.matrix.height) - A


def system_pencil(system: System) -> Term:
    """Return xE - A."""
    return lift(system.variable) * descriptor_matrix(system) - state_matrix(system)


def transfer_fraction(A: Matrix, B: Matrix, C: Matrix, x: Scalar) -> tuple[Matrix, Scalar]:
    """Return C adj(xI - A) B and det(xI - A), with nothing cancelled."""
    a = characteristic_coefficients(A)
    return reduce(lambda N, F: N * x + F, (C @ F @ B for F in adjugate_terms(A, a)[::-1])), from_coefficients(a, x)


def transfer_formula(A: Term, B: Term, C: Term, D: Term | None, x: Scalar) -> Term:
    """Return C(xI - A)⁻¹B + D. It is evaluated through the adjugate, which is far quicker than inverting."""
    num, den = transfer_fraction(A.matrix, B.matrix, C.matrix, x)
    strictly_proper = ExpandedTerm(C @ resolvent_pencil(A, x).inv() @ B, factored(num) / factored(den))
    return strictly_proper + D if D else strictly_proper


@dataclass(frozen=True)
class Pair:
    """The pair (A, B), or if `dual` is true the pair (A, C), with C stored as B and rows in place of columns."""

    A: Named
    B: Named
    x: Scalar
    dual: bool = False

    @staticmethod
    def of(system: System, *, dual: bool = False) -> "Pair":
        return Pair(state_matrix(system), named_matrix(system, "C" if dual else "B"), system.variable, dual)

    @property
    def order(self) -> int:
        return self.A.matrix.height

    @property
    def is_discrete(self) -> bool:
        return self.x.generator.name == "z"

    @property
    def channels(self) -> int:
        """The number of inputs, or of outputs for a dual pair."""
        return self.B.matrix.height if self.dual else self.B.matrix.width

    def transposed(self) -> "Pair":
        """Return the pair (Aᵀ, Cᵀ) that is dual to (A, C)."""
        return Pair(given("A_d", self.A.matrix.T, self.A.T), given("B_d", self.B.matrix.T, self.B.T), self.x)

    @cached_property
    def companion(self) -> str | None:
        """The companion layout, if A is a companion matrix and B acts on its row of coefficients alone."""
        A, B = self.dualise(self.A.matrix), self.dualise(self.B.matrix)
        driven = [i for i, row in enumerate(B.rows) if any(row)] if B.width == 1 else []
        rows = {"last row": [self.order - 1], "first row": [0]}
        return next((line.replace(" ", "-") for line in Structure(A).companions if rows.get(line) == driven), None)

    @property
    def is_canonical(self) -> bool:
        """True if the pair is in companion form and B is a unit vector."""
        return self.companion is not None and any(entry == 1 for entry in self.B.matrix)

    @property
    def is_complex(self) -> bool:
        return has_complex_entries(self.A.matrix) or has_complex_entries(self.B.matrix)

    def dualise(self, M: Matrix) -> Matrix:
        """Transpose M for a dual pair, so that formulas for (A, B) apply to it."""
        return M.T if self.dual else M

    def multiply(self, *factors: Term) -> Term:
        """Multiply the factors, in reverse order for a dual pair."""
        return multiply(factors[::-1] if self.dual else factors)

    def stack(self, terms: Iterable[Term]) -> Term:
        """Join the terms horizontally, or vertically for a dual pair."""
        return vstack(terms) if self.dual else hstack(terms)
