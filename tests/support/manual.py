"""The examples of the manual. `python manual.py PAGE` runs those of a page with the Cayley that is installed there.

A block whose first lines name a file is saved under that name, as is a table.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from markdown_it import MarkdownIt

_NAMED = re.compile(r"(?:---\n)?<?# ([\w/-]+\.(?:yaml|md))")


def fences(page):
    return [token for token in MarkdownIt().parse(page.read_text("utf-8")) if token.type == "fence"]


def name_of(fence):
    if fence.info.startswith("csv "):
        return fence.info.split()[1]
    return found[1] if (found := _NAMED.match(fence.content)) else None


def run_examples(page, run):
    """Run a page's examples in the working folder. `run` returns the exit code, stdout and stderr of a command."""
    for fence in filter(name_of, fences(page)):
        (path := Path(name_of(fence))).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(fence.content, "utf-8")
    for fence in fences(page):
        if fence.info == "python":
            exec(fence.content, {})
        session = fence.content if fence.info == "console" else ""
        for command, expected in re.findall(r"\$ cayley (.*)\n((?:[^$].*\n)*)", session):
            exit_code, output, errors = run(shlex.split(command))
            assert exit_code == ("refuted" in expected), errors
            assert set(expected.splitlines()) <= set(output.splitlines()), output


def _installed(arguments):
    command = [Path(sys.executable).with_name("cayley"), *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout, done.stderr


if __name__ == "__main__":
    run_examples(Path(sys.argv[1]), _installed)
