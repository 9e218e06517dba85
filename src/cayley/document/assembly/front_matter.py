"""The blocks above the text: the running header, the title with its byline, and the line for a student's name."""

from typing import Any

from cayley.pandoc.ast import Node, Plain, Str
from cayley.pandoc.tree import div, join_inlines, to_inlines
from cayley.reading.author.reader import AuthorReader
from cayley.reading.case import CaseFile


def front_matter(
    file: CaseFile, reader: AuthorReader, words: Any, heading: dict[str, list[Node]], total: list[Node]
) -> list[Node]:
    entries = [heading[key] for key in ("course", "author", "student", "date") if key in heading]
    entries += filter(None, [total, to_inlines(words.editions.get(reader.edition, ""))])
    byline = join_inlines([Str("\u00a0· ")], entries)
    lines = {"title": heading.get("title"), "byline": byline, "source": heading.get("source")}
    title = [div([name], [Plain(inlines)]) for name, inlines in lines.items() if inlines]
    return [*_running_header(file, reader), *title, *_name_line(file, reader, words.name)]


def _running_header(file: CaseFile, reader: AuthorReader) -> list[Node]:
    """Return a header with a left, a centre and a right entry. One entry is centred, and two go to the sides."""
    entries = [reader.read_line(text, file) for text in file.header]
    places = {1: [[], *entries, []], 2: [*entries[:1], [], *entries[1:]]}.get(len(entries), entries)
    return [div(["running-header"], list(map(Plain, places)))] if entries else []


def _name_line(file: CaseFile, reader: AuthorReader, word: str) -> list[Node]:
    if not file.name_line or reader.edition != "problems":
        return []
    labels = [to_inlines(word)] if file.name_line is True else [reader.read_line(text, file) for text in file.name_line]
    return [div(["name-line"], list(map(Plain, labels)))]
