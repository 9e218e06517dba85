"""Making and rewriting pandoc's tree."""

from collections.abc import Callable, Iterator
from typing import Any

from cayley.output.pandoc import Node

_LEAVES = ("Str", "Space", "SoftBreak")
_CHILDLESS = ("RawInline", "RawBlock", "Math", "Code", "CodeBlock")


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


def rewrite(tree: list[Any], change: Callable[[Node], list[Node] | None]) -> list[Any]:
    """From the leaves up, each node but a word or a space is replaced by what `change` gives, unless that is None."""
    result: list[Any] = []
    for item in tree:
        if type(item) is list:
            result.append(rewrite(item, change) if item else [])
        elif type(item) is not dict or (kind := item.get("t")) in _LEAVES:
            result.append(item)
        elif kind is None:
            result.append({key: rewrite([value], change)[0] for key, value in item.items()})
        else:
            has_parts = kind not in _CHILDLESS and type(item.get("c")) is list
            new = {"t": kind, "c": rewrite(item["c"], change)} if has_parts else dict(item)
            changed = change(new)
            result += [new] if changed is None else changed
    return result


def descendants(tree: Any) -> Iterator[Node]:
    pending = [tree]
    while pending:
        if type(item := pending.pop()) is list:
            pending += item[::-1]
        elif type(item) is dict and "t" in item:
            yield item
            if item["t"] not in _LEAVES and item["t"] not in _CHILDLESS:
                pending.append(item.get("c"))
