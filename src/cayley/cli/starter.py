"""`cayley init`: a small course to start from, and the upgrade of its Makefile."""

import re
from contextlib import suppress
from pathlib import Path

from cayley._errors import CaseError, Position, case_error
from cayley._resources import TEMPLATES
from cayley.reading.text.source import Text, read_source
from cayley.writers.checksums import digest
from cayley.writers.files import relative_path, write_files

# The digests of the released Makefiles whose target clean deletes all of build/, with any variants in it.
_UNSAFE_MAKEFILES = ("65356d75ba8c2a5f", "2afe07a368c7f629")
_CLEAN_RULE = re.compile(r"(?m)^clean:.*\n(?:\t.*\n)*?\t(?P<command>[@-]?rm -(?:rf|fr|r) (?:\./)?build/?)[ \t]*$")
_RECORDS = (".*.variants.json", "*-key.csv", "marks.csv")


def init_course(folder: Path) -> list[Path]:
    """Write the starter course and return its files. In a course with an outdated Makefile, replace only that."""
    starter, makefile = TEMPLATES / "starter", folder / "Makefile"
    if _is_outdated(makefile):
        write_files({makefile: (starter / makefile.name).read_bytes()}, force=True)
        return [makefile]
    sources = sorted(path for path in starter.rglob("*") if path.is_file())
    files = {folder / path.relative_to(starter): path.read_bytes() for path in sources}
    for path, content in files.items():
        if path.is_symlink() or (path.exists() and not (path.is_file() and path.read_bytes() == content)):
            raise case_error(
                Position(str(path)), "this file is already there, and init overwrites none; choose another folder"
            )
    write_files(files)
    return list(files)


def _is_outdated(makefile: Path) -> bool:
    """Return whether this is an unedited Makefile of an earlier release."""
    with suppress(CaseError):
        return not makefile.is_symlink() and digest(read_source(makefile).text.encode()) in _UNSAFE_MAKEFILES
    return False


def warn_of_make_clean(*folders: Path) -> None:
    """Warn if one of these lies in a build folder that holds a key or marks, and that `make clean` would delete."""
    around = (path for folder in folders for path in (folder.resolve(), *folder.resolve().parents))
    for course in dict.fromkeys(Path(relative_path(path.parent, Path())) for path in around if path.name == "build"):
        with suppress(CaseError, OSError):
            source = read_source(makefile := course / "Makefile")
            records = (path for pattern in _RECORDS for path in (course / "build").rglob(pattern))
            if (rule := _CLEAN_RULE.search(source.text)) and (record := next(records, None)):
                advice = (
                    f"run 'cayley init {course}' to update this Makefile"
                    if _is_outdated(makefile)
                    else "move them out of build, or change this rule"
                )
                message = f"make clean would delete the key, answers or marks in {record.parent}; {advice}"
                Text(rule["command"], source, rule.start("command")).warn(message)
