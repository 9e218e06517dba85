"""Writing files so that they are either all whole and new, or as they were, and so that none is lost."""

import os
import platform
import re
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from secrets import token_hex

from cayley._errors import Position, case_error
from cayley.writers.checksums import digest, is_generated

_OWNER = "user.cayley.case"
# A course on a shared drive may be built from several computers at once.
_HOST = digest(os.fsencode(platform.node()))[:6]
_DRAFT = re.compile(r"\.[0-9a-f]{12}(?:-(?P<host>[0-9a-f]{6})-(?P<process>\d+))?\.part")
_HELD_OPEN = (
    "this file is open in another program, such as a PDF viewer, or it is protected, "
    "so neither it nor the files that belong with it were replaced; close it, and run this again"
)


def write_files(
    files: Mapping[Path, bytes],
    case: Path | None = None,
    *,
    force: bool = False,
    first: Callable[[], None] | None = None,
) -> None:
    """All are drafted before any is replaced. A file of the user's, or of another `case`, is replaced only by force.

    `first` is called while the folder of the first file is locked, and may still refuse.
    """
    with ExitStack() as leftovers:
        drafts = {path: leftovers.enter_context(_spare_name(path)) for path in files}
        for path, content in files.items():
            with _reporting(path, is_there=False):
                path.parent.mkdir(parents=True, exist_ok=True)
                _write_temporary(drafts[path], content, case)
        with _locked(next(iter(files)).parent):
            if first:
                first()
            for path in () if force else files:
                with _reporting(path):
                    _check_free(path, files[path], case)
            _replace_all(drafts)


def remove_if_generated(path: Path) -> bool:
    """Whether it is gone."""
    with _reporting(path), suppress(FileNotFoundError):
        if not is_generated(path.read_bytes()):
            return False
        path.unlink()
    return True


def relative_path(path: Path, start: Path) -> str:
    """With forward slashes. Between two drives there is no relative path, so it is then absolute."""
    try:
        found = os.path.relpath(path, start)
    except ValueError:
        found = os.path.abspath(path)  # noqa: PTH100
    return found.replace(os.path.sep, "/")


@contextmanager
def _reporting(path: Path, *, is_there: bool = True) -> Iterator[None]:
    """Windows denies access to a file that another program holds open."""
    try:
        yield
    except OSError as error:
        is_held = is_there and isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
        message = _HELD_OPEN if is_held else f"cannot write this file: {error.strerror}"
        raise case_error(Position(str(path)), message) from None


@contextmanager
def _spare_name(beside: Path) -> Iterator[Path]:
    _remove_abandoned_drafts(beside.parent)
    spare = beside.with_name(f".{token_hex(6)}-{_HOST}-{os.getpid()}.part")
    try:
        yield spare
    finally:
        with suppress(OSError):
            spare.unlink()


@cache
def _remove_abandoned_drafts(folder: Path) -> None:
    """Remove the drafts of killed runs: those whose process has ended, and any that are over an hour old.

    Each folder is listed once, since a class can have many thousands of files.
    """
    with suppress(OSError):
        for path in list(folder.glob(".*.part")):
            with suppress(OSError, OverflowError):
                if (name := _DRAFT.fullmatch(path.name)) and _is_abandoned(path, name["host"], name["process"]):
                    path.unlink()


def _is_abandoned(draft: Path, host: str | None, process: str) -> bool:
    import psutil

    # The backup of an output keeps the modification time of its original, so the ctime counts.
    return (host == _HOST and not psutil.pid_exists(int(process))) or time.time() - draft.stat().st_ctime > 3600


def _write_temporary(path: Path, content: bytes, case: Path | None) -> None:
    with path.open("xb") as file:
        file.write(content)
    if case:
        with suppress(OSError, AttributeError):
            os.setxattr(path, _OWNER, os.fsencode(case.resolve()))


def _replace_all(drafts: Mapping[Path, Path]) -> None:
    """If one cannot be replaced, those before it are put back, with their dates."""
    *earlier, last = drafts
    with ExitStack() as leftovers, ExitStack() as undoing:
        for path in earlier:
            with _reporting(path):
                kept = leftovers.enter_context(_spare_name(path)) if path.exists() else None
                if kept:
                    shutil.copy2(path, kept)
                drafts[path].replace(path)
            undoing.callback(_put_back, kept, path)
        with _reporting(last):
            drafts[last].replace(last)
        undoing.pop_all()


def _put_back(kept: Path | None, path: Path) -> None:
    with suppress(OSError):
        if kept:
            kept.replace(path)
        else:
            path.unlink()


def _check_free(path: Path, content: bytes, case: Path | None) -> None:
    if not path.exists() or (present := path.read_bytes()) == content:
        return
    if present and not is_generated(present):
        raise case_error(
            Position(str(path)), "Cayley did not write this file, or it has been edited; move it, or use --force"
        )
    with suppress(OSError, AttributeError):
        owner = Path(os.fsdecode(os.getxattr(path, _OWNER)))
        if case and owner.exists() and not owner.samefile(case) and not _is_a_copy(case, path, owner):
            raise case_error(Position(str(case)), f"{path} was built from {owner}; choose another -o, or use --force")


def _is_a_copy(case: Path, output: Path, owner: Path) -> bool:
    """Whether a folder with both the case and its output was copied from where the owner is."""
    case = case.resolve()
    course = next(folder for folder in case.parents if output.resolve().is_relative_to(folder))
    within = case.relative_to(course).parts
    return not owner.is_relative_to(course) and owner.parts[-len(within) :] == within


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Against another build at the same time, where the system can."""
    descriptor = None
    with suppress(ImportError, OSError):
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        fcntl.flock(descriptor, fcntl.LOCK_EX)
    try:
        yield
    finally:
        if descriptor is not None:
            os.close(descriptor)
