"""Find or create the manifest entry of each student on a roster."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from cayley.assessment.class_tables import print_note
from cayley.assessment.manifest import Manifest, ManifestEntry
from cayley.assessment.tables.roster import Student, id_key, read_roster
from cayley.assessment.tables.table import read_table
from cayley.assessment.variants.matching import match_students, name_key
from cayley.writers.checksums import digest


def numbered_students(count: int) -> list[Student]:
    return [Student("", f"{number:03}") for number in range(1, count + 1)]


def load_students(path: Path, encoding: str | None, name: str | None, id: str | None) -> Sequence[Student]:
    """Read a roster, and list its students on standard error, since standard output lists the files written."""
    roster = read_roster(read_table(path, encoding), name, id)
    columns, count = roster.columns, len(roster.students)
    ids = f"ids from {columns.describe(columns.ids[:1])}" if columns.ids else "no ids (--id names their column)"
    heading = f"{count} student{'s' * (count != 1)}, with names from {columns.describe(columns.names)} and {ids}"
    width = max(len(student.id) for student in roster.students)
    lines = [f"  {student.id:{width}}  {student.name}" for student in roster.students]
    lines += [f"  line {row.line} is no student: {' '.join(filter(None, row))[:60]}" for row in roster.skipped_rows]
    print(f"{path}: {heading}", *("".join(filter(str.isprintable, line)) for line in lines), sep="\n", file=sys.stderr)
    return roster.students


def enrol(
    manifest: Manifest, students: Sequence[Student], suffix: str, *, force: bool
) -> tuple[list[ManifestEntry], list[ManifestEntry]]:
    """Return the entries of all the students, and the entries that are new."""
    known, new = match_students(students, manifest.entries), list[ManifestEntry]()
    keys, variants = ({getattr(e, field).casefold() for e in manifest.entries} for field in ("key", "variant"))
    for student in students:
        if entry := known.get(student):
            _update(entry, student, manifest)
            continue
        key = student.key
        while (variant := f"{manifest.stem}-{_file_name(student.name, key)}").casefold() in variants or (
            student.name and key.casefold() in keys
        ):
            key += f" {student.id or '+'}"
        keys.add(key.casefold())
        variants.add(variant.casefold())
        new.append(known.setdefault(student, ManifestEntry(variant + suffix, key, student.name, list(student.ids))))
    earlier = {name_key(entry.name): entry for entry in manifest.entries if entry.name}
    for entry in new:
        if other := earlier.get(name_key(entry.name)):
            message = f"{entry.name} with the id {entry.id} is taken for a namesake of the one with {other.id}"
            print_note(manifest.key_path, message)
    manifest.entries += new
    entries, namesakes = [known[student] for student in students], Counter(name_key(e.name) for e in manifest.entries)
    for entry in entries if force else new:
        needs_id = entry.id and (namesakes[name_key(entry.name)] > 1 or _may_lack_glyphs(entry.name))
        entry.printed = f"{entry.name} ({entry.id})" if needs_id else entry.name
    return entries, new


def _update(entry: ManifestEntry, student: Student, manifest: Manifest) -> None:
    if name_key(entry.name) != name_key(student.name):
        print_note(manifest.key_path, f"{student.name} keeps the variant that was issued as {entry.name}")
    # A later roster may have other columns, but the id that the key shows must not change.
    primary = entry.ids[:1] if not entry.is_former and _keeps_id(entry.id, student.id) else []
    ids: dict[str, str] = {}
    for id in (*primary, *student.ids, *entry.ids):
        ids.setdefault(id_key(id), id)
    entry.ids = list(ids.values())
    entry.name, entry.is_former = student.name, False


def _keeps_id(known: str, given: str) -> bool:
    """Return whether the known id stays the primary one: it has a digit and is not an email address, or no other is
    given.
    """
    return bool(re.search(r"\d", known) and "@" not in known) or not given


def _may_lack_glyphs(name: str) -> bool:
    scripts = {unicodedata.name(c, "?").split()[0] for c in name if c.isalpha()}
    return not scripts <= {"LATIN", "GREEK", "CYRILLIC", "MODIFIER"}


def _file_name(name: str, key: str) -> str:
    """Return the letters and digits of a name, followed by a short hash that distinguishes similar names."""
    words = "-".join(re.findall(r"[^\W_]+", name))[:40]
    words = words.encode(sys.getfilesystemencoding(), "ignore").decode(sys.getfilesystemencoding())
    return f"{words}-{digest(key.encode())[:6]}".lstrip("-") if name else key
