"""Run pandoc to parse text into a tree, and to write a tree in an output format."""

import os
import subprocess
from functools import cache
from pathlib import Path

from cayley._errors import TypesetError
from cayley.pandoc.ast import Node
from cayley.pandoc.codec import from_json, to_json
from cayley.pandoc.program import executable, report_start_failure
from cayley.pandoc.server import PandocServer

# These limit pandoc's memory, which an author's macros could fill, and turn off a timer that delays its exit.
_RUNTIME_OPTIONS = ["+RTS", "-M400m", "-A8m", "-V0", "-RTS"]


@cache
def _server(program: Path) -> PandocServer:
    return PandocServer([str(program), *_RUNTIME_OPTIONS])


def start_server() -> None:
    _server(executable()).start()


def _run_sandboxed(text: str, *arguments: str) -> bytes:
    command = [str(executable()), *_RUNTIME_OPTIONS, "--sandbox", *arguments]
    with report_start_failure():
        done = subprocess.run(
            command, input=text.encode(), capture_output=True, env=os.environ | {"SOURCE_DATE_EPOCH": "0"}, check=False
        )
    if done.returncode:
        raise TypesetError(f"pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def parse_sandboxed(text: str, dialect: str, *options: str) -> list[Node]:
    return from_json(_run_sandboxed(text, f"--from={dialect}", "--to=json", *options).decode())


def parse_trusted(markdown: str, dialect: str) -> list[Node]:
    """Parse generated Markdown in the server. It has no sandbox, so the author's text must never come here."""
    return from_json(_server(executable()).convert(markdown, dialect, "json"))


def run_citeproc(blocks: list[Node], bibliography: Path) -> list[Node]:
    """Return the blocks with their citations written out, followed by the list of references."""
    options = ["--citeproc", f"--bibliography={bibliography.resolve()}", "--fail-if-warnings"]
    return parse_sandboxed(to_json(blocks), "json", *options)


def write_text(blocks: list[Node], writer: str) -> str:
    return _server(executable()).convert(to_json(blocks), "json", writer) + "\n"


def write_bytes(blocks: list[Node], writer: str, metadata: dict[str, str]) -> bytes:
    """Write a binary format. Pandoc only warns when it drops content, so a warning counts as a failure."""
    options = ["--output=-", "--syntax-highlighting=none", "--fail-if-warnings"]
    return _run_sandboxed(to_json(blocks, metadata), "--from=json", f"--to={writer}", *options)
