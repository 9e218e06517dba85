"""Parse text within a formula. Mathematics within that text is moved out to stand beside it."""

import re
import unicodedata
from itertools import groupby
from typing import TYPE_CHECKING

from cayley.formulas.boxes import Box, Group, Switch, Text, items_of
from cayley.formulas.errors import FormulaError, ill_formed
from cayley.formulas.vocabulary.commands import TEXTS
from cayley.formulas.vocabulary.symbols import BY_CHARACTER

if TYPE_CHECKING:
    from cayley.formulas.parser.grammar import TexParser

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


def require_glyph(character: str) -> str:
    if unicodedata.category(character)[0] == "C" or character in "\u2028\u2029":
        raise FormulaError(character, f"found the character U+{ord(character):04X}, which has no glyph")
    return character


def parse_text(parser: "TexParser", command: str) -> Box:
    items: list[Box] = []
    for styles, group in groupby(_argument(parser, command, ()), lambda item: getattr(item, "styles", None)):
        run = list(group)
        items += run if styles is None else _with_ligatures("".join(item.text for item in run), styles)
    return items[0] if len(items) == 1 and isinstance(items[0], Text) else Group(*items)


def _with_ligatures(text: str, styles: tuple[str, ...]) -> list[Box]:
    text = re.sub("|".join(_LIGATURES), lambda match: _LIGATURES[match[0]], unicodedata.normalize("NFC", text))
    return [Text(text, styles)] if text else []


def _add_style(styles: tuple[str, ...], style: str) -> tuple[str, ...]:
    return styles if style == "text" else tuple(sorted({*styles, style}))


def _argument(parser: "TexParser", command: str, styles: tuple[str, ...]) -> list[Box]:
    parser.tokens.push_back(command, [*parser.tokens.argument(command), "}"])
    return _group(parser, command, _add_style(styles, TEXTS[command]))


def _group(parser: "TexParser", command: str, styles: tuple[str, ...]) -> list[Box]:
    tokens = parser.tokens
    items: list[Box] = []
    with tokens.nested(command):
        while (token := tokens.take()) != "}":
            if not token:
                raise ill_formed(command, "lacks its closing }")
            if token[1:].isalpha():
                tokens.skip_blanks()
            if token in _SWITCHES:
                styles = _add_style((), _SWITCHES[token])
            else:
                items += _piece(parser, command, token, styles)
    return [Group(*items)] if any(isinstance(item, Switch) for item in items) else items


def _piece(parser: "TexParser", command: str, token: str, styles: tuple[str, ...]) -> list[Box]:
    tokens = parser.tokens
    if token in CHARACTERS or token.isspace():
        return [Text(CHARACTERS.get(token, " "), styles)]
    if token == "{":
        return _group(parser, command, styles)
    if token in TEXTS:
        return _argument(parser, token, styles)
    if token in _MATH:
        return [parser.row_until(token, _MATH[token])]
    if token[1:] in _MARKS:
        letter = tokens.word(token).replace(r"\i", "i")
        if not (len(letter) == 1 and letter.isalpha()):
            raise ill_formed(token, "needs one letter")
        return [Text(letter + _MARKS[token[1:]], styles)]
    if token == r"\color":
        return list(items_of(parser.row_from(token, [token, "{", *tokens.argument(token), "}"])))
    if token == r"\textcolor":
        tokens.push_back(token, ["{", r"\color", "{", *tokens.argument(token), "}", *tokens.argument(token), "}"])
        return []
    if token[0] == "\\" or (token in BY_CHARACTER and token > "\u00ff" and not token.isalpha()):
        tokens.push_back(token, [token])
        return [parser.argument(command)]
    return [Text(require_glyph(token), styles)]
