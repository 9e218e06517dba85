"""Read a literate case: YAML front matter, then prose with `derive` and `include` blocks."""

import re
from dataclasses import dataclass

from cayley._errors import case_error
from cayley.reading.prose.scanner import read_prose
from cayley.reading.prose.spans import Prose, ProseSpan
from cayley.reading.text.nodes import Node, parse_yaml
from cayley.reading.text.source import Source, Text

_NAME = re.compile(r"(?m)^[ \t]*(?:- +)?([^#\s].*?)[ \t]*$")
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?)^(?:---|\.\.\.)[ \t]*$\n?", re.S | re.M)


@dataclass(frozen=True)
class LiterateFence:
    """A fenced block, whose `content` is the YAML of a derive block or the file names of an include block."""

    span: ProseSpan
    content: Node | list[Text]


@dataclass(frozen=True)
class LiterateCase:
    front_matter: Node
    prose: Prose
    fences: list[LiterateFence]


def read_literate(source: Source) -> LiterateCase:
    front = _FRONT_MATTER.match(source.text)
    if front is None and source.text.lstrip().startswith("---"):
        raise case_error(source.position(0), "the front matter has no end; expected a second line of ---")
    start = front.end() if front else 0
    prose = read_prose(Text(source.text[start:], source, start))
    fences = [LiterateFence(span, _content(prose, span)) for span in _uncommented(prose, "derive", "include")]
    return LiterateCase(parse_yaml(source, *front.span(1)) if front else Text("", source, 0), prose, fences)


def included_names(prose: Prose | None) -> list[range]:
    """Return the range in the prose of each file name in an include block."""
    if prose is None:
        return []
    blocks = _uncommented(prose, "include")
    names = ((span.body.start, name) for span in blocks for name in _NAME.finditer(prose.body(span)))
    return [range(start + name.start(1), start + name.end(1)) for start, name in names]


def _uncommented(prose: Prose, *kinds: str) -> list[ProseSpan]:
    return [span for span, around in prose.walk() if span.kind in kinds and all(s.kind != "comment" for s in around)]


def _content(prose: Prose, span: ProseSpan) -> Node | list[Text]:
    source, start = prose.text.source, prose.text.start + span.body.start
    if span.kind == "derive":
        return parse_yaml(source, start, start + len(span.body))
    if names := [Text(name[1], source, start + name.start(1)) for name in _NAME.finditer(prose.body(span))]:
        return names
    raise case_error(prose.position(span.start), "this include block names no file")
