import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import CASES, HARD_CASES, ROOT
from support.builds import for_each_build
from support.pdf import POINTS_PER_MM, glyphs, text_of

import cayley


@for_each_build(*HARD_CASES, *CASES)
def test_nothing_crosses_a_margin(build, engine):
    pdf = build.file("pdf", engine)
    above = 10 if "\nheader:" in build.path.read_text("utf-8") else 21
    for number, (width, height, found) in enumerate(glyphs(pdf), 1):
        # Typst hangs punctuation into the margin by up to its own width.
        side = (width - 166 * POINTS_PER_MM) / 2 - 4
        footer = [character for character, box in found if box[3] < 21 * POINTS_PER_MM]
        assert "".join(footer) == str(number)
        for character, (left, _, right, top) in found:
            assert side <= left and right <= width - side and top <= height - above * POINTS_PER_MM, (number, character)


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper_sizes(paper, size, engine, write, tmp_path):
    case = write({"paper": paper, "system": {"A": 1}, "derive": ["smith-form"]})
    assert next(glyphs(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0]))[:2] == pytest.approx(size, abs=0.5)


def test_a_boxed_entry_at_the_end_of_a_row_ends_it(engine, write, tmp_path):
    case = write(r"$$\begin{bmatrix} 2 & \boxed{3} \\ 4 & 5 \end{bmatrix} \begin{matrix} 6 \\ 7 \end{matrix}$$", "a.md")
    boxes = dict(next(glyphs(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0]))[2])
    for upper, lower in ("24", "35", "67"):
        assert boxes[upper][0] == pytest.approx(boxes[lower][0], abs=1) and boxes[upper][1] > boxes[lower][3]


def test_a_matrix_within_a_matrix_keeps_its_rows(engine, write, tmp_path):
    inner = r"\begin{matrix} 6 \\ 7 \end{matrix}"
    case = write(rf"$$\left[\begin{{array}}{{c|c}} {inner} & 2 \\ \hline 3 & 4 \end{{array}}\right]$$", "a.md")
    boxes = dict(next(glyphs(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0]))[2])
    assert all(boxes[upper][1] > boxes[lower][3] for upper, lower in ("67", "73", "24"))


def test_aligned_lines_within_a_formula_stay_together(engine, write, tmp_path):
    case = write(r"$$8 \left\{\begin{aligned} 2 &= 33 \\ 44 &= 5 \end{aligned}\right. 9$$", "a.md")
    boxes = dict(next(glyphs(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0]))[2])
    assert boxes["2"][1] > boxes["8"][1] == pytest.approx(boxes["9"][1], abs=1) and boxes["9"][1] > boxes["5"][1]
    assert boxes["2"][2] == pytest.approx(boxes["4"][2], abs=1)


@pytest.mark.parametrize(("left", "right"), [(r"\{", "."), (".", "|"), (r"\|", r"\|"), (".", r"\rangle")])
def test_a_bracket_grows_with_its_content(left, right, write, tmp_path):
    case = write(rf"$$\left{left} \frac23 \right{right}$$", "a.md")
    boxes = next(glyphs(cayley.build(case, tmp_path, to=["pdf"])[0]))[2]
    height = max(box[3] - box[1] for character, box in boxes if not character.isdigit())
    assert height > 0.8 * (dict(boxes)["2"][3] - dict(boxes)["3"][1])


def test_text_stays_text(engine, write, tmp_path):
    text = r"#panic() \input{x} << 1 >> <b> 5% & a_b"
    case = write({"title": text, "intro": text, "system": {"A": 1}, "derive": ["smith-form"]})
    printed = text_of(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0]).replace(" ", "")
    assert printed.count(r"#panic()\input{x}<<1>><b>5%&a_b") == 2


def test_the_same_bytes_anywhere(engine, tmp_path):
    builds = []
    for name, zone, seed in (("here", "UTC", "1"), ("some where/else", "Asia/Tokyo", "2")):
        folder = tmp_path / name
        folder.mkdir(parents=True)
        for case in (ROOT / "cases/course/cart-pole.yaml", HARD_CASES[0]):
            (folder / case.name).write_bytes(case.read_bytes())
        command = [Path(sys.executable).with_name("cayley"), "build", folder, "-o", "out", "--engine", engine]
        subprocess.run(command, cwd=folder, env=os.environ | {"TZ": zone, "PYTHONHASHSEED": seed}, check=True)
        builds.append({path.name: path.read_bytes() for path in (folder / "out").iterdir()})
    assert len(builds[0]) == 6 and builds[0] == builds[1]


def test_the_tex_file_compiles_by_itself(pdflatex, tmp_path):
    (tex,) = cayley.build(HARD_CASES[0], tmp_path, to=["tex"])
    subprocess.run([pdflatex, "-halt-on-error", "-interaction=batchmode", tex.name], cwd=tmp_path, check=True)
    assert "See (1)" in text_of(tex.with_suffix(".pdf"))


def test_bars_hug_what_they_enclose_and_a_wide_accent_is_one(write, tmp_path):
    (pdf,) = cayley.build(write(r"$\|2\|_3$ and $4|5|$, $\widehat{AB}$", "a.md"), tmp_path, to=["pdf"])
    boxes = dict(next(glyphs(pdf))[2])
    assert boxes["3"][0] > boxes["2"][2] + 3 and boxes["3"][3] > boxes["2"][1]
    assert boxes["5"][0] - boxes["4"][2] < 5.5 and "rgb" not in text_of(pdf)


def test_a_solution_is_a_paragraph_of_its_own(engine, write, tmp_path):
    case = write("::: solution\nX.\n:::\nY.\n", "a.md")
    boxes = dict(next(glyphs(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0]))[2])
    assert boxes["X"][1] > boxes["Y"][3]


def test_a_declared_operator_is_set(engine, write, tmp_path):
    case = write("\\DeclareMathOperator{\\im}{image}\n\n$\\im A$\n", "a.md")
    assert "image" in text_of(cayley.build(case, tmp_path, to=["pdf"], engine=engine)[0])
