"""A document before assembly. Generated Markdown is kept apart from the author's text, which is never a template."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from cayley.document.page.page import Page
from cayley.document.sheet.feedback import Feedback
from cayley.engine.results import TaskResult
from cayley.reading.case import CaseFile
from cayley.reading.prose.spans import Prose


@dataclass(frozen=True)
class Passage:
    """A piece of the author's prose, with the generated text for its spans, keyed by the start of each span.

    `generated` fills a derive block or a value, or opens a problem or a part, and `closings` ends a problem or a part.
    `values_tex` has each value as TeX, for use within a formula.
    """

    prose: Prose
    file: CaseFile
    generated: dict[int, str] = field(default_factory=dict)
    closings: dict[int, str] = field(default_factory=dict)
    values_tex: dict[int, str] = field(default_factory=dict)
    included: dict[int, tuple["ManuscriptPart", ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class ManuscriptPart:
    """The text of one case file. `opening` comes before its prose, and `ending` after it.

    An included case may have a `caption` such as "Problem 2". Its heading also shows the `total` of its points.
    """

    file: CaseFile
    caption: str
    total: str
    intro: Passage | None
    opening: str
    prose: Passage | None
    ending: str
    outcomes: Sequence[TaskResult]

    def parts(self) -> Iterator["ManuscriptPart"]:
        yield self
        for included in self.prose.included.values() if self.prose else ():
            yield from (part for inner in included for part in inner.parts())

    @property
    def blocks(self) -> list[str]:
        """Return the generated Markdown of the derive blocks."""
        generated = self.prose.generated if self.prose else {}
        return [generated[block.span.start] for block in self.file.blocks if block.entries]


@dataclass(frozen=True)
class Manuscript:
    """The main case with all that it includes. The generated Markdown refers to the `quotes` by their indices."""

    main: ManuscriptPart
    quotes: Sequence[Passage]
    page: Page
    edition: str
    words: Any
    marks: Feedback | None = None
