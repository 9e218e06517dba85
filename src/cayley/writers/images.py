"""The author's pictures, and the conversion of SVG for outputs that cannot take it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from cayley._errors import TypesetError, UnsupportedError
from cayley.reading.author.svg import plain_drawing
from cayley.reading.text.source import Text

MAX_IMAGE_BYTES = 20_000_000
MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "svg": "image/svg+xml"}


def read_image(path: Path, place: Text) -> tuple[str, bytes]:
    """A name that follows from its content, and the content. Of a PDF we keep only the drawing of its first page."""
    if path.stat().st_size > MAX_IMAGE_BYTES:
        raise place.error(f"this image is larger than the limit of {MAX_IMAGE_BYTES:,} bytes")
    data = path.read_bytes()
    if data.startswith(b"%PDF"):
        try:
            data = convert_image(data, "svg")
        except TypesetError as error:
            raise place.error(f"{path.name} cannot be read as a figure: {str(error).partition(': ')[2]}") from None
    signatures = {
        "png": data.startswith(b"\x89PNG"),
        "jpg": data.startswith(b"\xff\xd8"),
        "svg": b"<svg" in data[:2000] or (data.lstrip().startswith(b"<?xml") and b"<svg" in data),
    }
    kind = next((kind for kind, matches in signatures.items() if matches), None)
    if kind is None:
        raise place.error(f"{path.name} is no PNG, JPEG, SVG or PDF image")
    try:
        data = (
            plain_drawing(data, lambda fault: place.warn(f"{path.name} {fault}")) if kind == "svg" else _upright(data)
        )
    except UnsupportedError as error:
        raise place.error(f"{path.name} {error}") from None
    return f"figure-{sha256(data).hexdigest()[:16]}.{kind}", data


def _upright(bitmap: bytes) -> bytes:
    """Apply an EXIF rotation, which pdflatex ignores, and convert CMYK, which our PDF/A cannot hold, to RGB."""
    from PIL import ExifTags, Image, ImageCms, ImageOps

    try:
        image = Image.open(BytesIO(bitmap), formats=("PNG", "JPEG"))
        if image.mode != "CMYK" and image.getexif().get(ExifTags.Base.Orientation) not in range(2, 9):
            return bitmap
        upright, profile = ImageOps.exif_transpose(image), image.info.get("icc_profile")
    except Image.DecompressionBombError:
        return bitmap
    except (OSError, SyntaxError, ValueError):
        raise UnsupportedError("is damaged or incomplete; export it again") from None
    if upright.mode == "CMYK":
        with suppress(ImageCms.PyCMSError):
            rgb = ImageCms.createProfile("sRGB")
            upright = ImageCms.profileToProfile(upright, BytesIO(profile or b""), rgb, outputMode="RGB") or upright
        upright, profile = upright.convert("RGB"), None
    resolution = {"dpi": image.info["dpi"]} if "dpi" in image.info else {}
    kind = "PNG" if image.format == "PNG" else "JPEG"
    upright.save(result := BytesIO(), kind, quality=95, subsampling=0, icc_profile=profile, **resolution)
    return result.getvalue()


def typesetting_fault(name: str, image: bytes) -> str | None:
    """Return Typst's reason if it cannot put this image into a PDF/A file."""
    try:
        _drawn(f'#image("{name}")', {name: image}, "pdf", 72, is_archival=True)
    except TypesetError as error:
        return str(error).partition(": ")[2]
    return None


def convert_image(image: bytes, to: Literal["pdf", "png", "svg"]) -> bytes:
    """From SVG or PDF."""
    name = "image.pdf" if image.startswith(b"%PDF") else "image.svg"
    return _drawn(f'#set page(width: auto, height: auto, margin: 0pt)\n#image("{name}")', {name: image}, to, 220)[0]


def render_thumbnails(pdfs: Sequence[bytes]) -> list[bytes]:
    """The top of the first page of each, with little margin, as PNG."""
    pages = (
        f'#page(place(top + center, dy: -16mm, image("{k}.pdf", width: 210mm, height: 297mm)))'
        for k in range(len(pdfs))
    )
    source = "\n".join(["#set page(width: 182mm, height: 200mm, margin: 0pt)", *pages])
    return _drawn(source, {f"{k}.pdf": pdf for k, pdf in enumerate(pdfs)}, "png", 72)


def _drawn(
    source: str, images: Mapping[str, bytes], to: Literal["pdf", "png", "svg"], ppi: int, *, is_archival: bool = False
) -> list[bytes]:
    import typst

    with TemporaryDirectory() as folder:
        for name, data in {"main.typ": source.encode(), **images}.items():
            Path(folder, name).write_bytes(data)
        main = str(Path(folder, "main.typ"))
        try:
            result = typst.compile(
                main,
                format=to,
                ppi=ppi,
                ignore_system_fonts=True,
                timestamp=0,
                pdf_standards=["a-2b"] if is_archival else [],
            )
        except typst.TypstError as error:
            raise TypesetError(f"Typst failed on an image: {error.message}") from None
    assert result is not None
    return result if isinstance(result, list) else [result]
