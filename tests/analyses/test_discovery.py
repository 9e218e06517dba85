"""Adding an analysis takes its own files only: it is discovered, and nothing shared mentions it."""

import ast
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from jinja2 import nodes

import cayley
from cayley._resources import PACKAGE, TEMPLATES
from cayley.analyses.declaration import Answer
from cayley.analyses.discovery import ANALYSES
from cayley.document.templating import Templates
from cayley.engine.planner import load_plan

TESTS = Path(__file__).parents[1]
# `cayley-hamilton` is also a method, and `controllability` a kind of Gramian. Code may compare an option with those.
NAMES = set(ANALYSES) - {choice for a in ANALYSES.values() for option in a.options for choice in option.choices}
MODULES = {path for name in ANALYSES for path in PACKAGE.glob(f"analyses/*/{name.replace('-', '_')}.py")}

TOY_MODULE = """
from dataclasses import dataclass

from cayley.analyses.declaration import Analysis, Answer, Derivation, Task, Topic
from cayley.analyses.steps.new_systems import new_system
from cayley.analyses.steps.state_space import state_matrix
from cayley.answers.values import Judgement
from cayley.algebra.field.zeros import is_zero
from cayley.equations.equation import define, equal
from cayley.equations.functions import trace
from cayley.equations.terms import Named


@dataclass(frozen=True)
class Doubled(Derivation):
    M: Named
    traceless: bool


def derive(task: Task) -> Doubled:
    A = state_matrix(task.system)
    M = define("M", A + A)
    return Doubled(M, is_zero(trace(M).scalar), checks={"difference": (equal(M - A, A),)})


def judge(claim):
    return Judgement(False, "not doubled") if claim.value == claim.task.system.matrices["A"] else None


ANALYSIS = Analysis(
    listing=(Topic.MATRICES, 15),
    summary="Twice the matrix.",
    derive=derive,
    needs=("A",),
    produces=lambda task, result: new_system(task, {"A": result.M.matrix}),
    answers=(
        Answer("M", "2A", "matrix", judge=judge),
        Answer("traceless", "whether its trace is zero", "truth", in_special_cases=True),
    ),
)
"""
TOY_TEMPLATE = """<% extends "derivation.md" %>
<% import "steps/problem.md" as problem with context %>
<% block title %>Doubling<% endblock %>
<% block problem %>Double << problem.matrix() >>.<% endblock %>
<% block steps %>We add $A$ to itself.<% endblock %>
<% block answer %>The sum is << framed(d.M) >>.<% endblock %>
<% block check %>Indeed << d.checks["difference"] >>.<% endblock %>
<% block product %>doubled system<% endblock %>
<% block product_in_title %>after doubling<% endblock %>
<% block noun_M %>the doubled matrix<% endblock %>
<% block clause_traceless %>the trace is <% if not value %>not <% endif %>zero<% endblock %>
<% block reason_not_doubled %>That is the matrix itself.<% endblock %>
<% block refutation_not_doubled %>The factor is missing.<% endblock %>
<# Example:
system: {A: "[1 2; 3 4]"}
derive: [double-matrix]
#>
"""
TOY_TEST = """
from sweep.declaration import Sweep

SWEEP = Sweep(lambda case: ({"A": case.square()}, {}), lambda plant, answers: answers.near("M", plant.A * FACTOR))
FACTOR = %d
"""
TOY_CASE = """
parameters: [a]
system: {A: "[a 2; 3 4]"}
derive: [double-matrix, {eigenvalues: {on: double-matrix}}]
claims: {double-matrix.M: "[a 2; 3 4]", double-matrix.traceless: false}
"""


def python_mentions(source):
    """Return the lines on which code holds the name of an analysis.

    A name of one word may be an ordinary word too. It counts where it is compared with a name, or listed with another.
    """

    def count(parts, names=NAMES):
        return sum(isinstance(part, ast.Constant) and part.value in names for part in parts)

    def is_mention(node):
        match node:
            case ast.Constant(value=str(text)):
                return "-" in text and text in NAMES
            case ast.Compare(left=left):
                return ast.unparse(left).endswith(("name", "origin", "analysis")) and count(ast.walk(node), {*ANALYSES})
            case ast.Dict(keys=parts) | ast.Tuple(elts=parts) | ast.List(elts=parts) | ast.Set(elts=parts):
                return count(parts) > 1
            case ast.Subscript(value=ast.Name(id="ANALYSES"), slice=key):
                return count([key], {*ANALYSES})

    return [node.lineno for node in ast.walk(ast.parse(source)) if is_mention(node)]


def template_mentions(source):
    """Return the lines on which a template reads the name of its analysis, or branches on that of `origin`."""

    def is_mention(node):
        match node:
            case nodes.Name(name="analysis") | nodes.Getattr(node=nodes.Getattr(attr="analysis"), attr="name"):
                return True
            case nodes.Compare(expr=name) | nodes.Getitem(arg=name) | nodes.Call(args=[name, *_]):
                return isinstance(name, nodes.Name) and name.name == "origin"
            case nodes.Const(value=str(text)):
                return "-" in text and text in NAMES

    return [node.lineno for node in Templates().parse(source).find_all(nodes.Node) if is_mention(node)]


def test_no_shared_code_names_an_analysis():
    shared = [path for path in PACKAGE.rglob("*.py") if path not in MODULES]
    assert len(MODULES) == len(ANALYSES)
    assert {path: lines for path in shared if (lines := python_mentions(path.read_text("utf-8")))} == {}


def test_no_template_branches_on_the_name_of_an_analysis():
    paths = [
        path for path in TEMPLATES.rglob("*.md") if not {"starter", "page"} & set(path.relative_to(TEMPLATES).parts)
    ]
    assert {path: lines for path in paths if (lines := template_mentions(path.read_text("utf-8")))} == {}


def test_a_mention_is_noticed():
    for source in ('{"lqr": 1, "observer": 2}', 'task.analysis.name in ("observability",)', 'x = "place-poles"'):
        assert python_mentions(source)
    for source in ("analysis", "task.analysis.name", 'origin == "lqr"', '{"lqr": "gain"}.get(origin)'):
        assert template_mentions(f"<< {source} >>")
    assert not python_mentions('task.method == "cayley-hamilton"')


def test_each_block_of_wording_belongs_to_a_value_of_its_analysis():
    for name, analysis in ANALYSES.items():
        blocks = Templates().parse((TEMPLATES / f"analyses/{name}.md").read_text("utf-8")).find_all(nodes.Block)
        parts = [block.name.partition("_") for block in blocks]
        worded = {value for kind, _, value in parts if kind in ("noun", "clause", "special")}
        assert worded <= {answer.name for answer in analysis.answers}, name


def test_each_value_is_an_attribute_of_a_derivation():
    for name, analysis in ANALYSES.items():
        assert {answer.name for answer in analysis.answers} <= analysis.attributes, name


def test_a_misspelt_value_is_an_error(write):
    (task,) = load_plan(write({"system": {"A": "[0 1; 0 0]"}, "derive": ["lyapunov"]})).tasks
    assert task.values["exists"] is False and task.values["P"] is None
    misspelt = replace(task.analysis, answers=(Answer("positive_definit", "", "truth"),))
    with pytest.raises(cayley.CheckError, match="positive_definit is declared"):
        _ = replace(task, analysis=misspelt).values


def test_a_case_imports_only_its_own_analyses(write):
    case = write({"system": {"A": -1}, "derive": ["Exponential"]})
    script = (
        f"import sys, cayley; cayley.build({str(case)!r}, {str(case.parent)!r}, to=['tex']);"
        "print(*[n for n, m in sys.modules.items() if n.startswith('cayley.') and hasattr(m, 'ANALYSIS')])"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert [name.rpartition(".")[2] for name in output.split()] == ["exponential"]


@pytest.mark.parametrize(
    ("template", "noun"),
    [
        ("<% extends 'cayley/analyses/lyapunov.md' %><% block idea %>Mine.<% endblock %>", "the solution"),
        ("<% extends 'derivation.md' %><% block answer %><< show(d.P) >><% endblock %>", "the solution"),
        ("<% extends 'cayley/analyses/lyapunov.md' %><% block noun_P %>my matrix<% endblock %>", "my matrix"),
    ],
)
def test_an_override_keeps_the_wording_that_it_does_not_replace(template, noun, write, run, tmp_path):
    write(template, "mine/analyses/lyapunov.md")
    case = write({"system": {"A": -1}, "derive": ["lyapunov"], "claims": {"lyapunov.P": "1/2"}})
    assert run("build", case, "--templates", tmp_path / "mine", "--to", "tex", "-o", tmp_path).exit_code == 0
    assert f"We have found {noun} exactly as claimed" in " ".join((tmp_path / "case.tex").read_text("utf-8").split())


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """Copy the project, and add the module and the template of one analysis."""
    root = tmp_path_factory.mktemp("checkout")
    shutil.copytree(PACKAGE, root / "src/cayley")
    shutil.copytree(TEMPLATES, root / "templates")
    for folder in ("sweep", "support"):
        shutil.copytree(TESTS / folder, root / "tests" / folder)
    (root / "tests/analyses").mkdir()
    (root / "src/cayley/analyses/linear_algebra/double_matrix.py").write_text(TOY_MODULE, "utf-8")
    (root / "templates/analyses/double-matrix.md").write_text(TOY_TEMPLATE, "utf-8")
    (root / "case.yaml").write_text(TOY_CASE, "utf-8")
    return root


def python(root, script, *arguments):
    env = os.environ | {"PYTHONPATH": os.pathsep.join(["src", "tests"]), "PYTHONUTF8": "1"}
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, cwd=root, env=env, capture_output=True, encoding="utf-8", check=False)


def command(root, *arguments):
    result = python(root, "from cayley.cli import main; main()", *arguments)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_a_new_analysis_is_listed(checkout):
    listed = command(checkout, "analyses")
    assert listed.index("\n  eigenvalues ") < listed.index("\n  double-matrix ") < listed.index("\n  linear-equations ")
    assert command(checkout, "analyses", "double-matrix").endswith('"[1 2; 3 4]"}\nderive: [double-matrix]\n')
    assert (
        "double-matrix.M" in json.loads(command(checkout, "analyses", "--schema"))["properties"]["claims"]["properties"]
    )


def test_a_new_analysis_is_solved_claimed_and_built_in_its_own_words(checkout):
    assert "M = [[2*a, 4], [6, 8]]" in command(checkout, "solve", "case.yaml")
    command(checkout, "build", "case.yaml", "--to", "tex")
    page = " ".join((checkout / "build/case.tex").read_text("utf-8").split())
    for words in (
        "The claim gives the doubled matrix as",
        "That is the matrix itself. The factor is missing.",
        "As claimed, the trace is not zero.",
        "the trace is zero.",  # At the special value a = -4.
        "Eigenvalues and eigenvectors after doubling",
        "of the doubled system found above",
    ):
        assert words in page


def test_the_sweep_takes_a_new_analysis_from_its_test_file(checkout):
    from sweep.drawing import draw

    script = (
        "import json; from sweep.drawing import draw, seeds; from sweep.running import sweep;"
        "print(json.dumps([seeds(1), sweep('double-matrix:0')['right'], draw(50)]))"
    )
    assert "define SWEEP" in python(checkout, script).stderr
    test_file = checkout / "tests/analyses/test_double_matrix.py"
    test_file.write_text(TOY_TEST % 3)
    assert "M is wrong" in python(checkout, script).stderr
    test_file.write_text(TOY_TEST % 2)
    all_seeds, right, case = json.loads(python(checkout, script).stdout)
    assert "double-matrix:0" in all_seeds and right == 1 and case == draw(50)
