"""The `system` key: its matrices, and whether they fit together."""

from dataclasses import replace

from cayley._errors import CaseError
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.matrix import Matrix
from cayley.algebra.polynomials import is_polynomial, is_rational_function
from cayley.reading.case import Parameters, System
from cayley.reading.expressions import Decimals, Scope
from cayley.reading.matrices import read_matrix
from cayley.reading.nodes import Node, choose, keyed
from cayley.reading.source import Problems

_MATRICES = ("A", "B", "C", "D", "T", "P")


def read_system(node: Node, parameters: Parameters, scope: Scope) -> System:
    keys = keyed(node, ("time", *_MATRICES), "a key of system")
    time = choose(keys["time"], ("continuous", "discrete"), "a kind of time") if "time" in keys else "continuous"
    nodes = {name: keys[name] for name in _MATRICES if name in keys}
    _check_kind(node, nodes)
    x = "z" if time == "discrete" else "s"

    def read_all(names: Scope) -> dict[str, Matrix]:
        found, problems = {}, Problems()
        for name, matrix in nodes.items():
            with problems.collecting():
                found[name] = read_matrix(matrix, names.allowing(x) if name in "TP" else names, name)
                _check_entries(name, found[name], variable(x), matrix)
        problems.report()
        return _fitted(found, nodes)

    matrices = read_all(scope)
    typed = read_all(replace(scope, names=parameters.symbols, decimals=Decimals())) if parameters.values else matrices
    return System(time, matrices, typed, parameters, scope)


def _check_kind(node: Node, nodes: dict[str, Node]) -> None:
    kinds = [name for name in "ATP" if name in nodes]
    if not kinds:
        raise node.error("the system has no A, T or P; expected a state-space model, a transfer or a polynomial matrix")
    if len(kinds) > 1:
        raise nodes[kinds[1]].error(f"the system has both {kinds[0]} and {kinds[1]}; keep one")
    if stray := [name for name in "BCD" if name in nodes and "A" not in nodes]:
        raise nodes[stray[0]].error(f"{stray[0]} belongs to a state-space model, but the system has no A")
    if "D" in nodes and not ("B" in nodes and "C" in nodes):
        raise nodes["D"].error("D needs both B and C")


def _check_entries(name: str, matrix: Matrix, x: Scalar, node: Node) -> None:
    test, kind = (is_polynomial, "a polynomial") if name == "P" else (is_rational_function, "a rational function")
    for i, row in enumerate(matrix.rows, 1):
        for j, entry in enumerate(row, 1):
            if not test(entry, x):
                raise node.error(f"entry ({i}, {j}) of {name} is not {kind} in {x.generator.name}")


def _fitted(matrices: dict[str, Matrix], nodes: dict[str, Node]) -> dict[str, Matrix]:
    """A single row for B, or column for C, is turned if only that fits; a lone 0 for D is a zero matrix."""
    if "A" not in matrices:
        return matrices
    found, (n, width) = dict(matrices), matrices["A"].shape

    def misfit(name: str, expected: str) -> CaseError:
        return nodes[name].error(f"{name} is {found[name].height}×{found[name].width}, expected {expected}")

    if n != width and len(found) > 1:
        raise misfit("A", "a square matrix")
    if "B" in found and found["B"].height != n:
        if found["B"].shape != (1, n):
            raise misfit("B", f"as many rows as A has, {n}")
        found["B"] = found["B"].T
    if "C" in found and found["C"].width != n:
        if found["C"].shape != (n, 1):
            raise misfit("C", f"as many columns as A has, {n}")
        found["C"] = found["C"].T
    if "D" in found and found["D"].shape != (shape := (found["C"].height, found["B"].width)):
        if found["D"] != Matrix.zeros(1, 1):
            raise misfit("D", f"{shape[0]}×{shape[1]}: a row for each output and a column for each input")
        found["D"] = Matrix.zeros(*shape)
    return found
