"""Plain LaTeX to input into a paper. Its equations take the paper's numbers."""

import re
from functools import partial

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node, rewrite
from cayley.writers.elements.blocks import NumberedRow
from cayley.writers.elements.equations import EquationBlock
from cayley.writers.latex import definitions, display, figure_body, in_text, matrix_width, written
from cayley.writers.sheet.latex import raw, sheet

_PACKAGES = {
    "amsmath": "",
    "amssymb": "",
    "graphicx": r"\\includegraphics|\\(?:rotate|scale|resize|reflect)box",
    "xcolor": r"\\(?:text)?color\b",
    "hyperref": r"\\href|\\url|\\texorpdfstring",
    "longtable, booktabs, array, calc": r"\\begin\{longtable\}",
}


def to_fragment(document: Document, templates: Templates) -> bytes:
    prefix = re.sub(r"[^A-Za-z0-9]+", "-", document.stem)
    body = written(rewrite(document.blocks, partial(_styled, document, prefix))).replace("\\tightlist\n", "")
    body = body.replace(r"\cayleypdf", r"\pdfliteral").replace(r"\def\LTcaptype{none}", "")
    body = definitions(body, templates) + body
    packages = [names for names, sign in _PACKAGES.items() if re.search(sign, body)]
    return (
        templates.get_template("page/fragment.tex")
        .render(packages=packages, body=f"{matrix_width(body)}\n{body}")
        .encode()
    )


def _styled(document: Document, prefix: str, item: Node) -> list[Node] | None:
    if any(has_class(item, "Div", name) for name in ("title", "byline", "source", "contents", "running-header")):
        return []
    if item["t"] == "Formula":
        return in_text(document, item)
    if has_class(item, "Div", "equation"):
        equation = EquationBlock.of(item, document)
        text = display(equation, _tag(prefix, equation) * bool(equation.number))
        return [raw(f"{{\\footnotesize\n{text}}}" if equation.is_small else text)]
    if has_class(item, "Div", "keep"):
        return [*item["c"][1], raw("%glue")]
    if has_class(item, "Div", "figure"):
        picture, caption = figure_body(document, item)
        return [raw(f"\\begin{{center}}\n{picture}\\par"), *caption, raw(r"\end{center}")]
    if has_class(item, "Span", "lead"):
        return [node("Strong", item["c"][1])]
    if has_class(item, "Link", "ref"):
        return [raw(rf"\eqref{{{prefix}:{item['c'][2][0][1:]}}}", "RawInline")]
    if item["t"] == "Span" or (item["t"] == "Link" and item["c"][2][0].startswith("#")):
        return sheet(partial(_tag, prefix), item) or list(item["c"][1])
    if item["t"] == "Header":
        return [node("Header", [item["c"][0], ["", [], []], item["c"][2]])]
    return sheet(partial(_tag, prefix), item)


def _tag(prefix: str, numbered: EquationBlock | NumberedRow) -> str:
    """The author's own tag stays."""
    tag = rf"\tag{{{numbered.number}}}" if numbered.is_tagged else r"\stepcounter{equation}\tag{\theequation}"
    return rf" {tag}\label{{{prefix}:{numbered.anchor}}}"
