import re
import shutil
import subprocess
import zipfile
from xml.etree import ElementTree

import pypdfium2
import pytest
from support import ROOT
from support.builds import for_each_build
from support.pdf import POINTS_PER_MM, glyphs, text_of
from support.systems import companion, derive, disguised, s, unit

import cayley

LECTURE_NOTES = ROOT / "cases/handouts/lecture-notes.md"
SHEET = """
---
title: Sheet
system: {A: "[0 1; 0 0]", B: "[0; 1]", C: "[1 0]"}
claims: {place-poles.K: [5767, 153]}
---
```derive
place-poles: {poles: [-73, -79], hint: "Match *coefficients* << 6 * 7 >>.", points: 4}
response: {on: place-poles, x0: [1, 0]}
cayley-hamilton: {on: place-poles}
```

The gain is `= place-poles.K`.

::: solution
Its first entry is 5767.
:::
"""
PROBLEM = "title: %s\nsystem: {A: '[0 1; 0 0]', B: '[0; 1]'}\nderive: [controllability, cyclicity]\n"


def html_of(case, **options):
    return cayley.build(case, case.parent / "out", to=["html"], **options)[0].read_text().partition("<body>")[2]


def plain(html):
    return " ".join(re.sub("<[^>]*>", "", html).split())


def test_the_problems_edition_has_no_trace_of_a_solution(write, tmp_path):
    case, formats = write(SHEET, "sheet.md"), ["pdf", "html", "tex", "docx", "slides", "fragment"]
    pdf, html, tex, docx, slides, fragment = cayley.build(case, tmp_path, to=formats, edition="problems")
    body = html.read_text().partition("<body>")[2].rpartition("</body>")[0]
    texts = [text_of(pdf), text_of(slides), body, tex.read_text()[:-40], fragment.read_text()[:-40]]
    texts += [
        plain(zipfile.ZipFile(docx).read("word/document.xml").decode()),
        str(pypdfium2.PdfDocument(pdf).get_metadata_dict()),
    ]
    assert pdf.name == "sheet-problems.pdf" and "<svg" not in body
    assert not re.search(r"5767|15[23]|Answer\.|Claim|Step 1", " ".join(texts))
    assert "(4 points)" in plain(body) and "<em>coefficients</em> &lt;&lt; 6 * 7" in body


def test_the_other_editions(write):
    case = write(SHEET, "sheet.md")
    worked, answers = plain(html_of(case)), plain(html_of(case, edition="answers"))
    assert all(word in worked for word in ("Step 1", "Hint", "Claim refuted", "Its first entry is 5767"))
    assert "5767" in answers and not re.search("Step|Idea|Hint|Check|Claim|first entry", answers)


def test_steps_fold_by_keyboard_without_script_and_print_unfolded(write, browser, tmp_path):
    (html,) = cayley.build(write(SHEET.replace("title:", "fold: true\ntitle:"), "sheet.md"), tmp_path, to=["html"])
    page = browser.new_context(java_script_enabled=False).new_page()
    page.goto(html.as_uri())
    hint, first, second = (
        page.locator("details > p").nth(0),
        *(page.locator("details").nth(k).locator("p").first for k in (1, 2)),
    )
    assert not hint.is_visible() and not first.is_visible()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert first.is_visible() and not second.is_visible()
    page.pdf(path=tmp_path / "printed.pdf")
    words = re.search(r"[A-Za-z]+( [a-z]+){3}", second.text_content())[0]
    assert words in " ".join(text_of(tmp_path / "printed.pdf").split())


def test_includes(write):
    write(PROBLEM % "One", "parts/one.yaml")
    write(PROBLEM % "Two", "parts/two.yaml")
    write("# Inner\n```include\ntwo.yaml\n```", "parts/inner.md")
    case = write("---\ncontents: true\n---\n# Week\n```include\nparts/one.yaml\nparts/inner.md\n```", "all.md")
    html = html_of(case)
    headings = [(int(level), plain(text)) for level, text in re.findall(r"<h(\d)[^>]*>(.*?)</h", html)]
    assert headings == [(2, "Week"), (3, "Problem 1. One"), (3, "Inner"), (4, "Problem 2. Two")]
    numbers = re.findall(r'class="number">\((\d+)\)', html)
    assert numbers == [str(k) for k in range(1, len(numbers) + 1)]
    assert (
        html.count("(a)"),
        html.count("(b)"),
        html.count("Idea."),
        html.count('href="#section-'),
    ) == (2, 2, 2, 3)
    assert [result.id for result in cayley.solve(case).results][1:3] == ["one/cyclicity", "inner/two/controllability"]


def test_an_include_cycle(write, refusal):
    write("```include\ncase.md\n```", "other.md")
    assert "other.md:2:1: this include makes a cycle: case.md → other.md → case.md" in refusal(
        "```include\nother.md\n```", "case.md"
    )


@for_each_build(LECTURE_NOTES)
def test_pictures_and_citations(build, write, refusal):
    text = plain(html_of_notes := build.file("html").read_text())
    assert "Kailath (1980)" in text and "Prentice-Hall" in text and 'alt="A mass between' in html_of_notes
    assert re.findall(r"Figure (\d+)\.", text)[:3] == ["1", "2", "3"]
    write("@book{a, title = {T}}", "refs.bib")
    assert "case.md:4:6: found the citation b," in refusal("---\nbibliography: refs.bib\n---\nSee [@b].", "case.md")


@pytest.mark.parametrize(
    ("layout", "A", "entry"),
    [("first-row", [[-3, -2, -1], [1, 0, 0], [0, 1, 0]], 0), ("last-column", [[0, 0, -1], [1, 0, -2], [0, 1, -3]], 0)],
)
def test_companion_layouts(layout, A, entry):
    system, case = (
        disguised(1, companion(s**3 + 3 * s**2 + 2 * s + 1), unit(3, 2)),
        {"conventions": {"companion": layout}},
    )
    values = derive("controllable-form", case=case, **system).values
    dual = derive("observable-form", case=case, A=system["A"].T, C=system["B"].T).values
    assert (values["A"].tolist(), values["B"], dual["A"].T.tolist()) == (A, unit(3, entry), A)
    gains = [derive("place-poles", {"poles": [1, 2, 3]}, case=c, **system).values["K"] for c in (case, None)]
    assert gains[0] == gains[1]


def test_notation_and_shared_defaults(write, page):
    write(
        "author: The department\nconventions: {imaginary: i, symbols: {K: F, A: G, B: H}, feedback: plus}",
        "cayley.yaml",
    )
    case = "conventions: {feedback: minus}\nsystem: {A: '[0 1; 0 0]', B: '[0; 1]'}\n"
    case += "derive: [{place-poles: {poles: [j, -j]}}]"
    formulas = " ".join(re.findall(r"\$+([^$]+)\$+", page(case)))
    assert (
        "G-HF" in formulas.replace(" ", "") and r"\mathrm{i}" in formulas and not re.search(r"[ABK]|m\{j\}", formulas)
    )
    assert "The department" in html_of(write(case, "week/case.yaml"))


def test_one_template_can_be_overridden(write, tmp_path):
    case = write(PROBLEM % "")
    write(
        '<% extends "cayley/analyses/cyclicity.md" %><% block idea %>Une idée.<% endblock %>',
        "mine/analyses/cyclicity.md",
    )
    text = html_of(case, templates=tmp_path / "mine")
    assert text.count("Une idée.") == 1 and text.count("Idea.") == 2
    write("Text.\n<< nothing.here >>", "broken/derivation.md")
    with pytest.raises(cayley.CaseError, match=r"derivation\.md:2:1: this template fails"):
        html_of(case, templates=tmp_path / "broken")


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


def test_a_notebook_shows_the_derivation(write):
    solution = cayley.solve(write(PROBLEM % ""))
    one, both = solution["cyclicity"]._repr_html_(), solution._repr_html_()
    assert "<math" in one and "minimal polynomial" in one and "controllab" not in one and "controllab" in both
