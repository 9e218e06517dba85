"""Conversions to and from pandoc's tree."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from cayley._errors import TypesetError
from cayley.pandoc.program import executable, starting
from cayley.pandoc.server import PandocServer

# A node of pandoc's JSON tree: its type under "t", and its content under "c".
Node = dict[str, Any]
_API_VERSION = [1, 23, 1]

# A limit on its memory, which an author's macros could otherwise fill; and no timer, on which it waits at its end.
_RUNTIME = ["+RTS", "-M400m", "-A8m", "-V0", "-RTS"]


def _resident() -> PandocServer:
    return _resident_of(executable())


@cache
def _resident_of(program: Path) -> PandocServer:
    return PandocServer([str(program), *_RUNTIME])


def start_server() -> None:
    _resident().prepare()


def _run(arguments: list[str], text: str) -> str:
    return _run_for_bytes(arguments, text).decode().replace("\r\n", "\n")


def _run_for_bytes(arguments: list[str], text: str) -> bytes:
    command = [str(executable()), *_RUNTIME, "--sandbox", *arguments]
    with starting():
        done = subprocess.run(
            command, input=text.encode(), capture_output=True, env=os.environ | {"SOURCE_DATE_EPOCH": "0"}, check=False
        )
    if done.returncode:
        raise TypesetError(f"pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def parse(markdown: str, dialect: str, *options: str) -> list[Node]:
    blocks: list[Node] = json.loads(_run([f"--from={dialect}", "--to=json", *options], markdown))["blocks"]
    return blocks


def cited(blocks: list[Node], bibliography: Path) -> list[Node]:
    """With the citations written out, and the list of references at the end."""
    options = ["--citeproc", f"--bibliography={bibliography.resolve()}", "--fail-if-warnings"]
    return parse(_tree(blocks), "json", *options)


def parse_trusted(markdown: str, dialect: str) -> list[Node]:
    blocks: list[Node] = json.loads(_resident().convert(markdown, dialect, "json"))["blocks"]
    return blocks


def write_text(blocks: list[Node], writer: str) -> str:
    return _resident().convert(_tree(blocks), "json", writer) + "\n"


def _tree(blocks: list[Node], meta: dict[str, Node] | None = None) -> str:
    return json.dumps({"pandoc-api-version": _API_VERSION, "meta": meta or {}, "blocks": blocks})


def write(blocks: list[Node], writer: str, *options: str, strict: bool = True) -> str:
    """Pandoc only warns when it drops something, so with `strict` a warning is a failure."""
    arguments = ["--from=json", f"--to={writer}", "--wrap=preserve", "--syntax-highlighting=none", *options]
    return _run([*arguments, *["--fail-if-warnings"] * strict], _tree(blocks))


def write_bytes(blocks: list[Node], writer: str, meta: dict[str, str]) -> bytes:
    fields = {key: {"t": "MetaString", "c": value} for key, value in meta.items()}
    tree = _tree(blocks, fields)
    return _run_for_bytes(
        ["--from=json", f"--to={writer}", "--output=-", "--syntax-highlighting=none", "--fail-if-warnings"], tree
    )
