"""Boxes as Typst's mathematics. The functions that are not Typst's own are in `templates/page/formulas.typ`."""

import json
import re
from functools import lru_cache

from cayley.formulas import boxes as b
from cayley.formulas.boxes import LINE, Box
from cayley.formulas.display import Display
from cayley.formulas.writers.proofreading import proofread

# Until it has been proofread, Typst's own parentheses are ⟨ and ⟩, and its settings stand between ⟪ and ⟫.
_SETTINGS = re.compile("⟪.*?⟫")
_ACCENTS = {"\u0304": "macron", "\u0303": "tilde", "\u0302": "hat", "\u0307": "dot", "\u0308": "diaer"}
_FACES = {"upright": "upright⟨{}⟩", "italic": "{}", "script": "cal⟨{}⟩", "sans": "sans⟨upright⟨{}⟩⟩"}
_SIGNS = {",": r"\,", "/": r"\/", ";": r"\;", ":": 'class⟨"normal", \\:⟩', "'": "prime", "mod": "modulo"}
_BUILT_IN = ("det", "gcd", "deg", "sin", "cos", "ln", "tr")


def to_typst(box: Box) -> str:
    text = _typst(box)
    proofread(box, _SETTINGS.sub("", text), "Typst")
    return text.replace("⟨", "(").replace("⟩", ")").replace("⟪", "").replace("⟫", "")


def display_to_typst(display: Display) -> str:
    between = " " if display.is_centred else " & "
    return " \\\n".join(to_typst(left) + between + to_typst(b.Row(*right)) for left, right in display.lines)


@lru_cache(maxsize=4096)
def _typst(box: Box) -> str:
    match box:
        case b.Glyphs():
            return _glyphs(box)
        case b.Row():
            return " ".join(map(_typst, box.items))
        case b.Space():
            return ("thin" if box.width < 1 else "quad" if box.width < 2 else "wide") + " unseen" * box.continues
        case b.Fence():
            return _fence(box)
        case b.Scripted():
            scripts = (f"{mark}⟨{_typst(part)}⟩" for mark, part in (("_", box.lower), ("^", box.upper)) if part)
            return _typst(box.base) + "".join(scripts)
        case b.Accented():
            return f"{_ACCENTS[box.accent]}⟨{_typst(box.base)}⟩"
        case b.Radical():
            return f"root⟨{box.index}, {_typst(box.body)}⟩" if box.index > 2 else f"sqrt⟨{_typst(box.body)}⟩"
        case b.Frac():
            return f"frac⟨{_typst(box.above)}, {_typst(box.below)}⟩"
        case b.Framed():
            return f"boxed⟨{_typst(box.body)}⟩"
        case b.Grid():
            return _grid(box)
    raise TypeError(f"no Typst for {type(box).__name__}")


def _fence(fence: b.Fence) -> str:
    text = rf"\( {_typst(fence.body)} \)"
    return f"lr⟨{text}⟩" if fence.is_tall else text


def _glyphs(box: b.Glyphs) -> str:
    text = box.characters
    match box.role:
        case "letter":
            return _letters(text, box.face)
        case "function":
            return text if text in _BUILT_IN else f'op⟨"{text}"⟩'
        case "bracket":
            return f"stretch⟨\\{text}, size: ⟪#240%⟫⟩" if box.is_tall else "\\" + text
        case "sign" if text not in "-/":
            return f'class⟨"normal", {text}⟩'
        case "text":
            return f'class⟨"normal", "{text}"⟩'
    return _SIGNS.get(text, text)


def _letters(text: str, face: str) -> str:
    if not all(letter.isascii() or "Α" <= letter <= "ω" for letter in text):
        return json.dumps(text, ensure_ascii=False)
    if face == "bold":
        return f"bold⟨upright⟨{' '.join(text)}⟩⟩" if text.isascii() else f"bold⟨{' '.join(text)}⟩"
    return _FACES[face].format(" ".join(text))


def _grid(grid: b.Grid) -> str:
    """Typst would set a fraction in a cell small, and it drops an empty cell at the end of a row."""
    rows = (
        ", ".join([f"display⟨{_typst(cell)}⟩" if cell.is_tall else _typst(cell) or "zws" for cell in row])
        for row in grid.cells
    )
    settings = "align: #left, " * grid.is_list
    if grid.is_ruled:
        rules = (", ".join(map(str, places)) + "," * bool(places) for places in (grid.row_rules, grid.column_rules))
        settings += "augment: #(hline: ({}), vline: ({}), stroke: 0.4pt), ".format(*rules)
    name = "roomy" if grid.is_ruled or max(grid.row_heights) > 1.5 * LINE else "cells"
    brackets = {"[]": "bracketed", "||": "barred", "": "display"}[grid.brackets]
    return f"{brackets}⟨{name}⟨⟪{settings}⟫{'; '.join(rows)};⟩⟩"
