"""Write boxes as MathML Core. Its classes are styled in `templates/page/formulas.css`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import NamedTuple

from cayley.formulas import boxes as b
from cayley.formulas.boxes import OPERATORS, Box
from cayley.formulas.vocabulary import commands
from cayley.formulas.vocabulary.symbols import delimiters_of
from cayley.formulas.writers.alphabets import in_face
from cayley.formulas.writers.atoms import Atom, atoms, has_limits, padded_rows, role_of, superscript
from cayley.formulas.writers.proofreading import proofread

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
_COMMANDS = {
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
_INFIX = ' form="infix"'
_BROWSER_SPACING = {"binary": _INFIX, "relation": _INFIX, "large": "", "integral": ""}
_APPLY_FUNCTION = f"<mo {_TIGHT}>\u2061</mo>"
_TAGS = re.compile("<[^>]*>")


class _Context(NamedTuple):
    """What a box inherits. `style` is TeX's math style within an author's formula, which is spaced by TeX's rules.

    Within a generated formula it is empty, and the browser spaces the operators and places the limits.
    """

    style: str = ""
    face: str = "normal"
    is_bold: bool = False

    def in_style(self, style: str) -> "_Context":
        return self._replace(style=style) if self.style and style else self


def to_mathml(box: Box, *, is_display: bool = False) -> str:
    """Return the math element of a formula. Only an author's formula depends on `is_display`.

    >>> to_mathml(b.Scripted(b.letters("x"), upper=b.digits("2")))
    '<math><msup><mi>x</mi><mn>2</mn></msup></math>'
    """
    if isinstance(box, b.Group):
        return f"<math>{_row(box, _Context('display' if is_display else 'text'))}</math>"
    markup = "".join(_elements(box, _Context()))
    proofread(box, _TAGS.sub("", markup).replace("−", "-"), "MathML")
    return f"<math>{markup}</math>"


@lru_cache(maxsize=4096)
def _row(box: Box, context: _Context) -> str:
    """Write a box as one element."""
    if not (context.style or isinstance(box, b.Row)):
        return _element(box, context)
    elements = _elements(box, context)
    return elements[0] if len(elements) == 1 else f"<mrow>{''.join(elements)}</mrow>"


def _elements(box: Box, context: _Context) -> list[str]:
    """Write the items of a row, and the space between them. A browser adds none around the name of a function."""
    elements: list[str] = []
    if not context.style:
        previous, follows_function = None, False
        for item in b.flatten(box):
            base = item.base if type(item) is b.Scripted else item
            is_function = type(base) is b.Symbol and base.role == "function"
            if follows_function:
                is_bracketed = isinstance(item, b.Fence) or role_of(base) in ("opening", "closing")
                elements.append(_APPLY_FUNCTION + _space(b.THIN.width) * (not is_bracketed))
            elif is_function and previous and _is_operand(previous):
                elements.append(_space(b.THIN.width))
            elements.append(_element(item, context))
            previous, follows_function = base, is_function
        return elements
    before = ""
    for atom in atoms(box, joins_letters=context.face == "upright"):
        own = context.in_style(atom.style)
        if before and atom.role != "space":
            elements += [_APPLY_FUNCTION] * (before == "function")
            elements += [_space(gap / 18)] if (gap := _gap(before, atom.role, own.style.startswith("script"))) else []
        elements.append(_with_switches(atom, _element(atom.item, own)))
        before = before if atom.role == "space" else atom.role
    return elements


def _is_operand(box: Box) -> bool:
    return (
        box.role in ("number", "letter") if type(box) is b.Symbol else not isinstance(box, b.Space | b.Text | b.Sized)
    )


def _gap(before: str, after: str, is_script: bool) -> int:
    """Return TeX's space between two atoms of these roles, in eighteenths of an em."""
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
    attribute = f'width="{ems:.3g}em"' if ems >= 0 else f'style="margin-left: {ems:.3f}em"'
    return f"<mspace {attribute}></mspace>"


def _with_switches(atom: Atom, element: str) -> str:
    attributes = [f'mathcolor="#{atom.colour}"'] * bool(atom.colour) + [_STYLES.get(atom.style, "")]
    return f"<mstyle {' '.join(attributes).strip()}>{element}</mstyle>" if any(attributes) else element


@lru_cache(maxsize=4096)
def _element(box: Box, context: _Context) -> str:
    match box:
        case b.Symbol():
            return _symbol(box.characters, box.role, box.face, context)
        case b.Row():
            return _row(box, context)
        case b.Scripted():
            return _scripted(box, context)
        case b.Command():
            return _command(box, context)
        case b.Fence():
            return _fence(box.delimiters, [_row(section, context) for section in box.sections], box.is_stretched)
        case b.Grid():
            return _grid(box, context)
        case b.Space():
            return _space(box.width)
        case b.Text():
            return _text(box)
        case b.Sized():
            return (
                "<mrow>" + _delimiter(box.delimiter, f' minsize="{box.height}em" maxsize="{box.height}em"') + "</mrow>"
            )
    raise TypeError(f"no MathML for {type(box).__name__}")


def _delimiter(delimiter: b.Symbol, size: str = "", *, is_stretched: bool = True) -> str:
    stretch = 'stretchy="true" symmetric="true"' if is_stretched else 'stretchy="false"'
    return delimiter.text and f"<mo {_TIGHT} {stretch}{size}>{delimiter.text}</mo>"


def _fence(delimiters: Sequence[b.Symbol], sections: Sequence[str], is_stretched: bool = True) -> str:
    pairs = zip(delimiters, [*sections, ""], strict=True)
    return f"<mrow>{''.join(_delimiter(sign, is_stretched=is_stretched) + section for sign, section in pairs)}</mrow>"


@lru_cache(maxsize=4096)
def _symbol(characters: str, role: str, face: str, context: _Context) -> str:
    text = escape(characters, quote=False).replace("-", "−").replace("'", "′")
    if role in ("letter", "number"):
        return _token(text, role, face, context)
    if not context.style and (role in _BROWSER_SPACING or text == ","):
        return "<mo" + _BROWSER_SPACING.get(role, ' lspace="0" rspace="0.17em"') + f">{text}</mo>"
    if role in ("function", "limit") or text == "mod":
        return f"<mi>{text}</mi>"
    weight = ' class="prime"' if characters == "′" else ' class="textbf"' * context.is_bold
    return f'<mo {_TIGHT} stretchy="false"{_LARGE * (role in OPERATORS)}{weight}>{text}</mo>'


def _token(text: str, role: str, own_face: str, context: _Context) -> str:
    """Write a number or letters. As in TeX, Greek capitals are upright and small Greek letters are always slanted."""
    face, is_bold = own_face or context.face, context.is_bold
    if own_face == "italic" and len(text) == 1:
        face = "normal"
    elif own_face == "bold" and not text.isascii():
        face, is_bold = "italic", True
    is_slanted = face == "normal" and not (role == "number" or "Α" <= text <= "Ω")
    is_slanted |= face == "upright" and "α" <= text <= "ϵ"
    if is_slanted and not is_bold:
        return f"<mi>{text}</mi>"
    text = in_face(text, "italic" if is_slanted else face, is_bold=is_bold)
    return f"<mn>{text}</mn>" if role == "number" else f'<mi mathvariant="normal">{text}</mi>'


def _text(box: b.Text) -> str:
    face = next((commands.TEXT_FACES[style] for style in box.styles if style in commands.TEXT_FACES), "upright")
    text = escape(in_face(box.text, face, is_bold=False), quote=False).replace(" ", "&nbsp;")
    return f'<mtext class="{" ".join(box.styles)}">{text}</mtext>' if box.styles else f"<mtext>{text}</mtext>"


def _command(box: b.Command, context: _Context) -> str:
    name, inner = box.name, context
    if name.endswith(("frac", "binom")):
        inner = context.in_style(
            "text" if name[0] == "d" or (name[0] != "t" and context.style == "display") else "script"
        )
    elif name.startswith("operatorname") or name in commands.FACES:
        inner = context._replace(face=commands.FACES.get(name, "upright"))
    elif name == "boldsymbol":
        inner = context._replace(is_bold=True)
    first = _row(box.arguments[0], context.in_style("script") if name in commands.WITH_LABEL else inner)
    option = _row(box.option, context.in_style("script")) if box.option else ""
    if name == "sqrt" and option:
        return f"<mroot>{first}{option}</mroot>"
    return _COMMANDS[name].format(first, *[_row(other, inner) for other in box.arguments[1:]], option=option)


def _scripted(box: b.Scripted, context: _Context) -> str:
    """Write the scripts, within which signs get no space. A power of a generated name stands over its subscript."""
    base, lower, upper = box.base, box.lower, superscript(box)
    upper = None if isinstance(upper, b.Group) and not upper.items else upper
    if not (context.style or lower):
        *others, name = b.flatten(base)
        if not others and isinstance(name, b.Scripted) and not name.upper:
            base, lower = name.base, name.lower
    inner = context.in_style("script")
    scripts = (_row(lower, inner) if lower else "") + (_row(upper, inner) if upper else "")
    is_stacked = has_limits(box, is_display=context.style in ("display", ""))
    tags = ("munderover", "munder", "mover") if is_stacked else ("msubsup", "msub", "msup")
    tag, element = tags[0 if lower and upper else 1 if lower else 2], _element(base, context)
    return f"<{tag}>{element}{scripts.replace(_INFIX, ' ' + _TIGHT)}</{tag}>" if scripts else element


def _grid(grid: b.Grid, context: _Context) -> str:
    is_small = grid.environment in commands.SMALL_ENVIRONMENTS
    context = context.in_style("script" if is_small else "display")
    rows = (
        "".join(
            [
                f"<mtd{_cell_attributes(grid, i, j)}><mrow>{_row(cell, context)}</mrow></mtd>"
                for j, cell in enumerate(row)
            ]
        )
        for i, row in enumerate(padded_rows(grid))
    )
    kind = "compact" if is_small else f"set-{grid.environment}"
    table = f'<mtable class="{kind}">' + "".join(f"<mtr>{row}</mtr>" for row in rows) + "</mtable>"
    return _fence(delimiters_of(grid.brackets), [table]) if grid.brackets else table


def _cell_attributes(grid: b.Grid, i: int, j: int) -> str:
    attributes, gap = _SIDES[grid.alignment[j]], grid.gaps[i] if grid.gaps else None
    if grid.is_ruled:
        has_rule = {
            "rule-above": i in grid.row_rules,
            "rule-left": j in grid.column_rules,
            "rule-below": i + 1 == len(grid.cells) and i + 1 in grid.row_rules,
            "rule-right": j + 1 == len(grid.alignment) and j + 1 in grid.column_rules,
        }
        classes = " ".join(name for name, has in has_rule.items() if has)
        attributes = f' class="{classes}"' * bool(classes) + attributes
    return attributes + (f' style="padding-bottom: {0.25 + gap.width:.3f}em"' if gap and gap.width > 0 else "")
