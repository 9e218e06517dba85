import compileall
import gc
import json
import os
import shutil
import textwrap

import pytest
from click.testing import CliRunner
from hypothesis import settings
from support import ROOT
from support.browsers import PROGRAMS
from support.outputs import shown
from support.systems import markdown

import cayley
from cayley.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--accept", action="store_true", help="rewrite the golden files in tests/golden/expected")


def pytest_sessionstart():
    """Compile the source once. Under PYTHONDONTWRITEBYTECODE, each of hundreds of subprocesses would do so."""
    compileall.compile_dir(ROOT / "src", quiet=2)


def pytest_collection_finish():
    """Collect garbage as rarely as the command does."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def write(tmp_path):
    """Write a case, given as text or as a dictionary, and return its path."""

    def write(case, name="case.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        text = textwrap.dedent(case).lstrip("\n") if isinstance(case, str) else json.dumps(case, default=str, indent=1)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def refusal(write):
    """Return the error message for a bad case, without its folder."""

    def refusal(case, name="case.yaml"):
        path = write(case, name)
        with pytest.raises(cayley.CaseError) as caught:
            cayley.build(path, path.parent / "out", to=["html"])
        return str(caught.value).replace(f"{path.parent}{os.sep}", "")

    return refusal


@pytest.fixture
def page(write):
    """Return the generated Markdown of a case, on one line."""
    return lambda case: " ".join(markdown(write(case)).split())


@pytest.fixture
def sheet(write):
    """Return the visible text of one edition of a case, which is Markdown unless it is a dictionary."""

    def sheet(case, edition="worked", to="html", engine="typst"):
        path = write(case, "case.md" if isinstance(case, str) else "case.yaml")
        return shown(cayley.build(path, path.parent / "out", to=[to], edition=edition, engine=engine)[0])

    return sheet


@pytest.fixture
def warned(caplog, tmp_path):
    """Return the first line of each warning so far, without its folder."""
    return lambda: [line.splitlines()[0].replace(f"{tmp_path}{os.sep}", "") for line in caplog.messages]


@pytest.fixture
def run():
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def _installed(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CAYLEY_NO_SKIPS") else pytest.skip)(f"{names[0]} is not installed")
    return found


@pytest.fixture
def installed():
    """Return the first of these programs that is installed, or skip the test."""
    return _installed


@pytest.fixture(scope="session")
def pdflatex():
    return _installed("pdflatex")


@pytest.fixture(params=["typst", "latex"])
def engine(request):
    if request.param == "latex":
        request.getfixturevalue("pdflatex")
    return request.param


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = _installed(*PROGRAMS["chromium"])
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=quiet)
        yield chromium
        chromium.close()
