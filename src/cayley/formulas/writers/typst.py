"""Write boxes as Typst's mathematics, which calls functions of `templates/page/formulas.typ` and `page.typ`.

Within an author's formula, `size` is the name of Typst's function for the current math style, and each atom is given
its class by TeX's rules. Within a generated formula, `size` is empty, and Typst's own classes and limits apply.
"""

import json
import re
from collections.abc import Sequence
from functools import lru_cache

from cayley.formulas import boxes as b
from cayley.formulas.boxes import LINE, OPERATORS, Box
from cayley.formulas.display import Display
from cayley.formulas.vocabulary import commands
from cayley.formulas.vocabulary.symbols import delimiters_of
from cayley.formulas.writers.atoms import Atom, atoms, has_limits, padded_rows, role_of
from cayley.formulas.writers.proofreading import proofread

# Typst would keep a space beside text and bars.
_BETWEEN = "/**/"
_FACES = {
    "upright": "upright({0})",
    "bold": "bold(upright({0}))",
    "italic": "italic({0})",
    "sans": "sans(upright({0}))",
    "mono": "mono({0})",
    "script": "cal({0})",
    "roundhand": "scr({0})",
    "double": "bb({0})",
    "fraktur": "frak({0})",
    "normal": "serif(italic({0}))",
}
_COMMANDS = {
    **{name: f"{name}({{0}})" for name in ("overline", "underline", "overbrace", "underbrace", "boxed", "cancel")},
    **{name: _FACES[face] for name, face in commands.FACES.items()},
    **{name: f'accent({{0}}, "{mark}")' for name, mark in commands.ACCENTS.items()},
    **{name: f"arrowed({{0}}, \\{arrow}, #{{size}})" for name, arrow in commands.ARROWS_UNDER.items()},
    **{name: f"labelled(\\{arrow}, {{0}}, {{option}})" for name, arrow in commands.ARROWS.items()},
    **dict.fromkeys(commands.ROLES, "{0}"),
    "overrightarrow": 'accent({0}, "\u20d7")',
    "overleftarrow": 'accent({0}, "\u20d6")',
    "overleftrightarrow": 'accent({0}, "\u20e1")',
    "mathop": "op({0})",
    "operatorname": "op(upright({0}))",
    "operatorname*": "op(upright({0}))",
    "boldsymbol": "bold({0})",
    "sqrt": "root({option}, {0})",
    "frac": "frac({0}, {1})",
    "dfrac": "display(frac({0}, {1}))",
    "tfrac": "inline(frac({0}, {1}))",
    "binom": "binom({0}, {1})",
    "dbinom": "display(binom({0}, {1}))",
    "tbinom": "inline(binom({0}, {1}))",
    "overset": "attach(limits({1}), t: {0})",
    "underset": "attach(limits({1}), b: {0})",
    "bcancel": "cancel({0}, inverted: #true)",
    "xcancel": "cancel({0}, cross: #true)",
    "cancelto": "attach(cancel({1}), tr: \\↗{0})",
    "phantom": "std.hide({0})",
    "hphantom": "flat(std.hide({0}), #{size})",
    "vphantom": "lapped(std.hide({0}), #0, #{size})",
    "smash": "flat({0}, #{size})",
    "mathrlap": "lapped({0}, #0, #{size})",
    "mathclap": "lapped({0}, #0.5, #{size})",
    "mathllap": "lapped({0}, #1, #{size})",
}
_STYLES = {"display": "display", "text": "inline", "script": "script", "scriptscript": "sscript"}
_TEXT_STYLES = {"textbf": 'weight: "bold"', "textit": 'style: "italic"'}
_FRACTIONS = {"frac": "", "dfrac": "display", "tfrac": "inline"}
_SPACES = {b.THIN.width: "thin", 1: "quad", 2: "wide"}
_BUILT_IN = ("det", "gcd", "deg", "sin", "cos", "ln", "tr")
# A formula's own parentheses are escaped, and the markup's own numbers follow a #.
_MARKUP = re.compile(r"#\(hline.*?pt\)|#[\d.]+em|(?<!\\)[()]")


def to_typst(box: Box) -> str:
    """Return the markup of a generated formula, without dollar signs."""
    markup = _item(box, "")
    proofread(box, _MARKUP.sub("", markup), "Typst")
    return markup


def display_to_typst(display: Display) -> str:
    between = " " if display.is_centred else " & "
    return " \\\n".join(to_typst(left) + between + to_typst(b.Row(*right)) for left, right in display.lines)


def equation_to_typst(formula: Box, *, is_display: bool) -> str:
    """Return an author's formula with its dollar signs. A display of lines uses Typst's, which can span pages."""
    grid = b.sole_item(formula)
    if not is_display:
        return f"${_row(formula, 'inline')}$"
    if isinstance(grid, b.Grid) and grid.environment in ("gathered", *commands.ALIGNED) and not grid.row_rules:
        return "$ " + " \\\n".join("&".join(cells) for cells in _cells(grid, "display")) + " $"
    return f"$ {_row(formula, 'display')} $"


def typst_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _smaller(size: str) -> str:
    return size and ("script" if size in ("display", "inline") else "sscript")


def _row(box: Box, size: str) -> str:
    if not size:
        return " ".join([_item(item, size) for item in box.items]) if isinstance(box, b.Row) else _item(box, size)
    return _BETWEEN.join(_atom(atom, size) for atom in atoms(box)) or "unseen"


def _atom(atom: Atom, size: str) -> str:
    size = _STYLES.get(atom.style, size)
    markup = _in_role(atom.item, atom.role, size)
    markup = f"{size}({markup})" if atom.style else markup
    return f'tinted("{atom.colour}", {markup})' if atom.colour else markup


def _in_role(box: Box, role: str, size: str) -> str:
    if isinstance(box, b.Scripted):
        base = _in_role(box.base, role, size)
        if not has_limits(box, is_display=size == "display"):
            return _scripted(f"scripts({base})", box, size, box.primes)
        return _scripted(f"attach(limits({base}){f', tr: primes(#{box.primes})' * bool(box.primes)})", box, size)
    markup = _item(box, size)
    is_plain = isinstance(box, b.Space | b.Fence | b.Text) or (isinstance(box, b.Symbol) and box.text.isalnum())
    is_plain |= isinstance(box, b.Command) and role == "normal" and box.name in (*commands.FACES, *commands.ACCENTS)
    if (is_plain and role != "binary") or (role in OPERATORS and isinstance(box, b.Symbol)):
        return markup
    if role in OPERATORS:
        return markup if markup.startswith("op(") else f"op({markup})"
    return f'class("{role.replace("inner", "normal")}", {markup})'


@lru_cache(maxsize=4096)
def _item(box: Box, size: str) -> str:
    match box:
        case b.Symbol():
            return _symbol(box)
        case b.Row():
            return _row(box, size)
        case b.Scripted():
            return _scripted(_item(box.base, size), box, size)
        case b.Command():
            return _command(box, size)
        case b.Fence() if box.is_stretched:
            return _fence(box.delimiters, [_row(section, size) for section in box.sections])
        case b.Fence():
            return rf"\( {_row(box.body, size)} \)"
        case b.Grid():
            return _grid(box, size)
        case b.Space():
            return _SPACES.get(box.width, f"std.h(#({box.width:.3f}em))") + " unseen" * box.continues
        case b.Text():
            return _text(box) if size else f'class("normal", {typst_string(box.text)})'
        case b.Sized():
            sign = _delimiter("closing" if role_of(box) == "closing" else "opening", box.delimiter)
            return f"lr({sign}, size: #{box.height}em)" if box.text else sign
    raise TypeError(f"no Typst for {type(box).__name__}")


def _symbol(symbol: b.Symbol) -> str:
    text = symbol.characters
    if symbol.face:
        return _letters(text, symbol.face)
    if symbol.role == "number":
        return text.removesuffix(".") + "\\." * text.endswith(".")
    if symbol.role in ("function", "limit"):
        return text if text in _BUILT_IN else f"op({typst_string(text)})"
    if text == "mod":
        return 'class("binary", upright("mod"))'
    if text.endswith("\u0338"):
        return f"cancel(\\{text[0]})"
    sign = text if text == "-" or (text.isascii() and text.isalpha()) else "\\" + text.replace("'", "′")
    is_tight = (symbol.role == "prefix" and text != "-") or (symbol.role, text) == ("punctuation", ":")
    return f'class("normal", {sign})' if is_tight and not symbol.tex else sign


def _letters(text: str, face: str) -> str:
    if not all(letter.isascii() or "Α" <= letter <= "ω" for letter in text):
        return typst_string(text)
    markup = " ".join("\\" * (letter in "()") + letter for letter in text)
    if face == "bold" and not text.isascii():
        return f"bold({markup})"
    return markup if face == "italic" else _FACES[face].format(markup)


def _text(box: b.Text) -> str:
    text = typst_string(box.text.replace(" ", "\u00a0") if box.text.isspace() else box.text)
    if faces := [commands.TEXT_FACES[style] for style in box.styles if style in commands.TEXT_FACES]:
        slant = "italic" if "textit" in box.styles else "upright"
        return f"{faces[0]}({slant}({f'bold({text})' if 'textbf' in box.styles else text}))"
    return f"words({', '.join([f'#{text}', *(_TEXT_STYLES[style] for style in box.styles)])})"


def _command(box: b.Command, size: str) -> str:
    sizes = [size] * len(box.arguments)
    if box.name in _FRACTIONS:
        sizes = ["inline" if (whole := _FRACTIONS[box.name] or size) == "display" else _smaller(whole)] * 2
    elif box.name in commands.WITH_LABEL:
        sizes[0] = _smaller(size)
    option = _row(box.option, _smaller(size)) if box.option else "#none"
    return _COMMANDS[box.name].format(*map(_row, box.arguments, sizes), option=option, size=f"math.{size}")


def _scripted(base: str, box: b.Scripted, size: str, primes: int = 0) -> str:
    lower, upper = box.lower and _row(box.lower, _smaller(size)), box.upper and _row(box.upper, _smaller(size))
    upper = f"primes(#{primes}){_BETWEEN}{upper or ''}" if primes else upper
    return base + (f"_({lower})" if lower else "") + (f"^({upper})" if upper else "")


def _delimiter(role: str, delimiter: b.Symbol) -> str:
    sign = "\\" + delimiter.text
    if not delimiter.text:
        return "unseen"
    if role == "middle":
        return f"mid({sign})"
    return sign if delimiter.role == role and delimiter.text in "()[]" else f'class("{role}", {sign})'


def _fence(delimiters: Sequence[b.Symbol], sections: Sequence[str]) -> str:
    *signs, closing = map(_delimiter, ["opening", *["middle"] * (len(sections) - 1), "closing"], delimiters)
    return f"lr({_BETWEEN.join([*(piece for pair in zip(signs, sections, strict=True) for piece in pair), closing])})"


def _cells(grid: b.Grid, size: str) -> list[list[str]]:
    """Write the cells. Typst would set a fraction in a cell small, and would drop an empty cell at the end of a row."""
    rows = [
        [f"display({_row(cell, size)})" if cell.is_tall and not size else _row(cell, size) or "unseen" for cell in row]
        for row in padded_rows(grid)
    ]
    for cells, gap in zip(rows, grid.gaps, strict=False):
        if gap and gap.width > 0:
            cells[0] = f"strut(#{gap.width:.3f}em){_BETWEEN}{cells[0]}"
        if grid.environment == "aligned":
            cells[2::2] = [f"std.h(#2em){_BETWEEN}{cell}" for cell in cells[2::2]]
    return rows


def _grid(grid: b.Grid, size: str) -> str:
    """Write a grid. The gaps of a generated one follow from its known size; `mat` has to inspect an author's."""
    is_small = grid.environment in commands.SMALL_ENVIRONMENTS
    rows = _cells(grid, size and ("script" if is_small else "display"))
    if grid.environment in commands.ALIGNED:
        lines = ["&".join(cells) for cells in rows]
    else:
        lines = [", ".join(map(_align, cells, grid.alignment)) for cells in rows]
    rules = ("".join(f"{k}," for k in sorted(set(places))) for places in (grid.row_rules, grid.column_rules))
    augment = "augment: #(hline: ({}), vline: ({}), stroke: 0.4pt), ".format(*rules) * grid.is_ruled
    arguments = f"{augment}{'; '.join(lines)};"
    if not size:
        name = "roomy" if grid.is_ruled or max(grid.row_heights) > 1.5 * LINE else "cells"
        return f"{ {'[]': 'bracketed', '||': 'barred', '': 'display'}[grid.brackets] }({name}({arguments}))"
    markup = f"compact({arguments})" if is_small else f"mat(delim: #none, {arguments})"
    return _fence(delimiters_of(grid.brackets), [markup]) if grid.brackets else markup


def _align(cell: str, side: str) -> str:
    return f"&{cell}" if side == "l" else f"{cell}&" if side == "r" else cell
