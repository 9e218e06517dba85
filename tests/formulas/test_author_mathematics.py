"""Mathematics as people type it."""

import random
import re
import subprocess
import zipfile
from io import BytesIO

import pypdfium2
import pytest
from PIL import Image, ImageOps
from support.outputs import shown
from support.pdf import glyphs, text_of

import cayley
from cayley.formulas.allowlist import normalise_formula
from cayley.formulas.errors import FormulaError
from cayley.formulas.parser import text
from cayley.formulas.parser.grammar import parse
from cayley.formulas.parser.tables import ENVIRONMENTS
from cayley.formulas.vocabulary import commands, shorthands, units
from cayley.formulas.vocabulary.colours import COLOURS
from cayley.formulas.vocabulary.symbols import BY_CHARACTER, DELIMITERS, SYMBOLS

TALL = r"\frac{a}{b}"
ARGUMENTS = {
    r"\textcolor": "{red}{x}",
    r"\sideset": r"{_a^b}{'}\sum_k",
    **dict.fromkeys((r"\matrix", r"\pmatrix", r"\cases", r"\eqalign"), r"{a & =b \cr c & =d \cr}"),
    **dict.fromkeys((r"\substack", r"\displaylines"), r"{a \\ b + c}"),
}
COLUMNS = {"array": "{r|l}", "subarray": "{l}", "alignedat": "{1}", "bmatrix*": "[r]"}


def use_of(name):
    target = shorthands.ALIASES.get(name, name)
    if target in ("\\\\", r"\hline"):
        return r"\begin{matrix} a " + "\\\\" * (target == r"\hline") + name + r" b \end{matrix}"
    count = commands.ARGUMENTS.get(target[1:]) or len(set(re.findall(r"#\d", shorthands.SHORTHANDS.get(name, ""))))
    return name + ARGUMENTS.get(name, "".join(["{Ab1}", "{y}", "{z}"][:count]))


def environment(name):
    body = r"a \\ b + c" if name.startswith(("gather", "subarray", "mult")) else r"-a & =b \\[4pt] c & =d + 1"
    return rf"\begin{{{name}}}{COLUMNS.get(name, '')} {body} \end{{{name}}}"


def everything():
    """A formula for each entry of the vocabulary."""
    names = [*("\\" + name for name in commands.ARGUMENTS), *shorthands.ALIASES, *shorthands.SHORTHANDS]
    return [
        *(f"a {tex} b" for tex in SYMBOLS),
        *(f"p {use_of(name)} q" for name in names),
        *(f"a{name} b" for name in (*commands.SPACES, *shorthands.IGNORED)),
        *(rf"\{name}[u]{{v + w}}" for name in ("sqrt", *commands.ARROWS)),
        *(f"a{name}{{1em}}b" for name in commands.LENGTHS),
        *(rf"{name}( x {name}\|" for name in commands.DELIMITER_SIZES),
        *(rf"\left{tex} {TALL} \middle{tex} c \right{tex} \Big{tex}" for tex in DELIMITERS),
        *(rf"{{{name} A \sum_k {TALL}}}" for name in (*commands.STYLES, *commands.FACE_SWITCHES)),
        *(f"{{n + 1 {name} k}}" for name in commands.INFIXES),
        *(f"a{name}{{ if }}b" for name in commands.TEXTS),
        *(rf"\text{{a{name} b}}" for name in text.CHARACTERS),
        *(f"{name}[2]{{f}}{{x}}" for name in shorthands.DERIVATIVES),
        *(name + "".join("{m/s}" if k == "u" else "{1.5}" for k in kinds) for name, kinds in units.QUANTITIES.items()),
        *(rf"\si{{{name}}}" for name in units.UNITS),
        *(rf"\si{{{name}\metre\per\second\squared}}" for name in units.PREFIXES),
        *(rf"\color{{{name}}} x" for name in COLOURS),
        *map(environment, ENVIRONMENTS),
        *(f"a{character}" for character in BY_CHARACTER if len(character) == 1 and not character.isascii()),
    ]


def page_of(formulas):
    return "\n\n".join(" ; ".join(rf"\({tex} \)" for tex in formulas[k : k + 6]) for k in range(0, len(formulas), 6))


def word_xml(docx):
    return zipfile.ZipFile(docx).read("word/document.xml").decode()


@pytest.fixture
def built(write, tmp_path):
    return lambda prose, to, engine="typst": cayley.build(write(prose, "a.md"), tmp_path, to=[to], engine=engine)[0]


@pytest.fixture
def boxes(built, engine):
    """For each character on the first page: left, bottom, right, top."""
    return lambda prose: dict(next(glyphs(built(prose, "pdf", engine)))[2])


@pytest.mark.parametrize(("to", "engine"), [("pdf", "typst"), ("pdf", "latex"), ("html", "typst"), ("docx", "typst")])
def test_every_command_is_set_in_every_output(built, installed, to, engine):
    if engine == "latex":
        installed("pdflatex")
    formulas = everything()
    text = shown(built(page_of(formulas), to, engine))
    assert text.count(";") >= 5 * (len(formulas) // 6)
    assert not re.search(r"\\[A-Za-z]{3}|begin|unseen|class|none|cayley|[0-9](em|pt)", text)


def test_the_fragment_brings_what_every_command_needs(built, pdflatex, tmp_path):
    fragment = built(page_of(everything()), "fragment")
    packages = "".join(re.findall(r"\\usepackage\{.*\}", fragment.read_text("utf-8")))
    preamble = rf"\documentclass{{article}}\usepackage[T1]{{fontenc}}\usepackage{{lmodern}}{packages}"
    (tmp_path / "paper.tex").write_text(rf"{preamble}\begin{{document}}\input{{{fragment.name}}}\end{{document}}")
    subprocess.run([pdflatex, "-halt-on-error", "-interaction=batchmode", "paper.tex"], cwd=tmp_path, check=True)
    assert "Missing character" not in (tmp_path / "paper.log").read_text("latin-1")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"{a + 1 \over b}", r"{\frac{a + 1}{b}}"),
        (r"\rm d \over dt", r"\frac{\mathrm{d}}{\mathrm{dt}}"),
        (r"n \choose k", r"\binom{n}{k}"),
        (r"{\bf A}x + \bm\alpha", r"{\mathbf{A}}x + \boldsymbol{\alpha}"),
        ("α ≤ −2x⁻¹ ∈ ℝ", r"\alpha \le -2x^{-1} \in \mathbb{R}"),
        (r"\mathbb{1}", r"\mathbbm{1}"),
        (r"a &= b \\ &= c \\", r"\begin{aligned} a & = b \\ & = c \end{aligned}"),
        (r"a \\[4pt] [b]", r"\begin{gathered} a \\[4pt] {}[b] \end{gathered}"),
        (r"\begin{equation} a = b \end{equation}", "a = b"),
        ("a % why\n+ b", "a + b"),
        ("50% + b", r"50\% + b"),
        (r"\text{a_b $x$}", r"\text{a\_b }{x}"),
        (r"\SI{1.5e-3}{\kilo\metre\per\second\squared}", r"1.5\times 10^{-3}\,\mathrm{km\,s^{-2}}"),
        (r"\pdv{f}{x}{y}", r"\frac{\partial^2 f}{\partial{x}\,\partial{y}}"),
        (r"\textcolor{red!50!blue}{x}", r"\color[HTML]{800080}x"),
        ("{} = b", "{} = b"),
        (r"\left\{ x", r"\left\{ x \right."),
        (r"\begin{cases} a & b & c \end{cases}", r"\begin{cases} a & b \quad c \quad \end{cases}"),
        (r"2\^n \text{r\^ole}", r"2 \text{{\textasciicircum}} n \text{rôle}"),
    ],
)
def test_what_is_typed_keeps_its_meaning(typed, meant):
    assert normalise_formula(typed).replace(" ", "") == meant.replace(" ", "")


@pytest.mark.parametrize(
    ("typed", "excerpt"),
    [
        (r"x + \bm", r"\bm"),
        (r"\abs{\foo}", r"\foo"),
        (r"{\left( x}", r"\left"),
        (r"a \over b \over c", r"\over"),
        (r"\color{reddish} x", "reddish"),
        (r"\SI{x}{m}", r"\SI"),
        (r"\si{\metre\per}", r"\per"),
        (r"\begin{array}{c} \multicolumn{1}{c}{x} \end{array}", r"\multicolumn"),
        (r"\begin{matrix} x \end{array}", r"\begin{matrix}"),
        ("p = 50% of all\n", "% of all"),
        ("{" * 5000 + "}" * 5000, "{"),
        (r"\hat" * 4000 + " x", r"\hat"),
        (r"\text{$" * 1000 + "$}" * 1000, "$"),
        (r"\begin{equation}" * 1000, "$"),
        (r"\begin{array}{*{99}{*{99}{*{99}{c}}}} x \end{array}", r"\begin{array}"),
        ("&" * 150 + "\\\\" * 5000, "$"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_what_was_typed(typed, excerpt):
    with pytest.raises(FormulaError) as caught:
        normalise_formula(typed)
    assert caught.value.excerpt == excerpt


def test_a_colour_reaches_the_page(built, engine):
    page = pypdfium2.PdfDocument(built(r"$\textcolor{red}{\blacksquare} \blacksquare$", "pdf", engine))[0]
    bitmap = page.render(scale=2, rev_byteorder=True)
    pixels = set(zip(*(bytes(bitmap.buffer)[k :: bitmap.n_channels] for k in range(3)), strict=True))
    assert {(255, 0, 0), (0, 0, 0)} <= pixels


def test_colours_strokes_and_phantoms_in_a_browser(built, browser):
    page = browser.new_page()
    page.goto(built(r"${\color{blue} 2} \phantom{333} \cancel{4}$", "html").as_uri())
    page.evaluate("document.fonts.ready")
    two, threes, four = page.locator("mn").all()
    colours = [number.evaluate("e => getComputedStyle(e).color") for number in (two, four)]
    assert colours[0] == "rgb(0, 0, 255)" != colours[1]
    assert not threes.is_visible() and four.bounding_box()["x"] > two.bounding_box()["x"] + 30
    assert "gradient" in page.locator(".cancel").evaluate("e => getComputedStyle(e).backgroundImage")


def test_a_long_arrow_is_painted_to_its_end(built, browser):
    page = browser.new_page()
    page.goto(built(rf"$$\xrightarrow{{\phantom{{{'5' * 60}}}}}$$", "html").as_uri())
    page.evaluate("document.fonts.ready")
    left, _, right, _ = ImageOps.invert(Image.open(BytesIO(page.screenshot())).convert("L")).getbbox()
    assert right - left >= page.locator("mn").evaluate("e => e.getBoundingClientRect().width") > 300


def test_phantoms_and_spaces_take_room(boxes):
    found = boxes(r"$2\phantom{999}3\;\;4\hspace{1cm}5\vphantom{9}6\!7$")
    digit = 5.475
    steps = [found[after][0] - found[before][0] - digit for before, after in zip("23456", "34567", strict=True)]
    assert "9" not in found
    assert steps == pytest.approx([3 * digit, 10.95 * 10 / 18, 28.35, 0, -10.95 / 6], abs=0.7)


def test_over_is_a_fraction_and_a_starred_operator_has_limits(boxes):
    found = boxes("\\DeclareMathOperator*{\\best}{K}\n\n$$4 {2 \\over 3} \\best_5$$")
    assert found["2"][1] > found["4"][1] > found["3"][1] and found["2"][0] == pytest.approx(found["3"][0], abs=1)
    assert found["5"][3] < found["K"][1] and found["K"][0] < found["5"][0] < found["K"][2]


def test_columns_keep_their_sides(boxes):
    found = boxes(r"$$\begin{array}{lr} 2 & 3 \\ 400 & 005 \end{array}$$")
    assert found["2"][0] == pytest.approx(found["4"][0], abs=1) and found["3"][2] == pytest.approx(found["5"][2], abs=1)


def test_word_gets_strokes_and_phantoms(built):
    xml = word_xml(built(r"$\cancel{2} \phantom{3} \textcolor{red}{4} {5 \over 6}$", "docx"))
    assert all(part in xml for part in ("<m:strikeBLTR", "<m:phant>", "<m:t>4</m:t>", "<m:f>"))


def test_typed_signs_stay_signs(built, engine):
    prose = r"""$\text{"); panic("x} \text{<b>\#panic()} ⟦ 2 ⟧ \operatorname{a"b} / * 3 * /$"""
    assert "panic(" in text_of(built(prose, "pdf", engine))
    page = built(prose, "html").read_text("utf-8").partition("<body>")[2]
    assert "&lt;b&gt;" in page and "<b>" not in page and "⟦" in page


@pytest.mark.parametrize(
    "macros",
    [
        "\\newcommand{\\a}{%\n  x\n  \\a\n}",
        "\\newcommand{\\a}[1]\n{\\text{$x$} \\b}\n\\newcommand\\b{\n\\a x}",
        "\\def\\a#1{\n\\a{#1}}\n\\def\\a{x}",
        "\\newcommand{\\a}[1][\\a]{#1}",
    ],
)
def test_a_macro_that_calls_itself_from_another_line(refusal, macros):
    assert r"\a calls itself" in refusal(macros + "\n\n$\\a$\n", "case.md")


def test_a_macro_may_be_used_on_the_line_that_defines_it(built):
    assert "<mn>77</mn>" in built(r"\newcommand{\a}{77} Then \(\a\).", "html").read_text("utf-8")


def soups(seed, count):
    generator = random.Random(seed)
    structure = [*"{{{}}}^_&'[]()x2.*% \n$#~α²é\"", "\\\\", r"\left(", r"\right.", r"\middle|", r"\text{", r"\hline"]
    structure += [r"\begin{array}{c|l}", r"\end{array}", r"\limits", r"\not", r"\input", "\\", "{x}", "{a+b}"]
    pieces = [*everything(), *("\\" + name for name in commands.ARGUMENTS), *shorthands.SHORTHANDS, *commands.INFIXES]
    pieces = [piece for piece in pieces if not re.match(r"a[^\\{]|\\si|\\color\{[A-Z]", piece)]
    for _ in range(count):
        length = generator.randint(1, 7)
        yield " ".join(generator.choice(structure if generator.random() < 0.6 else pieces) for _ in range(length))


def accepted(typed):
    try:
        return normalise_formula(typed)
    except FormulaError:
        return ""


def test_any_tokens_give_known_commands_or_a_refusal():
    known = {*SYMBOLS, *("\\" + name for name in commands.ARGUMENTS), *commands.DELIMITER_SIZES, *commands.SPACES}
    known |= {*commands.STYLES, *commands.TEXTS, *text.CHARACTERS, *commands.LENGTHS, "\\\\"}
    known |= {"\\" + name for name in ("begin", "end", "left", "middle", "right", "hline", "not", "color")}
    known |= {r"\limits", r"\nolimits"}
    formulas = [tex for tex in map(accepted, soups(1, 4000)) if tex]
    assert len(formulas) > 500 and all(map(parse, formulas))
    for tex in formulas:
        tokens = re.findall(r"(?s)\\[A-Za-z]+|\\.|\^\^|.", tex)
        assert {token for token in tokens if token[0] in "\\%#$" or token == "^^"} <= known, tex
