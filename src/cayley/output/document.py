"""The tree that every writer starts from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cayley._errors import CaseError, refusal
from cayley.document.figures.drawing import Drawing
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.output.pandoc import Node
from cayley.reading.text.source import Text


@dataclass(frozen=True)
class Document:
    """Besides pandoc's own nodes, the blocks hold these, which each writer styles.

    Div title, byline, source, derivation, answer.
    Div contents, which holds its heading and then a list of links.
    Div unit: a run-in heading with what belongs to it. It may also be a step or a hint.
    Div keep: text that stays with the display after it.
    Div equation, whose one paragraph is its mathematics, and which may have a `number` and a `stop`.
    Div figure, with a `drawing` or an `image`, a paragraph that describes it, and its caption.
    Formula: the number of one of `ours`. Pandoc's Math is for the author's.
    Span lead: a run-in heading. Link ref: the number of an equation.

    `texts` and `formulas` are the author's, in which a fault that only a typesetter finds is looked for.
    """

    blocks: list[Node]
    stem: str
    title: str
    author: str
    paper: str
    fold: bool
    ours: Sequence[Box | Display]
    drawings: Sequence[Drawing]
    images: Mapping[str, bytes]
    texts: Sequence[Text]
    formulas: Mapping[str, Text]

    def box(self, formula: Node) -> Box:
        """Of a Formula in the text."""
        found: Box | Display = self.ours[formula["c"]]
        assert isinstance(found, Box)
        return found


def glyph_error(document: Document, characters: str | None, engine: str) -> CaseError | None:
    """Where the author typed what the fonts of an engine lack."""
    character = characters[:1] if characters else ""
    sources = (text.source for text in document.texts)
    source = next((source for source in sources if character and character in source.text), None)
    if source is None:
        return None
    message = f"found {character} (U+{ord(character):04X}), for which the fonts of {engine} have no glyph"
    return refusal(source.position(source.text.index(character)), message)


TOO_WIDE = "this display is too wide for the page, even at 80 %; break it into lines with aligned"


def excerpt_error(text: Text, excerpt: str, message: str) -> CaseError:
    """A formula may have been rewritten since it was typed, so its beginning is enough."""
    if re.fullmatch(r"\\[A-Za-z]+", excerpt) and (
        command := re.search(re.escape(excerpt) + "(?![A-Za-z])", text.value)
    ):
        return text.error(message, command.start())
    starts = (text.value.find(excerpt[:length]) for length in (len(excerpt), 12, 4))
    return text.error(message, next((start for start in starts if start >= 0), 0))
