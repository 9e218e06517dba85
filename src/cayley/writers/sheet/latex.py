"""Calls of the macros in `page/sheet.tex`."""

from collections.abc import Callable

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node
from cayley.writers.elements.blocks import NumberedRow, height_of, inlines_of, numbered_rows, with_suffix


def raw(code: str, kind: str = "RawBlock") -> Node:
    return node(kind, ["latex", code])


def sheet(tag: Callable[[NumberedRow], str], item: Node) -> list[Node] | None:
    """`tag` numbers a row."""
    if has_class(item, "Span", "qed"):
        return [raw(r"\cayleyqed{}", "RawInline")]
    match item["c"][0][1] if item["t"] == "Div" else []:
        case ["running-header"]:
            return [_call(r"\cayleyheader", inlines_of(item))]
        case ["name-line"]:
            labels = inlines_of(item)
            pairs = (labels[start : start + 2] for start in range(0, len(labels), 2))
            return [_call(r"\cayleynames" if len(pair) > 1 else r"\cayleyname", pair) for pair in pairs]
        case ["page-break"]:
            return [raw(r"\clearpage")]
        case ["space"]:
            return [raw(r"\clearpage" if (height := height_of(item)) is None else rf"\cayleyroom{{{height}pt}}")]
        case ["passage", *styles]:
            return [
                raw(r"\par\smallskip\begingroup" + r"\itshape" * ("italic" in styles)),
                *item["c"][1],
                raw(r"\par\endgroup\smallskip"),
            ]
        case ["captioned"]:
            return [raw(r"\par\begingroup\centering"), *item["c"][1], raw(r"\par\endgroup")]
        case ["rows"]:
            rows = numbered_rows(item)
            name = "align*" if len(rows[0].cells) > 1 else "gather*"
            lines = (
                "{}" * row.cells[0].startswith("[") + " & ".join(row.cells) + tag(row) * bool(row.number)
                for row in rows
            )
            return [raw(f"\\begin{{{name}}}\n" + " \\\\\n".join(lines) + f"\n\\end{{{name}}}")]
    return with_suffix(item, ".pdf")


def _call(macro: str, arguments: list[list[Node]]) -> Node:
    inlines = [part for inner in arguments for part in (raw("{", "RawInline"), *inner, raw("}", "RawInline"))]
    return node("Plain", [raw(macro, "RawInline"), *inlines])
