"""Boxes as MathML Core. Its classes are styled in `templates/page/formulas.css`."""

import re
import unicodedata
from functools import cache, lru_cache
from html import escape

from cayley.formulas import boxes as b
from cayley.formulas.boxes import Box
from cayley.formulas.writers.proofreading import proofread

_TAGS = re.compile("<[^>]*>")
# WebKit lifts an accent far above its letter unless it may stretch.
_ACCENTS = {"\u0304": "ˉ", "\u0303": "˜", "\u0302": "ˆ", "\u0307": "˙", "\u0308": "¨"}
_THIN = '<mspace width="0.17em"></mspace>'
_TIGHT = 'lspace="0" rspace="0"'
_INFIX = 'form="infix"'


def to_mathml(box: Box) -> str:
    text = "".join(_elements(box))
    proofread(box, _TAGS.sub("", text).replace("−", "-"), "MathML")
    return f"<math>{text}</math>"


def _role(token: Box) -> str:
    base = token.base if isinstance(token, b.Scripted) else token
    return base.role if isinstance(base, b.Glyphs) else "space" if isinstance(base, b.Space) else "operand"


def _elements(box: Box) -> list[str]:
    """A browser puts no space around the name of a function."""
    found, before = [], ""
    for token in b.flatten(box):
        role = _role(token)
        if before == "function":
            is_closed = isinstance(token, b.Fence) or role == "bracket"
            found.append(f"<mo {_TIGHT}>\u2061</mo>" + _THIN * (not is_closed))
        elif role == "function" and before in ("number", "letter", "operand"):
            found.append(_THIN)
        found.append(_element(token))
        before = role
    return found


@lru_cache(maxsize=4096)
def _one(box: Box) -> str:
    found = _elements(box)
    return found[0] if len(found) == 1 else f"<mrow>{''.join(found)}</mrow>"


@lru_cache(maxsize=4096)
def _element(box: Box) -> str:
    match box:
        case b.Glyphs():
            return _glyphs(box.characters, box.role, box.face, box.is_tall)
        case b.Space():
            return f'<mspace width="{box.width:g}em"></mspace>'
        case b.Fence():
            rigid = "" if box.is_tall else ' stretchy="false"'
            return f"<mrow><mo{rigid}>(</mo>{_one(box.body)}<mo{rigid}>)</mo></mrow>"
        case b.Scripted():
            return _scripted(box)
        case b.Accented():
            return f'<mover accent="true">{_one(box.base)}<mo stretchy="true">{_ACCENTS[box.accent]}</mo></mover>'
        case b.Radical() if box.index > 2:
            return f"<mroot>{_one(box.body)}<mn>{box.index}</mn></mroot>"
        case b.Radical():
            return f"<msqrt>{_one(box.body)}</msqrt>"
        case b.Frac():
            return f"<mfrac>{_one(box.above)}{_one(box.below)}</mfrac>"
        case b.Framed():
            return f'<mrow class="boxed">{_one(box.body)}</mrow>'
        case b.Grid():
            return _grid(box)
    raise TypeError(f"no MathML for {type(box).__name__}")


def _scripted(box: b.Scripted) -> str:
    """A power of a name with a subscript stands over that subscript. Within a script, signs get no space."""
    base, lower, (*others, inner) = box.base, box.lower, b.flatten(box.base)
    if not (others or lower) and isinstance(inner, b.Scripted) and not inner.upper:
        base, lower = inner.base, inner.lower
    tags = ("munderover", "munder", "mover") if base.text == "∑" else ("msubsup", "msub", "msup")
    tag = tags[0 if lower and box.upper else 1 if lower else 2]
    scripts = "".join(_one(part) for part in (lower, box.upper) if part)
    return f"<{tag}>{_one(base)}{scripts.replace(_INFIX, _TIGHT)}</{tag}>"


@cache
def _glyphs(characters: str, role: str, face: str, is_tall: bool) -> str:
    text = escape(characters, quote=False).replace("-", "−").replace("'", "′")
    match role:
        case "number":
            return f"<mn>{text}</mn>"
        case "letter":
            return _letters(text, face)
        case "function" | "dots":
            return f"<mi>{text}</mi>" if role == "function" else f'<mi mathvariant="normal">{text}</mi>'
        case "text":
            return f"<mtext>{text.replace(' ', '&nbsp;')}</mtext>"
        case "binary" | "relation":
            return f"<mo {_INFIX}>{text}</mo>"
        case "bracket" if is_tall:
            return f'<mrow><mo minsize="2.4em" maxsize="2.4em">{text}</mo></mrow>'
        case "large":
            return f"<mo>{text}</mo>"
        case "sign" if text == "−":
            return '<mo form="prefix">−</mo>'
    return '<mo lspace="0" rspace="0.17em">,</mo>' if text == "," else f'<mo {_TIGHT} stretchy="false">{text}</mo>'


def _letters(text: str, face: str) -> str:
    """MathML Core has no faces but italic and upright, so the others are characters of their own."""
    if face == "italic" and len(text) == 1 and not "Α" <= text <= "Ω":
        return f"<mi>{text}</mi>"
    return f'<mi mathvariant="normal">{"".join(_in_face(letter, face) for letter in text)}</mi>'


def _in_face(letter: str, face: str) -> str:
    script, case, *_, name = unicodedata.name(letter, "- - -").split()
    if (
        face == "upright"
        or script not in ("LATIN", "GREEK")
        or (script == "GREEK" and case == "CAPITAL" and face != "bold")
    ):
        return letter
    style = {"sans": "SANS-SERIF", "bold": "BOLD" if letter.isascii() else "BOLD ITALIC"}.get(face, face.upper())
    try:
        return unicodedata.lookup(f"MATHEMATICAL {style} {case} {name}")
    except KeyError:
        return {"h": "ℎ", "L": "ℒ"}.get(letter, letter)


def _grid(grid: b.Grid) -> str:
    def cell(i: int, j: int, box: Box) -> str:
        classes = " ".join(["rule-above"] * (i in grid.row_rules) + ["rule-left"] * (j in grid.column_rules))
        return ("<mtd>" if not classes else f'<mtd class="{classes}">') + f"{_one(box)}</mtd>"

    rows = ("".join(cell(i, j, box) for j, box in enumerate(row)) for i, row in enumerate(grid.cells))
    opening = '<mtable class="list">' if grid.is_list else "<mtable>"
    table = opening + "".join(f"<mtr>{row}</mtr>" for row in rows) + "</mtable>"
    bars = [
        f'<mo form="{form}" {_TIGHT}>{sign}</mo>'
        for form, sign in zip(("prefix", "postfix"), grid.brackets, strict=False)
    ]
    return f"<mrow>{table.join(bars)}</mrow>" if bars else table
