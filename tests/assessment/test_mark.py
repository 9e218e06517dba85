import csv
import shutil
import textwrap
import time

import openpyxl
import pytest
from click.testing import CliRunner
from support.outputs import shown

from cayley.assessment.marking import cells
from cayley.cli import main
from cayley.jobs import pool

# The pole a of x' = ax + u goes to -1 with K = a + 1. The three students have a = 1, 2 and 3 in some order.
CASE = """
    parameters: [a]
    system: {A: a, B: 1}
    derive: [{controllability: {points: 1}}, {place-poles: {poles: [-1], points: 4}}]
    vary: {draw: {a: 1..3}}
"""
HEADER = ["id", "controllability.controllable", "place-poles.K"]


@pytest.fixture(scope="module")
def issued_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("issued")
    (case := folder / "case.yaml").write_text(textwrap.dedent(CASE))
    (roster := folder / "roster.csv").write_text("name,id\nAda Example,1001\nSam Example,1002\nSam Example,1003")
    arguments = ["vary", str(case), "--roster", str(roster), "-o", str(folder / "out"), "--to", "none"]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    return folder / "out"


@pytest.fixture
def gains(issued_once, read_csv, tmp_path):
    """Copy the variants to the folder out, and return the right gain for each id."""
    out = shutil.copytree(issued_once, tmp_path / "out")
    variants = {row["id"]: (out / f"{row['variant']}.yaml").read_text() for row in read_csv(out / "case-key.csv")}
    return {id: int(text.partition("{a: ")[2][0]) + 1 for id, text in variants.items()}


@pytest.fixture
def mark(run, read_csv, tmp_path):
    def mark(table, *options, to="none"):
        with (tmp_path / "answers.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(table)
        result = run("mark", tmp_path / "out", tmp_path / "answers.csv", "-o", tmp_path / "marks", "--to", to, *options)
        path = tmp_path / "marks/marks.csv"
        return result, {row["id"]: list(row.values())[3:] for row in read_csv(path)} if path.exists() else None

    return mark


def test_points_and_feedback(gains, mark, read_csv, tmp_path):
    assert list(read_csv(tmp_path / "out/case-answers.csv")[0]) == ["variant", "student", *HEADER]
    result, marks = mark(
        [HEADER, [1003, "", "what?"], [1001, "yes", gains["1001"] + 5], [1002, "yes", gains["1002"]]], to="pdf"
    )
    assert result.exit_code == 0 and "answers.csv:2: note: place-poles.K is unreadable" in result.stderr
    assert marks == {
        "1001": ["1", "5", "0", "right", "wrong"],
        "1002": ["5", "5", "0", "right", "right"],
        "1003": ["0", "5", "4", "blank", "unreadable"],
    }
    page = shown(next((tmp_path / "marks").glob("case-Ada-*-feedback.pdf")))
    assert "1 / 5" in page and "Your answer is wrong" in page and "not the polynomial wanted" in page
    assert len(list((tmp_path / "marks").glob("*.pdf"))) == 3


def test_the_key_earns_all_points(gains, run, read_csv, tmp_path):
    assert run("mark", tmp_path / "out", tmp_path / "out/case-key.csv", "-o", tmp_path, "--to", "none").exit_code == 0
    assert [(row["points"], row["out_of"]) for row in read_csv(tmp_path / "marks.csv")] == [("5", "5")] * 3


def test_points_of_a_problem_are_shared_by_its_parts(issue, mark, write):
    problem = "::: {.problem points=7}\n```derive\n- stability: {points: 1}\n- controllability\n- exponential\n```\n:::"
    write("---\nparameters: [a]\nsystem: {A: a, B: 1}\nvary: {draw: {a: [1]}}\n---\n" + problem, "case.md")
    issue(1)
    header = [
        "variant",
        "stability.verdict",
        "controllability.rank",
        "controllability.controllable",
        "exponential.matrix",
    ]
    assert mark([header, ["case-001", "unstable", 1, "no", 1]])[1][""][:2] == ["2.5", "7"]


@pytest.mark.parametrize(
    ("student", "message"),
    [
        (["", "9999"], "found no variant that was issued"),
        (["Ada Example", "9999"], "found no variant that was issued"),
        (["Sam Example", ""], "fits several variants"),
        (["Ada Example", "1002"], "names two different students"),
        (["", "1003", 7, 8], "more cells than there are titles"),
    ],
)
def test_an_ambiguous_row_costs_only_that_row(gains, mark, student, message):
    result, marks = mark([["student", "id", "place-poles.K"], [*student, 1], ["example, ada", "", gains["1001"]]])
    assert result.exit_code == 2 and "answers.csv:2:1: " in result.stderr and message in result.stderr
    assert marks == {"1001": ["4", "4", "0", "right"]}


def test_two_rows_of_one_student_are_not_chosen_between(gains, mark):
    result, marks = mark([HEADER, [1001, "yes", 1], [1002, "yes", 1], [1001, "no", 1], [1002, "yes", 1]])
    assert "answers.csv:4:1: this student has other answers on line 2" in result.stderr and list(marks) == ["1002"]


def test_a_misspelt_column_is_refused_and_a_foreign_one_is_left(gains, mark):
    result, marks = mark([["id", "place-pole.K"], [1001, 1]])
    assert "did you mean place-poles.K?" in result.stderr and marks is None
    result, marks = mark([["Timestamp", "ID number", "Place-Poles.k"], ["noon", 1001, gains["1001"]]])
    assert result.exit_code == 0 and "'Timestamp' is not one of the key" in result.stderr and marks["1001"][0] == "4"


def test_cells_stay_text(gains, mark, tmp_path):
    cells = ["=cmd|' /C calc'!A0", r"<script>x</script> \input{x} #read(1) 😀 << 1 + 1 >>", "1+" * 500_000]
    result, marks = mark([HEADER, *([id, cell, cell] for id, cell in zip(gains, cells, strict=True))], to="pdf,html")
    assert result.exit_code == 0 and all(row[3:] == ["unreadable"] * 2 for row in marks.values())
    pages = "".join(path.read_text() for path in (tmp_path / "marks").glob("*.html"))
    assert (
        "<script" not in pages and "&lt;script&gt;" in pages and "cmd" not in (tmp_path / "marks/marks.csv").read_text()
    )
    assert any("#read(1)" in shown(path) for path in (tmp_path / "marks").glob("*.pdf"))


def test_a_slow_cell_costs_only_itself(gains, mark, monkeypatch, tmp_path):
    interpretations = cells.interpretations
    monkeypatch.setattr(
        cells, "interpretations", lambda text, *rest: time.sleep(60) if text == "slow" else interpretations(text, *rest)
    )
    monkeypatch.setattr(pool, "_start_method", lambda: "fork")
    result, marks = mark([HEADER, [1001, "slow", gains["1001"]]], "--timeout", 1.5)
    assert marks == {"1001": ["4", "5", "1", "undecided", "right"]} and "time limit" in result.stderr


def test_marks_that_would_be_lost_are_kept(gains, mark, tmp_path):
    mark([HEADER, [1001, "yes", 1]])
    mark([HEADER, [1001, "no", 1]])
    assert not list((tmp_path / "marks").glob("*-old-*"))
    mark([HEADER, [1002, "yes", 1]])
    with (tmp_path / "marks/marks.csv").open("a") as file:
        file.write(",by hand")
    mark([HEADER, [1002, "yes", 1]])
    first, second = ((tmp_path / f"marks/marks-old-{k}.csv").read_text() for k in (1, 2))
    assert "Ada" in first and "by hand" in second


def test_a_workbook_of_answers(gains, run, read_csv, tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADER, [1001, True, float(gains["1001"])], [1002, "yes", f"={gains['1002']}/1"]):
        book.active.append(row)
    book.save(tmp_path / "answers.xlsx")
    run("mark", tmp_path / "out", tmp_path / "answers.xlsx", "-o", tmp_path, "--to", "none")
    assert [row["points"] for row in read_csv(tmp_path / "marks.csv")] == ["5", "5"]
