"""The tree as TeX for amsmath, amssymb and `page/formulas.tex`. It can be read again."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from cayley.formulas.author import nodes as n
from cayley.formulas.author.nodes import Item, Row
from cayley.formulas.vocabulary.commands import FACES

_ESCAPES = {sign: "\\" + sign for sign in "{}%&#_$"}
_ESCAPES |= {"\\": r"{\textbackslash}", "^": r"{\textasciicircum}", "~": r"{\textasciitilde}"}
_ENDS_IN_COMMAND = re.compile(r"(?<!\\)(?:\\\\)*\\[A-Za-z]+$")
# These fonts have only capitals, and show other signs for the rest. A second command stands in there.
_STAND_INS = {"mathbb": "mathbbm", "mathbbm": "mathbbm", "mathcal": "mathpzc", "mathscr": "mathpzc"}


def to_tex(row: Row) -> str:
    """Without braces around the whole, which an environment such as equation leaves."""
    row = stripped(row)
    if len(row) == 1 and isinstance(row[0], n.Group) and len(stripped(row[0].items)) > 1:
        return to_tex(row[0].items)
    return TexWriter().row(row)


def stripped(row: Row) -> Row:
    seen = [k for k, item in enumerate(row) if not isinstance(item, n.Blank)]
    return row[seen[0] : seen[-1] + 1] if seen else ()


def joined(*pieces: str) -> str:
    """A letter must not lengthen the command before it."""
    found: list[str] = []
    for piece in filter(None, pieces):
        if found and piece[0].isalpha() and _ENDS_IN_COMMAND.search(found[-1][-40:]):
            found.append(" ")
        found.append(piece)
    return "".join(found)


def braced(tex: str) -> str:
    return "{" + tex + " " * tex.endswith(r"\{") + "}"


@dataclass(frozen=True)
class TexWriter:
    """`face` is a command that is put on each letter."""

    face: str = ""

    def row(self, row: Iterable[Item]) -> str:
        return joined(*map(self.item, row))

    def item(self, item: Item) -> str:
        match item:
            case n.Symbol():
                return self.symbol(item)
            case n.Blank() | n.Space() | n.Switch():
                return item.tex
            case n.Words():
                return self.words(item)
            case n.Group():
                return self.argument(item)
            case n.Call():
                return self.call(item)
            case n.Scripted():
                return self.scripted(item)
            case n.Sized():
                return self.delimiter(item.command, item.delimiter)
            case n.Fenced():
                return self.fenced(item)
            case n.Table():
                return self.table(item)

    def argument(self, item: Item) -> str:
        return braced(self.row(stripped(n.row_of(item))))

    def symbol(self, symbol: n.Symbol) -> str:
        if not (self.face and symbol.tex.isalnum()):
            return symbol.tex
        return rf"\{self.face.replace('bbm', 'bb') if symbol.tex.isupper() else _STAND_INS[self.face]}{{{symbol.tex}}}"

    def words(self, words: n.Words) -> str:
        tex = re.sub("(?<= ) ", r"\\ ", "".join(_ESCAPES.get(character, character) for character in words.text))
        for style in words.styles or ("text",):
            tex = f"\\{style}{braced(tex)}"
        return tex

    def call(self, call: n.Call) -> str:
        if call.name in _STAND_INS and not _are_capitals(call.arguments[0]):
            writer = replace(self, face=call.name)
            only = n.sole(call.arguments)
            return (
                writer.symbol(only)
                if isinstance(only, n.Symbol) and only.tex.isalnum()
                else writer.argument(call.arguments[0])
            )
        writer = replace(self, face="") if call.name in FACES or call.name.startswith("operatorname") else self
        option = self.row(call.option.items) if call.option else ""
        option = option and f"[{self.argument(call.option or n.Group()) if ']' in option else option}]"
        return f"\\{call.name}{option}" + "".join(map(writer.argument, call.arguments))

    def scripted(self, item: n.Scripted) -> str:
        lower, upper = (self.script(sign, script) for sign, script in (("_", item.lower), ("^", item.upper)))
        primes = "'" * item.primes
        scripts = (lower, primes, upper) if upper else (primes, lower)
        return joined(self.item(item.base) if item.base else "", item.limits, *scripts)

    def script(self, sign: str, script: Item | None) -> str:
        if isinstance(script, n.Symbol) and not self.face and (len(script.tex) == 1 or script.text in "∞∘⊤αβθω"):
            return sign + self.symbol(script)
        return sign + self.argument(script) if script else ""

    def delimiter(self, command: str, delimiter: n.Symbol) -> str:
        return command + delimiter.tex

    def fenced(self, item: n.Fenced) -> str:
        commands = [r"\left", *[r"\middle"] * (len(item.parts) - 1), r"\right"]
        pieces = zip(commands, item.delimiters, [*item.parts, ()], strict=True)
        return joined(*(joined(self.delimiter(command, sign), self.row(part)) for command, sign, part in pieces))

    def table(self, table: n.Table) -> str:
        lines = []
        for k, (cells, gap) in enumerate(zip(table.rows, table.gaps, strict=True)):
            line = " & ".join(self.row(stripped(cell)) for cell in cells)
            is_last = k + 1 == len(table.rows) and k + 1 not in table.row_rules
            end = "" if is_last else r" \\" + (f"[{gap.tex}]" if gap else "")
            # LaTeX would take a bracket or a star for an option of what came before.
            lines.append(r"\hline " * table.row_rules.count(k) + "{}" * (line[:1] in "[*") + line + end)
        body = " ".join(lines) + r" \hline" * table.row_rules.count(len(table.rows))
        return rf"\begin{{{table.name}}}{_columns(table)} {body} \end{{{table.name}}}"


def _are_capitals(item: Item) -> bool:
    row = [part for part in n.row_of(item) if not isinstance(part, n.Blank)]
    return all(isinstance(part, n.Symbol) and part.tex.isalpha() and part.tex.isupper() for part in row)


def _columns(table: n.Table) -> str:
    if table.name == "alignedat":
        return f"{{{(len(table.sides) + 1) // 2}}}"
    sides = "".join("|" * table.column_rules.count(k) + side for k, side in enumerate([*table.sides, ""]))
    return f"{{{sides}}}" if table.name.endswith("array") else ""
