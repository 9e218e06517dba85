"""A list of students, as a spreadsheet saves it."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from cayley._errors import Position, refusal
from cayley.reading.text.source import read_source

_NAME = re.compile(r"(full|first|last|given|family|student)?[ _-]?names?|surname|forename|students?", re.I)
_NUMBER = re.compile(r"(student)?[ _-]?(id|no\.?|number)|e-?mail( address)?|login|user ?name", re.I)


@dataclass(frozen=True)
class Student:
    """`key` tells apart two of one name, where the roster has a column for that."""

    name: str
    key: str


def read_roster(path: Path) -> list[Student]:
    """With a row of column titles, the name is made of the name columns. Without one, it is the whole row."""
    source = read_source(path)
    lines = re.sub(r"(?m)^```\w*$", "", unicodedata.normalize("NFC", source.text)).splitlines(keepends=True)
    delimiter = max(
        ",;\t", key=lambda sign: sum(sign in re.sub('"[^"]*"', "", line) for line in lines) + (sign != ",") / 2
    )
    delimiter = delimiter if delimiter in source.text else ","
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [" ".join(cell.split()) for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise refusal(Position(str(path), reader.line_num), f"this is not a CSV file: {error}") from None
    titles = next((k for k, (_, row) in enumerate(rows[:5]) if any(map(_NAME.fullmatch, row))), None)
    columns = (
        [[j for j, cell in enumerate(rows[titles][1]) if kind.fullmatch(cell)] for kind in (_NAME, _NUMBER)]
        if titles is not None
        else None
    )
    is_headed = (
        columns is None
        and len(rows) > 1
        and sum(map(bool, rows[0][1])) == 1
        and all(sum(map(bool, row)) > 1 for _, row in rows[1:])
    )
    students: dict[str, tuple[int, Student]] = {}
    for line, row in rows[is_headed if titles is None else titles + 1 :]:
        name, number = (
            " ".join(row[j] for j in chosen if j < len(row)).strip() for chosen in columns or (range(len(row)), ())
        )
        number = re.sub(r"^(\d+)\.0+$", r"\1", number)  # as a spreadsheet may save a whole number
        place, key = Position(str(path), line, 1, lines[line - 1].rstrip("\n")), f"{name} {number}".strip()
        if not name or any(unicodedata.category(character) == "Cc" for character in name):
            raise refusal(place, "found no name, or one with a control character")
        if key in students:
            raise refusal(place, f"{name} is already on line {students[key][0]}; tell the two apart by a column id")
        students[key] = line, Student(name, key)
    if not students:
        raise refusal(Position(str(path)), "found no student in this roster")
    return [student for _, student in students.values()]
