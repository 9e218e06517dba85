"""PDF by Typst."""

import json
import re
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from cayley._errors import TypesetError
from cayley.document.templating import Templates
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.formulas.writers.typst import display_to_typst, to_typst
from cayley.output import pandoc
from cayley.output.document import TOO_WIDE, Document, excerpt_error, glyph_error
from cayley.output.files import MARK
from cayley.output.pandoc import Node
from cayley.output.tree import descendants, has_class, node, rewrite
from cayley.output.writers.author_formulas import with_typst
from cayley.output.writers.drawings import figure_parts, to_svg
from cayley.output.writers.equations import WIDEST_UNBROKEN, EquationBlock, is_short
from cayley.output.writers.listings import with_short_lines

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
_TEXT_WIDTH, _NUMBER_WIDTH, _SLIDE_HEIGHT = 470, 26, 225


def typst_pdf(document: Document, templates: Templates, *, slides: bool = False) -> bytes:
    """PDF/A makes a missing glyph an error. The folder is fresh, so there is nothing else in it to read."""
    blocks = rewrite(document.blocks, partial(_kept_whole, document))
    blocks = rewrite(rewrite(blocks, partial(_framed, document, slides)), partial(_styled, document))
    quoted = {key: _string(getattr(document, key)) for key in ("title", "author")}
    source = templates.get_template("page/formulas.typ").render() + templates.get_template("page/page.typ").render(
        **quoted, paper="slides" if slides else document.paper, body=pandoc.write_document(with_typst(blocks), "typst")
    )
    with TemporaryDirectory() as folder:
        for name, data in document.images.items():
            Path(folder, name).write_bytes(data)
        main = Path(folder, "main.typ")
        main.write_text(f'#set document(keywords: "{MARK}")\n{source}', encoding="utf-8")
        try:
            pdf = typst.compile(str(main), font_paths=_fonts(), timestamp=0, pdf_standards=["a-2b"])
        except typst.TypstError as error:
            if wide := re.search(r"too wide: (\d+)", error.message):
                tex, text = list(document.formulas.items())[int(wide[1])]
                raise excerpt_error(text, tex, TOO_WIDE) from None
            missing = re.search(r"the text `?\"(.+?)\"`? could not be displayed", error.message)
            raise glyph_error(document, missing and missing[1], "Typst") or TypesetError(
                f"Typst failed: {error.message}"
            ) from None
    assert isinstance(pdf, bytes)
    return pdf


def to_slides(document: Document, templates: Templates) -> bytes:
    return typst_pdf(document, templates, slides=True)


@cache
def _fonts() -> typst.Fonts:
    """Only those of the wheel, so that every machine gives the same bytes."""
    return typst.Fonts(include_system_fonts=False)


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _raw(code: str, kind: str = "RawBlock") -> Node:
    return node(kind, ["typst", code])


def _points(display: Display) -> float:
    return 9 if display.is_small else 11


def _kept_whole(document: Document, item: Node) -> list[Node] | None:
    """An answer is ours throughout, so its height can be told from its words and boxes."""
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
    return [_raw("#whole["), item, _raw("]")] if height <= _TALLEST_WHOLE_ANSWER else None


def _framed(document: Document, slides: bool, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "equation"):
        return [node("Plain", _equation(EquationBlock.of(item, document), document, slides))]
    if has_class(item, "Div", "figure"):
        shown, description, caption = figure_parts(item, document)
        source = _string(shown) if isinstance(shown, str) else f"bytes({_string(to_svg(shown, ''))})"
        return [_raw(f"#drawing({source}, {_string(description)})["), *caption, _raw("]")]
    return [_raw("#contents["), item["c"][1][0], _raw("]")] if has_class(item, "Div", "contents") else None


def _styled(document: Document, item: Node) -> list[Node] | None:
    if item["t"] == "CodeBlock":
        return [with_short_lines(item)]
    if item["t"] == "Formula":
        text = f"${to_typst(document.box(item))}$"
        return [_raw(f"#box[{text}];" if document.box(item).width <= WIDEST_UNBROKEN else text, "RawInline")]
    if item["t"] == "Div":
        name = next((_FUNCTIONS[name] for name in item["c"][0][1] if name in _FUNCTIONS), None)
        return [_raw(f"#{name}["), *item["c"][1], _raw("]")] if name else None
    if item["t"] == "Math" and item["c"][0]["t"] == "InlineMath" and is_short(item["c"][1]):
        return [_raw("#box[", "RawInline"), item, _raw("];", "RawInline")]
    if has_class(item, "Span", "lead"):
        return [_raw("#lead[", "RawInline"), *item["c"][1], _raw("];", "RawInline")]
    return None


def _equation(equation: EquationBlock, document: Document, slides: bool) -> list[Node]:
    number = f'"{equation.number}"' if equation.number else "none"
    label = f"<{equation.anchor}>" if equation.anchor else ""
    if equation.display:
        return [_raw(_display(equation.display, number, slides) + label, "RawInline")]
    typed = f"typed: {list(document.formulas).index(equation.source)}, " if equation.source in document.formulas else ""
    math = node("Math", [{"t": "DisplayMath"}, equation.tex])
    # Copies of page.typ that users have made take two more arguments.
    return [_raw(f"#equation({typed}{number}, false, 0, [", "RawInline"), math, _raw(f"]){label}", "RawInline")]


def _display(display: Display, number: str, slides: bool) -> str:
    """One that could not be broken is set at up to 80 %. On a slide, its tallest line must fit too."""
    side = _NUMBER_WIDTH * (number != "none")
    points = min(_points(display), max(8.8, (_TEXT_WIDTH - side) / display.width))
    points = min(points, _SLIDE_HEIGHT / (1.15 * display.tallest)) if slides else points
    before = max(0, min(side, _TEXT_WIDTH - side - 1.04 * points * display.width))
    is_breakable = str(display.height * points > _TALLEST_WHOLE_EQUATION).lower()
    return f"#ours({number}, {points:.3g}pt, {before:.0f}pt, {is_breakable}, $ {display_to_typst(display)} $)"
