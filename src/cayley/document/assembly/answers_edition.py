"""The filter for the answers edition. It keeps the answers, and the headings and labels that identify them."""

from dataclasses import replace
from itertools import zip_longest

from cayley.pandoc.ast import BlockQuote, BulletList, Header, Marker, Math, Node, OrderedList, Para, ProblemHeading
from cayley.pandoc.tree import children, descendants, div, is_div, is_span, rewrite

_TEXT_LEVEL = 9  # This is deeper than any heading.


def keep_answers(blocks: list[Node]) -> list[Node]:
    return [kept for block, following in zip_longest(blocks, blocks[1:]) for kept in _filter(block, following)]


def _filter(block: Node, following: Node | None) -> list[Node]:
    if isinstance(block, Header | ProblemHeading | Marker) or is_div(block, "answer"):
        return [block]
    if is_div(block, "passage"):
        if not _has_content(inner := keep_answers(block.content)):
            return _keep_number(block)
        lead = next((node for node in descendants([block]) if is_span(node, "lead")), None)
        return [div(["keep"], [Para([lead])]), *inner] if lead and is_div(block, "part") else inner
    if isinstance(block, OrderedList):
        kept: list[Node] = []
        for k, inner in enumerate(map(keep_answers, block.items)):
            is_answered = k == len(block.items) - 1 and (isinstance(following, Marker) or is_div(following, "answer"))
            is_kept = is_answered or _has_content(inner)
            kept += [replace(block, items=[inner], start=block.start + k)] if is_kept else inner
        return kept
    return keep_answers(children(block)) if isinstance(block, BulletList | BlockQuote) else _keep_number(block)


def _has_content(blocks: list[Node]) -> bool:
    return not all(is_div(block, "counted") for block in blocks)


def _has_counter(block: Node) -> bool:
    return any(is_span(node, "counter") for node in descendants([block]))


def _keep_number(block: Node) -> list[Node]:
    """Hide a theorem or a figure but let it take its number, so that an answer can refer to it."""

    def strip(node: Node) -> list[Node] | None:
        return [] if isinstance(node, Math) or is_span(node, "equation", "reference") else None

    return [div(["counted"], rewrite([block], strip))] if _has_counter(block) else []


def drop_empty_sections(blocks: list[Node], remark: list[Node]) -> list[Node]:
    """Remove the headings of empty sections. A problem with no short answer keeps its heading and gets the `remark`."""
    kept: list[Node] = []
    following = 0
    for block in reversed(blocks):
        if not isinstance(block, Header):
            following = following if is_div(block, "counted") else _TEXT_LEVEL
        elif following <= block.level and not _has_counter(block):
            continue
        else:
            kept += [Para(remark)] * (following <= block.level)
            following = block.level
        kept.append(block)
    return kept[::-1]
