"""The examples of the manual are run."""

import re
from operator import attrgetter

import pytest
from support import ROOT
from support.manual import fences, name_of, run_examples

import cayley
from cayley.analyses.discovery import ANALYSES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [page for page in PAGES if any(map(name_of, fences(page)))], ids=lambda p: p.stem)
def test_the_examples_run(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page, lambda arguments: attrgetter("exit_code", "stdout", "stderr")(run(*arguments)))
    for fence in fences(page):
        if fence.info in ("yaml", "markdown") and name_of(fence):
            assert cayley.solve(name_of(fence)).results


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?ms)^(`{3,}).*?^\1$|`[^`]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', text):
        path = page.parent / target if target else page
        assert path.is_file(), target
        assert not anchor or re.search(rf"(?im)^#+ {anchor.replace('-', '[ -]')}$", path.read_text("utf-8")), anchor


def test_every_analysis_is_described():
    assert all(f"`{name}`" in (ROOT / "docs/analyses.md").read_text("utf-8") for name in ANALYSES)
