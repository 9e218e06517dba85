"""The manifest, a hidden JSON file that records which variant was issued to which student."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.writers.files import write_files

FORMAT = 2


@dataclass(frozen=True)
class VariantKey:
    """Everything that determines a variant, apart from its sheet. Once drawn, it has one attempt number per file."""

    file: str
    seed: str
    key: str
    student: str = ""
    attempts: Sequence[int] = ()


@dataclass
class ManifestEntry:
    """The record of one student's variant. Its field names are keys of the stored JSON, and must not change."""

    file: str
    key: str  # Seeds the draw, together with `seed` and `attempts`.
    name: str = ""  # The name and the ids are those of the latest roster.
    ids: list[str] = field(default_factory=list)
    printed: str = ""  # The name on the sheet.
    seed: str = ""
    attempts: list[int] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)  # The digest of each file as it was issued.
    source: str = ""  # The digest of the sheet that the files were generated from.
    seen: dict[str, str] = field(default_factory=dict)  # The file digests for which the next three fields hold.
    problem: str = ""  # The fingerprint of the problem.
    answers: dict[str, str] = field(default_factory=dict)
    asked: list[str] = field(default_factory=list)
    is_former: bool = False  # The entry comes from format 1, and only `key` identifies the student.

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
    """The record of all variants of one case in a folder."""

    folder: Path
    stem: str
    seed: str | None = None
    problems: str = "."  # The folder of the students' copies, relative to `folder`.
    style: str = ""  # The digest of the engine and the templates that the sheets were built with.
    entries: list[ManifestEntry] = field(default_factory=list)
    stored_bytes: bytes | None = None  # The file as it was last read or written, to detect a concurrent run.
    legacy_key_digest: str = ""  # The digest that format 1 stored for the key.

    @property
    def path(self) -> Path:
        return self.folder / f".{self.stem}.variants.json"

    @property
    def key_path(self) -> Path:
        return self.folder / f"{self.stem}-key.csv"

    @property
    def answer_names(self) -> list[str]:
        return list(dict.fromkeys(name for entry in self.entries for name in entry.answers))

    def save(self, files: Mapping[Path, bytes], first: Callable[[], None] = lambda: None) -> None:
        """Write the manifest before the `files`, so that a run that is killed leaves no variant unrecorded."""
        header = {"seed": self.seed, "problems": self.problems, "look": self.style}
        content = json.dumps({"format": FORMAT, **header, "entries": list(map(vars, self.entries))}).encode()

        def check() -> None:
            if read_if_present(self.path) != self.stored_bytes:
                raise case_error(Position(str(self.key_path)), "another run has written here meanwhile; run this again")
            first()

        write_files({self.path: content, **files}, force=True, first=check)
        self.stored_bytes = content


def is_inside_folder(name: str) -> bool:
    return bool(name) and "\0" not in name and not Path(name).is_absolute() and ".." not in Path(name).parts


def read_if_present(path: Path) -> bytes | None:
    with suppress(OSError):
        return path.read_bytes()
    return None
