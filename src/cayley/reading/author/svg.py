"""The sanitiser that reduces an author's SVG image to a plain drawing, which every output shows alike."""

import re
from collections.abc import Callable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from cayley._errors import UnsupportedError

_SUSPECT = re.compile(rb"<script|<foreignObject|<!ENTITY|\son\w+\s*=|href\s*=\s*[\"'](?!#|data:image/)", re.I)
# Draw.io appends "Text is not SVG - cannot display", with a link to this page, for viewers that lack HTML labels.
_DRAW_IO_NOTICE = "svg-export-text-problems"
# Typst draws these colours black, so each is replaced by its value in a light theme.
_ARGUMENT = rb"\s*((?:[^(),]|\([^()]{0,80}\)){1,80})"
_THEMED = (rb"var\(--ge-[\w-]+,%b\)" % _ARGUMENT, rb"light-dark\(%b,%b\)" % (_ARGUMENT, _ARGUMENT))
_ADVICE = "export it with plain text labels, or as PDF or PNG"


def sanitise_svg(svg: bytes, warn: Callable[[str], None]) -> bytes:
    """Return the image in its light theme, without hyperlinks, and with each HTML label replaced by its SVG fallback.

    Raises `UnsupportedError` for a script, a reference to another file, or an HTML label with no fallback.
    Its message, like that of a warning, continues the name of the file.
    """
    for colour in _THEMED:
        svg = re.sub(colour, rb"\1", svg)
    if not _SUSPECT.search(svg):
        return svg
    try:
        root = ElementTree.fromstring(svg)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise UnsupportedError(f"is not well-formed XML: {error}") from None
    for parent in list(root.iter()):
        for child in list(parent):
            if _name(child.tag) == "foreignobject":
                _check_fallback(child, parent, warn)
                parent.remove(child)
            elif _name(child.tag) == "switch" and any(_DRAW_IO_NOTICE in v for e in child for v in e.attrib.values()):
                parent.remove(child)
    for element in root.iter():
        _sanitise_element(element)
    plain: bytes = ElementTree.tostring(root, encoding="utf-8")
    return plain


def _name(qualified: str) -> str:
    return qualified.rpartition("}")[2].lower()


def _text(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def _check_fallback(label: Element, parent: Element, warn: Callable[[str], None]) -> None:
    fallback = next((e for e in parent if _name(e.tag) != "foreignobject"), None)
    if _name(parent.tag) != "switch" or fallback is None:
        if _text(label) or any(_name(e.tag) in ("img", "svg") for e in label.iter()):
            raise UnsupportedError(f"has the label '{_text(label)[:40]}' only as HTML, which no PDF shows; {_ADVICE}")
    elif _text(fallback).endswith("...") and not _text(label).endswith("..."):
        warn(f"has its label '{_text(label)[:40]}' in full only as HTML, so it is cut short; {_ADVICE}")


def _sanitise_element(element: Element) -> None:
    if _name(element.tag) == "script" or any(_name(key).startswith("on") for key in element.attrib):
        raise UnsupportedError("holds a script; expected a plain drawing")
    for key, value in list(element.attrib.items()):
        if _name(key) == "href" and _name(element.tag) == "a":
            del element.attrib[key]
        elif _name(key) == "href" and not value.startswith(("#", "data:image/")):
            raise UnsupportedError(f"refers to the file {value[:80]}; embed that file in the drawing")
