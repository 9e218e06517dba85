"""A Word document with native equations."""

from base64 import b64encode
from functools import partial

from cayley.document.templating import Templates
from cayley.output import pandoc
from cayley.output.document import Document
from cayley.output.drawings import figure_parts, to_svg
from cayley.output.equations import EquationBlock
from cayley.output.files import MARK
from cayley.output.images import MEDIA_TYPES, converted
from cayley.output.pandoc import Node
from cayley.output.tree import div, has_class, node, rewrite, words

_STYLES = {"title": "Title", "byline": "Author", "source": "Date", "answer": "Block Text"}


def to_docx(document: Document, _: Templates) -> bytes:
    meta = {"title-meta": document.title, "keywords": MARK, "description": MARK}
    return pandoc.write_bytes(rewrite(document.blocks, partial(_styled, document)), "docx", meta)


def _styled(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "equation"):
        return _equation(EquationBlock.of(item))
    if has_class(item, "Div", "figure"):
        return _figure(document, item)
    if item["t"] == "Div" and (style := next((_STYLES[name] for name in item["c"][0][1] if name in _STYLES), None)):
        return [
            div([], [node("Para", b["c"]) if b["t"] == "Plain" else b for b in item["c"][1]], **{"custom-style": style})
        ]
    if has_class(item, "Span", "lead"):
        return [node("Strong", item["c"][1])]
    return list(item["c"][1]) if has_class(item, "Link", "ref") else None


def _equation(equation: EquationBlock) -> list[Node]:
    """A paragraph for each line, which Word can then move to another page."""
    lines = [
        " ".join([left or "{}" * bool(k and pieces[0][:1] in "=+-\\"), *pieces])
        for k, (left, pieces) in enumerate(equation.lines)
    ]
    lines[-1] += rf" \qquad \text{{({equation.number})}}" if equation.number else ""
    return [node("Para", [node("Math", [{"t": "DisplayMath"}, line.replace("{}", r"\text{ }")])]) for line in lines]


def _figure(document: Document, item: Node) -> list[Node]:
    shown, description, caption = figure_parts(item, document)
    if isinstance(shown, str):
        kind, data, width = shown.rpartition(".")[2], document.images[shown], []
    else:
        kind, data, width = "svg", to_svg(shown, "").encode(), [["width", f"{shown.width:g}pt"]]
    kind, data = ("png", converted(data, "png")) if kind == "svg" else (kind, data)
    address = f"data:{MEDIA_TYPES[kind]};base64,{b64encode(data).decode()}"
    return [node("Para", [node("Image", [["", [], width], words(description), [address, ""]])]), *caption]
