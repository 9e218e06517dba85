"""`cayley init` writes a small starter course, or updates the Makefile of an earlier release."""

from pathlib import Path

from cayley._errors import Position, case_error
from cayley._resources import TEMPLATES
from cayley.cli.legacy_makefiles import is_outdated
from cayley.writers.files import write_files


def init_course(folder: Path) -> list[Path]:
    """Write the starter course and return its files. In a course with an outdated Makefile, replace only that."""
    starter, makefile = TEMPLATES / "starter", folder / "Makefile"
    if is_outdated(makefile):
        write_files({makefile: (starter / makefile.name).read_bytes()}, force=True)
        return [makefile]
    sources = sorted(path for path in starter.rglob("*") if path.is_file())
    files = {folder / path.relative_to(starter): path.read_bytes() for path in sources}
    for path, content in files.items():
        if path.is_symlink() or (path.exists() and not (path.is_file() and path.read_bytes() == content)):
            message = "this file is already there, and init overwrites none; choose another folder"
            raise case_error(Position(str(path)), message)
    write_files(files)
    return list(files)
