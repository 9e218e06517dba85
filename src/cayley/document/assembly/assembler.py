"""The assembly of a manuscript into one tree, with derivations and included cases spliced into the author's prose."""

from dataclasses import dataclass
from functools import partial

from cayley._errors import case_error
from cayley.document.assembly.answers_edition import drop_empty_sections, keep_answers
from cayley.document.assembly.edition_source import edition_markdown
from cayley.document.assembly.environments import EnvironmentBuilder, problem_heading
from cayley.document.assembly.front_matter import front_matter
from cayley.document.assembly.marks_table import marks_table
from cayley.document.assembly.numbering import assign_numbers
from cayley.document.assembly.structure import add_structure, table_of_contents
from cayley.document.sheet.manuscript import Manuscript, ManuscriptPart, Passage
from cayley.document.tree import Document
from cayley.formulas.parser.templates import PLACEHOLDER
from cayley.pandoc import ast
from cayley.pandoc.ast import Header, Marker, Node, Para, ProblemHeading, Str
from cayley.pandoc.conversion import parse_trusted
from cayley.pandoc.tree import (
    children,
    descendants,
    div,
    inlines_of,
    is_span,
    lift_blocks,
    plain_text,
    rewrite,
    to_inlines,
)
from cayley.reading.author.labels import Origin
from cayley.reading.author.reader import AuthorReader

_DIALECT = "markdown_strict+tex_math_dollars+bracketed_spans+link_attributes+fenced_divs+smart-raw_html"
_MAX_LEVEL = 5


def assemble(manuscript: Manuscript) -> Document:
    file, words = manuscript.main.file, manuscript.words
    reader = AuthorReader(words, manuscript.edition)
    assembler = _Assembler(manuscript, reader, _parse_generated(manuscript))
    heading = {key: reader.read_line(text, file) for key, text in file.heading.items()}
    total = [] if manuscript.marks else assembler.inlines(manuscript.main.total)
    front = front_matter(file, reader, words, heading, total)
    front += marks_table(manuscript.marks, words) if manuscript.marks else []
    body = assembler.part(manuscript.main, 1)
    if manuscript.edition == "answers":
        body = drop_empty_sections(body, to_inlines(words.no_short_answer))
    body = assign_numbers(add_structure(reader.resolve_references(body)), words.equation)
    blocks = [*front, *([table_of_contents(body, words.contents)] if file.contents else []), *body]
    return Document(
        blocks=blocks or [Para([Str("\u00a0")])],
        stem=file.path.stem,
        title=plain_text(heading.get("title", [])) or file.path.stem,
        author=plain_text(heading.get("author", [])),
        paper=file.paper,
        fold=file.fold,
        fonts=list(dict.fromkeys(font for part in manuscript.main.parts() for font in part.file.fonts)),
        generated=[formula.content for formula in manuscript.page.placeholders.formulas],
        drawings=manuscript.page.placeholders.drawings,
        images=reader.figures.images,
        image_sources=reader.figures.sources,
        texts=[*reader.texts, *(request.name for part in manuscript.main.parts() for request in part.file.requests)],
        formula_sources=reader.formulas.sources,
    )


def _parse_generated(manuscript: Manuscript) -> dict[str, list[Node]]:
    """Map each piece of generated Markdown to its blocks. All pieces are parsed in one run of pandoc."""
    parts = list(manuscript.main.parts())
    passages = [*manuscript.quotes, *(passage for part in parts for passage in (part.intro, part.prose) if passage)]
    listed = [piece for part in parts for piece in (part.caption, part.total, part.opening, part.ending)]
    listed += [piece for passage in passages for piece in (*passage.generated.values(), *passage.closings.values())]
    pieces = list(dict.fromkeys(filter(None, listed)))
    markdown = "".join(f"::::: part\n\n{piece}\n\n:::::\n\n" for piece in pieces)
    divs = rewrite(parse_trusted(markdown, _DIALECT), _compact) if pieces else []
    return {"": []} | dict(zip(pieces, map(children, divs), strict=True))


def _compact(node: Node) -> list[Node] | None:
    """Turn formula placeholders into references. Merge the words of a line into one node, to speed up later passes."""
    if isinstance(node, ast.Math) and (match := PLACEHOLDER.fullmatch(node.text)):
        return [ast.FormulaRef(int(match[1]))]
    if not isinstance(node, Para):
        return None
    inlines: list[Node] = []
    for inline in node.content:
        previous = inlines[-2] if len(inlines) > 1 and isinstance(inlines[-1], ast.Space) else None
        if isinstance(inline, Str) and isinstance(previous, Str) and previous.text[0].isalpha():
            inlines[-2:] = [Str(f"{previous.text} {inline.text}")]
        else:
            inlines.append(inline)
    return [Para(inlines)]


@dataclass
class _Assembler:
    """The builder of a manuscript's blocks. Each `level` argument is that of the highest headings in the result."""

    manuscript: Manuscript
    reader: AuthorReader
    pieces: dict[str, list[Node]]

    def generated(self, piece: str, level: int = 1) -> list[Node]:
        """Return the blocks of generated Markdown, with the author's questions, hints and solutions spliced in."""

        def splice(node: Node) -> list[Node] | None:
            if not is_span(node, "quote"):
                return lift_blocks(node) if isinstance(node, Para) else None
            blocks = self.passage(self.manuscript.quotes[int(node.attr.get("number"))], 3, is_whole=True)
            first = inlines_of(blocks.pop(0)) if blocks and isinstance(blocks[0], ast.Paragraph) else []
            last = inlines_of(blocks.pop()) if blocks and isinstance(blocks[-1], Para) else []
            return [*first, *([ast.Lifted(blocks)] if blocks or last else []), *last]

        return _shift_headings(rewrite(self.pieces[piece], splice), level)

    def inlines(self, piece: str) -> list[Node]:
        return inlines_of(*self.generated(piece))

    def part(self, part: ManuscriptPart, level: int) -> list[Node]:
        intro = self.passage(part.intro, level) if part.intro else []
        prose = self.passage(part.prose, level) if part.prose else []
        return [*intro, *self.generated(part.opening), *prose, *self.generated(part.ending, level)]

    def passage(self, passage: Passage, level: int, *, is_whole: bool = False) -> list[Node]:
        edition, origin = self.manuscript.edition, Origin(passage.prose.text, passage.file)
        self.reader.register(origin.text)
        blocks = self.reader.read_markdown(edition_markdown(passage, edition), origin, passage.values_tex)
        blocks = EnvironmentBuilder(passage, self.reader, self.manuscript.words, self.generated).build(blocks)
        self.check_markers(passage, blocks)
        if edition == "answers" and not is_whole:
            blocks = keep_answers(blocks)
        body, depth, inner = [], level - 1, level
        for block in _shift_headings(blocks, level):
            depth = block.level if isinstance(block, Header) else depth
            inner = depth + 1 if isinstance(block, Header | ProblemHeading) else inner
            body += rewrite([block], partial(self.fill, passage, inner))
        return body

    def fill(self, passage: Passage, level: int, node: Node) -> list[Node] | None:
        """Replace a marker by the generated text or the included cases that it stands for."""
        if isinstance(node, ProblemHeading):
            return [Header(node.content, min(level, _MAX_LEVEL))]
        if not isinstance(node, Marker):
            return None
        piece = passage.generated.get(node.start, "")
        if node.role == "value":
            return self.inlines(piece)
        included = [block for part in passage.included.get(node.start, ()) for block in self.included(part, level)]
        return included or self.generated(piece)

    def included(self, part: ManuscriptPart, level: int) -> list[Node]:
        title = self.reader.read_line(text, part.file) if (text := part.file.heading.get("title")) else []
        inlines = problem_heading(self.inlines(part.caption), title, self.inlines(part.total))
        heading = [Header(inlines, min(level, _MAX_LEVEL))] if inlines else []
        starts_a_page = self.manuscript.edition == "problems" and part.file.question.new_page
        return [*[div(["page-break"], [])] * bool(starts_a_page), *heading, *self.part(part, level + bool(heading))]

    def check_markers(self, passage: Passage, blocks: list[Node]) -> None:
        """Raise an error if the marker of a derive or include block was lost in parsing."""
        starts = {node.start for node in descendants(blocks) if isinstance(node, Marker)}
        for block in passage.file.blocks if passage.prose is passage.file.prose else ():
            if block.span.start not in starts and not self.reader.errors.diagnostics:
                message = "this block is swallowed by the text before it; look for an unclosed $, ` or ["
                raise case_error(passage.prose.position(block.span.start), message)


def _shift_headings(blocks: list[Node], level: int) -> list[Node]:
    headers = [node for node in descendants(blocks) if isinstance(node, Header)]
    top = min((header.level for header in headers), default=1)
    for header in headers:
        header.level = min(header.level - top + level, _MAX_LEVEL)
    return blocks
