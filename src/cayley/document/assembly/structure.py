"""The structure that the writers share: displays as blocks, steps as units, and a table of contents."""

from itertools import groupby, pairwise

from cayley.document.assembly.numbering import numbered
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import div, has_class, inner_words, node, rewrite, words

_BLANK = ("Space", "SoftBreak", "LineBreak")
_APART = ("answer", "figure", "derivation", "passage", "unit", "page-break", "space")


def structured(blocks: list[Node], equation_word: str) -> list[Node]:
    return numbered(_in_units(rewrite(_with_points_joined(blocks), _apart)), equation_word)


def _with_points_joined(blocks: list[Node]) -> list[Node]:
    """Points that would open a derivation alone belong to the question before it, which is the author's prose."""
    for before, block in pairwise(blocks):
        first = block["c"][1][0] if has_class(block, "Div", "derivation") and block["c"][1] else None
        if not (first and first["t"] == "Para" and has_class(first["c"][0], "Span", "points")):
            continue
        last = before["c"][1][-1][-1] if before["t"] == "OrderedList" and before["c"][1][-1] else before
        if len(first["c"]) == 1 and last["t"] in ("Para", "Plain") and not any(map(_is_display, last["c"][-2:])):
            last["c"] += [{"t": "Space"}, *block["c"][1].pop(0)["c"]]
    return blocks


def _is_display(inline: Node) -> bool:
    return has_class(inline, "Span", "equation")


def _apart(item: Node) -> list[Node] | None:
    if has_class(item, "Div", "derivation"):
        return [node("Div", [item["c"][0], _in_units(item["c"][1])])]
    if has_class(item, "Span", "points"):
        return list(item["c"][1])
    if item["t"] in ("Emph", "Strong", "Underline") and any(map(_is_display, item["c"])):
        runs = groupby(item["c"], _is_display)
        return [part for is_display, run in runs for part in (run if is_display else [node(item["t"], list(run))])]
    if item["t"] in ("Link", "Quoted", "Strikeout") and any(map(_is_display, inner_words(item))):
        return list(inner_words(item))
    if item["t"] == "Header" and (displays := list(filter(_is_display, item["c"][2]))):
        heading = node("Header", [*item["c"][:2], [inline for inline in item["c"][2] if not _is_display(inline)]])
        return [heading, *(_displays_apart(node("Para", displays)) or [])]
    return _displays_apart(item)


def _displays_apart(item: Node) -> list[Node] | None:
    """A display leaves its paragraph for a block of its own, and takes along the punctuation that follows it."""
    if item["t"] not in ("Para", "Plain") or not any(map(_is_display, item["c"])):
        return None
    blocks, rest = [], list(item["c"])
    text: list[Node] = []
    while rest:
        inline = rest.pop(0)
        if not _is_display(inline):
            text += [inline] if text or inline["t"] not in _BLANK else []
            continue
        (anchor, classes, options), (math,) = inline["c"]
        has_stop = rest and rest[0]["t"] == "Str" and rest[0]["c"] in ".,;:"
        stop = rest.pop(0)["c"] if has_stop else ""
        blocks += [div(["keep"], [node("Para", text)])] if text else []
        if math["t"] == "Rows":
            math["c"][-1]["c"][1][0]["c"][-1]["c"][1] += stop.replace(":", "{:}")
            blocks.append(div(["rows"], math["c"]))
        else:
            blocks.append(div(classes, [node("Para", [math])], anchor, stop=stop, **dict(options)))
        text = []
    return [*blocks, node("Para", text)] if text else blocks


def opening_paragraph(block: Node) -> Node | None:
    """The paragraph with which a block opens, if that starts with a run-in heading."""
    paragraph = block["c"][1][0] if has_class(block, "Div", "keep") else block
    return (
        paragraph
        if paragraph["t"] == "Para" and paragraph["c"] and has_class(paragraph["c"][0], "Span", "lead")
        else None
    )


def _in_units(blocks: list[Node]) -> list[Node]:
    found: list[Node] = []
    unit: list[Node] | None = None
    for block in blocks:
        if paragraph := opening_paragraph(block):
            unit = [block]
            found.append(div(["unit", *paragraph["c"][0]["c"][0][1][1:]], unit))
            unit = None if "hint" in found[-1]["c"][0][1] else unit
        elif unit is None or block["t"] == "Header" or any(has_class(block, "Div", k) for k in _APART):
            unit = None
            found.append(block)
        else:
            unit.append(block)
    return found


def contents(blocks: list[Node], title: str) -> Node:
    """Of the two highest levels."""
    entries: list[list[Node]] = []
    for level, (anchor, _, _), inlines in (
        block["c"] for block in blocks if block["t"] == "Header" and block["c"][0] <= 2
    ):
        link = node("Plain", [node("Link", [["", [], []], inlines, [f"#{anchor}", ""]])])
        if level == 1 or not entries:
            entries.append([link])
        else:
            entries[-1][1:] = [node("BulletList", [*(entries[-1][1]["c"] if entries[-1][1:] else []), [link]])]
    return div(["contents"], [node("Plain", words(title)), node("BulletList", entries)])
