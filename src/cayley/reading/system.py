"""The `system` key: its matrices, and whether they fit together."""

from dataclasses import replace

from cayley.algebra.field.scalar import Scalar, parameter, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.polynomials import is_polynomial, is_rational_function
from cayley.reading.case import PLANAR, TIMES, Parameters, System
from cayley.reading.mathematics.expressions import Decimals, Scope
from cayley.reading.mathematics.matrices import read_matrix
from cayley.reading.mathematics.shapes import fitted, fitted_planar
from cayley.reading.parameters import new_name
from cayley.reading.text.nodes import Node, as_items, as_text, choose, keyed
from cayley.reading.text.source import Problems

MATRICES = ("E", "A", "B", "C", "D", "T", "P")
_FIRST_STATE = 1000


def read_system(node: Node, parameters: Parameters, scope: Scope) -> System:
    keys = keyed(node, ("time", "states", *MATRICES), "a key of system")
    time = choose(keys["time"], TIMES, "a kind of time") if "time" in keys else "continuous"
    nodes = {name: keys[name] for name in MATRICES if name in keys}
    _check_kind(node, nodes, time)
    if time == PLANAR and "k" in parameters.symbols:
        raise keys["time"].error("k is the discrete time of this system, and a parameter too; rename the parameter")
    states = _states(keys["states"], parameters) if "states" in keys else {}
    x, clock = ("z", "k") if time == "discrete" else ("s", "t")

    def read_all(names: Scope) -> dict[str, Matrix]:
        found, problems = {}, Problems()
        varying = replace(names, names={**names.names, **states}).allowing(clock)
        for name, matrix in nodes.items():
            with problems.collecting():
                found[name] = read_matrix(matrix, names.allowing(x) if name in "TP" else varying, name)
                _check_entries(name, found[name], variable(x), matrix)
        problems.report()
        return (fitted_planar if time == PLANAR else fitted)(found, nodes)

    scope = replace(scope, decimals=Decimals(scope.decimals.digits))
    matrices = read_all(scope)
    typed = read_all(replace(scope, names=parameters.symbols, decimals=Decimals())) if parameters.values else matrices
    return System(time, matrices, typed, parameters, scope, states)


def _states(node: Node, parameters: Parameters) -> dict[str, Scalar]:
    """For the algebra a state is one more parameter, written after the others in a product."""
    states: dict[str, Scalar] = {}
    for position, item in enumerate(as_items(node), _FIRST_STATE):
        name = new_name(as_text(item, "the name of a state"), {**parameters.symbols, **states})
        states[name] = parameter(name, "real", position)
    return states


def _check_kind(node: Node, nodes: dict[str, Node], time: str) -> None:
    kinds = [name for name in "ATP" if name in nodes]
    if time == PLANAR:
        if "B" not in nodes or set(kinds) - {"A"}:
            raise node.error("a continuous-discrete system needs B, may have E, A, C and D, and has no T or P")
        return
    if not kinds:
        raise node.error("the system has no A, T or P; expected a state-space model, a transfer or a polynomial matrix")
    if len(kinds) > 1:
        raise nodes[kinds[1]].error(f"the system has both {kinds[0]} and {kinds[1]}; keep one")
    if stray := [name for name in "EBCD" if name in nodes and "A" not in nodes]:
        raise nodes[stray[0]].error(f"{stray[0]} belongs to a state-space model, but the system has no A")
    if "D" in nodes and not ("B" in nodes and "C" in nodes):
        raise nodes["D"].error("D needs both B and C")


def _check_entries(name: str, matrix: Matrix, x: Scalar, node: Node) -> None:
    test, kind = (is_polynomial, "a polynomial") if name == "P" else (is_rational_function, "a rational function")
    for i, row in enumerate(matrix.rows, 1):
        for j, entry in enumerate(row, 1):
            if not test(entry, x):
                raise node.error(f"entry ({i}, {j}) of {name} is not {kind} in {x.generator.name}")
