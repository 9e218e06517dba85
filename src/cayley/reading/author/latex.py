"""The parsing of LaTeX in the prose by pandoc's sandboxed LaTeX reader. What that reader does not know stays raw."""

import re
from collections.abc import Callable
from contextlib import suppress

from cayley._errors import TypesetError
from cayley.pandoc import ast
from cayley.pandoc.ast import BlockQuote, Latex, Node, Paragraph, Raw, RawBlock
from cayley.pandoc.conversion import parse_sandboxed
from cayley.pandoc.tree import children, descendants, plain_to_para, rewrite
from cayley.reading.author.displays import MATH_ENVIRONMENT

_ARGUMENT = r"(?:\s*\[[^]]*\]|\{(?:[^{}]|\{[^{}]*\})*\})"
# These commands only affect the layout or define something, and print no text.
IGNORED_COMMAND = re.compile(
    r"\\(?:(?:re)?new(?:command|environment)|providecommand|DeclareMathOperator|def|let)(?![A-Za-z])(?s:.*)|"
    r"(?:\\(?:noindent|indent|centering|raggedright|(?:small|med|big)skip|par|hfill|vfill|maketitle|"
    r"(?:this)?pagestyle|setlength|addtolength|theoremstyle|allowdisplaybreaks|nopagebreak|nolinebreak|protect|relax|sloppy|"
    r"qed|qedhere|[hv]?phantom|hspace|q?quad|enspace|normalsize|small|footnotesize|[lL]arge|hline|(?:top|mid|bottom)rule|"
    rf"index|geometry|hypersetup|graphicspath|parindent|parskip|itemsep|textwidth|linewidth)(?![A-Za-z])\*?{_ARGUMENT}*\s*)+"
)
# The sanitiser interprets these commands itself.
HANDLED_COMMAND = re.compile(
    r"\\(?:(?P<reference>eqref|ref|[cC]ref|autoref)\*?\{(?P<to>[^{}]*)\}|label\{(?P<label>[^{}]*)\}|"
    r"(?P<page_break>newpage|clearpage|cleardoublepage|pagebreak)(?:\[\d\]|\{\})?|vspace\*?\{(?P<length>[^{}]*(?:\{[^{}]*\})?)\})\s*"
)
_UNPARSED_COMMAND = re.compile(
    r"\\(?:input|include|subfile|import|subimport|lstinputlisting|inputminted|verbatiminput|bibliography|addbibresource|"
    r"title|author|date|today|if[a-z]*|else|fi|item|[egx]def)(?![A-Za-z])"
)
_PICTURES = ("tikzpicture", "circuitikz", "picture", "pspicture", "algorithmic")
_UNKNOWN = re.compile(r"(?s)(\\begin\s*\{([^{}]*)\})(.*)(\\end\s*\{\2\})\s*")
_OWN_LABEL = "\ue002"
_FIRST_LABELS = {"alph": "a", "Alph": "A", "roman": "i", "Roman": "I", "arabic": "1"}
_EXAM_LISTS = {"questions": "", "parts": "[(a)]", "subparts": "[i.]", "choices": "[A.]"}


def parse_raw_latex(tree: list[Node], points: str, depth: int = 0) -> list[Node]:
    """Replace the raw LaTeX that pandoc can parse by Latex nodes. `points` is the word that follows exam points."""
    pieces = list({node.text: None for node in descendants(tree) if isinstance(node, Raw) and _is_for_pandoc(node)})
    if not pieces:
        return tree
    parsed = dict(zip(pieces, _parse([_standardise(piece, points) for piece in pieces]), strict=True))

    def splice(node: Node) -> list[Node] | None:
        if not isinstance(node, Raw) or not (blocks := parsed.get(node.text)):
            return None
        blocks = rewrite(blocks, _apply_item_labels)
        if depth < 4 and (opened := rewrite(blocks, _open_environment)) != blocks:
            blocks = parse_raw_latex(opened, points, depth + 1)
        if isinstance(node, RawBlock):
            return [Latex(blocks)]
        if len(blocks) == 1 and isinstance(blocks[0], Paragraph):
            return [Latex(blocks[0].content), *[ast.Space()] * node.text[-1].isspace()]
        return [ast.Lifted([Latex(blocks)])]

    return rewrite(tree, splice)


def _is_for_pandoc(raw: Raw) -> bool:
    tex = raw.text.strip()
    is_handled = HANDLED_COMMAND.fullmatch(tex) or MATH_ENVIRONMENT.fullmatch(tex)
    if raw.format == "source" or is_handled or _UNPARSED_COMMAND.match(tex):
        return False
    return not IGNORED_COMMAND.fullmatch(tex) or bool(re.search(r"\n\s*\\(?:begin|(?:sub)*section|newpage)", tex))


def _standardise(tex: str, points: str) -> str:
    """Rewrite the lists of enumitem and the exam class, which pandoc lacks, and item labels, which it drops."""
    labels, lists = "|".join(_FIRST_LABELS), "|".join(_EXAM_LISTS)
    changes: dict[str, str | Callable[[re.Match[str]], str]] = {
        rf"(\\begin\{{enumerate\}})\s*\[[^]]*label\s*=[^]]*?(\(?)\\({labels})\*([.)]?)[^]]*\]": (
            lambda m: f"{m[1]}[{m[2]}{_FIRST_LABELS[m[3]]}{m[4]}]"
        ),
        rf"\\begin\{{({lists})\}}": lambda m: r"\begin{enumerate}" + _EXAM_LISTS[m[1]],
        rf"\\end\{{(?:{lists})\}}": r"\\end{enumerate}",
        r"\\(?:question|part|subpart|choice|[cC]orrect[cC]hoice)(?![A-Za-z{*])\s*(?:\[([\d.]+)\])?": (
            lambda m: r"\item " + rf"\emph{{({m[1]} {points})}} " * bool(m[1])
        ),
        r"\\(begin|end)\{description\}": r"\\\1{itemize}",
        r"\\item\s*\[((?:[^][$]|\$[^$]*\$)*)\]": lambda m: rf"\item {_OWN_LABEL}\textbf{{{m[1]}}}~",
        r"(?<=\d)( ?)%": r"\1\\%",
    }
    for pattern, replacement in changes.items():
        tex = re.sub(pattern, replacement, tex)
    return tex


def _parse(pieces: list[str]) -> list[list[Node]]:
    """Parse the pieces in one run, each in a quotation, and bisect on failure. An unreadable piece gives no blocks."""
    with suppress(TypesetError):
        quoted = "".join(f"\\begin{{quote}}\n{piece}\n\\end{{quote}}\n\n" for piece in pieces)
        blocks = parse_sandboxed(quoted, "latex+raw_tex-auto_identifiers")
        if list(map(type, blocks)) == [BlockQuote] * len(pieces):
            return list(map(children, blocks))
    if len(pieces) == 1:
        return [[]]
    return [*_parse(pieces[: len(pieces) // 2]), *_parse(pieces[len(pieces) // 2 :])]


def _open_environment(node: Node) -> list[Node] | None:
    """Split an unknown environment into its delimiters, which are printed as source, and its body, which is text."""
    if not isinstance(node, RawBlock) or node.format == "source" or MATH_ENVIRONMENT.fullmatch(node.text.strip()):
        return None
    if not (match := _UNKNOWN.fullmatch(node.text)) or match[2] in _PICTURES:
        return None
    return [RawBlock("source", match[1]), RawBlock("tex", match[3]), RawBlock("source", match[4])]


def _apply_item_labels(node: Node) -> list[Node] | None:
    """Turn a list into a quotation if each item has its own label, so that it gets no bullets or numbers."""
    if not isinstance(node, ast.BulletList | ast.OrderedList):
        return None
    firsts = [item[0].content for item in node.items if item and isinstance(item[0], Paragraph)]
    labelled = [inlines for inlines in firsts if inlines[:1] == [ast.Str(_OWN_LABEL)]]
    for inlines in labelled:
        del inlines[0]
    return [BlockQuote(plain_to_para(children(node)))] if len(labelled) == len(node.items) else None
