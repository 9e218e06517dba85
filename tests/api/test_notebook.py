import os
import re
import subprocess

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import LatexExporter
from support import ROOT
from support.pdf import text_of

import cayley
from cayley.pandoc.program import executable

# Of the packages that nbconvert loads, all that a derivation may need.
PREAMBLE = r"\documentclass{article}\usepackage{amsmath,amssymb,longtable,booktabs,hyperref}\providecommand\tightlist{}"


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    notebook = nbformat.read(ROOT / "docs/motor.ipynb", 4)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder := tmp_path_factory.mktemp("notebook")))
        patch.setenv("JUPYTER_DATA_DIR", str(folder))
        return NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()


def test_the_example_runs_and_shows_nothing_that_needs_trust(notebook):
    shown = [output.data for cell in notebook.cells for output in cell.get("outputs", ()) if "data" in output]
    assert {kind for data in shown for kind in data} == {"text/markdown", "image/png", "text/plain"}
    assert r"\begin{bmatrix} 8 & 3 \end{bmatrix}" in shown[0]["text/markdown"]
    assert not any(re.search("<[a-z]", data.get("text/markdown", "")) for data in shown)


def test_nbconvert_takes_the_derivation_and_its_figures_to_latex(notebook, monkeypatch):
    monkeypatch.setenv("PATH", str(executable().parent), prepend=os.pathsep)
    latex, resources = LatexExporter().from_notebook_node(notebook)
    assert r"\begin{bmatrix} 8 & 3 \end{bmatrix}" in latex and r"\textbf{Answer.}" in latex
    assert resources["outputs"] and all(name in latex for name in resources["outputs"])


def test_a_wide_matrix_and_the_authors_signs_survive_in_latex(pdflatex, tmp_path):
    system = {"A": [[0] * 11 + [7]]}
    case = {"intro": r"It costs \$5 or \$6 if ω ≥2, and <b> is text. Let $x \coloneqq 1$.", "system": system}
    markdown = cayley.solve(case | {"derive": [{"linear-equations": {"b": [1]}}]})._repr_markdown_()
    body = subprocess.check_output([executable(), "-f", "markdown", "-t", "latex"], input=markdown, encoding="utf-8")
    (tmp_path / "main.tex").write_text(rf"{PREAMBLE}\begin{{document}}{body}\end{{document}}", "utf-8")
    subprocess.run([pdflatex, "-halt-on-error", "-interaction=batchmode", "main.tex"], cwd=tmp_path, check=True)
    assert "costs$5or$6ifω≥2,and" in "".join(text_of(tmp_path / "main.pdf").split()) and r"\textless b" in body


def test_the_html_representation_shows_the_derivation():
    solution = cayley.solve({"system": {"A": "[0 1; 0 0]", "B": "[0; 1]"}, "derive": ["controllability", "cyclicity"]})
    one, both = solution["cyclicity"]._repr_html_(), solution._repr_html_()
    assert "<math" in one and "minimal polynomial" in one and "controllab" not in one and "controllab" in both
