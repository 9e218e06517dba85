"""The realisation of a transfer matrix as it was typed, and its differential or difference equations."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar, total
from cayley.algebra.models.companions import PolynomialRatio, over_one_denominator
from cayley.algebra.models.symbols import generated_signals, shift_order
from cayley.algebra.polynomials import coefficients, divide, gcd
from cayley.analyses.modelling.equation_writer import EquationWriter
from cayley.analyses.steps.state_space import feedthrough, named_matrix, transfer_formula
from cayley.equations.equation import Equation, ModelEquation, equal
from cayley.equations.terms import BlockMatrix, Term, expanded, factored, lift
from cayley.reading.case import System
from cayley.reading.models.realisation import uncancelled_quotients


@dataclass(frozen=True)
class RealisationSteps:
    """The working for the canonical-form realisation of a typed transfer matrix."""

    is_scalar: bool
    is_observable: bool
    split: Equation  # T as D plus strictly proper fractions with monic denominators.
    common: Term | None  # A common factor that was not cancelled.
    check: Equation


def realisation_steps(system: System) -> RealisationSteps:
    source, x = system.source, system.variable
    assert source is not None
    rows, T = uncancelled_quotients(source), named_matrix(source, "T")
    is_observable = system.is_observable_form
    lines = [over_one_denominator(line, x) for line in (rows if is_observable else zip(*rows, strict=True))]
    entries = [[_split(p, d, x) for p in num] for num, d in lines]
    (first, *_), d = lines[0]
    common = gcd([first, d], x) if T.matrix.shape == (1, 1) and first else None
    A, B, C = (named_matrix(system, name) for name in "ABC")
    formula = transfer_formula(A, B, C, feedthrough(system), x)
    return RealisationSteps(
        is_scalar=T.matrix.shape == (1, 1),
        is_observable=is_observable,
        split=equal(T, BlockMatrix(tuple(map(tuple, entries if is_observable else zip(*entries, strict=True))))),
        common=factored(common) if common is not None and common != 1 else None,
        check=equal(formula, formula.substituted(), T),
    )


def _split(p: Scalar, d: Scalar, x: Scalar) -> Term:
    whole, rest = divide(p, d, x)
    return lift(whole) + expanded(rest) / expanded(d) if whole else expanded(rest) / expanded(d)


def io_equations(rows: list[list[PolynomialRatio]], x: Scalar) -> list[ModelEquation]:
    """Return the differential or difference equation of each output."""
    over = [(row[0][:1], row[0][1]) if len(row) == 1 else over_one_denominator(row, x) for row in rows]
    outputs = generated_signals("y", len(rows))
    return [io_equation(num, den, x, y) for y, (num, den) in zip(outputs, over, strict=True)]


def io_equation(
    num: Sequence[Scalar],
    den: Scalar,
    x: Scalar,
    y: Scalar | None = None,
    *,
    as_recurrence: bool = False,
    digits: int = 0,
) -> ModelEquation:
    """Return the equation of one output. `as_recurrence` solves it for y(k), and needs a monic denominator."""
    u, y = generated_signals("u", len(num)), y or generated_signals("y", 1)[0]
    write, lag = EquationWriter(x.generator.name == "z", u, digits), (len(coefficients(den, x)) - 1) * as_recurrence

    def acting(p: Scalar, signal: Scalar) -> Scalar:
        return total(c * shift_order(signal, k - lag) for k, c in enumerate(coefficients(p, x)))

    left, right = acting(den, y), total(acting(p, signal) for p, signal in zip(num, u, strict=True))
    return write.stated(y, right - left + y) if as_recurrence else write.stated(left, right)
