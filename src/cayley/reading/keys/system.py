"""Read the `system` key, and check that its matrices have consistent dimensions."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations

from cayley._errors import CaseError, UnsupportedError
from cayley.algebra.field.scalar import Scalar, variable
from cayley.algebra.linear.matrix import Matrix
from cayley.algebra.models.symbols import signal
from cayley.algebra.polynomials import is_polynomial, is_rational_function
from cayley.algebra.signals.delays import is_dead_time, split_dead_times
from cayley.reading.case import CONTINUOUS_DISCRETE, TIME_DOMAINS, Parameters, System
from cayley.reading.expressions.scope import DecimalUsage, Scope
from cayley.reading.expressions.value_tree import VALUE_ONLY, PruningRule, ValueTree
from cayley.reading.keys.parameters import read_new_name
from cayley.reading.matrices.dimensions import conform_2d_matrices, conform_matrices
from cayley.reading.matrices.reader import join_lines, read_value_trees, values_of, warn_if_size_ambiguous
from cayley.reading.matrices.separators import warn_joined_lines
from cayley.reading.models.derivatives import has_time_shift
from cayley.reading.models.equations import MODEL_KEYS, read_model
from cayley.reading.models.signals import split_lines
from cayley.reading.text.nodes import Node, YamlList, YamlMapping, as_items, as_pairs, as_text, read_choice, read_keys
from cayley.reading.text.source import ErrorCollector, Text

MATRIX_KEYS = ("E", "A", "B", "C", "D", "T", "P")
MAX_BLOCKS = 30
_PRODUCT = re.compile(r"[)sz]\s*\*?\s*(?:\\left)?\(|\)\s*(?:\^|\*\*|[²³])")
_HIGH_POWER = re.compile(r"[sz]\s*(?:(?:\^|\*\*)\s*[{(]?(?:[3-9]|\d\d)|[³⁴⁵⁶⁷⁸⁹])")

Fit = Callable[[Mapping[str, Matrix]], dict[str, Matrix]]


def read_system(node: Node, parameters: Parameters, scope: Scope) -> System:
    keys = read_keys(node, ("time", "states", *MATRIX_KEYS, *MODEL_KEYS), "a key of system")
    time = read_choice(keys["time"], TIME_DOMAINS, "a kind of time") if "time" in keys else "continuous"
    scope = replace(scope, decimals=DecimalUsage(scope.decimals.digits))
    if set(keys) == {"time"} and time != CONTINUOUS_DISCRETE:
        return System(time, {}, {}, parameters, scope, {})
    if "equations" not in keys:
        if key := next((key for key in MODEL_KEYS if key in keys), None):
            raise keys[key].error(f"{key} belongs to a system of equations, but this one has no key equations")
        return _read_matrices(node, keys, time, parameters, scope)
    if stray := [name for name in MATRIX_KEYS if name in keys]:
        raise keys[stray[0]].error(f"the system has both equations and {stray[0]}; put a matrix under blocks")
    if "time" not in keys and "k" not in parameters.symbols:
        equations = split_lines(keys["equations"], "an equation")
        time = "discrete" if any(has_time_shift(text.value) for text in equations) else time
    if time == CONTINUOUS_DISCRETE or (time == "discrete" and "k" in parameters.symbols):
        reason = "equations have one time" if time == CONTINUOUS_DISCRETE else "k is the time here, and a parameter too"
        raise keys["time"].error(f"{reason}; expected continuous, or discrete with no parameter k")
    return read_model(keys, _blocks(keys.get("blocks"), time, parameters, scope), time, parameters, scope)


def _blocks(node: Node | None, time: str, parameters: Parameters, scope: Scope) -> dict[str, tuple[Node, System]]:
    """Read the `blocks` of a system. A block that is not a mapping is a transfer function."""
    blocks: dict[str, tuple[Node, System]] = {}
    for key, value in as_pairs(node, "names with their systems, as in {G: {T: 1/(s+1)}}") if node else ():
        name = read_new_name(key.blank_out(r"\([sz]\)\s*$"), [*parameters.symbols, *blocks])
        keys = read_keys(value, "ABCDT", "a key of a block") if isinstance(value, YamlMapping) else {"T": value}
        system = _read_matrices(value, keys, time, parameters, scope)
        is_complete = "T" in keys or ({"B", "C"} <= set(keys) and not system.varies_with)
        if not is_complete or len(blocks) >= MAX_BLOCKS:
            raise value.error(f"a block needs T, or constant A, B and C; and the limit is {MAX_BLOCKS} blocks")
        blocks[name] = value, system
    return blocks


def _read_matrices(node: Node, keys: Mapping[str, Node], time: str, parameters: Parameters, scope: Scope) -> System:
    nodes = {name: keys[name] for name in MATRIX_KEYS if name in keys}
    _check_kind(node, nodes, time)
    if time == CONTINUOUS_DISCRETE and "k" in parameters.symbols:
        raise keys["time"].error("k is the discrete time of this system, and a parameter too; rename the parameter")
    states = _states(keys["states"], parameters) if "states" in keys else {}
    x, time_name = ("z", "k") if time == "discrete" else ("s", "t")

    fit = partial(conform_2d_matrices if time == CONTINUOUS_DISCRETE else conform_matrices, nodes=nodes)
    trees: dict[str, list[list[ValueTree]]] = {}

    def scope_of(name: str, names: Scope) -> Scope:
        if name in "TP":
            return names.with_variables(x)
        return replace(names, names={**names.names, **states}).with_variables(time_name)

    def read_all(names: Scope, nodes: dict[str, Node]) -> dict[str, Matrix]:
        values, errors = {}, ErrorCollector()
        for name, matrix in nodes.items():
            with errors.collect():
                pruning = PruningRule(max_size=80, x=variable(x)) if name in "TP" else VALUE_ONLY
                trees[name] = read_value_trees(matrix, scope_of(name, names), name, pruning)
                values[name] = values_of(trees[name])
                _check_entries(name, values[name], variable(x), matrix)
        errors.raise_if_any()
        return values

    as_read = read_all(scope, nodes)
    if rows := _wrapped_rows(as_read, nodes, fit):
        nodes = nodes | {name: join_lines(nodes[name]) for name in rows}
        as_read = read_all(scope, nodes)
    for name, matrix in nodes.items():
        warn_if_size_ambiguous(matrix, scope_of(name, scope), name, partial(_fits_with_size, name, as_read, fit))
    matrices = symbolic = fit(as_read)
    if parameters.values:
        symbolic = fit(read_all(replace(scope, names=parameters.symbols, decimals=DecimalUsage()), nodes))
    is_factored = any(_is_factored(nodes[name]) for name in "TP" if name in nodes)
    entries = tuple(entry for name in "TP" for row in trees.get(name, ()) for entry in row)
    return System(time, matrices, symbolic, parameters, scope, states, is_factored=is_factored, value_trees=entries)


def _is_factored(node: Node) -> bool:
    """Guess from the text whether T or P is in factored form. A heuristic suffices, since this only picks a method."""
    texts = [node]
    while any(isinstance(text, YamlList) for text in texts):
        texts = [item for text in texts for item in (text.items if isinstance(text, YamlList) else [text])]
    joined = " ; ".join(text.value for text in texts if isinstance(text, Text))
    return bool(_PRODUCT.search(joined)) and not _HIGH_POWER.search(joined)


def _fits(matrices: Mapping[str, Matrix], fit: Fit) -> bool:
    try:
        return bool(fit(matrices))
    except CaseError:
        return False


def _wrapped_rows(matrices: Mapping[str, Matrix], nodes: Mapping[str, Node], fit: Fit) -> list[str]:
    """Return those of B and C that fit only if their lines, which YAML has folded, are read as one row."""
    wrapped = [name for name in "BC" if isinstance(node := nodes.get(name), Text) and node.unfolded]
    for names in (names for count in range(3) for names in combinations(wrapped, count)):
        if _fits({**matrices, **{name: Matrix([matrices[name]]) for name in names}}, fit):
            for name in names:
                warn_joined_lines(nodes[name], name)
            return list(names)
    return []


def _fits_with_size(name: str, matrices: Mapping[str, Matrix], fit: Fit, height: int, width: int) -> bool:
    """Return whether the dimensions would agree if one matrix had another size. P is square unless it is a row."""
    if height != width and (name == "A" or (name == "P" and matrices[name].width > 1)):
        return False
    return _fits({**matrices, name: Matrix.build(height, width, lambda i, j: 1)}, fit)


def _states(node: Node, parameters: Parameters) -> dict[str, Scalar]:
    """Read the state names. The algebra treats a state as a symbol that is printed after the parameters."""
    states: dict[str, Scalar] = {}
    for position, item in enumerate(as_items(node)):
        name = read_new_name(as_text(item, "the name of a state"), [*parameters.symbols, *states])
        states[name] = signal(name, position)
    return states


def _check_kind(node: Node, nodes: dict[str, Node], time: str) -> None:
    kinds = [name for name in "ATP" if name in nodes]
    if time == CONTINUOUS_DISCRETE:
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
                    split_dead_times(Matrix([[entry]]), x)
                except UnsupportedError as error:
                    raise node.error(f"entry ({i}, {j}) of T {error}") from None
            elif not test(entry, x):
                raise node.error(f"entry ({i}, {j}) of {name} is not {kind} in {x.generator.name}")
