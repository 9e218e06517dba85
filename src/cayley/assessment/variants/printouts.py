"""The sheets of the variants: building those that are missing, removing those that are out of date, and merging."""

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


def problems_folder(ledger: Manifest) -> Path:
    return (
        ledger.folder
        if ledger.problems == "."
        else _relative_to_cwd((ledger.folder.resolve() / ledger.problems).resolve())
    )


def _relative_to_cwd(path: Path) -> Path:
    return path.relative_to(here) if path.is_relative_to(here := Path.cwd().resolve()) else path


def sheet_targets(
    ledger: Manifest, entry: ManifestEntry, settings: BuildSettings, *, anew: bool
) -> Iterator[BuildTarget]:
    folders = {"problems": problems_folder(ledger), "worked": ledger.folder}
    for edition, folder in folders.items():
        own = replace(settings, edition=edition, is_issued=True)
        pairs = zip(own.formats, own.names(entry.variant), strict=True)
        if missing := tuple(format for format, name in pairs if anew or not (folder / name).exists()):
            yield BuildTarget(ledger.folder / entry.file, folder, replace(own, formats=missing))


def merged_path(ledger: Manifest) -> Path:
    return problems_folder(ledger) / f"{ledger.stem}-print.pdf"


def remove_sheets(ledger: Manifest, entry: ManifestEntry, folders: set[Path], before: float) -> None:
    """Those from `before` a change of the variant, which the key would no longer match."""
    names = [
        name for edition in EDITIONS for name in BuildSettings(tuple(FORMATS), edition=edition).names(entry.variant)
    ]
    for path in (folder / name for folder in folders for name in (*names, merged_path(ledger).name)):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime <= before and not remove_if_generated(path):
                print_note(path, "this shows the variant before it changed, and is kept since you have edited it")


def merge_sheets(ledger: Manifest, *, force: bool) -> Path:
    """A blank page follows an odd number of them, so that on both sides of the paper no two students share a sheet."""
    from pypdf import PdfWriter
    from pypdf.errors import PyPdfError

    folder, writer = problems_folder(ledger), PdfWriter()
    for entry in ledger.entries:
        path, start = folder / BuildSettings(("pdf",), edition="problems").names(entry.variant)[0], len(writer.pages)
        try:
            writer.append(BytesIO(path.read_bytes()), import_outline=False, excluded_fields=["/Annots"])
        except (OSError, PyPdfError):
            raise case_error(Position(str(path)), "this sheet is missing or damaged, so nothing was merged") from None
        writer.add_outline_item(title=entry.name or entry.variant, page_number=start)
        if len(writer.pages) % 2:
            writer.add_blank_page()
    writer.add_metadata({"/Title": ledger.stem, "/Keywords": SIGNATURE})
    writer.write(content := BytesIO())
    write_files({merged_path(ledger): content.getvalue()}, force=force)
    return merged_path(ledger)
