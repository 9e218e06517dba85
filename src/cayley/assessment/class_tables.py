"""Write the key, the answer table and the marks as CSV files, without losing what a marker has typed into them."""

import sys
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

from cayley.assessment.manifest import Manifest, ManifestEntry, read_if_present
from cayley.assessment.tables.table import as_csv
from cayley.writers.checksums import digest
from cayley.writers.files import write_files

# The cells of each student, without the columns variant, student and id.
_Rows = Iterable[tuple[ManifestEntry, list[str]]]


def print_note(place: object, message: str) -> None:
    print(f"{place}: note: {message}", file=sys.stderr)


def write_key(manifest: Manifest) -> Path:
    names = manifest.answer_names
    rows = ((entry, [entry.answers.get(name, "") for name in names]) for entry in manifest.entries)
    return replace_table(manifest.key_path, names, rows, legacy_digest=manifest.legacy_key_digest)


def write_answer_table(manifest: Manifest, new: Sequence[ManifestEntry]) -> Path | None:
    """Write the blank table for the students' answers, unless the marker has begun to fill it in."""
    path = manifest.folder / f"{manifest.stem}-answers.csv"
    if _is_edited(path):
        if new:
            advice = f"add a row for {list_students(new)}"
            print_note(path, f"you have written in this table, so it stays as it is; {advice}")
        return None
    asked = {name for entry in manifest.entries for name in entry.asked}
    names = [name for name in manifest.answer_names if name in asked]
    return replace_table(path, names, ((entry, [""] * len(names)) for entry in manifest.entries))


def list_students(entries: Sequence[ManifestEntry]) -> str:
    listed = ", ".join(entry.name or entry.variant for entry in entries[:5])
    return listed + f" and {len(entries) - 5} more" * (len(entries) > 5)


def _checksum_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.sums")


def _is_edited(path: Path, legacy_digest: str = "") -> bool:
    known = (read_if_present(_checksum_path(path)) or b"").decode("ascii", "replace").split()
    return path.is_file() and digest(path.read_bytes()) not in (*known, legacy_digest)


def replace_table(path: Path, columns: list[str], rows: _Rows, *, legacy_digest: str = "", keep: bool = False) -> Path:
    """Write a CSV file, with its checksum in a hidden file. Keep a copy of the old one if it was edited or `keep` is
    true.
    """
    body = ([entry.variant, entry.name, entry.id, *cells] for entry, cells in rows)
    content = as_csv([["variant", "student", "id", *columns], *body])
    previous = path.read_bytes() if path.is_file() else None
    files, checksums = {}, [digest(content)]
    if previous is not None and previous != content and (keep or _is_edited(path, legacy_digest)):
        copies = (path.with_name(f"{path.stem}-old-{k}{path.suffix}") for k in count(1))
        files[copy := next(copy for copy in copies if not copy.exists())] = previous
        print_note(path, f"what this table held is kept as {copy.name}")
    checksums += [digest(previous)] if previous is not None else []
    write_files(files | {_checksum_path(path): "\n".join(checksums).encode(), path: content}, force=True)
    return path
