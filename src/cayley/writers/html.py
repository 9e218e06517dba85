"""One offline HTML file: MathML, with the style and a math font inside."""

import re
from base64 import b64encode
from functools import partial
from html import escape

from cayley.document.assembly.structure import opening_paragraph
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.boxes import WIDE, Box, Row, flatten
from cayley.formulas.display import Display, split_for_wrapping
from cayley.formulas.writers.mathml import to_mathml
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node, rewrite
from cayley.reading.author.figures import TEXT_WIDTH
from cayley.writers.author_formulas import with_mathml
from cayley.writers.elements.drawings import figure_parts, figure_size, to_svg
from cayley.writers.elements.equations import EquationBlock
from cayley.writers.images import MEDIA_TYPES
from cayley.writers.sheet.html import raw, sheet


def to_html(document: Document, templates: Templates) -> bytes:
    page, body = templates.get_template("page/page.html"), _body(document)
    title, author, font = escape(document.title), escape(document.author), partial(font_data_uri, templates)
    return page.render(title=title, author=author, body=body, font=font, fonts=_families(document)).encode()


def font_data_uri(templates: Templates, name: str) -> str:
    return "data:font/woff2;base64," + b64encode(templates.read_bytes(f"page/fonts/{name}.woff2")).decode()


def _families(document: Document) -> str:
    """They are only named: a browser has a font of its own for any script."""
    if not document.fonts:
        return ""
    from cayley.writers.engines.fonts import families_of

    return ", ".join('"' + re.sub(r"[^\w .+-]", "", family) + '"' for family in families_of(document.fonts))


def to_embedded(document: Document, templates: Templates) -> str:
    """For a place within another page."""
    return templates.get_template("page/embedded.html").render(body=_body(document))


def _body(document: Document) -> str:
    blocks = rewrite(rewrite(document.blocks, partial(_framed, document)), partial(_styled, document))
    return conversion.write_text(with_mathml(blocks), "html")


def _framed(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        shown, description, caption = figure_parts(item, document)
        picture = _image(shown, document, description, item) if isinstance(shown, str) else to_svg(shown, description)
        return [raw(f"<figure>{picture}<figcaption>", "RawBlock"), *caption, raw("</figcaption></figure>", "RawBlock")]
    if item["t"] == "Para":
        return [node("Para", _with_stops_kept(item["c"]))]
    if has_class(item, "Div", "unit"):
        return _folded(item, is_open=not document.fold and not has_class(item, "Div", "hint"))
    return sheet(item)


def _with_stops_kept(inlines: list[Node]) -> list[Node]:
    """A browser would break a line between a formula and the comma after it."""
    found: list[Node] = []
    for inline in inlines:
        if found and found[-1]["t"] in ("Formula", "Math") and inline["t"] == "Str" and inline["c"][0] in ".,:;)":
            found[-1] = node("Span", [["", ["unbroken"], []], [found[-1], inline]])
        else:
            found.append(inline)
    return found


def _image(name: str, document: Document, description: str, figure: Node) -> str:
    key, size = figure_size(figure) or ("", 0)
    styles = {"width": f"width: {size / TEXT_WIDTH:.1%}", "height": f"max-height: {size}pt", "scale": f"zoom: {size}"}
    data, style = document.images[name], f' style="{styles[key]}"' if key else ""
    address = f"data:{MEDIA_TYPES[name.rpartition('.')[2]]};base64,{b64encode(data).decode()}"
    return f'<img src="{address}" alt="{escape(description)}"{style}>'


def _folded(unit: Node, *, is_open: bool) -> list[Node]:
    """A step or a hint is a disclosure under its run-in heading, which needs no script."""
    blocks: list[Node] = unit["c"][1]
    paragraph = opening_paragraph(blocks[0])
    if paragraph is None or not (has_class(unit, "Div", "step") or has_class(unit, "Div", "hint")):
        return blocks
    summary = node("Plain", [raw("<summary>"), paragraph["c"].pop(0), raw("</summary>")])
    return [
        raw("<details open>" if is_open else "<details>", "RawBlock"),
        summary,
        *blocks,
        raw("</details>", "RawBlock"),
    ]


def _styled(document: Document, item: Node) -> list[Node] | None:
    if item["t"] == "Formula" and isinstance(box := document.ours[item["c"]], Box):
        return [raw(to_mathml(box))]
    if item["t"] == "Header":
        return [node("Header", [item["c"][0] + 1, *item["c"][1:]])]
    if has_class(item, "Div", "title"):
        return [node("Header", [1, ["", [], []], item["c"][1][0]["c"]])]
    if has_class(item, "Div", "keep"):
        return list(item["c"][1])
    if has_class(item, "Div", "equation"):
        return [node("Plain", _equation(EquationBlock.of(item, document)))]
    return None


def _equation(equation: EquationBlock) -> list[Node]:
    anchor = f' id="{equation.anchor}"' if equation.anchor else ""
    classes = " ".join(["lines", *["aligned"] * equation.is_aligned, *["small"] * equation.is_small])
    typed = [raw('<span class="right">'), node("Math", [{"t": "DisplayMath"}, equation.tex]), raw("</span>")]
    number = f'<span class="number">({escape(equation.number)})</span>' if equation.number else ""
    return [
        raw(f'<div class="equation"{anchor}><div class="{classes}">'),
        *([raw(_lines(equation.display))] if equation.display else typed),
        raw(f"</div>{number}</div>"),
    ]


def _lines(display: Display) -> str:
    """Each piece is a formula of its own, so that a narrow screen wraps the line instead of cutting it off."""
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
