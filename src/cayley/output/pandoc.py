"""The pandoc of the pypandoc wheel, and no other: another version would give other bytes."""

import json
import os
import subprocess
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cayley._errors import TypesetError

# A node of pandoc's JSON tree: its type under "t", and its content under "c".
Node = dict[str, Any]
_API_VERSION = [1, 23, 1]


@cache
def _executable() -> Path:
    package = find_spec("pypandoc")
    path = (
        Path(package.origin or "").parent / "files" / ("pandoc.exe" if os.name == "nt" else "pandoc")
        if package
        else None
    )
    if path is None or not path.is_file():
        raise TypesetError("pandoc is missing; install the package pypandoc-binary")
    return path


def _run(arguments: list[str], text: str) -> str:
    done = subprocess.run(
        [_executable(), "--sandbox", *arguments], input=text.encode(), capture_output=True, check=False
    )
    if done.returncode:
        raise TypesetError(f"pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout.decode().replace("\r\n", "\n")


def parse(markdown: str, dialect: str) -> list[Node]:
    blocks: list[Node] = json.loads(_run([f"--from={dialect}", "--to=json"], markdown))["blocks"]
    return blocks


def write(blocks: list[Node], writer: str, *options: str, strict: bool = True) -> str:
    """Pandoc only warns when it drops something, so with `strict` a warning is a failure."""
    tree = json.dumps({"pandoc-api-version": _API_VERSION, "meta": {}, "blocks": blocks})
    arguments = ["--from=json", f"--to={writer}", "--wrap=preserve", "--syntax-highlighting=none", *options]
    return _run([*arguments, *["--fail-if-warnings"] * strict], tree)
