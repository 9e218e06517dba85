"""The entry point that reads the author's prose and titles into sanitised pandoc trees."""

import re
from collections.abc import Mapping
from typing import Protocol

from cayley.pandoc.ast import Math, Node
from cayley.pandoc.tree import rewrite, to_inlines
from cayley.reading.author.figures import FigureReader
from cayley.reading.author.formulas import FormulaReader
from cayley.reading.author.labels import Labels, Origin
from cayley.reading.author.macros import check_macros
from cayley.reading.author.markdown import parse_markdown
from cayley.reading.author.preprocessor import preprocess
from cayley.reading.author.sanitiser import Sanitiser
from cayley.reading.case import CaseFile
from cayley.reading.text.source import ErrorCollector, Text

_MATH_IN_TEXT = re.compile(r"(?<!\\)\$(?!\s)([^$]*[^\s$\\])\$(?!\d)")
_NO_GLYPH = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd-\uffff]")
_DEFINITION = re.compile(r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)(?![A-Za-z])")


class CaptionWords(Protocol):
    """The words that the reader itself adds to the author's text."""

    figure: str
    table: str

    def points(self, number: str) -> str: ...


class AuthorReader:
    """The reader of the author's texts in one document. It collects errors, and `resolve_references` raises them."""

    def __init__(self, words: CaptionWords, edition: str) -> None:
        self.words, self.edition, self.errors = words, edition, ErrorCollector()
        self.labels = Labels()
        self.formulas, self.figures = FormulaReader(self.labels), FigureReader(words.figure, self.labels)
        self.texts: list[Text] = []
        self._macros: dict[str, None] = {}

    def read_line(self, text: Text, file: CaseFile) -> list[Node]:
        """Read a title or a name, which is plain text with mathematics between dollar signs."""
        inlines: list[Node] = []
        for k, piece in enumerate(_MATH_IN_TEXT.split(re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text.value).strip())):
            inlines += [Math(piece)] if k % 2 else to_inlines(piece.replace(r"\$", "$"))
        self.register(text)
        return Sanitiser(self, Origin(text, file), {}).sanitise(inlines)

    def read_markdown(self, markdown: str, origin: Origin, values: Mapping[int, str]) -> list[Node]:
        """Read Markdown that may contain markers. `values` has the TeX of each inline value, by its offset."""
        with self.errors.collect():
            # The macros of earlier passages come first. A passage may define one again, which must not clash.
            macros = "\n".join(self._macros)
            check_macros(origin.text.with_value(f"{markdown}\n{macros}") if macros else origin.text)
            markdown, guessed = preprocess(markdown.replace(r"\newcommand", r"\renewcommand") if macros else markdown)
            points = self.words.points("2").split(maxsplit=1)[-1].strip()
            tree = parse_markdown(markdown, origin.text, macros, origin.file.bibliography, points)
            return Sanitiser(self, origin, values, guessed).sanitise(tree)
        return []

    def define_macro(self, tex: str) -> None:
        """Make a macro available to all later passages. TeX that defines none is ignored."""
        if _DEFINITION.match(tex):
            self._macros[tex.strip()] = None

    def resolve_references(self, blocks: list[Node]) -> list[Node]:
        """Turn references into links, now that all labels are known, and raise the errors that were collected."""
        self.labels.keep_only(blocks)

        def resolve(node: Node) -> list[Node] | None:
            with self.errors.collect():
                return self.labels.resolve(node)
            return []

        blocks = rewrite(blocks, resolve)
        self.errors.raise_if_any()
        return blocks

    def register(self, text: Text) -> None:
        """Record a text of the document, and report a control or private-use character in it."""
        self.texts.append(text)
        with self.errors.collect():
            if match := _NO_GLYPH.search(text.value):
                raise text.error(f"found the character U+{ord(match[0]):04X}, which has no glyph", match.start())
