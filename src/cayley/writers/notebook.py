"""Markdown with TeX, and pictures: what an untrusted notebook shows, and what nbconvert can take to LaTeX."""

import re
from dataclasses import dataclass
from functools import partial

from cayley.document.tree import Document
from cayley.formulas.boxes import Box
from cayley.formulas.writers.tex import to_tex
from cayley.pandoc import conversion
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, div, has_class, node, rewrite, words
from cayley.writers.elements.blocks import numbered_rows, with_suffix
from cayley.writers.elements.drawings import as_bitmap, figure_parts
from cayley.writers.elements.equations import EquationBlock
from cayley.writers.latex import SIGNS

_DIALECT = "commonmark+tex_math_dollars+pipe_tables+strikeout-raw_html"
_FOR_PAPER = {"running-header", "name-line", "page-break", "space", "contents"}
# A dollar would start a formula, and the text font of nbconvert's LaTeX lacks the others.
_AS_MATH = SIGNS | {"$": r"\$"}
_SIGNS = re.compile(f"([{re.escape(''.join(_AS_MATH))}][{re.escape(''.join(_AS_MATH))}\\d]*)")
_WITH_WORDS = ("Para", "Plain", "Emph", "Strong")
# Of the commands that an author may use, these are unknown to MathJax or to nbconvert's LaTeX.
_STAND_INS = {
    "coloneqq": r"\mathrel{:=}",
    "eqqcolon": r"\mathrel{=:}",
    "llbracket": r"[\![",
    "rrbracket": r"]\!]",
    "mathbbm": r"\mathbf",
    "mathpzc": r"\mathit",
    **dict.fromkeys(("mathclap", "mathllap", "mathrlap"), r"\mathord"),
}
_MOST_COLUMNS = 10
_PIXELS_PER_POINT = 4 / 3


@dataclass(frozen=True)
class ImageOutput:
    """Its `width` is in pixels, if it is ours."""

    media_type: str
    data: bytes
    description: str
    width: int | None = None


def to_outputs(document: Document) -> list[str | ImageOutput]:
    """A picture is an output of its own, since nbconvert cannot take one from within Markdown."""
    pictures: list[ImageOutput] = []
    outputs: list[list[Node] | ImageOutput] = [[]]
    for block in rewrite(document.blocks, partial(_styled, document, pictures)):
        if isinstance(outputs[-1], ImageOutput):
            outputs.append([])
        assert isinstance(outputs[-1], list)
        outputs[-1] += [] if block["t"] == "Div" else [block]
        outputs += [pictures[int(item["c"][0][0])] for item in descendants(block) if item["t"] == "Div"]
    return [part if isinstance(part, ImageOutput) else _markdown(part) for part in outputs if part]


def _markdown(blocks: list[Node]) -> str:
    return conversion.write_text(_with_signs_as_math(blocks), _DIALECT)


def _styled(document: Document, pictures: list[ImageOutput], item: Node) -> list[Node] | None:
    """The only Divs that are left are empty, and have the number of a picture."""
    match item["t"]:
        case "Formula" if isinstance(box := document.ours[item["c"]], Box):
            return [_math("InlineMath", to_tex(box))]
        case "Math":
            tex = re.sub(r"\\([A-Za-z]+|.)", lambda command: _STAND_INS.get(command[1], command[0]), item["c"][1])
            return [_math(item["c"][0]["t"], tex)]
        case "Header":
            return [node("Header", [min(item["c"][0] + 2, 5), ["", [], []], item["c"][2]])]
        case "Span" if has_class(item, "Span", "qed"):
            return [*words(" "), _math("InlineMath", r"\square")]
        case "Span":
            return [node("Strong", item["c"][1])] if has_class(item, "Span", "lead") else list(item["c"][1])
        case "Link":
            return list(item["c"][1]) if item["c"][2][0].startswith("#") else with_suffix(item, ".html")
        case "Div" if has_class(item, "Div", "figure"):
            pictures.append(_picture(document, item))
            return [div([], [], str(len(pictures) - 1)), *figure_parts(item, document)[2]]
        case "Div":
            return _without_frame(document, item)
    return None


def _without_frame(document: Document, item: Node) -> list[Node] | None:
    classes, blocks = set(item["c"][0][1]), [node("Para", b["c"]) if b["t"] == "Plain" else b for b in item["c"][1]]
    if "equation" in classes:
        return [_equation(EquationBlock.of(item, document))]
    if "rows" in classes:
        return [_display([" & ".join(row.cells)], "aligned", row.number) for row in numbered_rows(item)]
    if "row" in classes:
        return None
    if "title" in classes:
        return [node("Header", [2, ["", [], []], blocks[0]["c"]])]
    return [] if classes & _FOR_PAPER else [node("BlockQuote", blocks)] if "answer" in classes else blocks


def _equation(equation: EquationBlock) -> Node:
    lines = [f"{left} & {right}" if equation.is_aligned else right for left, right in equation.tex_lines]
    environment = "aligned" if equation.is_aligned else "gathered" if len(lines) > 1 else ""
    return _display(lines, environment, equation.number)


def _display(lines: list[str], environment: str, number: str) -> Node:
    """On one line, as the marks of a quotation or a list would otherwise stand inside it."""
    tex = r" \\ {}".join(lines)
    tex = rf"\begin{{{environment}}} {tex} \end{{{environment}}}" if environment else tex
    return node("Para", [_math("DisplayMath", tex + rf" \tag{{{number}}}" * bool(number))])


def _math(kind: str, tex: str) -> Node:
    """Past ten columns LaTeX wants a setting for a matrix, but not for an array."""
    if (columns := max(row.count("&") for row in tex.split("\\\\")) + 1) > _MOST_COLUMNS:
        array = rf"\begin{{array}}{{{'c' * columns}}}"
        tex = tex.replace(r"\begin{bmatrix}", r"\left[" + array).replace(r"\end{bmatrix}", r"\end{array}\right]")
        tex = tex.replace(r"\begin{matrix}", array).replace(r"\end{matrix}", r"\end{array}")
    return node("Math", [{"t": kind}, tex])


def _with_signs_as_math(blocks: list[Node]) -> list[Node]:
    """With the digits after them, before which a formula cannot end."""

    def parted(inlines: list[Node]) -> list[Node]:
        found = []
        for inline in inlines:
            for k, text in enumerate(_SIGNS.split(inline["c"]) if inline["t"] == "Str" else ()):
                tex = " ".join(_AS_MATH.get(sign, sign) for sign in text)
                found += [_math("InlineMath", tex) if k % 2 else node("Str", text)] * bool(text)
            found += [inline] * (inline["t"] != "Str")
        return found

    return rewrite(blocks, lambda i: [node(i["t"], parted(i["c"]))] if i["t"] in _WITH_WORDS else None)


def _picture(document: Document, figure: Node) -> ImageOutput:
    shown, description, _ = figure_parts(figure, document)
    width = None if isinstance(shown, str) else round(shown.width * _PIXELS_PER_POINT)
    return ImageOutput(*as_bitmap(shown, document), description, width)
