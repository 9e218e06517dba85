"""Writing a file so that it is either whole and new, or as it was."""

import os
from pathlib import Path

from cayley._errors import Position, refusal


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise refusal(Position(str(path)), f"cannot write this file: {error.strerror}") from None
