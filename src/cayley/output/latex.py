"""A LaTeX document that compiles by itself on a stock TeX Live, and its PDF."""

import os
import re
import shutil
import subprocess
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from cayley._errors import TypesetError
from cayley.document.templating import Templates
from cayley.output import pandoc
from cayley.output.assembly import Document
from cayley.output.drawings import figure_parts, to_picture
from cayley.output.equations import EquationBlock, is_short
from cayley.output.pandoc import Node
from cayley.output.tree import has_class, node, rewrite

_ENVIRONMENTS = {name: "cayley" + name for name in ("title", "byline", "source", "answer", "derivation")}
_REPRODUCIBLE = {"SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1", "openin_any": "p", "openout_any": "p"}


def to_tex(document: Document, templates: Templates) -> bytes:
    import pylatex

    body = pandoc.write(rewrite(rewrite(document.blocks, partial(_figure, document)), _styled), "latex")
    body = re.sub(r"\s*\n%glue\n\s*", "\n", body)
    body = re.sub(r"(\\text(less|greater))(?=\\text\2)", r"\1{}", body)  # or << would become a guillemet
    escaped = {key: pylatex.escape_latex(getattr(document, key)) for key in ("title", "author")}
    latex = pylatex.Document(document_options=["11pt", f"{document.paper}paper"], page_numbers=False)
    latex.preamble.append(pylatex.NoEscape(templates.get_template("page/preamble.tex").render(**escaped)))
    latex.append(pylatex.Command("pagestyle", "plain"))
    latex.append(pylatex.NoEscape(body))
    return f"{latex.dumps()}\n".encode()


def latex_pdf(document: Document, templates: Templates) -> bytes:
    """The equation numbers are already in the text, so one pass is enough."""
    pdflatex = shutil.which("pdflatex")
    if pdflatex is None:
        raise TypesetError("the engine latex needs pdflatex, which is not on the PATH; the engine typst needs nothing")
    with TemporaryDirectory() as folder:
        Path(folder, "main.tex").write_bytes(to_tex(document, templates))
        command = [pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "main.tex"]
        done = subprocess.run(command, cwd=folder, env=os.environ | _REPRODUCIBLE, capture_output=True, check=False)
        if done.returncode:
            log = done.stdout.decode(errors="replace")
            raise TypesetError("pdflatex failed: " + "\n".join(log[max(log.find("\n!"), 0) :].strip().splitlines()[:8]))
        return Path(folder, "main.pdf").read_bytes()


def _raw(code: str, kind: str = "RawBlock") -> Node:
    return node(kind, ["latex", code])


def _figure(document: Document, item: Node) -> list[Node] | None:
    if has_class(item, "Div", "figure"):
        drawing, description, caption = figure_parts(item, document.drawings)
        picture = to_picture(drawing, description)
        return [_raw(f"\\begin{{cayleyfigure}}\n{picture}\\par\\small"), *caption, _raw(r"\end{cayleyfigure}")]
    return None


def _styled(item: Node) -> list[Node] | None:
    if has_class(item, "Div", "equation"):
        return [_raw(_equation(EquationBlock.of(item)))]
    if has_class(item, "Div", "keep"):
        return [*item["c"][1], _raw("%glue")]
    if item["t"] == "Div":
        name = next((_ENVIRONMENTS[name] for name in item["c"][0][1] if name in _ENVIRONMENTS), None)
        return [_raw(rf"\begin{{{name}}}"), *item["c"][1], _raw(rf"\end{{{name}}}")] if name else None
    if item["t"] == "Math" and item["c"][0]["t"] == "InlineMath" and is_short(item["c"][1]):
        return [node("Math", [item["c"][0], f"{{{item['c'][1]}}}"])]
    if has_class(item, "Span", "lead"):
        return [_raw(r"\cayleylead{", "RawInline"), *item["c"][1], _raw("}", "RawInline")]
    if has_class(item, "Link", "ref"):
        return [_raw(rf"\hyperlink{{{item['c'][2][0][1:]}}}{{", "RawInline"), *item["c"][1], _raw("}", "RawInline")]
    return None


def _equation(equation: EquationBlock) -> str:
    """align and gather, unlike aligned and gathered, can run over a page."""
    rows = [" ".join([left, "&", *pieces] if equation.is_aligned else pieces) for left, pieces in equation.lines]
    if equation.is_authors:
        rows = [rf"\cayleyfit{{{equation.tex}}}"]
    environment = "align*" if equation.is_aligned else "gather*" if len(rows) > 1 else "equation*"
    tag = rf" \tag*{{\cayleytag{{{equation.anchor}}}{{{equation.number}}}}}" if equation.number else ""
    text = f"\\begin{{{environment}}}\n" + " \\\\\n".join(rows) + f"{tag}\n\\end{{{environment}}}"
    return f"\\begin{{cayleysmall}}\n{text}\n\\end{{cayleysmall}}" if equation.is_small else text
