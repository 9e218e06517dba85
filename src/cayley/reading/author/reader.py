"""The author's text as a pandoc tree, with nothing left in it that could act as code."""

import re
from collections.abc import Mapping
from typing import Any

from cayley.document.assembly.edition_source import markdown_of
from cayley.document.sheet.manuscript import Passage
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import node, rewrite, words
from cayley.reading.author.figures import Pictures
from cayley.reading.author.formulas import Formulas
from cayley.reading.author.labels import Labels, Place
from cayley.reading.author.macros import check_macros
from cayley.reading.author.markdown import parsed
from cayley.reading.author.preprocessor import preprocess
from cayley.reading.author.sanitiser import Cleaner
from cayley.reading.case import CaseFile
from cayley.reading.text.source import ErrorCollector, Text

_MATH_IN_TEXT = re.compile(r"(?<!\\)\$(?!\s)([^$]*[^\s$\\])\$(?!\d)")
_NO_GLYPH = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd-\uffff]")
_DEFINITION = re.compile(r"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)(?![A-Za-z])")


class AuthorReader:
    """Reads the pieces of one document; `settled` then raises for all that was wrong with them."""

    def __init__(self, words: Any, edition: str) -> None:
        self.words, self.edition, self.problems = words, edition, ErrorCollector()
        self.labels = Labels()
        self.formulas, self.pictures = Formulas(self.labels), Pictures(words.figure, self.labels)
        self.texts: list[Text] = []
        self._macros: dict[str, None] = {}

    def line(self, text: Text, file: CaseFile) -> list[Node]:
        """A title or a name: plain text, with mathematics between dollar signs."""
        inlines: list[Node] = []
        for k, piece in enumerate(_MATH_IN_TEXT.split(re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", text.value).strip())):
            inlines += [node("Math", [{"t": "InlineMath"}, piece])] if k % 2 else words(piece.replace(r"\$", "$"))
        self._note(text)
        return Cleaner(self, Place(text, file), {}).cleaned(inlines)

    def prose(self, passage: Passage) -> list[Node]:
        """With a node Mark wherever we put something in."""
        self._note(passage.prose.text)
        markdown = markdown_of(passage, self.edition)
        return self.read(markdown, Place(passage.prose.text, passage.file), passage.values_tex)

    def read(self, markdown: str, place: Place, values: Mapping[int, str]) -> list[Node]:
        with self.problems.collect():
            # A macro may be redefined, so those of earlier passages are provided, and do not clash.
            macros = "\n".join(self._macros)
            check_macros(place.text.with_value(f"{markdown}\n{macros}") if macros else place.text)
            loose = preprocess(re.sub(r"\\newcommand", r"\\renewcommand", markdown) if macros else markdown)
            points = self.words.points("2").split(maxsplit=1)[-1].strip()
            tree = parsed(loose.markdown, place.text, macros, place.file.bibliography, points)
            return Cleaner(self, place, values, loose.guessed).cleaned(tree)
        return []

    def define(self, tex: str) -> None:
        """From now on, every passage may use it."""
        if _DEFINITION.match(tex):
            self._macros[tex.strip()] = None

    def settled(self, blocks: list[Node]) -> list[Node]:
        """With the references resolved, now that all labels are known."""
        self.labels.keep_only(blocks)

        def change(item: Node) -> list[Node] | None:
            with self.problems.collect():
                return self.labels.resolved(item)
            return []

        blocks = rewrite(blocks, change)
        self.problems.raise_if_any()
        return blocks

    def _note(self, text: Text) -> None:
        self.texts.append(text)
        with self.problems.collect():
            if odd := _NO_GLYPH.search(text.value):
                raise text.error(f"found the character U+{ord(odd[0]):04X}, which has no glyph", odd.start())
