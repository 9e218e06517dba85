"""One tree from the manuscript: our derivations spliced into the author's text, case within case."""

from dataclasses import dataclass
from functools import partial

from cayley._errors import case_error
from cayley.document.assembly.answers_edition import answers_only, without_empty_sections
from cayley.document.assembly.environments import Blocks, problem_heading
from cayley.document.assembly.front_matter import front_matter
from cayley.document.assembly.marks_table import marks_table
from cayley.document.assembly.structure import contents, structured
from cayley.document.sheet.manuscript import Manuscript, ManuscriptPart, Passage
from cayley.document.tree import Document
from cayley.formulas.parser.templates import PLACEHOLDER
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, div, has_class, lifted_out, node, plain, rewrite, words
from cayley.reading.author.reader import AuthorReader

_OUR_DIALECT = "markdown_strict+tex_math_dollars+bracketed_spans+link_attributes+fenced_divs+smart-raw_html"


def assemble(manuscript: Manuscript) -> Document:
    file, author = manuscript.main.file, AuthorReader(manuscript.words, manuscript.edition)
    assembler = _Assembler(manuscript, author, _our_pieces(manuscript))
    heading = {key: author.line(text, file) for key, text in file.heading.items()}
    front = front_matter(file, author, heading, [] if manuscript.marks else assembler.inlines(manuscript.main.total))
    front += marks_table(manuscript.marks, manuscript.words) if manuscript.marks else []
    body = assembler.part(manuscript.main, 1)
    if manuscript.edition == "answers":
        body = without_empty_sections(body, words(manuscript.words.no_short_answer))
    body = structured(author.settled(body), manuscript.words.equation)
    blocks = [*front, *([contents(body, manuscript.words.contents)] if file.contents else []), *body]
    return Document(
        blocks=blocks or [node("Para", words("\u00a0"))],
        stem=file.path.stem,
        title=plain(heading.get("title", [])) or file.path.stem,
        author=plain(heading.get("author", [])),
        paper=file.paper,
        fold=file.fold,
        fonts=list(dict.fromkeys(font for part in manuscript.main.parts() for font in part.file.fonts)),
        ours=[formula.content for formula in manuscript.page.insets.formulas],
        drawings=manuscript.page.insets.drawings,
        images=author.pictures.images,
        image_places=author.pictures.places,
        texts=[*author.texts, *(request.name for part in manuscript.main.parts() for request in part.file.requests)],
        formulas=author.formulas.texts,
    )


def _our_pieces(manuscript: Manuscript) -> dict[str, list[Node]]:
    """All in one run of pandoc."""
    parts = list(manuscript.main.parts())
    passages = [*manuscript.quotes, *(passage for part in parts for passage in (part.intro, part.prose) if passage)]
    listed = [piece for part in parts for piece in (part.caption, part.total, part.opening, part.ending)]
    listed += [piece for passage in passages for piece in (*passage.generated.values(), *passage.closings.values())]
    pieces = list(dict.fromkeys(filter(None, listed)))
    markdown = "".join(f"::::: part\n\n{piece}\n\n:::::\n\n" for piece in pieces)
    parsed = rewrite(conversion.parse_trusted(markdown, _OUR_DIALECT), _compact) if pieces else []
    return {"": []} | {piece: part["c"][1] for piece, part in zip(pieces, parsed, strict=True)}


def _compact(item: Node) -> list[Node] | None:
    """Our formulas become references. The words of a line become one node, which every later stage handles faster."""
    if item["t"] == "Math" and (found := PLACEHOLDER.fullmatch(item["c"][1])):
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
    author: AuthorReader
    pieces: dict[str, list[Node]]

    def ours(self, piece: str, level: int = 1) -> list[Node]:
        """With the author's questions, hints and solutions put in."""

        def quoted(item: Node) -> list[Node] | None:
            if not has_class(item, "Span", "quote"):
                return lifted_out(item) if item["t"] == "Para" else None
            blocks = self.passage(self.manuscript.quotes[int(dict(item["c"][0][2])["number"])], 3, is_whole=True)
            first = blocks.pop(0)["c"] if blocks and blocks[0]["t"] in ("Para", "Plain") else []
            last = blocks.pop()["c"] if blocks and blocks[-1]["t"] == "Para" else []
            return [*first, *([node("Lifted", blocks)] if blocks or last else []), *last]

        return _from_level(rewrite(self.pieces[piece], quoted), level)

    def inlines(self, piece: str) -> list[Node]:
        return [inline for block in self.ours(piece) for inline in block["c"]]

    def part(self, part: ManuscriptPart, level: int) -> list[Node]:
        """`level` is that of its own highest headings."""
        intro = self.passage(part.intro, level) if part.intro else []
        prose = self.passage(part.prose, level) if part.prose else []
        return [*intro, *self.ours(part.opening), *prose, *self.ours(part.ending, level)]

    def passage(self, passage: Passage, level: int, *, is_whole: bool = False) -> list[Node]:
        blocks = Blocks(passage, self.author, self.ours).arranged(self.author.prose(passage))
        self.check_blocks(passage, blocks)
        if self.manuscript.edition == "answers" and not is_whole:
            blocks = answers_only(blocks)
        body, depth, inner = [], level - 1, level
        for block in _from_level(blocks, level):
            depth = block["c"][0] if block["t"] == "Header" else depth
            inner = depth + 1 if block["t"] in ("Header", "Problem") else inner
            body += rewrite([block], partial(self.filled, passage=passage, level=inner))
        return body

    def filled(self, item: Node, passage: Passage, level: int) -> list[Node] | None:
        if item["t"] == "Problem":
            return [node("Header", [min(level, 5), ["", [], []], item["c"]])]
        if item["t"] != "Mark":
            return None
        role, start = item["c"]
        if role == "value":
            return self.inlines(passage.generated[start]) if start in passage.generated else []
        included = [block for part in passage.included.get(start, ()) for block in self.included(part, level)]
        return included or self.ours(passage.generated.get(start, ""))

    def included(self, part: ManuscriptPart, level: int) -> list[Node]:
        title = self.author.line(text, part.file) if (text := part.file.heading.get("title")) else []
        inlines = problem_heading(self.inlines(part.caption), title, self.inlines(part.total))
        heading = [node("Header", [min(level, 5), ["", [], []], inlines])] if inlines else []
        starts_a_page = self.manuscript.edition == "problems" and part.file.question.new_page
        return [*[div(["page-break"], [])] * bool(starts_a_page), *heading, *self.part(part, level + bool(heading))]

    def check_blocks(self, passage: Passage, blocks: list[Node]) -> None:
        found = {item["c"][1] for item in descendants(blocks) if item["t"] == "Mark"}
        for block in passage.file.blocks if passage.prose is passage.file.prose else ():
            if block.span.start not in found and not self.author.problems.problems:
                message = "this block is swallowed by the text before it; look for an unclosed $, ` or ["
                raise case_error(passage.prose.position(block.span.start), message)


def _from_level(blocks: list[Node], level: int) -> list[Node]:
    headers = [item for item in descendants(blocks) if item["t"] == "Header"]
    top = min((header["c"][0] for header in headers), default=1)
    for header in headers:
        header["c"][0] = min(header["c"][0] - top + level, 5)
    return blocks
