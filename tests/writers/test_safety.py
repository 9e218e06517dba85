"""An untrusted case reads no file outside its course and runs no code."""

import re
import zipfile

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
