"""The writer of Typst source, which calls the functions in the `page/*.typ` templates."""

from functools import partial

from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.formulas.writers.typst import display_to_typst, equation_to_typst, to_typst, typst_string
from cayley.pandoc.ast import CodeBlock, Div, FormulaRef, Math, Node, Para, Plain, RawBlock, RawInline, Span, Str
from cayley.pandoc.conversion import write_text
from cayley.pandoc.tree import descendants, inlines_of, is_div, is_span, rewrite
from cayley.reading.author.figures import TEXT_WIDTH
from cayley.writers.elements import equations
from cayley.writers.elements.blocks import complete_case_link, figure_parts, figure_size, space_height, wrap_listing
from cayley.writers.elements.drawings import to_svg
from cayley.writers.elements.equations import EquationBlock
from cayley.writers.engines.fonts import font_families

_FUNCTIONS = {name: name for name in ("byline", "answer", "keep", "unit", "derivation")}
_FUNCTIONS |= {"title": "title-line", "source": "source-line"}
# Lengths are in points. An equation or an answer up to its maximum height stays on one page or slide.
_MAX_EQUATION_HEIGHT, _MAX_ANSWER_HEIGHT = 156, 225
_NUMBER_WIDTH, _SLIDE_HEIGHT = 26, 225

raw_block, raw_inline = partial(RawBlock, "typst"), partial(RawInline, "typst")


def typst_source(document: Document, templates: Templates, slides: bool) -> str:
    blocks = rewrite(document.blocks, partial(_keep_answer_together, document))
    blocks = rewrite(rewrite(blocks, partial(_layout, document, slides)), partial(_style, document))
    body = write_text(blocks, "typst")
    return "".join(
        templates.get_template(f"page/{name}.typ").render(
            title=typst_string(document.title),
            author=typst_string(document.author),
            paper="slides" if slides else document.paper,
            fonts=list(map(typst_string, font_families(document.fonts))),
            body=body,
        )
        for name in ("formulas", "sheet", "slides", "page")
    )


def _font_size(display: Display) -> float:
    return 9 if display.is_small else 11


def _keep_answer_together(document: Document, node: Node) -> list[Node] | None:
    """Keep a short answer on one page. Its height is estimated from its words and formulas."""
    if not is_div(node, "answer"):
        return None
    height = 30.0
    for part in descendants([node]):
        formula = document.generated[part.index] if isinstance(part, FormulaRef) else None
        if isinstance(formula, Display):
            height += formula.height * _font_size(formula) + 12
        else:
            width = formula.width if isinstance(formula, Box) else len(part.text) / 2 if isinstance(part, Str) else 0
            height += 0.4 * width + 14 * isinstance(part, Para) + 60 * isinstance(part, Math)
    return _call("whole", [node]) if height <= _MAX_ANSWER_HEIGHT else None


def _call(function: str, blocks: list[Node]) -> list[Node]:
    return [raw_block(f"#{function}["), *blocks, raw_block("]")]


def _layout(document: Document, slides: bool, node: Node) -> list[Node] | None:
    if not isinstance(node, Div):
        suffix = "-slides.pdf" if slides else ".pdf"
        return [raw_inline("#qed;")] if is_span(node, "qed") else complete_case_link(node, suffix)
    match node.attr.classes:
        case classes if "equation" in classes:
            return [Plain(_equation(EquationBlock.of(node, document), document, slides))]
        case classes if "figure" in classes:
            return _figure(node, document)
        case classes if "contents" in classes:
            return _call("contents", node.content[:1])
        case ["running-header" | "name-line" | "space"] if slides:
            return []
        case ["running-header"]:
            return [_call_with_lines("#set page(header: running-header", node.content, ")")]
        case ["name-line"]:
            return [_call_with_lines("#name-line", node.content)]
        case ["page-break"]:
            return [raw_block("#pagebreak(weak: true)")]
        case ["space"]:
            height = space_height(node)
            return [raw_block("#pagebreak(weak: true)" if height is None else f"#room({height}pt)")]
        case ["passage", *styles]:
            return _call(f"passage({str('italic' in styles).lower()})", node.content)
        case ["captioned"]:
            return _call("align(center)", node.content)
        case ["rows"]:
            return [_rows(node, document)]
    return None


def _call_with_lines(function: str, lines: list[Node], ending: str = "") -> Node:
    inlines = [part for line in lines for part in (raw_inline("["), *inlines_of(line), raw_inline("]"))]
    return Plain([raw_inline(function), *inlines, raw_inline(ending)])


def _figure(figure: Div, document: Document) -> list[Node]:
    graphic, description, caption = figure_parts(figure, document)
    if not isinstance(graphic, str):
        return _call(f"drawing(bytes({typst_string(to_svg(graphic, ''))}), {typst_string(description)})", caption)
    key, size = figure_size(figure)
    option = f", {key}: {size}{'pt' * (key != 'scale')}" if key else ""
    return _call(f"picture({typst_string(graphic)}, {typst_string(description)}{option})", caption)


def _style(document: Document, node: Node) -> list[Node] | None:
    if (box := equations.inline_box(node, document)) is not None:
        text = f"${to_typst(box)}$"
        return [raw_inline(f"#box[{text}];" if box.width <= equations.MAX_UNBROKEN_WIDTH else text)]
    match node:
        case Math():
            math = raw_inline(equations.convert_math(node, equation_to_typst))
            return [raw_inline("#box["), math, raw_inline("];")] if equations.is_short(node) else [math]
        case CodeBlock():
            return [wrap_listing(node)]
        case Span() if node.attr.identifier:
            return [*node.content, raw_inline(f"#metadata(none)<{node.attr.identifier}>")]
        case Span() if is_span(node, "lead"):
            return [raw_inline("#lead["), *node.content, raw_inline("];")]
        case Div() if name := next((name for name in node.attr.classes if name in _FUNCTIONS), None):
            return _call(_FUNCTIONS[name], node.content)
    return None


def _equation(equation: EquationBlock, document: Document, slides: bool) -> list[Node]:
    number = typst_string(equation.number) if equation.number else "none"
    label = f"<{equation.anchor}>" if equation.anchor else ""
    if equation.display:
        return [raw_inline(_display(equation.display, number, slides) + label)]
    sources = list(document.formula_sources)
    typed = f"typed: {sources.index(equation.source)}, " if equation.source in sources else ""
    # Users' copies of page.typ still expect the arguments `false, 0`.
    opening = f"#equation({typed}{number}, false, 0, ["
    return [raw_inline(opening), Math(equation.tex, is_display=True), raw_inline(f"]){label}")]


def _display(display: Display, number: str, slides: bool) -> str:
    """Return a generated display, shrunk to no less than 80 % if it is too wide. On a slide its height must fit too."""
    side = _NUMBER_WIDTH * (number != "none")
    size = min(_font_size(display), max(8.8, (TEXT_WIDTH - side) / display.width))
    size = min(size, _SLIDE_HEIGHT / (1.15 * display.max_box_height)) if slides else size
    indent = max(0, min(side, TEXT_WIDTH - side - 1.04 * size * display.width))
    is_breakable = str(display.height * size > _MAX_EQUATION_HEIGHT).lower()
    return f"#ours({number}, {size:.3g}pt, {indent:.0f}pt, {is_breakable}, $ {display_to_typst(display)} $)"


def _rows(display: Div, document: Document) -> Node:
    rows, sources = equations.numbered_rows(display), list(document.formula_sources)
    longest = max((cell for row in rows for cell in row.cells if cell in sources), key=len, default=None)
    inlines: list[Node] = [raw_inline(f"#numbered-rows({'none' if longest is None else sources.index(longest)}")]
    for row in rows:
        number = f"[#{typst_string(f'({row.number})')}#metadata(none)<{row.anchor}>]" if row.number else "none"
        inlines.append(raw_inline(f", ({number}"))
        for k, cell in enumerate(row.cells):
            math = [Math(cell, is_display=True)] if cell else []
            gap = "#h(0.28em)" * (k % 2 and equations.starts_with_relation(cell))
            inlines += [raw_inline(f", [{gap}#in-row["), *math, raw_inline("]]")]
        inlines.append(raw_inline(")"))
    return Plain([*inlines, raw_inline(")")])
