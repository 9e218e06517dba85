"""Making and rewriting pandoc's tree."""

from collections.abc import Callable, Iterator
from typing import Any

from cayley.output.pandoc import Node

_LEAVES = ("Str", "Space", "SoftBreak")


def node(kind: str, content: Any) -> Node:
    return {"t": kind, "c": content}


def div(classes: list[str], blocks: list[Node], anchor: str = "", **attributes: str) -> Node:
    return node("Div", [[anchor, classes, [list(item) for item in attributes.items()]], blocks])


def has_class(item: Node, kind: str, name: str) -> bool:
    return item["t"] == kind and name in item["c"][0][1]


def words(text: str) -> list[Node]:
    found: list[Node] = []
    for k, word in enumerate(text.replace("\n", " ").split(" ")):
        found += [{"t": "Space"}] * bool(k) + [node("Str", word)] * bool(word)
    return found


def rewrite(tree: Any, change: Callable[[Node], list[Node] | None]) -> Any:
    """From the leaves up, each node but a word or a space is replaced by what `change` gives, unless that is None."""
    if type(tree) is dict:
        return {key: rewrite(value, change) for key, value in tree.items()}
    if type(tree) is not list:
        return tree
    result: list[Any] = []
    for item in tree:
        if type(item) is dict and item.get("t") in _LEAVES:
            result.append(item)
            continue
        new = rewrite(item, change)
        changed = change(new) if type(new) is dict and "t" in new else None
        result += [new] if changed is None else changed
    return result


def descendants(tree: Any) -> Iterator[Node]:
    if isinstance(tree, dict):
        if "t" in tree:
            yield tree
        yield from descendants(tree.get("c"))
    elif isinstance(tree, list):
        for item in tree:
            yield from descendants(item)
