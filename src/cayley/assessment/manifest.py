"""The hidden file that remembers which variant was issued to whom."""

import json
import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from cayley._errors import CaseError, Position, case_error
from cayley.assessment.tables.table import read_table, unescape_cell
from cayley.assessment.variants.generator import VariantKey
from cayley.reading.case_file import SUFFIXES
from cayley.reading.text.source import read_source
from cayley.writers.checksums import digest
from cayley.writers.files import write_files

FORMAT = 2


@dataclass
class ManifestEntry:
    """`name` and `ids` are as in the latest roster, and `printed` is the name on the sheet.

    `texts` has the digest of each file as it was issued, from a sheet with this `source`. The `problem` and the
    `answers` are those of the files when they were last `seen`. One that `is_former` is known only by its `key`.
    """

    file: str
    key: str
    name: str = ""
    ids: list[str] = field(default_factory=list)
    printed: str = ""
    seed: str = ""
    attempts: list[int] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    source: str = ""
    seen: dict[str, str] = field(default_factory=dict)
    problem: str = ""
    answers: dict[str, str] = field(default_factory=dict)
    asked: list[str] = field(default_factory=list)
    is_former: bool = False

    @property
    def variant(self) -> str:
        return Path(self.file).stem

    @property
    def id(self) -> str:
        return self.ids[0] if self.ids else ""

    @property
    def variant_key(self) -> VariantKey:
        return VariantKey(self.file, self.seed, self.key, self.printed, self.attempts)


@dataclass
class Manifest:
    """`problems` is the folder of the students' copies, counted from this one. `style` is how they were set.

    `stored_bytes` is the content of the file, and `legacy_key_digest` the digest that format 1 kept of the key.
    """

    folder: Path
    stem: str
    seed: str | None = None
    problems: str = "."
    style: str = ""
    entries: list[ManifestEntry] = field(default_factory=list)
    stored_bytes: bytes | None = None
    legacy_key_digest: str = ""

    @property
    def path(self) -> Path:
        return self.folder / f".{self.stem}.variants.json"

    @property
    def key_path(self) -> Path:
        return self.folder / f"{self.stem}-key.csv"

    def save(self, files: Mapping[Path, bytes], first: Callable[[], None] = lambda: None) -> None:
        """Before the `files`, so that a run which is killed leaves no variant that is not on record."""
        kept = {"seed": self.seed, "problems": self.problems, "look": self.style}
        content = json.dumps({"format": FORMAT, **kept, "entries": list(map(vars, self.entries))}).encode()

        def check() -> None:
            if _bytes(self.path) != self.stored_bytes:
                raise case_error(Position(str(self.key_path)), "another run has written here meanwhile; run this again")
            first()

        write_files({self.path: content, **files}, force=True, first=check)
        self.stored_bytes = content


def issued_stems(folder: Path) -> list[str]:
    """Of the cases that have variants there."""
    found = (re.fullmatch(r"\.(.+)\.variants\.json|([^.].*)-key\.csv", path.name) for path in folder.iterdir())
    return sorted({name[1] or name[2] for name in found if name})


def read_manifest(folder: Path, stem: str) -> Manifest:
    """Where the file is lost or damaged, the key tells who has which variant."""
    ledger = Manifest(folder, stem)
    ledger.stored_bytes, former = _bytes(ledger.path), dict[str, Any]()
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        found = json.loads(ledger.stored_bytes or b"")
        if found.get("format", 1) > FORMAT:
            raise case_error(Position(str(ledger.path)), "a later version of Cayley wrote this folder; upgrade Cayley")
        if "entries" in found:
            entries = [ManifestEntry(**entry) for entry in found["entries"]]
            if all(_is_inside(name) for entry in entries for name in (entry.file, *entry.texts)):
                ledger.seed, ledger.problems, ledger.style = found["seed"], found["problems"], found["look"]
                ledger.entries = entries
                _check_names(ledger)
                return ledger
        former = {"draws": dict(found["draws"]), "files": dict(found["files"])}
        ledger.seed, ledger.legacy_key_digest = str(found["seed"]), former["files"].get(ledger.key_path.name, "")
    ledger.entries = _recovered(ledger, former.get("draws", {}), former.get("files", {}))
    return ledger


def _check_names(ledger: Manifest) -> None:
    try:
        os.fsencode("".join(entry.file for entry in ledger.entries))
    except UnicodeEncodeError:
        message = "this locale cannot spell the names of the variants here; set PYTHONUTF8=1"
        raise case_error(Position(str(ledger.folder)), message) from None


def _recovered(ledger: Manifest, draws: dict[str, int], files: dict[str, str]) -> list[ManifestEntry]:
    """Format 1 kept the digests of all files, the draws of the last seed, and a key of the last roster alone."""
    rows, by_ending = _key_rows(ledger.key_path), {digest(key.encode())[:6]: key for key in draws}
    listed = [variant + suffix for variant in rows for suffix in SUFFIXES if _bytes(ledger.folder / (variant + suffix))]
    entries = []
    for name in dict.fromkeys([*files, *listed]):
        path, variant = ledger.folder / name, Path(name).stem
        if path.suffix.lower() not in SUFFIXES or name != path.name:
            continue
        ending, row = variant.rpartition("-")[2], rows.get(variant, {})
        printed = _student_of(path)
        key = by_ending.get(ending) or row.get("student") or (ending if len(ending) < 6 else printed)
        entry = ManifestEntry(name, key, printed=printed, texts={name: files.get(name, "")})
        if len(ending) >= 6:
            entry.name = row["student"] if "id" in row else printed if key.startswith(printed) and printed else key
            entry.ids = [row["id"]] if row.get("id") else key.removeprefix(entry.name).split()
            entry.is_former = "id" not in row
        if key in draws and ledger.seed is not None:
            entry.seed, entry.attempts = ledger.seed, [draws[key]]
        entry.seen = dict(entry.texts) if name in files else {}
        entries.append(entry)
    return entries


def _key_rows(path: Path) -> dict[str, dict[str, str]]:
    table = read_table(path).rows if path.is_file() else ()
    rows = [{title: unescape_cell(row[j]) for j, title in enumerate(table[0])} for row in table[1:]]
    return {row["variant"]: row for row in rows if _is_inside(row.get("variant", "")) and "student" in row}


def _student_of(variant: Path) -> str:
    with suppress(CaseError, yaml.YAMLError):
        if line := re.search(r"(?m)^student: .*", read_source(variant).text):
            return str(yaml.load(line[0], yaml.BaseLoader)["student"]).replace(r"\$", "$")
    return ""


def _is_inside(name: str) -> bool:
    return bool(name) and "\0" not in name and not Path(name).is_absolute() and ".." not in Path(name).parts


def _bytes(path: Path) -> bytes | None:
    with suppress(OSError):
        return path.read_bytes()
    return None
