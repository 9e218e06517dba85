"""Read a table of text from a CSV file or a workbook, and write one as CSV."""

import csv
import io
import logging
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cayley._errors import CaseError, Position, case_error
from cayley.assessment.tables.code_pages import guess_code_page
from cayley.assessment.tables.workbooks import workbook_rows
from cayley.reading.text.encodings import decode_unicode, is_code_page_error
from cayley.reading.text.source import Source, read_bytes

MAX_TABLE_BYTES = 100_000_000


@dataclass(frozen=True)
class SpreadsheetRow:
    line: int
    cells: tuple[str, ...]

    def __getitem__(self, column: int) -> str:
        """Return a cell on one line, or an empty string beyond the end of the row."""
        return " ".join(self.raw_cell(column).split())

    def __iter__(self) -> Iterator[str]:
        return (self[column] for column in range(len(self.cells)))

    def raw_cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Spreadsheet:
    """A table without its empty rows and trailing empty cells."""

    name: str
    rows: tuple[SpreadsheetRow, ...]

    def position(self, row: SpreadsheetRow) -> Position:
        return Position(self.name, row.line, 1, " | ".join(cell[:120] for cell in row.cells[:60]))

    def error(self, row: SpreadsheetRow, message: str) -> CaseError:
        return case_error(self.position(row), message)


def read_table(path: Path, encoding: str | None = None) -> Spreadsheet:
    data = read_bytes(path, MAX_TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise case_error(Position(str(path)), "found an .xls workbook, or one with a password; save it as .xlsx or CSV")
    name, is_workbook, rows = str(path), data.startswith(b"PK\x03\x04"), []
    for line, raw in workbook_rows(data, name) if is_workbook else _csv_rows(_decode(data, path, encoding), name):
        cells = [unicodedata.normalize("NFC", cell).strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        rows += [SpreadsheetRow(line, tuple(cells))] * bool(cells)
    return Spreadsheet(name, tuple(rows))


def _decode(data: bytes, path: Path, encoding: str | None) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff") if encoding else decode_unicode(data)
    except UnicodeDecodeError as error:
        if encoding or not is_code_page_error(error):
            position = Position(str(path), error.object[: error.start].count(b"\n") + 1)
            advice = "save the file as UTF-8, or give --encoding"
            raise case_error(position, f"found a byte that is not {encoding or error.encoding}; {advice}") from None
    page = guess_code_page(data)
    note = "%s: note: this file is not UTF-8, and was read as %s; if a name looks wrong, give --encoding"
    logging.getLogger("cayley").warning(note, path, page)
    return data.decode(page)


def _csv_rows(text: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of the line on which it starts."""
    text = re.sub(r"(?m)^```\w*$", "", re.sub("\r\n?", "\n", text))
    declared = re.match(r"\"?sep=(.)\"?$", text, re.M)
    text = text[declared.end() :] if declared else text
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TABLE_BYTES))
    delimiter, line = declared[1] if declared else _delimiter(text), 1
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > line and cells[-1].endswith("\n") and text.count('"') % 2:
                position = Source(name, text).position(Source(name, text).line_starts[line - 1])
                raise case_error(position, 'a " in this row is never closed')
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise case_error(Position(name, line), f"this is not a CSV file: {error}") from None


def _delimiter(text: str) -> str:
    """Return the delimiter that most lines have outside quotes. A comma may be a decimal mark, so it loses a tie."""
    lines = re.sub('"[^"]*"', "", text).split("\n")
    return max(",;\t", key=lambda sign: sum(sign in line for line in lines) + (sign != "," and sign in text) / 2)


def as_csv(rows: list[list[str]]) -> bytes:
    """Encode rows as CSV, with an apostrophe before each cell that a spreadsheet would run as a formula."""
    table = io.StringIO()
    csv.writer(table).writerows(
        ["'" * bool(re.match(r"[=+@\t\r]|-(?!\d+\Z)", cell)) + cell for cell in row] for row in rows
    )
    return table.getvalue().encode("utf-8-sig")


def unescape_cell(cell: str) -> str:
    return re.sub(r"^'(?=[-=+@])", "", cell)
