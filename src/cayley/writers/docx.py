"""The writer of a Word document with native equations."""

from base64 import b64encode
from functools import partial
from html import escape

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.writers.tex import to_tex
from cayley.pandoc.ast import Attr, Div, Image, Math, Node, Para, RawBlock, Str, Strong
from cayley.pandoc.conversion import write_bytes
from cayley.pandoc.tree import div, inlines_of, is_link, is_span, join_inlines, plain_to_para, rewrite, to_inlines
from cayley.writers.checksums import SIGNATURE, insert_into_docx
from cayley.writers.elements.blocks import complete_case_link, figure_parts, figure_size, space_height
from cayley.writers.elements.equations import EquationBlock, NumberedRow, inline_box, numbered_rows
from cayley.writers.elements.word_formulas import adapt_for_word
from cayley.writers.images import to_bitmap

_STYLES = {"title": "Title", "byline": "Author", "source": "Date", "answer": "Block Text"}
_PAPER_TWIPS, _TEXT_TWIPS = {"a4": (11906, 16838), "letter": (12240, 15840)}, 9411


def to_docx(document: Document, _: Templates) -> bytes:
    blocks = rewrite(rewrite(document.blocks, partial(_style, document)), adapt_for_word)
    return _add_properties(write_bytes(blocks, "docx", {"description": SIGNATURE}), document)


def _add_properties(docx: bytes, document: Document) -> bytes:
    """Insert the paper size, which pandoc does not set, and the title and author, which it would print."""
    width, height = _PAPER_TWIPS[document.paper]
    side = (width - _TEXT_TWIPS) // 2
    margins = {"top": 1361, "right": side, "bottom": 1474, "left": side, "header": 709, "footer": 709, "gutter": 0}
    attributes = " ".join(f'w:{name}="{twips}"' for name, twips in margins.items())
    insertions = {
        "word/document.xml": {"</w:sectPr>": f'<w:pgSz w:w="{width}" w:h="{height}"/><w:pgMar {attributes}/>'},
        "docProps/core.xml": {"</dc:title>": escape(document.title), "</dc:creator>": escape(document.author)},
    }
    return insert_into_docx(docx, insertions)


def _style(document: Document, node: Node) -> list[Node] | None:
    if (box := inline_box(node, document)) is not None:
        return [Math(to_tex(box))]
    if is_span(node, "lead"):
        return [Strong(node.content)]
    if is_span(node, "qed"):
        return to_inlines(" □")
    if not isinstance(node, Div):
        return node.content if is_link(node, "ref") else complete_case_link(node, ".docx")
    match node.attr.classes:
        case classes if "equation" in classes:
            return _equation(EquationBlock.of(node, document))
        case classes if "figure" in classes:
            return _figure(node, document)
        case classes if style := next((_STYLES[name] for name in classes if name in _STYLES), None):
            return [div([], plain_to_para(node.content), **{"custom-style": style})]
        case ["running-header"]:
            # In Word, the running header appears only once, at the top.
            return [Para(join_inlines([Str("\u00a0· ")], list(filter(None, map(inlines_of, node.content)))))]
        case ["name-line"]:
            return [Para([*inlines_of(label), *to_inlines(": " + "_" * 40)]) for label in node.content]
        case ["space"] if (height := space_height(node)) is not None:
            return [RawBlock("openxml", f'<w:p><w:pPr><w:spacing w:after="{20 * height:.0f}"/></w:pPr></w:p>')]
        case ["page-break" | "space"]:
            return [RawBlock("openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>')]
        case ["rows"]:
            return list(map(_row, numbered_rows(node)))
    return None


def _equation(equation: EquationBlock) -> list[Node]:
    """Return one paragraph for each line of a display, so that Word can break the page between lines."""
    lines = [
        " ".join([left or "{}" * bool(k and right[:1] in "=+-\\"), right])
        for k, (left, right) in enumerate(equation.tex_lines)
    ]
    lines[-1] += rf" \qquad \text{{({equation.number})}}" if equation.number else ""
    return [Para([Math(line.replace("{}", r"\text{ }"), is_display=True)]) for line in lines]


def _row(row: NumberedRow) -> Node:
    pairs = (" ".join(row.cells[start : start + 2]) for start in range(0, len(row.cells), 2))
    parts = [*filter(str.strip, pairs), *[rf"\text{{({row.number})}}"] * bool(row.number)]
    return Para([Math(r"\text{ }" * (not row.cells[0]) + r" \qquad ".join(parts), is_display=True)])


def _figure(figure: Div, document: Document) -> list[Node]:
    graphic, description, caption = figure_parts(figure, document)
    key, size = figure_size(figure) if isinstance(graphic, str) else ("width", f"{graphic.width:g}")
    attr = Attr(pairs=((key, f"{size}pt"),) if key in ("width", "height") else ())
    media_type, data = to_bitmap(graphic, document)
    uri = f"data:{media_type};base64,{b64encode(data).decode()}"
    return [Para([Image(to_inlines(description), uri, attr=attr)]), *caption]
