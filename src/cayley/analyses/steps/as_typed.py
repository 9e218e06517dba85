"""Terms for T or P as the author typed them, with nothing factored, expanded or cancelled."""

from collections.abc import Callable

from cayley.algebra.field.scalar import Scalar
from cayley.algebra.polynomials import degree, is_polynomial
from cayley.equations.functions import BoundTerm
from cayley.equations.terms import BlockMatrix, NegativeTerm, PowerTerm, Term, expanded, factored
from cayley.reading.case import System
from cayley.reading.expressions.value_tree import ValueTree


def typed_terms(system: System) -> dict[str, Term]:
    """Return T or P as typed, under its name, or nothing if it would be printed that way anyway."""
    name = next((name for name in "TP" if name in system.symbolic), None)
    if name is None or system.origin or not any(tree.operands for tree in system.value_trees):
        return {}
    entries, width = [outline_term(tree) for tree in system.value_trees], system.symbolic[name].width
    rows = tuple(tuple(entries[start : start + width]) for start in range(0, len(entries), width))
    return {name: BoundTerm(BlockMatrix(rows), system.parameters.values)}


def uncancelled_fraction(system: System) -> list[Term]:
    """Return the factored form of a typed scalar fraction in which factors cancel, or an empty list."""
    if [tree.operator for tree in system.value_trees] != ["/"] or system.origin or system.parameters.values:
        return []
    (whole,), x = system.value_trees, system.variable
    num, den = (operand.value for operand in whole.operands)
    if is_polynomial(num, x) and is_polynomial(den, x) and degree(den, x) != degree(whole.value.denominator, x):
        return [BlockMatrix(((factored(num) / factored(den),),))]
    return []


def outline_term(tree: ValueTree, leaf: Callable[[Scalar], Term] = expanded) -> Term:
    """Convert an evaluated syntax tree to a term of the same structure."""
    if not tree.operands:
        return leaf(tree.value)
    first, *rest = (outline_term(part, leaf) for part in tree.operands)
    match tree.operator:
        case "~":
            return NegativeTerm(first)
        case "^":
            return first if rest[0].scalar == 1 else PowerTerm(first, rest[0].scalar.integer or 0)
        case "+":
            return first + rest[0]
        case "-":
            return first - rest[0]
    return first * rest[0] if tree.operator == "*" else first / rest[0]
