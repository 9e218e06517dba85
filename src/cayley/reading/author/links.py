"""Where a link of the author's may lead: to the web, within the document, or to a file beside it."""

import re
from pathlib import PurePosixPath
from urllib.parse import quote, unquote

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import node
from cayley.reading.author.labels import Labels, Place
from cayley.reading.case_file import SUFFIXES
from cayley.writers.engines.errors import excerpt_error, excerpt_warning

_SCHEMES = ("http://", "https://", "mailto:")
_IN_ADDRESS = "%/:?#@!&()*+,;=~"


def link(item: Node, place: Place, labels: Labels, edition: str) -> Node:
    """One to another case has the class case, and each writer adds the suffix of its own format."""
    _, inlines, (address, title) = item["c"]
    if address.startswith("#"):
        return labels.reference("link", unquote(address[1:]), place, inlines)
    if address.lower().startswith(_SCHEMES):
        return node("Link", [["", [], []], inlines, [quote(address, _IN_ADDRESS), title]])
    name = unquote(address.partition("#")[0])
    if not re.fullmatch(r"[^/\\:\s\0][^\\:\0\n]{0,200}", name) or not (path := PurePosixPath(name)).name:
        expected = f"{', '.join(_SCHEMES)} or #, and names no file beside the case"
        raise excerpt_error(place.text, address, f"this link does not start with {expected}")
    if path.suffix.lower() not in SUFFIXES:
        return node("Link", [["", [], []], inlines, [quote(name), title]])
    if not (place.file.path.parent / name).is_file():
        excerpt_warning(place.text, address, f"this links to {name}, but there is no such case")
    stem = path.with_name(path.stem + ("" if edition == "worked" else f"-{edition}"))
    return node("Link", [["", ["case"], []], inlines, [quote(str(stem)), title]])
