"""Rules that match a student to an entry of format 1, which recorded only a key."""

import re

from cayley.assessment.manifest import ManifestEntry
from cayley.assessment.tables.headers import fold_text
from cayley.assessment.tables.roster import Student, id_key
from cayley.writers.checksums import digest


def _ascii_words(text: str) -> list[str]:
    """Reduce each word to the characters that survive decoding with the wrong code page."""
    return [re.sub(r"[^a-z0-9]", "", word.lower()) or fold_text(word) for word in text.split()]


def _was_misread(student: Student, entry: ManifestEntry) -> bool:
    """Allow for a format 1 key that is a garbled name, or a whole row with a grade that has since changed."""
    words, numbers = set(_ascii_words(entry.key)), set(map(id_key, re.findall(r"(?<!\S)\d{4,}(?!\S)", entry.key)))
    has_id = bool(set(map(id_key, entry.key.split())) & set(map(id_key, student.ids)))
    name_words = set(_ascii_words(student.name))
    if has_id:
        return name_words <= words or set(_ascii_words(entry.name)) <= name_words
    is_whole = name_words == {word for word in words if word.isalpha() and len(word) > 1} or name_words == words
    return is_whole and not (student.ids and (numbers or entry.ids))


# Each rule gives the lookup keys of a student and of an entry, and may add a test of the pair.
BY_KEY_HASH = (
    lambda student: [digest(student.legacy_key.encode())[:6]] * bool(student.legacy_key),
    lambda entry: [entry.variant.rpartition("-")[2]] * entry.is_former,
)
BY_MISREAD_NAME = (lambda s: _ascii_words(s.name), lambda e: _ascii_words(e.key) * e.is_former, _was_misread)
