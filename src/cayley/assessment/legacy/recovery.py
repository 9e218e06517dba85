"""Rebuild a manifest from a file of format 1, or from the key alone if the file is missing or damaged."""

import json
import re
from contextlib import suppress
from pathlib import Path

import yaml

from cayley._errors import CaseError
from cayley.assessment.manifest import Manifest, ManifestEntry, is_inside_folder, read_if_present
from cayley.assessment.tables.table import read_table, unescape_cell
from cayley.reading.case_file import SUFFIXES
from cayley.reading.text.source import read_source
from cayley.writers.checksums import digest


def recover_manifest(manifest: Manifest) -> None:
    """Fill in the entries. Format 1 stored all file digests, the last seed's draws, and the last roster's key."""
    draws, files = dict[str, int](), dict[str, str]()
    with suppress(ValueError, TypeError, KeyError):
        stored = json.loads(manifest.stored_bytes or b"")
        draws, files = dict(stored["draws"]), dict(stored["files"])
        manifest.seed, manifest.legacy_key_digest = str(stored["seed"]), files.get(manifest.key_path.name, "")
    rows, by_ending = _key_rows(manifest.key_path), {digest(key.encode())[:6]: key for key in draws}
    candidates = (variant + suffix for variant in rows for suffix in SUFFIXES)
    listed = [name for name in candidates if read_if_present(manifest.folder / name)]
    manifest.entries = []
    for name in dict.fromkeys([*files, *listed]):
        path, variant = manifest.folder / name, Path(name).stem
        if path.suffix.lower() not in SUFFIXES or name != path.name:
            continue
        ending, row = variant.rpartition("-")[2], rows.get(variant, {})
        printed = _printed_name(path)
        key = by_ending.get(ending) or row.get("student") or (ending if len(ending) < 6 else printed)
        entry = ManifestEntry(name, key, printed=printed, texts={name: files.get(name, "")})
        if len(ending) >= 6:
            entry.name = row["student"] if "id" in row else printed if key.startswith(printed) and printed else key
            entry.ids = [row["id"]] if row.get("id") else key.removeprefix(entry.name).split()
            entry.is_former = "id" not in row
        if key in draws and manifest.seed is not None:
            entry.seed, entry.attempts = manifest.seed, [draws[key]]
        entry.seen = dict(entry.texts) if name in files else {}
        manifest.entries.append(entry)


def _key_rows(path: Path) -> dict[str, dict[str, str]]:
    table = read_table(path).rows if path.is_file() else ()
    rows = [{header: unescape_cell(row[j]) for j, header in enumerate(table[0])} for row in table[1:]]
    return {row["variant"]: row for row in rows if is_inside_folder(row.get("variant", "")) and "student" in row}


def _printed_name(variant: Path) -> str:
    with suppress(CaseError, yaml.YAMLError):
        if line := re.search(r"(?m)^student: .*", read_source(variant).text):
            return str(yaml.load(line[0], yaml.BaseLoader)["student"]).replace(r"\$", "$")
    return ""
