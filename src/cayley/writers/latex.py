"""The writer of a LaTeX document that compiles by itself on a stock TeX Live."""

import re
from collections.abc import Callable
from functools import partial

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.boxes import Box
from cayley.formulas.writers.tex import to_tex
from cayley.pandoc.ast import Code, CodeBlock, Div, LineBlock, Math, Node, Plain, RawBlock, RawInline
from cayley.pandoc.conversion import write_text
from cayley.pandoc.tree import inlines_of, is_div, is_link, is_span, rewrite
from cayley.reading.author.images import convert_image
from cayley.reading.expressions.tokens import GREEK
from cayley.writers.elements import equations
from cayley.writers.elements.blocks import complete_case_link, figure_parts, figure_size, space_height, wrap_listing
from cayley.writers.elements.drawings import to_picture
from cayley.writers.elements.equations import EquationBlock, NumberedRow

_ENVIRONMENTS = ("title", "byline", "source", "answer", "derivation")
_COMMANDS = {"≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "∞": "infty", "∈": "in", "⇒": "Rightarrow"}
# The text fonts of pdflatex lack these symbols, but its mathematics fonts have them.
MATH_SYMBOLS = {"−": "-"} | {symbol: "\\" + name for symbol, name in (GREEK | _COMMANDS).items()}
_SYMBOL_OR_LISTING = re.compile(rf"(?s)[{''.join(MATH_SYMBOLS)}]|\\begin{{verbatim}}.*?\\end{{verbatim}}")

raw_block, raw_inline = partial(RawBlock, "latex"), partial(RawInline, "latex")


def to_latex(document: Document, templates: Templates) -> bytes:
    import pylatex

    body = write_body(rewrite(rewrite(document.blocks, partial(_layout, document)), partial(_style, document)))
    escaped = {key: pylatex.escape_latex(getattr(document, key)) for key in ("title", "author")}
    latex = pylatex.Document(document_options=["11pt", f"{document.paper}paper"], page_numbers=False)
    latex.preamble.append(pylatex.NoEscape(templates.get_template("page/preamble.tex").render(**escaped)))
    latex.preamble.append(pylatex.NoEscape(macro_definitions(body, templates)))
    latex.append(pylatex.NoEscape(set_matrix_columns(body)))
    latex.append(pylatex.Command("pagestyle", "plain"))
    latex.append(pylatex.NoEscape(body))
    return f"{latex.dumps()}\n".encode()


def macro_definitions(body: str, templates: Templates) -> str:
    return "".join(templates.get_template(f"page/{name}.tex").render(body=body) for name in ("formulas", "sheet"))


def set_matrix_columns(body: str) -> str:
    """Return the command that allows just enough columns. Allowing 200 makes pdflatex about 30 times slower."""
    columns = max(row.count("&") + 1 for row in body.split("\\\\"))
    return rf"\setcounter{{MaxMatrixCols}}{{{max(columns, 10)}}}"


def write_body(blocks: list[Node]) -> str:
    body = re.sub(r"\s*\n%glue\n\s*", "\n", write_text(rewrite(blocks, _escape_listing), "latex"))
    body = _SYMBOL_OR_LISTING.sub(lambda m: rf"\ensuremath{{{MATH_SYMBOLS[m[0]]}}}" if len(m[0]) == 1 else m[0], body)
    return re.sub(r"(\\text(less|greater))(?=\\text\2)", r"\1{}", body)  # Otherwise << would become a guillemet.


def _escape_listing(node: Node) -> list[Node] | None:
    """Turn a listing into escaped lines if it might end its own environment, after which it would run as TeX."""
    if isinstance(node, CodeBlock) and "verbatim" in node.text.lower():
        return [LineBlock([[Code(line, node.attr)] for line in node.text.splitlines()])]
    return None


def latex_images(document: Document) -> dict[str, bytes]:
    """Return the author's images as files that pdflatex can read."""
    return {
        name.replace(".svg", ".pdf"): convert_image(data, "pdf") if name.endswith(".svg") else data
        for name, data in document.images.items()
    }


def figure_body(figure: Div, document: Document) -> tuple[str, list[Node]]:
    """Return the LaTeX for the graphic of a figure, and its caption."""
    graphic, description, caption = figure_parts(figure, document)
    if not isinstance(graphic, str):
        return to_picture(graphic, description), caption
    file, (key, size) = f"{{{graphic.replace('.svg', '.pdf')}}}", figure_size(figure)
    if key == "scale":
        return rf"\includegraphics[scale={size}]{file}", caption
    width = rf"\ifdim{size}pt>\linewidth\linewidth\else{size}pt\fi" if key == "width" else r"\linewidth"
    height = {"width": "200mm", "height": f"{size}pt"}.get(key, "110mm")
    fitted = rf"\includegraphics[width={width},height={height},keepaspectratio]{file}"
    natural = rf"\sbox0{{\includegraphics{file}}}\ifdim\dimexpr\wd0+\ht0\relax<\linewidth\usebox0"
    return fitted if key else rf"{natural}\else{fitted}\fi", caption


def _layout(document: Document, node: Node) -> list[Node] | None:
    if is_div(node, "figure"):
        graphic, caption = figure_body(node, document)
        opening = f"\\begin{{cayleyfigure}}\n{graphic}\\par\\small"
        return [raw_block(opening), *caption, raw_block(r"\end{cayleyfigure}")]
    if is_div(node, "contents"):
        title = inlines_of(node.content[0])
        return [Plain([raw_inline(r"\renewcommand{\contentsname}{"), *title, raw_inline(r"}\tableofcontents")])]
    return sheet_element(node, _tag)


def sheet_element(node: Node, tag: Callable[[NumberedRow], str]) -> list[Node] | None:
    """Convert a node to calls of the macros in `page/sheet.tex`, or return None to keep it. `tag` returns the LaTeX
    that numbers a row.
    """
    if not isinstance(node, Div):
        return [raw_inline(r"\cayleyqed{}")] if is_span(node, "qed") else complete_case_link(node, ".pdf")
    match node.attr.classes:
        case ["running-header"]:
            return [_call(r"\cayleyheader", node.content)]
        case ["name-line"]:
            pairs = (node.content[start : start + 2] for start in range(0, len(node.content), 2))
            return [_call(r"\cayleynames" if len(pair) > 1 else r"\cayleyname", pair) for pair in pairs]
        case ["page-break"]:
            return [raw_block(r"\clearpage")]
        case ["space"]:
            height = space_height(node)
            return [raw_block(r"\clearpage" if height is None else rf"\cayleyroom{{{height}pt}}")]
        case ["passage", *styles]:
            opening = r"\par\smallskip\begingroup" + r"\itshape" * ("italic" in styles)
            return [raw_block(opening), *node.content, raw_block(r"\par\endgroup\smallskip")]
        case ["captioned"]:
            return [raw_block(r"\par\begingroup\centering"), *node.content, raw_block(r"\par\endgroup")]
        case ["rows"]:
            rows = equations.numbered_rows(node)
            lines = ["{}" * r.cells[0].startswith("[") + " & ".join(r.cells) + tag(r) * bool(r.number) for r in rows]
            return [raw_block(_environment("align*" if len(rows[0].cells) > 1 else "gather*", lines))]
    return None


def _call(macro: str, arguments: list[Node]) -> Node:
    inlines = [part for block in arguments for part in (raw_inline("{"), *inlines_of(block), raw_inline("}"))]
    return Plain([raw_inline(macro), *inlines])


def _environment(name: str, lines: list[str], tag: str = "") -> str:
    return f"\\begin{{{name}}}\n" + " \\\\\n".join(lines) + f"{tag}\n\\end{{{name}}}"


def _tag(numbered: EquationBlock | NumberedRow) -> str:
    return rf" \tag*{{\cayleytag{{{numbered.anchor}}}{{{numbered.number}}}}}" if numbered.number else ""


def inline_math(box: Box) -> Node:
    return Math(f"{{{to_tex(box)}}}" if box.width <= equations.MAX_UNBROKEN_WIDTH else to_tex(box))


def display_math(equation: EquationBlock, tag: str, fit: str = "") -> str:
    """Return a display in an environment that can break across pages. `fit` is a macro around an author's formula."""
    rows = equation.tex_rows if equation.display else [f"{fit}{{{equation.tex}}}"]
    return _environment("align*" if equation.is_aligned else "gather*" if len(rows) > 1 else "equation*", rows, tag)


def _style(document: Document, node: Node) -> list[Node] | None:
    if (box := equations.inline_box(node, document)) is not None:
        return [inline_math(box)]
    match node:
        case CodeBlock():
            return [wrap_listing(node)]
        case Math() if equations.is_short(node):
            return [Math(f"{{{node.text}}}")]
        case Div() if is_div(node, "equation"):
            equation = EquationBlock.of(node, document)
            text = display_math(equation, _tag(equation), r"\cayleyfit")
            return [raw_block(_environment("cayleysmall", [text]) if equation.is_small else text)]
        case Div() if is_div(node, "keep"):
            return [*node.content, raw_block("%glue")]
        case Div() if name := next((name for name in node.attr.classes if name in _ENVIRONMENTS), None):
            return [raw_block(rf"\begin{{cayley{name}}}"), *node.content, raw_block(rf"\end{{cayley{name}}}")]
    if is_span(node, "lead"):
        return [raw_inline(r"\cayleylead{"), *node.content, raw_inline("}")]
    if is_link(node, "ref"):
        return [raw_inline(rf"\hyperlink{{{node.url[1:]}}}{{"), *node.content, raw_inline("}")]
    return None
