"""The tables of output formats and PDF engines. A writer is imported when it is first used."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cayley.document.templating import Templates
    from cayley.document.tree import Document

# Each format has the ending of its file name and its writer. The writer of a PDF depends on the engine.
FORMATS = {
    "pdf": (".pdf", ""),
    "html": (".html", "html:to_html"),
    "tex": (".tex", "latex:to_latex"),
    "slides": ("-slides.pdf", "slides:to_slides"),
    "docx": (".docx", "docx:to_docx"),
    "fragment": ("-fragment.tex", "fragment:to_fragment"),
}
ENGINES = {"typst": "engines.typst:typst_pdf", "latex": "engines.pdflatex:latex_pdf"}


def load_writer(name: str, engine: str) -> Callable[["Document", "Templates"], bytes]:
    module, _, function = (FORMATS[name][1] or ENGINES[engine]).partition(":")
    writer: Callable[[Document, Templates], bytes] = getattr(import_module(f"cayley.writers.{module}"), function)
    return writer
