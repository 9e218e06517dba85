"""What stands above the text: the running header, the title with its byline, and the line for a student's name."""

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import div, node, words
from cayley.reading.author.reader import AuthorReader
from cayley.reading.case import CaseFile


def front_matter(file: CaseFile, author: AuthorReader, heading: dict[str, list[Node]], total: list[Node]) -> list[Node]:
    entries = [heading[key] for key in ("course", "author", "student", "date") if key in heading]
    entries += filter(None, [total, words(author.words.editions.get(author.edition, ""))])
    byline = [inline for entry in entries for inline in (node("Str", "\u00a0· "), *entry)][1:]
    lines = {"title": heading.get("title"), "byline": byline, "source": heading.get("source")}
    title = [div([name], [node("Plain", inlines)]) for name, inlines in lines.items() if inlines]
    return [*_running_header(file, author), *title, *_name_line(file, author)]


def _running_header(file: CaseFile, author: AuthorReader) -> list[Node]:
    """Always left, centre and right. One entry is centred, and two stand at the sides."""
    entries = [author.line(text, file) for text in file.header]
    places = {1: [[], *entries, []], 2: [*entries[:1], [], *entries[1:]]}.get(len(entries), entries)
    return [div(["running-header"], [node("Plain", inlines) for inlines in places])] if entries else []


def _name_line(file: CaseFile, author: AuthorReader) -> list[Node]:
    if not file.name_line or author.edition != "problems":
        return []
    labels = (
        [words(author.words.name)] if file.name_line is True else [author.line(text, file) for text in file.name_line]
    )
    return [div(["name-line"], [node("Plain", inlines) for inlines in labels])]
