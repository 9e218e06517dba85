"""The structure that all writers share: displays as blocks, steps as units, and a table of contents."""

from itertools import groupby, pairwise

from cayley.pandoc import ast
from cayley.pandoc.ast import BulletList, Header, Node, Para, Paragraph, Plain, Span
from cayley.pandoc.tree import BLANKS, children, descendants, div, is_div, is_span, rewrite, to_inlines

_ENDS_A_UNIT = ("answer", "figure", "derivation", "passage", "unit", "page-break", "space")


def add_structure(blocks: list[Node]) -> list[Node]:
    _move_points(blocks)
    return _group_units(rewrite(blocks, _restructure))


def _move_points(blocks: list[Node]) -> None:
    """Move the points to the end of the author's question if they would otherwise stand alone at the start of its
    derivation.
    """
    for before, block in pairwise(blocks):
        match block.content if is_div(block, "derivation") else []:
            case [Para(content=[points]), *_] if is_span(points, "points"):
                last = before.items[-1][-1] if isinstance(before, ast.OrderedList) and before.items[-1] else before
                if isinstance(last, Paragraph) and not any(map(_is_display, last.content[-2:])):
                    last.content += [ast.Space(), points]
                    del children(block)[0]


def _is_display(inline: Node) -> bool:
    return is_span(inline, "equation")


def _restructure(node: Node) -> list[Node] | None:
    """Group the steps of a derivation, and move each display outwards until it is a block."""
    if is_div(node, "derivation"):
        return [ast.Div(_group_units(node.content), attr=node.attr)]
    if is_span(node, "points"):
        return node.content
    if not isinstance(node, ast.Parent) or not any(map(_is_display, node.content)):
        return None
    match node:
        case ast.Emph() | ast.Strong() | ast.Underline():
            runs = groupby(node.content, _is_display)
            return [part for is_display, run in runs for part in (run if is_display else [type(node)(list(run))])]
        case ast.Link() | ast.Quoted() | ast.Strikeout():
            return node.content
        case Header():
            heading = Header([inline for inline in node.content if not _is_display(inline)], node.level, attr=node.attr)
            return [heading, *_split_at_displays(list(filter(_is_display, node.content)))]
    return _split_at_displays(node.content) if isinstance(node, Paragraph) else None


def _split_at_displays(inlines: list[Node]) -> list[Node]:
    """Split a paragraph so that each display is a block. A display takes the punctuation that follows it."""
    blocks, rest = [], list(inlines)
    text: list[Node] = []
    while rest:
        inline = rest.pop(0)
        if not is_span(inline, "equation"):
            text += [inline] if text or not isinstance(inline, BLANKS) else []
            continue
        stop = ""
        if rest and isinstance(rest[0], ast.Str) and rest[0].text in ".,;:":
            stop, rest = rest[0].text, rest[1:]
        blocks += [div(["keep"], [Para(text)])] if text else []
        blocks.append(_display_block(inline, stop))
        text = []
    return [*blocks, Para(text)] if text else blocks


def _display_block(display: Span, stop: str) -> Node:
    (formula,), (anchor, classes, pairs) = display.content, display.attr
    if not isinstance(formula, ast.EquationRows):
        return div(list(classes), [Para([formula])], anchor, stop=stop, **dict(pairs))
    *_, last_cell = (node for node in descendants(formula.content) if isinstance(node, ast.Math))
    last_cell.text += stop.replace(":", "{:}")
    return div(["rows"], formula.content)


def find_lead(block: Node) -> tuple[Para, Span] | None:
    """Return the paragraph with which a block opens and its run-in heading, if it starts with one."""
    paragraph = block.content[0] if is_div(block, "keep") else block
    if isinstance(paragraph, Para) and paragraph.content and is_span(lead := paragraph.content[0], "lead"):
        return paragraph, lead
    return None


def _group_units(blocks: list[Node]) -> list[Node]:
    """Wrap each run-in heading, with the blocks that belong to it, in a Div unit."""
    grouped: list[Node] = []
    unit: list[Node] | None = None
    for block in blocks:
        if opening := find_lead(block):
            unit, classes = [block], opening[1].attr.classes[1:]
            grouped.append(div(["unit", *classes], unit))
            unit = None if "hint" in classes else unit
        elif unit is None or isinstance(block, Header) or is_div(block, *_ENDS_A_UNIT):
            unit = None
            grouped.append(block)
        else:
            unit.append(block)
    return grouped


def table_of_contents(blocks: list[Node], title: str) -> Node:
    """Return the table of contents for the two highest levels of headings."""
    sections: list[tuple[Node, list[list[Node]]]] = []
    for header in (block for block in blocks if isinstance(block, Header) and block.level <= 2):
        link = Plain([ast.Link(header.content, f"#{header.attr.identifier}")])
        if header.level == 1 or not sections:
            sections.append((link, []))
        else:
            sections[-1][1].append([link])
    entries = [[link, BulletList(subsections)] if subsections else [link] for link, subsections in sections]
    return div(["contents"], [Plain(to_inlines(title)), BulletList(entries)])
