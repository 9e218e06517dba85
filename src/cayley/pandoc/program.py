"""Which pandoc runs. It is that of the pypandoc wheel unless the user names one: another version gives other bytes."""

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
_OLDEST = (3, 8)
_OTHER_PANDOC = f"pandoc {'.'.join(map(str, _OLDEST))} or later"
# EBADARCH, which only macOS names.
_WRONG_PROCESSOR = 86


def executable() -> Path:
    return _checked(name) if (name := os.environ.get(PANDOC_VARIABLE)) else _bundled()


@cache
def _bundled() -> Path:
    package, name = find_spec("pypandoc"), "pandoc.exe" if os.name == "nt" else "pandoc"
    if package is None or not (path := Path(package.origin or "").parent / "files" / name).is_file():
        raise TypesetError(
            f"pandoc is missing; install the package pypandoc-binary, or set {PANDOC_VARIABLE} to {_OTHER_PANDOC}"
        )
    return path


@cache
def _checked(name: str) -> Path:
    if (path := shutil.which(os.path.expanduser(name))) is None:  # noqa: PTH111
        raise TypesetError(
            f"{PANDOC_VARIABLE} is {name}, but there is no such program; expected the path of {_OTHER_PANDOC}"
        )
    with starting():
        said = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True, check=False).stdout
    version = re.match(r"\S+ (\d+)\.(\d+)", said.decode(errors="replace"))
    if version is None:
        raise TypesetError(f"{PANDOC_VARIABLE} is {name}, which tells no version; expected the path of {_OTHER_PANDOC}")
    if (int(version[1]), int(version[2])) < _OLDEST:
        # It may have been set for another program.
        message = f"warning: {PANDOC_VARIABLE} names {version[0]}, expected {_OTHER_PANDOC}; Cayley uses its own"
        logging.getLogger("cayley").warning("%s", message)
        return _bundled()
    return Path(path).absolute()


@contextmanager
def starting() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = f"install {_OTHER_PANDOC}, and set {PANDOC_VARIABLE} to its path"
        if error.errno in (_WRONG_PROCESSOR, errno.ENOEXEC):
            raise TypesetError(
                "pandoc cannot be started, as it was built for another processor. On Apple silicon, install Rosetta "
                f"with: softwareupdate --install-rosetta. Or {cure}"
            ) from None
        raise TypesetError(f"pandoc cannot be started: {error.strerror}; {cure}") from None
