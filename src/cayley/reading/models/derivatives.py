"""Normalise the notations for derivatives and time shifts: both d²y/dt² and y(k+2) become the name y''."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from cayley.algebra.field.functions import FUNCTIONS
from cayley.reading.expressions.tokens import GREEK, Token, normalise_name, tokenise
from cayley.reading.text.source import Text

MAX_ORDER = 20
_NAME = r"\\?[^\W\d_²³][^\W_²³]*(?:_\{\w+\}|_\w+)?"
_SUBSCRIPT = r"(?:_\{\w+\}|_[^\W_]+|[\d₀-₉]+)?"
_ORDER = r"(?:\^?\{?(\d{1,2})\}?|([²³]))?"
_D = r"(?:\\mathrm\{d\}|d)"
_DOTS = {"\u0307": 1, "\u0308": 2, "\u20db": 3}
_NOT_SMOOTH = ("abs", "sign", "sgn", "sat", "max", "min", "floor", "step", "impulse", "ramp")


def _primed(name: str, order: int) -> str:
    return f" {name.strip()}" + "'" * min(order, MAX_ORDER + 1)


def _leibniz(match: re.Match[str]) -> str:
    orders = [int(unicodedata.normalize("NFKC", match[k] or match[k + 1] or "1")) for k in (1, 4)]
    return _primed(match[3], orders[0]) if orders[0] == orders[1] else match[0]


_NOTATIONS = (
    (rf"\\[dt]?frac\s*\{{\s*{_D}{_ORDER}\s*({_NAME})(?:\(t\))?\s*\}}\s*\{{\s*{_D}\s*t{_ORDER}\s*\}}", _leibniz),
    (rf"(?<![^\W\d]){_D}{_ORDER} ?({_NAME})(?:\(t\))?\s*/\s*{_D}t{_ORDER}(?!\w)", _leibniz),
    (rf"\\(d{{1,4}})ot\s*\{{\s*({_NAME})\s*\}}({_SUBSCRIPT})", lambda m: _primed(m[2] + m[3], len(m[1]))),
    (rf"\\(d{{1,4}})ot(?![A-Za-z])\s*((?:\\[A-Za-z]+|[^\W\d_]){_SUBSCRIPT})", lambda m: _primed(m[2], len(m[1]))),
    (rf"([\u0307\u0308\u20db])({_SUBSCRIPT})", lambda m: m[2] + "'" * _DOTS[m[1]]),
    (r"(?<=[^\W_])_?(d{1,3})ot(?!\w)", lambda m: "'" * len(m[1])),
    (r"(?<=[\w}])\^\{\((\d{1,2})\)\}", lambda m: "'" * min(int(m[1]), MAX_ORDER + 1)),
    (r"\^\{?((?:\\prime\s*)+)\}?", lambda m: "'" * m[1].count("prime")),
    (r"_\{(k\s*[-+]\s*\d+)\}", lambda m: f"({m[1]})"),
)


def to_prime_notation(text: Text, *, discrete: bool) -> Text:
    value = "".join(
        unicodedata.normalize("NFD", c) if unicodedata.decomposition(c)[-4:] in ("0307", "0308") else c
        for c in text.value
    )
    value = value.translate(str.maketrans({"′": "'", "’": "'", "″": "''", '"': "''", "‴": "'''", "$": " ", "&": " "}))
    for pattern, primed in (*_NOTATIONS, *[(r"_\{k\}|_k(?!\w)", lambda _: "(k)")] * discrete):
        value = re.sub(pattern, lambda match: primed(match).ljust(len(match[0])), value)  # noqa: B023
    return text.with_value(value)


def has_time_shift(text: str) -> bool:
    return bool(re.search(r"[\w}]\s*[(\[]\s*[kn]\s*[-+−]\s*\d+\s*[)\]]|_\{k\s*[-+]", text))


def is_exponent(following: str) -> bool:
    """Return whether this token makes the e before it the base of an exponential. In e² it is a signal."""
    return following in ("^", "**") or any(unicodedata.category(c) == "Lm" for c in following)


@dataclass(frozen=True)
class SignalLexer:
    """A tokeniser for equations. Every name is a signal, except parameters, blocks and reserved words that are not
    `listed`.
    """

    parameters: Collection[str]
    blocks: Collection[str]
    listed: Collection[str]
    is_discrete: bool

    def tokenise(self, text: Text) -> list[Token]:
        """Tokenise an equation. A signal is one token, with a prime for each order or a backtick for each delay."""
        pending, tokens = [part for token in tokenise(text.value) for part in self._split_product(token)][::-1], []
        while pending:
            token = pending.pop()
            if token.text in ("'", "`"):
                raise text.error(
                    "this prime follows no signal; differentiate one signal at a time, as in y'", token.start
                )
            if token.text in self.blocks and [t.text for t in pending[-3:]] in ([")", "s", "("], [")", "z", "("]):
                del pending[-3:]
            elif self.is_signal(token, pending[-1].text if pending else ""):
                order = self._order(token, pending, text)
                end = len(text.value[: pending[-1].start if pending else None].rstrip())
                token = replace(token, text=token.text + "'" * order + "`" * -order, end=end, is_tex=False)
            tokens.append(token)
        return tokens

    def is_signal(self, token: Token, following: str = "") -> bool:
        name = token.text
        if token.kind != "name" or name in self.blocks or self._is_parameter(name):
            return False
        if name == "e" and is_exponent(following):
            return False
        reserved = ("pi", "ln", "t", *(("k", "z") if self.is_discrete else ("s",)))
        is_reserved = normalise_name(name) in reserved or name.lower().replace("arc", "a") in FUNCTIONS
        return not is_reserved or normalise_name(name) in self.listed

    def _is_parameter(self, name: str) -> bool:
        return any(normalise_name(name) == normalise_name(declared) for declared in self.parameters)

    def _split_product(self, token: Token) -> Iterator[Token]:
        """Split a name that starts with a parameter: ky is k times y, and mg is a product of two parameters."""
        name = token.text
        may_split = self.is_signal(token) and normalise_name(name) not in self.listed and name not in GREEK.values()
        for length in range(len(name) - 1, 0, -1) if may_split else ():
            first, rest = token.split(length)
            if self._is_parameter(first.text) and first.text[-1] != "_" and rest.text[0].isalpha():
                parts = list(self._split_product(rest))
                last = parts[-1].text
                if re.fullmatch(r"[^\W\d_]_?\d*", last) or last in GREEK.values() or not self.is_signal(parts[-1]):
                    yield from (first, *parts)
                    return
        yield token

    def _order(self, token: Token, pending: list[Token], text: Text) -> int:
        order = 0
        while pending and pending[-1].text == "'" and pending.pop():
            order += 1
        if order and self.is_discrete:
            raise text.error(
                f"found a derivative in discrete time, expected a later value such as {token.text}(k+1)", token.start
            )
        ahead = " ".join(t.text for t in pending[:-6:-1])
        shift = re.match(r"[(\[] [knt] (?:([-+]) (\d{1,3}) )?[)\]]" if self.is_discrete else r"\( t ()()\)", ahead)
        if shift:
            del pending[-len(shift[0].split()) :]
            order += int(shift[1] + shift[2]) if shift[1] else 0
        elif token.text in _NOT_SMOOTH and ahead.startswith("("):
            raise text.error(f"found {token.text}, expected a smooth function: {', '.join(FUNCTIONS)}", token.start)
        elif re.match(r"[(\[] [knt] [-+]", ahead):
            advice = "a whole number of steps" if self.is_discrete else "no delay; a recurrence needs time: discrete"
            raise text.error(f"found {token.text} at another time, expected {advice}", token.start)
        if abs(order) > MAX_ORDER:
            raise text.error(f"this passes the limit of {MAX_ORDER} on the order", token.start)
        return order
