"""Names as symbols: the author's parameters, and our own letters, which give way to them."""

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
# What a lower-case letter of ours becomes when a parameter has taken it. Vectors and matrices turn bold instead.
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
    """`variable` is the letter that a template's s stands for."""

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
        """One for all the cases that are alike in these, so that what it has worked out is kept."""
        return Notation(names, dict(symbols), imaginary, variable)

    def declared(self, parameter: Scalar) -> Name:
        """Or a block, or a signal, whose name may end in primes or in its step."""
        g = parameter.generator
        name, _, step = g.name.rstrip("'").partition("(")
        stem, subscript = self._parts.get(name) or _stem_and_subscript(name)
        stem, face = self._letter(stem, bool(subscript)) if g.position >= FIRST_GENERATED else (stem, "italic")
        order = g.name.count("'")
        dots = {1: "\u0307", 2: "\u0308"}.get(order, "")
        return Name(
            stem,
            face,
            accents=dots,
            subscript=subscript,
            arguments=step[:-1],
            value=parameter,
            is_given=True,
            order=order * (order > 2),
        )

    def symbol(self, parameter: Scalar) -> Node:
        """A dot on i or j would not be seen, so their derivatives are di/dt."""
        name = self.declared(parameter)
        if name.stem not in ("i", "j") or not name.accents:
            return name
        d, t, plain = Name("d", is_given=True), Name("t", is_given=True), replace(name, accents="", value=None)
        above, below = (d, t) if name.accents == "\u0307" else (n.Power(d, n.integer(2)), n.Power(t, n.integer(2)))
        return n.KnownValue(n.Fraction(n.Product((above, plain)), n.Product((d, below))), parameter)

    def chosen(self, letter: str) -> str:
        """The letter that the author's conventions have in the place of ours."""
        return self._symbols.get(letter, letter)

    def _letter(self, letter: str, subscripted: bool = False) -> tuple[str, Face]:
        if letter in _SCRIPT_CAPITALS:
            return _SCRIPT_CAPITALS[letter], "script"
        is_given_away = letter in self._symbols.values() and letter not in self._symbols
        letter = self.chosen(letter)
        if (letter, subscripted) not in self._taken and not is_given_away:
            return letter, "italic"
        stand_in = _FALLBACK_LETTERS.get(letter)
        if stand_in and (stand_in, subscripted) not in self._taken:
            return stand_in, "italic"
        return letter, "upright" if letter == "e" else "bold"

    def name(self, label: str, value: n.Value | None = None) -> Name:
        """A letter, then perhaps accents, `_subscript` and `(arguments)`."""
        if label not in self._names:
            self._names[label] = self._name(label)
        x = self._names[label]
        return (
            x
            if value is None
            else Name(
                x.stem,
                x.face,
                accents=x.accents,
                subscript=x.subscript,
                arguments=x.arguments,
                value=value,
                is_given=x.is_given,
                label=x.label,
            )
        )

    def _name(self, label: str) -> Name:
        parts = _LABEL.fullmatch(label := unicodedata.normalize("NFD", label))
        assert parts is not None, label
        letter, accents, subscript, arguments = parts.groups(default="")
        subscript = re.sub(r"(?<![a-z])[ijkn](?![a-z])", lambda index: self._letter(index[0])[0], subscript)
        arguments = re.sub(r"(?<![\w])\w", lambda x: self._letter(x[0])[0] if x[0].isalpha() else x[0], arguments)
        stem, face = self._letter(letter, bool(subscript))
        return Name(
            stem,
            face,
            accents=accents,
            subscript=subscript,
            arguments=arguments,
            value=_GIVEN.get(label),
            is_given=label in _GIVEN or letter == "δ",
            label=label,
        )

    def typed(self, label: str) -> Name:
        """For a template, whose s is the system's variable."""
        if label == "ⅉ":
            return self.imaginary
        return self.name(re.sub(r"(?<![^(,])s(?![^,)])", self._variable, label))

    def variable(self, x: Scalar) -> Name:
        """The unknown entries of a matrix follow its letter."""
        name = self.name(label := x.generator.name, x)
        if "_" in label and label[0] not in self._symbols and label[0].upper() in self._symbols:
            stem, face = self._letter(self.chosen(label[0].upper()).lower(), subscripted=True)
            return replace(name, stem=stem, face=face)
        return name

    def label(self, label: str, value: n.Value | None = None) -> Node:
        """A name; or a letter and `^exponent`, as in e^At."""
        if label[1:2] != "^":
            return self.name(label, value)
        exponent = label[2:]
        factors = tuple(map(self.name, exponent)) if exponent.isalpha() else (n.integer(int(exponent)),)
        power = n.Power(self.name(label[0]), n.Product(factors))
        return power if value is None else n.KnownValue(power, value)
