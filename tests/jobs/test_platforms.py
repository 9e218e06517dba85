"""Tests that simulate the differences of macOS and Windows."""

import errno
import json
import ntpath
import os
import re
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import cayley
from cayley.cli import preview
from cayley.jobs import dependencies
from cayley.pandoc import program
from cayley.writers import files

CASE = "title: %s\nparameters: [ω]\nsystem: {A: ω}\nderive: [{eigenvalues: {id: żółw}}]\n"
WITHOUT = "import os, signal, sys\ndel os.setxattr, os.getxattr%s\n"
PLATFORMS = {
    "darwin": WITHOUT % "",
    "win32": WITHOUT % ", os.setsid, os.killpg, signal.alarm; sys.modules['fcntl'] = None",
}


@pytest.fixture
def command(tmp_path):
    """Run Cayley in a new process. That process and its workers first run `setup`."""

    def command(*arguments, setup="", **environment):
        (site := tmp_path / "site").mkdir(exist_ok=True)
        (site / "sitecustomize.py").write_text(setup)
        spawning = "from cayley.jobs import pool; pool._start_method = lambda: 'spawn'"
        start = [sys.executable, "-B", "-c", f"{spawning}; from cayley.cli import main; main()", *map(str, arguments)]
        path = os.pathsep.join([str(site), str(Path(cayley.__file__).parents[1])])
        environment = os.environ | {"PYTHONPATH": path} | environment
        return subprocess.run(start, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")

    return command


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has all that is taken away")
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_course_is_built_varied_and_stopped_in_time(command, write, tmp_path, platform):
    def done(*arguments):
        return command(*arguments, setup=PLATFORMS[platform], PYTHONIOENCODING="cp1252")

    assert done("init", "kurs żółty").returncode == 0
    build = ("build", "kurs żółty/cases", "-o", "żółw", "--changed", "--depend", "-j", 2)
    assert "żółw/sheet-1.pdf" in done(*build).stdout and done(*build).stdout == ""
    assert done("vary", "kurs żółty/cases/gain.yaml", "--count", 2, "--to", "html").returncode == 0
    assert "time limit" in done("build", write(CASE % "Slow"), "--timeout", 0.01).stderr


def test_redirected_output_is_utf8_under_a_windows_code_page(command, write):
    def done(*arguments):
        return command(*arguments, PYTHONIOENCODING="cp1252")

    assert done("solve", write(CASE % "Greek")).stdout.startswith("żółw\n")
    assert "żółw" in done("solve", write("derive: [żółw]")).stderr
    assert done("analyses", "linearise").returncode == 0 and json.loads(done("analyses", "--schema").stdout)


def test_rules_for_make_across_drives(monkeypatch):
    monkeypatch.setattr(files, "os", SimpleNamespace(path=ntpath))
    monkeypatch.setattr(dependencies, "Path", lambda: r"D:\course")
    paths = [r"D:\course\cases\week 2.yaml", r"C:\Python\templates\words.md"]
    assert dependencies._escape_for_make(paths) == r"cases/week\ 2.yaml C:/Python/templates/words.md"


def test_watch_leaves_a_busy_port_alone_where_the_system_would_share_it(monkeypatch):
    monkeypatch.setattr(preview._Server, "allow_reuse_port", True)
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as other:
        port = other.getsockname()[1]
        with pytest.raises(cayley.CaseError, match=f"cannot listen on port {port}"):
            preview._server(Path("cases"), None, port)


@pytest.mark.parametrize("held", ["case.pdf", "case-problems.pdf"])
def test_a_pdf_that_a_viewer_holds_leaves_every_file_as_it_was(write, run, tmp_path, monkeypatch, held):
    out, original = tmp_path / "out", os.replace
    arguments = ("build", write(CASE % "Old"), "-o", out, "--edition", "worked,problems")
    run(*arguments, "--to", "html,pdf")
    before = {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in out.iterdir()}

    def replace(source, target):
        if held in (Path(source).name, Path(target).name):
            raise PermissionError(errno.EACCES, "Access is denied")
        original(source, target)

    monkeypatch.setattr(os, "replace", replace)
    write(CASE % "New")
    result = run(*arguments, "--to", "tex,html,pdf")
    assert result.exit_code == 2 and re.search(f"{held}:1:1: this file is open in another program", result.stderr)
    assert {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in out.iterdir()} == before


NO_ROSETTA = """
import subprocess
original = subprocess.Popen.__init__
def start(self, command, *arguments, **options):
    if "pypandoc" in str(command[0]):
        self._child_created = False
        raise OSError(86, "Bad CPU type in executable")
    original(self, command, *arguments, **options)
subprocess.Popen.__init__ = start
"""


@pytest.mark.parametrize("intro", ["", "intro: With *prose*."])
def test_an_intel_pandoc_without_rosetta_names_both_remedies(command, write, tmp_path, intro):
    arguments = ("build", write(CASE % "Apple" + intro), "--to", "html")
    message = command(*arguments, setup=NO_ROSETTA).stderr
    assert "softwareupdate --install-rosetta" in message and "PYPANDOC_PANDOC" in message and "bug" not in message
    (other := tmp_path / "pandoc").symlink_to(program.executable())
    assert command(*arguments, setup=NO_ROSETTA, PYPANDOC_PANDOC=str(other)).returncode == 0


def test_a_pandoc_that_is_missing_or_too_old(command, write, tmp_path):
    arguments = ("build", write(CASE % "Old"), "--to", "html")
    assert "no such program" in command(*arguments, PYPANDOC_PANDOC=str(tmp_path / "none")).stderr
    write("#!/bin/sh\necho pandoc 2.17.1", "old").chmod(0o755)
    done = command(*arguments, PYPANDOC_PANDOC=str(tmp_path / "old"))
    assert done.returncode == 0 and "pandoc 2.17, expected pandoc 3.8" in done.stderr
