import re
from itertools import pairwise

import pypdfium2
import pytest
from support import ROOT

import cayley

LAG = "system: {T: 1/(s + 1)}\nderive: [%s]\n"


def html_of(case):
    return cayley.build(case, case.parent, to=["html"])[0].read_text()


def test_a_plot_follows_the_formula(write):
    svg = html_of(write(LAG % "{response: {u: impulse, until: 2}}"))
    axis, curve = (
        re.findall(r'points="([^"]*)" fill="none" stroke="#666666"', svg)[-1],
        max(re.findall(r'points="([^"]*)"', svg), key=len),
    )
    zero, heights = float(axis.split(",")[-1]), [float(point.split(",")[1]) for point in curve.split()]
    assert (zero - heights[-1]) / (zero - heights[0]) == pytest.approx(0.1353, abs=0.001)
    assert 'aria-label="A plot of the output' in svg and "Figure 1." in re.sub("<.*?>", "", svg)


@pytest.mark.parametrize(
    "case",
    [
        LAG % "{response: {figures: false}}",
        LAG % "poles-zeros" + "figures: no",
        "parameters: [a]\n" + LAG.replace("+ 1", "+ a") % "response, poles-zeros",
    ],
)
def test_no_figure_where_none_is_wanted_or_possible(write, case):
    assert "<svg" not in html_of(write(case))


def test_figures_are_vectors_and_the_same_each_time(engine, tmp_path):
    case = ROOT / "cases/course/deadbeat.yaml"
    first, second = (cayley.build(case, tmp_path / name, to=["pdf"], engine=engine)[0] for name in "ab")
    kinds = [item.type for page in pypdfium2.PdfDocument(first) for item in page.get_objects()]
    assert pypdfium2.raw.FPDF_PAGEOBJ_IMAGE not in kinds and kinds.count(pypdfium2.raw.FPDF_PAGEOBJ_PATH) > 60
    assert first.read_bytes() == second.read_bytes()


def test_poles_that_lie_decades_apart_get_marks_of_their_own(write):
    svg = html_of(write("system: {T: 1/(s (s + 59) (s + 1500000))}\nderive: [poles-zeros]"))
    strokes = re.findall(r'points="([\d.]+),[^"]*"[^>]*stroke-width="1.2"', svg)
    places = sorted({float(x) for x in strokes})
    assert len(places) == 4 and min(b - a for a, b in pairwise(places)) > 20 and "logarithmic" in svg
