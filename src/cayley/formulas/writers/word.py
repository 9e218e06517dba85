"""The tree as the TeX that pandoc can turn into Word's equations, which get no colours and no rules."""

from dataclasses import replace

from cayley.formulas.author import nodes as n
from cayley.formulas.author.nodes import Item, Row
from cayley.formulas.author.writers.tex import TexWriter, braced
from cayley.formulas.vocabulary.commands import ARROWS, ARROWS_OVER, ARROWS_UNDER, BRACKETS, ROLES, SPACES
from cayley.formulas.vocabulary.symbols import DELIMITERS

_RENAMED = {"mathbbm": "mathbb", "mathpzc": "mathcal", "mathnormal": "mathit", "hphantom": "phantom"}
_RENAMED |= {"dbinom": "binom", "tbinom": "binom"}
_AS_THEY_ARE = ("smash", "mathclap", "mathllap", "mathrlap", *(name for name in ROLES if name.startswith("math")))
_ESCAPES = {sign: "\\" + sign for sign in "{}%&#_$"} | {"\\": "∖", "~": "∼"}
_TABLES = {"alignedat": "aligned", "smallmatrix": "matrix", "vmatrix": "matrix", "Vmatrix": "matrix"}
_UNKNOWN_TO_PANDOC = r"""
    \circledS \diagup \diagdown \S \P \surd \ldotp \varsupsetneq \varsubsetneqq \varsupsetneqq \shortmid \nshortmid
    \shortparallel \nshortparallel \thicksim \thickapprox \lvertneqq \gvertneqq \square
"""
_RIGID = set("/\\↑↓↕⇑⇓⇕")


def to_word(row: Row) -> str:
    return _WordWriter().row(row)


class _WordWriter(TexWriter):
    def item(self, item: Item) -> str:
        if isinstance(item, n.Switch):
            return item.tex if item.value in ("display", "text") else ""
        if isinstance(item, n.Space) and (item.tex not in SPACES or item.tex in (r"\!", r"\enspace")):
            return r"\text{" + "\u00a0" * max(round(3 * item.ems), 1) + "}" if item.ems > 0 else ""
        return super().item(item)

    def symbol(self, symbol: n.Symbol) -> str:
        if symbol.text == "mod":
            return r"{\;\mathrm{mod}\;}"
        if symbol.text.endswith("\u0338") or symbol.tex in _UNKNOWN_TO_PANDOC.split():
            return rf"\text{{{symbol.text}}}"
        return symbol.text if symbol.tex.startswith(r"\not") else symbol.tex

    def words(self, words: n.Words) -> str:
        text = "".join(_ESCAPES.get(character, character) for character in words.text)
        return f"\\{(*words.styles, 'text')[0]}{braced(text)}"

    def call(self, call: n.Call) -> str:
        name, first, last = call.name, self.argument(call.arguments[0]), call.arguments[-1]
        if name in ARROWS:
            arrow = rf"\overset{first}{{{ARROWS[name]}}}"
            return rf"\underset{self.argument(call.option)}{{{arrow}}}" if call.option else arrow
        if name in ARROWS_UNDER or name == "overleftrightarrow":
            return (
                rf"\{name.partition('left')[0].partition('right')[0]}set{{{(ARROWS_UNDER | ARROWS_OVER)[name]}}}{first}"
            )
        if name in _AS_THEY_ARE or name == "vphantom":
            return "{}" if name == "vphantom" else first
        if name.startswith("operatorname") and not all(map(_is_spelling, n.row_of(last))):
            return rf"\mathrm{first}"
        if name == "cancelto":
            return rf"{{\cancel{self.argument(last)}}}^{{\nearrow {first}}}".join("{}")
        option = f"[{self.argument(call.option)}]" if call.option else ""
        rest = "".join(map(self.argument, call.arguments[1:]))
        return f"\\{_RENAMED.get(name, name)}{option}{first}{rest}"

    def scripted(self, item: n.Scripted) -> str:
        base = item.base or n.Group()
        if isinstance(base, n.Call) and base.name == "mathop" and item.limits != r"\nolimits":
            for name, script in (("underset", item.lower), ("overset", item.upper)):
                base = n.Call(name, (script, base)) if script else base
            item = n.Scripted(base, primes=item.primes)
        primes = [n.Symbol(r"\prime", "′")] * item.primes
        upper = n.Group((*primes, *n.row_of(item.upper or n.Group()))) if primes else item.upper
        limits = item.limits if isinstance(base, n.Symbol) and (item.lower or upper) else ""
        return super().scripted(n.Scripted(base, item.lower, upper, limits=limits))

    def delimiter(self, command: str, delimiter: n.Symbol) -> str:
        if delimiter.text in _RIGID:
            return {r"\left": rf"\left.{delimiter.tex}", r"\right": rf"{delimiter.tex}\right."}.get(
                command, delimiter.tex
            )
        if command in (r"\left", r"\middle", r"\right"):
            return command + delimiter.tex
        return command.removesuffix("m") + delimiter.tex if delimiter.text else ""

    def table(self, table: n.Table) -> str:
        name = _TABLES.get(table.name, table.name)
        plain = replace(table, name=name, gaps=(None,) * len(table.rows), row_rules=(), column_rules=())
        if name == "subarray":
            return r"\substack{" + r" \\ ".join(self.argument(n.Group(row[0])) for row in table.rows) + "}"
        if table.name in ("vmatrix", "Vmatrix"):
            return self.fenced(n.Fenced(tuple(DELIMITERS[tex] for tex in BRACKETS[table.name]), ((plain,),)))
        return super().table(plain)


def _is_spelling(item: Item) -> bool:
    return isinstance(item, n.Blank) or getattr(item, "tex", "").isalnum() or getattr(item, "tex", "") == r"\,"
