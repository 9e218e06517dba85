"""The keys that format 1 gave to the rows of a roster. Stored seeds depend on them, so they must not change."""

import re
from collections.abc import Sequence

from cayley.assessment.tables.table import SpreadsheetRow

_NAME = re.compile(r"(full|first|last|given|family|student)?[ _-]?names?|surname|forename|students?", re.I)
_NUMBER = re.compile(r"(student)?[ _-]?(id|no\.?|number)|e-?mail( address)?|login|user ?name", re.I)


def legacy_keys(rows: Sequence[SpreadsheetRow]) -> tuple[dict[int, str], bool]:
    """Return the keys by line number, and whether a header was found. Without a header, the key is the whole row."""
    top = next((k for k, row in enumerate(rows[:5]) if any(map(_NAME.fullmatch, row))), None)
    if top is None:
        return {row.line: " ".join(row).strip() for row in rows}, False
    names, numbers = ([j for j, cell in enumerate(rows[top]) if kind.fullmatch(cell)] for kind in (_NAME, _NUMBER))

    def key(row: SpreadsheetRow) -> str:
        name, number = (" ".join(row[j] for j in chosen).strip() for chosen in (names, numbers))
        return " ".join([name, re.sub(r"^(\d+)\.0+$", r"\1", number)]).strip()

    return {row.line: key(row) for row in rows[top + 1 :]}, True
