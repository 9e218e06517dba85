import re
import shutil

import pypdf
import pytest
from support import ROOT
from support.outputs import shown

import cayley
from cayley.api.building import BuildSettings
from cayley.assessment.variants.generator import VariantGenerator, VariantKey

GAIN = """
    parameters: {a: 1}
    system: {A: a, B: 1}
    derive: [{place-poles: {poles: [-1], question: "Move the pole `= a` to minus one. ![](../pictures/mass.svg)"}}]
    vary: {draw: {a: 2..4}}
"""


@pytest.fixture
def exam(write, tmp_path):
    write(GAIN, "parts/gain.yaml")
    write("system: {A: 7}\nderive: [stability]", "parts/fixed.yaml")
    write("Inner words \\includegraphics{../pictures/mass}\n\n```include\ngain.yaml\n```", "parts/inner.md")
    write((ROOT / "cases/handouts/mass.svg").read_text(), "pictures/mass.svg")
    write("@book{b, title={A Made-up Book}, year=2000}", "books.bib")
    write(
        "---\nbibliography: books.bib\n---\nSee [@b].\n\n"
        "```include\nparts/gain.yaml\n- parts/fixed.yaml\nparts/inner.md\n```",
        "case.md",
    )


def test_every_included_case_is_drawn_and_the_folder_stands_alone(exam, issue, read_csv, tmp_path):
    assert issue(9).exit_code == 0
    moved = shutil.move(tmp_path / "out", tmp_path / "elsewhere")
    for name in ("parts", "pictures"):
        shutil.rmtree(tmp_path / name)
    key = read_csv(moved / "case-key.csv")
    assert len({(row["gain/place-poles.K"], row["inner/gain/place-poles.K"]) for row in key}) == 9
    (page,) = cayley.build(moved / "case-009.md", tmp_path / "pages", to=["html"], edition="problems")
    poles = [int(a) for a in re.findall(r"Move the pole\s*(\d)", shown(page))]
    assert [f"[[{a + 1}]]" for a in poles] == [key[8]["gain/place-poles.K"], key[8]["inner/gain/place-poles.K"]]
    assert page.read_text().count("<img") == 3 and "made-up book" in shown(page).lower()


def test_no_two_get_the_same_sheet(exam, issue, few_attempts, tmp_path):
    result = issue(10)
    assert result.exit_code == 2 and "it repeats another variant" in result.stderr and not (tmp_path / "out").exists()


def test_a_value_may_be_drawn_for_a_question_without_an_analysis(issue, write, tmp_path):
    write("---\nparameters: {n: 2, m: 2n}\nvary: {draw: {n: [3, 4]}}\n---\nProve it for $m = `= m`$.", "case.md")
    result = issue(2, to="html")
    assert result.exit_code == 0 and "warning" not in result.stderr
    assert {re.search(r"m\s*=\s*(\d)", shown(p))[1] for p in (tmp_path / "out").glob("*-problems.html")} == {"6", "8"}


def test_a_value_that_no_question_shows_gets_a_warning(write, warned):
    case = write(GAIN.replace("`= a`", "1").replace("![](../pictures/mass.svg)", ""))
    VariantGenerator(case, None).shared_assets(VariantKey("case-001.yaml", "1", "001"), BuildSettings(()))
    assert warned() == ["case.yaml:4:7: warning: a is drawn, but no question shows its value; write `= a` in one"]


def test_an_error_in_the_text_stops_the_run_before_anything_is_issued(issue, write, tmp_path):
    write(GAIN.replace("../", ""))
    result = issue(2, to="html")
    assert result.exit_code == 2 and "case.yaml:3:" in result.stderr and not (tmp_path / "out").exists()


def test_the_students_copies_are_apart_and_each_starts_a_sheet_of_paper(issue, write, tmp_path):
    write("parameters: [a]\nsystem: {A: a}\nderive: [{stability: {solution: Secret.}}]\nvary: {draw: {a: 1..9}}")
    assert issue("Ada Example\nBo Sample", "--problems", tmp_path / "hand", "--merge", to="pdf").exit_code == 0
    assert issue("name,id\nCy \U00020000\u738b,1003", "--merge", to="pdf").exit_code == 0
    assert len(list((tmp_path / "hand").iterdir())) == 4 and not list((tmp_path / "out").glob("*-problems*"))
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "hand/case-print.pdf").pages]
    assert pages[1::2] == [""] * 3 and "Secret" not in "".join(pages)
    assert all(name in page for name, page in zip(("Ada", "Bo", "(1003)"), pages[::2], strict=True))


def test_the_problems_may_not_stand_above_the_solutions(issue, tmp_path):
    assert "would hold the solutions too" in issue(1, "--problems", tmp_path).stderr


def test_pdflatex_spells_a_name_that_it_cannot_set(issue, pdflatex, tmp_path):
    assert issue("张三", "--engine", "latex", to="pdf").exit_code == 0
    assert "ZhangSan" in shown(next((tmp_path / "out").glob("*-problems.pdf")))
