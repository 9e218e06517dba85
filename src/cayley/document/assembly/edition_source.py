"""The Markdown of a passage for one edition. What that hides is cut out here, and so never reaches a parser.

A mark stands wherever we put something in. It is a plain word, and so survives in Markdown and in LaTeX at any depth.
"""

import re
from dataclasses import dataclass, replace

from cayley.document.sheet.manuscript import Passage
from cayley.reading.prose.spans import ProseSpan

MARK = re.compile("\ue000(opens|closes|block|value)([0-9]{1,7})\ue000")
_MARKER = re.compile(r"(?:[-*+]|\(?\w{1,3}[.)])[ \t]+")


def markdown_of(passage: Passage, edition: str) -> str:
    text = passage.prose.text.value
    return _Source(passage, text, edition).between(range(len(text)), passage.prose.spans)


def _mark(role: str, stretch: ProseSpan) -> str:
    return f"\ue000{role}{stretch.start}\ue000"


@dataclass(frozen=True)
class _Source:
    passage: Passage
    text: str
    edition: str

    def between(self, span: range, stretches: tuple[ProseSpan, ...]) -> str:
        pieces, done = [], span.start
        for stretch in stretches:
            start, end = self.with_its_lines(stretch) if stretch.kind == "comment" else (stretch.start, stretch.end)
            pieces += [self.text[done:start], self.of(stretch)]
            done = max(done, end)
        return "".join(pieces) + self.text[done : span.stop]

    def before(self, stretch: ProseSpan) -> str:
        return self.text[self.text.rfind("\n", 0, stretch.start) + 1 : stretch.start]

    def with_its_lines(self, comment: ProseSpan) -> tuple[int, int]:
        """One that fills its lines must not end the paragraph around it."""
        after, before = re.compile(r"[ \t]*\n").match(self.text, comment.end), self.before(comment)
        return (
            (comment.start - len(before), after.end()) if after and not before.strip() else (comment.start, comment.end)
        )

    def of(self, stretch: ProseSpan) -> str:
        if stretch.kind in ("value", "derive", "include"):
            if not self.is_filled(stretch):
                return self.text[stretch.start : stretch.end]
            return _mark("value", stretch) if stretch.kind == "value" else self.apart(stretch, _mark("block", stretch))
        if not stretch.is_shown_in(self.edition):
            return self.hidden(stretch)
        body = self.between(stretch.body, stretch.children)
        if stretch.is_inline or stretch.has_own_heading:
            return body
        return self.apart(stretch, _mark("opens", stretch), self.aligned(stretch, body), _mark("closes", stretch))

    def is_filled(self, stretch: ProseSpan) -> bool:
        return stretch.start in self.passage.generated or stretch.start in self.passage.included

    def hidden(self, stretch: ProseSpan) -> str:
        """A derive block in it still has its points, its room or its answer."""
        if stretch.kind == "comment":
            return ""
        if stretch.is_inline:
            return "…"
        blocks = replace(self.passage.prose, spans=stretch.children).of_kind("derive", "include")
        return self.apart(stretch, *(_mark("block", block) for block in blocks if self.is_filled(block)))

    def margin(self, stretch: ProseSpan) -> str:
        """What keeps a line in the list or the quotation in which the stretch begins."""
        before = self.before(stretch)
        indent = before[: len(before) - len(before.lstrip(" \t>"))]
        marker = _MARKER.match(before, len(indent))
        return indent + " " * len(marker[0] if marker else "")

    def apart(self, stretch: ProseSpan, *paragraphs: str) -> str:
        margin = self.margin(stretch)
        gap = f"\n{margin.rstrip()}\n{margin}"
        follows_a_marker = _MARKER.fullmatch(self.before(stretch).lstrip(" \t>"))
        return ("" if follows_a_marker else gap) + "".join(paragraph + gap for paragraph in paragraphs)

    def aligned(self, stretch: ProseSpan, body: str) -> str:
        """LaTeX's environments are indented for the eye, which Markdown would take for a listing."""
        margin = self.margin(stretch)
        if self.text[stretch.start] != "\\" or ">" in margin:
            return body.lstrip(" \t")
        indent = re.search(r"\n([ \t]*)[^\s\ue000]", body)
        return body.replace("\n" + indent[1], "\n" + margin).lstrip() if indent else body.lstrip()
