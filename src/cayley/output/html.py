"""One offline HTML file: MathML, with the style and a math font inside."""

import re
from base64 import b64encode
from functools import partial
from html import escape

from cayley.document.templating import Templates
from cayley.output import pandoc
from cayley.output.assembly import Document
from cayley.output.drawings import figure_parts, to_svg
from cayley.output.equations import RULES, EquationBlock, with_marked_rules
from cayley.output.pandoc import Node
from cayley.output.tree import has_class, node, rewrite

# What pandoc writes, and what browsers set better.
_REPAIRS = (
    (r'<annotation encoding="application/x-tex">.*?</annotation>|</?semantics>| xmlns="[^"]*"', ""),
    (r'<mtd columnalign="center" style="text-align: center">', "<mtd>"),
    (r'(<mtd columnalign="\w+" style=")text-align: \w+;? ?', r"\1"),
    ('<mo accent="true">\u0307</mo>', '<mo accent="true">\u02d9</mo>'),
    ('<mo accent="true">\u0308</mo>', '<mo accent="true">\u00a8</mo>'),
    (r"(<mo>&#8289;</mo></mrow>(?:<mn>\d+</mn></msup>)?)(?=<mi|<mn|<msu)", r'\1<mspace width="0.17em"></mspace>'),
)


def to_html(document: Document, templates: Templates) -> bytes:
    def font(name: str) -> str:
        return "data:font/woff2;base64," + b64encode(templates.read_bytes(f"page/fonts/{name}.woff2")).decode()

    body = pandoc.write(rewrite(rewrite(document.blocks, partial(_figure, document)), _styled), "html", "--mathml")
    for pattern, replacement in _REPAIRS:
        body = re.sub(pattern, replacement, body, flags=re.S)
    body = re.sub(r"(?s)<mtable>(<mtr><mtd[^>]*>)<mtext[^>]*>" + RULES + r"</mtext>(.*?)</mtable>", _ruled, body)
    page = templates.get_template("page/page.html")
    return page.render(title=escape(document.title), author=escape(document.author), body=body, font=font).encode()


def _ruled(table: re.Match[str]) -> str:
    rows, columns = table[2].split(","), table[3].split(",")
    lines = []
    for i, row in enumerate((table[1] + table[4]).split("<mtr>")[1:]):
        cells = ""
        for j, cell in enumerate(row.split("<mtd")[1:]):
            classes = ["rule-above"] * (str(i) in rows) + ["rule-left"] * (str(j) in columns)
            cells += f'<mtd class="{" ".join(classes)}"{cell}' if classes else f"<mtd{cell}"
        lines.append(f"<mtr>{cells}")
    return f'<mtable class="ruled">{"".join(lines)}</mtable>'


def _raw(html: str) -> Node:
    return node("RawInline", ["html", html])


def _raw_block(html: str) -> Node:
    return node("RawBlock", ["html", html])


def _math(tex: str) -> Node:
    return node("Math", [{"t": "InlineMath"}, tex])


def _figure(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        drawing, description, caption = figure_parts(item, document.drawings)
        return [
            _raw_block("<figure>" + to_svg(drawing, description) + "<figcaption>"),
            *caption,
            _raw_block("</figcaption></figure>"),
        ]
    return None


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
