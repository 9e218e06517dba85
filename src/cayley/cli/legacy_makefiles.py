"""Detect the Makefiles of earlier releases, whose `make clean` deletes all of build/ with any variants in it."""

import re
from contextlib import suppress
from pathlib import Path

from cayley._errors import CaseError
from cayley.reading.text.source import Text, read_source
from cayley.writers.checksums import digest
from cayley.writers.files import relative_path

_RELEASED_DIGESTS = ("65356d75ba8c2a5f", "2afe07a368c7f629")
_CLEAN_RULE = re.compile(r"(?m)^clean:.*\n(?:\t.*\n)*?\t(?P<command>[@-]?rm -(?:rf|fr|r) (?:\./)?build/?)[ \t]*$")
_RECORDS = (".*.variants.json", "*-key.csv", "marks.csv")


def is_outdated(makefile: Path) -> bool:
    """Return whether this is an unedited Makefile of an earlier release."""
    with suppress(CaseError):
        return not makefile.is_symlink() and digest(read_source(makefile).text.encode()) in _RELEASED_DIGESTS
    return False


def warn_of_make_clean(*folders: Path) -> None:
    """Warn if one of the folders lies in a build folder that holds a key or marks, which `make clean` would delete."""
    ancestors = (path for folder in folders for path in (folder.resolve(), *folder.resolve().parents))
    for course in dict.fromkeys(Path(relative_path(path.parent, Path())) for path in ancestors if path.name == "build"):
        with suppress(CaseError, OSError):
            source = read_source(makefile := course / "Makefile")
            records = (path for pattern in _RECORDS for path in (course / "build").rglob(pattern))
            if (rule := _CLEAN_RULE.search(source.text)) and (record := next(records, None)):
                update = f"run 'cayley init {course}' to update this Makefile"
                advice = update if is_outdated(makefile) else "move them out of build, or change this rule"
                message = f"make clean would delete the key, answers or marks in {record.parent}; {advice}"
                Text(rule["command"], source, rule.start("command")).warn(message)
