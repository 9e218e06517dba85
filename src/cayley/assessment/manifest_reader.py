"""Find and read the manifests in a folder of variants."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.assessment.legacy.recovery import recover_manifest
from cayley.assessment.manifest import FORMAT, Manifest, ManifestEntry, is_inside_folder, read_if_present


def issued_stems(folder: Path) -> list[str]:
    """Return the stems of the cases that have variants in the folder."""
    matches = (re.fullmatch(r"\.(.+)\.variants\.json|([^.].*)-key\.csv", path.name) for path in folder.iterdir())
    return sorted({name[1] or name[2] for name in matches if name})


def read_manifest(folder: Path, stem: str) -> Manifest:
    """Read the manifest of a case, or rebuild it if the file is missing, damaged or of format 1."""
    manifest = Manifest(folder, stem)
    manifest.stored_bytes = read_if_present(manifest.path)
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        stored = json.loads(manifest.stored_bytes or b"")
        if stored.get("format", 1) > FORMAT:
            message = "a later version of Cayley wrote this folder; upgrade Cayley"
            raise case_error(Position(str(manifest.path)), message)
        entries = [ManifestEntry(**entry) for entry in stored["entries"]]
        if all(is_inside_folder(name) for entry in entries for name in (entry.file, *entry.texts)):
            manifest.seed, manifest.problems, manifest.style = stored["seed"], stored["problems"], stored["look"]
            manifest.entries = entries
            _check_names(manifest)
            return manifest
    recover_manifest(manifest)
    return manifest


def _check_names(manifest: Manifest) -> None:
    try:
        os.fsencode("".join(entry.file for entry in manifest.entries))
    except UnicodeEncodeError:
        message = "this locale cannot spell the names of the variants here; set PYTHONUTF8=1"
        raise case_error(Position(str(manifest.folder)), message) from None
