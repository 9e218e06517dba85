"""A transfer matrix as it was typed: its quotients for a state model, and its differential or difference equations."""

from collections.abc import Sequence
from dataclasses import dataclass

from cayley.algebra.field.scalar import Scalar, total
from cayley.algebra.models.companions import Quotient, over_one_denominator
from cayley.algebra.models.symbols import own_signals, shifted
from cayley.algebra.polynomials import coefficients, divide, gcd
from cayley.analyses.models.writing import Writer
from cayley.analyses.steps.model import datum, feedthrough, transfer_formula
from cayley.equations.equation import Equation, Stated, equal
from cayley.equations.terms import Blocks, Term, expanded, factored, lift
from cayley.reading.case import System
from cayley.reading.models.as_typed import quotients


@dataclass(frozen=True)
class Realising:
    """`split` has T as D plus quotients with monic denominators. `common` is a factor that was not cancelled."""

    is_scalar: bool
    is_observable: bool
    split: Equation
    common: Term | None
    check: Equation


def realising(system: System) -> Realising:
    source, x = system.source, system.variable
    assert source is not None
    rows, T = quotients(source), datum(source, "T")
    is_observable = system.is_observable
    lines = [over_one_denominator(line, x) for line in (rows if is_observable else zip(*rows, strict=True))]
    entries = [[_split(p, d, x) for p in above] for above, d in lines]
    (first, *_), d = lines[0]
    common = gcd([first, d], x) if T.matrix.shape == (1, 1) and first else None
    formula = transfer_formula(datum(system, "A"), datum(system, "B"), datum(system, "C"), feedthrough(system), x)
    return Realising(
        is_scalar=T.matrix.shape == (1, 1),
        is_observable=is_observable,
        split=equal(T, Blocks(tuple(map(tuple, entries if is_observable else zip(*entries, strict=True))))),
        common=factored(common) if common is not None and common != 1 else None,
        check=equal(formula, formula.substituted(), T),
    )


def _split(p: Scalar, d: Scalar, x: Scalar) -> Term:
    whole, rest = divide(p, d, x)
    return lift(whole) + expanded(rest) / expanded(d) if whole else expanded(rest) / expanded(d)


def equations_of(rows: list[list[Quotient]], x: Scalar) -> list[Stated]:
    """One for each output."""
    over = [(row[0][:1], row[0][1]) if len(row) == 1 else over_one_denominator(row, x) for row in rows]
    return [
        equation_of(above, below, x, y) for y, (above, below) in zip(own_signals("y", len(rows)), over, strict=True)
    ]


def equation_of(
    above: Sequence[Scalar],
    below: Scalar,
    x: Scalar,
    y: Scalar | None = None,
    *,
    as_recurrence: bool = False,
    digits: int = 0,
) -> Stated:
    """A recurrence gives the output at k from earlier values, and needs a monic denominator."""
    u, y = own_signals("u", len(above)), y or own_signals("y", 1)[0]
    write, lag = Writer(x.generator.name == "z", u, digits), (len(coefficients(below, x)) - 1) * as_recurrence

    def acting(p: Scalar, signal: Scalar) -> Scalar:
        return total(c * shifted(signal, k - lag) for k, c in enumerate(coefficients(p, x)))

    left, right = acting(below, y), total(acting(p, signal) for p, signal in zip(above, u, strict=True))
    return write.stated(y, right - left + y) if as_recurrence else write.stated(left, right)
