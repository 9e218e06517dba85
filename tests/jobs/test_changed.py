import os
import shutil
from pathlib import Path

import pytest

from cayley.jobs import batch

CASE = "title: %s\nsystem: {A: 2}\nderive: [cyclicity]\n"
PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="9"/>'


@pytest.fixture
def built(write, run, tmp_path, monkeypatch):
    """Build a small course, and return a function that builds it again and lists the cases that were rebuilt."""
    write(CASE % "Alone", "course/cases/a.yaml")
    write(CASE % "Inner", "course/cases/week 2/b.yaml")
    write(PICTURE % 9, "course/cases/mass.svg")
    write("![A mass](mass.svg)\n\n```include\nweek 2/b.yaml\n```", "course/cases/sheet.md")
    monkeypatch.chdir(tmp_path / "course")
    started, original = [], batch.Job
    monkeypatch.setattr(batch, "Job", lambda case, work: started.append(case.stem) or original(case, work))

    def built(*options, to="html,tex", exit_code=0):
        started.clear()
        result = run("build", "cases", "--changed", "--to", to, *options)
        assert result.exit_code == exit_code, result.stderr
        return sorted(started)

    assert built() == ["a", "b", "sheet"]
    return built


def test_only_what_a_change_reaches_is_built(built, write):
    assert built() == []
    os.utime("cases/a.yaml")
    assert built() == []
    dates = os.stat("cases/week 2/b.yaml")  # noqa: PTH116
    os.utime(write(CASE % "Other", "course/cases/week 2/b.yaml"), ns=(dates.st_atime_ns, dates.st_mtime_ns))
    assert built() == ["b", "sheet"] and "Other" in Path("build/sheet.html").read_text("utf-8")
    write(PICTURE % 20, "course/cases/mass.svg")
    assert built() == ["sheet"]
    write("course: Control", "course/cases/week 2/cayley.yaml")
    assert built() == ["b"] and built() == []


def test_a_missing_output_or_other_options_are_a_change(built, write):
    next(Path("build").glob("figure-*")).unlink()
    Path("build/a.tex").unlink()
    assert built() == ["a", "sheet"] and built(to="html") == []
    assert len(built("--edition", "worked,problems")) == 3 and built("--edition", "problems") == []
    assert len(built(to="fragment")) == 3 and built() == []
    Path("mine").mkdir()
    built("--templates", "mine")
    write("main {color: red}", "course/mine/page/page.css")
    assert len(built("--templates", "mine")) == 3 and "color: red" in Path("build/a.html").read_text("utf-8")


def test_a_failure_is_tried_again_and_a_damaged_record_is_ignored(built, write):
    write("derive: [nothing]", "course/cases/a.yaml")
    assert built(exit_code=2) == built(exit_code=2) == ["a"]
    write(CASE % "Mended", "course/cases/a.yaml")
    Path("build/.cayley/sheet.worked.json").write_text("[")
    assert built() == ["a", "sheet"]


def test_a_copy_of_the_course_is_up_to_date_and_follows_its_own_files(built, write, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(tmp_path / "course", tmp_path / "next"))
    assert built() == []
    write(CASE % "Next", "next/cases/a.yaml")
    assert built() == ["a"]


def test_a_case_that_is_saved_during_its_build_is_built_again(built, write, monkeypatch):
    original = batch.write_files
    with monkeypatch.context() as patch:
        patch.setattr(
            batch, "write_files", lambda *a, **k: (original(*a, **k), write(CASE % "Late", "course/cases/a.yaml"))
        )
        write(CASE % "Early", "course/cases/a.yaml")
        assert built() == ["a"]
    assert built() == ["a"] and "Late" in Path("build/a.html").read_text("utf-8")


def test_the_files_of_a_plain_build_are_not_written_again(write, run, tmp_path):
    arguments = ("build", write(CASE % "Plain"), "-o", tmp_path / "out", "--to", "html")
    assert run(*arguments).stdout and not run(*arguments, "--changed").stdout
