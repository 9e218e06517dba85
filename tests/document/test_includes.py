"""Included cases, images and bibliographies."""

import re

from support import ROOT
from support.builds import for_each_build

import cayley

LECTURE_NOTES = ROOT / "cases/handouts/lecture-notes.md"
PROBLEM = "title: %s\nsystem: {A: '[0 1; 0 0]', B: '[0; 1]'}\nderive: [controllability, cyclicity]\n"


def html_of(case, **options):
    return cayley.build(case, case.parent / "out", to=["html"], **options)[0].read_text().partition("<body>")[2]


def plain(html):
    return " ".join(re.sub("<[^>]*>", "", html).split())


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
