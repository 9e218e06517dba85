"""The PDF engine that compiles a document with Typst."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from cayley._errors import TypesetError, diagnostics_of
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.reading.author.diagnostics import excerpt_error
from cayley.writers.checksums import SIGNATURE
from cayley.writers.engines.errors import TOO_WIDE, glyph_error
from cayley.writers.engines.fonts import load_fonts
from cayley.writers.typst import typst_source


class _NoGlyphError(Exception):
    pass


def typst_pdf(document: Document, templates: Templates, *, slides: bool = False) -> bytes:
    """Compile the document as PDF/A, in which a missing glyph is an error. The installed fonts are then tried too."""
    source = typst_source(document, templates, slides)
    try:
        return _compile(source, document, with_installed=False)
    except _NoGlyphError as first:
        try:
            pdf = _compile(source, document, with_installed=True)
        except _NoGlyphError as second:
            reason = "no font here has a glyph; name one that does under fonts:"
            raise glyph_error(document, str(second), reason) from None
        note = "our fonts have no glyph. An installed one was used, so the bytes of the PDF depend on this machine"
        warning = glyph_error(document, str(first), f"{note}; name a font file under fonts: to fix them")
        document.texts[0].warn_at(diagnostics_of(warning)[0])
        return pdf


def _compile(source: str, document: Document, *, with_installed: bool) -> bytes:
    """Compile in a new folder, so that the source can read no other files."""
    with TemporaryDirectory() as folder:
        for name, data in document.images.items():
            Path(folder, name).write_bytes(data)
        main = Path(folder, "main.typ")
        main.write_text(f'#set document(keywords: "{SIGNATURE}")\n{source}', encoding="utf-8")
        fonts = load_fonts(document.fonts, Path(folder), with_installed=with_installed)
        try:
            pdf = typst.compile(str(main), font_paths=fonts, timestamp=0, pdf_standards=["a-2b"])
        except typst.TypstError as error:
            if wide := re.search(r"too wide: (\d+)", error.message):
                tex, text = list(document.formula_sources.items())[int(wide[1])]
                raise excerpt_error(text, tex, TOO_WIDE) from None
            if missing := re.search(r"the text `?\"(.+?)\"`? could not be displayed", error.message):
                raise _NoGlyphError(missing[1]) from None
            raise TypesetError(f"Typst failed: {error.message}") from None
    assert isinstance(pdf, bytes)
    return pdf
