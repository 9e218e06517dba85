"""The formats and the PDF engines, by name. A writer is imported when it is first used."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cayley.document.templating import Templates
    from cayley.document.tree import Document

# What follows the stem in the file's name, and the writer.
FORMATS = {
    "pdf": (".pdf", ""),
    "html": (".html", "html.to_html"),
    "tex": (".tex", "latex.to_tex"),
    "slides": ("-slides.pdf", "typst.to_slides"),
    "docx": (".docx", "docx.to_docx"),
    "fragment": ("-fragment.tex", "fragment.to_fragment"),
}
ENGINES = {"typst": "typst.typst_pdf", "latex": "latex.latex_pdf"}


def load_writer(name: str, engine: str) -> Callable[["Document", "Templates"], bytes]:
    module, _, function = (FORMATS[name][1] or ENGINES[engine]).partition(".")
    found: Callable[[Document, Templates], bytes] = getattr(import_module(f"cayley.writers.{module}"), function)
    return found
