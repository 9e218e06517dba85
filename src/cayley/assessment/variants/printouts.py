"""List the sheets of variants that need building, delete outdated ones, and merge them for printing."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.api.building import BuildSettings, BuildTarget
from cayley.assessment.class_tables import print_note
from cayley.assessment.manifest import Manifest, ManifestEntry
from cayley.document.composer import EDITIONS
from cayley.writers.checksums import SIGNATURE
from cayley.writers.files import remove_if_generated, write_files
from cayley.writers.formats import FORMATS


def problems_folder(manifest: Manifest) -> Path:
    if manifest.problems == ".":
        return manifest.folder
    path, here = (manifest.folder.resolve() / manifest.problems).resolve(), Path.cwd().resolve()
    return path.relative_to(here) if path.is_relative_to(here) else path


def sheet_targets(
    manifest: Manifest, entry: ManifestEntry, settings: BuildSettings, *, rebuild: bool
) -> Iterator[BuildTarget]:
    for edition, folder in (("problems", problems_folder(manifest)), ("worked", manifest.folder)):
        edition_settings = replace(settings, edition=edition, is_issued=True)
        pairs = zip(edition_settings.formats, edition_settings.names(entry.variant), strict=True)
        if missing := tuple(format for format, name in pairs if rebuild or not (folder / name).exists()):
            yield BuildTarget(manifest.folder / entry.file, folder, replace(edition_settings, formats=missing))


def _merged_path(manifest: Manifest) -> Path:
    return problems_folder(manifest) / f"{manifest.stem}-print.pdf"


def remove_sheets(manifest: Manifest, entry: ManifestEntry, folders: set[Path], before: float) -> None:
    """Delete the sheets that were built `before` the variant changed, since they no longer match the key."""
    editions = (BuildSettings(tuple(FORMATS), edition=edition) for edition in EDITIONS)
    names = [name for settings in editions for name in settings.names(entry.variant)]
    for path in (folder / name for folder in folders for name in (*names, _merged_path(manifest).name)):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime <= before and not remove_if_generated(path):
                print_note(path, "this shows the variant before it changed, and is kept since you have edited it")


def merge_sheets(manifest: Manifest, *, force: bool) -> Path:
    """Join the problem sheets into one PDF, each padded to an even number of pages for double-sided printing."""
    from pypdf import PdfWriter
    from pypdf.errors import PyPdfError

    folder, writer = problems_folder(manifest), PdfWriter()
    for entry in manifest.entries:
        path, start = folder / BuildSettings(("pdf",), edition="problems").names(entry.variant)[0], len(writer.pages)
        try:
            writer.append(BytesIO(path.read_bytes()), import_outline=False, excluded_fields=["/Annots"])
        except (OSError, PyPdfError):
            raise case_error(Position(str(path)), "this sheet is missing or damaged, so nothing was merged") from None
        writer.add_outline_item(title=entry.name or entry.variant, page_number=start)
        if len(writer.pages) % 2:
            writer.add_blank_page()
    writer.add_metadata({"/Title": manifest.stem, "/Keywords": SIGNATURE})
    writer.write(content := BytesIO())
    write_files({_merged_path(manifest): content.getvalue()}, force=force)
    return _merged_path(manifest)
