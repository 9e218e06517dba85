"""Which student of a roster already has which variant."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from cayley._errors import Position, case_error
from cayley.assessment.manifest import ManifestEntry
from cayley.assessment.tables.headers import fold_text
from cayley.assessment.tables.roster import Student, id_key
from cayley.writers.checksums import digest

_MatchKeys = Iterable[object]


def name_key(name: str) -> tuple[str, ...]:
    """Its words in any order and letter case, and without accents."""
    return tuple(sorted(filter(None, map(fold_text, re.split(r"[\s,-]+", name))))) or (name,)


def match_students(students: Sequence[Student], entries: Sequence[ManifestEntry]) -> dict[Student, ManifestEntry]:
    """The surest evidence is used first, and only where it points from one student to one variant."""
    found: dict[Student, ManifestEntry] = {}

    def by(
        of_student: Callable[[Student], _MatchKeys],
        of_entry: Callable[[ManifestEntry], _MatchKeys],
        fits: Callable[[Student, ManifestEntry], bool] = lambda *_: True,
    ) -> None:
        used, index = {entry.file for entry in found.values()}, defaultdict[object, list[ManifestEntry]](list)
        for entry in entries:
            for mark in set(of_entry(entry)) if entry.file not in used else ():
                index[mark].append(entry)
        suitors = defaultdict[str, list[tuple[Student, ManifestEntry]]](list)
        for student in (student for student in students if student not in found):
            own = {e.file: e for mark in of_student(student) for e in index.get(mark, ()) if fits(student, e)}
            for entry in own.values():
                suitors[entry.file] += [(student, entry)] * len(own)
        found.update(pairs[0] for pairs in suitors.values() if len(pairs) == 1)

    by(lambda s: [s.key] * (not s.name), lambda e: [e.key] * (not e.name))
    by(
        lambda s: [digest(s.legacy_key.encode())[:6]] * bool(s.legacy_key),
        lambda e: [e.variant.rpartition("-")[2]] * e.is_former,
    )
    by(lambda s: [(s.name, id_key(s.id))] * bool(s.name), lambda e: [(e.name, id_key(e.id))] * bool(e.name))
    by(_named_ids, _named_ids)
    by(lambda s: ascii_words(s.name), lambda e: ascii_words(e.key) * e.is_former, was_misread)
    _check_ids(students, entries, found)
    by(lambda s: [id_key(s.id)] * bool(s.id), lambda e: map(id_key, e.ids))
    by(lambda s: map(id_key, s.ids), lambda e: [id_key(id) for id in e.ids if id == e.id or not id.isdigit()])
    by(lambda s: [name_key(s.name)] * bool(s.name), lambda e: [name_key(e.name)], _may_be_same_person)
    _check_namesakes(students, entries, found)
    return found


def _named_ids(person: Student | ManifestEntry) -> _MatchKeys:
    return [(name_key(person.name), id_key(id)) for id in person.ids]


def _may_be_same_person(student: Student, entry: ManifestEntry) -> bool:
    """Two numbers that differ are two people, while a number and an address may be one."""
    return not (set(map(_id_kind, student.ids)) & set(map(_id_kind, entry.ids)))


def _id_kind(id: str) -> str:
    return "address" if "@" in id else "number" if re.search(r"\d{3}|^\d+$", id) else "login"


def ascii_words(text: str) -> list[str]:
    """What is left of each word after a wrong code page."""
    return [re.sub(r"[^a-z0-9]", "", word.lower()) or fold_text(word) for word in text.split()]


def was_misread(student: Student, entry: ManifestEntry) -> bool:
    """Format 1 may have garbled the name, or taken a whole row for it, with a grade that has changed since."""
    words, numbers = set(ascii_words(entry.key)), set(map(id_key, re.findall(r"(?<!\S)\d{4,}(?!\S)", entry.key)))
    has_id = bool(set(map(id_key, entry.key.split())) & set(map(id_key, student.ids)))
    own = set(ascii_words(student.name))
    if has_id:
        return own <= words or set(ascii_words(entry.name)) <= own
    is_whole = own == {word for word in words if word.isalpha() and len(word) > 1} or own == words
    return is_whole and not (student.ids and (numbers or entry.ids))


def _check_ids(
    students: Sequence[Student], entries: Sequence[ManifestEntry], found: dict[Student, ManifestEntry]
) -> None:
    """An id may come with a new name, but not while its first owner is on the roster under another id."""
    used, waiting = {entry.file for entry in found.values()}, [s for s in students if s not in found]
    owners = {id_key(entry.id): entry for entry in entries if entry.id and entry.file not in used}
    names = {name_key(student.name) for student in waiting}
    for student in waiting:
        owner = owners.get(id_key(student.id))
        if owner and name_key(owner.name) in names - {name_key(student.name)}:
            message = (
                f"the id {student.id} was issued to {owner.name}, who now has another; give --id a column that lasts"
            )
            raise case_error(student.position or Position(""), message)


def _check_namesakes(
    students: Sequence[Student], entries: Sequence[ManifestEntry], found: dict[Student, ManifestEntry]
) -> None:
    used, left = {entry.file for entry in found.values()}, defaultdict[tuple[str, ...], list[ManifestEntry]](list)
    for entry in (entry for entry in entries if entry.name and entry.file not in used):
        left[name_key(entry.name)].append(entry)
    for student in (student for student in students if student.name and student not in found):
        if doubted := [entry.variant for entry in left[name_key(student.name)] if _may_be_same_person(student, entry)]:
            message = f"cannot tell whether {student.name} already has {' or '.join(doubted)}; give the ids of the key"
            raise case_error(student.position or Position(""), message)
