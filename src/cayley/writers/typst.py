"""PDF by Typst."""

import re
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from cayley._errors import TypesetError, diagnostics_of
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.author.writers.typst import typst_string
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.formulas.writers.typst import display_to_typst, to_typst
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, has_class, node, rewrite
from cayley.reading.author.figures import TEXT_WIDTH
from cayley.writers.author_formulas import with_typst
from cayley.writers.checksums import SIGNATURE
from cayley.writers.elements.drawings import figure_parts, figure_size, to_svg
from cayley.writers.elements.equations import WIDEST_UNBROKEN, EquationBlock, is_short
from cayley.writers.engines.errors import TOO_WIDE, excerpt_error, glyph_error
from cayley.writers.engines.fonts import book_of, families_of
from cayley.writers.listings import with_short_lines
from cayley.writers.sheet.slides import as_slides
from cayley.writers.sheet.typst import raw, sheet

_FUNCTIONS = {
    "title": "title-line",
    "byline": "byline",
    "source": "source-line",
    "answer": "answer",
    "keep": "keep",
    "unit": "unit",
    "derivation": "derivation",
}
# In points. What is no taller than these stays on one page, or one slide.
_TALLEST_WHOLE_EQUATION, _TALLEST_WHOLE_ANSWER = 156, 225
_NUMBER_WIDTH, _SLIDE_HEIGHT = 26, 225


def typst_pdf(document: Document, templates: Templates, *, slides: bool = False) -> bytes:
    """PDF/A makes a missing glyph an error, after which the installed fonts are tried too."""
    source = _source(document, templates, slides)
    try:
        return _compiled(source, document, with_installed=False)
    except _NoGlyphError as first:
        try:
            pdf = _compiled(source, document, with_installed=True)
        except _NoGlyphError as second:
            raise glyph_error(
                document, str(second), "no font here has a glyph; name one that does under fonts:"
            ) from None
        note = "our fonts have no glyph. An installed one was used, so the bytes of the PDF depend on this machine"
        for problem in diagnostics_of(
            glyph_error(document, str(first), f"{note}; name a font file under fonts: to fix them")
        ):
            document.texts[0].warn_at(problem)
        return pdf


class _NoGlyphError(Exception):
    pass


def _source(document: Document, templates: Templates, slides: bool) -> str:
    blocks = rewrite(as_slides(document.blocks) if slides else document.blocks, partial(_kept_whole, document))
    blocks = rewrite(blocks, partial(_framed, document, slides))
    body = conversion.write_text(with_typst(rewrite(blocks, partial(_styled, document))), "typst")
    return "".join(
        templates.get_template(f"page/{name}.typ").render(
            title=typst_string(document.title),
            author=typst_string(document.author),
            paper="slides" if slides else document.paper,
            fonts=list(map(typst_string, families_of(document.fonts))),
            body=body,
        )
        for name in ("formulas", "sheet", "slides", "page")
    )


def _compiled(source: str, document: Document, *, with_installed: bool) -> bytes:
    """The folder is fresh, so there is nothing else in it to read."""
    with TemporaryDirectory() as folder:
        for name, data in document.images.items():
            Path(folder, name).write_bytes(data)
        main = Path(folder, "main.typ")
        main.write_text(f'#set document(keywords: "{SIGNATURE}")\n{source}', encoding="utf-8")
        fonts = book_of(document.fonts, Path(folder), with_installed=with_installed)
        try:
            pdf = typst.compile(str(main), font_paths=fonts, timestamp=0, pdf_standards=["a-2b"])
        except typst.TypstError as error:
            if wide := re.search(r"too wide: (\d+)", error.message):
                tex, text = list(document.formulas.items())[int(wide[1])]
                raise excerpt_error(text, tex, TOO_WIDE) from None
            if missing := re.search(r"the text `?\"(.+?)\"`? could not be displayed", error.message):
                raise _NoGlyphError(missing[1]) from None
            raise TypesetError(f"Typst failed: {error.message}") from None
    assert isinstance(pdf, bytes)
    return pdf


def to_slides(document: Document, templates: Templates) -> bytes:
    return typst_pdf(document, templates, slides=True)


def _points(display: Display) -> float:
    return 9 if display.is_small else 11


def _kept_whole(document: Document, item: Node) -> list[Node] | None:
    """The height of an answer can be told well enough from its words and boxes."""
    if not has_class(item, "Div", "answer"):
        return None
    height = 30.0
    for part in descendants(item):
        content = document.ours[part["c"]] if part["t"] == "Formula" else None
        if isinstance(content, Display):
            height += content.height * _points(content) + 12
        else:
            width = content.width if isinstance(content, Box) else len(part["c"]) / 2 if part["t"] == "Str" else 0
            height += 0.4 * width + 14 * (part["t"] == "Para") + 60 * (part["t"] == "Math")
    return [raw("#whole["), item, raw("]")] if height <= _TALLEST_WHOLE_ANSWER else None


def _framed(document: Document, slides: bool, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "equation"):
        return [node("Plain", _equation(EquationBlock.of(item, document), document, slides))]
    if has_class(item, "Div", "figure"):
        shown, description, caption = figure_parts(item, document)
        if not isinstance(shown, str):
            return [
                raw(f"#drawing(bytes({typst_string(to_svg(shown, ''))}), {typst_string(description)})["),
                *caption,
                raw("]"),
            ]
        size = f", {found[0]}: {found[1]}{'pt' * (found[0] != 'scale')}" if (found := figure_size(item)) else ""
        return [raw(f"#picture({typst_string(shown)}, {typst_string(description)}{size})["), *caption, raw("]")]
    if has_class(item, "Div", "contents"):
        return [raw("#contents["), item["c"][1][0], raw("]")]
    return sheet(document, slides, item)


def _styled(document: Document, item: Node) -> list[Node] | None:
    if item["t"] == "CodeBlock":
        return [with_short_lines(item)]
    if item["t"] == "Formula":
        text = f"${to_typst(document.box(item))}$"
        return [raw(f"#box[{text}];" if document.box(item).width <= WIDEST_UNBROKEN else text, "RawInline")]
    if item["t"] == "Span" and item["c"][0][0]:
        return [*item["c"][1], raw(f"#metadata(none)<{item['c'][0][0]}>", "RawInline")]
    if item["t"] == "Div":
        name = next((_FUNCTIONS[name] for name in item["c"][0][1] if name in _FUNCTIONS), None)
        return [raw(f"#{name}["), *item["c"][1], raw("]")] if name else None
    if item["t"] == "Math" and item["c"][0]["t"] == "InlineMath" and is_short(item["c"][1]):
        return [raw("#box[", "RawInline"), item, raw("];", "RawInline")]
    if has_class(item, "Span", "lead"):
        return [raw("#lead[", "RawInline"), *item["c"][1], raw("];", "RawInline")]
    return None


def _equation(equation: EquationBlock, document: Document, slides: bool) -> list[Node]:
    number = typst_string(equation.number) if equation.number else "none"
    label = f"<{equation.anchor}>" if equation.anchor else ""
    if equation.display:
        return [raw(_display(equation.display, number, slides) + label, "RawInline")]
    typed = f"typed: {list(document.formulas).index(equation.source)}, " if equation.source in document.formulas else ""
    math = node("Math", [{"t": "DisplayMath"}, equation.tex])
    # Copies of page.typ that users have made take two more arguments.
    return [raw(f"#equation({typed}{number}, false, 0, [", "RawInline"), math, raw(f"]){label}", "RawInline")]


def _display(display: Display, number: str, slides: bool) -> str:
    """One that could not be broken is set at up to 80 %. On a slide, its tallest line must fit too."""
    side = _NUMBER_WIDTH * (number != "none")
    points = min(_points(display), max(8.8, (TEXT_WIDTH - side) / display.width))
    points = min(points, _SLIDE_HEIGHT / (1.15 * display.max_box_height)) if slides else points
    before = max(0, min(side, TEXT_WIDTH - side - 1.04 * points * display.width))
    is_breakable = str(display.height * points > _TALLEST_WHOLE_EQUATION).lower()
    return f"#ours({number}, {points:.3g}pt, {before:.0f}pt, {is_breakable}, $ {display_to_typst(display)} $)"
