"""The reader of the author's image files, which gives each as an upright PNG or JPEG, or as a sanitised SVG."""

from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from cayley._errors import TypesetError, UnsupportedError
from cayley.reading.author.svg import sanitise_svg
from cayley.reading.text.source import Text

_MAX_IMAGE_BYTES = 20_000_000
_Format = Literal["pdf", "png", "svg"]


def read_image(path: Path, text: Text) -> tuple[str, bytes]:
    """Return a file name derived from the content, and the content. The first page of a PDF becomes an SVG."""
    if path.stat().st_size > _MAX_IMAGE_BYTES:
        raise text.error(f"this image is larger than the limit of {_MAX_IMAGE_BYTES:,} bytes")
    data = path.read_bytes()
    if data.startswith(b"%PDF"):
        try:
            data = convert_image(data, "svg")
        except TypesetError as error:
            raise text.error(f"{path.name} cannot be read as a figure: {str(error).partition(': ')[2]}") from None
    signatures = {
        "png": data.startswith(b"\x89PNG"),
        "jpg": data.startswith(b"\xff\xd8"),
        "svg": b"<svg" in data[:2000] or (data.lstrip().startswith(b"<?xml") and b"<svg" in data),
    }
    kind = next((kind for kind, matches in signatures.items() if matches), None)
    if kind is None:
        raise text.error(f"{path.name} is no PNG, JPEG, SVG or PDF image")
    try:
        if kind == "svg":
            data = sanitise_svg(data, lambda warning: text.warn(f"{path.name} {warning}"))
        else:
            data = _normalise_bitmap(data)
    except UnsupportedError as error:
        raise text.error(f"{path.name} {error}") from None
    return f"figure-{sha256(data).hexdigest()[:16]}.{kind}", data


def _normalise_bitmap(bitmap: bytes) -> bytes:
    """Apply an EXIF rotation, which pdflatex ignores, and convert CMYK, which the PDF/A output cannot hold, to RGB."""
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


def convert_image(image: bytes, to: _Format) -> bytes:
    """Convert an SVG image or the first page of a PDF."""
    name = "image.pdf" if image.startswith(b"%PDF") else "image.svg"
    source = f'#set page(width: auto, height: auto, margin: 0pt)\n#image("{name}")'
    return render_with_typst(source, {name: image}, to, 220)[0]


def render_with_typst(
    source: str, images: Mapping[str, bytes], to: _Format, ppi: int = 72, *, is_archival: bool = False
) -> list[bytes]:
    """Compile Typst source that places the images, and return the PDF or the image of each page."""
    import typst

    with TemporaryDirectory() as folder:
        for name, data in {"main.typ": source.encode(), **images}.items():
            Path(folder, name).write_bytes(data)
        main = str(Path(folder, "main.typ"))
        standards: list[Literal["a-2b"]] = ["a-2b"] if is_archival else []
        try:
            result = typst.compile(
                main, format=to, ppi=ppi, ignore_system_fonts=True, timestamp=0, pdf_standards=[*standards]
            )
        except typst.TypstError as error:
            raise TypesetError(f"Typst failed on an image: {error.message}") from None
    assert result is not None
    return result if isinstance(result, list) else [result]
