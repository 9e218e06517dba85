"""LaTeX in the prose, read by pandoc's LaTeX reader in its sandbox. What that does not know stays raw."""

import re
from collections.abc import Callable
from contextlib import suppress

from cayley._errors import TypesetError
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, node, rewrite
from cayley.reading.author.displays import ENVIRONMENT

RAW = ("RawInline", "RawBlock")
_ARGUMENT = r"(?:\s*\[[^]]*\]|\{(?:[^{}]|\{[^{}]*\})*\})"
# These arrange the page, or define something, and say nothing.
SILENT = re.compile(
    r"\\(?:(?:re)?new(?:command|environment)|providecommand|DeclareMathOperator|def|let)(?![A-Za-z])(?s:.*)|"
    r"(?:\\(?:noindent|indent|centering|raggedright|(?:small|med|big)skip|par|hfill|vfill|maketitle|"
    r"(?:this)?pagestyle|setlength|addtolength|theoremstyle|allowdisplaybreaks|nopagebreak|nolinebreak|protect|relax|sloppy|"
    r"qed|qedhere|[hv]?phantom|hspace|q?quad|enspace|normalsize|small|footnotesize|[lL]arge|hline|(?:top|mid|bottom)rule|"
    rf"index|geometry|hypersetup|graphicspath|parindent|parskip|itemsep|textwidth|linewidth)(?![A-Za-z])\*?{_ARGUMENT}*\s*)+"
)
OURS = re.compile(
    r"\\(?:(?P<refers>eqref|ref|[cC]ref|autoref)\*?\{(?P<to>[^{}]*)\}|label\{(?P<label>[^{}]*)\}|"
    r"(?P<breaks>newpage|clearpage|cleardoublepage|pagebreak)(?:\[\d\]|\{\})?|vspace\*?\{(?P<room>[^{}]*(?:\{[^{}]*\})?)\})\s*"
)
_LEFT_ALONE = re.compile(
    r"\\(?:input|include|subfile|import|subimport|lstinputlisting|inputminted|verbatiminput|bibliography|addbibresource|"
    r"title|author|date|today|if[a-z]*|else|fi|item|[egx]def)(?![A-Za-z])"
)
_PICTURES = ("tikzpicture", "circuitikz", "picture", "pspicture", "algorithmic")
_UNKNOWN = re.compile(r"(?s)(\\begin\s*\{([^{}]*)\})(.*)(\\end\s*\{\2\})\s*")
_OWN_LABEL = "\ue002"
_FIRST_LABELS = {"alph": "a", "Alph": "A", "roman": "i", "Roman": "I", "arabic": "1"}
_EXAM_LISTS = {"questions": "", "parts": "[(a)]", "subparts": "[i.]", "choices": "[A.]"}


def with_latex_read(tree: list[Node], points: str, depth: int = 0) -> list[Node]:
    """`points` is the word for those. What has been read stands in a node Latex."""
    pieces = list({item["c"][1]: None for item in descendants(tree) if item["t"] in RAW and _is_for_pandoc(item)})
    if not pieces:
        return tree
    read = dict(zip(pieces, _read([_respelt(piece, points) for piece in pieces]), strict=True))

    def spliced(item: Node) -> list[Node] | None:
        if item["t"] not in RAW or not (blocks := read.get(item["c"][1])):
            return None
        blocks = rewrite(blocks, _with_own_labels)
        if depth < 4:
            blocks = (
                with_latex_read(opened, points, depth + 1) if (opened := rewrite(blocks, _opened)) != blocks else blocks
            )
        if item["t"] == "RawBlock":
            return [node("Latex", blocks)]
        first, space = blocks[0], [{"t": "Space"}] * item["c"][1][-1].isspace()
        is_inline = len(blocks) == 1 and first["t"] in ("Para", "Plain")
        return [node("Latex", first["c"]), *space] if is_inline else [node("Lifted", [node("Latex", blocks)])]

    return rewrite(tree, spliced)


def _is_for_pandoc(raw: Node) -> bool:
    tex = raw["c"][1].strip()
    if raw["c"][0] == "source" or OURS.fullmatch(tex) or ENVIRONMENT.fullmatch(tex) or _LEFT_ALONE.match(tex):
        return False
    return not SILENT.fullmatch(tex) or bool(re.search(r"\n\s*\\(?:begin|(?:sub)*section|newpage)", tex))


def _respelt(tex: str, points: str) -> str:
    """Pandoc knows no lists of enumitem or of the exam class, and would drop the label of an item."""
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


def _read(pieces: list[str]) -> list[list[Node]]:
    """All in one run if that works, each in a quotation of its own. One that cannot be read gives nothing."""
    with suppress(TypesetError):
        quoted = "".join(f"\\begin{{quote}}\n{piece}\n\\end{{quote}}\n\n" for piece in pieces)
        blocks = conversion.parse(quoted, "latex+raw_tex-auto_identifiers")
        if [block["t"] for block in blocks] == ["BlockQuote"] * len(pieces):
            return [block["c"] for block in blocks]
    if len(pieces) == 1:
        return [[]]
    return [*_read(pieces[: len(pieces) // 2]), *_read(pieces[len(pieces) // 2 :])]


def _opened(item: Node) -> list[Node] | None:
    """The body of an unknown environment is still text."""
    found = _UNKNOWN.fullmatch(item["c"][1]) if item["t"] == "RawBlock" and item["c"][0] != "source" else None
    if not found or found[2] in _PICTURES or ENVIRONMENT.fullmatch(item["c"][1].strip()):
        return None
    return [
        node("RawBlock", ["source", found[1]]),
        node("RawBlock", ["tex", found[3]]),
        node("RawBlock", ["source", found[4]]),
    ]


def _with_own_labels(item: Node) -> list[Node] | None:
    """A list whose items all bring their labels needs none of ours."""
    if item["t"] not in ("BulletList", "OrderedList"):
        return None
    items = item["c"] if item["t"] == "BulletList" else item["c"][1]
    firsts = [blocks[0]["c"] for blocks in items if blocks and blocks[0]["t"] in ("Para", "Plain")]
    labelled = [inlines for inlines in firsts if inlines[:1] == [node("Str", _OWN_LABEL)]]
    for inlines in labelled:
        del inlines[0]
    if len(labelled) < len(items):
        return None
    return [node("BlockQuote", [node("Para", b["c"]) if b["t"] == "Plain" else b for blocks in items for b in blocks])]
