"""The parsing of the author's Markdown and citations, in pandoc's sandbox."""

import re
from pathlib import Path

from cayley._errors import TypesetError
from cayley.pandoc.ast import Cite, CodeBlock, Node, Para
from cayley.pandoc.conversion import parse_sandboxed, run_citeproc
from cayley.pandoc.tree import descendants, inlines_of, rewrite
from cayley.reading.author.diagnostics import excerpt_error
from cayley.reading.author.labels import QUARTO_REFERENCE
from cayley.reading.author.latex import parse_raw_latex
from cayley.reading.author.markers import MARKER
from cayley.reading.text.source import Text

_DIALECT = (
    "markdown_strict+tex_math_dollars+tex_math_single_backslash+raw_tex+latex_macros+backtick_code_blocks+fenced_code_blocks"
    "+pipe_tables+grid_tables+table_captions+footnotes+smart+all_symbols_escapable+intraword_underscores+space_in_atx_header"
    "+startnum+fancy_lists+lists_without_preceding_blankline+escaped_line_breaks+header_attributes+link_attributes"
    "+bracketed_spans+strikeout-raw_html"
)


def parse_markdown(markdown: str, text: Text, macros: str, bibliography: Path | None, points: str) -> list[Node]:
    """Return the unsanitised tree. `macros` holds the definitions from earlier passages."""
    if deep := re.search(r"(?:\[[^][]*){13}|(?:>\s*){30}|\{{60}", markdown):
        raise excerpt_error(text, deep[0], "this is nested deeper than the limit")
    dialect = _DIALECT + "+citations" * bool(bibliography)

    def parse(markdown: str, depth: int) -> list[Node]:
        def reparse(node: Node) -> list[Node] | None:
            """Parse a code block again if it holds a block marker, since it was only indented too far."""
            if isinstance(node, CodeBlock) and depth < 8 and any(m[1] != "value" for m in MARKER.finditer(node.text)):
                return parse(node.text, depth + 1)
            return None

        return rewrite(parse_sandboxed(f"{macros}\n\n{markdown}", dialect), reparse)

    try:
        tree = parse_raw_latex(parse(markdown, 0), points)
        return _format_citations(rewrite(tree, _unwrap_cross_reference), bibliography) if bibliography else tree
    except TypesetError as error:
        if missing := re.search(r"citation (\S+) not found", str(error)):
            message = f"found the citation {missing[1]}, which is not in the bibliography"
            raise excerpt_error(text, ("@" if "@" + missing[1] in text.value else "") + missing[1], message) from None
        raise text.error(f"this text cannot be read: {' '.join(str(error).split()[2:40])}") from None


def _unwrap_cross_reference(node: Node) -> list[Node] | None:
    """Restore the text of a Quarto cross-reference, which pandoc takes for a citation."""
    if isinstance(node, Cite) and all(QUARTO_REFERENCE.match("@" + citation.key) for citation in node.citations):
        return node.content
    return None


def _format_citations(tree: list[Node], bibliography: Path) -> list[Node]:
    """Write out the citations and append the references. Only the citations go to pandoc, one in each paragraph."""
    cites = [node for node in descendants(tree) if isinstance(node, Cite)]
    if not cites:
        return tree
    blocks = run_citeproc([Para([cite]) for cite in cites], bibliography)
    for cite, paragraph in zip(cites, blocks, strict=False):
        cite.citations, cite.content = [], inlines_of(paragraph)
    return [*tree, *blocks[len(cites) :]]
