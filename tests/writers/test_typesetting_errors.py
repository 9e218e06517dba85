"""Characters and formulas that an engine cannot set are refused with their position, and the others are kept."""

import pypdfium2
import pytest

import cayley

CASE = "system: {A: 1}\nderive: [smith-form]\n"


def test_a_character_without_a_glyph(write, tmp_path, engine):
    with pytest.raises(cayley.CaseError, match=r"case.yaml:3:10: found \u0378 \(U\+0378\)"):
        cayley.build(write(CASE + "title: A \u0378"), tmp_path, engine=engine)


def test_a_display_that_would_leave_the_page(write, tmp_path, engine):
    case = write("First $x$.\n\n$$" + " + ".join(f"y_{{{k}}}" for k in range(40)) + "$$\n", "case.md")
    with pytest.raises(cayley.CaseError, match=r"case\.md:3:3: this display is too wide"):
        cayley.build(case, tmp_path, to=["pdf"], engine=engine)


@pytest.mark.parametrize("math", ["$x^2^3$", "$$x^2\n^3$$"])
def test_a_formula_that_only_pdflatex_refuses(write, tmp_path, pdflatex, math):
    with pytest.raises(cayley.CaseError, match=r"case.md:3:\d: pdflatex cannot set this formula: Double superscript"):
        cayley.build(write(f"First $x$.\n\n{math}\n", "case.md"), tmp_path, to=["pdf"], engine="latex")


def test_a_rule_in_any_matrix_is_kept(write, tmp_path):
    case = write(r"$$\begin{bmatrix} 1 \\ \hline 2 \end{bmatrix}$$", "case.md")
    assert cayley.build(case, tmp_path, to=["html"])[0].read_text().count('<mtd class="rule-above"') == 1


def test_signs_and_greek_letters_in_text(write, tmp_path, engine):
    (pdf,) = cayley.build(write(CASE + "title: When ω ≥ −1"), tmp_path, to=["pdf"], engine=engine)
    assert "Whenω≥−1" in "".join(pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_range().split())
