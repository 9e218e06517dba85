"""T or P in the form in which it was typed, with nothing factored, multiplied out or cancelled."""

from collections.abc import Callable

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.polynomials import degree, is_polynomial
from cayley.equations.functions import Valued
from cayley.equations.terms import Blocks, Negative, Power, Term, expanded, factored
from cayley.reading.case import System
from cayley.reading.mathematics.outlines import Outline


def as_typed(system: System) -> dict[str, Term]:
    """With the names of the parameters. Nothing, if the printer could not but show it so."""
    name = next((name for name in "TP" if name in system.typed), None)
    if name is None or system.origin or not any(outline.operands for outline in system.outlines):
        return {}
    entries, width = [outlined(outline) for outline in system.outlines], system.typed[name].width
    rows = tuple(tuple(entries[start : start + width]) for start in range(0, len(entries), width))
    return {name: Valued(Blocks(rows), system.parameters.values)}


def before_cancelling(system: System) -> list[Term]:
    """A single quotient from which something cancels, with both its polynomials in factors."""
    if len(system.outlines) != 1 or system.outlines[0].sign != "/" or system.origin or system.parameters.values:
        return []
    (whole,), x = system.outlines, system.variable
    above, below = (operand.value for operand in whole.operands)
    if not (is_polynomial(above, x) and is_polynomial(below, x)) or degree(below, x) == degree(
        whole.value.denominator, x
    ):
        return []
    return [Blocks(((factored(above) / factored(below),),))]


def outlined(outline: Outline, leaf: Callable[[Scalar], Term] = expanded) -> Term:
    if not outline.operands:
        return leaf(outline.value)
    first, *rest = (outlined(part, leaf) for part in outline.operands)
    match outline.sign:
        case "~":
            return Negative(first)
        case "^":
            return first if rest[0].scalar == 1 else Power(first, rest[0].scalar.integer or 0)
        case "+":
            return first + rest[0]
        case "-":
            return first - rest[0]
    return first * rest[0] if outline.sign == "*" else first / rest[0]
