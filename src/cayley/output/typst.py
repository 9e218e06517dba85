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
from cayley.output.document import Document, glyph_error
from cayley.output.drawings import figure_parts, to_svg
from cayley.output.equations import RULES, EquationBlock, is_short, with_marked_rules
from cayley.output.files import MARK
from cayley.output.pandoc import Node
from cayley.output.tree import has_class, node, rewrite

_FUNCTIONS = {
    "title": "title-line",
    "byline": "byline",
    "source": "source-line",
    "answer": "answer",
    "keep": "keep",
    "unit": "unit",
    "derivation": "derivation",
}

# Pandoc's spelling of a formula, or of a mark that `_formula` put into it, and what Typst needs instead.
_REPAIRS = (
    (r'delim: "\{", upright\("⟦bare (\w+)⟧"\) ?', lambda m: f"delim: #none, align: #{m[1]}, "),
    (
        rf'upright\("{RULES}"\) ?',
        lambda m: f"augment: #(hline: ({_listed(m[1])}), vline: ({_listed(m[2])}), stroke: 0.4pt), ",
    ),
    (r'upright\("⟦empty⟧"\)', lambda _: 'class("normal", zws)'),
    (r'upright\("⟦op (\w+)⟧"\)', lambda m: f'op("{m[1]}")'),
    (r"#box\(stroke: black, inset: 3pt, \[\$ ?(.*?) ?\$\]\)", lambda m: f"boxed({m[1]})"),
    (r"#scale\(x: (\d+)%, y: \d+%\)\[(\\?.)\]", lambda m: f"stretch({m[2]}, size: #{m[1]}%)"),
)
_BARE_MATRIX = re.compile(r"(?s)(\\left\s*\S{1,2}\s*)?\\begin\{(matrix|array)\}(\{[lcr]+\})?(.*?)\\end\{\2\}")


def typst_pdf(document: Document, templates: Templates, *, slides: bool = False) -> bytes:
    """PDF/A makes a missing glyph an error. The folder is fresh, so there is nothing else in it to read."""
    body = pandoc.write(rewrite(rewrite(document.blocks, partial(_figure, document)), _styled), "typst")
    body = re.sub(r"(?s)\ue001(.*?)\ue002", lambda formula: _repaired(formula[1]), body)
    quoted = {key: _string(getattr(document, key)) for key in ("title", "author")}
    source = templates.get_template("page/page.typ").render(
        **quoted, paper="slides" if slides else document.paper, body=body
    )
    with TemporaryDirectory() as folder:
        for name, data in document.images.items():
            Path(folder, name).write_bytes(data)
        main = Path(folder, "main.typ")
        main.write_text(f'#set document(keywords: "{MARK}")\n{source}', encoding="utf-8")
        try:
            pdf = typst.compile(str(main), font_paths=_fonts(), timestamp=0, pdf_standards=["a-2b"])
        except typst.TypstError as error:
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


def _listed(numbers: str) -> str:
    return numbers + "," if numbers else ""


def _repaired(formula: str) -> str:
    for pattern, replacement in _REPAIRS:
        formula = re.sub(pattern, replacement, formula)
    return formula


def _raw(code: str, kind: str = "RawBlock") -> Node:
    return node(kind, ["typst", code])


def _figure(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        shown, description, caption = figure_parts(item, document)
        source = _string(shown) if isinstance(shown, str) else f"bytes({_string(to_svg(shown, ''))})"
        return [_raw(f"#drawing({source}, {_string(description)})["), *caption, _raw("]")]
    return [_raw("#contents["), item["c"][1][0], _raw("]")] if has_class(item, "Div", "contents") else None


def _styled(item: Node) -> list[Node] | None:
    if has_class(item, "Div", "equation"):
        return [node("Plain", _equation(EquationBlock.of(item)))]
    if item["t"] == "Div":
        name = next((_FUNCTIONS[name] for name in item["c"][0][1] if name in _FUNCTIONS), None)
        return [_raw(f"#{name}["), *item["c"][1], _raw("]")] if name else None
    if item["t"] == "Math" and item["c"][0]["t"] == "InlineMath":
        formula = _formula(item["c"][1], "InlineMath")
        return [_raw("#box[", "RawInline"), *formula, _raw("];", "RawInline")] if is_short(item["c"][1]) else formula
    if has_class(item, "Span", "lead"):
        return [_raw("#lead[", "RawInline"), *item["c"][1], _raw("];", "RawInline")]
    return None


def _formula(tex: str, kind: str) -> list[Node]:
    """Marked off, so that the repairs touch nothing else."""
    tex = re.sub(r"\\operatorname\{(\w+)\}", r"\\text{⟦op \1⟧}", with_marked_rules(tex))
    tex = _BARE_MATRIX.sub(_marked_if_bare, tex).replace("quad {}", r"quad \text{⟦empty⟧}")
    return [_raw("\ue001", "RawInline"), node("Math", [{"t": kind}, tex]), _raw("\ue002", "RawInline")]


def _marked_if_bare(matrix: re.Match[str]) -> str:
    """Pandoc would turn the rows of a matrix without brackets into lines of the whole equation."""
    if matrix[1]:
        return matrix[0]
    side = "left" if matrix[2] == "array" and matrix[3] == "{l}" else "center"
    return rf"\begin{{Bmatrix}}\text{{⟦bare {side}⟧}}{matrix[4]}\end{{Bmatrix}}"


def _equation(equation: EquationBlock) -> list[Node]:
    number = f'"{equation.number}"' if equation.number else "none"
    label = f"<{equation.anchor}>" if equation.anchor else ""
    opening = f"#equation({number}, {str(equation.is_small).lower()}, {equation.tallest}, ["
    return [_raw(opening, "RawInline"), *_formula(equation.tex, "DisplayMath"), _raw(f"]){label}", "RawInline")]
