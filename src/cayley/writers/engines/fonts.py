"""The fallback fonts for glyphs that the bundled fonts lack: those that a case names, and then any installed font."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory

import typst

from cayley._errors import Position, case_error
from cayley.reading.text.source import Text, suggest_name


@cache
def _bundled() -> typst.Fonts:
    """Return only the fonts of the Typst wheel, so that every machine gives the same bytes."""
    return typst.Fonts(include_system_fonts=False)


@cache
def installed_fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=True)


def font_families(fonts: Sequence[Path | Text]) -> list[str]:
    """Return the names of the font families, in the order in which the case lists them."""
    names = ([font.value.strip()] if isinstance(font, Text) else _families_in(font) for font in fonts)
    return list(dict.fromkeys(name for families in names for name in families))


def load_fonts(fonts: Sequence[Path | Text], folder: Path, *, with_installed: bool) -> typst.Fonts:
    """Return the fonts for Typst. The case's font files are copied to `folder`, so that Typst sees no others."""
    if not fonts:
        return installed_fonts() if with_installed else _bundled()
    paths = (path for font in fonts for path in ([font] if isinstance(font, Path) else _files_of(font)))
    for number, path in enumerate(paths):
        copyfile(path, folder / f"font-{number:03}{path.suffix.lower()}")
    return typst.Fonts(include_system_fonts=with_installed, font_paths=[str(folder)])


def _families_in(path: Path) -> list[str]:
    with TemporaryDirectory() as folder:
        copyfile(path, Path(folder, f"font{path.suffix.lower()}"))
        book = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[folder])
        if not (families := [font.family for font in book.fonts()]):
            raise case_error(Position(str(path)), "this file cannot be read as a font")
    return families


def _files_of(family: Text) -> list[Path]:
    name = family.value.strip()
    if not (matches := [font for font in installed_fonts().fonts() if font.family.casefold() == name.casefold()]):
        close = suggest_name(name, installed_fonts().families())
        advice = close if close.startswith("did") else "expected the name of a family, or a .ttf or .otf file"
        raise family.error(f"found the font {name}, which is not installed; {advice}")
    return sorted({Path(font.path) for font in matches if font.path})
