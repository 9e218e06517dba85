"""The writer of one offline HTML file, with MathML, the style sheet and a mathematics font embedded."""

import re
from base64 import b64encode
from functools import partial
from html import escape

from cayley.document.assembly.structure import find_lead
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.boxes import WIDE, Row, flatten
from cayley.formulas.display import Display, split_for_wrapping
from cayley.formulas.writers.mathml import to_mathml
from cayley.pandoc.ast import Div, FormulaRef, Header, Math, Node, OrderedList, Para, Plain, RawBlock, RawInline, Str
from cayley.pandoc.conversion import write_text
from cayley.pandoc.tree import div, inlines_of, is_div, is_span, rewrite, span
from cayley.reading.author.figures import TEXT_WIDTH
from cayley.writers.elements.blocks import complete_case_link, figure_parts, figure_size, space_height
from cayley.writers.elements.drawings import to_svg
from cayley.writers.elements.equations import (
    EquationBlock,
    convert_math,
    inline_box,
    numbered_rows,
    starts_with_relation,
)
from cayley.writers.images import MEDIA_TYPES

_LIST_CLASSES = {"OneParen": "one-bracket", "TwoParens": "two-brackets"}

_raw_block, _raw = partial(RawBlock, "html"), partial(RawInline, "html")


def to_html(document: Document, templates: Templates) -> bytes:
    page, body = templates.get_template("page/page.html"), _body(document)
    title, author, font = escape(document.title), escape(document.author), partial(font_data_uri, templates)
    return page.render(title=title, author=author, body=body, font=font, fonts=_font_list(document)).encode()


def to_embedded(document: Document, templates: Templates) -> str:
    """Return HTML that can be placed within another page."""
    return templates.get_template("page/embedded.html").render(body=_body(document))


def font_data_uri(templates: Templates, name: str) -> str:
    return "data:font/woff2;base64," + b64encode(templates.read_bytes(f"page/fonts/{name}.woff2")).decode()


def _font_list(document: Document) -> str:
    """Return the case's fonts for CSS. They are not embedded, since a browser has its own font for any script."""
    if not document.fonts:
        return ""
    from cayley.writers.engines.fonts import font_families

    return ", ".join('"' + re.sub(r"[^\w .+-]", "", family) + '"' for family in font_families(document.fonts))


def _body(document: Document) -> str:
    return write_text(rewrite(rewrite(document.blocks, partial(_layout, document)), partial(_style, document)), "html")


def _layout(document: Document, node: Node) -> list[Node] | None:
    """Convert a node to the elements and classes that the style sheets expect, or return None to keep it."""
    if isinstance(node, Para):
        return [Para(_bind_punctuation(node.content))]
    if isinstance(node, OrderedList) and node.delimiter in _LIST_CLASSES:
        return [div([_LIST_CLASSES[node.delimiter], node.style.lower()], [node])]
    if is_span(node, "qed"):
        return [_raw('<span class="qed" role="img" aria-label="End of the proof"></span>')]
    if not isinstance(node, Div):
        return complete_case_link(node, ".html")
    match node.attr.classes:
        case classes if "figure" in classes:
            graphic, description, caption = figure_parts(node, document)
            tag = (
                _img(node, graphic, description, document) if isinstance(graphic, str) else to_svg(graphic, description)
            )
            return [_raw_block(f"<figure>{tag}<figcaption>"), *caption, _raw_block("</figcaption></figure>")]
        case classes if "unit" in classes:
            return _fold(node, is_open=not document.fold and "hint" not in classes)
        case classes if "equation" in classes:
            return [_equation(EquationBlock.of(node, document))]
        case ["running-header" | "name-line" as name]:
            return [div([name], [Div([block]) for block in node.content])]
        case ["space"] if (height := space_height(node)) is not None:
            return [div(["space"], [], style=f"height: {height}pt")]
        case ["space"]:
            return [div(["page-break", "space"], [])]
        case ["passage", *styles]:
            return [div(["passage", *["italic"] * ("italic" in styles)], node.content)]
        case ["rows"]:
            return [_rows(node)]
    return None


def _style(document: Document, node: Node) -> list[Node] | None:
    if (box := inline_box(node, document)) is not None:
        return [_raw(to_mathml(box))]
    if isinstance(node, Math):
        return [_raw(convert_math(node, to_mathml))]
    if isinstance(node, Header):
        return [Header(node.content, node.level + 1, attr=node.attr)]
    if is_div(node, "title"):
        return [Header(inlines_of(node.content[0]), 1)]
    return node.content if is_div(node, "keep") else None


def _bind_punctuation(inlines: list[Node]) -> list[Node]:
    """Bind each formula to the punctuation after it, where a browser would otherwise break the line."""
    bound: list[Node] = []
    for inline in inlines:
        if bound and isinstance(bound[-1], FormulaRef | Math) and isinstance(inline, Str) and inline.text[0] in ".,:;)":
            bound[-1] = span(["unbroken"], [bound[-1], inline])
        else:
            bound.append(inline)
    return bound


def _img(figure: Div, name: str, description: str, document: Document) -> str:
    key, size = figure_size(figure)
    styles = {"width": f"width: {size / TEXT_WIDTH:.1%}", "height": f"max-height: {size}pt", "scale": f"zoom: {size}"}
    data, style = document.images[name], f' style="{styles[key]}"' if key else ""
    uri = f"data:{MEDIA_TYPES[name.rpartition('.')[2]]};base64,{b64encode(data).decode()}"
    return f'<img src="{uri}" alt="{escape(description)}"{style}>'


def _fold(unit: Div, *, is_open: bool) -> list[Node]:
    """Turn a step or a hint into a details element, which folds under its run-in heading without a script."""
    opening = find_lead(unit.content[0])
    if opening is None or not is_div(unit, "step", "hint"):
        return unit.content
    summary = Plain([_raw("<summary>"), opening[0].content.pop(0), _raw("</summary>")])
    return [_raw_block("<details open>" if is_open else "<details>"), summary, *unit.content, _raw_block("</details>")]


def _equation(equation: EquationBlock) -> Node:
    anchor = f' id="{equation.anchor}"' if equation.anchor else ""
    classes = " ".join(["lines", *["aligned"] * equation.is_aligned, *["small"] * equation.is_small])
    body = [_raw(_lines(equation.display))] if equation.display else _cell("right", equation.tex)
    number = f'<span class="number">({escape(equation.number)})</span>' if equation.number else ""
    return Plain([_raw(f'<div class="equation"{anchor}><div class="{classes}">'), *body, _raw(f"</div>{number}</div>")])


def _cell(classes: str, tex: str) -> list[Node]:
    return [_raw(f'<span class="{classes}">'), *[Math(tex, is_display=True)] * bool(tex), _raw("</span>")]


def _lines(display: Display) -> str:
    """Write each piece of a display as a formula of its own, so that a narrow screen can wrap the line."""
    text = ""
    for left, right in display.lines:
        text += "" if display.is_centred else f'<span class="left">{to_mathml(left) if left.text else ""}</span>'
        statements = [""]
        for piece in (piece for box in right for piece in split_for_wrapping(box)):
            *most, last = flatten(piece)
            statements[-1] += to_mathml(Row(*most) if last is WIDE else piece)
            statements += [""] * (last is WIDE)
        spans = "".join(f'<span class="statement">{statement}</span>' for statement in statements if statement)
        text += f'<span class="right">{spans}</span>'
    return text


def _rows(display: Div) -> Node:
    rows = numbered_rows(display)
    width = len(rows[0].cells)
    inlines: list[Node] = [_raw(f'<div class="equation"><div class="lines rows" style="--cells: {width}">')]
    for row in rows:
        inlines.append(_raw(f'<span id="{row.anchor}"></span>' if row.anchor else "<span></span>"))
        for k, cell in enumerate(row.cells):
            after = "after apart" if starts_with_relation(cell) else "after"
            inlines += _cell("middle" if width == 1 else after if k % 2 else "before", cell)
        inlines.append(_raw(f'<span class="number">{escape(f"({row.number})") if row.number else ""}</span>'))
    return Plain([*inlines, _raw("</div></div>")])
