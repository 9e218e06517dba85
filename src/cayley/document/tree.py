"""The tree that every writer starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from cayley.document.figures.drawing import Drawing
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.pandoc.conversion import Node
from cayley.reading.text.source import Text


@dataclass(frozen=True)
class Document:
    """Besides pandoc's own nodes, the blocks hold these, which each writer styles.

    Div title, byline, source, derivation, answer, page-break.
    Div running-header with its three places, and name-line with its labels.
    Div space, with a `height` in points; a negative one is the rest of the page.
    Div passage: a theorem or the like, which may be in italic. Div captioned: a table with its caption.
    Div contents, which holds its heading and then a list of links.
    Div unit: a run-in heading with what belongs to it. It may also be a step or a hint.
    Div keep: text that stays with the display after it.
    Div equation, whose one paragraph is its mathematics, and which may have a `number` and a `stop`.
    Div rows: a display in which each Div row has its cells, and may have a `number`.
    Div figure, with a `drawing` or an `image`, a paragraph that describes it, and its caption.
    It may have a `width`, a `height` or a `scale`.
    Formula: the number of one of `ours`. Pandoc's Math is for the author's.
    Span lead: a run-in heading. Span qed: the end of a proof.
    Link ref: the number of an equation. Link case: to the output of another case, without its suffix.

    A fault that only a typesetter finds is looked for in the author's `texts`, `formulas` and `image_places`.
    """

    blocks: list[Node]
    stem: str
    title: str
    author: str
    paper: str
    fold: bool
    fonts: Sequence[Path | Text]
    ours: Sequence[Box | Display]
    drawings: Sequence[Drawing]
    images: Mapping[str, bytes]
    image_places: Mapping[str, Text]
    texts: Sequence[Text]
    formulas: Mapping[str, Text]

    def box(self, formula: Node) -> Box:
        """Of a Formula in the text."""
        found: Box | Display = self.ours[formula["c"]]
        assert isinstance(found, Box)
        return found
