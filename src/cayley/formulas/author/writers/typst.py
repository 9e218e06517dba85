"""The tree as Typst, which calls `page/formulas.typ`, and `mat` and `boxed` of `page/page.typ`."""

import json
from dataclasses import replace

from cayley.formulas.author import nodes as n
from cayley.formulas.author.nodes import Item, Row
from cayley.formulas.vocabulary import commands
from cayley.formulas.vocabulary.symbols import DELIMITERS
from cayley.formulas.writers.atoms import OPERATORS, Atom, atoms, has_limits, padded

# Typst would keep a space beside text and bars.
_BETWEEN = "/**/"
_FACES = {
    "upright": "upright({0})",
    "bold": "bold(upright({0}))",
    "italic": "italic({0})",
    "sans": "sans(upright({0}))",
    "mono": "mono({0})",
    "calligraphic": "cal({0})",
    "script": "scr({0})",
    "double": "bb({0})",
    "fraktur": "frak({0})",
    "normal": "serif(italic({0}))",
}
_CALLS = {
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
_TEXT_FACES = {"textsf": "sans", "texttt": "mono"}
_FRACTIONS = {"frac": "", "dfrac": "display", "tfrac": "inline"}


def to_typst(row: Row, *, is_display: bool) -> str:
    """Lines that are the whole of a display are Typst's own, which can run over a page."""
    table = n.sole(row)
    if (
        is_display
        and isinstance(table, n.Table)
        and table.name in ("gathered", *commands.ALIGNED)
        and not table.row_rules
    ):
        return "$ " + " \\\n".join("&".join(cells) for cells in _cells(table, "display")) + " $"
    return f"$ {_row(row, 'display')} $" if is_display else f"${_row(row, 'inline')}$"


def _smaller(size: str) -> str:
    return "script" if size in ("display", "inline") else "sscript"


def _row(row: Row, size: str) -> str:
    return _BETWEEN.join(_atom(atom, size) for atom in atoms(row)) or "unseen"


def _atom(atom: Atom, size: str) -> str:
    size = _STYLES.get(atom.style, size)
    text = _in_role(atom.item, atom.role, size)
    text = f"{size}({text})" if atom.style else text
    return f'tinted("{atom.colour}", {text})' if atom.colour else text


def _in_role(item: Item, part: str, size: str) -> str:
    if isinstance(item, n.Scripted):
        return _scripted(item, part, size)
    text = _item(item, size)
    is_plain = isinstance(item, n.Space | n.Fenced | n.Words) or (isinstance(item, n.Symbol) and item.text.isalnum())
    is_plain |= isinstance(item, n.Call) and part == "normal" and item.name in (*commands.FACES, *commands.ACCENTS)
    if (is_plain and part != "binary") or (part in OPERATORS and isinstance(item, n.Symbol)):
        return text
    if part in OPERATORS:
        return text if text.startswith("op(") else f"op({text})"
    return f'class("{part.replace("inner", "normal")}", {text})'


def _item(item: Item, size: str) -> str:
    match item:
        case n.Symbol():
            return _symbol(item)
        case n.Space():
            return f"std.h(#({item.ems:.3f}em))"
        case n.Words():
            return _words(item)
        case n.Call():
            return _call(item, size)
        case n.Sized() if item.delimiter.text:
            return f"lr({_fence('opening', item.delimiter)}, size: #{commands.SIZES[item.command][0]}em)"
        case n.Fenced():
            return _fenced(item, size)
        case n.Table():
            return _table(item, size)
    return _row(item.items if isinstance(item, n.Group) else (), size)


def typst_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _symbol(symbol: n.Symbol) -> str:
    text = symbol.text
    if symbol.role in ("function", "limit") or text == "mod":
        return f"{'upright' if text == 'mod' else 'op'}({typst_string(text)})"
    if text.endswith("\u0338"):
        return f"cancel(\\{text[0]})"
    if text[0].isascii() and text[0].isalnum():
        return text.removesuffix(".") + "\\." * text.endswith(".")
    return f"\\{text}"


def _words(words: n.Words) -> str:
    text = typst_string(words.text.replace(" ", "\u00a0") if words.text.isspace() else words.text)
    if faces := [_TEXT_FACES[style] for style in words.styles if style in _TEXT_FACES]:
        slant = "italic" if "textit" in words.styles else "upright"
        return f"{faces[0]}({slant}({f'bold({text})' if 'textbf' in words.styles else text}))"
    return f"words({', '.join([f'#{text}', *(_TEXT_STYLES[style] for style in words.styles)])})"


def _call(call: n.Call, size: str) -> str:
    sizes = [size] * len(call.arguments)
    if call.name in _FRACTIONS:
        sizes = ["inline" if (whole := _FRACTIONS[call.name] or size) == "display" else _smaller(whole)] * 2
    elif call.name in ("overset", "underset", "cancelto", *commands.ARROWS):
        sizes[0] = _smaller(size)
    arguments = [_row(n.row_of(argument), size) for argument, size in zip(call.arguments, sizes, strict=True)]
    option = _row(call.option.items, _smaller(size)) if call.option else "#none"
    return _CALLS[call.name].format(*arguments, option=option, size=f"math.{size}")


def _scripted(item: n.Scripted, part: str, size: str) -> str:
    base = _in_role(item.base or n.Group(), part, size)
    lower, upper = (_row(n.row_of(script), _smaller(size)) if script else "" for script in (item.lower, item.upper))
    primes = f"primes(#{item.primes})" if item.primes else ""
    if has_limits(item, is_display=size == "display"):
        base, scripts = f"limits({base})", {"b": lower, "t": upper, "tr": primes}
    else:
        scripts = {"br": lower, "tr": _BETWEEN.join(filter(None, (primes, upper)))}
    listed = "".join(f", {place}: {script}" for place, script in scripts.items() if script)
    return f"attach({base}{listed})"


def _fence(kind: str, delimiter: n.Symbol) -> str:
    return f'class("{kind}", \\{delimiter.text})' if delimiter.text else "unseen"


def _fenced(item: n.Fenced, size: str) -> str:
    first, *middles, last = item.delimiters
    signs = [_fence("opening", first), *(f"mid(\\{sign.text})" if sign.text else "unseen" for sign in middles)]
    pieces = [sign + _BETWEEN + _row(part, size) for sign, part in zip(signs, item.parts, strict=True)]
    return f"lr({_BETWEEN.join([*pieces, _fence('closing', last)])})"


def _cells(table: n.Table, size: str) -> list[list[str]]:
    rows = [[_row(cell, size) for cell in row] for row in padded(table)]
    for cells, gap in zip(rows, table.gaps, strict=True):
        if gap and gap.ems > 0:
            cells[0] = f"strut(#{gap.ems:.3f}em){_BETWEEN}{cells[0]}"
        if table.name == "aligned":
            cells[2::2] = [f"std.h(#2em){_BETWEEN}{cell}" for cell in cells[2::2]]
    return rows


def _table(table: n.Table, size: str) -> str:
    if table.name in commands.BRACKETS:
        delimiters = tuple(DELIMITERS[tex] for tex in commands.BRACKETS[table.name])
        return _fenced(n.Fenced(delimiters, ((replace(table, name="array"),),)), size)
    is_small = table.name in ("smallmatrix", "subarray")
    rows = _cells(table, "script" if is_small else "display")
    if table.name in commands.ALIGNED:
        lines = ["&".join(cells) for cells in rows]
    else:
        lines = [", ".join(map(_aligned, cells, table.sides)) for cells in rows]
    rules = [f"({''.join(f'{k},' for k in sorted(set(places)))})" for places in (table.row_rules, table.column_rules)]
    augment = f"augment: #(hline: {rules[0]}, vline: {rules[1]}, stroke: 0.4pt), " * (rules != ["()", "()"])
    return f"{'compact(' if is_small else 'mat(delim: #none, '}{augment}{'; '.join(lines)};)"


def _aligned(cell: str, side: str) -> str:
    return {"l": f"&{cell}", "r": f"{cell}&"}.get(side, cell)
