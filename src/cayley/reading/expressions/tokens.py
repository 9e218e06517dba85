"""Tokenise an expression that was typed by hand, or copied from another program or from a typeset page."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

GREEK = {
    letter: unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA").lower()
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
GREEK |= {letter: GREEK[letter.lower()].capitalize() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_SUPERSCRIPTS, _SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", "₀₁₂₃₄₅₆₇₈₉"
_VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
# Each character has one replacement, so that positions stay as they are.
_ASCII_OPERATORS = str.maketrans("−–—‐‑‒﹣－·⋅×∗∙÷∕⁄\u200b\ufeff\u2061\u2062", "--------*****///    ")
NAME_PATTERN = rf"[^\W\d_{_SUPERSCRIPTS}{_SUBSCRIPTS}{_VULGAR}][^\W{_SUPERSCRIPTS}{_VULGAR}]*"
_TOKEN = re.compile(
    r"(?P<blank>\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z])|\\[,;:! ]"
    r"|(?:np|numpy)\.(?:float|u?int|complex)[0-9]+(?=\()|(?:np|numpy|sp|sym|sympy|math)\.(?=[A-Za-z]))"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)"
    rf"|(?P<superscript>(?:[⁺⁻]?[{_SUPERSCRIPTS}])+)|(?P<vulgar>[{_VULGAR}])"
    r"|\\\[(?P<spelt>[A-Za-z]+)\]"
    r"|(?P<tex>(?:\\(?:mathrm|mathit|operatorname|text)\{\w+\}|\\[A-Za-z]+|[^\W\d_](?=_\{))(?:_(?:\{\w+\}|\w))?)"
    rf"|(?P<name>{NAME_PATTERN})|\*\*|\S"
)
_TEX_SIGNS = {"cdot": "*", "times": "*", "frac": r"\frac", "dfrac": r"\frac", "tfrac": r"\frac"}


TokenKind = Literal["number", "name", "sign", "vulgar", "superscript", "matrix"]


@dataclass(frozen=True)
class Token:
    """A number, name or operator with its offsets. `is_spaced` is true if white space precedes it."""

    kind: TokenKind
    text: str
    start: int
    end: int
    is_spaced: bool = False
    is_tex: bool = False

    def split(self, length: int) -> tuple["Token", "Token"]:
        """Return the first `length` characters and the rest, as two tokens of the same kind."""
        middle = min(self.start + length, self.end)
        return (
            replace(self, text=self.text[:length], end=middle),
            replace(self, text=self.text[length:], start=middle, is_spaced=False),
        )


def ascii_operators(text: str) -> str:
    """Replace the Unicode variants of minus, times and slash by their ASCII forms."""
    return text.translate(_ASCII_OPERATORS)


def tokenise(text: str) -> list[Token]:
    tokens, line = list[Token](), ascii_operators(text)
    for match in _TOKEN.finditer(line):
        group, word, (start, end) = match.lastgroup, match[0], match.span()
        kind: TokenKind = "name"
        if group == "blank":
            continue
        if group == "superscript":
            tokens += _exponent(word, start)
            continue
        if group == "tex":
            word = re.sub(r"\\(mathrm|mathit|operatorname|text)|[\\{}]", "", word)
            kind, word = ("sign", _TEX_SIGNS[word]) if word in _TEX_SIGNS else ("name", word)
        elif group == "spelt":
            word = re.sub("^capital(.)", lambda m: m[1].upper(), match["spelt"].lower())
        elif group == "vulgar":
            kind, word = "vulgar", ascii_operators(unicodedata.normalize("NFKC", word))
        elif group != "name":
            kind, word = "number" if group else "sign", word.replace("*^", "e")
        tokens.append(Token(kind, word, start, end, line[start - 1 : start].isspace(), is_tex=group == "tex"))
    return tokens


def _exponent(superscript: str, start: int) -> Iterator[Token]:
    """Yield a superscript such as ⁻²ᵗ, which acts as a ^, and then its content in braces, {-2 t}."""
    yield from (Token("superscript", superscript, start, start), Token("sign", "{", start, start))
    content = ascii_operators(unicodedata.normalize("NFKC", superscript))
    for part in re.finditer(r"(?P<number>\d+)|(?P<name>\w)|.", content):
        kind: TokenKind = "number" if part["number"] else "name" if part["name"] else "sign"
        yield Token(kind, part[0], start + part.start(), start + part.end())
    yield Token("sign", "}", start + len(superscript), start + len(superscript))


def normalise_name(name: str) -> str:
    """Return the form that all spellings of a name share: ω₁, omega_1 and omega1 all give omega1."""
    letters = "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKC", name))
    return re.sub("^var(?=phi|epsilon|theta|rho)", "", letters).replace("_", "")
