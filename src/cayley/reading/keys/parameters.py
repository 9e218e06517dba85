"""Read the `parameters` key."""

import re
from collections.abc import Collection

from cayley.algebra.field.scalar import Scalar, parameter
from cayley.reading.case import Parameters
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import RESERVED, Scope
from cayley.reading.expressions.tokens import NAME_PATTERN
from cayley.reading.text.nodes import (
    Node,
    YamlMapping,
    as_items,
    as_text,
    describe_node,
    fold_key,
    is_empty,
    read_choice,
)
from cayley.reading.text.source import ErrorCollector, Text, suggest_name

ASSUMPTIONS = ("real", "positive", "negative", "nonnegative", "nonzero")


def read_parameters(node: Node | None, scope: Scope) -> tuple[Parameters, Scope]:
    """Return the parameters, and a scope in which each name stands for its value if it has one."""
    symbols: dict[str, Scalar] = {}
    meanings: dict[str, Scalar] = {}
    values = {}
    errors = ErrorCollector()
    for position, (key, meaning) in enumerate(_declarations(node)):
        with errors.collect():
            name = read_new_name(key, symbols)
            assumption = _assumption(meaning, meanings)
            symbols[name] = parameter(name, assumption or "real", position)
            if assumption is None and meaning is not None:
                values[symbols[name].generator] = read_expression(meaning, Scope(meanings, (), scope.decimals))
            meanings[name] = values.get(symbols[name].generator, symbols[name])
    errors.raise_if_any()
    return Parameters(symbols, values), Scope(meanings, (), scope.decimals)


def read_new_name(key: Text, taken: Collection[str]) -> str:
    name = key.value.strip()
    if not re.fullmatch(NAME_PATTERN, name):
        raise key.error(f"found {describe_node(key)}, expected a name: a letter, then letters, digits or _")
    if name in RESERVED:
        raise key.error(f"{name} is reserved for a variable; choose another name")
    if name in taken:
        raise key.error(f"{name} is declared twice; keep one")
    return name


def _declarations(node: Node | None) -> list[tuple[Text, Node | None]]:
    pairs: list[tuple[Text, Node | None]] = []
    for item in as_items(node) if node is not None else ():
        pairs += item.pairs if isinstance(item, YamlMapping) else [(as_text(item, "the name of a parameter"), None)]
    return pairs


def _assumption(meaning: Node | None, names: dict[str, Scalar]) -> str | None:
    """Return the assumption on a parameter, or None if the parameter is given a value."""
    if meaning is None or is_empty(meaning):
        return "real"
    word = as_text(meaning, "an assumption or a value").value.strip()
    if (joined := fold_key(word).replace("-", "")) in ASSUMPTIONS and not word.startswith("-"):
        return joined
    if word not in names and suggest_name(word, ASSUMPTIONS).endswith("?"):
        return read_choice(meaning, ASSUMPTIONS, "an assumption")
    return None
