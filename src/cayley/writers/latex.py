"""A LaTeX document that compiles by itself on a stock TeX Live, and its PDF."""

import errno
import os
import re
import shutil
import signal
import subprocess
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from cayley._errors import CayleyError, TypesetError
from cayley.document.templating import Templates
from cayley.document.tree import Document
from cayley.formulas.boxes import Box
from cayley.formulas.writers.tex import to_tex as to_tex_math
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node, rewrite
from cayley.reading.expressions.tokens import GREEK
from cayley.writers.checksums import SIGNATURE
from cayley.writers.elements.blocks import NumberedRow
from cayley.writers.elements.drawings import figure_parts, figure_size, to_picture
from cayley.writers.elements.equations import WIDEST_UNBROKEN, EquationBlock, is_short
from cayley.writers.engines.errors import TOO_WIDE, excerpt_error, glyph_error
from cayley.writers.images import convert_image
from cayley.writers.listings import with_short_lines
from cayley.writers.sheet.latex import raw, sheet

_ENVIRONMENTS = {name: "cayley" + name for name in ("title", "byline", "source", "answer", "derivation")}
_COMMANDS = {"≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "∞": "infty", "∈": "in", "⇒": "Rightarrow"}
SIGNS = {"−": "-"} | {sign: "\\" + name for sign, name in (GREEK | _COMMANDS).items()}
_SIGN_OR_LISTING = re.compile(rf"(?s)[{''.join(SIGNS)}]|\\begin{{verbatim}}.*?\\end{{verbatim}}")
_REPRODUCIBLE = {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "openin_any": "p", "openout_any": "p"}


def to_tex(document: Document, templates: Templates) -> bytes:
    import pylatex

    body = written(rewrite(rewrite(document.blocks, partial(_figure, document)), partial(_styled, document)))
    escaped = {key: pylatex.escape_latex(getattr(document, key)) for key in ("title", "author")}
    latex = pylatex.Document(document_options=["11pt", f"{document.paper}paper"], page_numbers=False)
    latex.preamble.append(pylatex.NoEscape(templates.get_template("page/preamble.tex").render(**escaped)))
    latex.preamble.append(pylatex.NoEscape(definitions(body, templates)))
    latex.append(pylatex.NoEscape(matrix_width(body)))
    latex.append(pylatex.Command("pagestyle", "plain"))
    latex.append(pylatex.NoEscape(body))
    return f"{latex.dumps()}\n".encode()


def definitions(body: str, templates: Templates) -> str:
    return "".join(templates.get_template(f"page/{name}.tex").render(body=body) for name in ("formulas", "sheet"))


def matrix_width(body: str) -> str:
    """No more columns than are needed: allowing 200 makes pdflatex some 30 times slower."""
    columns = max(row.count("&") + 1 for row in body.split("\\\\"))
    return rf"\setcounter{{MaxMatrixCols}}{{{max(columns, 10)}}}"


def written(blocks: list[Node]) -> str:
    body = conversion.write_text(rewrite(blocks, _without_verbatim_end), "latex")
    body = _SIGN_OR_LISTING.sub(_sign_as_math, re.sub(r"\s*\n%glue\n\s*", "\n", body))
    return re.sub(r"(\\text(less|greater))(?=\\text\2)", r"\1{}", body)  # or << would become a guillemet


def _sign_as_math(found: re.Match[str]) -> str:
    """The text fonts of pdflatex lack what its math fonts have."""
    return rf"\ensuremath{{{SIGNS[found[0]]}}}" if found[0] in SIGNS else found[0]


def _without_verbatim_end(item: Node) -> list[Node] | None:
    """A listing that ends its own environment would run as TeX from there on."""
    if item["t"] != "CodeBlock" or "verbatim" not in item["c"][1].lower():
        return None
    return [node("LineBlock", [[node("Code", [item["c"][0], line])] for line in item["c"][1].splitlines()])]


def latex_images(document: Document) -> dict[str, bytes]:
    """The author's images, as files that pdflatex can read."""
    return {
        _picture_name(name): convert_image(data, "pdf") if name.endswith(".svg") else data
        for name, data in document.images.items()
    }


def _picture_name(name: str) -> str:
    return name.replace(".svg", ".pdf")


def latex_pdf(document: Document, templates: Templates) -> bytes:
    """The equation numbers are already in the text, so only a table of contents and links need further passes."""
    pdflatex = shutil.which("pdflatex")
    if pdflatex is None:
        raise TypesetError("the engine latex needs pdflatex, which is not on the PATH; the engine typst needs nothing")
    source = to_tex(document, templates).replace(
        rb"\begin{document}", rf"\pdfinfo{{/Comment ({SIGNATURE})}}\begin{{document}}".encode(), 1
    )
    with TemporaryDirectory() as folder:
        for name, data in {"main.tex": source, **latex_images(document)}.items():
            Path(folder, name).write_bytes(data)
        command = [pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
        for _ in range(3 if rb"\tableofcontents" in source else 1 + (rb"\hyperref[" in source)):
            done = subprocess.run(command, cwd=folder, env=os.environ | _REPRODUCIBLE, capture_output=True, check=False)
            if done.returncode:
                _check_for_a_full_disk(done)
                raise _failure(document, source.decode(), done.stdout.decode(errors="replace"))
        return Path(folder, "main.pdf").read_bytes()


def _check_for_a_full_disk(done: subprocess.CompletedProcess[bytes]) -> None:
    if -done.returncode == getattr(signal, "SIGXFSZ", None):
        raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))
    if re.search(rb"fwrite\(\) failed|No space left on device|Disk quota exceeded", done.stdout + done.stderr):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def _failure(document: Document, source: str, log: str) -> CayleyError:
    """At the author's character or formula, if one of them is the cause."""
    missing = re.search(r"Unicode character.*?\(U\+([0-9A-F]+)\)", log.replace("\n", ""))
    if missing:
        return glyph_error(
            document, chr(int(missing[1], 16)), "pdflatex has no glyph; use --engine typst, which sets any script"
        )
    lines = log[max(log.find("\n!"), 0) :].strip().splitlines()[:8]
    if place := re.search(r"(?m)^l\.(\d+) ", log):
        read = source.split("\n")[: int(place[1])]
        near = [tex for tex in document.formulas if tex in "\n".join(read[-2 - tex.count("\n") :])]
        if tex := max(near, key=len, default=None):
            message = (
                TOO_WIDE if "too wide" in lines[0] else f"pdflatex cannot set this formula: {lines[0].lstrip('! ')}"
            )
            return excerpt_error(document.formulas[tex], tex, message)
    return TypesetError("pdflatex failed: " + "\n".join(lines))


def figure_body(document: Document, item: Node) -> tuple[str, list[Node]]:
    """The picture, and the caption."""
    shown, description, caption = figure_parts(item, document)
    if not isinstance(shown, str):
        return to_picture(shown, description), caption
    if size := figure_size(item):
        if size[0] == "scale":
            return rf"\includegraphics[scale={size[1]}]{{{_picture_name(shown)}}}", caption
        width = rf"\ifdim{size[1]}pt>\linewidth\linewidth\else{size[1]}pt\fi" if size[0] == "width" else r"\linewidth"
        height = "200mm" if size[0] == "width" else f"{size[1]}pt"
        return rf"\includegraphics[width={width},height={height},keepaspectratio]{{{_picture_name(shown)}}}", caption
    graphic = rf"\includegraphics{{{_picture_name(shown)}}}"
    fitted = rf"\includegraphics[width=\linewidth,height=110mm,keepaspectratio]{{{_picture_name(shown)}}}"
    return rf"\sbox0{{{graphic}}}\ifdim\dimexpr\wd0+\ht0\relax<\linewidth\usebox0\else{fitted}\fi", caption


def _figure(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        picture, caption = figure_body(document, item)
        return [raw(f"\\begin{{cayleyfigure}}\n{picture}\\par\\small"), *caption, raw(r"\end{cayleyfigure}")]
    if has_class(item, "Div", "contents"):
        title = [
            raw(r"\renewcommand{\contentsname}{", "RawInline"),
            *item["c"][1][0]["c"],
            raw(r"}\tableofcontents", "RawInline"),
        ]
        return [node("Plain", title)]
    return sheet(_tag, item)


def _tag(numbered: EquationBlock | NumberedRow) -> str:
    return rf" \tag*{{\cayleytag{{{numbered.anchor}}}{{{numbered.number}}}}}" if numbered.number else ""


def in_text(document: Document, item: Node) -> list[Node] | None:
    """For one of our formulas, unless it is a display."""
    if not isinstance(box := document.ours[item["c"]], Box):
        return None
    return [
        node(
            "Math",
            [{"t": "InlineMath"}, f"{{{to_tex_math(box)}}}" if box.width <= WIDEST_UNBROKEN else to_tex_math(box)],
        )
    ]


def _styled(document: Document, item: Node) -> list[Node] | None:
    if item["t"] == "CodeBlock":
        return [with_short_lines(item)]
    if item["t"] == "Formula":
        return in_text(document, item)
    if has_class(item, "Div", "equation"):
        return [raw(_equation(EquationBlock.of(item, document)))]
    if has_class(item, "Div", "keep"):
        return [*item["c"][1], raw("%glue")]
    if item["t"] == "Div":
        name = next((_ENVIRONMENTS[name] for name in item["c"][0][1] if name in _ENVIRONMENTS), None)
        return [raw(rf"\begin{{{name}}}"), *item["c"][1], raw(rf"\end{{{name}}}")] if name else None
    if item["t"] == "Math" and item["c"][0]["t"] == "InlineMath" and is_short(item["c"][1]):
        return [node("Math", [item["c"][0], f"{{{item['c'][1]}}}"])]
    if has_class(item, "Span", "lead"):
        return [raw(r"\cayleylead{", "RawInline"), *item["c"][1], raw("}", "RawInline")]
    if has_class(item, "Link", "ref"):
        return [raw(rf"\hyperlink{{{item['c'][2][0][1:]}}}{{", "RawInline"), *item["c"][1], raw("}", "RawInline")]
    return None


def display(equation: EquationBlock, tag: str, fit: str = "") -> str:
    """align and gather, unlike aligned and gathered, can run over a page. `fit` is put around an author's formula."""
    rows = [f"{left} & {right}" if equation.is_aligned else right for left, right in equation.tex_lines]
    rows = rows if equation.display else [f"{fit}{{{equation.tex}}}"]
    environment = "align*" if equation.is_aligned else "gather*" if len(rows) > 1 else "equation*"
    return f"\\begin{{{environment}}}\n" + " \\\\\n".join(rows) + f"{tag}\n\\end{{{environment}}}"


def _equation(equation: EquationBlock) -> str:
    text = display(equation, _tag(equation), r"\cayleyfit")
    return f"\\begin{{cayleysmall}}\n{text}\n\\end{{cayleysmall}}" if equation.is_small else text
