"""Calls of the functions in `page/sheet.typ`."""

from cayley.document.tree import Document
from cayley.formulas.author.writers.typst import typst_string
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node
from cayley.writers.elements.blocks import height_of, inlines_of, numbered_rows, starts_with_a_relation, with_suffix


def raw(code: str, kind: str = "RawBlock") -> Node:
    return node(kind, ["typst", code])


def sheet(document: Document, slides: bool, item: Node) -> list[Node] | None:
    if has_class(item, "Span", "qed"):
        return [raw("#qed;", "RawInline")]
    match item["c"][0][1] if item["t"] == "Div" else []:
        case ["running-header"]:
            return [] if slides else [_call("#set page(header: running-header", inlines_of(item), ")")]
        case ["name-line"]:
            return [] if slides else [_call("#name-line", inlines_of(item))]
        case ["page-break"]:
            return [raw("#pagebreak(weak: true)")]
        case ["space"] if slides:
            return []
        case ["space"]:
            return [raw("#pagebreak(weak: true)" if (height := height_of(item)) is None else f"#room({height}pt)")]
        case ["passage", *styles]:
            return [raw(f"#passage({str('italic' in styles).lower()})["), *item["c"][1], raw("]")]
        case ["captioned"]:
            return [raw("#align(center)["), *item["c"][1], raw("]")]
        case ["rows"]:
            return [_rows(item, document)]
    return with_suffix(item, "-slides.pdf" if slides else ".pdf")


def _call(function: str, arguments: list[list[Node]], ending: str = "") -> Node:
    inlines = [part for inner in arguments for part in (raw("[", "RawInline"), *inner, raw("]", "RawInline"))]
    return node("Plain", [raw(function, "RawInline"), *inlines, raw(ending, "RawInline")])


def _rows(item: Node, document: Document) -> Node:
    rows, typed = numbered_rows(item), list(document.formulas)
    longest = max((cell for row in rows for cell in row.cells if cell in typed), key=len, default=None)
    inlines = [raw(f"#numbered-rows({'none' if longest is None else typed.index(longest)}", "RawInline")]
    for row in rows:
        number = f"[#{typst_string(f'({row.number})')}#metadata(none)<{row.anchor}>]" if row.number else "none"
        inlines.append(raw(f", ({number}", "RawInline"))
        for k, cell in enumerate(row.cells):
            math = [node("Math", [{"t": "DisplayMath"}, cell])] * bool(cell)
            gap = "#h(0.28em)" * (k % 2 and starts_with_a_relation(cell))
            inlines += [raw(f", [{gap}#in-row[", "RawInline"), *math, raw("]]", "RawInline")]
        inlines.append(raw(")", "RawInline"))
    return node("Plain", [*inlines, raw(")", "RawInline")])
