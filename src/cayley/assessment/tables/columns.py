"""Find the header row of a roster, and the columns that hold names and ids."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cayley._errors import CaseError
from cayley.assessment.tables.headers import GRADES, ID_KINDS, NAME_KINDS, fold_text, header_kind
from cayley.assessment.tables.table import Spreadsheet, SpreadsheetRow

MAX_PREAMBLE_ROWS = 20
_ID = re.compile(r"[A-Za-z]{0,4}[-/]?\d{4,}[-/\dA-Za-z]*(?:\.0)?|\S+@\S+\.\S+")


@dataclass(frozen=True)
class RosterColumns:
    """The header of a roster, the rows below it, and the indices of its name and id columns, with the best id first."""

    header: SpreadsheetRow | None
    body: Sequence[SpreadsheetRow]
    names: Sequence[int]
    ids: Sequence[int]

    def describe(self, columns: Sequence[int]) -> str:
        return " and ".join(f"'{self.header[j]}'" if self.header and self.header[j] else str(j + 1) for j in columns)


def find_columns(table: Spreadsheet, name: str | None, id: str | None) -> RosterColumns:
    """Detect the columns. `name` and `id` override the detection, with headers or with column numbers from 1."""
    given = [part for text in (name, id) if text for part in (text, *text.split(",")) if not part.strip().isdigit()]
    top = _header_index(table.rows, {fold_text(part) for part in given})
    if top is None:
        start = _preamble_length(table.rows)
        top = start if _is_header_of_numbers(table.rows[start], table.rows[start + 1 :]) else None
    header, body = (None, table.rows[start:]) if top is None else (table.rows[top], table.rows[top + 1 :])
    guess = _columns_by_header(header, body) if header else _columns_by_contents(body)
    names = _parse_column_option(table, guess, name, "--name") if name else guess.names
    ids = list(dict.fromkeys([*(_parse_column_option(table, guess, id, "--id") if id else ()), *guess.ids]))
    if body and not names:
        raise ambiguous_columns_error(table, guess, "cannot tell for sure which columns hold the names")
    return RosterColumns(header, body, names, [j for j in ids if id or j not in names or guess.names == guess.ids])


def ambiguous_columns_error(table: Spreadsheet, columns: RosterColumns, reason: str) -> CaseError:
    rows = [*filter(None, [columns.header]), *columns.body[:3]]
    shown = (" | ".join(row[j][:24] for row in rows) for j in range(min(max(len(row.cells) for row in rows), 30)))
    lines = "".join(f"\n    column {j}: {''.join(filter(str.isprintable, line))}" for j, line in enumerate(shown, 1))
    advice = "give --name and --id with the titles, or with the numbers if there are none, as in --name 1,2 --id 3"
    return table.error(SpreadsheetRow(rows[0].line, ()), f"{reason}; {advice}{lines}")


def _header_index(rows: Sequence[SpreadsheetRow], given: set[str]) -> int | None:
    """Return the index of the first row with the most known headers, or None if there are none."""

    def score(row: SpreadsheetRow) -> int:
        known = {header_kind(cell) for cell in row} - {None}
        is_header = known - {"grade", "counter"} and not any(_ID.fullmatch(cell) and "@" in cell for cell in row)
        is_student = len(known) == 1 and any(_ID.fullmatch(cell) for cell in row)
        return 100 * sum(fold_text(c) in given for c in row if c) + (len(known) if is_header and not is_student else 0)

    scores = [score(row) for row in rows[:MAX_PREAMBLE_ROWS]]
    return scores.index(max(scores)) if any(scores) else None


def _preamble_length(rows: Sequence[SpreadsheetRow]) -> int:
    """Count the lines, such as the name of the course, that stand above a table of several columns."""
    counts = [sum(map(bool, row.cells)) for row in rows]
    start = next((k for k, count in enumerate(counts) if count > 1), 0)
    return start if min(counts[start:]) > 1 and start <= len(rows) - start else 0


def _is_header_of_numbers(first: SpreadsheetRow, rest: Sequence[SpreadsheetRow]) -> bool:
    """Return whether a row without ids has a word above a column of numbers or addresses."""
    words = (j for j, cell in enumerate(first) if re.search(r"[^\W\d]", cell) and not re.search(r"\d|@", cell))
    is_above_numbers = any(all(re.search(r"\d|@", row[j]) for row in rest) for j in words)
    return bool(rest) and is_above_numbers and not any(map(_ID.fullmatch, first))


def _cells(body: Sequence[SpreadsheetRow], column: int) -> list[str]:
    return [row[column] for row in body if row[column]]


def _columns_by_header(header: SpreadsheetRow, body: Sequence[SpreadsheetRow]) -> RosterColumns:
    kinds = {j: _column_kind(cell, _cells(body, j)) for j, cell in enumerate(header)}

    def of_kind(*wanted: str) -> list[int]:
        return [j for j, kind in kinds.items() if kind in wanted]

    ids = [j for kind in ID_KINDS for j in of_kind(kind)]
    parts = of_kind("name", "given", "middle", "family")
    if of_kind("given") and of_kind("family"):
        names = of_kind("given", "middle", "family")
    elif len(of_kind("name", "given", "family")) > 1:
        names = parts if len(of_kind("name")) < 2 else []
    elif whole := of_kind("full", "name"):
        names = whole[:1] if len({tuple(_cells(body, j)) for j in whole}) == 1 else []
    else:
        has_more = any(kind is None and _are_names(_cells(body, j)) for j, kind in kinds.items())
        names = [] if has_more else parts or (ids[:1] if None not in kinds.values() else [])
    # "Example, Ada" without quotes is two cells under the one header "name".
    if len(header.cells) == 1 and names and any(len(row.cells) > 1 for row in body):
        names = [0, 1] if all(len(row.cells) <= 2 for row in body) and _are_names(_cells(body, 1)) else []
    return RosterColumns(header, body, names, ids)


def _column_kind(header: str, cells: list[str]) -> str | None:
    """Classify a column by its header and its cells, since a column "student" or "number" may hold ids."""
    kind = header_kind(header) if cells else "empty"
    if kind in NAME_KINDS and all(re.fullmatch(r"[-+\d.,%/ ]+", cell) for cell in cells):
        return "id" if all(map(_ID.fullmatch, cells)) else None
    return "number" if kind == "counter" and all(map(_ID.fullmatch, cells)) else kind


def _columns_by_contents(body: Sequence[SpreadsheetRow]) -> RosterColumns:
    """Accept name columns only if every column clearly holds names or ids, and the first row resembles the others."""
    columns = {j: cells for j in range(max(len(row.cells) for row in body)) if (cells := _cells(body, j))}
    ids = [j for j, cells in columns.items() if all(map(_ID.fullmatch, cells)) and len(set(cells)) == len(body)]
    names = [j for j in columns if j not in ids] or ids[:1]
    is_plain = len(columns) == 1 or (len(names) <= 2 and all(_are_names(columns[j]) for j in names if j not in ids))
    return RosterColumns(None, body, names if is_plain and (ids or not _may_be_header(body)) else [], ids)


def _may_be_header(rows: Sequence[SpreadsheetRow]) -> bool:
    def features(row: SpreadsheetRow) -> tuple[bool, bool, bool]:
        words = " ".join(row).split()
        is_one_word = len(words) == 1 and not re.search("[\u2e80-\ud7af]", words[0])
        return any(map(header_kind, words)), is_one_word, bool(re.search(r"[\d:]", "".join(words)))

    return len(rows) > 1 and any(first and not any(rest) for first, *rest in zip(*map(features, rows), strict=True))


def _are_names(cells: list[str]) -> bool:
    def is_name(cell: str) -> bool:
        is_letters = re.fullmatch(r"[^\d+@:=]+", cell) and not re.fullmatch(r"[A-FА-Я]{1,2}-?|\W*", cell)
        return bool(is_letters) and fold_text(cell) not in GRADES

    return bool(cells) and all(map(is_name, cells)) and 4 * len(set(cells)) > min(len(cells), 24)


def _parse_column_option(table: Spreadsheet, guess: RosterColumns, given: str, flag: str) -> list[int]:
    headers = [fold_text(cell) for cell in guess.header or ()]
    width, columns = max(len(row.cells) for row in table.rows), []
    for part in [given] if fold_text(given) in headers and not given.replace(",", "").isdigit() else given.split(","):
        if part.strip().isdecimal() and 1 <= int(part) <= width:
            columns.append(int(part) - 1)
        elif fold_text(part) and headers.count(fold_text(part)) == 1:
            columns.append(headers.index(fold_text(part)))
        else:
            reason = f"{flag} has '{part.strip()}', which is not one column of this table"
            raise ambiguous_columns_error(table, guess, reason)
    return columns
