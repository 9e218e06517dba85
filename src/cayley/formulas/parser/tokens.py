"""Split TeX into commands, runs of white space and single characters."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cayley.formulas.boxes import Space
from cayley.formulas.errors import FormulaError, ill_formed
from cayley.formulas.vocabulary.shorthands import ALIASES

_TOKEN = re.compile(r"(?s)\\[A-Za-z]+|\\.|%[^\n]*\n?|[ \t\r\n]+|.")
_AFTER_NUMBER = re.compile(r"[0-9](?: |~|\\[,; ])?$")
_LENGTH = re.compile(r"([-+]?(?:[0-9]{1,4}(?:\.[0-9]{0,5})?|\.[0-9]{1,5})) ?(em|ex|mu|pt|bp|px|pc|mm|cm|in)")
_EMS = {"em": 1, "ex": 0.43, "mu": 1 / 18, "pt": 1 / 11, "bp": 1 / 11, "px": 1 / 11, "pc": 12 / 11}
_EMS |= {"mm": 0.259, "cm": 2.59, "in": 6.57}
_MIN_LENGTH, _MAX_LENGTH = -10, 40
_MAX_PUSHED_BACK = 200_000


def tokenise(tex: str) -> list[str]:
    """Return the tokens, without the comments."""
    tokens, position = [], 0
    while match := _TOKEN.match(tex, position):
        token, position = match[0], match.end()
        if token[0] != "%":
            tokens.append("\\ " if token[0] == "\\" and token[1:].isspace() else token)
        elif not _is_comment(token, tex[max(match.start() - 3, 0) : match.start()]):
            tokens.append(r"\%")
            position = match.start() + 1
    return tokens


def _is_comment(rest: str, before: str) -> bool:
    """Return whether a % starts a comment. After a number it may be a percent sign, which must not be lost."""
    if rest.endswith("\n") and not before[-1:].isdigit():
        return True
    if not rest.endswith("\n") and _AFTER_NUMBER.search(before):
        return False
    raise FormulaError(
        rest.strip(), r"found %; a percent sign is \%, and a comment follows a space and ends a line of the formula"
    )


def parse_length(typed: str) -> Space | None:
    """Return the space for a length such as 2em, or None if it is not one. Its `tex` is the length alone."""
    if not (match := _LENGTH.fullmatch(typed.strip())):
        return None
    ems = float(match[1]) * _EMS[match[2]]
    if not _MIN_LENGTH <= ems <= _MAX_LENGTH:
        raise FormulaError(match[0], f"the length {match[0]} is not between {_MIN_LENGTH}em and {_MAX_LENGTH}em")
    return Space(ems, match[1] + match[2])


class TexTokens:
    """The stream of tokens that are still to be parsed. At its end it gives the empty token."""

    def __init__(self, tex: str, max_depth: int) -> None:
        self._rest = tokenise(unicodedata.normalize("NFC", tex))[::-1]
        self._levels_left, self._pushed_back = max_depth, 0

    def peek(self) -> str:
        return ALIASES.get(self._rest[-1], self._rest[-1]) if self._rest else ""

    def take(self) -> str:
        """Take the next token as it was typed, whereas `peek` resolves an alias."""
        return self._rest.pop() if self._rest else ""

    def skip_blanks(self) -> str:
        blanks = ""
        while self._rest and self._rest[-1][0] in " \t\r\n":
            blanks += self._rest.pop()
        return blanks

    def take_while(self, test: Callable[[str], bool]) -> str:
        taken = ""
        while self._rest and test(self._rest[-1]):
            taken += self._rest.pop()
        return taken

    def accept(self, token: str) -> bool:
        """Take the token if it comes next, perhaps after white space, and return whether it did."""
        if is_next := self.is_next(token):
            self.skip_blanks()
            self.take()
        return is_next

    def is_next(self, *tokens: str) -> bool:
        blanks = self.skip_blanks()
        is_next = self.peek() in tokens
        self._rest += ["\n" if "\n" in blanks else " "] * bool(blanks)
        return is_next

    def match(self, pattern: str) -> re.Match[str] | None:
        """Take the text that matches the pattern, if it lies within the next few tokens."""
        match = re.match(pattern, "".join(self._rest[:-24:-1]))
        left = match.end() if match else 0
        while left > 0:
            left -= len(self.take())
        return match

    def push_back(self, command: str, tokens: list[str]) -> None:
        self._pushed_back += len(tokens)
        if self._pushed_back > _MAX_PUSHED_BACK:
            raise FormulaError(command, f"with {command} written out, this formula is longer than the limit")
        self._rest += tokens[::-1]

    def argument(self, command: str) -> list[str]:
        """Take the tokens of an argument, unparsed and without its braces."""
        self.skip_blanks()
        if self.peek() in ("", "}", "&", "\\\\", "^", "_"):
            raise ill_formed(command, "lacks an argument")
        return self._until("}", command) if (token := self.take()) == "{" else [token]

    def word(self, command: str) -> str:
        return "".join("".join(self.argument(command)).split())

    def option(self, command: str) -> list[str] | None:
        return self._until("]", command) if self.accept("[") else None

    def _until(self, end: str, command: str) -> list[str]:
        tokens, depth = [], 0
        while (token := self.take()) != end or depth:
            depth += (token == "{") - (token == "}")
            if not token or depth < 0:
                raise ill_formed(command, f"lacks its closing {end}")
            tokens.append(token)
        return tokens

    @contextmanager
    def nested(self, command: str) -> Iterator[None]:
        if not self._levels_left:
            raise FormulaError(command, "this formula is nested deeper than the limit")
        self._levels_left -= 1
        yield
        self._levels_left += 1
