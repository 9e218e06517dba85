"""A fault that only a typesetter finds, placed in the author's text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from cayley._errors import CaseError, Diagnostic, TypesetError
from cayley.document.tree import Document
from cayley.reading.text.source import Text
from cayley.writers.images import typesetting_fault


class GlyphError(CaseError):
    character = ""


def glyph_error(document: Document, characters: str, trouble: str) -> GlyphError:
    """At the first place where the author typed what the fonts of an engine lack."""
    character = chr(int(code[1], 16)) if (code := re.match(r"\\u\{(\w+)\}", characters)) else characters[0]
    message = f"found {character} (U+{ord(character):04X}), for which {trouble}"
    sources = [text.source for text in document.texts]
    source = next((source for source in sources if character in source.text), sources[0])
    error = GlyphError([Diagnostic(source.position(max(source.text.find(character), 0)), message)])
    error.character = character
    return error


@contextmanager
def locate_image_errors(document: Document) -> Iterator[None]:
    """If a typesetter fails and one of the author's images is the cause, report the place that names the image."""
    try:
        yield
    except TypesetError as error:
        for name, place in document.image_places.items():
            fault = typesetting_fault(name, document.images[name])
            if fault or Path(name).stem in str(error).replace("\n", ""):
                reason = fault or str(error).splitlines()[0]
                raise place.error(f"{place.value} cannot be typeset ({reason}); export it again") from None
        raise


TOO_WIDE = "this display is too wide for the page, even at 80 %; break it into lines with aligned"


def excerpt_error(text: Text, excerpt: str, message: str) -> CaseError:
    return text.error(message, _offset(text, excerpt))


def excerpt_warning(text: Text, excerpt: str, message: str) -> None:
    """At each of the first few places where it stands."""
    places = (
        [found.start() for found in islice(re.finditer(re.escape(excerpt), text.value), 5)]
        if excerpt[1:] and excerpt[0] in "\\<:{"
        else []
    )
    for offset in places or [_offset(text, excerpt)]:
        text.warn(message, offset)


def _offset(text: Text, excerpt: str) -> int:
    """A formula may have been rewritten since it was typed, so its beginning is enough."""
    if re.fullmatch(r"\\[A-Za-z]+", excerpt) and (
        command := re.search(re.escape(excerpt) + "(?![A-Za-z])", text.value)
    ):
        return command.start()
    starts = (text.value.find(excerpt[:length]) for length in (len(excerpt), 12, 4))
    return next((start for start in starts if start >= 0), 0)
