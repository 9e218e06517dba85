"""What the answers edition keeps of the author's prose: the answers, and what tells to which question they belong."""

from itertools import zip_longest

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, div, has_class, node, rewrite

_KEPT = ("Header", "Problem", "Mark")
_TEXT = 9  # deeper than any heading


def answers_only(blocks: list[Node]) -> list[Node]:
    return [kept for block, following in zip_longest(blocks, blocks[1:]) for kept in _kept(block, following)]


def _kept(block: Node, following: Node | None) -> list[Node]:
    if block["t"] in _KEPT or has_class(block, "Div", "answer"):
        return [block]
    if has_class(block, "Div", "passage"):
        inner, lead = answers_only(block["c"][1]), next(filter(_is_lead, descendants(block)), None)
        if all(has_class(b, "Div", "counted") for b in inner):
            return _counted(block)
        return [*([div(["keep"], [node("Para", [lead])])] if lead and has_class(block, "Div", "part") else []), *inner]
    if block["t"] == "OrderedList":
        (start, *style), items = block["c"]
        found = []
        for k, item in enumerate(items):
            inner = answers_only(item)
            is_answered = k == len(items) - 1 and following is not None and _is_an_answer(following)
            is_kept = is_answered or any(not has_class(b, "Div", "counted") for b in inner)
            found += [node("OrderedList", [[start + k, *style], [inner]])] if is_kept else inner
        return found
    if block["t"] in ("BulletList", "BlockQuote"):
        return answers_only(block["c"] if block["t"] == "BlockQuote" else [b for item in block["c"] for b in item])
    return _counted(block)


def _counted(block: Node) -> list[Node]:
    """A theorem or a figure that is left out still takes its number, so that an answer can refer to it."""

    def bare(item: Node) -> list[Node] | None:
        is_text = item["t"] == "Math" or any(has_class(item, "Span", name) for name in ("equation", "reference"))
        return [] if is_text else None

    has_number = any(has_class(item, "Span", "counter") for item in descendants(block))
    return [div(["counted"], rewrite([block], bare))] if has_number else []


def without_empty_sections(blocks: list[Node], remark: list[Node]) -> list[Node]:
    """A problem that has no short answer keeps its heading, with the `remark`."""
    found: list[Node] = []
    following = 0
    for block in reversed(blocks):
        if block["t"] != "Header":
            following = following if has_class(block, "Div", "counted") else _TEXT
        elif following <= block["c"][0] and not any(has_class(i, "Span", "counter") for i in descendants(block)):
            continue
        else:
            found += [node("Para", remark)] * (following <= block["c"][0])
            following = block["c"][0]
        found.append(block)
    return found[::-1]


def _is_an_answer(block: Node) -> bool:
    return block["t"] == "Mark" or has_class(block, "Div", "answer")


def _is_lead(item: Node) -> bool:
    return has_class(item, "Span", "lead")
