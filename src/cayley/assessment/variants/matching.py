"""Match the students of a roster to the variants that were already issued."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from cayley._errors import Position, case_error
from cayley.assessment.legacy import matching as legacy
from cayley.assessment.manifest import ManifestEntry
from cayley.assessment.tables.headers import fold_text
from cayley.assessment.tables.roster import Student, id_key

_MatchKeys = Iterable[object]


def name_key(name: str) -> tuple[str, ...]:
    """Normalise a name for comparison, ignoring word order, letter case and accents.

    >>> name_key("EXAMPLE, Zoë") == name_key("Zoe Example")
    True
    """
    return tuple(sorted(filter(None, map(fold_text, re.split(r"[\s,-]+", name))))) or (name,)


def match_students(students: Sequence[Student], entries: Sequence[ManifestEntry]) -> dict[Student, ManifestEntry]:
    """Match by the strongest evidence first, and only where it links exactly one student to exactly one variant."""
    matches: dict[Student, ManifestEntry] = {}

    def unmatched() -> tuple[list[Student], list[ManifestEntry]]:
        used = {entry.file for entry in matches.values()}
        return [s for s in students if s not in matches], [e for e in entries if e.file not in used]

    def match_by(
        student_keys: Callable[[Student], _MatchKeys],
        entry_keys: Callable[[ManifestEntry], _MatchKeys],
        fits: Callable[[Student, ManifestEntry], bool] = lambda *_: True,
    ) -> None:
        (free_students, free_entries), index = unmatched(), defaultdict[object, list[ManifestEntry]](list)
        for entry in free_entries:
            for key in set(entry_keys(entry)):
                index[key].append(entry)
        candidates = defaultdict[str, list[tuple[Student, ManifestEntry]]](list)
        for student in free_students:
            fitting = {e.file: e for key in student_keys(student) for e in index.get(key, ()) if fits(student, e)}
            for entry in fitting.values():
                candidates[entry.file] += [(student, entry)] * len(fitting)
        matches.update(pairs[0] for pairs in candidates.values() if len(pairs) == 1)

    match_by(lambda s: [s.key] * (not s.name), lambda e: [e.key] * (not e.name))
    match_by(*legacy.BY_KEY_HASH)
    match_by(lambda s: [(s.name, id_key(s.id))] * bool(s.name), lambda e: [(e.name, id_key(e.id))] * bool(e.name))
    match_by(_named_ids, _named_ids)
    match_by(*legacy.BY_MISREAD_NAME)
    _check_ids(*unmatched())
    match_by(lambda s: [id_key(s.id)] * bool(s.id), lambda e: map(id_key, e.ids))
    match_by(lambda s: map(id_key, s.ids), lambda e: [id_key(id) for id in e.ids if id == e.id or not id.isdigit()])
    match_by(lambda s: [name_key(s.name)] * bool(s.name), lambda e: [name_key(e.name)], _may_be_same_person)
    _check_namesakes(*unmatched())
    return matches


def _named_ids(person: Student | ManifestEntry) -> _MatchKeys:
    return [(name_key(person.name), id_key(id)) for id in person.ids]


def _may_be_same_person(student: Student, entry: ManifestEntry) -> bool:
    """Return whether the ids allow a match. Two different numbers do not, but a number and an email address do."""
    return not (set(map(_id_kind, student.ids)) & set(map(_id_kind, entry.ids)))


def _id_kind(id: str) -> str:
    return "address" if "@" in id else "number" if re.search(r"\d{3}|^\d+$", id) else "login"


def _check_ids(students: Sequence[Student], entries: Sequence[ManifestEntry]) -> None:
    """Refuse an id that comes with a new name while its first owner is on the roster under another id."""
    owners = {id_key(entry.id): entry for entry in entries if entry.id}
    names = {name_key(student.name) for student in students}
    for student in students:
        owner = owners.get(id_key(student.id))
        if owner and name_key(owner.name) in names - {name_key(student.name)}:
            message = f"the id {student.id} was issued to {owner.name}, who now has another"
            raise case_error(student.position or Position(""), f"{message}; give --id a column that lasts")


def _check_namesakes(students: Sequence[Student], entries: Sequence[ManifestEntry]) -> None:
    by_name = defaultdict[tuple[str, ...], list[ManifestEntry]](list)
    for entry in (entry for entry in entries if entry.name):
        by_name[name_key(entry.name)].append(entry)
    for student in (student for student in students if student.name):
        if variants := [e.variant for e in by_name[name_key(student.name)] if _may_be_same_person(student, e)]:
            message = f"cannot tell whether {student.name} already has {' or '.join(variants)}; give the ids of the key"
            raise case_error(student.position or Position(""), message)
