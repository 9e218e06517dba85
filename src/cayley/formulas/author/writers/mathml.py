"""The tree as MathML Core, spaced as TeX spaces it. Its classes are styled in `page/formulas.css`."""

import unicodedata
from dataclasses import dataclass, replace
from html import escape

from cayley.formulas.author import nodes as n
from cayley.formulas.author.nodes import Item, Row
from cayley.formulas.vocabulary import commands
from cayley.formulas.vocabulary.symbols import DELIMITERS
from cayley.formulas.writers.alphabets import in_face
from cayley.formulas.writers.atoms import OPERATORS, Atom, atoms, has_limits, padded, upper_row

_TIGHT = 'lspace="0" rspace="0"'
_LARGE = ' movablelimits="false"'
_STRETCHY = f'<mo {_TIGHT} stretchy="true">{{}}</mo>'
# WebKit lifts an accent far above its letter unless it may stretch, and Chromium misplaces a combining one.
_ACCENTS = dict(zip("\u0302\u0303\u0304\u0307\u0308\u030c\u0306\u0301\u0300\u030a", "ˆ˜ˉ˙¨ˇ˘´`˚", strict=True))
_OVER, _UNDER = '<mover accent="true">{{0}}{}</mover>', '<munder accentunder="true">{{0}}{}</munder>'
_BINOMIAL = f'{_STRETCHY.format("(")}<mfrac linethickness="0">{{0}}{{1}}</mfrac>{_STRETCHY.format(")")}'
_LABELS = "<mrow>{option}</mrow><mrow>{0}</mrow>"
_STYLES = {
    "display": 'displaystyle="true" scriptlevel="0"',
    "text": 'displaystyle="false" scriptlevel="0"',
    "script": 'displaystyle="false" scriptlevel="1"',
    "scriptscript": 'displaystyle="false" scriptlevel="2"',
}
_CALLS = {
    **dict.fromkeys((*commands.FACES, *commands.ROLES, "boldsymbol"), "{0}"),
    **{name: _OVER.format(_STRETCHY.format(_ACCENTS.get(mark, mark))) for name, mark in commands.ACCENTS.items()},
    **{name: _OVER.format(_STRETCHY.format(arrow)) for name, arrow in commands.ARROWS_OVER.items()},
    **{name: _UNDER.format(_STRETCHY.format(arrow)) for name, arrow in commands.ARROWS_UNDER.items()},
    **{
        name: f'<munderover class="labelled">{_STRETCHY.format(arrow)}{_LABELS}</munderover>'
        for name, arrow in commands.ARROWS.items()
    },
    **{
        name: f'<mrow class="{name}">{{0}}</mrow>'
        for name in ("overline", "underline", "boxed", "cancel", "bcancel", "xcancel")
    },
    **{
        name: f'<mpadded width="0"><mrow class="{name}">{{0}}</mrow></mpadded>'
        for name in ("mathclap", "mathllap", "mathrlap")
    },
    "vec": _OVER.format(f'<mo {_TIGHT} stretchy="false" class="vector">→</mo>'),
    "dddot": _OVER.format(_STRETCHY.format("˙˙˙")),
    "ddddot": _OVER.format(_STRETCHY.format("˙˙˙˙")),
    "widehat": _OVER.format(_STRETCHY.format("\u0302")),
    "widetilde": _OVER.format(_STRETCHY.format("\u0303")),
    "overbrace": _OVER.format(_STRETCHY.format("⏞")),
    "underbrace": _UNDER.format(_STRETCHY.format("⏟")),
    "sqrt": "<msqrt>{0}</msqrt>",
    "frac": "<mfrac>{0}{1}</mfrac>",
    "dfrac": f"<mfrac {_STYLES['display']}>{{0}}{{1}}</mfrac>",
    "tfrac": f"<mfrac {_STYLES['text']}>{{0}}{{1}}</mfrac>",
    "binom": f"<mrow>{_BINOMIAL}</mrow>",
    "dbinom": f"<mrow {_STYLES['display']}>{_BINOMIAL}</mrow>",
    "tbinom": f"<mrow {_STYLES['text']}>{_BINOMIAL}</mrow>",
    "overset": "<mover>{1}{0}</mover>",
    "underset": "<munder>{1}{0}</munder>",
    "cancelto": '<msup><mrow class="cancel">{1}</mrow><mrow><mtext>↗</mtext>{0}</mrow></msup>',
    "phantom": "<mphantom>{0}</mphantom>",
    "hphantom": '<mpadded height="0" depth="0"><mphantom>{0}</mphantom></mpadded>',
    "vphantom": '<mpadded width="0"><mphantom>{0}</mphantom></mpadded>',
    "smash": '<mpadded height="0" depth="0">{0}</mpadded>',
}
_SIDES = {"l": ' columnalign="left"', "r": ' columnalign="right"', "c": ""}
_TEXT_FACES = {"textsf": "sans", "texttt": "mono"}


@dataclass(frozen=True)
class _Setting:
    style: str
    face: str = "normal"
    is_bold: bool = False

    @property
    def smaller(self) -> "_Setting":
        return replace(self, style="script")


def to_mathml(row: Row, *, is_display: bool) -> str:
    return f"<math>{_row(row, _Setting('display' if is_display else 'text'))}</math>"


def _row(row: Row, setting: _Setting) -> str:
    """As one element."""
    found, before = [], ""
    for atom in atoms(row, joins_letters=setting.face == "upright"):
        own = replace(setting, style=atom.style) if atom.style else setting
        if before and atom.role != "space":
            found += [f"<mo {_TIGHT}>\u2061</mo>"] * (before == "function")
            found += [_space(gap / 18)] if (gap := _gap(before, atom.role, own.style.startswith("script"))) else []
        found.append(_switched(atom, _item(atom.item, own)))
        before = before if atom.role == "space" else atom.role
    return found[0] if len(found) == 1 else f"<mrow>{''.join(found)}</mrow>"


def _gap(before: str, after: str, is_script: bool) -> int:
    """In eighteenths of an em."""
    roles = {before, after}
    if before == "opening" or (after in ("closing", "punctuation") and before != "punctuation"):
        return 0
    if before == "punctuation":
        return 3 * (not is_script)
    if roles & {"relation", "binary"}:
        return 0 if is_script or before == after else 5 if "relation" in roles else 4
    if roles & set(OPERATORS):
        return 3 * (after != "opening")
    return 3 * ("inner" in roles and not is_script)


def _space(ems: float) -> str:
    return (
        f'<mspace width="{ems:.3g}em"></mspace>' if ems >= 0 else f'<mspace style="margin-left: {ems:.3f}em"></mspace>'
    )


def _switched(atom: Atom, element: str) -> str:
    attributes = [f'mathcolor="#{atom.colour}"'] * bool(atom.colour) + [_STYLES.get(atom.style, "")]
    return f"<mstyle {' '.join(attributes).strip()}>{element}</mstyle>" if any(attributes) else element


def _item(item: Item, setting: _Setting) -> str:
    match item:
        case n.Symbol():
            return _symbol(item, setting)
        case n.Space():
            return _space(item.ems)
        case n.Words():
            return _words(item)
        case n.Call():
            return _call(item, setting)
        case n.Scripted():
            return _scripted(item, setting)
        case n.Sized():
            size = commands.SIZES[item.command][0]
            return "<mrow>" + _fence(item.delimiter, f' minsize="{size}em" maxsize="{size}em"') + "</mrow>"
        case n.Fenced():
            parts = [*(_row(part, setting) for part in item.parts), ""]
            inner = "".join(_fence(sign) + part for sign, part in zip(item.delimiters, parts, strict=True))
            return f"<mrow>{inner}</mrow>"
        case n.Table():
            return _table(item, setting)
    return _row(item.items if isinstance(item, n.Group) else (), setting)


def _fence(delimiter: n.Symbol, size: str = "") -> str:
    return delimiter.text and f'<mo {_TIGHT} stretchy="true" symmetric="true"{size}>{delimiter.text}</mo>'


def _symbol(symbol: n.Symbol, setting: _Setting) -> str:
    text = symbol.text
    if symbol.role in ("function", "limit") or text == "mod":
        return f"<mi>{text}</mi>"
    if not unicodedata.category(text[0]).startswith(("L", "Nd")) and text != "∂":
        weight = ' class="prime"' if text == "′" else ' class="textbf"' * setting.is_bold
        return f'<mo {_TIGHT} stretchy="false"{_LARGE * (symbol.role in OPERATORS)}{weight}>{escape(text)}</mo>'
    is_slanted = setting.face == "normal" and not (text[0].isdigit() or "Α" <= text <= "Ω")
    is_slanted |= setting.face == "upright" and "α" <= text <= "ϵ"
    if is_slanted and not setting.is_bold:
        return f"<mi>{text}</mi>"
    shown = in_face(text, "italic" if is_slanted else setting.face, is_bold=setting.is_bold)
    return f"<mn>{shown}</mn>" if text[0].isdigit() else f'<mi mathvariant="normal">{shown}</mi>'


def _words(words: n.Words) -> str:
    face = next((_TEXT_FACES[style] for style in words.styles if style in _TEXT_FACES), "upright")
    text = escape(in_face(words.text, face, is_bold=False), quote=False).replace(" ", "&nbsp;")
    return f'<mtext class="{" ".join(words.styles)}">{text}</mtext>' if words.styles else f"<mtext>{text}</mtext>"


def _call(call: n.Call, setting: _Setting) -> str:
    name = call.name
    face = "upright" if name.startswith("operatorname") else commands.FACES.get(name, setting.face)
    settings = [replace(setting, face=face, is_bold=setting.is_bold or name == "boldsymbol")] * len(call.arguments)
    if name.endswith(("frac", "binom")):
        is_roomy = name[0] == "d" or (name[0] != "t" and setting.style == "display")
        settings = [replace(setting, style="text" if is_roomy else "script")] * 2
    elif name in ("overset", "underset", "cancelto", *commands.ARROWS):
        settings[0] = setting.smaller
    arguments = [_row(n.row_of(argument), own) for argument, own in zip(call.arguments, settings, strict=True)]
    option = _row(call.option.items, setting.smaller) if call.option else ""
    if name == "sqrt" and option:
        return f"<mroot>{arguments[0]}{option}</mroot>"
    return _CALLS[name].format(*arguments, option=option)


def _scripted(item: n.Scripted, setting: _Setting) -> str:
    base, upper = _item(item.base or n.Group(), setting), upper_row(item)
    scripts = [_row(n.row_of(item.lower), setting.smaller)] if item.lower else []
    scripts += [_row(upper, setting.smaller)] if upper else []
    is_stacked = has_limits(item, is_display=setting.style == "display")
    tags = ("munderover", "munder", "mover") if is_stacked else ("msubsup", "msub", "msup")
    tag = tags[0 if len(scripts) == 2 else 1 if item.lower else 2]
    return f"<{tag}>{base}{''.join(scripts)}</{tag}>" if scripts else base


def _table(table: n.Table, setting: _Setting) -> str:
    is_small = table.name in ("smallmatrix", "subarray")
    setting = replace(setting, style="script" if is_small else "display")
    lines = [
        "".join(
            f"<mtd{_cell_attributes(table, i, j)}><mrow>{_row(cell, setting)}</mrow></mtd>"
            for j, cell in enumerate(row)
        )
        for i, row in enumerate(padded(table))
    ]
    kind = "compact" if is_small else f"set-{table.name}"
    element = f'<mtable class="{kind}">' + "".join(f"<mtr>{line}</mtr>" for line in lines) + "</mtable>"
    if table.name not in commands.BRACKETS:
        return element
    opening, closing = (_fence(DELIMITERS[tex]) for tex in commands.BRACKETS[table.name])
    return f"<mrow>{opening}{element}{closing}</mrow>"


def _cell_attributes(table: n.Table, i: int, j: int) -> str:
    has_rule = {
        "rule-above": i in table.row_rules,
        "rule-left": j in table.column_rules,
        "rule-below": i + 1 == len(table.rows) and i + 1 in table.row_rules,
        "rule-right": j + 1 == len(table.sides) and j + 1 in table.column_rules,
    }
    classes, gap = " ".join(name for name, has in has_rule.items() if has), table.gaps[i]
    below = f' style="padding-bottom: {0.25 + gap.ems:.3f}em"' if gap and gap.ems > 0 else ""
    return f' class="{classes}"' * bool(classes) + _SIDES[table.sides[j]] + below
