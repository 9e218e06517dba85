"""The writer of Markdown with TeX and images, which an untrusted notebook shows and nbconvert can take to LaTeX."""

import re
from dataclasses import dataclass
from functools import partial

from cayley.document.tree import Document
from cayley.formulas.writers.tex import to_tex
from cayley.pandoc.ast import BlockQuote, Div, Emph, Header, Link, Math, Node, Para, Paragraph, Space, Span, Str, Strong
from cayley.pandoc.conversion import write_text
from cayley.pandoc.tree import descendants, div, inlines_of, is_div, is_span, plain_to_para, rewrite
from cayley.writers.elements.blocks import complete_case_link, figure_parts
from cayley.writers.elements.equations import EquationBlock, inline_box, numbered_rows
from cayley.writers.images import to_bitmap
from cayley.writers.latex import MATH_SYMBOLS

_DIALECT = "commonmark+tex_math_dollars+pipe_tables+strikeout-raw_html"
_PAPER_ONLY = ("running-header", "name-line", "page-break", "space", "contents")
# A dollar sign would start a formula, and the text font of nbconvert's LaTeX lacks the other symbols.
_AS_MATH = MATH_SYMBOLS | {"$": r"\$"}
_SYMBOL_RUN = re.compile(f"([{re.escape(''.join(_AS_MATH))}][{re.escape(''.join(_AS_MATH))}\\d]*)")
# An author may use these commands, but MathJax or nbconvert's LaTeX does not know them.
_SUBSTITUTES = {
    "coloneqq": r"\mathrel{:=}",
    "eqqcolon": r"\mathrel{=:}",
    "llbracket": r"[\![",
    "rrbracket": r"]\!]",
    "mathbbm": r"\mathbf",
    "mathpzc": r"\mathit",
    **dict.fromkeys(("mathclap", "mathllap", "mathrlap"), r"\mathord"),
}
_MAX_MATRIX_COLUMNS = 10
_PIXELS_PER_POINT = 4 / 3


@dataclass(frozen=True)
class ImageOutput:
    """An image in a notebook. Only a generated drawing has a `width`, which is in pixels."""

    media_type: str
    data: bytes
    description: str
    width: int | None = None


def to_outputs(document: Document) -> list[str | ImageOutput]:
    """Return the outputs of a cell. Each image is a separate output, since nbconvert cannot take one from Markdown."""
    images: list[ImageOutput] = []
    outputs: list[list[Node] | ImageOutput] = [[]]
    for block in rewrite(document.blocks, partial(_style, document, images)):
        if isinstance(outputs[-1], ImageOutput):
            outputs.append([])
        assert isinstance(outputs[-1], list)
        outputs[-1] += [] if isinstance(block, Div) else [block]
        outputs += [images[int(node.attr.identifier)] for node in descendants([block]) if isinstance(node, Div)]
    return [part if isinstance(part, ImageOutput) else _markdown(part) for part in outputs if part]


def _markdown(blocks: list[Node]) -> str:
    return write_text(rewrite(blocks, _symbols_to_math), _DIALECT)


def _style(document: Document, images: list[ImageOutput], node: Node) -> list[Node] | None:
    """Reduce a node to what Markdown can hold. Each Div that remains is empty, and has the index of an image."""
    if (box := inline_box(node, document)) is not None:
        return [_math(to_tex(box))]
    match node:
        case Math():
            tex = re.sub(r"\\([A-Za-z]+|.)", lambda command: _SUBSTITUTES.get(command[1], command[0]), node.text)
            return [_math(tex, is_display=node.is_display)]
        case Header():
            return [Header(node.content, min(node.level + 2, 5))]
        case Span() if is_span(node, "qed"):
            return [Space(), Math(r"\square")]
        case Span():
            return [Strong(node.content)] if is_span(node, "lead") else node.content
        case Link():
            return node.content if node.url.startswith("#") else complete_case_link(node, ".html")
        case Div() if is_div(node, "figure"):
            graphic, description, caption = figure_parts(node, document)
            width = None if isinstance(graphic, str) else round(graphic.width * _PIXELS_PER_POINT)
            images.append(ImageOutput(*to_bitmap(graphic, document), description, width))
            return [div([], [], str(len(images) - 1)), *caption]
        case Div():
            return _unwrap_div(node, document)
    return None


def _unwrap_div(node: Div, document: Document) -> list[Node] | None:
    if is_div(node, "equation"):
        equation = EquationBlock.of(node, document)
        lines = equation.tex_rows
        environment = "aligned" if equation.is_aligned else "gathered" if len(lines) > 1 else ""
        return [_display(lines, environment, equation.number)]
    if is_div(node, "rows"):
        return [_display([" & ".join(row.cells)], "aligned", row.number) for row in numbered_rows(node)]
    if is_div(node, "row"):
        return None
    if is_div(node, "title"):
        return [Header(inlines_of(node.content[0]), 2)]
    blocks = plain_to_para(node.content)
    return [] if is_div(node, *_PAPER_ONLY) else [BlockQuote(blocks)] if is_div(node, "answer") else blocks


def _display(lines: list[str], environment: str, number: str) -> Node:
    """Return a display on one line of Markdown, so that the prefix of a quotation or a list cannot fall inside it."""
    tex = r" \\ {}".join(lines)
    tex = rf"\begin{{{environment}}} {tex} \end{{{environment}}}" if environment else tex
    return Para([_math(tex + rf" \tag{{{number}}}" * bool(number), is_display=True)])


def _math(tex: str, *, is_display: bool = False) -> Node:
    """Return a formula with wide matrices as arrays, since LaTeX needs a setting for a matrix of over ten columns."""
    if (columns := max(row.count("&") for row in tex.split("\\\\")) + 1) > _MAX_MATRIX_COLUMNS:
        array = rf"\begin{{array}}{{{'c' * columns}}}"
        tex = tex.replace(r"\begin{bmatrix}", r"\left[" + array).replace(r"\end{bmatrix}", r"\end{array}\right]")
        tex = tex.replace(r"\begin{matrix}", array).replace(r"\end{matrix}", r"\end{array}")
    return Math(tex, is_display)


def _symbols_to_math(node: Node) -> list[Node] | None:
    """Turn symbols in the text into formulas. Each takes the digits after it, before which a formula cannot end."""
    if not isinstance(node, Paragraph | Emph | Strong):
        return None
    inlines: list[Node] = []
    for inline in node.content:
        for k, text in enumerate(_SYMBOL_RUN.split(inline.text) if isinstance(inline, Str) else ()):
            inlines += [Math(" ".join(_AS_MATH.get(c, c) for c in text)) if k % 2 else Str(text)] * bool(text)
        inlines += [] if isinstance(inline, Str) else [inline]
    return [type(node)(inlines)]
