"""The formats and the PDF engines, by name. A writer is imported when it is first used."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cayley.document.templating import Templates
    from cayley.output.assembly import Document

FORMATS = {"pdf": "", "html": "html.to_html", "tex": "latex.to_tex"}
ENGINES = {"typst": "typst.typst_pdf", "latex": "latex.latex_pdf"}


def writer(name: str, engine: str) -> Callable[["Document", "Templates"], bytes]:
    module, _, function = (FORMATS[name] or ENGINES[engine]).partition(".")
    found: Callable[[Document, Templates], bytes] = getattr(import_module(f"cayley.output.{module}"), function)
    return found
