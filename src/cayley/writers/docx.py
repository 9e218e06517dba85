"""A Word document with native equations."""

from base64 import b64encode
from functools import partial
from html import escape

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.boxes import Box
from cayley.formulas.writers.tex import to_tex
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import div, has_class, node, rewrite, words
from cayley.writers.checksums import SIGNATURE, insert_into_docx
from cayley.writers.elements.drawings import as_bitmap, figure_parts, figure_size
from cayley.writers.elements.equations import EquationBlock
from cayley.writers.elements.word_formulas import for_word
from cayley.writers.sheet.docx import sheet

_STYLES = {"title": "Title", "byline": "Author", "source": "Date", "answer": "Block Text"}
_TWIPS, _TEXT_TWIPS = {"a4": (11906, 16838), "letter": (12240, 15840)}, 9411


def to_docx(document: Document, _: Templates) -> bytes:
    blocks = rewrite(rewrite(document.blocks, partial(_styled, document)), for_word)
    return _with_properties(conversion.write_bytes(blocks, "docx", {"description": SIGNATURE}), document)


def _with_properties(docx: bytes, document: Document) -> bytes:
    """Pandoc sets no paper, and it would print a title that it is given."""
    width, height = _TWIPS[document.paper]
    side = (width - _TEXT_TWIPS) // 2
    margins = {"top": 1361, "right": side, "bottom": 1474, "left": side, "header": 709, "footer": 709, "gutter": 0}
    listed = " ".join(f'w:{name}="{twips}"' for name, twips in margins.items())
    page = f'<w:pgSz w:w="{width}" w:h="{height}"/><w:pgMar {listed}/>'
    insertions = {
        "word/document.xml": {"</w:sectPr>": page},
        "docProps/core.xml": {"</dc:title>": escape(document.title), "</dc:creator>": escape(document.author)},
    }
    return insert_into_docx(docx, insertions)


def _styled(document: Document, item: Node) -> list[Node] | None:
    if item["t"] == "Formula" and isinstance(box := document.ours[item["c"]], Box):
        return [node("Math", [{"t": "InlineMath"}, to_tex(box)])]
    if has_class(item, "Div", "equation"):
        return _equation(EquationBlock.of(item, document))
    if has_class(item, "Div", "figure"):
        return _figure(document, item)
    if item["t"] == "Div" and (style := next((_STYLES[name] for name in item["c"][0][1] if name in _STYLES), None)):
        return [
            div([], [node("Para", b["c"]) if b["t"] == "Plain" else b for b in item["c"][1]], **{"custom-style": style})
        ]
    if has_class(item, "Span", "lead"):
        return [node("Strong", item["c"][1])]
    return list(item["c"][1]) if has_class(item, "Link", "ref") else sheet(item)


def _equation(equation: EquationBlock) -> list[Node]:
    """A paragraph for each line, which Word can then move to another page."""
    lines = [
        " ".join([left or "{}" * bool(k and right[:1] in "=+-\\"), right])
        for k, (left, right) in enumerate(equation.tex_lines)
    ]
    lines[-1] += rf" \qquad \text{{({equation.number})}}" if equation.number else ""
    return [node("Para", [node("Math", [{"t": "DisplayMath"}, line.replace("{}", r"\text{ }")])]) for line in lines]


def _figure(document: Document, item: Node) -> list[Node]:
    shown, description, caption = figure_parts(item, document)
    if isinstance(shown, str):
        width = [[size[0], f"{size[1]}pt"]] if (size := figure_size(item)) and size[0] != "scale" else []
    else:
        width = [["width", f"{shown.width:g}pt"]]
    media_type, data = as_bitmap(shown, document)
    address = f"data:{media_type};base64,{b64encode(data).decode()}"
    return [node("Para", [node("Image", [["", [], width], words(description), [address, ""]])]), *caption]
