"""The grammar of a formula."""

import unicodedata
from dataclasses import replace

from cayley.formulas.author.nodes import (
    Blank,
    Call,
    Fenced,
    Group,
    Item,
    Row,
    Scripted,
    Sized,
    Space,
    Switch,
    Symbol,
    Words,
    row_of,
    sole,
)
from cayley.formulas.errors import FormulaError, ill_formed, unknown
from cayley.formulas.parser.expansion import accent_name, expansion
from cayley.formulas.parser.switches import finished
from cayley.formulas.parser.tables import environment, lines
from cayley.formulas.parser.text import checked, words
from cayley.formulas.parser.tokens import Tokens, length
from cayley.formulas.vocabulary import commands
from cayley.formulas.vocabulary.colours import BASIC, colour
from cayley.formulas.vocabulary.symbols import BY_CHARACTER, DELIMITERS, SYMBOLS

DEEPEST = 40
_ENDS = ("", "}", "&", "\\\\", "$", r"\)", r"\end", r"\middle", r"\right")
_LIMITS = (r"\limits", r"\nolimits")
_SCRIPTS = ("^", "_", "'", *_LIMITS)
_OPERATORS = ("large", "integral", "function", "limit")


def parse(tex: str, deepest: int = 2 * DEEPEST) -> Row:
    """The default leaves room for what is put around a formula after it has been read."""
    parser = Parser(Tokens(tex, deepest))
    row = lines(parser)
    if stray := parser.tokens.take():
        raise ill_formed(stray, "closes nothing")
    return row


class Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens

    def row(self, command: str) -> Row:
        """Up to the end of a group or a cell, which is not taken."""
        items: list[Item] = []
        with self.tokens.deeper(command):
            while (token := self._next()) not in _ENDS:
                if token in _SCRIPTS:
                    self._attach(items)
                elif (name := accent_name(token)) and items and isinstance(items[-1], Symbol):
                    self.tokens.take()
                    items[-1] = Call(name, (items[-1],))
                else:
                    items.append(self._item())
        return finished(items)

    def closed(self, command: str, end: str) -> Row:
        row = self.row(command)
        if (found := self.tokens.take()) != end:
            raise ill_formed(command, f"lacks its {end}" + f" before {found}" * bool(found))
        return row

    def read(self, command: str, tokens: list[str]) -> Group:
        self.tokens.put_back(command, [*tokens, "}"])
        return Group(self.closed(command, "}"))

    def argument(self, command: str) -> Item:
        self.tokens.skip_blanks()
        if (tokens := expansion(self.tokens)) is not None:
            group = self.read(command, tokens)
            return only if isinstance(only := sole(group.items), Symbol) else group
        if self.tokens.peek() in (*_ENDS, "^", "_", *_LIMITS, *commands.INFIXES):
            raise ill_formed(command, "lacks an argument")
        if self.tokens.takes("{"):
            return Group(self.closed(command, "}"))
        if self.tokens.takes("'"):
            return SYMBOLS[r"\prime"]
        with self.tokens.deeper(command):
            item = self._item()
        if isinstance(item, Switch):
            raise ill_formed(command, f"needs braces around {item.tex} and what follows it")
        return item

    def _next(self) -> str:
        while True:
            command = self.tokens.peek()
            if (tokens := expansion(self.tokens)) is None:
                return command
            self.tokens.put_back(command, tokens)

    def _attach(self, items: list[Item]) -> None:
        """A second script of one kind starts an item without a base."""
        sign, place = self.tokens.take(), len(items) - 1
        while place >= 0 and isinstance(items[place], Blank):
            place -= 1
        base = items[place] if place >= 0 and not isinstance(items[place], Switch | Space) else None
        scripted = base if isinstance(base, Scripted) else Scripted(base)
        if sign not in _LIMITS and (scripted.lower if sign == "_" else scripted.upper):
            base, scripted = None, Scripted(None)
        if base:
            del items[place:]
        items.append(self._scripted(scripted, sign))

    def _scripted(self, item: Scripted, sign: str) -> Scripted:
        if sign == "'":
            return replace(item, primes=item.primes + 1)
        if sign in _LIMITS:
            base = item.base
            role = commands.ROLES.get(base.name) if isinstance(base, Call) else getattr(base, "role", "")
            return replace(item, limits=sign, base=base if role in _OPERATORS else Call("mathop", (base or Group(),)))
        script = self.argument(sign)
        return replace(item, lower=script) if sign == "_" else replace(item, upper=script)

    def _item(self) -> Item:
        if blanks := self.tokens.skip_blanks():
            return Blank("\n" if "\n" in blanks else " ")
        token, typed = self.tokens.peek(), self.tokens.take()
        if token == "{":
            return Group(self.closed(typed, "}"))
        if token in SYMBOLS:
            return SYMBOLS[token]
        if token in commands.SPACES:
            return Space(token, commands.SPACES[token] / 18)
        if token[0] == "\\":
            return self._switch(token) or self._command(token, typed)
        if token == "#":
            raise FormulaError(token, r"found #, which is typed \# in a formula")
        return Symbol(token, token) if token.isascii() and token.isalnum() else Words(checked(token))

    def _switch(self, token: str) -> Switch | None:
        if token == r"\color":
            model, name = "".join(self.tokens.option(token) or []), self.tokens.word(token)
            value = colour(model, name)
            return Switch(rf"\color{{{name}}}" if name in BASIC else rf"\color[HTML]{{{value}}}", "colour", value)
        if token in commands.FACE_SWITCHES:
            return Switch(token, "face", commands.FACE_SWITCHES[token])
        kind = "style" if token in commands.STYLES else "infix" if token in commands.INFIXES else None
        return Switch(token, kind, token[1:].removesuffix("style")) if kind else None

    def _command(self, token: str, typed: str) -> Item:
        if token[1:] in commands.ARGUMENTS:
            return self._call(token[1:], typed)
        if token in commands.TEXTS:
            return words(self, typed)
        if token in commands.SIZES:
            return Sized(token, self._delimiter(typed))
        if token in commands.LENGTHS:
            return self._space(typed)
        if token == r"\left":
            return self._fenced()
        if token == r"\begin":
            return environment(self)
        if token == r"\not":
            return self._negated()
        raise ill_formed(typed, "must begin a row of an array") if token == r"\hline" else unknown(typed)

    def _call(self, name: str, typed: str) -> Item:
        name += "*" * (name == "operatorname" and self.tokens.takes("*"))
        if name == "smash" and self.tokens.ahead(r"\[[tb]\]"):
            return Group(row_of(self.argument(typed)))
        if typed == r"\cfrac":
            self.tokens.ahead(r"\[[lr]\]")
        option = self.tokens.option(typed) if name == "sqrt" or name in commands.ARROWS else None
        read = self.read(typed, option) if option else None
        arguments = tuple(self.argument(typed) for _ in range(commands.ARGUMENTS[name]))
        if name == "mathop" and isinstance(inner := sole(arguments), Call) and inner.name == "mathrm":
            return Call("operatorname" if self.tokens.takes(r"\nolimits") else "operatorname*", inner.arguments)
        return Call(name, arguments, read)

    def _space(self, command: str) -> Space:
        self.tokens.takes("*")
        found = self.tokens.ahead(r"\s*(?:\{([^{}]*)\}|([-+]?[0-9.]+ ?[a-z]{2}))")
        if not (space := found and length(found[1] or found[2] or "")):
            raise ill_formed(command, "needs a length such as 2em or 5pt")
        return Space((r"\mspace" if space.tex.endswith("mu") else r"\hspace") + f"{{{space.tex}}}", space.ems)

    def _delimiter(self, command: str) -> Symbol:
        self.tokens.skip_blanks()
        token = self.tokens.peek()
        token = self.tokens.word(command) if token == "{" else self.tokens.take() and token
        token = BY_CHARACTER[token].tex if token in BY_CHARACTER else token
        if token not in DELIMITERS:
            raise ill_formed(command, "needs a bracket, a bar or a full stop after it")
        return DELIMITERS[token]

    def _fenced(self) -> Fenced:
        delimiters, parts, end = [self._delimiter(r"\left")], [], r"\middle"
        while end == r"\middle":
            parts.append(self.row(r"\left"))
            if (end := self.tokens.take()) not in (r"\middle", r"\right", ""):
                raise ill_formed(r"\left", rf"lacks its \right before {end}")
            delimiters.append(self._delimiter(end) if end else DELIMITERS["."])
        return Fenced(tuple(delimiters), tuple(parts))

    def _negated(self) -> Item:
        argument = self.argument(r"\not")
        sign = sole(row_of(argument))
        if not isinstance(sign, Symbol) or sign.role != "relation" or sign.tex.startswith(r"\not"):
            return Call("cancel", (argument,))
        return Symbol(r"\not" + sign.tex, unicodedata.normalize("NFC", sign.text + "\u0338"), "relation")
