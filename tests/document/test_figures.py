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


def curves_of(svg):
    """Return the black lines with more than a few points, as lists of heights above the time axis."""
    zero = float(re.findall(r'points="([^"]*)" fill="none" stroke="#666666"', svg)[-1].split(",")[-1])
    lines = [line.split() for line in re.findall(r'points="([^"]*)" fill="none" stroke="#000000"', svg)]
    return [[zero - float(point.split(",")[1]) for point in line] for line in lines if len(line) > 5]


def test_every_period_of_an_oscillation_is_drawn(write):
    (heights,) = curves_of(html_of(write(LAG % "{response: {u: sin(8t), until: 50}}")))
    assert sum(a < 0 <= b for a, b in pairwise(heights)) == 63  # 400/2π = 63.7


@pytest.mark.parametrize(
    ("case", "ratio"),
    [
        (LAG % "{response: {u: sin(100t), until: 50}}", -1),
        ("system: {time: discrete, T: z/(z + 0.999)}\nderive: [{response: {u: impulse}}]", -1),
        ("system: {T: 1}\nderive: [{response: {u: 2 + sin(100t), until: 50}}]", 3),
    ],
)
def test_an_oscillation_that_is_too_fast_to_draw_gets_its_envelope(write, case, ratio):
    svg = html_of(write(case))
    upper, lower = curves_of(svg)
    assert upper[30] / lower[30] == pytest.approx(ratio, rel=0.03) and "envelope" in svg


def test_a_complex_response_is_drawn_in_two_parts(write):
    svg = html_of(write("system: {time: discrete, T: z/(z - j)}\nderive: [{response: {u: impulse}}]"))
    real, imaginary = (curve for curve in curves_of(svg) if len(curve) == 13)
    assert [round(a / real[0]) + 1j * round(b / real[0]) for a, b in zip(real, imaginary, strict=True)][:4] == [
        1,
        1j,
        -1,
        -1j,
    ]
    assert ">Re y<" in svg and ">Im y<" in svg


@pytest.mark.parametrize(
    ("word", "drawn", "not_drawn"),
    [
        ("multiplicity", "system: {T: 1/(s + 1)^2}\nderive: [poles-zeros]", LAG % "poles-zeros"),
        ("dotted", LAG % "{response: {u: step(t - 2)}}", LAG % "{response: {u: 1 + step(t - 2), until: 1}}"),
        ("Impulses", "system: {T: s/(s + 1)}\nderive: [{response: {u: impulse}}]", LAG % "{response: {u: impulse}}"),
    ],
)
def test_a_caption_explains_only_what_is_drawn(write, word, drawn, not_drawn):
    captions = [
        "".join(re.findall("<figcaption.*?</figcaption>", html_of(write(case)), re.S)) for case in (drawn, not_drawn)
    ]
    assert [word in caption for caption in captions] == [True, False]


def test_an_input_that_oscillates_at_the_end_of_a_transfer_is_resolved(write):
    """It is a multiple of exp(t - 20) sin 40(20 - t), which crosses zero 38 times in the last 3 s."""
    case = 'system: {A: "[-1 40; -40 -1]", B: "[0; 1]"}\nderive: [{steer: {time: 20, to: [1, 0]}}]'
    svg = html_of(write(case)).split("</svg>")[0]
    (heights,) = curves_of(svg)
    visible = [y for y in heights if abs(y) > 0.03 * max(heights)]
    assert sum(a * b < 0 for a, b in pairwise(visible)) >= 38


def test_a_short_transient_is_drawn_clear_of_the_frame(write):
    svg = html_of(write("system: {A: -1, B: 1}\nderive: [{steer: {time: 3600, to: 1}}]")).split("</svg>")[0]
    lines = [[float(p.split(",")[0]) for p in line.split()] for line in re.findall(r'points="([^"]*)"', svg)]
    time_axis = max(lines, key=lambda xs: max(xs) - min(xs))
    assert max(max(lines, key=len)) < max(time_axis) - 5
