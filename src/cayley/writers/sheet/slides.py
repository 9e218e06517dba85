"""A document as slides: a title slide, and then the heading in force as the title of each."""

from itertools import pairwise

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node, words
from cayley.writers.sheet.typst import raw

_ON_THE_TITLE_SLIDE = ("title", "byline", "source")
DEEPEST_TITLE = 3


def as_slides(blocks: list[Node]) -> list[Node]:
    front = [block for block in blocks if any(has_class(block, "Div", name) for name in _ON_THE_TITLE_SLIDE)]
    rest = [block for block in blocks if block not in front]
    title = next((block["c"][1][0]["c"] for block in front if has_class(block, "Div", "title")), None)
    found = [raw("#title-slide["), *front, raw("]")] if front else []
    found += [_titled(title)] if title else []
    above: list[Node] = []
    for block, following in pairwise([*rest, node("Para", [])]):
        if has_class(block, "Div", "contents"):
            found += [_titled(block["c"][1][0]["c"]), block, *([_titled(title)] if title else [])]
        elif not _is_title(block):
            found.append(block)
        elif _is_title(following) and following["c"][0] > block["c"][0]:
            # It would have a slide to itself, and so shares the title of the next.
            found += [raw("#pagebreak(weak: true)#unseen-heading["), block, raw("]")]
            above += [*block["c"][2], *words(" · ")]
        else:
            found += [_titled([*above, *block["c"][2]], is_new=not above), raw("#unseen-heading["), block, raw("]")]
            above = []
    return found


def _is_title(block: Node) -> bool:
    return bool(block["t"] == "Header" and block["c"][0] <= DEEPEST_TITLE)


def _titled(inlines: list[Node], *, is_new: bool = True) -> Node:
    call = "#pagebreak(weak: true)" * is_new + "#slide-title["
    return node("Plain", [raw(call, "RawInline"), *(i for i in inlines if i["t"] != "Note"), raw("]", "RawInline")])
