"""The Markdown of a passage for one edition, with markers. Hidden text is cut out here, and never reaches a parser."""

import re
from dataclasses import dataclass, replace

from cayley.document.sheet.manuscript import Passage
from cayley.reading.author.markers import format_marker
from cayley.reading.prose.spans import ProseSpan

_LIST_MARKER = re.compile(r"(?:[-*+]|\(?\w{1,3}[.)])[ \t]+")


def edition_markdown(passage: Passage, edition: str) -> str:
    text = passage.prose.text.value
    return _EditionSource(passage, text, edition).convert_range(range(len(text)), passage.prose.spans)


@dataclass(frozen=True)
class _EditionSource:
    passage: Passage
    text: str
    edition: str

    def convert_range(self, extent: range, spans: tuple[ProseSpan, ...]) -> str:
        pieces, done = [], extent.start
        for span in spans:
            start, end = self.comment_extent(span) if span.kind == "comment" else (span.start, span.end)
            pieces += [self.text[done:start], self.convert(span)]
            done = max(done, end)
        return "".join(pieces) + self.text[done : extent.stop]

    def line_prefix(self, span: ProseSpan) -> str:
        return self.text[self.text.rfind("\n", 0, span.start) + 1 : span.start]

    def comment_extent(self, comment: ProseSpan) -> tuple[int, int]:
        """Return the range to cut. A comment on its own lines takes them along, so that the paragraph goes on."""
        after, before = re.compile(r"[ \t]*\n").match(self.text, comment.end), self.line_prefix(comment)
        if after and not before.strip():
            return comment.start - len(before), after.end()
        return comment.start, comment.end

    def convert(self, span: ProseSpan) -> str:
        if span.kind in ("value", "derive", "include"):
            if not self.is_filled(span):
                return self.text[span.start : span.end]
            if span.kind == "value":
                return format_marker("value", span.start)
            return self.as_paragraphs(span, format_marker("block", span.start))
        if not span.is_shown_in(self.edition):
            return self.hide(span)
        body = self.convert_range(span.body, span.children)
        if span.is_inline or span.has_own_heading:
            return body
        opens, closes = format_marker("opens", span.start), format_marker("closes", span.start)
        return self.as_paragraphs(span, opens, self.dedent(span, body), closes)

    def is_filled(self, span: ProseSpan) -> bool:
        return span.start in self.passage.generated or span.start in self.passage.included

    def hide(self, span: ProseSpan) -> str:
        """Return what replaces a hidden span. A derive block in it keeps its points, its answer space or its answer."""
        if span.kind == "comment":
            return ""
        if span.is_inline:
            return "…"
        blocks = replace(self.passage.prose, spans=span.children).of_kind("derive", "include")
        return self.as_paragraphs(span, *(format_marker("block", b.start) for b in blocks if self.is_filled(b)))

    def margin(self, span: ProseSpan) -> str:
        """Return the prefix that keeps a line in the list or the quotation in which the span begins."""
        before = self.line_prefix(span)
        indent = before[: len(before) - len(before.lstrip(" \t>"))]
        marker = _LIST_MARKER.match(before, len(indent))
        return indent + " " * len(marker[0] if marker else "")

    def as_paragraphs(self, span: ProseSpan, *paragraphs: str) -> str:
        margin = self.margin(span)
        gap = f"\n{margin.rstrip()}\n{margin}"
        follows_a_marker = _LIST_MARKER.fullmatch(self.line_prefix(span).lstrip(" \t>"))
        return ("" if follows_a_marker else gap) + "".join(paragraph + gap for paragraph in paragraphs)

    def dedent(self, span: ProseSpan, body: str) -> str:
        """Remove the indentation of a LaTeX environment's body, which Markdown would take for a code block."""
        margin = self.margin(span)
        if self.text[span.start] != "\\" or ">" in margin:
            return body.lstrip(" \t")
        indent = re.search(r"\n([ \t]*)[^\s\ue000]", body)
        return body.replace("\n" + indent[1], "\n" + margin).lstrip() if indent else body.lstrip()
