"""The literate form: front matter, then prose with `derive` blocks and inline values."""

import re
from dataclasses import dataclass

from cayley._errors import refusal
from cayley.reading.case import InlineValue
from cayley.reading.nodes import Node, parse_yaml
from cayley.reading.source import Source, Text

INLINE_VALUE = re.compile(r"=\s+([\w-]+\.[\w-]+)\s*")
_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?)^(?:---|\.\.\.)[ \t]*$\n?", re.S | re.M)


@dataclass(frozen=True)
class Literate:
    """Each block is its start and end within the prose, and its YAML."""

    front_matter: Node
    prose: Text
    blocks: list[tuple[int, int, Node]]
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
        if token.type == "fence" and token.info.strip().lower() == "derive":
            place = source.position(start + lines[first])
            if token.level:
                raise refusal(place, "a derive block cannot stand inside a list or a quotation; move it out")
            if last - first < 2 or not prose.value[lines[last - 1] : lines[last]].strip().startswith(token.markup):
                raise refusal(place, f"this derive block has no end; expected a line of {token.markup}")
            content = parse_yaml(source, start + lines[first + 1], start + lines[last - 1])
            blocks.append((lines[first], lines[last], content))
        for child in token.children or ():
            if child.type == "code_inline" and (match := INLINE_VALUE.fullmatch(child.content)):
                offset = max(prose.value.find(match[1], lines[first]), 0)
                values.append(InlineValue(match[1], source.position(start + offset)))
    return Literate(parse_yaml(source, *front.span(1)) if front else Text("", source, 0), prose, blocks, values)
