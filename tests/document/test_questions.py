"""The author's own questions, and the layout of an exam."""

import re

import pytest
from support import ROOT
from support.outputs import FORMATS, shown
from support.pdf import POINTS_PER_MM, glyphs

import cayley

SYSTEM = {"A": "[0 1; -7919 -3]", "B": "[0; 1]"}
ONE_STATE = "---\nsystem: {A: -1, B: 1}\n---\n"


def test_a_question_replaces_the_statement_and_its_data(sheet):
    case = {"system": SYSTEM, "derive": [{"place-poles": {"poles": [-1, -2], "question": "Tame the *crane*."}}]}
    assert sheet(case, "problems") == "Problem. Tame the crane."
    assert re.match(r"Problem\. Tame the crane\. Data\. .*7919.*Answer\.", sheet(case))
    assert "crane" not in sheet(case, "answers") and "7917" in sheet(case, "answers")


def test_a_question_mark_needs_no_quotes(sheet):
    assert (
        sheet(ONE_STATE + "```derive\nstability: {question: Stable? Why?}\n```", "problems") == "Problem. Stable? Why?"
    )


def test_each_part_may_have_its_own_system(write):
    parts = [{"stability": {"system": {"A": a}}} for a in (1, 0)]
    results = cayley.solve(write({"system": {"A": -1}, "derive": [*parts, "stability"]})).results
    assert [result.values["verdict"] for result in results] == [
        "unstable",
        "marginally stable",
        "asymptotically stable",
    ]


def test_a_transfer_function_is_asked_as_typed(sheet):
    problem = sheet({"system": {"T": "(s + 17)/((s + 17)(s + 2))"}, "derive": ["poles-zeros"]}, "problems")
    assert problem.count("s+17") == 2


def test_inline_data_show_in_every_edition_and_results_do_not(sheet, warned):
    case = """
        ---
        parameters: {a: 7919}
        system: {A: -a, B: 104729}
        derive: [{place-poles: {poles: [-7919 - 104729*611], question: Go.}}]
        ---
        Take `= a`, then $b = `= system.B`$, and `= place-poles.K`. Not `= b`.
        """
    assert sheet(case, "problems").startswith("Take 7919, then b=104729, and …….")
    assert sheet(case).startswith("Take 7919, then b=104729, and 611. Not = b.")
    assert all(line.startswith("case.md:6:") and "b is no parameter" in line for line in warned()) and warned()


def test_a_question_with_a_written_solution_only(sheet):
    case = {"derive": [{"question": "Prove it.", "points": 3, "solution": "By induction.", "answer": "True."}]}
    assert sheet(case, "problems").endswith("(3 points) Prove it.")
    assert sheet(case).endswith("Prove it. Solution. By induction. Answer. True.")
    assert sheet(case, "answers").endswith("Answer. True.")


def test_problems_in_markdown_and_yaml_are_numbered_and_added_up(write, sheet):
    write({"system": {"A": 1}, "derive": [{"stability": {"points": 1}}, {"cyclicity": {"points": 2}}]}, "a.yaml")
    write("---\ntitle: Proofs\n---\n::: {.part points=1.5}\nOne.\n:::\n::: {.part points=3}\nTwo.\n:::\n", "b.md")
    text = sheet("```include\na.yaml\nb.md\n```\n::: {.problem points=4}\nLast.\n:::\n", "problems")
    assert text.startswith("11.5 points Problem 1 (3 points) (a) (1 point)")
    assert text.endswith(
        "Problem 2. Proofs (4.5 points) (a) (1.5 points) One. (b) (3 points) Two. Problem 3 (4 points) Last."
    )


def test_points_that_do_not_add_up(sheet, warned):
    sheet("Text.\n\n::: {.problem points=5}\n::: {.part points=1}\nA.\n:::\n::: {.part points=2}\nB.\n:::\n:::\n")
    assert warned() == ["case.md:3:1: warning: this is worth 5 points, but its parts add up to 3"]


def test_a_derivation_as_the_solution_of_an_item(sheet):
    case = (
        ONE_STATE
        + "(a) Is it stable?\n\n    ::: solution\n    ```derive\n    stability: {points: 2}\n    ```\n    :::\n"
    )
    assert sheet(case, "problems") == "Is it stable? (2 points)"
    assert "asymptotically stable" in sheet(case) and "asymptotically stable" in sheet(case, "answers")


def test_the_answers_edition_keeps_numbers_and_drops_empty_sections(sheet, warned):
    case = """
        # Theory
        ::: lemma
        First.
        :::
        ::: {#lem-b}
        $$x = 1 \\label{one}$$
        :::
        # Work
        ::: problem
        Hard.
        :::
        ::: problem
        ::: answer
        By @lem-b and \\eqref{one}.
        :::
        :::
        """
    text = sheet(case, "answers")
    assert re.fullmatch(r"Answers Work Problem 1 [^.]+\. Problem 2 Answer\. By Lemma 2 and \?\?\.", text)
    assert "Hard" not in text
    assert "this edition does not show what one labels" in warned()[0]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{stability: {space: 3 furlongs}}", "expected a space of up to 23cm"),
        ("{stability: {points: many}}", "expected a number of points"),
        ("{points: 2}", "names no analysis and has no question"),
        ("{stability: {system: {A: 1}, on: x}}", "found both system and on"),
        ("{stability: , cyclicity: , question: Why}", "stands beside several analyses"),
    ],
)
def test_a_fault_in_a_question(refusal, entry, message):
    assert re.match(rf"case\.yaml:3:\d+: .*{message}", refusal(f"system: {{A: 1}}\nderive:\n  - {entry}\n"))


EXAM = """
    ---
    header: [HEAD, RIGHT]
    name-line: true
    ---
    ```derive
    - {question: X, space: 5cm}
    - {question: Y, space: page}
    - {question: Z}
    - {question: W, new-page: true}
    ```
    """


def test_the_students_copy_has_room_and_new_pages(write, tmp_path, engine):
    problems, worked = cayley.build(write(EXAM, "a.md"), tmp_path, to="pdf", edition="problems,worked", engine=engine)
    pages = [dict(found) for _, _, found in glyphs(problems)]
    assert [[sign for sign in "XYZW" if sign in page] for page in pages] == [["X", "Y"], ["Z"], ["W"]]
    assert 50 < (pages[0]["X"][1] - pages[0]["Y"][1]) / POINTS_PER_MM < 68
    assert shown(problems).count("HEAD RIGHT") == 3 and shown(problems).count("Name:") == 1
    assert len(list(glyphs(worked))) == 1 and "Name" not in shown(worked)


def test_one_command_writes_every_edition_of_the_exam(tmp_path, run, engine):
    arguments = ("--edition", "all", "--to", ",".join(FORMATS), "--engine", engine)
    result = run("build", ROOT / "cases/handouts/exam.md", "-o", tmp_path, *arguments)
    assert result.exit_code == 0 and not result.stderr
    for suffix in (".pdf", ".html", ".docx", "-slides.pdf"):
        worked, problems, answers = (shown(tmp_path / f"exam{name}{suffix}") for name in ("", "-problems", "-answers"))
        assert all("20 points" in text and "Next year" not in text for text in (worked, problems, answers))
        assert "Hautus" in worked and "Hautus" in answers and "Hautus" not in problems


def test_the_lecture_notes_have_no_loose_end_in_any_edition(tmp_path, run):
    notes = ROOT / "cases/handouts/lecture-notes.md"
    result = run("build", notes, "--root", ROOT, "-o", tmp_path, "--edition", "all", "--to", "html")
    assert result.exit_code == 0 and not result.stderr
    assert "Answer. Theorem 2 holds" in shown(tmp_path / "lecture-notes-answers.html")


def test_an_expression_as_an_inline_value_gets_a_warning(sheet, warned):
    front = "---\nparameters: {a: 3}\n---\n"
    assert "= 2*a" in sheet(front + "Take `= 2*a`,\n`= system.A[1, 2]` and\n` = a`.")
    assert [line.partition(" an inline")[0] for line in warned()] == [
        f"case.md:{place}: warning: this is printed as code:" for place in ("4:6", "5:1", "6:1")
    ]
    sheet(front + "Use ``= 2*a``, `==`, `=`, `x = 2*a` or $2 \\cdot `= a`$. <!-- `= 2*a` -->")
    assert len(warned()) == 3
