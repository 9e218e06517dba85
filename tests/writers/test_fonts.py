"""Scripts that the bundled fonts lack."""

import shutil

import pytest
from support.outputs import shown

import cayley
from cayley.writers.engines import fonts

TIFINAGH = "ⵜⵉⴼⵉⵏⴰⵖ"
UNASSIGNED = "\u0378"


@pytest.fixture
def font(installed):
    """Return the path of an installed font with Tifinagh letters."""
    paths = [f.path for f in fonts.installed_fonts().fonts() if f.path and f.path.endswith("DejaVuSans.ttf")]
    return paths[0] if paths else installed("the font DejaVu Sans")


@pytest.mark.parametrize("name", ["mine.ttf", "dejavu sans"])
def test_a_named_font_needs_no_note(sheet, warned, tmp_path, font, name):
    shutil.copyfile(font, tmp_path / "mine.ttf")
    assert TIFINAGH in sheet(f"---\nfonts: [{name}]\n---\n{TIFINAGH}\n", to="pdf") and not warned()


def test_an_installed_font_steps_in_with_a_note(sheet, warned, font):
    assert TIFINAGH in sheet(f"Text.\n\n{TIFINAGH}\n", to="pdf")
    assert len(warned()) == 1 and warned()[0].startswith("case.md:3:1: warning") and "this machine" in warned()[0]


@pytest.mark.parametrize(
    ("name", "message"), [("Nowhere Grotesk", "not installed"), ("a.woff2", "expected a font"), ("a.ttf", "as a font")]
)
def test_a_font_that_cannot_be_used(write, tmp_path, name, message):
    write("No font.", "a.ttf")
    with pytest.raises(cayley.CaseError, match=message):
        cayley.build(write(f"---\nfonts: {name}\n---\nText.\n", "a.md"), tmp_path, to="pdf")


def test_a_format_that_fails_does_not_hold_back_the_html(write, tmp_path, run, engine):
    case = write(f"Text.\n\nA {UNASSIGNED}\n", "a.md")
    result = run("build", case, "-o", tmp_path, "--to", "pdf,html", "--engine", engine)
    assert result.exit_code == 2 and "a.md:3:3: found" in result.stderr and "U+0378" in result.stderr
    assert shown(tmp_path / "a.html") == f"Text. A {UNASSIGNED}" and not (tmp_path / "a.pdf").exists()


def test_pdflatex_names_the_other_engine(write, tmp_path, pdflatex):
    with pytest.raises(cayley.CaseError, match=r"a\.md:1:1: .*--engine typst"):
        cayley.build(write("Управление", "a.md"), tmp_path, to="pdf", engine="latex")
