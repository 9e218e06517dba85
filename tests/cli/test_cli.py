import json
import math
from importlib.metadata import version

import jsonschema
import pytest
import sympy as sp
import yaml
from click.testing import CliRunner
from support import CASES

import cayley
from cayley.analyses.discovery import ANALYSES
from cayley.cli import main

SPRING = """
parameters: {m: positive, k: positive, c: real}
system: {A: [[0, 1], [-k/m, -c/m]], B: "[0; 1/m]"}
derive:
  - place-poles: {poles: [-1+2j, -1-2j], id: fast}
"""


def test_json(run, write):
    printed = json.loads(run("solve", write(SPRING), "--json").stdout)
    (result,) = printed.pop("results")
    assert printed == {"format": 1, "claims": []}
    assert sp.sympify(result["values"].pop("K")) == sp.sympify([["5*m - k", "2*m - c"]])
    assert result == {
        "id": "fast",
        "analysis": "place-poles",
        "values": {"exists": True, "closed_loop": [["0", "1"], ["-5", "-2"]], "N": None, "K_i": None},
        "conditions": [],
        "checks": [{"name": "closed-loop polynomial", "passed": True}],
    }


def test_json_leaves_i_and_e_to_the_parameters(run, write):
    result = run("solve", write("parameters: [I]\nsystem: {A: I*j*e}\nderive: [cayley-hamilton]"), "--json")
    text = json.loads(result.stdout)["results"][0]["values"]["characteristic_polynomial"]
    assert eval(text, {"I": 2, "s": 0, "exp": math.exp}) == -2j * math.e


def test_solve_prints_the_answers(run, write):
    assert "  closed_loop = [[0, 1], [-5, -2]]\n" in run("solve", write(SPRING)).stdout


@pytest.mark.parametrize("name", ANALYSES)
def test_each_analysis_is_shown_with_an_example_that_works(run, write, name):
    _, example = run("analyses", name.upper()).stdout.split("example.yaml:\n")
    (result,) = cayley.solve(write(example)).results
    assert result.id == name and result.values.get("exists") is not False


def test_an_unknown_analysis_gets_a_suggestion(run):
    result = run("analyses", "gramain")
    assert result.exit_code == 2 and "did you mean gramian?" in result.stderr


def test_analyses_lists_options_and_values(run):
    assert all(word in run("analyses").stdout for word in ("place-poles", "ackermann", "invariant_polynomials"))


def test_folders_are_mirrored_and_a_bad_case_stops_no_other(run, write, tmp_path):
    write("system: {A: q}\nderive: [smith-form]", "in/bad.yaml")
    write(SPRING, "in/week 1/good.yaml")
    result = run("build", tmp_path / "in", "-o", tmp_path / "out", "--to", "html,tex")
    assert result.exit_code == 2 and "bad.yaml:1:13: found the name q" in result.stderr
    assert sorted(path.name for path in (tmp_path / "out/week 1").iterdir()) == ["good.html", "good.tex"]


def test_a_missing_file(run):
    result = run("solve", "nowhere.yaml")
    assert result.exit_code == 2 and result.stderr.startswith("nowhere.yaml:1:1: cannot read")


def test_the_python_interface(write, tmp_path):
    case = cayley.load(write(SPRING))
    m, k, c = sp.symbols("m k c")
    assert cayley.solve(case)["fast"].values["K"] == sp.Matrix([[5 * m - k, 2 * m - c]])
    assert cayley.build(case, tmp_path / "out") == [tmp_path / f"out/case.{name}" for name in ("pdf", "html", "tex")]


def test_the_version_and_completion(run):
    assert run("--version").stdout == f"cayley {version('cayley')}\n"
    environment = {"_CAYLEY_COMPLETE": "bash_complete", "COMP_WORDS": "cayley build --edition pro", "COMP_CWORD": "3"}
    assert CliRunner().invoke(main, env=environment, prog_name="cayley").stdout == "plain,problems\n"


def test_the_schema_takes_our_cases_and_refuses_a_misprint(run):
    validator = jsonschema.Draft7Validator(json.loads(run("analyses", "--schema").stdout))
    for case in (case for case in CASES if case.suffix == ".yaml"):
        validator.validate(yaml.safe_load(case.read_text("utf-8").replace("{on:", "{'on':")))
    for wrong in ({"derive": ["smith-from"]}, {"derive": [{"exponential": {"method": "guess"}}]}, {"system": {"F": 1}}):
        assert not validator.is_valid(wrong)


def test_mirror_keeps_the_folders_of_single_cases(write, run, tmp_path):
    case = {"system": {"A": 1}, "derive": ["cyclicity"]}
    inside, outside = write(case, "cases/week/a.yaml"), write(case, "b.yaml")
    result = run("build", inside, outside, "--mirror", tmp_path / "cases", "-o", tmp_path / "out", "--to", "html")
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.html")] == ["out/week/a.html"]
    assert result.exit_code == 2 and "b.yaml:1:1: this is not under" in result.output
