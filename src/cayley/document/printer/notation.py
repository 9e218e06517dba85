"""Convert names to symbols. A built-in letter is replaced if the author uses it for a parameter."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

from cayley.algebra.field.functions import IMAGINARY, PI, exp
from cayley.algebra.field.scalar import ONE, Scalar, variable
from cayley.algebra.models.symbols import FIRST_GENERATED
from cayley.formulas import nodes as n
from cayley.formulas.nodes import Face, Name, Node
from cayley.reading.expressions.tokens import GREEK

_GREEK_LETTERS = {name: letter for letter, name in GREEK.items()} | {"ϕ": "φ", "ϵ": "ε", "µ": "μ"}
_SCRIPT_CAPITALS = {"𝒞": "C", "𝒪": "O", "ℒ": "L", "𝒵": "Z"}
# The replacement for a built-in letter that a parameter uses. Vectors and matrices turn bold instead.
_FALLBACK_LETTERS = dict(zip("acdgiknmrfhαβφψλξεστωΔΓΦ", "αγδγικνμρηηγηχμσηδρθνΛΘΨ", strict=True))
# The letters that no page defines, with their values: the variables, the constants, the order n, the indices, ℒ and 𝒵.
_GIVEN = {x: variable(x) for x in "sztkτ"} | {"e": exp(ONE), "I": ONE, "π": PI} | dict.fromkeys("nijℒ𝒵")
_LABEL = re.compile(r"(.)([\u0300-\u0307]*)(?:_([^(]+))?(?:\((.*)\))?")


def _stem_and_subscript(name: str) -> tuple[str, str]:
    stem, _, subscript = unicodedata.normalize("NFKC", name).partition("_")
    if not subscript and (numbered := re.fullmatch(r"(\D+)([0-9]+)", stem)):
        stem, subscript = numbered[1], numbered[2]
    return _GREEK_LETTERS.get(stem, stem), _GREEK_LETTERS.get(subscript, subscript).replace("_", ",")


class Notation:
    """The symbols of one case. `variable` is the letter that s stands for in a template."""

    def __init__(
        self, names: Iterable[str], symbols: Mapping[str, str] | None = None, imaginary: str = "j", variable: str = "s"
    ) -> None:
        self._symbols, self._variable = symbols or {}, variable
        self.imaginary = Name(imaginary, "upright", value=IMAGINARY, is_given=True)
        self._names: dict[str, Name] = {}
        self._parts: dict[str, tuple[str, str]] = {}
        for name in names:
            parts = _stem_and_subscript(name)
            # x1 and x_1 must not look alike.
            self._parts[name] = (parts[0], parts[1] + "'") if parts in self._parts.values() else parts
        self._taken = {(stem, bool(subscript)) for stem, subscript in self._parts.values()}

    @staticmethod
    @lru_cache(maxsize=64)
    def shared(
        names: tuple[str, ...], symbols: tuple[tuple[str, str], ...], imaginary: str, variable: str
    ) -> "Notation":
        """Return one instance for all cases with these arguments, so that they share its cache."""
        return Notation(names, dict(symbols), imaginary, variable)

    def declared(self, parameter: Scalar) -> Name:
        """Return the name of a parameter, a block or a signal. A signal's name may end in primes or a time index."""
        g = parameter.generator
        name, _, step = g.name.rstrip("'").partition("(")
        stem, subscript = self._parts.get(name) or _stem_and_subscript(name)
        stem, face = self._letter(stem, bool(subscript)) if g.position >= FIRST_GENERATED else (stem, "italic")
        order = g.name.count("'")
        dots = {1: "\u0307", 2: "\u0308"}.get(order, "")
        return Name(stem, face, dots, subscript, step[:-1], parameter, is_given=True, order=order * (order > 2))

    def symbol(self, parameter: Scalar) -> Node:
        """Return the symbol of a parameter. The derivative of i or j is written di/dt, as a dot would not show."""
        name = self.declared(parameter)
        if name.stem not in ("i", "j") or not name.accents:
            return name
        d, t, plain = Name("d", is_given=True), Name("t", is_given=True), replace(name, accents="", value=None)
        above, below = (d, t) if name.accents == "\u0307" else (n.Power(d, n.integer(2)), n.Power(t, n.integer(2)))
        return n.KnownValue(n.Fraction(n.Product((above, plain)), n.Product((d, below))), parameter)

    def chosen(self, letter: str) -> str:
        """Return the letter that the author's `symbols` substitute for a built-in one."""
        return self._symbols.get(letter, letter)

    def _letter(self, letter: str, subscripted: bool = False) -> tuple[str, Face]:
        if letter in _SCRIPT_CAPITALS:
            return _SCRIPT_CAPITALS[letter], "script"
        is_given_away = letter in self._symbols.values() and letter not in self._symbols
        letter = self.chosen(letter)
        if (letter, subscripted) not in self._taken and not is_given_away:
            return letter, "italic"
        fallback = _FALLBACK_LETTERS.get(letter)
        if fallback and (fallback, subscripted) not in self._taken:
            return fallback, "italic"
        return letter, "upright" if letter == "e" else "bold"

    def name(self, label: str, value: n.Value | None = None) -> Name:
        """Return the name for a label, which is a letter with optional accents, `_subscript` and `(arguments)`."""
        if label not in self._names:
            self._names[label] = self._name(label)
        return self._names[label] if value is None else replace(self._names[label], value=value)

    def _name(self, label: str) -> Name:
        parts = _LABEL.fullmatch(label := unicodedata.normalize("NFD", label))
        assert parts is not None, label
        letter, accents, subscript, arguments = parts.groups(default="")
        subscript = re.sub(r"(?<![a-z])[ijkn](?![a-z])", lambda index: self._letter(index[0])[0], subscript)
        arguments = re.sub(r"(?<![\w])\w", lambda x: self._letter(x[0])[0] if x[0].isalpha() else x[0], arguments)
        stem, face = self._letter(letter, bool(subscript))
        is_given = label in _GIVEN or letter == "δ"
        return Name(stem, face, accents, subscript, arguments, _GIVEN.get(label), is_given, label)

    def typed(self, label: str) -> Name:
        """Return the name for a label typed in a template, where s stands for the system's variable."""
        if label == "ⅉ":
            return self.imaginary
        return self.name(re.sub(r"(?<![^(,])s(?![^,)])", self._variable, label))

    def variable(self, x: Scalar) -> Name:
        """Return the name of a variable. The unknown entries of a renamed matrix take its new letter."""
        name = self.name(label := x.generator.name, x)
        if "_" in label and label[0] not in self._symbols and label[0].upper() in self._symbols:
            stem, face = self._letter(self.chosen(label[0].upper()).lower(), subscripted=True)
            return replace(name, stem=stem, face=face)
        return name

    def label(self, label: str, value: n.Value | None = None) -> Node:
        """Return the node for a name, or for a letter with `^exponent`, as in e^At."""
        if label[1:2] != "^":
            return self.name(label, value)
        exponent = label[2:]
        factors = tuple(map(self.name, exponent)) if exponent.isalpha() else (n.integer(int(exponent)),)
        power = n.Power(self.name(label[0]), n.Product(factors))
        return power if value is None else n.KnownValue(power, value)
