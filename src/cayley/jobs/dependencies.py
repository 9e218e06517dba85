"""Track the files that a build reads, as rules for make (`--depend`) and as a build record (`--changed`)."""

import json
import os
import re
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from cayley._resources import PACKAGE, TEMPLATES
from cayley.api.building import BuildSettings, BuildTarget
from cayley.pandoc.program import PANDOC_VARIABLE
from cayley.reading.course import find_defaults_file
from cayley.writers.checksums import digest
from cayley.writers.files import relative_path, write_files

# The number of seconds by which a modification time may be ahead of the clock, as on a FAT drive.
_MTIME_RESOLUTION = 2


def rules_path(target: BuildTarget) -> Path:
    return target.folder / f".{target.paths[0].stem}.d"


def write_rules(target: BuildTarget, sources: Iterable[Path]) -> None:
    """Write the .d file. Each source also gets an empty rule, so that make does not fail once it is deleted."""
    outputs, inputs = _escape_for_make(target.paths), _escape_for_make(sorted(sources))
    write_files({rules_path(target): os.fsencode(f"{outputs}: {inputs}\n{inputs}:\n")}, force=True)


def _escape_for_make(paths: Sequence[Path]) -> str:
    """Escape paths for a rule, except for the colon of a drive letter. Omit a path that make cannot express."""
    names = (relative_path(path, Path()).replace("$", "$$") for path in paths)
    escaped = (re.sub(r"[ #]|(?<!^[A-Za-z]):|:(?!/)", r"\\\g<0>", name) for name in names)
    return " ".join(name for name in escaped if re.fullmatch(r"[^\n;=%|()*?]*", name))


def is_up_to_date(target: BuildTarget) -> bool:
    """Compare digests, and not modification times, which change when a course is copied or synchronised."""
    record = _valid_record(target)
    outputs = record.get("outputs", {})
    expected = [*(path.name for path in target.paths), *record.get("pictures", ())]
    return all(name in outputs and outputs[name] == file_digest(target.folder / name) for name in expected)


def write_record(target: BuildTarget, files: Mapping[str, bytes], sources: Iterable[Path], started: float) -> None:
    """Write the build record, unless a source was saved after the build `started` and may have been read before."""
    inputs = [path for path in sources if not path.is_relative_to(TEMPLATES)]
    with suppress(OSError):
        if any(started <= path.stat().st_mtime <= time.time() + _MTIME_RESOLUTION for path in inputs):
            return
    earlier, folder = _valid_record(target), target.folder.resolve()
    digests = {relative_path(_resolve_parent(path), folder): file_digest(path) for path in inputs}
    record = {
        "recipe": _build_signature(target),
        "sources": earlier.get("sources", {}) | digests,
        "outputs": earlier.get("outputs", {}) | {name: digest(content) for name, content in files.items()},
        "pictures": sorted({*earlier.get("pictures", ()), *files.keys() - {path.name for path in target.paths}}),
    }
    write_files({_record_path(target): json.dumps(record, sort_keys=True).encode()}, force=True)


def style_digest(settings: BuildSettings) -> str:
    overrides = sorted(path for path in settings.templates.rglob("*") if path.is_file()) if settings.templates else []
    return digest(b"".join([settings.engine.encode(), *(path.read_bytes() for path in overrides)]))


def _record_path(target: BuildTarget) -> Path:
    return target.folder / ".cayley" / f"{target.case.stem}.{target.settings.edition}.json"


def _valid_record(target: BuildTarget) -> dict[str, Any]:
    """Return the record of the last build, or an empty one if any of its inputs has changed."""
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        record: dict[str, Any] = json.loads(_record_path(target).read_bytes())
        unchanged = (file_digest(target.folder / name) == old for name, old in record["sources"].items())
        if record["recipe"] == _build_signature(target) and all(unchanged):
            return record
    return {}


def _build_signature(target: BuildTarget) -> list[str | None]:
    """Return everything that determines the outputs, apart from the contents of the sources."""
    settings, folder = target.settings, target.folder.resolve()
    paths = (_resolve_parent(target.case), find_defaults_file(target.case), settings.root and settings.root.resolve())
    program = [_package_digest(), os.environ.get(PANDOC_VARIABLE), style_digest(settings)]
    return [*program, *(relative_path(path, folder) if path else None for path in paths)]


def _resolve_parent(path: Path) -> Path:
    """Resolve the folder but not the file, since a symbolic link may later point elsewhere."""
    return path.parent.resolve() / path.name


@cache
def _package_digest() -> str:
    """Hash Cayley's code and templates, since an installation from git changes without a new version number."""
    files = sorted({*PACKAGE.rglob("*.py"), *(path for path in TEMPLATES.rglob("*") if path.is_file())})
    return digest(b"".join(path.read_bytes() for path in files))


def file_digest(path: Path) -> str | None:
    with suppress(OSError):
        return digest(path.read_bytes())
    return None
