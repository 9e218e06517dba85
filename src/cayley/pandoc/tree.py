"""Functions that build, search and rewrite pandoc's tree."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import TypeGuard

from cayley.pandoc import ast
from cayley.pandoc.ast import Attr, Div, Itemised, Lifted, Link, Node, Para, Paragraph, Parent, Space, Span, Str

BLANKS = (Space, ast.SoftBreak, ast.LineBreak)
_TEXT = frozenset((Str, Space, ast.SoftBreak))


def div(classes: list[str], blocks: list[Node], identifier: str = "", **pairs: str) -> Node:
    return Div(blocks, attr=Attr(identifier, tuple(classes), tuple(pairs.items())))


def span(classes: list[str], inlines: list[Node], identifier: str = "", **pairs: str) -> Node:
    return Span(inlines, attr=Attr(identifier, tuple(classes), tuple(pairs.items())))


def is_div(node: Node | None, *classes: str) -> TypeGuard[Div]:
    """Return whether the node is a Div that has any of the classes."""
    return type(node) is Div and not set(classes).isdisjoint(node.attr.classes)


def is_span(node: Node, *classes: str) -> TypeGuard[Span]:
    return type(node) is Span and not set(classes).isdisjoint(node.attr.classes)


def is_link(node: Node, name: str) -> TypeGuard[Link]:
    return type(node) is Link and name in node.attr.classes


def to_inlines(text: str) -> list[Node]:
    """Split plain text into words and spaces.

    >>> to_inlines("a b")
    [Str(text='a'), Space(), Str(text='b')]
    """
    inlines: list[Node] = []
    for k, word in enumerate(text.replace("\n", " ").split(" ")):
        inlines += [Space()] * bool(k) + [Str(word)] * bool(word)
    return inlines


def join_inlines(separator: list[Node], parts: list[list[Node]]) -> list[Node]:
    return [inline for part in parts for inline in (*separator, *part)][len(separator) :]


def counter_label(word: str, kind: str, prefix: str = "") -> list[Node]:
    """Return a label such as "Figure 2", with an empty Span that later gets the number."""
    return [*to_inlines(word + "\u00a0"), span(["counter"], [], kind=kind, word=word, prefix=prefix)]


def inlines_of(*blocks: Node) -> list[Node]:
    """Return the inlines of those blocks that are paragraphs."""
    return [inline for block in blocks if isinstance(block, Paragraph) for inline in block.content]


def plain_to_para(blocks: list[Node]) -> list[Node]:
    return [Para(block.content) if isinstance(block, ast.Plain) else block for block in blocks]


def plain_text(inlines: list[Node]) -> str:
    """Return the text without markup, for metadata, which can hold no mathematics."""
    text = ""
    for node in descendants(inlines):
        if isinstance(node, ast.Math):
            text += re.sub(r"[\\{}]", "", node.text)
        else:
            text += node.text if isinstance(node, Str) else " " * (type(node) in _TEXT)
    return text


def children(node: Node) -> list[Node]:
    """Return the nodes directly below this one, in order. The prefix and suffix of a citation are left out."""
    if isinstance(node, Parent):
        return [*node.short_caption, *node.caption, *node.content] if isinstance(node, ast.Captioned) else node.content
    return [child for item in node.items for child in item] if isinstance(node, Itemised) else []


def descendants(nodes: list[Node]) -> Iterator[Node]:
    """Yield the nodes and all below them, each before its children."""
    pending = nodes[::-1]
    while pending:
        yield (node := pending.pop())
        if type(node) not in _TEXT:
            pending += children(node)[::-1]


def map_children(node: Node, function: Callable[[list[Node]], list[Node]]) -> Node:
    """Return a copy of the node with the function applied to each of its lists of nodes. A leaf is not copied."""
    if isinstance(node, Itemised):
        return type(node)(**vars(node) | {"items": list(map(function, node.items))})
    if not isinstance(node, Parent):
        return node
    fields = vars(node).copy()
    if isinstance(node, ast.Captioned):
        fields |= {"short_caption": function(node.short_caption), "caption": function(node.caption)}
    elif isinstance(node, ast.Cite):
        fields["citations"] = [c._replace(prefix=function(c.prefix), suffix=function(c.suffix)) for c in node.citations]
    fields["content"] = function(node.content)
    return type(node)(**fields)


def rewrite(nodes: list[Node], change: Callable[[Node], list[Node] | None]) -> list[Node]:
    """Return a copy of the tree in which each node is replaced, from the leaves up, by the result of `change`.

    None keeps the node. `change` is not called for words and spaces.

    >>> rewrite([Para([ast.Emph([Str("x")])])], lambda node: node.content if isinstance(node, ast.Emph) else None)
    [Para(content=[Str(text='x')])]
    """

    def visit(siblings: list[Node]) -> list[Node]:
        result = []
        for node in siblings:
            if type(node) in _TEXT or (changed := change(node := map_children(node, visit))) is None:
                result.append(node)
            else:
                result += changed
        return result

    return visit(nodes)


def lift_blocks(node: Node) -> list[Node]:
    """Move the Lifted children of a node one level outwards. A paragraph is split around their blocks."""
    if not isinstance(node, Parent) or _is_lifted(node) or not any(map(_is_lifted, node.content)):
        return [node]
    if isinstance(node, Paragraph):
        runs = ((is_lifted, list(run)) for is_lifted, run in groupby(node.content, _is_lifted))
        return [block for is_lifted, run in runs for block in (_unwrap(run) if is_lifted else _trim(run))]
    lifted = [inline for inline in node.content if _is_lifted(inline)]
    node.content = [inline for inline in node.content if not _is_lifted(inline)]
    return [node, *(_unwrap(lifted) if isinstance(node, ast.Header) else lifted)]


def _is_lifted(node: Node) -> bool:
    return type(node) is Lifted


def _unwrap(lifted: list[Node]) -> list[Node]:
    return [block for node in lifted for block in children(node)]


def _trim(inlines: list[Node]) -> list[Node]:
    """Return a paragraph of the inlines without the blanks at either end, or nothing if all are blank."""
    kept = [k for k, inline in enumerate(inlines) if not isinstance(inline, BLANKS)]
    return [Para(inlines[kept[0] : kept[-1] + 1])] if kept else []
