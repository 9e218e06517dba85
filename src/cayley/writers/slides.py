"""The writer of slides. A title slide comes first, and each later slide has the current heading as its title."""

from dataclasses import replace
from itertools import zip_longest
from typing import TypeGuard

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.pandoc.ast import Header, Node, Note, Plain
from cayley.pandoc.tree import inlines_of, is_div, to_inlines
from cayley.writers.engines.typst import typst_pdf
from cayley.writers.typst import raw_block, raw_inline

_MAX_TITLE_LEVEL = 3


def to_slides(document: Document, templates: Templates) -> bytes:
    return typst_pdf(replace(document, blocks=_split_into_slides(document.blocks)), templates, slides=True)


def _split_into_slides(blocks: list[Node]) -> list[Node]:
    front = [block for block in blocks if is_div(block, "title", "byline", "source")]
    rest = [block for block in blocks if block not in front]
    title = next((inlines_of(block.content[0]) for block in front if is_div(block, "title")), None)
    main_title = [_slide_title(title)] if title else []
    result = [raw_block("#title-slide["), *front, raw_block("]"), *main_title] if front else []
    pending: list[Node] = []
    for block, following in zip_longest(rest, rest[1:]):
        if is_div(block, "contents"):
            result += [_slide_title(inlines_of(block.content[0])), block, *main_title]
        elif not _is_title(block):
            result.append(block)
        elif _is_title(following) and following.level > block.level:
            # This heading would have a slide to itself, so it shares the title of the next slide.
            result += [raw_block("#pagebreak(weak: true)#unseen-heading["), block, raw_block("]")]
            pending += [*block.content, *to_inlines(" · ")]
        else:
            slide_title = _slide_title([*pending, *block.content], is_new=not pending)
            result += [slide_title, raw_block("#unseen-heading["), block, raw_block("]")]
            pending = []
    return result


def _is_title(block: Node | None) -> TypeGuard[Header]:
    return isinstance(block, Header) and block.level <= _MAX_TITLE_LEVEL


def _slide_title(inlines: list[Node], *, is_new: bool = True) -> Node:
    call = "#pagebreak(weak: true)" * is_new + "#slide-title["
    return Plain([raw_inline(call), *(inline for inline in inlines if not isinstance(inline, Note)), raw_inline("]")])
