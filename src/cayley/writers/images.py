"""The conversion of figures for the outputs that cannot hold SVG, and the thumbnails of PDF files."""

from collections.abc import Sequence

from cayley.document.figures.drawing import Drawing
from cayley.document.tree import Document
from cayley.reading.author.images import convert_image, render_with_typst
from cayley.writers.elements.drawings import to_svg

MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "svg": "image/svg+xml"}


def to_bitmap(graphic: Drawing | str, document: Document) -> tuple[str, bytes]:
    """Return the media type and the content of a drawing, or of the image with this name, as PNG or JPEG."""
    kind = graphic.rpartition(".")[2] if isinstance(graphic, str) else "svg"
    data = document.images[graphic] if isinstance(graphic, str) else to_svg(graphic, "").encode()
    return (MEDIA_TYPES["png"], convert_image(data, "png")) if kind == "svg" else (MEDIA_TYPES[kind], data)


def render_thumbnails(pdfs: Sequence[bytes]) -> list[bytes]:
    """Return the top of the first page of each PDF as a PNG image with narrow margins."""
    files = {f"{k}.pdf": pdf for k, pdf in enumerate(pdfs)}
    pages = (f'#page(place(top + center, dy: -16mm, image("{name}", width: 210mm, height: 297mm)))' for name in files)
    return render_with_typst("\n".join(["#set page(width: 182mm, height: 200mm, margin: 0pt)", *pages]), files, "png")
