"""A table of answers as the scripts of the students who have variants."""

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


@dataclass(frozen=True)
class Submission:
    """The `cells` are by the names that the key has."""

    entry: ManifestEntry
    position: Position
    cells: dict[str, str]


@dataclass(frozen=True)
class AnswerColumns:
    """Where a table has its titles, the columns that say whose a row is, and those of the `values`."""

    header: SpreadsheetRow
    variant: list[int]
    names: list[int]
    ids: list[int]
    values: dict[str, int]


def find_header(table: Spreadsheet) -> SpreadsheetRow:
    """The first row that names a value, such as place-poles.K."""
    if not table.rows:
        raise case_error(Position(table.name), "this table is empty")
    naming = (
        row
        for row in table.rows[:MAX_PREAMBLE_ROWS]
        if any(re.fullmatch(r"[^@]*[^@\W]\.[A-Za-z]\w*", c[:200]) for c in row)
    )
    return next(naming, table.rows[0])


def find_answer_columns(table: Spreadsheet, names: Sequence[str]) -> AnswerColumns:
    titles, known = find_header(table), {american_spelling(fold_key(name)): name for name in names}
    values: dict[str, int] = {}
    kinds = ["variant" if fold_key(title) == "variant" else header_kind(title) for title in titles]
    for j, title in enumerate(map(unescape_cell, titles)):
        name = title if title in names else known.get(american_spelling(fold_key(title)))
        if name and values.setdefault(name, j) != j:
            raise table.error(titles, f"the column {name} is here twice; keep one")
        if name or not title or kinds[j] in ("variant", *NAME_KINDS, *ID_KINDS):
            continue
        if "." in title and (close := get_close_matches(title, names, n=1, cutoff=0.7)):
            raise table.error(titles, f"found the column {title}, which the key lacks; did you mean {close[0]}?")
        print_note(table.name, f"the column {title[:60]!r} is not one of the key, and is not marked")

    def of(*wanted: str) -> list[int]:
        return [j for j, kind in enumerate(kinds) if kind in wanted]

    layout = AnswerColumns(titles, of("variant"), of(*NAME_KINDS), of(*ID_KINDS[:-1]) or of("counter"), values)
    if not (layout.variant or layout.names or layout.ids):
        raise table.error(titles, "found no column that says whose a row is; expected variant, student or id")
    if not values:
        raise table.error(
            titles, f"found no column of answers; expected titles as in the key, such as {', '.join(names[:3])}"
        )
    return layout


def read_submissions(
    table: Spreadsheet, layout: AnswerColumns, ledger: Manifest, problems: ErrorCollector
) -> list[Submission]:
    """In the order of the key. A row that is not surely one student's is left in `problems`."""
    if table.rows[-1] is layout.header:
        raise table.error(layout.header, "found no row of answers below these titles")
    owners, found = _StudentIndex(ledger), defaultdict[str, list[Submission]](list)
    for row in (row for row in table.rows if row.line > layout.header.line and row.cells != layout.header.cells):
        with problems.collect():
            entry = owners.identify(row, layout, table)
            if len(row.cells) > len(layout.header.cells):
                raise table.error(
                    row, "this row has more cells than there are titles; put an answer with a comma in quotes"
                )
            cells = {name: unescape_cell(row.raw_cell(j)) for name, j in layout.values.items()}
            found[entry.file].append(Submission(entry, table.position(row), cells))
    scripts = []
    for own in filter(None, (found[entry.file] for entry in ledger.entries)):
        filled = [script for script in own if any(script.cells.values())] or own
        with problems.collect():
            if other := next((script for script in filled if script.cells != filled[0].cells), None):
                raise case_error(
                    other.position, f"this student has other answers on line {filled[0].position.line}; keep one row"
                )
            scripts.append(filled[0])
    return scripts


class _StudentIndex:
    def __init__(self, ledger: Manifest) -> None:
        self.entries = {entry.file: entry for entry in ledger.entries}
        self.index = defaultdict[object, set[str]](set)
        for entry in ledger.entries:
            ending = entry.variant.removeprefix(f"{ledger.stem}-")
            marks = [("variant", id_key(name)) for name in (entry.variant, entry.file, ending)]
            marks += [("id", id_key(id)) for id in entry.ids] + [("first id", id_key(entry.id))] * bool(entry.id)
            names = filter(None, (entry.name, entry.printed, entry.key, entry.name and f"{entry.name} {entry.id}"))
            for mark in (*marks, *(("name", name_key(name)) for name in names)):
                self.index[mark].add(entry.file)

    def identify(self, row: SpreadsheetRow, layout: AnswerColumns, table: Spreadsheet) -> ManifestEntry:
        """All that a row says must point to one student. Only a name may be spelt otherwise than in the key."""
        variants, ids = ([unescape_cell(row[j]) for j in columns if row[j]] for columns in (layout.variant, layout.ids))
        name = " ".join(unescape_cell(row[j]) for j in layout.names).strip()
        clues = [self.index["variant", id_key(variant)] for variant in variants]
        by_id = [self._by_id(id) for id in ids]
        by_name = self.index["name", name_key(name)] or self._by_id(name) if name else set()
        clues += list(filter(None, by_id))
        is_strange = bool(ids) and not any(by_id) and any(self.entries[file].ids for file in by_name)
        if not all(clues) or not (clues or by_name) or (is_strange and not variants):
            raise table.error(row, "found no variant that was issued to this student; compare the row with the key")
        fitting = set.intersection(*clues, *[by_name] * bool(by_name))
        if len(fitting) != 1:
            trouble = "fits several variants; add a column id or variant" if fitting else "names two different students"
            raise table.error(row, f"this row {trouble}")
        return self.entries[fitting.pop()]

    def _by_id(self, id: str) -> set[str]:
        return self.index["first id", id_key(id)] or self.index["id", id_key(id)]
