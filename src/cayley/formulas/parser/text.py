"""Text within a formula. Mathematics within that text comes out of it, and stands beside it."""

import re
import unicodedata
from itertools import groupby
from typing import TYPE_CHECKING

from cayley.formulas.author.nodes import Group, Item, Switch, Words
from cayley.formulas.errors import FormulaError, ill_formed
from cayley.formulas.vocabulary.commands import TEXTS
from cayley.formulas.vocabulary.symbols import BY_CHARACTER

if TYPE_CHECKING:
    from cayley.formulas.parser.grammar import Parser

CHARACTERS = {"\\" + sign: sign for sign in "{}%&#_$ "} | {"~": " ", r"\textbackslash": "\\", r"\textdegree": "°"}
CHARACTERS |= {r"\textasciicircum": "^", r"\textasciitilde": "~", r"\ss": "ß", r"\o": "ø", r"\O": "Ø", r"\l": "ł"}
CHARACTERS |= {r"\L": "Ł", r"\aa": "å", r"\AA": "Å", r"\ae": "æ", r"\i": "ı", r"\textendash": "–", r"\textemdash": "—"}
CHARACTERS |= {r"\@": "", r"\/": "", r"\-": ""}
_MARKS = dict(
    zip("`'^~=.\"uvHckr", "\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u0306\u030c\u030b\u0327\u0328\u030a", strict=True)
)
_SWITCHES = {r"\rm": "text", r"\normalfont": "text", r"\bf": "textbf", r"\bfseries": "textbf", r"\it": "textit"}
_SWITCHES |= {r"\em": "textit", r"\itshape": "textit", r"\sf": "textsf", r"\tt": "texttt"}
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘"}
_MATH = {"$": "$", r"\(": r"\)"}


def checked(character: str) -> str:
    if unicodedata.category(character)[0] == "C" or character in "\u2028\u2029":
        raise FormulaError(character, f"found the character U+{ord(character):04X}, which has no glyph")
    return character


def words(parser: "Parser", command: str) -> Item:
    found: list[Item] = []
    for styles, run in groupby(_argument(parser, command, ()), lambda item: getattr(item, "styles", None)):
        items = list(run)
        found += items if styles is None else _joined("".join(getattr(item, "text", "") for item in items), styles)
    return found[0] if len(found) == 1 and isinstance(found[0], Words) else Group(tuple(found))


def _joined(text: str, styles: tuple[str, ...]) -> list[Item]:
    text = re.sub("|".join(_LIGATURES), lambda found: _LIGATURES[found[0]], unicodedata.normalize("NFC", text))
    return [Words(text, styles)] if text else []


def _with(styles: tuple[str, ...], style: str) -> tuple[str, ...]:
    return styles if style == "text" else tuple(sorted({*styles, style}))


def _argument(parser: "Parser", command: str, styles: tuple[str, ...]) -> list[Item]:
    parser.tokens.put_back(command, [*parser.tokens.argument(command), "}"])
    return _group(parser, command, _with(styles, TEXTS[command]))


def _group(parser: "Parser", command: str, styles: tuple[str, ...]) -> list[Item]:
    tokens = parser.tokens
    found: list[Item] = []
    with tokens.deeper(command):
        while (token := tokens.take()) != "}":
            if not token:
                raise ill_formed(command, "lacks its closing }")
            if token[1:].isalpha():
                tokens.skip_blanks()
            if token in _SWITCHES:
                styles = _with((), _SWITCHES[token])
            else:
                found += _piece(parser, command, token, styles)
    return [Group(tuple(found))] if any(isinstance(item, Switch) for item in found) else found


def _piece(parser: "Parser", command: str, token: str, styles: tuple[str, ...]) -> list[Item]:
    tokens = parser.tokens
    if token in CHARACTERS or token.isspace():
        return [Words(CHARACTERS.get(token, " "), styles)]
    if token == "{":
        return _group(parser, command, styles)
    if token in TEXTS:
        return _argument(parser, token, styles)
    if token in _MATH:
        return [Group(parser.closed(token, _MATH[token]))]
    if token[1:] in _MARKS:
        letter = tokens.word(token).replace(r"\i", "i")
        if not (len(letter) == 1 and letter.isalpha()):
            raise ill_formed(token, "needs one letter")
        return [Words(letter + _MARKS[token[1:]], styles)]
    if token == r"\color":
        return list(parser.read(token, [token, "{", *tokens.argument(token), "}"]).items)
    if token == r"\textcolor":
        tokens.put_back(token, ["{", r"\color", "{", *tokens.argument(token), "}", *tokens.argument(token), "}"])
        return []
    if token[0] == "\\" or (token in BY_CHARACTER and token > "\u00ff" and not token.isalpha()):
        tokens.put_back(token, [token])
        return [parser.argument(command)]
    return [Words(checked(token), styles)]
