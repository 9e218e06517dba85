"""The errors that only a typesetter finds, located in the author's text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cayley._errors import CaseError, Diagnostic, TypesetError
from cayley.document.tree import Document
from cayley.reading.author.images import render_with_typst

TOO_WIDE = "this display is too wide for the page, even at 80 %; break it into lines with aligned"


class GlyphError(CaseError):
    character = ""


def glyph_error(document: Document, characters: str, reason: str) -> GlyphError:
    """Return an error at the first place where the author typed a character that the engine's fonts lack."""
    character = chr(int(code[1], 16)) if (code := re.match(r"\\u\{(\w+)\}", characters)) else characters[0]
    message = f"found {character} (U+{ord(character):04X}), for which {reason}"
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
        for name, text in document.image_sources.items():
            reason = _image_failure(name, document.images[name])
            if reason or Path(name).stem in str(error).replace("\n", ""):
                reason = reason or str(error).splitlines()[0]
                raise text.error(f"{text.value} cannot be typeset ({reason}); export it again") from None
        raise


def _image_failure(name: str, image: bytes) -> str | None:
    """Return Typst's reason if it cannot put this image into a PDF/A file."""
    try:
        render_with_typst(f'#image("{name}")', {name: image}, "pdf", is_archival=True)
    except TypesetError as error:
        return str(error).partition(": ")[2]
    return None
