"""Compare the text and the JSON of every case with the golden files in expected/.

Golden files guard wording and layout, not correctness. Run `make accept` to rewrite them, and read the diff.
"""

import csv
import difflib
import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from support import CASES, HARD_CASES, ROOT, find_cases
from support.builds import for_each_build
from support.systems import markdown

import cayley
from cayley.cli import main

HERE = Path(__file__).parent
EXPECTED = HERE / "expected"
EDITIONS = {"worked": ".tex", "problems": "-problems.tex", "answers": "-answers.tex"}


def command_output(*arguments, exit_code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), env={"COLUMNS": "80"}, catch_exceptions=False)
    assert result.exit_code == exit_code, result.stderr
    return re.sub(r"(?m) +$", "", result.stdout)


ANALYSES = re.findall(r"(?m)^  ([a-z][a-z0-9-]+)  ", command_output("analyses"))
# Each of these files has several small cases, separated by ---. A comment says what the page of each must state.
SENTENCE_FILES = find_cases(HERE / "cases/sentences")
ALL_CASES = [*CASES, *HARD_CASES, *(path for path in find_cases(HERE / "cases") if path not in SENTENCE_FILES)]
COMMAND_FILES = ["commands/analyses.txt", "commands/solve.txt", "commands/check.txt"]
FEEDBACK_FILES = ["feedback/right.tex", "feedback/wrong.tex", "feedback/unreadable.tex"]


def editions_of(case):
    """Return the editions to record. Only handouts and the cases in a folder `editions` are recorded in all three."""
    return list(EDITIONS) if case.parent.name in ("handouts", "editions") else ["worked"]


def case_files(case):
    name = f"{case.parent.name}/{case.stem}"
    return [name + ".json", *(name + EDITIONS[edition] for edition in editions_of(case))]


def analysis_files(name):
    return [f"analyses/{name}.txt", f"analyses/{name}-brief.tex"]


def sentence_file(path):
    return f"sentences/{path.stem}.md"


def tex_body(path):
    """Return the body of a .tex file, with each drawing reduced to its description and its labels."""

    def summarise(picture):
        description = bytes.fromhex(re.search(r"/Alt <FEFF(\w*)>", picture[0])[1]).decode("utf-16-be")
        labels = re.findall(r"\\makebox\(0,0\)(?:\[\w\])?\{(.*)\}\}\n", picture[0])
        return f"% Drawing: {description}\n% Labels: {' | '.join(labels)}\n"

    body = path.read_text("utf-8").partition("\\begin{document}%\n")[2].rpartition("\\end{document}")[0]
    assert body
    return re.sub(r"(?s)\\begingroup\\setlength\{\\unitlength\}.*?\\end\{picture\}\\endgroup", summarise, body)


def format_json(value, indent=""):
    """Return JSON with one line for each item that fits on one."""
    line, inner = json.dumps(value), indent + "  "
    if len(line) <= 100 or not isinstance(value, dict | list):
        return line
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + format_json(item, inner) for item in value) + f"\n{indent}]"
    items = (f"{inner}{json.dumps(key)}: {format_json(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"


@pytest.fixture
def compare(pytestconfig):
    """Compare texts with the golden files of the given names, or write those files under --accept."""

    def compare(names, texts):
        diff = []
        for name, text in zip(names, texts, strict=True):
            path = EXPECTED / name
            if pytestconfig.getoption("accept"):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(text.encode())
            expected = path.read_bytes().decode() if path.exists() else ""
            label = name if path.exists() else f"{name} (missing)"
            diff += difflib.unified_diff(expected.split("\n"), text.split("\n"), label, "actual", lineterm="")
        if diff:
            pytest.fail("\n".join([*diff, "If this change is intended, run make accept."]), pytrace=False)

    return compare


@for_each_build(*ALL_CASES)
def test_case(build, compare, tmp_path):
    others = (cayley.build(build.solution, tmp_path, to="tex", edition=name)[0] for name in editions_of(build.path)[1:])
    values = format_json(json.loads(build.solution.to_json())) + "\n"
    compare(case_files(build.path), [values, *map(tex_body, [build.file("tex"), *others])])


@pytest.mark.parametrize("path", SENTENCE_FILES, ids=lambda path: path.stem)
def test_sentences_for_special_cases(path, compare, write):
    pages = [
        f"```yaml\n{case}```\n\n{markdown(write(case)).strip()}\n" for case in path.read_text("utf-8").split("---\n")
    ]
    compare([sentence_file(path)], ["\n".join(pages)])


@pytest.mark.parametrize("name", ANALYSES)
def test_the_help_of_an_analysis_and_its_example_in_brief(name, compare, write, tmp_path):
    text = command_output("analyses", name)
    example = write("detail: brief\n" + text.partition("cayley build example.yaml:\n")[2])
    compare(analysis_files(name), [text, tex_body(cayley.build(example, tmp_path, to="tex")[0])])


def test_commands(compare, monkeypatch):
    monkeypatch.chdir(ROOT / "cases/course")
    case = "a-students-gain.yaml"
    texts = [command_output("analyses"), command_output("solve", case), command_output("check", case, exit_code=1)]
    compare(COMMAND_FILES, texts)


def test_feedback_sheets(compare, tmp_path):
    case, variants, answers = ROOT / "cases/course/personal-gain.yaml", tmp_path / "variants", tmp_path / "answers.csv"
    command_output("vary", case, "--count", 3, "-o", variants, "--to", "none")
    with (variants / "personal-gain-key.csv").open(encoding="utf-8-sig", newline="") as file:
        right, wrong, unreadable = csv.DictReader(file)
    wrong |= {"controllability.controllable": "no", "place-poles.K": "[100 100]"}
    unreadable |= {"controllability.controllable": "", "place-poles.K": "what?"}
    with answers.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([list(right), right.values(), wrong.values(), unreadable.values()])
    command_output("mark", variants, answers, "-o", tmp_path / "marks", "--to", "tex")
    compare(FEEDBACK_FILES, map(tex_body, sorted((tmp_path / "marks").glob("*.tex"))))


def test_no_golden_file_is_orphaned(pytestconfig):
    names = [*COMMAND_FILES, *FEEDBACK_FILES, *map(sentence_file, SENTENCE_FILES)]
    names += [file for case in ALL_CASES for file in case_files(case)]
    names += [file for name in ANALYSES for file in analysis_files(name)]
    assert len(set(names)) == len(names)
    orphans = sorted({path for path in EXPECTED.rglob("*") if path.is_file()} - {EXPECTED / name for name in names})
    if pytestconfig.getoption("accept"):
        for path in orphans:
            path.unlink()
    assert not [path for path in orphans if path.exists()], "If their cases are gone, run make accept."


def test_every_analysis_and_edition_has_a_golden_file(pytestconfig):
    if pytestconfig.getoption("accept"):
        pytest.skip("the golden files are being written")
    results = [result for path in EXPECTED.rglob("*.json") for result in json.loads(path.read_bytes())["results"]]
    assert {result["analysis"] for result in results} == set(ANALYSES)
    editions = re.search(r"--edition EDITIONS +Of (.*);", command_output("build", "--help"))[1].split(", ")
    assert set(editions) == set(EDITIONS)
    assert all(any(EXPECTED.rglob(f"*{suffix}")) for suffix in EDITIONS.values())
