"""The Cayley-Hamilton sum by Horner's scheme, which never forms a power."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cayley._errors import UnsupportedError
from cayley.algebra.field.assumptions import pause_recording
from cayley.algebra.regions.cells import probe_points, symbols_of
from cayley.analyses.specialisation import evaluate_at, parameter_values
from cayley.analyses.steps.spectrum.characteristic import matrix_powers, monic_sum
from cayley.equations.equation import Equation, equal, given
from cayley.equations.terms import LiteralTerm, Named, Precomputed, Term, Zero, identity

MAX_POWER_SIZE = 900


@dataclass(frozen=True)
class HornerSteps:
    """The recursion F_(n-2) = A + a_(n-1) I, F_(j-1) = AF_j + a_j I, which ends in AF_0 + a_0 I = 0."""

    F: tuple[Named, ...]
    closing: Equation


@dataclass(frozen=True)
class NumericCheck:
    """The Cayley-Hamilton sum at sample values of the parameters."""

    values: tuple[Equation, ...]
    A: Named
    sum: Equation


def has_long_powers(A: Named, highest: Term) -> bool:
    is_symbolic = any(entry.has_parameters for entry in A.matrix)
    return is_symbolic and A.matrix.height > 2 and sum(x.size for x in highest.matrix if x) > MAX_POWER_SIZE


def horner_steps(A: Named, a: Sequence[Named]) -> HornerSteps:
    n = len(a)
    F: list[Named] = [identity(n)]
    for j in range(n - 1, 0, -1):
        formula = A @ F[-1] + a[j] * identity(n)
        F.append(given(f"F_{j - 1}", LiteralTerm(formula.value, "entries"), formula))
    last = Precomputed(A @ F[-1])
    return HornerSteps(tuple(F[1:]), equal(last, -(a[0] * identity(n))))


def horner_formula(A: Named, a: Sequence[Term]) -> Equation:
    """Return the equation ((A + a_(n-1) I)A + …)A + a_0 I = 0 as one nested formula."""
    n = len(a)
    inner: Term = identity(n)
    for coefficient in a[:0:-1]:
        inner = inner @ A + coefficient * identity(n)
    working = ((Precomputed(inner) @ A if n > 1 else A) + a[0] * identity(n)).substituted()
    return Equation((inner @ A + a[0] * identity(n), working, Zero(n, n)), working)


@pause_recording()
def numeric_check(A: Named, a: Sequence[Named]) -> NumericCheck | None:
    for point in probe_points(symbols_of(list(A.matrix)), 30) or [{}]:
        with suppress(ZeroDivisionError, UnsupportedError):
            there = given("A_0", LiteralTerm(evaluate_at(A.matrix, point), "entries"))
            formula = monic_sum([LiteralTerm(evaluate_at(c.scalar, point)) for c in a], matrix_powers(there, len(a))[0])
            working = formula.substituted()
            total = Equation((formula, working, Zero(len(a), len(a))), working)
            return NumericCheck(parameter_values(point), there, total)
    return None
