"""The figures, listings, answer spaces and links to other cases, in the form that the writers need."""

from textwrap import wrap

from cayley.document.figures.drawing import Drawing
from cayley.document.tree import Document
from cayley.pandoc.ast import CodeBlock, Div, Link, Node
from cayley.pandoc.tree import is_link, plain_text

_LISTING_COLUMNS = 76


def figure_parts(figure: Div, document: Document) -> tuple[Drawing | str, str, list[Node]]:
    """Return the drawing of a figure or the name of its image, followed by its description and its caption."""
    graphic = figure.attr.get("image") or document.drawings[int(figure.attr.get("drawing")) - 1]
    return graphic, plain_text(figure.content[:1]), figure.content[1:]


def figure_size(figure: Div) -> tuple[str, float]:
    """Return the name and value of the size that the author set: width or height in points, scale, or no name."""
    sizes = ((key, float(value)) for key, value in figure.attr.pairs if key in ("width", "height", "scale"))
    return next(sizes, ("", 0))


def space_height(space: Div) -> float | None:
    """Return the height of an answer space in points, or None for the rest of the page."""
    height = float(space.attr.get("height"))
    return None if height < 0 else height


def complete_case_link(node: Node, suffix: str) -> list[Node] | None:
    """Add the suffix of a format to a link to another case. Return None for any other node."""
    return [Link(node.content, node.url + suffix, node.title)] if is_link(node, "case") else None


def wrap_listing(listing: CodeBlock) -> Node:
    """Wrap the long lines of a listing, which cannot scroll on paper."""
    lines = listing.text.split("\n")
    wrapped = (wrap(line, _LISTING_COLUMNS, subsequent_indent="    ", break_on_hyphens=False) for line in lines)
    return CodeBlock("\n".join(map("\n".join, wrapped)), listing.attr)
