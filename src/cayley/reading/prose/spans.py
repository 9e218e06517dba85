"""Define prose together with its marked spans, such as solutions, theorems and comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cayley._errors import CaseError, Diagnostic, Position
from cayley.reading.text.source import Text

# Spans of these kinds appear only in the editions listed.
_SHOWN_IN = {"comment": (), "solution": ("worked",), "answer": ("worked", "answers")}
HIDDEN_KINDS = tuple(_SHOWN_IN)


@dataclass(frozen=True, eq=False)
class ProseSpan:
    r"""A marked part of the prose, from `start` to `end`, with its `body` between the delimiters.

    Its `kind` is one of those in `kinds.py`, or comment, derive, include or value. The `options` are its attributes,
    such as a label or points. `theorem_name` is the name that \newtheorem gives it.
    """

    kind: str
    start: int
    body: range
    end: int
    options: tuple[tuple[str, str], ...] = ()
    theorem_name: str = ""
    has_own_heading: bool = False
    is_inline: bool = False
    children: tuple["ProseSpan", ...] = ()

    def option(self, name: str) -> str:
        return dict(self.options).get(name, "")

    def is_shown_in(self, edition: str) -> bool:
        return edition in _SHOWN_IN.get(self.kind, (edition,))


@dataclass(frozen=True)
class Prose:
    """Markdown text with its spans. The `ambiguities` are the places where it is unclear what students may see."""

    text: Text
    spans: tuple[ProseSpan, ...]
    ambiguities: tuple[tuple[int, str], ...]

    def walk(self) -> Iterator[tuple[ProseSpan, tuple[ProseSpan, ...]]]:
        """Yield each span in order, with the spans that enclose it."""
        pending: list[tuple[ProseSpan, tuple[ProseSpan, ...]]] = [(span, ()) for span in reversed(self.spans)]
        while pending:
            yield (item := pending.pop())
            pending += [(inner, (*item[1], item[0])) for inner in reversed(item[0].children)]

    def of_kind(self, *kinds: str) -> list[ProseSpan]:
        return [span for span, _ in self.walk() if span.kind in kinds]

    @property
    def has_headings(self) -> bool:
        """True if a heading stands outside the hidden spans. A heuristic suffices, as this only picks a default."""
        skipped = self.of_kind("derive", "include", *HIDDEN_KINDS)
        headings = re.finditer(r"(?m)^#{1,6}[ \t]|\\(?:sub)*section\b", self.text.value)
        return any(all(not s.start <= heading.start() < s.end for s in skipped) for heading in headings)

    def body(self, span: ProseSpan) -> str:
        return self.text.value[span.body.start : span.body.stop]

    def position(self, offset: int) -> Position:
        """Return the position of an offset. This is fast for a literate case, whose prose is verbatim in its file."""
        text = self.text
        is_literal = text.source.text.startswith(text.value, text.start)
        return text.source.position(text.start + offset) if is_literal else text.position(offset)

    def check_for_students(self) -> None:
        if self.ambiguities:
            ending = "; the problems edition is refused, since it might give a solution away"
            raise CaseError(Diagnostic(self.position(at), message + ending) for at, message in self.ambiguities[:10])
