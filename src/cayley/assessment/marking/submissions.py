"""Read a table of answers, and assign each row to the student whose variant it answers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from cayley._errors import Position, case_error
from cayley.analyses.discovery import american_spelling
from cayley.assessment.class_tables import print_note
from cayley.assessment.manifest import Manifest, ManifestEntry
from cayley.assessment.tables.columns import MAX_PREAMBLE_ROWS
from cayley.assessment.tables.headers import ID_KINDS, NAME_KINDS, header_kind
from cayley.assessment.tables.roster import id_key
from cayley.assessment.tables.table import Spreadsheet, SpreadsheetRow, unescape_cell
from cayley.assessment.variants.matching import name_key
from cayley.reading.text.nodes import fold_key
from cayley.reading.text.source import ErrorCollector

_VALUE_NAME = re.compile(r"[^@]*[^@\W]\.[A-Za-z]\w*")


@dataclass(frozen=True)
class Submission:
    """One student's answers, by the column names of the key."""

    entry: ManifestEntry
    position: Position
    cells: dict[str, str]


@dataclass(frozen=True)
class AnswerColumns:
    """The header row of an answer table, and the indices of the columns that identify a student or hold answers."""

    header: SpreadsheetRow
    variant: list[int]
    names: list[int]
    ids: list[int]
    values: dict[str, int]


def find_header(table: Spreadsheet) -> SpreadsheetRow:
    """Return the first row that names a value, such as place-poles.K, or else the first row."""
    if not table.rows:
        raise case_error(Position(table.name), "this table is empty")
    rows = table.rows[:MAX_PREAMBLE_ROWS]
    return next((row for row in rows if any(_VALUE_NAME.fullmatch(cell[:200]) for cell in row)), rows[0])


def find_answer_columns(table: Spreadsheet, names: Sequence[str]) -> AnswerColumns:
    header, known = find_header(table), {american_spelling(fold_key(name)): name for name in names}
    values: dict[str, int] = {}
    kinds = ["variant" if fold_key(cell) == "variant" else header_kind(cell) for cell in header]
    for j, cell in enumerate(map(unescape_cell, header)):
        name = cell if cell in names else known.get(american_spelling(fold_key(cell)))
        if name and values.setdefault(name, j) != j:
            raise table.error(header, f"the column {name} is here twice; keep one")
        if name or not cell or kinds[j] in ("variant", *NAME_KINDS, *ID_KINDS):
            continue
        if "." in cell and (close := get_close_matches(cell, names, n=1, cutoff=0.7)):
            raise table.error(header, f"found the column {cell}, which the key lacks; did you mean {close[0]}?")
        print_note(table.name, f"the column {cell[:60]!r} is not one of the key, and is not marked")

    def of_kind(*wanted: str) -> list[int]:
        return [j for j, kind in enumerate(kinds) if kind in wanted]

    ids = of_kind(*ID_KINDS[:-1]) or of_kind("counter")
    columns = AnswerColumns(header, of_kind("variant"), of_kind(*NAME_KINDS), ids, values)
    if not (columns.variant or columns.names or columns.ids):
        raise table.error(header, "found no column that says whose a row is; expected variant, student or id")
    if not values:
        examples = ", ".join(names[:3])
        raise table.error(header, f"found no column of answers; expected titles as in the key, such as {examples}")
    return columns


def read_submissions(
    table: Spreadsheet, columns: AnswerColumns, manifest: Manifest, errors: ErrorCollector
) -> list[Submission]:
    """Return the submissions in the order of the key. Record in `errors` each row whose student is uncertain."""
    if table.rows[-1] is columns.header:
        raise table.error(columns.header, "found no row of answers below these titles")
    students, by_file = _StudentIndex(manifest), defaultdict[str, list[Submission]](list)
    for row in (row for row in table.rows if row.line > columns.header.line and row.cells != columns.header.cells):
        with errors.collect():
            entry = students.identify(row, columns, table)
            if len(row.cells) > len(columns.header.cells):
                advice = "put an answer with a comma in quotes"
                raise table.error(row, f"this row has more cells than there are titles; {advice}")
            cells = {name: unescape_cell(row.raw_cell(j)) for name, j in columns.values.items()}
            by_file[entry.file].append(Submission(entry, table.position(row), cells))
    submissions = []
    for group in filter(None, (by_file[entry.file] for entry in manifest.entries)):
        filled = [one for one in group if any(one.cells.values())] or group
        with errors.collect():
            if other := next((one for one in filled if one.cells != filled[0].cells), None):
                message = f"this student has other answers on line {filled[0].position.line}; keep one row"
                raise case_error(other.position, message)
            submissions.append(filled[0])
    return submissions


class _StudentIndex:
    def __init__(self, manifest: Manifest) -> None:
        self.entries = {entry.file: entry for entry in manifest.entries}
        self.index = defaultdict[object, set[str]](set)
        for entry in manifest.entries:
            suffix = entry.variant.removeprefix(f"{manifest.stem}-")
            keys = [("variant", id_key(name)) for name in (entry.variant, entry.file, suffix)]
            keys += [("id", id_key(id)) for id in entry.ids] + [("first id", id_key(entry.id))] * bool(entry.id)
            names = filter(None, (entry.name, entry.printed, entry.key, entry.name and f"{entry.name} {entry.id}"))
            for key in (*keys, *(("name", name_key(name)) for name in names)):
                self.index[key].add(entry.file)

    def identify(self, row: SpreadsheetRow, columns: AnswerColumns, table: Spreadsheet) -> ManifestEntry:
        """Return the one entry that matches all identifying cells of a row. Only a name may differ from the key."""
        variants = [unescape_cell(row[j]) for j in columns.variant if row[j]]
        ids = [unescape_cell(row[j]) for j in columns.ids if row[j]]
        name = " ".join(unescape_cell(row[j]) for j in columns.names).strip()
        matches = [self.index["variant", id_key(variant)] for variant in variants]
        by_id = [self._by_id(id) for id in ids]
        by_name = self.index["name", name_key(name)] or self._by_id(name) if name else set()
        matches += list(filter(None, by_id))
        has_unknown_id = bool(ids) and not any(by_id) and any(self.entries[file].ids for file in by_name)
        if not all(matches) or not (matches or by_name) or (has_unknown_id and not variants):
            raise table.error(row, "found no variant that was issued to this student; compare the row with the key")
        fitting = set.intersection(*matches, *[by_name] * bool(by_name))
        if len(fitting) != 1:
            reason = "fits several variants; add a column id or variant" if fitting else "names two different students"
            raise table.error(row, f"this row {reason}")
        return self.entries[fitting.pop()]

    def _by_id(self, id: str) -> set[str]:
        return self.index["first id", id_key(id)] or self.index["id", id_key(id)]
