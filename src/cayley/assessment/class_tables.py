"""The tables that a marker opens in a spreadsheet, and may have written in."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from cayley.assessment.manifest import Manifest, ManifestEntry
from cayley.assessment.tables.table import as_csv
from cayley.writers.checksums import digest
from cayley.writers.files import write_files

IDENTITY_COLUMNS = ["variant", "student", "id"]


def print_note(place: object, message: str) -> None:
    print(f"{place}: note: {message}", file=sys.stderr)


def identity_cells(entry: ManifestEntry) -> list[str]:
    return [entry.variant, entry.name, entry.id]


def write_key(ledger: Manifest) -> Path:
    names = list(dict.fromkeys(name for entry in ledger.entries for name in entry.answers))
    rows = [[*identity_cells(entry), *(entry.answers.get(name, "") for name in names)] for entry in ledger.entries]
    replace_table(ledger.key_path, [[*IDENTITY_COLUMNS, *names], *rows], also_ours=ledger.legacy_key_digest)
    return ledger.key_path


def write_answer_table(ledger: Manifest, new: Sequence[ManifestEntry]) -> Path | None:
    """Once it is being filled in, it is the marker's."""
    path = ledger.folder / f"{ledger.stem}-answers.csv"
    if is_edited(path):
        if new:
            print_note(
                path, f"you have written in this table, so it stays as it is; add a row for {list_students(new)}"
            )
        return None
    asked = {name for entry in ledger.entries for name in entry.asked}
    names = [name for name in dict.fromkeys(n for entry in ledger.entries for n in entry.answers) if name in asked]
    replace_table(
        path, [[*IDENTITY_COLUMNS, *names], *([*identity_cells(entry), *[""] * len(names)] for entry in ledger.entries)]
    )
    return path


def list_students(entries: Sequence[ManifestEntry]) -> str:
    listed = ", ".join(entry.name or entry.variant for entry in entries[:5])
    return listed + f" and {len(entries) - 5} more" * (len(entries) > 5)


def _checksum_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.sums")


def is_edited(path: Path, also_ours: str = "") -> bool:
    known = [also_ours]
    with suppress(OSError):
        known += _checksum_path(path).read_text("ascii", "replace").split()
    return path.is_file() and digest(path.read_bytes()) not in known


def replace_table(path: Path, rows: list[list[str]], *, also_ours: str = "", keeps_a_copy: bool = False) -> None:
    """A CSV file has no room for a checksum, so that stands beside it. An edited one is kept under another name."""
    content, present = as_csv(rows), path.read_bytes() if path.is_file() else None
    files, sums = {}, [digest(content)]
    if present is not None and present != content and (keeps_a_copy or is_edited(path, also_ours)):
        copies = (path.with_name(f"{path.stem}-old-{k}{path.suffix}") for k in count(1))
        files[copy := next(copy for copy in copies if not copy.exists())] = present
        print_note(path, f"what this table held is kept as {copy.name}")
    sums += [digest(present)] if present is not None else []
    write_files(files | {_checksum_path(path): "\n".join(sums).encode(), path: content}, force=True)
