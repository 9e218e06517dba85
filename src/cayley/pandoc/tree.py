"""Making and rewriting pandoc's tree."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from cayley.pandoc.conversion import Node

_LEAVES = ("Str", "Space", "SoftBreak")
_CHILDLESS = ("RawInline", "RawBlock", "Math", "Code", "CodeBlock")
_WORDS_AT = {"Header": 2, "Quoted": 1, "Link": 1, "Span": 1}


def node(kind: str, content: Any) -> Node:
    return {"t": kind, "c": content}


def div(classes: list[str], blocks: list[Node], anchor: str = "", **attributes: str) -> Node:
    return node("Div", [[anchor, classes, [list(item) for item in attributes.items()]], blocks])


def span(classes: list[str], inlines: list[Node], anchor: str = "", **attributes: str) -> Node:
    return div(classes, inlines, anchor, **attributes) | {"t": "Span"}


def counted(word: str, kind: str, prefix: str = "") -> list[Node]:
    """Such as "Figure 2", with a place for the number."""
    return [*words(word + "\u00a0"), span(["counter"], [], kind=kind, word=word, prefix=prefix)]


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


def inner_words(item: Node) -> Any:
    """The list itself, for a node that holds words. For any other, its content."""
    content = item.get("c", ())
    return content[_WORDS_AT[item["t"]]] if item["t"] in _WORDS_AT else content


def lifted_out(item: Node) -> list[Node]:
    """A node Lifted holds blocks that were found among words. It moves outwards until it can part a paragraph."""
    kind, inlines = item["t"], inner_words(item)
    if kind == "Lifted" or type(inlines) is not list or not any(map(_is_lifted, inlines)):
        return [item]
    if kind in ("Para", "Plain"):
        runs = [(is_lifted, list(run)) for is_lifted, run in groupby(inlines, _is_lifted)]
        parts = ([b for i in run for b in i["c"]] if is_lifted else _paragraph(run) for is_lifted, run in runs)
        return [block for blocks in parts for block in blocks]
    lifted = list(filter(_is_lifted, inlines))
    inlines[:] = [inline for inline in inlines if not _is_lifted(inline)]
    return [item, *([block for inline in lifted for block in inline["c"]] if kind == "Header" else lifted)]


def _is_lifted(item: Any) -> bool:
    return type(item) is dict and item["t"] == "Lifted"


def _paragraph(inlines: list[Node]) -> list[Node]:
    kept = [k for k, inline in enumerate(inlines) if inline["t"] not in ("Space", "SoftBreak", "LineBreak")]
    return [node("Para", inlines[kept[0] : kept[-1] + 1])] if kept else []


def plain(inlines: list[Node]) -> str:
    """For metadata, which can hold no mathematics."""
    text = ""
    for item in descendants(inlines):
        if item["t"] == "Math":
            text += re.sub(r"[\\{}]", "", item["c"][1])
        else:
            text += item["c"] if item["t"] == "Str" else " " * (item["t"] in ("Space", "SoftBreak"))
    return text
