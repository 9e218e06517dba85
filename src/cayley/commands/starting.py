"""`cayley init`: a small course to start from."""

from pathlib import Path

from cayley._errors import Position, refusal
from cayley._resources import TEMPLATES
from cayley.output.files import write_all


def init(folder: Path) -> list[Path]:
    starter = TEMPLATES / "starter"
    sources = sorted(path for path in starter.rglob("*") if path.is_file())
    files = {folder / path.relative_to(starter): path.read_bytes() for path in sources}
    for path, content in files.items():
        if path.is_symlink() or (path.exists() and not (path.is_file() and path.read_bytes() == content)):
            raise refusal(
                Position(str(path)), "this file is already there, and init overwrites none; choose another folder"
            )
    write_all(files)
    return list(files)
