"""Slides, Word documents and LaTeX fragments."""

import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import pytest
from support import ROOT
from support.builds import for_each_build
from support.pdf import POINTS_PER_MM, glyphs, text_of

import cayley

LECTURE_NOTES = ROOT / "cases/handouts/lecture-notes.md"


@for_each_build(LECTURE_NOTES, ROOT / "tests/writers/hard/dense-6x6.yaml", ROOT / "tests/writers/hard/wide-14x14.yaml")
def test_nothing_is_cut_off_on_slides(build):
    for number, (width, height, found) in enumerate(glyphs(build.file("slides")), 1):
        footer = "".join(character for character, box in found if box[3] < 9 * POINTS_PER_MM)
        assert footer == ("" if number == 1 else str(number))
        assert all(box[0] > 0 and box[2] < width and box[1] > 0 and box[3] < height for _, box in found)


def test_docx_has_native_equations_and_the_same_bytes(tmp_path):
    first, second = (
        cayley.build(ROOT / "cases/course/deadbeat.yaml", tmp_path / name, to=["docx"])[0] for name in "ab"
    )
    xml = zipfile.ZipFile(first).read("word/document.xml").decode()
    assert xml.count("<m:oMathPara>") > 20 and "\\begin" not in xml and first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize(("paper", "millimetres"), [("a4", 210), ("letter", 215.9)])
def test_docx_has_the_paper_and_the_title(write, tmp_path, paper, millimetres):
    case = write({"title": "R & D", "paper": paper, "system": {"A": 1}, "derive": ["cyclicity"]})
    docx = zipfile.ZipFile(cayley.build(case, tmp_path, to=["docx"])[0])
    size = ElementTree.fromstring(docx.read("word/document.xml")).find(".//{*}pgSz")
    assert int(next(iter(size.attrib.values()))) / 1440 * 25.4 == pytest.approx(millimetres, abs=0.1)
    assert ElementTree.fromstring(docx.read("docProps/core.xml")).find("{*}title").text == "R & D"


def test_docx_has_no_empty_cell_and_no_power_of_a_bare_bracket(write, tmp_path):
    case = write(r"$$\begin{matrix} & 1 \\ (s + 1)^2 & \end{matrix}$$", "a.md")
    xml = zipfile.ZipFile(cayley.build(case, tmp_path, to=["docx"])[0]).read("word/document.xml").decode()
    assert "<m:sSup><m:e><m:d>" in xml and not re.search(r"<m:e ?/>|<m:e></m:e>|<m:t ?/>", xml)


@for_each_build(LECTURE_NOTES)
def test_a_fragment_compiles_with_the_packages_that_it_lists(build, pdflatex, tmp_path):
    fragment = build.file("fragment")
    shutil.copytree(fragment.parent, tmp_path, dirs_exist_ok=True)
    packages = "".join(re.findall(r"%   (\\usepackage.*)", fragment.read_text()))
    body = rf"\begin{{equation}}1\end{{equation}}\input{{{fragment.stem}}}"
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}")
    for _ in range(2):
        subprocess.run([pdflatex, "-halt-on-error", "-interaction=batchmode", "paper.tex"], cwd=tmp_path, check=True)
    assert "transfer matrix of (2) is" in text_of(tmp_path / "paper.pdf")
