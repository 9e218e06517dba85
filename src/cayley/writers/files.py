"""Atomic writing of a set of files: either all are replaced or none is, and no file of the user's is lost."""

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
_TEMPORARY_NAME = re.compile(r"\.[0-9a-f]{12}(?:-(?P<host>[0-9a-f]{6})-(?P<process>\d+))?\.part")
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
    """Write temporary files, then rename them all. A file of the user or of another `case` is replaced only with
    `force`.

    `first` is called while the folder of the first file is locked, and may still raise an error.
    """
    with ExitStack() as cleanup:
        temporaries = {path: cleanup.enter_context(_temporary_path(path)) for path in files}
        for path, content in files.items():
            with _report_errors(path, exists=False):
                path.parent.mkdir(parents=True, exist_ok=True)
                _write_temporary(temporaries[path], content, case)
        with _lock(next(iter(files)).parent):
            if first:
                first()
            for path in () if force else files:
                with _report_errors(path):
                    _check_replaceable(path, files[path], case)
            _replace_all(temporaries)


def remove_if_generated(path: Path) -> bool:
    """Remove a file unless the user wrote or edited it, and return whether it is gone."""
    with _report_errors(path), suppress(FileNotFoundError):
        if not is_generated(path.read_bytes()):
            return False
        path.unlink()
    return True


def relative_path(path: Path, start: Path) -> str:
    """Return a relative path with forward slashes, or an absolute one if the paths are on different drives."""
    try:
        text = os.path.relpath(path, start)
    except ValueError:
        text = os.path.abspath(path)  # noqa: PTH100
    return text.replace(os.path.sep, "/")


@contextmanager
def _report_errors(path: Path, *, exists: bool = True) -> Iterator[None]:
    """Turn an OSError into an error at the path. Windows denies access to a file that another program holds open."""
    try:
        yield
    except OSError as error:
        is_held = exists and isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
        message = _HELD_OPEN if is_held else f"cannot write this file: {error.strerror}"
        raise case_error(Position(str(path)), message) from None


@contextmanager
def _temporary_path(beside: Path) -> Iterator[Path]:
    _remove_abandoned(beside.parent)
    temporary = beside.with_name(f".{token_hex(6)}-{_HOST}-{os.getpid()}.part")
    try:
        yield temporary
    finally:
        with suppress(OSError):
            temporary.unlink()


@cache
def _remove_abandoned(folder: Path) -> None:
    """Remove the temporary files of killed runs: those whose process has ended, and any that are over an hour old.

    Each folder is listed once, since a class can have many thousands of files.
    """
    with suppress(OSError):
        for path in list(folder.glob(".*.part")):
            with suppress(OSError, OverflowError):
                if (name := _TEMPORARY_NAME.fullmatch(path.name)) and _is_abandoned(
                    path, name["host"], name["process"]
                ):
                    path.unlink()


def _is_abandoned(temporary: Path, host: str | None, process: str) -> bool:
    import psutil

    # The backup of an output keeps the modification time of its original, so the ctime counts.
    return (host == _HOST and not psutil.pid_exists(int(process))) or time.time() - temporary.stat().st_ctime > 3600


def _write_temporary(path: Path, content: bytes, case: Path | None) -> None:
    with path.open("xb") as file:
        file.write(content)
    if case:
        with suppress(OSError, AttributeError):
            os.setxattr(path, _OWNER, os.fsencode(case.resolve()))


def _replace_all(temporaries: Mapping[Path, Path]) -> None:
    """Rename the temporary files. If one fails, restore the files before it, with their dates."""
    *earlier, last = temporaries
    with ExitStack() as cleanup, ExitStack() as rollback:
        for path in earlier:
            with _report_errors(path):
                backup = cleanup.enter_context(_temporary_path(path)) if path.exists() else None
                if backup:
                    shutil.copy2(path, backup)
                temporaries[path].replace(path)
            rollback.callback(_restore, backup, path)
        with _report_errors(last):
            temporaries[last].replace(last)
        rollback.pop_all()


def _restore(backup: Path | None, path: Path) -> None:
    with suppress(OSError):
        if backup:
            backup.replace(path)
        else:
            path.unlink()


def _check_replaceable(path: Path, content: bytes, case: Path | None) -> None:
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
    """Return whether a folder with both the case and its output was copied from the location of `owner`."""
    case = case.resolve()
    course = next(folder for folder in case.parents if output.resolve().is_relative_to(folder))
    within = case.relative_to(course).parts
    return not owner.is_relative_to(course) and owner.parts[-len(within) :] == within


@contextmanager
def _lock(folder: Path) -> Iterator[None]:
    """Lock a folder against a concurrent build, where the operating system supports that."""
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
