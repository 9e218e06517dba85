"""Which row of a roster has the titles, and which columns have the names and the ids."""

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
    """The `ids` have the best first. `body` has the rows below the `header`."""

    header: SpreadsheetRow | None
    body: Sequence[SpreadsheetRow]
    names: Sequence[int]
    ids: Sequence[int]

    def describe(self, columns: Sequence[int]) -> str:
        return " and ".join(f"'{self.header[j]}'" if self.header and self.header[j] else str(j + 1) for j in columns)


def find_columns(table: Spreadsheet, name: str | None, id: str | None) -> RosterColumns:
    """`name` and `id` are what the user said: titles, or numbers from 1."""
    said = [part for text in (name, id) if text for part in (text, *text.split(",")) if not part.strip().isdigit()]
    top = _header_index(table.rows, {fold_text(part) for part in said})
    if top is None:
        start = _preamble_length(table.rows)
        top = start if _is_header_of_numbers(table.rows[start], table.rows[start + 1 :]) else None
    titles, body = (None, table.rows[start:]) if top is None else (table.rows[top], table.rows[top + 1 :])
    found = _columns_by_header(titles, body) if titles else _columns_by_contents(body)
    names = _parse_column_option(table, found, name, "--name") if name else found.names
    ids = list(dict.fromkeys([*(_parse_column_option(table, found, id, "--id") if id else ()), *found.ids]))
    if body and not names:
        raise ambiguous_columns_error(table, found, "cannot tell for sure which columns hold the names")
    return RosterColumns(titles, body, names, [j for j in ids if id or j not in names or found.names == found.ids])


def ambiguous_columns_error(table: Spreadsheet, columns: RosterColumns, trouble: str) -> CaseError:
    rows = [*filter(None, [columns.header]), *columns.body[:3]]
    shown = (" | ".join(row[j][:24] for row in rows) for j in range(min(max(len(row.cells) for row in rows), 30)))
    lines = "".join(f"\n    column {j}: {''.join(filter(str.isprintable, line))}" for j, line in enumerate(shown, 1))
    advice = "give --name and --id with the titles, or with the numbers if there are none, as in --name 1,2 --id 3"
    return table.error(SpreadsheetRow(rows[0].line, ()), f"{trouble}; {advice}{lines}")


def _header_index(rows: Sequence[SpreadsheetRow], said: set[str]) -> int | None:
    """The first of those with the most known titles."""

    def score(row: SpreadsheetRow) -> int:
        known = {header_kind(cell) for cell in row} - {None}
        is_titles = known - {"grade", "counter"} and not any(_ID.fullmatch(cell) and "@" in cell for cell in row)
        is_student = len(known) == 1 and any(_ID.fullmatch(cell) for cell in row)
        return 100 * sum(fold_text(cell) in said for cell in row if cell) + len(known) * bool(
            is_titles and not is_student
        )

    scores = [score(row) for row in rows[:MAX_PREAMBLE_ROWS]]
    return scores.index(max(scores)) if any(scores) else None


def _preamble_length(rows: Sequence[SpreadsheetRow]) -> int:
    """Lines such as the name of the course, above a table of several columns."""
    counts = [sum(map(bool, row.cells)) for row in rows]
    start = next((k for k, count in enumerate(counts) if count > 1), 0)
    return start if min(counts[start:]) > 1 and start <= len(rows) - start else 0


def _is_header_of_numbers(first: SpreadsheetRow, rest: Sequence[SpreadsheetRow]) -> bool:
    def has_digits(cell: str) -> bool:
        return bool(re.search(r"\d|@", cell))

    return (
        bool(rest)
        and any(
            re.search(r"[^\W\d]", title) and not has_digits(title) and all(has_digits(row[j]) for row in rest)
            for j, title in enumerate(first)
        )
        and not any(map(_ID.fullmatch, first))
    )


def _cells(body: Sequence[SpreadsheetRow], column: int) -> list[str]:
    return [row[column] for row in body if row[column]]


def _columns_by_header(titles: SpreadsheetRow, body: Sequence[SpreadsheetRow]) -> RosterColumns:
    kinds = {j: _column_kind(title, _cells(body, j)) for j, title in enumerate(titles)}

    def of(*wanted: str) -> list[int]:
        return [j for j, kind in kinds.items() if kind in wanted]

    ids = [j for kind in ID_KINDS for j in of(kind)]
    parts = of("name", "given", "middle", "family")
    if of("given") and of("family"):
        names = of("given", "middle", "family")
    elif len(of("name", "given", "family")) > 1:
        names = parts if len(of("name")) < 2 else []
    elif whole := of("full", "name"):
        names = whole if len({tuple(_cells(body, j)) for j in whole}) == 1 else []
        names = names[:1]
    else:
        has_more = any(kind is None and _are_names(_cells(body, j)) for j, kind in kinds.items())
        names = [] if has_more else parts or (ids[:1] if None not in kinds.values() else [])
    # "Nowak, Anna" without quotes, under the one title "name".
    if len(titles.cells) == 1 and names and any(len(row.cells) > 1 for row in body):
        names = [0, 1] if all(len(row.cells) <= 2 for row in body) and _are_names(_cells(body, 1)) else []
    return RosterColumns(titles, body, names, ids)


def _column_kind(title: str, cells: list[str]) -> str | None:
    """A column "student" may hold numbers, and a column "number" may not just count the rows."""
    kind = header_kind(title) if cells else "empty"
    if kind in NAME_KINDS and all(re.fullmatch(r"[-+\d.,%/ ]+", cell) for cell in cells):
        return "id" if all(map(_ID.fullmatch, cells)) else None
    return "number" if kind == "counter" and all(map(_ID.fullmatch, cells)) else kind


def _columns_by_contents(body: Sequence[SpreadsheetRow]) -> RosterColumns:
    """Only if each column is plainly one of names or of ids, and the first row is like the others."""
    columns = {j: cells for j in range(max(len(row.cells) for row in body)) if (cells := _cells(body, j))}
    ids = [j for j, cells in columns.items() if all(map(_ID.fullmatch, cells)) and len(set(cells)) == len(body)]
    names = [j for j in columns if j not in ids] or ids[:1]
    is_plain = len(columns) == 1 or (len(names) <= 2 and all(_are_names(columns[j]) for j in names if j not in ids))
    return RosterColumns(None, body, names if is_plain and (ids or not _may_be_header(body)) else [], ids)


def _may_be_header(rows: Sequence[SpreadsheetRow]) -> bool:
    def marks(row: SpreadsheetRow) -> set[str]:
        words = " ".join(row).split()
        is_one_word = len(words) == 1 and not re.search("[\u2e80-\ud7af]", words[0])
        tests = {
            "title": any(map(header_kind, words)),
            "word": is_one_word,
            "sign": re.search(r"[\d:]", "".join(words)),
        }
        return {name for name, holds in tests.items() if holds}

    return len(rows) > 1 and bool(marks(rows[0]).difference(*map(marks, rows[1:])))


def _are_names(cells: list[str]) -> bool:
    def is_name(cell: str) -> bool:
        is_letters = re.fullmatch(r"[^\d+@:=]+", cell) and not re.fullmatch(r"[A-FА-Я]{1,2}-?|\W*", cell)
        return bool(is_letters) and fold_text(cell) not in GRADES

    return bool(cells) and all(map(is_name, cells)) and 4 * len(set(cells)) > min(len(cells), 24)


def _parse_column_option(table: Spreadsheet, found: RosterColumns, said: str, flag: str) -> list[int]:
    titles = [fold_text(title) for title in found.header or ()]
    width, columns = max(len(row.cells) for row in table.rows), []
    for part in [said] if fold_text(said) in titles and not said.replace(",", "").isdigit() else said.split(","):
        if part.strip().isdecimal() and 1 <= int(part) <= width:
            columns.append(int(part) - 1)
        elif fold_text(part) and titles.count(fold_text(part)) == 1:
            columns.append(titles.index(fold_text(part)))
        else:
            raise ambiguous_columns_error(
                table, found, f"{flag} has '{part.strip()}', which is not one column of this table"
            )
    return columns
