"""The literate form: front matter, then prose with `derive` blocks and inline values."""

import re
from dataclasses import dataclass

from cayley._errors import refusal
from cayley.reading.case import InlineValue
from cayley.reading.text.nodes import Node, parse_yaml
from cayley.reading.text.source import Source, Text

INLINE_VALUE = re.compile(r"=\s+([\w-]+\.[\w-]+)\s*")
_NAME = re.compile(r"(?m)^[ \t]*(?:- +)?([^#\s].*?)[ \t]*$")
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?)^(?:---|\.\.\.)[ \t]*$\n?", re.S | re.M)


@dataclass(frozen=True)
class Fence:
    """Between two offsets of the prose: the YAML of a derive block, or the file names of an include block."""

    start: int
    end: int
    content: Node | list[Text]


@dataclass(frozen=True)
class Literate:
    front_matter: Node
    prose: Text
    fences: list[Fence]
    inline_values: list[InlineValue]


def read_literate(source: Source) -> Literate:
    from markdown_it import MarkdownIt

    front = _FRONT_MATTER.match(source.text)
    if front is None and source.text.lstrip().startswith("---"):
        raise refusal(source.position(0), "the front matter has no end; expected a second line of ---")
    start = front.end() if front else 0
    prose = Text(source.text[start:], source, start)
    lines = [*Source("", prose.value).line_starts, len(prose.value)]
    blocks, values = [], []
    for token in MarkdownIt("commonmark", {"html": False}).parse(prose.value):
        first, last = token.map or (0, 0)
        if token.type == "fence" and (kind := token.info.strip().lower()) in ("derive", "include"):
            place = source.position(start + lines[first])
            if token.level:
                raise refusal(place, f"this {kind} block cannot stand inside a list or a quotation; move it out")
            if last - first < 2 or not prose.value[lines[last - 1] : lines[last]].strip().startswith(token.markup):
                raise refusal(place, f"this {kind} block has no end; expected a line of {token.markup}")
            inner = prose.part(lines[first + 1], lines[last - 1])
            names = [Text(n[1], source, start + lines[first + 1] + n.start(1)) for n in _NAME.finditer(inner.value)]
            if kind == "include" and not names:
                raise refusal(place, "this include block names no file")
            content = (
                names if kind == "include" else parse_yaml(source, start + lines[first + 1], start + lines[last - 1])
            )
            blocks.append(Fence(lines[first], lines[last], content))
        for child in token.children or ():
            if child.type == "code_inline" and (match := INLINE_VALUE.fullmatch(child.content)):
                offset = max(prose.value.find(match[1], lines[first]), 0)
                values.append(InlineValue(match[1], source.position(start + offset)))
    return Literate(parse_yaml(source, *front.span(1)) if front else Text("", source, 0), prose, blocks, values)
