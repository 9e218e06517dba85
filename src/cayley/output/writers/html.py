"""One offline HTML file: MathML, with the style and a math font inside."""

import re
from base64 import b64encode
from functools import partial
from html import escape

from cayley.document.templating import Templates
from cayley.output import pandoc
from cayley.output.document import Document
from cayley.output.images import MEDIA_TYPES
from cayley.output.pandoc import Node
from cayley.output.structure import opening_paragraph
from cayley.output.tree import has_class, node, rewrite
from cayley.output.writers.drawings import figure_parts, to_svg
from cayley.output.writers.equations import RULES, EquationBlock, with_marked_rules

_THIN = '<mspace width="0.17em"></mspace>'
_FUNCTION = '<mi mathvariant="normal">(?:sin|cos|log|ln)</mi>'
# What pandoc writes, and what browsers set better.
_REPAIRS = (
    (r'<annotation encoding="application/x-tex">.*?</annotation>|</?semantics>| xmlns="[^"]*"', ""),
    (r'<mtd columnalign="center" style="text-align: center">', "<mtd>"),
    (r'(<mtd columnalign="\w+" style=")text-align: \w+;? ?', r"\1"),
    ('<mo accent="true">\u0307</mo>', '<mo accent="true">\u02d9</mo>'),
    ('<mo accent="true">\u0308</mo>', '<mo accent="true">\u00a8</mo>'),
    (r"(<mo>&#8289;</mo></mrow>(?:<mn>\d+</mn></msup>)?)(?=<mi|<mn|<msu)", r"\1" + _THIN),
    (rf"(?<!<msup>)(?<!<msub>)(?<!<mfrac>)({_FUNCTION})(?=<mi|<mn|<msu|<mfrac)", r"\1" + _THIN),
    (rf"(</(?:mn|mi|mfrac|msup)>)(?={_FUNCTION}{_THIN})", r"\1" + _THIN),
    (r"(<math(?:(?!</math>).)*+</math>[.,:;)]+)", r'<span class="unbroken">\1</span>'),
)
_INNERMOST_TABLE = re.compile(r"(?s)<mtable(?:(?!</?mtable).)*+</mtable>")


def to_html(document: Document, templates: Templates) -> bytes:
    def font(name: str) -> str:
        return "data:font/woff2;base64," + b64encode(templates.read_bytes(f"page/fonts/{name}.woff2")).decode()

    page, body = templates.get_template("page/page.html"), _body(document)
    return page.render(title=escape(document.title), author=escape(document.author), body=body, font=font).encode()


def to_notebook(document: Document, templates: Templates) -> str:
    return templates.get_template("page/notebook.html").render(body=_body(document))


def _body(document: Document) -> str:
    body = pandoc.write(rewrite(rewrite(document.blocks, partial(_framed, document)), _styled), "html", "--mathml")
    for pattern, replacement in _REPAIRS:
        body = re.sub(pattern, replacement, body, flags=re.S)
    count = 1
    while count:
        body, count = _INNERMOST_TABLE.subn(_ruled, body)
    return body.replace("\ue003", "<")


def _ruled(table: re.Match[str]) -> str:
    """Its tags are disguised, so that a table around it does not count its cells."""
    mark = re.match(r"(<mtable><mtr><mtd[^>]*>)<mtext[^>]*>" + RULES + "</mtext>", table[0])
    if not mark:
        return table[0].replace("<", "\ue003")
    rows, columns = mark[2].split(","), mark[3].split(",")
    lines = (mark[1] + table[0][mark.end() :]).split("<mtr>")[1:]
    result = '<mtable class="ruled">'
    for i, line in enumerate(lines):
        result += "<mtr>"
        cells = line.split("<mtd")[1:]
        for j, cell in enumerate(cells):
            has_rule = {
                "rule-above": str(i) in rows,
                "rule-left": str(j) in columns,
                "rule-below": i + 1 == len(lines) and str(i + 1) in rows,
                "rule-right": j + 1 == len(cells) and str(j + 1) in columns,
            }
            classes = " ".join(name for name, has in has_rule.items() if has)
            result += f'<mtd class="{classes}"{cell}' if classes else f"<mtd{cell}"
    return result.replace("<", "\ue003")


def _raw(html: str) -> Node:
    return node("RawInline", ["html", html])


def _raw_block(html: str) -> Node:
    return node("RawBlock", ["html", html])


def _math(tex: str) -> Node:
    return node("Math", [{"t": "InlineMath"}, tex])


def _framed(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        shown, description, caption = figure_parts(item, document)
        picture = (
            _image(shown, document.images[shown], description) if isinstance(shown, str) else to_svg(shown, description)
        )
        return [_raw_block(f"<figure>{picture}<figcaption>"), *caption, _raw_block("</figcaption></figure>")]
    if has_class(item, "Div", "unit"):
        return _folded(item, is_open=not document.fold and not has_class(item, "Div", "hint"))
    return None


def _image(name: str, data: bytes, description: str) -> str:
    address = f"data:{MEDIA_TYPES[name.rpartition('.')[2]]};base64,{b64encode(data).decode()}"
    return f'<img src="{address}" alt="{escape(description)}">'


def _folded(unit: Node, *, is_open: bool) -> list[Node]:
    """A step or a hint is a disclosure under its run-in heading, which needs no script."""
    blocks: list[Node] = unit["c"][1]
    paragraph = opening_paragraph(blocks[0])
    if paragraph is None or not (has_class(unit, "Div", "step") or has_class(unit, "Div", "hint")):
        return blocks
    summary = node("Plain", [_raw("<summary>"), paragraph["c"].pop(0), _raw("</summary>")])
    return [_raw_block("<details open>" if is_open else "<details>"), summary, *blocks, _raw_block("</details>")]


def _styled(item: Node) -> list[Node] | None:
    if item["t"] == "Math":
        return [node("Math", [item["c"][0], with_marked_rules(item["c"][1])])]
    if item["t"] == "Header":
        return [node("Header", [item["c"][0] + 1, *item["c"][1:]])]
    if has_class(item, "Div", "title"):
        return [node("Header", [1, ["", [], []], item["c"][1][0]["c"]])]
    if has_class(item, "Div", "keep"):
        return list(item["c"][1])
    if has_class(item, "Div", "equation"):
        return [node("Plain", _equation(EquationBlock.of(item)))]
    return None


def _equation(equation: EquationBlock) -> list[Node]:
    """Each piece is a formula of its own, so that a narrow screen wraps the line instead of cutting it off."""
    anchor = f' id="{equation.anchor}"' if equation.anchor else ""
    classes = " ".join(["lines", *["aligned"] * equation.is_aligned, *["small"] * equation.is_small])
    inlines = [_raw(f'<div class="equation"{anchor}><div class="{classes}">')]
    for left, pieces in equation.lines:
        if equation.is_aligned:
            inlines += [_raw('<span class="left">'), *([_math(left)] if left else []), _raw("</span>")]
        inlines.append(_raw('<span class="right"><span class="statement">'))
        continues = bool(left)
        for piece in pieces:
            tex = piece.removesuffix(r"\qquad")
            inlines.append(_math("{}" + tex if continues or re.match(r"=|\\approx", tex) else tex))
            continues = tex == piece
            inlines += [] if continues else [_raw('</span><span class="statement">')]
        inlines.append(_raw("</span></span>"))
    number = f'<span class="number">({equation.number})</span>' if equation.number else ""
    return [*inlines, _raw(f"</div>{number}</div>")]
