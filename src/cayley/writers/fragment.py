"""The writer of plain LaTeX that a paper can input. Its equations continue the paper's numbering."""

import re
from functools import partial

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.pandoc.ast import Header, Link, Node, Span, Strong
from cayley.pandoc.tree import is_div, is_link, is_span, rewrite
from cayley.writers import latex
from cayley.writers.elements.equations import EquationBlock, NumberedRow, inline_box
from cayley.writers.latex import raw_block, raw_inline

# Each package is listed if its pattern occurs in the body.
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
    body = latex.write_body(rewrite(document.blocks, partial(_style, document, prefix))).replace("\\tightlist\n", "")
    body = body.replace(r"\cayleypdf", r"\pdfliteral").replace(r"\def\LTcaptype{none}", "")
    body = latex.macro_definitions(body, templates) + body
    packages = [names for names, pattern in _PACKAGES.items() if re.search(pattern, body)]
    template = templates.get_template("page/fragment.tex")
    return template.render(packages=packages, body=f"{latex.set_matrix_columns(body)}\n{body}").encode()


def _style(document: Document, prefix: str, node: Node) -> list[Node] | None:
    if is_div(node, "title", "byline", "source", "contents", "running-header"):
        return []
    if (box := inline_box(node, document)) is not None:
        return [latex.inline_math(box)]
    if is_div(node, "equation"):
        equation = EquationBlock.of(node, document)
        text = latex.display_math(equation, _tag(prefix, equation) * bool(equation.number))
        return [raw_block(f"{{\\footnotesize\n{text}}}" if equation.is_small else text)]
    if is_div(node, "keep"):
        return [*node.content, raw_block("%glue")]
    if is_div(node, "figure"):
        graphic, caption = latex.figure_body(node, document)
        return [raw_block(f"\\begin{{center}}\n{graphic}\\par"), *caption, raw_block(r"\end{center}")]
    if is_span(node, "lead"):
        return [Strong(node.content)]
    if is_link(node, "ref"):
        return [raw_inline(rf"\eqref{{{prefix}:{node.url[1:]}}}")]
    if isinstance(node, Header):
        return [Header(node.content, node.level)]
    element = latex.sheet_element(node, partial(_tag, prefix))
    if isinstance(node, Span) or (isinstance(node, Link) and node.url.startswith("#")):
        return element or node.content
    return element


def _tag(prefix: str, numbered: EquationBlock | NumberedRow) -> str:
    """Return the tag and the label of an equation. It takes the paper's next number unless the author tagged it."""
    tag = rf"\tag{{{numbered.number}}}" if numbered.is_tagged else r"\stepcounter{equation}\tag{\theequation}"
    return rf" {tag}\label{{{prefix}:{numbered.anchor}}}"
