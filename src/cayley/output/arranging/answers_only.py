"""What the answers edition keeps of the author's prose: the answers, and what tells to which question they belong."""

from itertools import zip_longest

from cayley.output.pandoc import Node
from cayley.output.tree import descendants, div, has_class, node

_KEPT = ("Header", "Problem", "Mark")


def answers_only(blocks: list[Node]) -> list[Node]:
    return [kept for block, following in zip_longest(blocks, blocks[1:]) for kept in _kept(block, following)]


def _kept(block: Node, following: Node | None) -> list[Node]:
    if block["t"] in _KEPT or has_class(block, "Div", "answer"):
        return [block]
    if has_class(block, "Div", "passage"):
        inner, lead = answers_only(block["c"][1]), next(filter(_is_lead, descendants(block)), None)
        is_labelled = (
            lead and has_class(block, "Div", "part") and any(not has_class(b, "Div", "counted") for b in inner)
        )
        return [*([div(["keep"], [node("Para", [lead])])] if is_labelled else []), *inner]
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
    # An example that is left out still takes its number.
    counters = [item for item in descendants(block) if has_class(item, "Span", "counter")]
    return [div(["counted"], [node("Plain", counters)])] if counters else []


def _is_an_answer(block: Node) -> bool:
    return block["t"] == "Mark" or has_class(block, "Div", "answer")


def _is_lead(item: Node) -> bool:
    return has_class(item, "Span", "lead")
