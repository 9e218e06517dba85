"""Read a value of a given kind from the text of a claim or of a student's answer."""

import re
from dataclasses import replace
from itertools import pairwise

from cayley._errors import CaseError
from cayley.answers.values import Value, ValueKind
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import DecimalUsage, Scope
from cayley.reading.matrices.reader import read_matrix, read_vector
from cayley.reading.text.nodes import Node, YamlList, YamlMapping, as_items, as_text, describe_node, fold_key, read_bool
from cayley.reading.text.source import Text


def is_typed_as_pairs(node: Node, scope: Scope, name: str) -> bool:
    """Return whether a multiset is typed as rows of a value and its multiplicity. A single row must be nested."""
    has_inner_list = isinstance(node, YamlList) and any(isinstance(item, YamlList) for item in node.items)
    if isinstance(node, YamlList):
        is_nested = has_inner_list or (not node.flow and len(node.items) == 1)
    else:
        is_nested = isinstance(node, Text) and bool(re.search(r"[\[{]\s*[\[{]", node.value))
    try:
        M = read_matrix(node, replace(scope, decimals=DecimalUsage()), name)
    except CaseError:  # Only a plain list may be empty, or have an entry with ±.
        return has_inner_list
    return M.width == 2 and (M.height > 1 or (is_nested and (M[0, 1].integer or 0) > 0))


def inequalities_to_list(text: str) -> str | None:
    """Rewrite strict inequalities as the list of the expressions that must be positive, or return None."""
    positive = []
    for chain in re.split(r"(?i)[,;]| and ", text.strip("{}[]")):
        parts = re.split(r"([<>])", chain)
        if len(parts) == 1 or "=" in chain:
            return None
        for (left, right), sign in zip(pairwise(parts[::2]), parts[1::2], strict=True):
            positive.append(f"({left})-({right})" if sign == ">" else f"({right})-({left})")
    return f"[{', '.join(positive)}]"


def rewrite_inequalities(node: Node) -> Node:
    """Rewrite a region that is typed as inequalities as a list of expressions. Return any other node as it is."""
    text = node.flow if isinstance(node, YamlList) else node
    if not isinstance(text, Text) or not re.search(r"^(?!\s*<)[^<>≤≥]*[<>≤≥]", text.value):
        return node
    if (positive := inequalities_to_list(re.sub("['\"]", " ", text.value).strip())) is None:
        raise node.error(f"found {describe_node(text)}, expected strict inequalities such as 0 < K < 6")
    return text.with_value(positive)


def read_value(kind: ValueKind, node: Node, scope: Scope, name: str) -> Value:
    match kind:
        case "truth":
            return read_bool(node)
        case "word":
            return fold_key(as_text(node, "a word").value).replace("-", " ")
        case "count":
            if (number := read_expression(node, scope).integer) is None:
                raise node.error(f"found {describe_node(node)}, expected a whole number")
            return number
        case "expression":
            return read_expression(node, scope)
        case "matrix":
            return read_matrix(node, scope, name)
        case "list" | "set":
            return list(read_vector(node, scope, name))
        case "vectors" | "pairs":
            is_empty = isinstance(node, YamlList) and not node.items
            return [] if is_empty else [list(row) for row in read_matrix(node, scope, name).rows]
        case "matrices":
            return [read_matrix(item, scope, name) for item in as_items(node)]
    if not isinstance(node, YamlMapping):
        raise node.error(
            f"found {describe_node(node)}, expected matrices under their keys, as in {{'2,1': [[1, 0], [0, 1]]}}"
        )
    return {re.sub(r"\s", "", key.value): read_matrix(value, scope, name) for key, value in node.pairs}
