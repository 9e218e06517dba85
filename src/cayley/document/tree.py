"""The finished document tree, which is the input of every writer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from cayley.document.figures.drawing import Drawing
from cayley.formulas.boxes import Box
from cayley.formulas.display import Display
from cayley.pandoc.ast import Node
from cayley.reading.text.source import Text


@dataclass(frozen=True)
class Document:
    """A pandoc tree with the formulas, drawings, images and settings that it refers to.

    A FormulaRef indexes the `generated` formulas, and Math holds the author's. Each writer styles these classes:

    Div title, byline, source, derivation, answer, page-break.
    Div running-header, with its left, centre and right entries. Div name-line, with its labels.
    Div space, with a `height` in points. A negative height means the rest of the page.
    Div passage: a theorem or a similar environment, perhaps in italic. Div captioned: a table with its caption.
    Div contents: a heading and a list of links.
    Div unit: a run-in heading with the blocks that belong to it. It may also have the class step or hint.
    Div keep: text that stays on the page of the display after it.
    Div equation: one paragraph with one formula, and perhaps a `number` and the closing punctuation `stop`.
    Div rows: a display in which each Div row has its cells, and may have a `number`.
    Div figure: a description and a caption, with a `drawing` or an `image`, and perhaps `width`, `height` or `scale`.
    Span lead: a run-in heading. Span qed: the end of a proof.
    Link ref: the number of an equation. Link case: a link to the output of another case, without its suffix.

    An error that only a typesetter finds is located through `texts`, `formula_sources` and `image_sources`.
    """

    blocks: list[Node]
    stem: str
    title: str
    author: str
    paper: str
    fold: bool
    fonts: Sequence[Path | Text]
    generated: Sequence[Box | Display]
    drawings: Sequence[Drawing]
    images: Mapping[str, bytes]
    image_sources: Mapping[str, Text]
    texts: Sequence[Text]
    formula_sources: Mapping[str, Text]
