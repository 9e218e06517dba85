"""PDF by Typst."""

import json
import re
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from cayley._errors import TypesetError
from cayley.document.templating import Templates
from cayley.output import pandoc
from cayley.output.document import TOO_WIDE, Document, excerpt_error, glyph_error
from cayley.output.files import MARK
from cayley.output.pandoc import Node
from cayley.output.tree import has_class, node, rewrite
from cayley.output.writers.drawings import figure_parts, to_svg
from cayley.output.writers.equations import EquationBlock, is_short
from cayley.output.writers.typst_math import formula_nodes, with_repaired_formulas

_FUNCTIONS = {
    "title": "title-line",
    "byline": "byline",
    "source": "source-line",
    "answer": "answer",
    "keep": "keep",
    "unit": "unit",
    "derivation": "derivation",
}


def typst_pdf(document: Document, templates: Templates, *, slides: bool = False) -> bytes:
    """PDF/A makes a missing glyph an error. The folder is fresh, so there is nothing else in it to read."""
    body = pandoc.write(
        rewrite(rewrite(document.blocks, partial(_figure, document)), partial(_styled, document)), "typst"
    )
    quoted = {key: _string(getattr(document, key)) for key in ("title", "author")}
    source = templates.get_template("page/page.typ").render(
        **quoted, paper="slides" if slides else document.paper, body=with_repaired_formulas(body)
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


def _figure(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        shown, description, caption = figure_parts(item, document)
        source = _string(shown) if isinstance(shown, str) else f"bytes({_string(to_svg(shown, ''))})"
        return [_raw(f"#drawing({source}, {_string(description)})["), *caption, _raw("]")]
    return [_raw("#contents["), item["c"][1][0], _raw("]")] if has_class(item, "Div", "contents") else None


def _styled(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "equation"):
        return [node("Plain", _equation(EquationBlock.of(item), document))]
    if item["t"] == "Div":
        name = next((_FUNCTIONS[name] for name in item["c"][0][1] if name in _FUNCTIONS), None)
        return [_raw(f"#{name}["), *item["c"][1], _raw("]")] if name else None
    if item["t"] == "Math" and item["c"][0]["t"] == "InlineMath":
        formula = formula_nodes(item["c"][1], "InlineMath")
        return [_raw("#box[", "RawInline"), *formula, _raw("];", "RawInline")] if is_short(item["c"][1]) else formula
    if has_class(item, "Span", "lead"):
        return [_raw("#lead[", "RawInline"), *item["c"][1], _raw("];", "RawInline")]
    return None


def _equation(equation: EquationBlock, document: Document) -> list[Node]:
    number = f'"{equation.number}"' if equation.number else "none"
    label = f"<{equation.anchor}>" if equation.anchor else ""
    typed = f"typed: {list(document.formulas).index(equation.tex)}, " if equation.is_authors else ""
    opening = f"#equation({typed}{number}, {str(equation.is_small).lower()}, {equation.tallest}, ["
    return [_raw(opening, "RawInline"), *formula_nodes(equation.tex, "DisplayMath"), _raw(f"]){label}", "RawInline")]
