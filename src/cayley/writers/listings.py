"""Listings on paper, where a long line cannot scroll."""

from textwrap import wrap

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import node

COLUMNS = 76


def with_short_lines(listing: Node) -> Node:
    attributes, text = listing["c"]
    lines = (wrap(line, COLUMNS, subsequent_indent="    ", break_on_hyphens=False) or [""] for line in text.split("\n"))
    return node("CodeBlock", [attributes, "\n".join(piece for pieces in lines for piece in pieces)])
