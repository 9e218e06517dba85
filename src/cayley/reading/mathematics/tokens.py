"""The tokens of an expression, whichever program or page it was copied from."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

GREEK = {
    letter: unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA").lower()
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
GREEK |= {letter: GREEK[letter.lower()].capitalize() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_SUPERSCRIPTS, _SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
# Each character has one replacement, so that positions stay as they are.
_PLAIN = str.maketrans("−–—‐‑‒﹣－·⋅×∗∙÷∕⁄\u200b\ufeff\u2061\u2062", "--------*****///    ")
NAME = rf"[^\W\d_{_SUPERSCRIPTS}{_SUBSCRIPTS}{_VULGAR}][^\W{_SUPERSCRIPTS}{_VULGAR}]*"
_TOKEN = re.compile(
    r"(?P<blank>\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z])|\\[,;:! ]"
    r"|(?:np|numpy)\.(?:float|u?int|complex)[0-9]+(?=\()|(?:np|numpy|sp|sym|sympy|math)\.(?=[A-Za-z]))"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)"
    rf"|(?P<raised>[⁺⁻]?[{_SUPERSCRIPTS}]+)|(?P<vulgar>[{_VULGAR}])"
    r"|\\\[(?P<spelt>[A-Za-z]+)\]"
    r"|(?P<tex>(?:\\(?:mathrm|mathit|operatorname|text)\{\w+\}|\\[A-Za-z]+|[^\W\d_](?=_\{))(?:_(?:\{\w+\}|\w))?)"
    rf"|(?P<name>{NAME})|\*\*|\S"
)
_TEX_SIGNS = {"cdot": "*", "times": "*", "frac": r"\frac", "dfrac": r"\frac", "tfrac": r"\frac"}


@dataclass(frozen=True)
class Token:
    kind: Literal["number", "name", "sign", "raised", "vulgar"]
    text: str
    start: int
    is_tex: bool = False


def plain(text: str) -> str:
    """With the ordinary minus, times and slash."""
    return text.translate(_PLAIN)


def tokens(text: str) -> list[Token]:
    found = []
    for match in _TOKEN.finditer(plain(text)):
        kind, word, start = match.lastgroup, match[0], match.start()
        if kind == "tex":
            word = re.sub(r"\\(mathrm|mathit|operatorname|text)|[\\{}]", "", word)
            found.append(
                Token("sign", _TEX_SIGNS[word], start) if word in _TEX_SIGNS else Token("name", word, start, True)
            )
        elif kind == "spelt":
            found.append(Token("name", re.sub("^capital(.)", lambda m: m[1].upper(), match["spelt"].lower()), start))
        elif kind in ("raised", "vulgar"):
            found.append(
                Token("raised" if kind == "raised" else "vulgar", plain(unicodedata.normalize("NFKC", word)), start)
            )
        elif kind in ("number", "name"):
            found.append(Token("number" if kind == "number" else "name", word.replace("*^", "e"), start))
        elif kind is None:
            found.append(Token("sign", word, start))
    return found


def spelling(name: str) -> str:
    """What the ways to write one name have in common: ω₁, omega_1 and omega1."""
    letters = "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKC", name))
    return re.sub("^var(?=phi|epsilon|theta|rho)", "", letters).replace("_", "")
