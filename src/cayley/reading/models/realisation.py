"""Realise a transfer matrix in state space without cancelling the common factors that the author typed."""

from contextlib import suppress
from dataclasses import replace

from cayley._errors import UnsupportedError
from cayley.algebra.field.calculus import substitute
from cayley.algebra.field.scalar import ONE, Scalar
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.companions import PolynomialRatio, controllable_model, observable_model
from cayley.algebra.polynomials import lcm, leading, lowest_terms
from cayley.reading.case import System
from cayley.reading.expressions.value_tree import ValueTree


def uncancelled_quotients(system: System, *, with_values: bool = True) -> list[list[PolynomialRatio]]:
    x, T = system.variable, system.symbolic["T"]
    trees = [ValueTree(entry) for entry in T] if system.origin or not system.value_trees else system.value_trees
    ratios = [_quotient(tree, x) for tree in trees]
    values = system.parameters.values if with_values else {}
    pairs = [(substitute(above, values), substitute(below, values)) for above, below in ratios]
    return [pairs[start : start + T.width] for start in range(0, len(pairs), T.width)]


def _quotient(tree: ValueTree, x: Scalar) -> PolynomialRatio:
    if not tree.operands:
        return lowest_terms(tree.value, x)
    (a, b), (c, d) = _quotient(tree.operands[0], x), _quotient(tree.operands[-1], x)
    match tree.operator:
        case "~":
            return -a, b
        case "^":
            exponent = tree.operands[1].value.integer or 0
            return (a**exponent, b**exponent) if exponent >= 0 else (b**-exponent, a**-exponent)
        case "*":
            return a * c, b * d
        case "/":
            # Powers of 1/z, or a fraction in both parts, are cleared together.
            common = lcm([b, d], x)
            return a * (common / b), c * (common / d)
    common = lcm([b, d], x)
    return a * (common / b) + c * (common / d) * (ONE if tree.operator == "+" else -ONE), common


def realisation_matrices(system: System, *, with_values: bool = True, is_observable: bool = False) -> dict[str, Matrix]:
    if system.has_dead_time:
        raise UnsupportedError("T has a dead time, so it has no state model")
    form = observable_model if is_observable else controllable_model
    return form(uncancelled_quotients(system, with_values=with_values), system.variable)


def realise_system(system: System, *, is_observable: bool = False) -> System:
    """Return a state-space realisation of T. It keeps the parameter names, unless their values lower a degree."""
    matrices = realisation_matrices(system, is_observable=is_observable)
    if not matrices["A"].height:
        raise UnsupportedError("T is a constant, so it has no states")
    symbolic = matrices
    if system.parameters.values:
        with suppress(UnsupportedError, ZeroDivisionError):
            named = realisation_matrices(system, with_values=False, is_observable=is_observable)
            valued = {name: M.map(lambda f: substitute(f, system.parameters.values)) for name, M in named.items()}
            symbolic = named if valued == matrices else matrices
    kept = [name for name in matrices if name != "D" or not symbolic["D"].is_zero]
    leads = (leading(below, system.variable) for row in uncancelled_quotients(system) for _, below in row)
    return replace(
        system,
        matrices={name: matrices[name] for name in kept},
        symbolic={name: symbolic[name] for name in kept},
        conditions=(*system.conditions, *(lead for lead in leads if lead.symbols)),
        value_trees=(),
        is_factored=False,
        origin=None,
        source=system,
        is_observable_form=is_observable,
    )
