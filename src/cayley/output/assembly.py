"""One tree from the manuscript: our derivations spliced into the author's text, case within case."""

import re
from dataclasses import dataclass
from functools import partial

from cayley._errors import refusal
from cayley.document.composing import Manuscript, Part
from cayley.formulas.typed import MARK
from cayley.output import pandoc
from cayley.output.author.text import AuthorText, plain
from cayley.output.document import Document
from cayley.output.pandoc import Node
from cayley.output.structure import contents, structured
from cayley.output.tree import descendants, div, has_class, node, rewrite, words
from cayley.reading.case import CaseFile
from cayley.reading.text.literate import INLINE_VALUE

_OUR_DIALECT = "markdown_strict+tex_math_dollars+bracketed_spans+link_attributes+fenced_divs+smart-raw_html"
_SLOT = "\ue000"


def assemble(manuscript: Manuscript) -> Document:
    file, author = manuscript.main.file, AuthorText(manuscript.words.figure)
    heading = {key: author.line(text, file) for key, text in file.heading.items()}
    body = _Assembler(manuscript, author, _our_pieces(manuscript)).part(manuscript.main, 1)
    author.report()
    body = structured(body)
    edition = manuscript.words.editions.get(manuscript.edition)
    blocks = [
        *_title_block(heading, edition),
        *([contents(body, manuscript.words.contents)] if file.contents else []),
        *body,
    ]
    author.texts += [request.name for part in manuscript.main.parts() for request in part.file.requests[:1]]
    title, name = plain(heading.get("title", [])) or file.path.stem, plain(heading.get("author", []))
    return Document(
        blocks=blocks,
        stem=file.path.stem,
        title=title,
        author=name,
        paper=file.paper,
        fold=file.fold,
        ours=[formula.content for formula in manuscript.page.insets.formulas],
        drawings=manuscript.page.insets.drawings,
        images=author.images,
        texts=author.texts,
        formulas=author.formulas,
    )


def _our_pieces(manuscript: Manuscript) -> dict[str, list[Node]]:
    """All in one run of pandoc."""
    pieces = [
        piece
        for part in manuscript.main.parts()
        for piece in (part.caption, part.opening, *part.blocks, *part.values.values(), part.ending)
        if isinstance(piece, str) and piece
    ]
    markdown = "".join(f"::::: part\n\n{piece}\n\n:::::\n\n" for piece in pieces)
    parsed = rewrite(pandoc.parse_ours(markdown, _OUR_DIALECT), _compact) if pieces else []
    return {"": []} | {piece: part["c"][1] for piece, part in zip(pieces, parsed, strict=True)}


def _compact(item: Node) -> list[Node] | None:
    """Our formulas become references. The words of a line become one node, which every later stage handles faster."""
    if item["t"] == "Math" and (found := MARK.fullmatch(item["c"][1])):
        return [node("Formula", int(found[1]))]
    if item["t"] != "Para":
        return None
    inlines: list[Node] = []
    for inline in item["c"]:
        if (
            inline["t"] == "Str"
            and [before["t"] for before in inlines[-2:]] == ["Str", "Space"]
            and inlines[-2]["c"][0].isalpha()
        ):
            inlines[-2:] = [node("Str", f"{inlines[-2]['c']} {inline['c']}")]
        else:
            inlines.append(inline)
    return [node("Para", inlines)]


@dataclass
class _Assembler:
    manuscript: Manuscript
    author: AuthorText
    pieces: dict[str, list[Node]]

    def ours(self, piece: str, level: int = 1) -> list[Node]:
        """With the author's hints put in."""

        def quoted(item: Node) -> list[Node] | None:
            if not has_class(item, "Span", "quote"):
                return None
            paragraphs = self.author.prose(*self.manuscript.page.insets.quotes[int(dict(item["c"][0][2])["number"])])
            inlines = (p["c"] if p["t"] in ("Para", "Plain") else words(plain([p])) for p in paragraphs)
            return [inline for paragraph in inlines for inline in (*paragraph, {"t": "Space"})][:-1]

        return _from_level(rewrite(self.pieces[piece], quoted), level)

    def part(self, part: Part, level: int) -> list[Node]:
        """`level` is that of its own highest headings."""
        file, edition = part.file, self.manuscript.edition
        intro = self.author.prose(file.intro, file) if file.intro and edition != "answers" else []
        prose = _from_level(self.author.prose(file.prose, file, _with_slots(file)), level) if file.prose else []
        self.check_slots(file, prose)
        body, depth = [], level - 1
        for block in _for_edition(prose, edition):
            depth = block["c"][0] if block["t"] == "Header" else depth
            body += rewrite([block], partial(self.filled, part=part, level=depth + 1))
        opening = [*_for_edition(intro, edition), *self.ours(part.opening)]
        return [*rewrite(opening, partial(self.filled, part=part, level=level)), *body, *self.ours(part.ending, level)]

    def filled(self, item: Node, part: Part, level: int) -> list[Node] | None:
        if (number := _slot_number(item)) is not None and number < len(part.blocks):
            block = part.blocks[number]
            return (
                self.ours(block)
                if isinstance(block, str)
                else [b for inner in block for b in self.included(inner, level)]
            )
        if item["t"] == "Code" and (inline := INLINE_VALUE.fullmatch(item["c"][1])) and inline[1] in part.values:
            return list(self.ours(part.values[inline[1]])[0]["c"])
        return None

    def included(self, part: Part, level: int) -> list[Node]:
        title = part.file.heading.get("title")
        caption = [inline for block in self.ours(part.caption) for inline in (*block["c"], {"t": "Space"})]
        inlines = [*caption, *(self.author.line(title, part.file) if title else [])]
        heading = [node("Header", [min(level, 5), ["", [], []], inlines])] if inlines else []
        return [*heading, *self.part(part, level + bool(heading))]

    @staticmethod
    def check_slots(file: CaseFile, prose: list[Node]) -> None:
        found = {_slot_number(item) for item in descendants(prose)}
        for number, block in enumerate(file.blocks):
            if file.prose and number not in found:
                message = "this block is swallowed by the text before it; look for an unclosed $, ` or ["
                raise refusal(file.prose.source.position(file.prose.start + block.start), message)


def _with_slots(file: CaseFile) -> str:
    text = file.prose.value if file.prose else ""
    for number, block in reversed(list(enumerate(file.blocks))):
        text = f"{text[: block.start]}\n```\n{_SLOT}{number}\n```\n\n{text[block.end :]}"
    return text


def _slot_number(item: Node) -> int | None:
    slot = re.fullmatch(_SLOT + r"(\d{1,6})", item["c"][1]) if item["t"] == "CodeBlock" else None
    return int(slot[1]) if slot else None


def _for_edition(blocks: list[Node], edition: str) -> list[Node]:
    """What the author marks as a solution is only in the worked edition. The answers keep nothing but the headings."""

    def unwrapped(item: Node) -> list[Node] | None:
        if not has_class(item, "Div", "solution"):
            return None
        blocks = (node("Para", block["c"]) if block["t"] == "Plain" else block for block in item["c"][1])
        return [block for block in blocks if edition == "worked" or _slot_number(block) is not None]

    kept: list[Node] = rewrite(blocks, unwrapped)
    return [
        block for block in kept if edition != "answers" or block["t"] == "Header" or _slot_number(block) is not None
    ]


def _title_block(heading: dict[str, list[Node]], edition: str | None) -> list[Node]:
    entries = [heading[key] for key in ("course", "author", "student", "date") if key in heading]
    entries += [words(edition)] if edition else []
    byline = [inline for entry in entries for inline in (node("Str", "\u00a0· "), *entry)][1:]
    lines = {"title": heading.get("title"), "byline": byline, "source": heading.get("source")}
    return [div([name], [node("Plain", inlines)]) for name, inlines in lines.items() if inlines]


def _from_level(blocks: list[Node], level: int) -> list[Node]:
    headers = [item for item in descendants(blocks) if item["t"] == "Header"]
    top = min((header["c"][0] for header in headers), default=1)
    for header in headers:
        header["c"][0] = min(header["c"][0] - top + level, 5)
    return blocks
