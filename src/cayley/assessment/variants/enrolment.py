"""From the students of a roster to their entries in the ledger."""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Sequence

from cayley.assessment.class_tables import print_note
from cayley.assessment.manifest import Manifest, ManifestEntry
from cayley.assessment.tables.roster import Roster, Student, id_key
from cayley.assessment.variants.matching import match_students, name_key
from cayley.writers.checksums import digest


def numbered_students(count: int) -> list[Student]:
    return [Student("", f"{number:03}") for number in range(1, count + 1)]


def print_roster(roster: Roster, name: str) -> None:
    """Who was read, on standard error: standard output lists the files."""
    columns, count = roster.columns, len(roster.students)
    ids = f"ids from {columns.describe(columns.ids[:1])}" if columns.ids else "no ids (--id names their column)"
    heading = (
        f"{name}: {count} student{'s' * (count != 1)}, with names from {columns.describe(columns.names)} and {ids}"
    )
    width = max(len(student.id) for student in roster.students)
    lines = [f"  {student.id:{width}}  {student.name}" for student in roster.students]
    lines += [f"  line {row.line} is no student: {' '.join(filter(None, row))[:60]}" for row in roster.skipped_rows]
    print(heading, *("".join(filter(str.isprintable, line)) for line in lines), sep="\n", file=sys.stderr)


def enrol(
    ledger: Manifest, students: Sequence[Student], suffix: str, *, force: bool
) -> tuple[list[ManifestEntry], list[ManifestEntry]]:
    """The entry of each student, and those among them that are new."""
    known, new = match_students(students, ledger.entries), list[ManifestEntry]()
    keys, variants = ({getattr(e, field).casefold() for e in ledger.entries} for field in ("key", "variant"))
    for student in students:
        if entry := known.get(student):
            _update(entry, student, ledger)
            continue
        key = student.key
        while (variant := f"{ledger.stem}-{_file_name(student.name, key)}").casefold() in variants or (
            student.name and key.casefold() in keys
        ):
            key += f" {student.id or '+'}"
        keys.add(key.casefold())
        variants.add(variant.casefold())
        new.append(known.setdefault(student, ManifestEntry(variant + suffix, key, student.name, list(student.ids))))
    earlier = {name_key(entry.name): entry for entry in ledger.entries if entry.name}
    for entry in (entry for entry in new if name_key(entry.name) in earlier):
        other = earlier[name_key(entry.name)]
        print_note(
            ledger.key_path, f"{entry.name} with the id {entry.id} is taken for a namesake of the one with {other.id}"
        )
    ledger.entries += new
    entries, namesakes = [known[student] for student in students], Counter(name_key(e.name) for e in ledger.entries)
    for entry in entries if force else new:
        needs_id = entry.id and (namesakes[name_key(entry.name)] > 1 or _may_lack_glyphs(entry.name))
        entry.printed = f"{entry.name} ({entry.id})" if needs_id else entry.name
    return entries, new


def _update(entry: ManifestEntry, student: Student, ledger: Manifest) -> None:
    if name_key(entry.name) != name_key(student.name):
        print_note(ledger.key_path, f"{student.name} keeps the variant that was issued as {entry.name}")
    # A late row may have fewer columns, or others, and the id that the key shows must last.
    stays = entry.ids[:1] if not entry.is_former and _keeps_id(entry.id, student.id) else []
    ids: dict[str, str] = {}
    for id in (*stays, *student.ids, *entry.ids):
        ids.setdefault(id_key(id), id)
    entry.ids = list(ids.values())
    entry.name, entry.is_former = student.name, False


def _keeps_id(known: str, given: str) -> bool:
    return bool(re.search(r"\d", known) and "@" not in known) or not given


def _may_lack_glyphs(name: str) -> bool:
    scripts = {unicodedata.name(c, "?").split()[0] for c in name if c.isalpha()}
    return not scripts <= {"LATIN", "GREEK", "CYRILLIC", "MODIFIER"}


def _file_name(name: str, key: str) -> str:
    """Letters and digits only; a name ends in a few digits of a hash, which keep similar ones apart."""
    words = "-".join(re.findall(r"[^\W_]+", name))[:40]
    words = words.encode(sys.getfilesystemencoding(), "ignore").decode(sys.getfilesystemencoding())
    return f"{words}-{digest(key.encode())[:6]}".lstrip("-") if name else key
