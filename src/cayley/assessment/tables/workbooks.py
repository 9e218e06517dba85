"""Read the cells of an .xlsx workbook as text."""

import warnings
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from cayley._errors import CaseError, Position, case_error

MAX_UNPACKED_BYTES = 200_000_000
MAX_COLUMNS = 2000


def workbook_rows(data: bytes, name: str) -> list[tuple[int, list[str]]]:
    """Return the numbered rows of the first visible sheet that has any. A formula gives its saved value or its text."""
    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in ZipFile(BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
            message = f"unpacked, this workbook passes the limit of {MAX_UNPACKED_BYTES:,} bytes"
            raise case_error(Position(name), message)
        with warnings.catch_warnings(action="ignore"):
            books = [load_workbook(BytesIO(data), read_only=True, data_only=saved) for saved in (True, False)]
            sheets = zip(*(book.worksheets for book in books), strict=True)
            tables = (list(_rows(*pair)) for pair in sheets if pair[0].sheet_state == "visible")
            return next(filter(None, tables), [])
    except CaseError:
        raise
    except Exception:  # openpyxl has no exception class for a damaged file.
        raise case_error(Position(name), "this cannot be read as an .xlsx workbook; save it as .xlsx or CSV") from None


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs store wrong dimensions.
    for line, (saved, typed) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        pairs = zip(saved[:MAX_COLUMNS], typed, strict=False)
        cells = [_text(formula if cell.value is None and cell.data_type != "str" else cell) for cell, formula in pairs]
        if any(cells):
            yield line, cells


def _text(cell: Any) -> str:
    """Return a cell as the sheet shows it, including the leading zeros that a number format adds to an id."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        text, style = str(value) if isinstance(value, int) else f"{value:.15g}", cell.number_format or ""
        return text.zfill(len(style)) if text.isdigit() and set(style) == {"0"} else text
    return "" if value is None else str(value)
