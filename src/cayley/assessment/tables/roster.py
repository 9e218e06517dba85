"""Read the students from a roster."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cayley._errors import Position, case_error
from cayley.assessment.legacy.roster_keys import legacy_keys
from cayley.assessment.tables.columns import RosterColumns, ambiguous_columns_error, find_columns
from cayley.assessment.tables.headers import SUMMARIES, fold_text, header_kind
from cayley.assessment.tables.table import Spreadsheet, SpreadsheetRow

MAX_NAME_LENGTH = 200


@dataclass(frozen=True)
class Student:
    """A row of a roster. `key` seeds its variant, `legacy_key` is its key in format 1, and the best id comes first."""

    name: str
    key: str
    ids: tuple[str, ...] = ()
    legacy_key: str = ""
    position: Position | None = None

    @property
    def id(self) -> str:
        return self.ids[0] if self.ids else ""


@dataclass(frozen=True)
class Roster:
    """The students of a table, with the columns that were used and the rows below the header that are not students."""

    students: Sequence[Student]
    columns: RosterColumns
    skipped_rows: Sequence[SpreadsheetRow]


def clean_id(text: str) -> str:
    """Remove the formatting that a spreadsheet adds to a whole number.

    >>> clean_id("1,001"), clean_id("1001.0"), clean_id('="007"')
    ('1001', '1001', '007')
    """
    if re.fullmatch(r"[1-9]\d{0,2}(?:[ ,.']\d{3})+", text):
        return re.sub(r"\D", "", text)
    return re.sub(r"^(\d+)[.,]0+$|^=\"(.*)\"$|^'(\d+)$", r"\1\2\3", text)


def id_key(id: str) -> str:
    """Normalise an id for comparison, ignoring number formats, letter case and leading zeros."""
    return clean_id(id).casefold().lstrip("0") or id


def read_roster(table: Spreadsheet, name: str | None = None, id: str | None = None) -> Roster:
    if not table.rows:
        raise case_error(Position(table.name), "found no student in this roster")
    columns = find_columns(table, name, id)
    skipped = {row.line: row for row in columns.body if _is_no_student(row, columns)}
    rows = [row for row in columns.body if row.line not in skipped]
    if not rows:
        raise case_error(Position(table.name), "found no student in this roster")
    columns = replace(columns, ids=_stable_id_columns(rows, columns, is_given=id is not None))
    old_keys, has_header = legacy_keys(table.rows)
    # A key of format 1 still seeds the variant if the keys are distinct, and hold nothing but names and ids.
    used = {j for row in rows for j, cell in enumerate(row) if cell}
    is_kept = (has_header or used <= {*columns.names, *columns.ids}) and len(set(old_keys.values())) == len(old_keys)
    students = [_read_student(table, row, columns, old_keys.get(row.line, ""), is_kept=is_kept) for row in rows]
    lines: dict[str, int] = {}
    for row, student in zip(rows, students, strict=True):
        first = lines.setdefault(f"id {id_key(student.id)}" if student.id else student.name, row.line)
        if first != row.line and student.id:
            raise table.error(row, f"the id {student.id} is already on line {first}; keep one row, or give --id")
        if first != row.line:
            reason = f"{student.name} is on line {first} and on line {row.line}, and no id tells the two apart"
            raise ambiguous_columns_error(table, columns, reason)
    return Roster(students, columns, list(skipped.values()))


def _stable_id_columns(rows: Sequence[SpreadsheetRow], columns: RosterColumns, *, is_given: bool) -> list[int]:
    """Drop columns of row numbers, which change with each new student, unless nothing else distinguishes namesakes."""

    def counts_rows(j: int) -> bool:
        is_short = all(len(row[j]) < 4 for row in rows)
        return columns.header is not None and header_kind(columns.header[j]) == "counter" and is_short

    ids = [j for k, j in enumerate(columns.ids) if (is_given and k == 0) or not counts_rows(j)]
    names = Counter(tuple(row[j] for j in columns.names) for row in rows)
    return ids or (list(columns.ids) if max(names.values()) > 1 else [])


def _is_no_student(row: SpreadsheetRow, columns: RosterColumns) -> bool:
    """Detect a repeated header, a row of settings or averages, or the test student of Canvas or Blackboard."""
    name, header = fold_text("".join(row[j] for j in columns.names)), list(columns.header or ())
    ids = [row[j] for j in columns.ids if row[j]]
    is_nameless = bool(columns.ids) and not ids and not any(row[j] for j in columns.names)
    if is_nameless or (name in SUMMARIES and (not ids or row is columns.body[-1])):
        return True
    is_from_canvas = {"SIS User ID", "SIS Login ID"} & set(header) or header[:2] == ["Student", "ID"]
    has_no_number = "SIS User ID" not in header or not row[header.index("SIS User ID")]
    is_a_test = name in ("studenttest", "teststudent") or any(re.fullmatch(r"[0-9a-f]{32,}", cell) for cell in ids)
    is_preview = any(cell.lower().endswith("_previewuser") for cell in row)
    is_header = bool(header) and all(row[j] == header[j] for j in (*columns.names, *columns.ids) if j < len(header))
    return bool(is_header or is_preview or (is_from_canvas and has_no_number and is_a_test))


def _read_student(
    table: Spreadsheet, row: SpreadsheetRow, columns: RosterColumns, legacy_key: str, *, is_kept: bool
) -> Student:
    parts, ids = [row[j] for j in columns.names if row[j]], [clean_id(row[j]) for j in columns.ids if row[j]]
    name = ("" if re.fullmatch("[\u2e80-\ud7af]+", "".join(parts)) else " ").join(parts)
    if not name or any(unicodedata.category(character) == "Cc" for character in name + "".join(ids)):
        raise table.error(row, "found no name, or one with a control character")
    if max(map(len, [name, *ids])) > MAX_NAME_LENGTH:
        raise table.error(row, f"this name or id passes the limit of {MAX_NAME_LENGTH} characters")
    if ids and re.fullmatch(r"\d[.,]\d+E\+\d+", ids[0], re.I):
        raise table.error(row, f"found the id {ids[0]}, which a spreadsheet has rounded; export the roster again")
    is_too_long = columns.header and len(row.cells) > max(len(columns.header.cells), max(columns.names) + 1)
    if is_too_long and ids and not re.search(r"\d|@", ids[0]):
        raise table.error(row, "this row has more cells than there are titles; put a name with a comma in quotes")
    key = legacy_key if is_kept and legacy_key else " ".join([name, *ids[:1]])
    return Student(name, key, tuple(dict.fromkeys(ids)), legacy_key, table.position(row))
