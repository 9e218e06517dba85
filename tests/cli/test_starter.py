import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support import ROOT

from cayley._resources import TEMPLATES

CAYLEY = Path(sys.executable).with_name("cayley")
CASE = "title: %s\nsystem: {A: %s}\nderive: [cayley-hamilton]\n"


def test_a_new_course_builds_with_make_and_knows_its_includes(run, tmp_path):
    assert run("init", tmp_path).exit_code == 0

    def made(*targets):
        environment = {"PATH": os.environ["PATH"]}
        log = subprocess.run(
            ["make", f"CAYLEY={CAYLEY}", *targets],
            cwd=tmp_path,
            env=environment,
            check=True,
            capture_output=True,
            text=True,
        )
        return sorted(re.findall(r"(?m)^build/(.+)\.pdf", log.stdout))

    assert len(made()) == 6 and made() == []
    edited = tmp_path / "cases/spring.yaml"
    edited.write_text(edited.read_text().replace("A mass", "My mass"))
    assert made() == ["sheet-1", "sheet-1-problems", "spring", "spring-problems"]
    assert run("init", tmp_path).exit_code == 2 and "My mass" in edited.read_text()
    (tmp_path / "cases/README.md").write_text("Ask for `= nothing.K`.")
    (tmp_path / "cases/cayley.yaml").write_text("course: Control II")
    assert len(made()) == 6
    (tmp_path / "cases/week 2.yaml").write_text(CASE % ("Second", 2))
    assert made("build/week 2.pdf") == ["week 2", "week 2-problems"] and made() == []


def test_watch_reloads_shows_an_error_and_survives_it(write, browser, tmp_path):
    write(CASE % ("First", 1), "inner.yaml")
    case = write("```include\ninner.yaml\n```", "sheet.md")
    with subprocess.Popen([CAYLEY, "watch", case, "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(
                found[0] for line in server.stdout if (found := re.search(r"http://127\.0\.0\.1:\d+/", line))
            )
            page = browser.new_page()
            page.goto(address)
            expect(page.locator("h2")).to_contain_text("First")
            write(CASE % ("Second", "'<b>'"), "inner.yaml")
            expect(page.get_by_role("alert")).to_contain_text("inner.yaml:2:14: found '<'", timeout=30_000)
            expect(page.locator("h2")).to_contain_text("First")
            write(CASE % ("Third", 2), "inner.yaml")
            expect(page.locator("h2")).to_contain_text("Third", timeout=30_000)
            assert page.get_by_role("alert").count() == 0 and page.request.get(address + "inner.yaml").status == 404
        finally:
            server.terminate()


def _make(course, *targets):
    command = ["make", f"CAYLEY={CAYLEY}", *targets]
    return subprocess.run(command, cwd=course, env={"PATH": os.environ["PATH"]}, check=True, capture_output=True).stdout


def _files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("makefile", [TEMPLATES / "starter/Makefile", ROOT / "Makefile"])
@pytest.mark.parametrize("place", ["build/variants", "build", "build/week 1/exam"])
def test_make_clean_keeps_a_folder_of_variants(run, write, tmp_path, makefile, place):
    run("init", tmp_path)
    shutil.copy(makefile, tmp_path)
    varied = run("vary", tmp_path / "cases/gain.yaml", "--count", 1, "--to", "none", "-o", tmp_path / place)
    assert varied.exit_code == 0
    write("variant,K\ngain-001,[1 2]", f"{place}/gain-answers.csv")
    write("A sheet", f"{place}/gain-001.pdf")
    issued = _files(tmp_path / place)
    if place != "build":
        write("A page", "build/notes/spring.pdf")
        write("{}", "build/.cayley/spring.worked.json")
    assert f"Kept {place} ".encode() in _make(tmp_path, "clean")
    assert _files(tmp_path / "build") == issued and not (tmp_path / "build/notes").exists()


def test_make_variants_writes_outside_build_unless_they_were_issued_there(run, tmp_path):
    run("init", tmp_path)
    assert _make(tmp_path, "--dry-run", "variants").endswith(b"-o variants\n")
    (tmp_path / "build/variants").mkdir(parents=True)
    assert _make(tmp_path, "--dry-run", "variants").endswith(b"-o build/variants\n")


@pytest.mark.parametrize("release", ["first", "second"])
def test_an_earlier_makefile_gets_a_warning_and_init_updates_it(run, write, warned, tmp_path, monkeypatch, release):
    monkeypatch.chdir(tmp_path)
    run("init")
    makefile = Path(shutil.copy(Path(__file__).with_name("earlier_makefiles") / f"{release}.mk", "Makefile"))
    write(CASE % ("Mine", 1), "cases/spring.yaml")
    assert run("build", "cases/spring.yaml", "--to", "html").exit_code == 0 and warned() == []
    run("vary", "cases/gain.yaml", "--count", 1, "--to", "none", "-o", "build/variants")
    run("build", "cases/spring.yaml", "--to", "html")
    line = makefile.read_text().splitlines().index("\trm -rf build") + 1
    expected = (
        f"Makefile:{line}:2: warning: make clean would delete the key, answers or marks in build/variants; "
        "run 'cayley init .' to update this Makefile"
    )
    assert warned() == [expected] * 2

    earlier = makefile.read_text()
    makefile.write_text(earlier + "mine:\n")
    assert run("init").exit_code == 2 and makefile.read_text() == earlier + "mine:\n"
    run("build", "cases/spring.yaml", "--to", "html")
    assert warned()[-1].endswith("move them out of build, or change this rule")

    makefile.write_text(earlier)
    before = _files(Path("cases")) | _files(Path("build/variants"))
    assert run("init").stdout == "Makefile\n"
    _make(tmp_path, "clean")
    run("build", "cases/spring.yaml", "--to", "html")
    assert _files(Path("cases")) | _files(Path("build/variants")) == before and len(warned()) == 3
