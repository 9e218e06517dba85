"""The allowlist for the author's links, which may lead to the web, into the document, or to a file beside it."""

import re
from pathlib import PurePosixPath
from urllib.parse import quote, unquote

from cayley.pandoc.ast import Attr, Link, Node
from cayley.reading.author.diagnostics import excerpt_error, warn_at_excerpt
from cayley.reading.author.labels import Labels, Origin
from cayley.reading.case_file import SUFFIXES

_SCHEMES = ("http://", "https://", "mailto:")
_SAFE_IN_URL = "%/:?#@!&()*+,;=~"


def sanitise_link(link: Link, origin: Origin, labels: Labels, edition: str) -> Node:
    """Rebuild a link. A link to another case gets the class `case`, and each writer adds its own suffix."""
    if link.url.startswith("#"):
        return labels.reference("link", unquote(link.url[1:]), origin, link.content)
    if link.url.lower().startswith(_SCHEMES):
        return Link(link.content, quote(link.url, _SAFE_IN_URL), link.title)
    name = unquote(link.url.partition("#")[0])
    if not re.fullmatch(r"[^/\\:\s\0][^\\:\0\n]{0,200}", name) or not (path := PurePosixPath(name)).name:
        expected = f"{', '.join(_SCHEMES)} or #, and names no file beside the case"
        raise excerpt_error(origin.text, link.url, f"this link does not start with {expected}")
    if path.suffix.lower() not in SUFFIXES:
        return Link(link.content, quote(name), link.title)
    if not (origin.file.path.parent / name).is_file():
        warn_at_excerpt(origin.text, link.url, f"this links to {name}, but there is no such case")
    stem = path.with_name(path.stem + ("" if edition == "worked" else f"-{edition}"))
    return Link(link.content, quote(str(stem)), link.title, attr=Attr(classes=("case",)))
