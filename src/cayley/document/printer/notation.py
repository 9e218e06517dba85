"""Names as symbols: the author's parameters, and our own letters, which give way to them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from cayley.document.printer.boxes import Atom, digits, glued, script
from cayley.reading.mathematics.tokens import GREEK

_GREEK = GREEK | {"ε": "varepsilon", "φ": "varphi"}
_SPELT = {name.removeprefix("var"): letter for letter, name in _GREEK.items()} | {"ϕ": "φ", "ϵ": "ε", "µ": "μ"}
_SCRIPT_CAPITALS = {"𝒞": "C", "𝒪": "O", "ℒ": "L", "𝒵": "Z"}
_ACCENTS = {"\u0304": "bar", "\u0303": "tilde", "\u0302": "hat", "\u0307": "dot"}
_WIDTHS = {"mωψφ": 0.88, "MWN": 1.08, "w": 0.75, "ijlt": 0.42, "IJ": 0.62, "scerzτζξε": 0.5}

# What a lower-case letter of ours becomes when a parameter has taken it. Vectors and matrices turn bold instead.
_STAND_INS = dict(zip("acdgiknmrfhαβφψλξεστωΔΓΦ", "αγδγικνμρηηγηχμσηδρθνΛΘΨ", strict=True))


def letter_box(letter: str) -> Atom:
    width = next((w for letters, w in _WIDTHS.items() if letter in letters), 0.86 if letter.isupper() else 0.6)
    if letter in _SCRIPT_CAPITALS:
        return Atom(rf"\mathcal{{{_SCRIPT_CAPITALS[letter]}}}", width, symbol=True)
    if letter in _GREEK:
        return Atom("\\" + _GREEK[letter], width, symbol=True)
    return Atom(letter if letter.isascii() else rf"\text{{{letter}}}", width, symbol=True)


def _word(text: str, style: str) -> Atom:
    if re.fullmatch(r"[-0-9,]+", text):
        return digits(text)
    text = _SPELT.get(text, text)
    if len(text) == 1:
        return letter_box(text)
    if not text.isascii():
        return glued(*(letter_box(letter) for letter in text.replace("_", ",")))
    return Atom(rf"\{style}{{{text.replace('_', ',')}}}", sum(letter_box(c).width for c in text))


def _stem_and_subscript(name: str) -> tuple[str, str]:
    stem, _, subscript = unicodedata.normalize("NFKC", name).partition("_")
    if not subscript and (numbered := re.fullmatch(r"(\D+)([0-9]+)", stem)):
        stem, subscript = numbered[1], numbered[2]
    return _SPELT.get(stem, stem), subscript


class Notation:
    def __init__(self, names: Iterable[str], symbols: Mapping[str, str] | None = None, imaginary: str = "j") -> None:
        self._symbols, self.imaginary = symbols or {}, imaginary
        self._parts: dict[str, tuple[str, str]] = {}
        for name in names:
            parts = _stem_and_subscript(name)
            # x1 and x_1 must not look alike.
            self._parts[name] = (parts[0], parts[1] + "'") if parts in self._parts.values() else parts
        self._taken = {(stem, bool(subscript)) for stem, subscript in self._parts.values()}

    def is_declared(self, name: str) -> bool:
        return name in self._parts

    def declared(self, name: str) -> Atom:
        stem, subscript = self._parts[name]
        return _subscripted(_word(stem, "mathit"), subscript)

    def chosen(self, letter: str) -> str:
        """The letter that the author's conventions have in the place of ours."""
        return self._symbols.get(letter, letter)

    def letter(self, letter: str, subscripted: bool = False) -> Atom:
        is_given_away = letter in self._symbols.values() and letter not in self._symbols
        letter = self.chosen(letter)
        if (letter, subscripted) not in self._taken and not is_given_away:
            return letter_box(letter)
        stand_in = _STAND_INS.get(letter)
        if stand_in and (stand_in, subscripted) not in self._taken:
            return letter_box(stand_in)
        plain = letter_box(letter)
        style = "mathrm" if letter == "e" else "mathbf" if letter.isascii() else "boldsymbol"
        return Atom(rf"\{style}{{{plain.tex}}}", plain.width + 0.15, symbol=True)

    def label(self, label: str) -> Atom:
        """A letter, then perhaps accents, `_subscript` and `(arguments)`; or a letter and `^superscript`."""
        if label[1:2] == "^":
            exponent = glued(*(self.letter(c) if c.isalpha() else digits(c) for c in label[2:]))
            return glued(self.letter(label[0]), script("^", exponent))
        parts = re.fullmatch(r"(.)([\u0300-\u0307]*)(?:_([^(]+))?(?:\((.*)\))?", unicodedata.normalize("NFD", label))
        if parts is None or label[0].isdigit():
            return digits(label)
        letter, accents, subscript, arguments = parts.groups(default="")
        box = self.letter(letter, bool(subscript))
        for accent in accents:
            box = Atom(rf"\{_ACCENTS[accent]}{{{box.tex}}}", box.width)
        box = _subscripted(box, subscript)
        if not arguments:
            return box
        inner = [self.label(argument) for argument in arguments.split(",")]
        width = box.width + 0.35 + sum(argument.width + 0.45 for argument in inner)
        return Atom(f"{box.tex}({', '.join(argument.tex for argument in inner)})", width, symbol=True)


def _subscripted(stem: Atom, subscript: str) -> Atom:
    box = glued(stem, script("_", _word(subscript, "mathrm"))) if subscript else stem
    return Atom(box.tex, box.width, symbol=True)
