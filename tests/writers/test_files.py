"""A build replaces only the files that it wrote, and a failed build loses nothing."""

import os
import shutil
from io import BytesIO
from zipfile import ZipFile, ZipInfo

import pytest

import cayley

CASE = "system: {A: 1}\nderive: [smith-form]\n"


@pytest.mark.parametrize("to", ["pdf", "html", "tex", "docx", "slides", "fragment"])
def test_only_generated_files_are_replaced(write, tmp_path, run, engine, to):
    arguments = ("build", write(CASE), "-o", tmp_path, "--to", to, "--engine", engine)
    path = tmp_path / run(*arguments).stdout.strip()
    write(CASE + "title: Changed")
    assert run(*arguments).exit_code == 0
    mine = path.read_bytes() + b"% mine\n" if path.suffix in (".tex", ".html") else b"%PDF mine"
    path.write_bytes(mine)
    assert run(*arguments).exit_code == 2 and path.read_bytes() == mine
    assert run(*arguments, "--force").exit_code == 0 and path.read_bytes() != mine


def reworded(docx, path):
    """Edit a Word file, and keep its properties and its dates."""
    with ZipFile(BytesIO(docx)) as old, ZipFile(path, "w") as new:
        for entry in old.infolist():
            new.writestr(entry, old.read(entry).replace(b"Problem", b"Exercise"))
    return path.read_bytes()


def test_an_edited_word_file_is_kept(write, tmp_path, run):
    arguments = ("build", write(CASE), "-o", tmp_path, "--to", "docx")
    path = tmp_path / run(*arguments).stdout.strip()
    mine = reworded(path.read_bytes(), path)
    assert "has been edited" in run(*arguments).stderr and path.read_bytes() == mine


@pytest.mark.parametrize(("ending", "exit_code"), [("", 0), ("<cp:lastModifiedBy/>", 2)])
def test_a_word_file_without_a_checksum_is_replaced_unless_it_was_saved(write, tmp_path, run, ending, exit_code):
    with ZipFile(tmp_path / "case.docx", "w") as old:
        old.writestr(ZipInfo("docProps/core.xml"), f"<dc:description>Written by Cayley</dc:description>{ending}")
    assert run("build", write(CASE), "-o", tmp_path, "--to", "docx").exit_code == exit_code


def test_a_copy_of_a_course_builds(write, tmp_path, run):
    assert run("build", write(CASE, "old/cases/x.yaml"), "-o", tmp_path / "old/build", "--to", "html").exit_code == 0
    shutil.copytree(tmp_path / "old", tmp_path / "new")
    changed = write(CASE + "title: Next year", "new/cases/x.yaml")
    assert run("build", changed, "-o", tmp_path / "new/build", "--to", "html").exit_code == 0
    assert "Next year" in (tmp_path / "new/build/x.html").read_text("utf-8")


def test_two_cases_with_one_stem(write, tmp_path, run):
    first, second, other = write(CASE, "a/x.yaml"), write(CASE + "title: Second", "b/x.yaml"), write(CASE, "b/y.yaml")
    result = run("build", first, second, other, "-o", tmp_path / "out", "--to", "html")
    assert result.exit_code == 2 and "would both be written" in result.stderr and (tmp_path / "out/y.html").exists()
    try:
        os.getxattr(tmp_path / "out/x.html", "user.cayley.case")
    except (OSError, AttributeError):
        return  # Between two commands it takes extended attributes, which this file system lacks.
    assert "was built from" in run("build", second, "-o", tmp_path / "out", "--to", "html").stderr


def test_a_failure_leaves_the_earlier_files(write, tmp_path, monkeypatch):
    out = tmp_path / "out"
    before = {path: path.read_bytes() for path in cayley.build(write(CASE), out)}
    with pytest.raises(cayley.CaseError):
        cayley.build(write(CASE + r"title: $\nothing$"), out)
    original = cayley.writers.files._write_temporary

    def fills_the_disk(path, content, case):
        original(path, content[: len(content) // 2], case)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(cayley.writers.files, "_write_temporary", fills_the_disk)
    with pytest.raises(cayley.CaseError, match="No space left"):
        cayley.build(write(CASE + "title: New"), out)
    assert {path: path.read_bytes() for path in out.iterdir()} == before
