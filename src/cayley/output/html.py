"""One offline HTML file: MathML, with the style and a math font inside."""

import re
from base64 import b64encode
from html import escape

from cayley.document.templating import Templates
from cayley.output import pandoc
from cayley.output.assembly import Document
from cayley.output.equations import RULES, EquationBlock, with_marked_rules
from cayley.output.pandoc import Node
from cayley.output.tree import has_class, node, rewrite


def to_html(document: Document, templates: Templates) -> bytes:
    body = pandoc.write(rewrite(document.blocks, _styled), "html", "--mathml")
    body = re.sub(r'(?s)<annotation encoding="application/x-tex">.*?</annotation>|</?semantics>| xmlns="[^"]*"', "", body)
    body = re.sub(r'(?s)<mtable>(<mtr><mtd[^>]*>)<mtext[^>]*>' + RULES + r"</mtext>(.*?)</mtable>", _ruled, body)
    font = b64encode(templates.read_bytes("page/fonts/stix-two-math.woff2")).decode()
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


def _math(tex: str) -> Node:
    return node("Math", [{"t": "InlineMath"}, tex])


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
        inlines.append(_raw('<span class="right">'))
        for k, piece in enumerate(pieces):
            continues = k or left or re.match(r"=|\\approx", piece)
            inlines.append(_math("{}" + piece if continues else piece))
        inlines.append(_raw("</span>"))
    number = f'<span class="number">({equation.number})</span>' if equation.number else ""
    return [*inlines, _raw(f"</div>{number}</div>")]
