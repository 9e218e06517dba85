"""Writing files so that each is either whole and new, or as it was, and so that none is lost."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from secrets import token_hex
from zipfile import BadZipFile, ZipFile

from cayley._errors import Position, refusal

MARK = "Written by Cayley"
_SEAL = re.compile(rf"(?:% |<!-- |# ){MARK}, checksum ([0-9a-f]{{16}})(?: -->)?\n\Z".encode())
_COMMENTS = {".tex": "% {}", ".html": "<!-- {} -->", ".yaml": "# {}", ".yml": "# {}", ".md": "<!-- {} -->"}
_OWNER = "user.cayley.case"


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def sealed(content: bytes, suffix: str) -> bytes:
    """A text file ends in its checksum, so that an edit shows."""
    if suffix not in _COMMENTS:
        return content
    return content + _COMMENTS[suffix].format(f"{MARK}, checksum {digest(content)}").encode() + b"\n"


def is_ours(content: bytes) -> bool:
    if content.startswith(b"%PDF"):
        return MARK.encode() in content
    if content.startswith(b"PK"):
        with suppress(BadZipFile, KeyError):
            properties = ZipFile(BytesIO(content)).read("docProps/core.xml")
            return MARK.encode() in properties and b"lastModifiedBy>" not in properties
    seal = _SEAL.search(content[-100:])
    return seal is not None and digest(content[: -len(seal[0])]) == seal[1].decode()


def write_all(
    files: Mapping[Path, bytes],
    case: Path | None = None,
    *,
    force: bool = False,
    first: Callable[[], None] | None = None,
) -> None:
    """All are drafted before any is replaced. A file of the user's, or of another `case`, is replaced only by force.

    `first` is called while the folder of the first file is locked, and may still refuse.
    """
    drafts = {path: path.with_name(f".{token_hex(6)}.part") for path in files}
    path = next(iter(files))
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _draft(drafts[path], content, case)
        with _locked(next(iter(files)).parent):
            if first:
                first()
            for path in () if force else files:
                _check_free(path, files[path], case)
            for path, draft in drafts.items():
                draft.replace(path)
    except OSError as error:
        raise refusal(Position(str(path)), f"cannot write this file: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _draft(path: Path, content: bytes, case: Path | None) -> None:
    with path.open("xb") as file:
        file.write(content)
    if case:
        with suppress(OSError, AttributeError):
            os.setxattr(path, _OWNER, os.fsencode(case.resolve()))


def _check_free(path: Path, content: bytes, case: Path | None) -> None:
    if not path.exists() or (present := path.read_bytes()) == content:
        return
    if present and not is_ours(present):
        raise refusal(
            Position(str(path)), "Cayley did not write this file, or it has been edited; move it, or use --force"
        )
    with suppress(OSError, AttributeError):
        owner = Path(os.fsdecode(os.getxattr(path, _OWNER)))
        if case and owner.exists() and not owner.samefile(case):
            raise refusal(Position(str(case)), f"{path} was built from {owner}; choose another -o, or use --force")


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
