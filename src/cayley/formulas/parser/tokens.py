"""A formula as commands, runs of white space and single characters."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from cayley.formulas.author.nodes import Space
from cayley.formulas.errors import FormulaError, ill_formed
from cayley.formulas.vocabulary.shorthands import ALIASES

_TOKEN = re.compile(r"(?s)\\[A-Za-z]+|\\.|%[^\n]*\n?|[ \t\r\n]+|.")
_AFTER_NUMBER = re.compile(r"[0-9](?: |~|\\[,; ])?$")
_LENGTH = re.compile(r"([-+]?(?:[0-9]{1,4}(?:\.[0-9]{0,5})?|\.[0-9]{1,5})) ?(em|ex|mu|pt|bp|px|pc|mm|cm|in)")
_EMS = {"em": 1, "ex": 0.43, "mu": 1 / 18, "pt": 1 / 11, "bp": 1 / 11, "px": 1 / 11, "pc": 12 / 11}
_EMS |= {"mm": 0.259, "cm": 2.59, "in": 6.57}
_NARROWEST, _WIDEST = -10, 40
_MOST_PUT_BACK = 200_000


def tokenized(tex: str) -> list[str]:
    """Without its comments."""
    tokens, position = [], 0
    while found := _TOKEN.match(tex, position):
        token, position = found[0], found.end()
        if token[0] != "%":
            tokens.append("\\ " if token[0] == "\\" and token[1:].isspace() else token)
        elif not _is_comment(token, tex[max(found.start() - 3, 0) : found.start()]):
            tokens.append(r"\%")
            position = found.start() + 1
    return tokens


def _is_comment(rest: str, before: str) -> bool:
    """After a number, % may be meant as a percent sign, which must not be lost."""
    if rest.endswith("\n") and not before[-1:].isdigit():
        return True
    if not rest.endswith("\n") and _AFTER_NUMBER.search(before):
        return False
    raise FormulaError(
        rest.strip(), r"found %; a percent sign is \%, and a comment follows a space and ends a line of the formula"
    )


def length(typed: str) -> Space | None:
    """Its `tex` is the length alone."""
    if not (found := _LENGTH.fullmatch(typed.strip())):
        return None
    ems = float(found[1]) * _EMS[found[2]]
    if not _NARROWEST <= ems <= _WIDEST:
        raise FormulaError(found[0], f"the length {found[0]} is not between {_NARROWEST}em and {_WIDEST}em")
    return Space(found[1] + found[2], ems)


class Tokens:
    """What is still to be read. Its end is the empty token."""

    def __init__(self, tex: str, deepest: int) -> None:
        self._rest = tokenized(unicodedata.normalize("NFC", tex))[::-1]
        self._levels_left, self._put_back = deepest, 0

    def peek(self) -> str:
        return ALIASES.get(self._rest[-1], self._rest[-1]) if self._rest else ""

    def take(self) -> str:
        """As it was typed."""
        return self._rest.pop() if self._rest else ""

    def skip_blanks(self) -> str:
        skipped = ""
        while self._rest and self._rest[-1][0] in " \t\r\n":
            skipped += self._rest.pop()
        return skipped

    def takes(self, token: str) -> bool:
        """Whether it came next, perhaps after white space."""
        if found := self.comes(token):
            self.skip_blanks()
            self.take()
        return found

    def comes(self, *tokens: str) -> bool:
        blanks = self.skip_blanks()
        found = self.peek() in tokens
        self._rest += ["\n" if "\n" in blanks else " "] * bool(blanks)
        return found

    def ahead(self, pattern: str) -> re.Match[str] | None:
        """Takes what matches, if it is within the next few tokens."""
        found = re.match(pattern, "".join(self._rest[:-24:-1]))
        left = found.end() if found else 0
        while left > 0:
            left -= len(self.take())
        return found

    def put_back(self, command: str, tokens: list[str]) -> None:
        self._put_back += len(tokens)
        if self._put_back > _MOST_PUT_BACK:
            raise FormulaError(command, f"with {command} written out, this formula is longer than the limit")
        self._rest += tokens[::-1]

    def argument(self, command: str) -> list[str]:
        """Unread, and without its braces."""
        self.skip_blanks()
        if self.peek() in ("", "}", "&", "\\\\", "^", "_"):
            raise ill_formed(command, "lacks an argument")
        return self._until("}", command) if (token := self.take()) == "{" else [token]

    def word(self, command: str) -> str:
        return "".join("".join(self.argument(command)).split())

    def option(self, command: str) -> list[str] | None:
        return self._until("]", command) if self.takes("[") else None

    def _until(self, end: str, command: str) -> list[str]:
        found, depth = [], 0
        while (token := self.take()) != end or depth:
            depth += (token == "{") - (token == "}")
            if not token or depth < 0:
                raise ill_formed(command, f"lacks its closing {end}")
            found.append(token)
        return found

    @contextmanager
    def deeper(self, command: str) -> Iterator[None]:
        if not self._levels_left:
            raise FormulaError(command, "this formula is nested deeper than the limit")
        self._levels_left -= 1
        yield
        self._levels_left += 1
