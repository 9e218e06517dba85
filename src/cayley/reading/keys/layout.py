"""Read the keys that lay out a sheet: the running header, the name line, the fonts and the images."""

from pathlib import Path

from cayley.reading.course import Course
from cayley.reading.text.nodes import Node, as_items, as_pairs, as_text, fold_key, read_bool
from cayley.reading.text.source import Text

MAX_FONT_BYTES = 60_000_000
_FONT_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc")


def read_header(node: Node) -> tuple[Text, ...]:
    return _texts(node, "the header", 3)


def read_name_line(node: Node) -> tuple[Text, ...] | bool:
    if isinstance(node, Text) and fold_key(node.value) in ("true", "false", "yes", "no"):
        return read_bool(node)
    return _texts(node, "the name line", 6)


def read_fonts(node: Node, course: Course) -> tuple[Path | Text, ...]:
    """Read the names of installed font families, and font files relative to the file that names them."""
    return tuple(_font(name, course) for name in _texts(node, "the fonts", 12))


def read_images(node: Node) -> dict[str, Text]:
    """Map each image address in the prose to the file that is shown for it."""
    pairs = as_pairs(node, "addresses with their files, as in {a.png: copies/a.png}")
    return {key.value: as_text(value, "the name of a file") for key, value in pairs}


def _font(name: Text, course: Course) -> Path | Text:
    suffix = Path(name.value.strip()).suffix.lower()
    if suffix in (".woff", ".woff2"):
        raise name.error(f"found a {suffix} file, expected a font that ends in {', '.join(_FONT_SUFFIXES)}")
    if suffix not in _FONT_SUFFIXES:
        return name
    path = course.resolve_file(name, Path(name.source.name))
    if path.stat().st_size > MAX_FONT_BYTES:
        raise name.error(f"this font is larger than the limit of {MAX_FONT_BYTES:,} bytes")
    return path


def _texts(node: Node, what: str, most: int) -> tuple[Text, ...]:
    if len(items := as_items(node)) > most:
        raise node.error(f"found {len(items)} entries for {what}, expected {most} at most")
    return tuple(as_text(item, f"text for {what}; put it in quotes") for item in items)
