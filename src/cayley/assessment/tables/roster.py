"""The students of a roster."""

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
    """`ids` has the best first. The `key` decides the first draw. `legacy_key` is what format 1 called this row."""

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
    """`skipped_rows` has the rows below the titles that are no students."""

    students: Sequence[Student]
    columns: RosterColumns
    skipped_rows: Sequence[SpreadsheetRow]


def clean_id(typed: str) -> str:
    """Without what a spreadsheet adds to a whole number."""
    if re.fullmatch(r"[1-9]\d{0,2}(?:[ ,.']\d{3})+", typed):
        return re.sub(r"\D", "", typed)
    return re.sub(r"^(\d+)[.,]0+$|^=\"(.*)\"$|^'(\d+)$", r"\1\2\3", typed)


def id_key(id: str) -> str:
    """What is left of an id however it was saved."""
    return clean_id(id).casefold().lstrip("0") or id


def read_roster(table: Spreadsheet, name: str | None = None, id: str | None = None) -> Roster:
    if not table.rows:
        raise case_error(Position(table.name), "found no student in this roster")
    columns = find_columns(table, name, id)
    left_out = {row.line: row for row in columns.body if _is_no_student(row, columns)}
    rows = [row for row in columns.body if row.line not in left_out]
    if not rows:
        raise case_error(Position(table.name), "found no student in this roster")
    columns = replace(columns, ids=_stable_id_columns(rows, columns, is_said=id is not None))
    former, has_titles = legacy_keys(table.rows)
    is_kept = has_titles or all(
        j in (*columns.names, *columns.ids) for row in rows for j, cell in enumerate(row) if cell
    )
    is_kept &= len(set(former.values())) == len(former)
    students = [_read_student(table, row, columns, former.get(row.line, ""), is_kept=is_kept) for row in rows]
    lines: dict[str, int] = {}
    for row, student in zip(rows, students, strict=True):
        first = lines.setdefault(f"id {id_key(student.id)}" if student.id else student.name, row.line)
        if first != row.line and student.id:
            raise table.error(row, f"the id {student.id} is already on line {first}; keep one row, or give --id")
        if first != row.line:
            trouble = f"{student.name} is on line {first} and on line {row.line}, and no id tells the two apart"
            raise ambiguous_columns_error(table, columns, trouble)
    return Roster(students, columns, list(left_out.values()))


def _stable_id_columns(rows: Sequence[SpreadsheetRow], columns: RosterColumns, *, is_said: bool) -> list[int]:
    """The number of a row changes with each new student, so it is an id only if nothing else parts namesakes."""

    def counts_rows(j: int) -> bool:
        is_short = all(len(row[j]) < 4 for row in rows)
        return columns.header is not None and header_kind(columns.header[j]) == "counter" and is_short

    ids = [j for k, j in enumerate(columns.ids) if (is_said and k == 0) or not counts_rows(j)]
    names = Counter(tuple(row[j] for j in columns.names) for row in rows)
    return ids or (list(columns.ids) if max(names.values()) > 1 else [])


def _is_no_student(row: SpreadsheetRow, columns: RosterColumns) -> bool:
    """Titles again, a row of settings or of averages, or the test student of Canvas or Blackboard."""
    name, titles = fold_text("".join(row[j] for j in columns.names)), list(columns.header or ())
    ids = [row[j] for j in columns.ids if row[j]]
    is_nameless = bool(columns.ids) and not ids and not any(row[j] for j in columns.names)
    if is_nameless or (name in SUMMARIES and (not ids or row is columns.body[-1])):
        return True
    is_from_canvas = {"SIS User ID", "SIS Login ID"} & set(titles) or titles[:2] == ["Student", "ID"]
    has_no_number = "SIS User ID" not in titles or not row[titles.index("SIS User ID")]
    is_a_test = name in ("studenttest", "teststudent") or any(re.fullmatch(r"[0-9a-f]{32,}", cell) for cell in ids)
    is_preview = any(cell.lower().endswith("_previewuser") for cell in row)
    is_titles = bool(titles) and all(row[j] == titles[j] for j in (*columns.names, *columns.ids) if j < len(titles))
    return bool(is_titles or is_preview or (is_from_canvas and has_no_number and is_a_test))


def _read_student(
    table: Spreadsheet, row: SpreadsheetRow, columns: RosterColumns, former_key: str, *, is_kept: bool
) -> Student:
    """Where format 1 took nothing but names and ids for the key, that key `is_kept`, and with it the variant."""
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
    key = former_key if is_kept and former_key else " ".join([name, *ids[:1]])
    return Student(name, key, tuple(dict.fromkeys(ids)), former_key, table.position(row))
