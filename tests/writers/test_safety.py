"""A case from a stranger reads no file and runs no code; and a build loses nothing."""

import os
import re
import shutil
import zipfile
from io import BytesIO
from zipfile import ZipFile, ZipInfo

import pypdfium2
import pytest
from support.pdf import text_of

import cayley

CASE = "system: {A: 1}\nderive: [smith-form]\n"
SECRET = "CONFIDENTIAL"


@pytest.mark.parametrize(
    "prose",
    [
        r"\input{FILE}",
        "```\n\\end{verbatim}\\input{FILE}\n```",
        '```{=latex}\n\\input{FILE}\n```\n\n```{=typst}\n#read("FILE")\n```\n\n```{=html}\n<script>1</script>\n```',
        '::: {typst:fill="read(\\"FILE\\")" onclick="1" .answer .figure drawing=7}\ntext\n:::',
        '<script>1</script> <img src=x onerror="1"> #read("FILE") $\\text{" + panic() + "}$',
        "[a](http://example.org/}\\input{FILE}) << 'eval' ~ 'uated' >>",
        r"\begin{itemize}\item \input{FILE} \include{FILE} \lstinputlisting{FILE} \verbatiminput{FILE}\end{itemize}",
        r"\textbf{\input{FILE}} \section{\input{FILE}} \begin{tabular}{c}\input{FILE}\end{tabular}",
        r"\newcommand{\x}{\input{FILE}} \emph{\x} \begin{theorem}[\input{FILE}]\label{a} A \end{theorem}",
        r"\newtheorem{x}{\input{FILE}<script>} \begin{x} A \end{x}",
        r"\begin{quote}\href{javascript:alert(1)}{a} \url{file://FILE} \includegraphics{FILE}\end{quote}",
        '::: {.theorem #a>#read("FILE")<b title="<script>]#read(1)" onclick="1"}\nA\n:::\n\n[b]{onclick="1"}',
        '# A {#x onclick="1"}\n\n[a](<x" onclick="1>)',
        "---\nheader: ['\\input{FILE}', '#read(\"FILE\")']\nname-line: [']#read(\"FILE\")<script>']\n---\nA",
    ],
)
def test_prose_stays_text(write, tmp_path, engine, prose):
    secret = write(SECRET, "secret.tex")
    case = write(prose.replace("FILE", str(secret)), "course/case.md")
    pdf, html, docx = cayley.build(case, tmp_path / "out", to=["pdf", "html", "docx"], engine=engine)
    page = html.read_text().partition("<body>")[2]
    assert SECRET not in text_of(pdf) + page + zipfile.ZipFile(docx).read("word/document.xml").decode()
    assert not any(sign in page for sign in ("<script", "<img", '="javascript:', '="file:', "evaluated"))
    assert not re.search(r"<[^>]*\sonclick=", page)
    # Only a link that is none is printed as it was typed.
    assert " onclick=" not in page or "](<" in prose


@pytest.mark.parametrize(
    "math",
    [
        r"\csname input\endcsname{x}",
        "^^5cinput{x}",
        r"\color{red;x}x",
        r"\color[named]{\input{x}}x",
        r"\hspace{\input{x}}",
        r"\hspace{9999cm}x",
        r"\text{\input{x}}",
        r"\text{$\input{x}$}",
        r"\si{\input{x}}",
        r"\begin{array}{@{\input{x}}c} x \end{array}",
        r"\begin{verbatim}x\end{verbatim}",
        r"x % y",
        r"$x \tag{\input{x}}$",
        r"$x \tag{<script>}$",
        r"\def\a{1}\write18{x}",
    ],
)
def test_mathematics_that_could_act_or_be_lost(refusal, math):
    assert refusal(f"Text.\n\n${math}$\n", "case.md").startswith("case.md:")


@pytest.mark.parametrize(
    "prose",
    [
        "```include\nNAME.yaml\n```",
        "![A picture](NAME.svg)",
        "---\nbibliography: NAME.bib\n---\n",
    ],
)
@pytest.mark.parametrize("name", ["../outside", "link"])
def test_files_stay_inside_the_course(write, tmp_path, run, prose, name):
    for suffix, text in (
        (".yaml", CASE),
        (".svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'),
        (".bib", ""),
    ):
        case = write(prose.replace("NAME", name), "course/case.md")
        (case.parent / f"link{suffix}").symlink_to(write(text, f"outside{suffix}"))
    refused = run("build", case, "-o", tmp_path / "out", "--to", "html")
    assert refused.exit_code == 2 and "outside the course folder" in refused.stderr
    assert run("build", case, "-o", tmp_path / "out", "--to", "html", "--root", tmp_path).exit_code == 0


@pytest.mark.parametrize(
    "prose",
    ["---\nfonts: ../a.ttf\n---\n", "![A](../a.pdf)", "![A](link.pdf)", "A \ue000block0\ue000", "[a](//host/x)"],
)
def test_what_else_a_sheet_cannot_reach(write, refusal, tmp_path, prose):
    write(SECRET, "a.ttf")
    write("", "course/other.md").with_name("link.pdf").symlink_to(write(SECRET, "a.pdf"))
    assert re.search("outside the course folder|has no glyph|this link does not", refusal(prose, "course/case.md"))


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


@pytest.mark.parametrize("to", ["pdf", "html", "tex", "docx", "slides", "fragment"])
def test_only_our_own_files_are_replaced(write, tmp_path, run, engine, to):
    arguments = ("build", write(CASE), "-o", tmp_path, "--to", to, "--engine", engine)
    path = tmp_path / run(*arguments).stdout.strip()
    write(CASE + "title: Changed")
    assert run(*arguments).exit_code == 0
    mine = path.read_bytes() + b"% mine\n" if path.suffix in (".tex", ".html") else b"%PDF mine"
    path.write_bytes(mine)
    assert run(*arguments).exit_code == 2 and path.read_bytes() == mine
    assert run(*arguments, "--force").exit_code == 0 and path.read_bytes() != mine


def reworded(docx, path):
    """As by an editor that keeps the properties and the dates."""
    with ZipFile(BytesIO(docx)) as old, ZipFile(path, "w") as new:
        for entry in old.infolist():
            new.writestr(entry, old.read(entry).replace(b"Problem", b"Exercise"))
    return path.read_bytes()


def test_an_edited_word_file_is_kept(write, tmp_path, run):
    arguments = ("build", write(CASE), "-o", tmp_path, "--to", "docx")
    path = tmp_path / run(*arguments).stdout.strip()
    mine = reworded(path.read_bytes(), path)
    assert "has been edited" in run(*arguments).stderr and path.read_bytes() == mine


@pytest.mark.parametrize(("ending", "exit_code"), [("", 0), ("<cp:lastModifiedBy/>", 2)])
def test_a_word_file_without_a_checksum_is_replaced_unless_it_was_saved(write, tmp_path, run, ending, exit_code):
    with ZipFile(tmp_path / "case.docx", "w") as old:
        old.writestr(ZipInfo("docProps/core.xml"), f"<dc:description>Written by Cayley</dc:description>{ending}")
    assert run("build", write(CASE), "-o", tmp_path, "--to", "docx").exit_code == exit_code


def test_a_copy_of_a_course_builds(write, tmp_path, run):
    assert run("build", write(CASE, "old/cases/x.yaml"), "-o", tmp_path / "old/build", "--to", "html").exit_code == 0
    shutil.copytree(tmp_path / "old", tmp_path / "new")
    changed = write(CASE + "title: Next year", "new/cases/x.yaml")
    assert run("build", changed, "-o", tmp_path / "new/build", "--to", "html").exit_code == 0
    assert "Next year" in (tmp_path / "new/build/x.html").read_text("utf-8")


def test_two_cases_with_one_stem(write, tmp_path, run):
    first, second, other = write(CASE, "a/x.yaml"), write(CASE + "title: Second", "b/x.yaml"), write(CASE, "b/y.yaml")
    result = run("build", first, second, other, "-o", tmp_path / "out", "--to", "html")
    assert result.exit_code == 2 and "would both be written" in result.stderr and (tmp_path / "out/y.html").exists()
    try:
        os.getxattr(tmp_path / "out/x.html", "user.cayley.case")
    except (OSError, AttributeError):
        return  # Between two commands it takes extended attributes, which this file system lacks.
    assert "was built from" in run("build", second, "-o", tmp_path / "out", "--to", "html").stderr


def test_a_failure_leaves_the_earlier_files(write, tmp_path, monkeypatch):
    out = tmp_path / "out"
    before = {path: path.read_bytes() for path in cayley.build(write(CASE), out)}
    with pytest.raises(cayley.CaseError):
        cayley.build(write(CASE + r"title: $\nothing$"), out)
    honest = cayley.writers.files._write_temporary

    def fills_the_disk(path, content, case):
        honest(path, content[: len(content) // 2], case)
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(cayley.writers.files, "_write_temporary", fills_the_disk)
    with pytest.raises(cayley.CaseError, match="No space left"):
        cayley.build(write(CASE + "title: New"), out)
    assert {path: path.read_bytes() for path in out.iterdir()} == before
