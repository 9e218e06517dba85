"""A full disk or a killed run loses no file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from cayley.writers import files

CAYLEY = Path(sys.executable).with_name("cayley")
CASE = "system: {A: 1}\nderive: [cayley-hamilton]\n"
resource = pytest.importorskip("resource")


@pytest.mark.parametrize("size", [0, 30_000])
def test_a_full_disk_is_no_bug_and_keeps_the_earlier_file(write, run, tmp_path, engine, size):
    arguments = ["build", write(CASE), "-o", tmp_path / "out", "--to", "pdf,html", "--engine", engine]
    run(*arguments)
    earlier = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    write("title: Changed\n" + CASE)
    done = subprocess.run(
        [CAYLEY, *arguments],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "cannot write" in done.stderr and "a bug" not in done.stderr
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == earlier


def test_output_to_a_full_disk_gets_a_message(write, tmp_path):
    with (tmp_path / "answers.json").open("w") as output:
        done = subprocess.run(
            [CAYLEY, "solve", write(CASE), "--json"],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)),
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1", "PYTHONUNBUFFERED": ""},
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert done.returncode == 2 and done.stderr.startswith("cayley: cannot write") and "Error" not in done.stderr


def test_the_next_run_removes_the_drafts_of_a_killed_one(write, tmp_path):
    killed = "import os, pathlib; from cayley.writers.files import write_files; "
    killed += "write_files({pathlib.Path('case.html'): b'new'}, first=lambda: os.kill(os.getpid(), 9))"
    subprocess.run([sys.executable, "-c", killed], cwd=tmp_path)
    (abandoned,) = tmp_path.glob(".*.part")
    mine = write("A download", ".lecture.part")

    def build_meanwhile():
        subprocess.run([CAYLEY, "build", write(CASE), "-o", tmp_path, "--to", "html"], check=True)

    # A run that is still at work keeps its draft. It locks another folder, so the build does not wait for it.
    files.write_files({tmp_path / "other/a.txt": b"a", tmp_path / "b.txt": b"b"}, first=build_meanwhile)
    assert not abandoned.exists() and list(tmp_path.glob(".*.part")) == [mine]
    assert (tmp_path / "b.txt").read_bytes() == b"b"
