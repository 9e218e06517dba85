"""One tree from the manuscript: our derivations spliced into the author's text, and the equations numbered."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cayley._errors import refusal
from cayley.document.composing import Manuscript
from cayley.document.figures.drawing import Drawing
from cayley.output import pandoc
from cayley.output.author import AuthorText, plain
from cayley.output.pandoc import Node
from cayley.output.tree import descendants, div, has_class, node, rewrite
from cayley.reading.literate import INLINE_VALUE

_OUR_DIALECT = "markdown_strict+tex_math_dollars+bracketed_spans+link_attributes+fenced_divs+smart-raw_html"
_SLOT = "\ue000"
_BLANK = ("Space", "SoftBreak")


@dataclass(frozen=True)
class Document:
    """Besides pandoc's own nodes, the blocks hold these, which each writer styles.

    Div: title, byline, source, derivation, answer, keep (text that stays with the display after it), and equation,
    whose one paragraph is its mathematics and which may have a `number`. A Div figure has
    the `drawing` of that number, a paragraph that describes it, and one that is its caption. Span: lead. Link: ref.
    """

    blocks: list[Node]
    title: str
    author: str
    paper: str
    drawings: Sequence[Drawing]


def assemble(manuscript: Manuscript) -> Document:
    file, author = manuscript.file, AuthorText()
    heading = {key: author.line(text) for key, text in file.heading.items()}
    intro = author.prose(file.intro) if file.intro else []
    prose = author.prose(file.prose, _with_slots(manuscript)) if file.prose else []
    author.report()
    pieces = [*manuscript.blocks, *manuscript.values.values(), manuscript.ending]
    ours = _our_pieces(pieces)
    values = {name: blocks[0]["c"] for name, blocks in zip(manuscript.values, ours[len(file.blocks) :], strict=False)}
    filled = set()

    def fill(item: Node) -> list[Node] | None:
        if item["t"] == "CodeBlock" and (slot := re.fullmatch(_SLOT + r"(\d+)", item["c"][1])):
            filled.add(int(slot[1]))
            return list(ours[int(slot[1])]) if int(slot[1]) < len(file.blocks) else None
        if item["t"] == "Code" and (inline := INLINE_VALUE.fullmatch(item["c"][1])):
            return values.get(inline[1])
        return None

    body = [*intro, *rewrite(_from_level_one(prose), fill), *ours[-1]]
    for number, block in enumerate(file.blocks):
        if file.prose and number not in filled:
            message = "this derive block is swallowed by the text before it; look for an unclosed $, ` or ["
            raise refusal(file.prose.source.position(file.prose.start + block.start), message)
    title = plain(heading.get("title", [])) or file.path.stem
    blocks = [*_title_block(heading), *_numbered(rewrite(body, _displays_apart))]
    return Document(blocks, title, plain(heading.get("author", [])), file.paper, manuscript.page.drawings)


def _our_pieces(pieces: list[str]) -> list[list[Node]]:
    """All in one run of pandoc. A display that a template wrote itself is treated like the printer's."""
    markdown = "".join(f"::::: part\n\n{piece}\n\n:::::\n\n" for piece in pieces)
    markdown = re.sub(r"(?m)^\$\$.*\$\$", lambda own: f"[{own[0]}]{{.equation}}".replace("qquad ", "qquad\n"), markdown)
    return [part["c"][1] for part in pandoc.parse(markdown, _OUR_DIALECT)]


def _with_slots(manuscript: Manuscript) -> str:
    file = manuscript.file
    text = file.prose.value if file.prose else ""
    for number, block in reversed(list(enumerate(file.blocks))):
        text = f"{text[: block.start]}\n```\n{_SLOT}{number}\n```\n\n{text[block.end :]}"
    return text


def _title_block(heading: dict[str, list[Node]]) -> list[Node]:
    byline = [heading[key] for key in ("author", "date") if key in heading]
    lines = {
        "title": heading.get("title"),
        "byline": [*byline[0], node("Str", "\u00a0·\u00a0"), *byline[1]]
        if len(byline) > 1
        else next(iter(byline), None),
        "source": heading.get("source"),
    }
    return [div([name], [node("Plain", inlines)]) for name, inlines in lines.items() if inlines]


def _from_level_one(blocks: list[Node]) -> list[Node]:
    headers = [item for item in descendants(blocks) if item["t"] == "Header"]
    top = min((header["c"][0] for header in headers), default=1)
    for header in headers:
        header["c"][0] -= top - 1
    return blocks


def _displays_apart(item: Node) -> list[Node] | None:
    """A display leaves its paragraph for a block of its own, and takes along the punctuation that follows it."""
    if item["t"] not in ("Para", "Plain") or not any(has_class(inline, "Span", "equation") for inline in item["c"]):
        return None
    blocks, rest = [], list(item["c"])
    text: list[Node] = []
    while rest:
        inline = rest.pop(0)
        if not has_class(inline, "Span", "equation"):
            text += [inline] if text or inline["t"] not in _BLANK else []
            continue
        (anchor, classes, _), (math,) = inline["c"]
        tex = math["c"][1]
        if rest and rest[0]["t"] == "Str" and rest[0]["c"] in ".,;:":
            body, end = re.fullmatch(r"(?s)(.*?)(\s*\\end\{(?:aligned|gathered)\}|)", tex).groups()  # type: ignore[union-attr]
            tex = body + rest.pop(0)["c"].replace(":", r"{:}") + end
        blocks += [div(["keep"], [node("Para", text)])] if text else []
        blocks.append(div(classes, [node("Para", [node("Math", [{"t": "DisplayMath"}, tex])])], anchor))
        text = []
    return [*blocks, node("Para", text)] if text else blocks


def _numbered(blocks: list[Node]) -> list[Node]:
    numbers: dict[str, str] = {}
    for item in descendants(blocks):
        if has_class(item, "Div", "equation") and (anchor := item["c"][0][0]):
            numbers[anchor] = str(len(numbers) + 1)
            item["c"][0][2] = [["number", numbers[anchor]]]
    for item in descendants(blocks):
        if has_class(item, "Link", "ref"):
            item["c"][1] = [node("Str", f"({numbers[item['c'][2][0][1:]]})")]
    return blocks
