"""From the author's Markdown to pandoc's tree, in pandoc's sandbox."""

import re
from pathlib import Path

from cayley._errors import TypesetError
from cayley.document.assembly.edition_source import MARK
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, rewrite
from cayley.reading.author.labels import QUARTO_REFERENCE
from cayley.reading.author.latex import with_latex_read
from cayley.reading.text.source import Text
from cayley.writers.engines.errors import excerpt_error

_DIALECT = (
    "markdown_strict+tex_math_dollars+tex_math_single_backslash+raw_tex+latex_macros+backtick_code_blocks+fenced_code_blocks"
    "+pipe_tables+grid_tables+table_captions+footnotes+smart+all_symbols_escapable+intraword_underscores+space_in_atx_header"
    "+startnum+fancy_lists+lists_without_preceding_blankline+escaped_line_breaks+header_attributes+link_attributes"
    "+bracketed_spans+strikeout-raw_html"
)


def parsed(markdown: str, text: Text, macros: str, bibliography: Path | None, points: str) -> list[Node]:
    """`macros` are the definitions of the passages before it."""
    if deep := re.search(r"(?:\[[^][]*){13}|(?:>\s*){30}|\{{60}", markdown):
        raise excerpt_error(text, deep[0], "this is nested deeper than the limit")
    dialect = _DIALECT + "+citations" * bool(bibliography)

    def read(markdown: str, depth: int) -> list[Node]:
        def unindented(item: Node) -> list[Node] | None:
            """A block of ours that is indented too far is still no listing."""
            is_ours = item["t"] == "CodeBlock" and any(found[1] != "value" for found in MARK.finditer(item["c"][1]))
            return read(item["c"][1], depth + 1) if is_ours and depth < 8 else None

        return rewrite(conversion.parse(f"{macros}\n\n{markdown}", dialect), unindented)

    try:
        tree = with_latex_read(read(markdown, 0), points)
        return _with_citations(rewrite(tree, _without_false_citation), bibliography) if bibliography else tree
    except TypesetError as error:
        if missing := re.search(r"citation (\S+) not found", str(error)):
            message = f"found the citation {missing[1]}, which is not in the bibliography"
            raise excerpt_error(text, ("@" if "@" + missing[1] in text.value else "") + missing[1], message) from None
        raise text.error(f"this text cannot be read: {' '.join(str(error).split()[2:40])}") from None


def _without_false_citation(item: Node) -> list[Node] | None:
    is_reference = item["t"] == "Cite" and all(QUARTO_REFERENCE.match("@" + key["citationId"]) for key in item["c"][0])
    return list(item["c"][1]) if is_reference else None


def _with_citations(tree: list[Node], bibliography: Path) -> list[Node]:
    """Only the citations go to pandoc, each in a paragraph. The list of references follows them."""
    citations = [item for item in descendants(tree) if item["t"] == "Cite"]
    if not citations:
        return tree
    blocks = conversion.cited([{"t": "Para", "c": [citation]} for citation in citations], bibliography)
    for citation, paragraph in zip(citations, blocks, strict=False):
        citation["c"] = [[], paragraph["c"]]
    return [*tree, *blocks[len(citations) :]]
