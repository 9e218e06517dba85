"""Issued variants never change, and the key always matches them."""

import json
import os
import shutil
from itertools import count
from pathlib import Path

import pytest
from support.outputs import shown

import cayley

FORMAT_1 = Path(__file__).with_name("format_1")
FORMAT_2 = Path(__file__).with_name("format_2")
CLASS = "name;id\nAda Example;1001\nBo Sample;1002\n"


def key_matches(folder, read_csv):
    """Compare the key with the characteristic polynomial of each variant's matrix [a], which is s - a."""
    key = read_csv(folder / "case-key.csv")
    matrices = [cayley.load(folder / f"{row['variant']}.yaml")._plan.file.system.matrices["A"] for row in key]
    return [row["cayley-hamilton.characteristic_polynomial"] for row in key] == [
        f"s - {A[0, 0].integer}" for A in matrices
    ]


@pytest.mark.parametrize(
    "again",
    [
        "name;id;email;grade\nBo Sample;1002;bo@example.org;2\nAda Example;1001;ada@example.org;1",
        "Nachname,Vorname,Matrikelnummer\nEXAMPLE,Ada,001001\nSample,Bo,1002",
        "name;id\nAda Married;1001\nBo Sample;1002",
        "Bo Sample\nAda Example",
        "name,email\nAda Example,ada@example.org",
    ],
)
def test_another_export_changes_no_variant(issue, issued, read_csv, tmp_path, again):
    issue(CLASS, "--seed", 9)
    before = issued()
    assert issue(again).exit_code == 0 and issued() == before
    assert [row["id"] for row in read_csv(tmp_path / "out/case-key.csv")] == ["1001", "1002"]


def test_the_numbers_of_rows_are_no_ids(issue, issued):
    issue("No.;Name\n1;Bo Sample\n2;Cy Sample")
    before = issued()
    assert issue("No.;Name\n1;Ada Example\n2;Bo Sample\n3;Cy Sample").exit_code == 0
    assert before.items() < issued().items() and len(issued()) == 3
    assert "the id 1 was issued to Bo" not in issue("id;name\n1;Bo Sample\n2;Cy Sample").stderr
    assert "the id 1 was issued to Bo" in issue("id;name\n1;Di Example\n2;Bo Sample\n3;Cy Sample").stderr


def test_a_late_student_gets_the_seed_and_joins_the_key(issue, issued, read_csv, tmp_path):
    issue(CLASS + "Cy Late;1003", "--seed", 9)
    together = issued()
    shutil.rmtree(tmp_path / "out")
    issue(CLASS, "--seed", 9)
    assert issue("name;id\nCy Late;1003").exit_code == 0 and issued() == together
    for table in ("key", "answers"):
        assert [row["id"] for row in read_csv(tmp_path / f"out/case-{table}.csv")] == ["1001", "1002", "1003"]
    assert key_matches(tmp_path / "out", read_csv)


def test_namesakes_have_their_ids_on_their_sheets(issue, issued):
    issue("name;id\nSam Example;1001\nSam Example;1002")
    assert "namesake" in issue("name;id\nSam Example;1003").stderr
    assert sorted(text.split(b"student: ")[1] for text in issued().values()) == [
        b"Sam Example (100%d)\n" % k for k in (1, 2, 3)
    ]
    assert "cannot tell whether Sam Example already has" in issue("Sam Example").stderr and len(issued()) == 3


def test_only_force_draws_anew_and_no_old_sheet_stays(issue, issued, read_csv, tmp_path):
    issue(CLASS, to="html")
    before = issued("*")
    refused = issue(CLASS, "--seed", 2)
    assert refused.exit_code == 2 and "issued with the seed 1" in refused.stderr and issued("*") == before
    assert issue("name;id\nBo Sample;1002", "--seed", 2, "--force").exit_code == 0
    changed = {name for name in before if "-Bo-" in name or "-Ada-" in name if issued("*").get(name) != before[name]}
    assert len(changed) == 3 and all("-Bo-" in name for name in changed) and not issued("*-Bo-*.html")
    assert key_matches(tmp_path / "out", read_csv)


def test_a_changed_case_is_for_new_students_alone(issue, issued, tmp_path):
    issue(2)
    before, case = issued(), tmp_path / "case.yaml"
    case.write_text("title: Changed\n" + case.read_text())
    result = issue(3)
    assert result.exit_code == 0 and "changed since case-001, case-002 got" in result.stderr
    assert before.items() < issued().items() and b"Changed" in issued()["case-003.yaml"]
    assert issue(3, "--force").exit_code == 0
    assert issued()["case-001.yaml"] == b"title: Changed\n" + before["case-001.yaml"]


def test_the_key_and_the_sheets_follow_an_edited_variant(issue, read_csv, write, tmp_path):
    issue(2, to="html")
    write("system: {A: 4321}\nderive: [cayley-hamilton]", "out/case-001.yaml")
    assert issue(3, to="html").exit_code == 0 and key_matches(tmp_path / "out", read_csv)
    assert "4321" in shown(tmp_path / "out/case-001-problems.html")


def test_a_broken_variant_blocks_nobody_else(issue, issued, read_csv, write, tmp_path):
    issue(2)
    first = read_csv(tmp_path / "out/case-key.csv")
    write("# mine", "out/case-001.yaml"), write("# mine too", "out/case-003.yaml")
    result = issue(4, to="html")
    assert result.exit_code == 2 and "case-001.yaml:1" in result.stderr and "case-003.yaml:1" in result.stderr
    assert (issued()["case-001.yaml"], issued()["case-003.yaml"]) == (b"# mine", b"# mine too")
    assert read_csv(tmp_path / "out/case-key.csv")[:2] == first and len(issued("case-00[24]*.html")) == 4


def test_tables_that_were_written_in_are_kept(issue, issued, write):
    issue(1)
    write("my notes", "out/case-key.csv"), write("my answers", "out/case-answers.csv")
    assert "add a row for case-002" in issue(2).stderr
    tables = issued("*.csv")
    assert tables["case-key-old-1.csv"] == b"my notes" and tables["case-answers.csv"] == b"my answers"
    assert b"case-002" in tables["case-key.csv"]


@pytest.mark.parametrize("lost", [".case.variants.json", "case-key.csv", "case-Ada-*.yaml"])
def test_any_one_file_may_be_lost(issue, issued, read_csv, tmp_path, lost):
    issue(CLASS, "--seed", 9)
    before = issued()
    next((tmp_path / "out").glob(lost)).unlink()
    assert issue("name;id;email\nBo Sample;1002;bo@example.org\nCy Late;1003;").exit_code == 0
    assert before.items() < issued().items() and len(issued()) == 3 and key_matches(tmp_path / "out", read_csv)


class Killed(BaseException):
    pass


def test_a_kill_before_any_rename_loses_nothing(issue, issued, read_csv, tmp_path, monkeypatch):
    out, late, replace = tmp_path / "out", "name;id\nCy Late;1003\nDi Late;1004", os.replace
    issue(CLASS, "--seed", 9)
    shutil.copytree(out, tmp_path / "start")
    before = issued()
    issue(late)
    whole = issued("[!.]*")
    for last in count():
        shutil.rmtree(out), shutil.copytree(tmp_path / "start", out)
        renames = count()

        def interrupted_replace(*paths, last=last, renames=renames):
            if next(renames) == last:
                raise Killed
            replace(*paths)

        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", interrupted_replace)
            try:
                issue(late)
                break
            except Killed:
                assert before.items() <= issued().items() and key_matches(out, read_csv)
        assert issue(late).exit_code == 0 and issued("[!.]*") == whole
    assert last >= 5


def test_a_later_cayley_yaml_changes_no_answer(issue, run, read_csv, write, tmp_path):
    write("parameters: [a]\nsystem: {A: 0, B: 1}\nderive: [{place-poles: {poles: [-a]}}]\nvary: {draw: {a: [5]}}")
    issue(1)
    write("conventions: {feedback: plus}", "cayley.yaml")
    run("mark", tmp_path / "out", write("variant,place-poles.K\n1,5", "a.csv"), "-o", tmp_path, "--to", "none")
    assert read_csv(tmp_path / "marks.csv")[0]["place-poles.K"] == "right"


@pytest.fixture
def stored(tmp_path):
    """Copy a folder of format 1 to the folder out."""

    def stored(name):
        shutil.copy(FORMAT_1 / "case.yaml", tmp_path)
        shutil.copytree(FORMAT_1 / name, tmp_path / "out")

    return stored


def test_a_folder_of_format_1_gets_its_whole_key_back(stored, issue, issued, read_csv, tmp_path):
    stored("titled")
    before = issued()
    result = issue("id,name\n12,Bo Example\n14,Di Example")
    assert result.exit_code == 0 and "note" not in result.stderr and before.items() < issued().items()
    key = read_csv(tmp_path / "out/case-key.csv")
    assert [(row["student"][:2], row["id"]) for row in key] == [("Ad", "11"), ("Bo", "12"), ("Cy", "13"), ("Di", "14")]
    assert key_matches(tmp_path / "out", read_csv)


def test_a_row_that_format_1_misread_keeps_its_variant(stored, issue, issued, read_csv, tmp_path):
    stored("misread")
    before = issued()
    assert issue("Imię;Nazwisko;Numer ID;Ocena\nAda;Przykład;1001;3").exit_code == 0 and issued() == before
    assert ("Ada Przykład", "1001") in [(row["student"], row["id"]) for row in read_csv(tmp_path / "out/case-key.csv")]


def test_a_seed_gives_what_it_gave_in_format_1(issue, issued, tmp_path):
    shutil.copy(FORMAT_1 / "case.yaml", tmp_path)
    issue(
        "name;id;email\n"
        + "".join(f"{n} Example;{k};{n.lower()}@example.org\n" for k, n in enumerate(["Ada", "Bo", "Cy"], 11)),
        "--seed",
        7,
    )
    assert issued() == {path.name: path.read_bytes() for path in (FORMAT_1 / "titled").glob("*.yaml")}


def test_a_folder_of_format_1_can_be_marked(stored, run, read_csv, write, tmp_path):
    stored("titled")
    answer = read_csv(tmp_path / "out/case-key.csv")[0]["cayley-hamilton.characteristic_polynomial"]
    table = write(f"student,cayley-hamilton.characteristic_polynomial\nCy Example,{answer}\nAda Example,s", "a.csv")
    assert run("mark", tmp_path / "out", table, "-o", tmp_path, "--to", "none").exit_code == 0
    assert [(row["id"], row["points"]) for row in read_csv(tmp_path / "marks.csv")] == [("11", "0"), ("13", "1")]


def test_a_seed_gives_the_stored_manifest_of_format_2(issue, issued, tmp_path):
    """The manifest has digests of repr() strings, which a renamed class or field would change."""
    shutil.copy(FORMAT_2 / "case.yaml", tmp_path)
    assert issue(CLASS, "--seed", 7).exit_code == 0
    assert json.loads(issued(".*.json")[".case.variants.json"]) == json.loads((FORMAT_2 / "manifest.json").read_bytes())
