"""The choice of the pandoc executable. The default is pypandoc's own, since another version gives other bytes."""

import errno
import logging
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from cayley._errors import TypesetError

PANDOC_VARIABLE = "PYPANDOC_PANDOC"
_MIN_VERSION = (3, 8)
_REQUIREMENT = f"pandoc {'.'.join(map(str, _MIN_VERSION))} or later"
_EBADARCH = 86  # The errno module has this name only on macOS.


def executable() -> Path:
    return _check_program(name) if (name := os.environ.get(PANDOC_VARIABLE)) else _bundled()


@cache
def _bundled() -> Path:
    package, name = find_spec("pypandoc"), "pandoc.exe" if os.name == "nt" else "pandoc"
    if package is None or not (path := Path(package.origin or "").parent / "files" / name).is_file():
        raise TypesetError(
            f"pandoc is missing; install the package pypandoc-binary, or set {PANDOC_VARIABLE} to {_REQUIREMENT}"
        )
    return path


@cache
def _check_program(name: str) -> Path:
    if (path := shutil.which(os.path.expanduser(name))) is None:  # noqa: PTH111
        raise TypesetError(
            f"{PANDOC_VARIABLE} is {name}, but there is no such program; expected the path of {_REQUIREMENT}"
        )
    with report_start_failure():
        output = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
    version = re.match(r"\S+ (\d+)\.(\d+)", output.decode(errors="replace"))
    if version is None:
        raise TypesetError(f"{PANDOC_VARIABLE} is {name}, which tells no version; expected the path of {_REQUIREMENT}")
    if (int(version[1]), int(version[2])) < _MIN_VERSION:
        # The variable may have been set for another program.
        message = f"warning: {PANDOC_VARIABLE} names {version[0]}, expected {_REQUIREMENT}; Cayley uses its own"
        logging.getLogger("cayley").warning("%s", message)
        return _bundled()
    return Path(path).absolute()


@contextmanager
def report_start_failure() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = f"install {_REQUIREMENT}, and set {PANDOC_VARIABLE} to its path"
        if error.errno in (_EBADARCH, errno.ENOEXEC):
            raise TypesetError(
                "pandoc cannot be started, as it was built for another processor. On Apple silicon, install Rosetta "
                f"with: softwareupdate --install-rosetta. Or {advice}"
            ) from None
        raise TypesetError(f"pandoc cannot be started: {error.strerror}; {advice}") from None
