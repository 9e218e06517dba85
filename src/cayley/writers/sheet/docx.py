"""Paragraphs for Word. The running header stands once, at the top."""

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node, words
from cayley.writers.elements.blocks import height_of, inlines_of, numbered_rows, with_suffix

_PAGE_BREAK = '<w:p><w:r><w:br w:type="page"/></w:r></w:p>'


def sheet(item: Node) -> list[Node] | None:
    if has_class(item, "Span", "qed"):
        return words(" □")
    match item["c"][0][1] if item["t"] == "Div" else []:
        case ["running-header"]:
            return [
                node(
                    "Para",
                    [inline for entry in inlines_of(item) if entry for inline in (node("Str", "\u00a0· "), *entry)][1:],
                )
            ]
        case ["name-line"]:
            return [node("Para", [*label, *words(": " + "_" * 40)]) for label in inlines_of(item)]
        case ["page-break"]:
            return [node("RawBlock", ["openxml", _PAGE_BREAK])]
        case ["space"]:
            height = height_of(item)
            xml = (
                _PAGE_BREAK if height is None else f'<w:p><w:pPr><w:spacing w:after="{20 * height:.0f}"/></w:pPr></w:p>'
            )
            return [node("RawBlock", ["openxml", xml])]
        case ["rows"]:
            return [
                node("Para", [node("Math", [{"t": "DisplayMath"}, _line(row.cells, row.number)])])
                for row in numbered_rows(item)
            ]
    return with_suffix(item, ".docx")


def _line(cells: list[str], number: str) -> str:
    pairs = (" ".join(cells[start : start + 2]) for start in range(0, len(cells), 2))
    return r"\text{ }" * (not cells[0]) + r" \qquad ".join(
        [*filter(str.strip, pairs), *[rf"\text{{({number})}}"] * bool(number)]
    )
