"""The `system` key: its matrices, and whether they fit together."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations

from cayley._errors import CaseError, UnsupportedError
from cayley.algebra.delays import dead_times, is_dead_time
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import signal
from cayley.algebra.polynomials import is_polynomial, is_rational_function
from cayley.reading.case import PLANAR, TIMES, Parameters, System
from cayley.reading.mathematics.matrices import joined, read_outlines, values_of, warn_of_other_sizes
from cayley.reading.mathematics.outlines import VALUE_ONLY, Outline, keeping_factors
from cayley.reading.mathematics.scope import Decimals, Scope
from cayley.reading.mathematics.separators import warn_of_joined_lines
from cayley.reading.mathematics.shapes import fitted, fitted_planar
from cayley.reading.models.derivatives import has_steps
from cayley.reading.models.equations import MODEL_KEYS, read_model
from cayley.reading.models.signals import lines_of
from cayley.reading.parameters import new_name
from cayley.reading.text.nodes import Items, Node, Pairs, as_items, as_text, choose, describe, keyed
from cayley.reading.text.source import Problems, Text

MATRICES = ("E", "A", "B", "C", "D", "T", "P")
MAX_BLOCKS = 30
_PRODUCT = re.compile(r"[)sz]\s*\*?\s*(?:\\left)?\(|\)\s*(?:\^|\*\*|[²³])")
_HIGH_POWER = re.compile(r"[sz]\s*(?:(?:\^|\*\*)\s*[{(]?(?:[3-9]|\d\d)|[³⁴⁵⁶⁷⁸⁹])")

Fit = Callable[[Mapping[str, Matrix]], dict[str, Matrix]]


def read_system(node: Node, parameters: Parameters, scope: Scope) -> System:
    keys = keyed(node, ("time", "states", *MATRICES, *MODEL_KEYS), "a key of system")
    time = choose(keys["time"], TIMES, "a kind of time") if "time" in keys else "continuous"
    scope = replace(scope, decimals=Decimals(scope.decimals.digits))
    if set(keys) == {"time"} and time != PLANAR:
        return System(time, {}, {}, parameters, scope, {})
    if "equations" not in keys:
        if stray := [key for key in MODEL_KEYS if key in keys]:
            raise keys[stray[0]].error(
                f"{stray[0]} belongs to a system of equations, but this one has no key equations"
            )
        return _of_matrices(node, keys, time, parameters, scope)
    if stray := [name for name in MATRICES if name in keys]:
        raise keys[stray[0]].error(f"the system has both equations and {stray[0]}; put a matrix under blocks")
    if "time" not in keys and "k" not in parameters.symbols:
        time = "discrete" if any(has_steps(text.value) for text in lines_of(keys["equations"], "an equation")) else time
    if time == PLANAR or (time == "discrete" and "k" in parameters.symbols):
        fault = "equations have one time" if time == PLANAR else "k is the time here, and a parameter too"
        raise keys["time"].error(f"{fault}; expected continuous, or discrete with no parameter k")
    return read_model(keys, _blocks(keys.get("blocks"), time, parameters, scope), time, parameters, scope)


def _blocks(node: Node | None, time: str, parameters: Parameters, scope: Scope) -> dict[str, tuple[Node, System]]:
    """A block that is no mapping is a transfer function."""
    if node is not None and not isinstance(node, Pairs):
        raise node.error(f"found {describe(node)}, expected names with their systems, as in {{G: {{T: 1/(s+1)}}}}")
    blocks: dict[str, tuple[Node, System]] = {}
    for key, value in node.pairs if node else ():
        name = new_name(key.blanked(r"\([sz]\)\s*$"), {**parameters.symbols, **dict.fromkeys(blocks, variable("s"))})
        keys = keyed(value, "ABCDT", "a key of a block") if isinstance(value, Pairs) else {"T": value}
        system = _of_matrices(value, keys, time, parameters, scope)
        is_whole = "T" in keys or ({"B", "C"} <= set(keys) and not system.varies_with)
        if not is_whole or len(blocks) >= MAX_BLOCKS:
            raise value.error(f"a block needs T, or constant A, B and C; and the limit is {MAX_BLOCKS} blocks")
        blocks[name] = value, system
    return blocks


def _of_matrices(node: Node, keys: Mapping[str, Node], time: str, parameters: Parameters, scope: Scope) -> System:
    nodes = {name: keys[name] for name in MATRICES if name in keys}
    _check_kind(node, nodes, time)
    if time == PLANAR and "k" in parameters.symbols:
        raise keys["time"].error("k is the discrete time of this system, and a parameter too; rename the parameter")
    states = _states(keys["states"], parameters) if "states" in keys else {}
    x, clock = ("z", "k") if time == "discrete" else ("s", "t")

    fit = partial(fitted_planar if time == PLANAR else fitted, nodes=nodes)
    outlines: dict[str, list[list[Outline]]] = {}

    def scope_of(name: str, names: Scope) -> Scope:
        return names.allowing(x) if name in "TP" else replace(names, names={**names.names, **states}).allowing(clock)

    def read_all(names: Scope, nodes: dict[str, Node]) -> dict[str, Matrix]:
        found, problems = {}, Problems()
        for name, matrix in nodes.items():
            with problems.collecting():
                pruning = keeping_factors(variable(x)) if name in "TP" else VALUE_ONLY
                outlines[name] = read_outlines(matrix, scope_of(name, names), name, pruning)
                found[name] = values_of(outlines[name])
                _check_entries(name, found[name], variable(x), matrix)
        problems.report()
        return found

    as_read = read_all(scope, nodes)
    if rows := _long_rows(as_read, nodes, fit):
        nodes = nodes | {name: joined(nodes[name]) for name in rows}
        as_read = read_all(scope, nodes)
    for name, matrix in nodes.items():
        warn_of_other_sizes(matrix, scope_of(name, scope), name, partial(_could_be, name, as_read, fit))
    matrices = typed = fit(as_read)
    if parameters.values:
        typed = fit(read_all(replace(scope, names=parameters.symbols, decimals=Decimals()), nodes))
    is_in_factors = any(_is_in_factors(nodes[name]) for name in "TP" if name in nodes)
    outlined = tuple(entry for name in "TP" for row in outlines.get(name, ()) for entry in row)
    return System(time, matrices, typed, parameters, scope, states, is_in_factors=is_in_factors, outlines=outlined)


def _is_in_factors(node: Node) -> bool:
    """This only chooses a route, so a glance at the text is enough."""
    texts = [node]
    while any(isinstance(text, Items) for text in texts):
        texts = [item for text in texts for item in (text.items if isinstance(text, Items) else [text])]
    typed = " ; ".join(text.value for text in texts if isinstance(text, Text))
    return bool(_PRODUCT.search(typed)) and not _HIGH_POWER.search(typed)


def _fits(matrices: Mapping[str, Matrix], fit: Fit) -> bool:
    try:
        return bool(fit(matrices))
    except CaseError:
        return False


def _long_rows(matrices: Mapping[str, Matrix], nodes: Mapping[str, Node], fit: Fit) -> list[str]:
    """Those of B and C that fit only if their lines, which YAML has joined, are the parts of one row."""
    wrapped = [name for name in "BC" if isinstance(node := nodes.get(name), Text) and node.lines]
    for names in (names for count in range(3) for names in combinations(wrapped, count)):
        if _fits({**matrices, **{name: Matrix([matrices[name]]) for name in names}}, fit):
            for name in names:
                warn_of_joined_lines(nodes[name], name)
            return list(names)
    return []


def _could_be(name: str, matrices: Mapping[str, Matrix], fit: Fit, height: int, width: int) -> bool:
    """Return whether the system fits together with another size of one matrix. Only a row makes P rectangular."""
    if height != width and (name == "A" or (name == "P" and matrices[name].width > 1)):
        return False
    return _fits({**matrices, name: Matrix.build(height, width, lambda i, j: 1)}, fit)


def _states(node: Node, parameters: Parameters) -> dict[str, Scalar]:
    """For the algebra a state is one more parameter, written after the others in a product."""
    states: dict[str, Scalar] = {}
    for position, item in enumerate(as_items(node)):
        name = new_name(as_text(item, "the name of a state"), {**parameters.symbols, **states})
        states[name] = signal(name, position)
    return states


def _check_kind(node: Node, nodes: dict[str, Node], time: str) -> None:
    kinds = [name for name in "ATP" if name in nodes]
    if time == PLANAR:
        if "B" not in nodes or set(kinds) - {"A"}:
            raise node.error("a continuous-discrete system needs B, may have E, A, C and D, and has no T or P")
        return
    if not kinds:
        raise node.error(
            "the system has no A, T or P; expected a state-space model, a transfer or a polynomial matrix, or equations"
        )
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
            if name == "T" and any(map(is_dead_time, entry.generators)):
                try:
                    dead_times(Matrix([[entry]]), x)
                except UnsupportedError as error:
                    raise node.error(f"entry ({i}, {j}) of T {error}") from None
            elif not test(entry, x):
                raise node.error(f"entry ({i}, {j}) of {name} is not {kind} in {x.generator.name}")
