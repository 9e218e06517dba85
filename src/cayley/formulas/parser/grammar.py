"""The recursive-descent parser of TeX formulas."""

import unicodedata

from cayley.formulas import boxes as b
from cayley.formulas.boxes import EMPTY, Box, Group, Scripted, Space, Switch, Symbol, sole_item
from cayley.formulas.errors import FormulaError, ill_formed, unknown_command
from cayley.formulas.parser.expansion import expand_next
from cayley.formulas.parser.switches import apply_switches
from cayley.formulas.parser.tables import parse_environment, parse_lines
from cayley.formulas.parser.text import parse_text, require_glyph
from cayley.formulas.parser.tokens import TexTokens, parse_length
from cayley.formulas.vocabulary import commands
from cayley.formulas.vocabulary.colours import BASIC, parse_colour
from cayley.formulas.vocabulary.symbols import BY_CHARACTER, DELIMITERS, SYMBOLS

MAX_DEPTH = 40
_LIMITS = (r"\limits", r"\nolimits")
_SCRIPTS = ("^", "_", "'", *_LIMITS)


def parse(tex: str, max_depth: int = 2 * MAX_DEPTH) -> Group:
    r"""Parse an author's formula. The default depth leaves room for what is put around one that has been accepted.

    >>> parse(r"{1 \over x}").plain
    '(1)/(x)'
    """
    parser = TexParser(TexTokens(tex, max_depth))
    formula = parse_lines(parser)
    if stray := parser.tokens.take():
        raise ill_formed(stray, "closes nothing")
    return Group(*b.items_of(formula))


class TexParser:
    """Build boxes from tokens, accepting only the vocabulary. `templates.py` adapts it to the formulas of templates."""

    ends: tuple[str, ...] = ("", "}", "&", "\\\\", "$", r"\)", r"\end", r"\middle", r"\right")

    def __init__(self, tokens: TexTokens) -> None:
        self.tokens = tokens

    def row(self, command: str) -> Box:
        """Parse up to the end of a group or a cell, and leave that token. `command` is named in an error."""
        items: list[Box] = []
        with self.tokens.nested(command):
            while (token := self.next_token()) not in self.ends:
                if token in _SCRIPTS:
                    self._attach_script(items)
                elif token in commands.ACCENT_NAMES and items and isinstance(items[-1], Symbol):
                    items[-1] = b.command(commands.ACCENT_NAMES[self.tokens.take()], items[-1])
                elif blanks := self.tokens.skip_blanks():
                    items.append(b.Whitespace("\n" if "\n" in blanks else " "))
                else:
                    items.append(self.item())
        return self.make_row(items)

    def make_row(self, items: list[Box]) -> Box:
        return apply_switches(items)

    def row_until(self, command: str, end: str) -> Box:
        row = self.row(command)
        if (token := self.tokens.take()) != end:
            raise ill_formed(command, f"lacks its {end}" + f" before {token}" * bool(token))
        return row

    def row_from(self, command: str, tokens: list[str]) -> Box:
        self.tokens.push_back(command, [*tokens, "}"])
        return self.row_until(command, "}")

    def argument(self, command: str) -> Box:
        self.tokens.skip_blanks()
        if (tokens := expand_next(self.tokens)) is not None:
            group = self.row_from(command, tokens)
            return only if isinstance(only := sole_item(group), Symbol) else group
        if self.tokens.peek() in (*self.ends, "^", "_", *_LIMITS, *commands.INFIXES):
            raise ill_formed(command, "lacks an argument")
        if self.tokens.accept("{"):
            return self.row_until(command, "}")
        if self.tokens.accept("'"):
            return SYMBOLS[r"\prime"]
        with self.tokens.nested(command):
            item = self.item()
        if isinstance(item, Switch):
            raise ill_formed(command, f"needs braces around {item.tex} and what follows it")
        return item

    def next_token(self) -> str:
        """Expand any shorthands, and return the token that then comes next without taking it."""
        while True:
            command = self.tokens.peek()
            if (tokens := expand_next(self.tokens)) is None:
                return command
            self.tokens.push_back(command, tokens)

    def _attach_script(self, items: list[Box]) -> None:
        """Add a script to the last item. A second script of one kind starts an item without a base."""
        sign, place = self.tokens.take(), len(items) - 1
        while place >= 0 and isinstance(items[place], b.Whitespace):
            place -= 1
        last = items[place] if place >= 0 and not isinstance(items[place], Switch | Space) else EMPTY
        scripted = last if isinstance(last, Scripted) else Scripted(last)
        if sign not in _LIMITS and (scripted.lower if sign == "_" else scripted.upper):
            scripted = Scripted(EMPTY)
        elif last is not EMPTY:
            del items[place:]
        items.append(self.with_script(scripted, sign))

    def with_script(self, box: Scripted, sign: str) -> Scripted:
        base, limits = box.base, sign if sign in _LIMITS else box.limits
        if sign in _LIMITS:
            role = commands.ROLES.get(base.name) if isinstance(base, b.Command) else getattr(base, "role", "")
            base = base if role in b.OPERATORS else b.command("mathop", base)
        lower = self.argument(sign) if sign == "_" else box.lower
        upper = self.argument(sign) if sign == "^" else box.upper
        return Scripted(base, lower, upper, box.primes + (sign == "'"), limits)

    def item(self) -> Box:
        token, typed = self.tokens.peek(), self.tokens.take()
        if token == "{":
            return self.row_until(typed, "}")
        if token in SYMBOLS:
            return SYMBOLS[token]
        if token in commands.SPACES:
            return Space(commands.SPACES[token] / 18, token)
        if token[0] == "\\":
            return self._switch(token) or self._command(token, typed)
        if token == "#":
            raise FormulaError(token, r"found #, which is typed \# in a formula")
        if token.isascii() and token.isalnum():
            return Symbol(token, "number" if token.isdigit() else "letter", tex=token)
        return b.Text(require_glyph(token))

    def _switch(self, token: str) -> Switch | None:
        if token == r"\color":
            model, name = "".join(self.tokens.option(token) or []), self.tokens.word(token)
            value = parse_colour(model, name)
            return Switch(rf"\color{{{name}}}" if name in BASIC else rf"\color[HTML]{{{value}}}", "colour", value)
        if token in commands.FACE_SWITCHES:
            return Switch(token, "face", commands.FACE_SWITCHES[token])
        kind = "style" if token in commands.STYLES else "infix" if token in commands.INFIXES else None
        return Switch(token, kind, token[1:].removesuffix("style")) if kind else None

    def _command(self, token: str, typed: str) -> Box:
        if token[1:] in commands.ARGUMENTS:
            return self._with_arguments(token[1:], typed)
        if token in commands.TEXTS:
            return parse_text(self, typed)
        if token in commands.DELIMITER_SIZES:
            return b.Sized(token, self._delimiter(typed))
        if token in commands.LENGTHS:
            return self._space(typed)
        if token == r"\left":
            return self._fence()
        if token == r"\begin":
            return parse_environment(self)
        if token == r"\not":
            return self._negation()
        raise ill_formed(typed, "must begin a row of an array") if token == r"\hline" else unknown_command(typed)

    def _with_arguments(self, name: str, typed: str) -> Box:
        name += "*" * (name == "operatorname" and self.tokens.accept("*"))
        if name == "smash" and self.tokens.match(r"\[[tb]\]"):
            return Group(*b.items_of(self.argument(typed)))
        if typed == r"\cfrac":
            self.tokens.match(r"\[[lr]\]")
        tokens = self.tokens.option(typed) if name == "sqrt" or name in commands.ARROWS else None
        option = self.row_from(typed, tokens) if tokens else None
        arguments = [self.argument(typed) for _ in range(commands.ARGUMENTS[name])]
        if name == "mathop" and isinstance(inner := sole_item(arguments[0]), b.Command) and inner.name == "mathrm":
            return b.command("operatorname" if self.tokens.accept(r"\nolimits") else "operatorname*", inner.body)
        return b.command(name, *arguments, option=option)

    def _space(self, command: str) -> Space:
        self.tokens.accept("*")
        match = self.tokens.match(r"\s*(?:\{([^{}]*)\}|([-+]?[0-9.]+ ?[a-z]{2}))")
        if not (space := match and parse_length(match[1] or match[2] or "")):
            raise ill_formed(command, "needs a length such as 2em or 5pt")
        return Space(space.width, (r"\mspace" if space.tex.endswith("mu") else r"\hspace") + f"{{{space.tex}}}")

    def _delimiter(self, command: str) -> Symbol:
        self.tokens.skip_blanks()
        token = self.tokens.peek()
        token = self.tokens.word(command) if token == "{" else self.tokens.take() and token
        token = BY_CHARACTER[token].tex if token in BY_CHARACTER else token
        if token not in DELIMITERS:
            raise ill_formed(command, "needs a bracket, a bar or a full stop after it")
        return DELIMITERS[token]

    def _fence(self) -> b.Fence:
        delimiters, sections, end = [self._delimiter(r"\left")], [], r"\middle"
        while end == r"\middle":
            sections.append(self.row(r"\left"))
            if (end := self.tokens.take()) not in (r"\middle", r"\right", ""):
                raise ill_formed(r"\left", rf"lacks its \right before {end}")
            delimiters.append(self._delimiter(end) if end else DELIMITERS["."])
        return b.Fence(*sections, delimiters=delimiters)

    def _negation(self) -> Box:
        argument = self.argument(r"\not")
        sign = sole_item(argument)
        if not isinstance(sign, Symbol) or sign.role != "relation" or sign.tex.startswith(r"\not"):
            return b.command("cancel", argument)
        return Symbol(unicodedata.normalize("NFC", sign.text + "\u0338"), "relation", tex=r"\not" + sign.tex)
