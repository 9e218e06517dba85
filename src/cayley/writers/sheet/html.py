"""Elements for the classes in `page/sheet.css`."""

from html import escape

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import div, has_class, node
from cayley.writers.elements.blocks import height_of, numbered_rows, starts_with_a_relation, with_suffix

_MARKERS = {"OneParen": "one-bracket", "TwoParens": "two-brackets"}


def raw(html: str, kind: str = "RawInline") -> Node:
    return node(kind, ["html", html])


def sheet(item: Node) -> list[Node] | None:
    if has_class(item, "Span", "qed"):
        return [raw('<span class="qed" role="img" aria-label="End of the proof"></span>')]
    if item["t"] == "OrderedList" and (name := _MARKERS.get(item["c"][0][2]["t"])):
        return [div([name, item["c"][0][1]["t"].lower()], [item])]
    match item["c"][0][1] if item["t"] == "Div" else []:
        case ["running-header"] | ["name-line"]:
            return [div(item["c"][0][1], [div([], [block]) for block in item["c"][1]])]
        case ["space"]:
            height = height_of(item)
            return [
                div(["page-break", "space"], []) if height is None else div(["space"], [], style=f"height: {height}pt")
            ]
        case ["passage", *styles]:
            return [div(["passage", *["italic"] * ("italic" in styles)], item["c"][1])]
        case ["rows"]:
            return [_rows(item)]
    return with_suffix(item, ".html")


def _rows(item: Node) -> Node:
    rows = numbered_rows(item)
    width = len(rows[0].cells)
    inlines = [raw(f'<div class="equation"><div class="lines rows" style="--cells: {width}">')]
    for row in rows:
        inlines.append(raw(f'<span id="{row.anchor}"></span>' if row.anchor else "<span></span>"))
        for k, cell in enumerate(row.cells):
            side = (
                "middle"
                if width == 1
                else "before"
                if k % 2 == 0
                else "after apart"
                if starts_with_a_relation(cell)
                else "after"
            )
            inlines += [
                raw(f'<span class="{side}">'),
                *[node("Math", [{"t": "DisplayMath"}, cell])] * bool(cell),
                raw("</span>"),
            ]
        inlines.append(raw(f'<span class="number">{escape(f"({row.number})") if row.number else ""}</span>'))
    return node("Plain", [*inlines, raw("</div></div>")])
