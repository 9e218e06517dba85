"""Theorems, references, figures, links and LaTeX in the author's prose."""

import re

import pypdfium2
import pytest
from support.outputs import FORMATS, raw_text, shown

import cayley

SQUARE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><rect width="40" height="40" fill="red"/></svg>'
)
OUTPUTS = [("html", "typst"), ("pdf", "typst"), ("pdf", "latex"), ("docx", "typst")]


@pytest.mark.parametrize(("to", "engine"), OUTPUTS)
def test_three_spellings_share_their_numbers(sheet, installed, to, engine):
    installed("pdflatex") if engine == "latex" else None
    case = r"""
        \newtheorem{satz}{Theorem}

        See @thm-a, Theorem \ref{b} and \cref{c}.

        ::: {#thm-a}
        ## Cayley
        One.
        :::
        ::: lemma
        Two.
        :::
        \begin{satz}[Hamilton]\label{b} Three. \end{satz}

        ::: {.theorem #c}
        Four.
        :::
        ::: proof
        Five.
        :::
        """
    assert sheet(case, to=to, engine=engine).startswith(
        "See Theorem 1, Theorem 2 and Theorem 3. Theorem 1 (Cayley). One. Lemma 1. Two. Theorem 2 (Hamilton). Three. "
        "Theorem 3. Four. Proof. Five."
    )


@pytest.mark.parametrize(("to", "engine"), OUTPUTS)
def test_rows_and_tags(sheet, installed, to, engine):
    installed("pdflatex") if engine == "latex" else None
    case = r"""
        See \eqref{a}, $\eqref{b}$, @eq-c and \eqref{d}.
        \begin{align} x &= 7 \label{a} \\ y &= 8 \nonumber \\ z &= 9 \label{b} \end{align}
        $$
        u = 5 \\

        v = 6
        $$ {#eq-c}
        $$w \tag{A} \label{d}$$
        """
    text = sheet(case, to=to, engine=engine)
    assert text.startswith("See (1), (2), Equation (3) and (A).")
    assert re.findall(r"\((\w)\)", text) == list("123A123A")


@pytest.mark.parametrize(
    ("prose", "formulas"),
    [
        ("Let $ x $ and $ y = 2 $ be.", 2),
        ("It costs $5 or $6.", 0),
        ("From 5 $ to 6 $ a day.", 0),
        ("Pay $5 for $x$.", 1),
        (r"\(a\) and \[b\]", 2),
    ],
)
def test_dollars(write, tmp_path, prose, formulas):
    assert raw_text(cayley.build(write(prose, "a.md"), tmp_path, to="html")[0]).count("<math") == formulas


def test_mathematics_in_text_in_mathematics_keeps_its_spaces(sheet):
    assert sheet(r"$\text{if $x$ holds}$") == "if x holds"


def test_ordinary_latex(write, tmp_path, warned):
    case = r"""
        \section{Start}
        \noindent Some \textbf{bold}, \emph{slanted} and {\tt typed} words, ``quoted''.\footnote{Below.}
        \begin{enumerate}[label=(\alph*)]
          \item First $x$.
          \item Second.
        \end{enumerate}
        \begin{tabular}{lr} a & 1 \\ b & 2 \end{tabular}
        \newpage
        \begin{eqnarray*} x &=& 1 \end{eqnarray*}
        """
    html, pdf = cayley.build(write(case, "a.md"), tmp_path, to="html,pdf")
    for element in ("Start</h2>", "<strong>bold", "<em>slanted", "<code>typed", "“quoted”", '<ol type="a"', "<table"):
        assert element in raw_text(html)
    assert "(b) Second." in shown(pdf) and "Below." in shown(pdf) and "\\" not in shown(pdf)
    assert len(pypdfium2.PdfDocument(pdf)) == 2 and not warned()


def test_the_lists_of_the_exam_class(sheet):
    case = r"""
        \begin{questions}
        \question[3] Why?
        \begin{choices} \choice No. \CorrectChoice Yes. \end{choices}
        \begin{solution} Because. \end{solution}
        \end{questions}
        """
    assert sheet(case, "problems", "pdf").startswith("1. (3 points) Why? A. No. B. Yes.")
    assert "Because" in sheet(case) and "Because" not in sheet(case, "problems")


def test_a_macro_reaches_later_passages(sheet):
    question = {"question": r"Is $\RR$ big?", "answer": r"\newcommand{\RR}{Q} $\RR$"}
    assert sheet({"intro": r"\newcommand{\RR}{\mathbb{R}}", "derive": [question]}).endswith("Is ℝ big? Answer. Q")


@pytest.mark.parametrize(
    "prose",
    [
        r"A \mystery{word}.",
        "\\begin{tikzpicture}\n\\draw (0,0);\n\\end{tikzpicture}",
        "Some <b>HTML</b>.",
        "::: sidebar\nText.\n:::",
        "See @fig-nowhere.",
        "A [link](#nowhere).",
        "A [link](nowhere.yaml).",
        r"\title{Mine}",
        r"\input{other}",
        r"A $ \frac{1} $ here.",
    ],
)
def test_what_is_printed_as_source_or_dropped_has_a_warning_with_its_line(sheet, warned, prose):
    sheet(f"First $ x $.\n\n{prose}\n")
    assert warned() and all(re.match(r"case\.md:3:\d+: warning: ", line) for line in warned())


def red_width(pdf):
    bitmap = pypdfium2.PdfDocument(pdf)[0].render().to_pil().convert("RGB")
    return max(sum(bitmap.getpixel((x, y)) == (255, 0, 0) for x in range(bitmap.width)) for y in range(0, 400, 10))


@pytest.mark.parametrize(
    ("prose", "points"),
    [
        ("![Red](a.svg){#fig-a width=50%}", 235),
        ("![Red](a.pdf){#fig-a width=2in}", 144),
        (
            r"\begin{figure}\centering\includegraphics[width=0.25\textwidth]{a}\caption{Red}\label{fig-a}\end{figure}",
            118,
        ),
    ],
)
def test_a_figure_has_its_width_and_its_number(write, tmp_path, engine, prose, points):
    from cayley.reading.author.images import convert_image

    write(SQUARE, "a.svg").with_suffix(".pdf").write_bytes(convert_image(SQUARE.encode(), "pdf"))
    paths = cayley.build(write(f"{prose}\n\nSee @fig-a.\n", "case.md"), tmp_path / "out", to=FORMATS, engine=engine)
    assert red_width(paths[0]) == pytest.approx(points, abs=3)
    assert all("Figure 1. Red See Figure 1." in shown(paths[k]) for k in (0, 1, 4))


def test_links(write, tmp_path):
    write("Text.", "week 2.md")
    case = write("# The end\n\n[a](#the-end) [b](week%202.md) [c](data/run.csv)\n", "a.md")
    html, pdf = cayley.build(case, tmp_path / "out", to="html,pdf", edition="problems")
    first, *others = re.findall(r'<a\s+href="([^"]*)"', raw_text(html))
    assert f'<h2 id="{first[1:]}"' in raw_text(html) and others == ["week%202-problems.html", "data/run.csv"]
    assert b"week%202-problems.pdf" in pdf.read_bytes()


def test_citations_in_both_spellings(write, sheet):
    write("@book{k, author={Kailath, Thomas}, title={Linear Systems}, year=1980}", "a.bib")
    text = sheet("---\nbibliography: a.bib\n---\n::: {#thm-a}\nSee \\cite{k}, [@k] and @thm-a.\n:::\n")
    assert text.startswith("Theorem 1. See (Kailath 1980), (Kailath 1980) and Theorem 1. Kailath, Thomas.")


def test_each_slide_has_a_title(write, tmp_path):
    case = "---\ntitle: Talk\ncourse: Control\n---\nOpening.\n\n# Part\n## One\n" + "Words.\n\n" * 20 + "# Two\nEnd.\n"
    pages = pypdfium2.PdfDocument(cayley.build(write(case, "a.md"), tmp_path, to="slides")[0])
    texts = [" ".join(page.get_textpage().get_text_range().split()) for page in pages]
    assert texts[0] == "Talk Control"
    assert [re.match("(.*?) (Opening|Words|End)", text)[1] for text in texts[1:]] == [
        "Talk",
        *["Part · One"] * 2,
        "Two",
    ]


def test_a_caption_has_values_and_references(write, sheet):
    write(SQUARE, "a.svg")
    case = "---\nparameters: {a: 7}\n---\n![First](a.svg){#fig-a}\n\n![As @fig-a, for `= a`.](a.svg)\n"
    assert sheet(case).endswith("Figure 2. As Figure 1, for 7.")


@pytest.mark.parametrize(
    "prose", ["# `= system`", "[`= system`](#top)", '"`= system`"', "::: proof\n- $A$\n:::", r"\[A \qedhere\]"]
)
def test_a_display_or_the_end_of_a_proof_in_an_odd_place(sheet, engine, prose):
    assert re.search("[A𝐴]", sheet(f"---\nsystem: {{A: 1}}\n---\n# Top\n\n{prose}\n", to="pdf", engine=engine))
