"""The examples of the manual are run. A block whose first lines name a file is saved under that name, as is a table."""

import re
import shlex

import pytest
from markdown_it import MarkdownIt
from support import ROOT

import cayley
from cayley.analyses.table import ANALYSES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NAMED = re.compile(r"(?:---\n)?<?# ([\w/-]+\.(?:yaml|md))")


def fences(page):
    return [token for token in MarkdownIt().parse(page.read_text("utf-8")) if token.type == "fence"]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(NAMED.match(f.content) for f in fences(page))], ids=lambda p: p.stem
)
def test_the_examples_run(page, write, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        write(fence.content, name[1]): fence.info for fence in fences(page) if (name := NAMED.match(fence.content))
    }
    for path in (path for path, language in files.items() if language != "jinja"):
        assert cayley.solve(path).results
    for fence in fences(page):
        if fence.info.startswith("csv "):
            write(fence.content, fence.info.split()[1])
        if fence.info == "python":
            exec(fence.content, {})
        for command, expected in re.findall(
            r"\$ cayley (.*)\n((?:[^$].*\n)*)", fence.content if fence.info == "console" else ""
        ):
            result = run(*shlex.split(command))
            assert result.exit_code == ("refuted" in expected), result.stderr
            assert set(expected.splitlines()) <= set(result.stdout.splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?ms)^(`{3,}).*?^\1$|`[^`]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', text):
        path = page.parent / target if target else page
        assert path.is_file(), target
        assert not anchor or re.search(rf"(?im)^#+ {anchor.replace('-', '[ -]')}$", path.read_text("utf-8")), anchor


def test_every_analysis_is_described():
    assert all(f"`{name}`" in (ROOT / "docs/analyses.md").read_text("utf-8") for name in ANALYSES)
