"""The author's conventions, shared defaults and templates."""

import re

import pytest
from support.systems import companion, derive, disguised, s, unit_vector

import cayley

PROBLEM = "title: %s\nsystem: {A: '[0 1; 0 0]', B: '[0; 1]'}\nderive: [controllability, cyclicity]\n"


def html_of(case, **options):
    return cayley.build(case, case.parent / "out", to=["html"], **options)[0].read_text().partition("<body>")[2]


@pytest.mark.parametrize(
    ("layout", "A", "entry"),
    [("first-row", [[-3, -2, -1], [1, 0, 0], [0, 1, 0]], 0), ("last-column", [[0, 0, -1], [1, 0, -2], [0, 1, -3]], 0)],
)
def test_companion_layouts(layout, A, entry):
    system, case = (
        disguised(1, companion(s**3 + 3 * s**2 + 2 * s + 1), unit_vector(3, 2)),
        {"conventions": {"companion": layout}},
    )
    values = derive("controllable-form", case=case, **system).values
    dual = derive("observable-form", case=case, A=system["A"].T, C=system["B"].T).values
    assert (values["A"].tolist(), values["B"], dual["A"].T.tolist()) == (A, unit_vector(3, entry), A)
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
