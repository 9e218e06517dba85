"""`cayley vary`: a variant for each student, its two editions, and a key for the marker."""

import csv
import io
import json
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from cayley._building import Settings
from cayley._errors import Position, refusal
from cayley.commands.batch import Target, build_all, complain
from cayley.commands.variants import Family, Variant
from cayley.commands.workers import Failure, Job, Workers
from cayley.output.files import write_all
from cayley.reading.roster import Student

_family = cache(Family.of)


def _draw(case: Path, seed: str, student: Student, taken: frozenset[str], first: int) -> Variant:
    return _family(case, seed).draw(student.key, student.name or None, taken, first)


def numbered(count: int) -> list[Student]:
    return [Student("", f"{number:03}") for number in range(1, count + 1)]


def vary(
    case: Path,
    students: Sequence[Student],
    seed: str,
    folder: Path,
    settings: Settings,
    workers: Workers,
    *,
    force: bool,
) -> int:
    """Gives the exit code. The ledger keeps each student's draw, so that one who joins later is the one to give way."""
    ledger_path = folder / f".{case.stem}.variants.json"
    ledger = _read_ledger(ledger_path)
    earlier = ledger["draws"] if ledger["seed"] == seed else {}
    variants: dict[str, Variant] = {}
    taken: set[str] = set()
    for student in sorted(students, key=lambda student: student.key not in earlier):
        job = Job(case, partial(_draw, case, seed, student, frozenset(taken), earlier.get(student.key, 0)))
        ((_, variant),) = workers.run([job])
        if isinstance(variant, Failure):
            return complain(variant)
        variants[student.key] = variant
        taken.add(variant.problem)
    paths = {student.key: folder / f"{case.stem}-{_file_name(student)}{case.suffix}" for student in students}
    files = {paths[key]: variant.text.encode() for key, variant in variants.items()}
    files[folder / f"{case.stem}-key.csv"] = _answer_key(students, paths, variants)
    for path, content in files.items():
        if (
            not force
            and path.exists()
            and _digest(path.read_bytes()) not in (ledger["files"].get(path.name), _digest(content))
        ):
            raise refusal(
                Position(str(path)), "Cayley did not write this file, or it has been edited; move it, or use --force"
            )
    draws = earlier | {key: variant.attempt for key, variant in variants.items()}
    digests = ledger["files"] | {path.name: _digest(content) for path, content in files.items()}
    write_all(files | {ledger_path: json.dumps({"seed": seed, "draws": draws, "files": digests}).encode()}, force=True)
    print(*files, sep="\n", flush=True)
    editions = [replace(settings, edition=edition) for edition in ("problems", "worked") if settings.formats]
    return build_all(
        [Target(path, folder, edition) for path in paths.values() for edition in editions], workers, force=force
    )


def _read_ledger(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError, KeyError):
        found = json.loads(path.read_bytes())
        return {"seed": found["seed"], "draws": dict(found["draws"]), "files": dict(found["files"])}
    return {"seed": None, "draws": {}, "files": {}}


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def _file_name(student: Student) -> str:
    """Letters and digits only; a name ends in a few digits of its hash, which keep similar ones apart."""
    words = "-".join(re.findall(r"[^\W_]+", student.name))[:40]
    words = words.encode(sys.getfilesystemencoding(), "ignore").decode(sys.getfilesystemencoding())
    return f"{words}-{_digest(student.key.encode())[:6]}".lstrip("-") if student.name else student.key


def _answer_key(students: Sequence[Student], paths: dict[str, Path], variants: dict[str, Variant]) -> bytes:
    """An apostrophe keeps a spreadsheet from running a cell as a formula."""

    def text(cell: str) -> str:
        return "'" + cell if cell[:1] in tuple("=+-@") and not re.fullmatch(r"-\d+", cell) else cell

    names, table = list(variants[students[0].key].answers), io.StringIO()
    rows = (
        [paths[s.key].stem, s.key if s.name else "", *(variants[s.key].answers[name] for name in names)]
        for s in students
    )
    csv.writer(table).writerows(map(text, row) for row in (["variant", "student", *names], *rows))
    return table.getvalue().encode("utf-8-sig")
