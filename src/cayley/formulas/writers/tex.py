"""Boxes as TeX, in the constructs that pandoc can also turn into Word's."""

import re
import unicodedata
from collections.abc import Iterable

from cayley.formulas import boxes as b
from cayley.formulas.boxes import LINE, Box
from cayley.formulas.display import Display
from cayley.formulas.writers.proofreading import proofread

_SIGNS = {
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≈": r"\approx",
    "≉": r"\not\approx",
    "≠": r"\neq",
    "≥": r"\geq",
    "≤": r"\leq",
    "≲": r"\lesssim",
    "≳": r"\gtrsim",
    "←": r"\leftarrow",
    "↔": r"\leftrightarrow",
    "⟶": r"\longrightarrow",
    "…": r"\ldots",
    "⋯": r"\cdots",
    "∂": r"\partial",
    "∑": r"\sum",
    "∫": r"\int",
    "mod": r"\bmod",
}
ACCENTS = {"\u0304": "bar", "\u0303": "tilde", "\u0302": "hat", "\u0307": "dot", "\u0308": "ddot"}
_FACES = {"upright": "mathrm", "italic": "mathit", "bold": "mathbf", "script": "mathcal", "sans": "mathsf"}
_GREEK = {c: unicodedata.name(c).split()[-1].replace("LAMDA", "LAMBDA").lower() for c in "αβγδζηθικλμνξπρστυχψω"}
_GREEK |= {"ε": "varepsilon", "φ": "varphi", "Φ": "Phi"} | {c: _GREEK[c.lower()].capitalize() for c in "ΓΔΘΛΞΠΣΨΩ"}
_COMMAND_AT_END = re.compile(r"\\[A-Za-z]+$")


def to_tex(box: Box) -> str:
    text = _tex(box).strip()
    proofread(box, re.sub(r"\[[\d.]+ex\]", "", text), "TeX")
    return text


def lines_to_tex(display: Display) -> list[tuple[str, str]]:
    """The left and the right part of each line."""
    return [(to_tex(left), " ".join(map(to_tex, right))) for left, right in display.lines]


def _tex(box: Box) -> str:
    match box:
        case b.Glyphs():
            return _glyphs(box)
        case b.Row():
            return _joined(map(_tex, box.items))
        case b.Space():
            return (r"\," if box.width < 1 else r"\quad " if box.width < 2 else r"\qquad ") + "{}" * box.continues
        case b.Fence():
            return _fence(box)
        case b.Scripted():
            scripts = (f"{mark}{{{_script(part)}}}" for mark, part in (("_", box.lower), ("^", box.upper)) if part)
            return _tex(box.base) + "".join(scripts)
        case b.Accented():
            return rf"\{ACCENTS[box.accent]}{{{_tex(box.base)}}}"
        case b.Radical():
            return rf"\sqrt{f'[{box.index}]' * (box.index > 2)}{{{_tex(box.body)}}}"
        case b.Frac():
            return rf"\frac{{{_tex(box.above)}}}{{{_tex(box.below)}}}"
        case b.Framed():
            return rf"\boxed{{{_tex(box.body)}}}"
        case b.Grid():
            return _grid(box)
    raise TypeError(f"no TeX for {type(box).__name__}")


def _script(box: Box) -> str:
    return _tex(box).replace(", ", ",")


def _fence(fence: b.Fence) -> str:
    return rf"\left({_tex(fence.body)}\right)" if fence.is_tall else f"({_tex(fence.body)})"


def _joined(parts: Iterable[str]) -> str:
    """With a space wherever a letter or a digit would otherwise run into a command."""
    found = [""]
    for part in parts:
        found.append(" " + part if part[:1].isalnum() and _COMMAND_AT_END.search(found[-1][-20:]) else part)
    return "".join(found)


def _glyphs(box: b.Glyphs) -> str:
    text = box.characters
    match box.role:
        case "letter":
            return _letter(text, box.face)
        case "function":
            return f"\\{text}" if text in ("det", "gcd", "deg", "sin", "cos", "ln") else rf"\operatorname{{{text}}}"
        case "binary" | "relation":
            return f" {_SIGNS.get(text, text)} "
        case "bracket" if box.is_tall:
            return (r"\biggl" if text == "(" else r"\biggr") + text
        case "stop":
            return {",": ", ", ":": "{:}"}.get(text, text)
        case "text":
            return rf"\text{{{text}}}"
    return _SIGNS.get(text, text)


def _letter(text: str, face: str) -> str:
    if text in _GREEK:
        return rf"\boldsymbol{{\{_GREEK[text]}}}" if face == "bold" else "\\" + _GREEK[text]
    if not text.isascii():
        return rf"\text{{{text}}}"
    return text if face == "italic" and len(text) == 1 else rf"\{_FACES[face]}{{{text}}}"


def _grid(grid: b.Grid) -> str:
    body, heights = "", grid.row_heights
    for i, row in enumerate(grid.cells):
        if i:
            gap = "[2.7ex]" if heights[i - 1] > 1.5 * LINE else "[0.8ex]" if heights[i] > 1.5 * LINE else ""
            body += rf" \\{gap} " + (r"\hline " if i in grid.row_rules else "")
        body += " & ".join([rf"\displaystyle {_tex(cell)}" if cell.is_tall else _tex(cell) for cell in row])
    if grid.is_ruled or grid.is_list:
        side = "l" if grid.is_list else "c"
        columns = "".join("|" * (j in grid.column_rules) + side for j in range(len(grid.column_widths)))
        body = rf"\begin{{array}}{{{columns}}} {body} \end{{array}}"
    elif grid.brackets == "[]":
        return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    else:
        body = rf"\begin{{matrix}} {body} \end{{matrix}}"
    return rf"\left{grid.brackets[0]}{body}\right{grid.brackets[1]}" if grid.brackets else body
