"""Write a parsed formula as the TeX that pandoc can convert to Word's equations, which get no colours and no rules."""

from cayley.formulas import boxes as b
from cayley.formulas.boxes import Box
from cayley.formulas.vocabulary.commands import ARROWS, ARROWS_OVER, ARROWS_UNDER, ROLES, SPACES
from cayley.formulas.vocabulary.symbols import delimiters_of
from cayley.formulas.writers.atoms import superscript
from cayley.formulas.writers.tex import TexWriter, braced

_RENAMED = {"mathbbm": "mathbb", "mathpzc": "mathcal", "mathnormal": "mathit", "hphantom": "phantom"}
_RENAMED |= {"dbinom": "binom", "tbinom": "binom"}
_IGNORED = ("smash", "mathclap", "mathllap", "mathrlap", *(name for name in ROLES if name.startswith("math")))
_ESCAPES = {sign: "\\" + sign for sign in "{}%&#_$"} | {"\\": "∖", "~": "∼"}
_ENVIRONMENTS = {"alignedat": "aligned", "smallmatrix": "matrix", "vmatrix": "matrix", "Vmatrix": "matrix"}
_UNKNOWN_TO_PANDOC = r"""
    \circledS \diagup \diagdown \S \P \surd \ldotp \varsupsetneq \varsubsetneqq \varsupsetneqq \shortmid \nshortmid
    \shortparallel \nshortparallel \thicksim \thickapprox \lvertneqq \gvertneqq \square
"""
_RIGID = set("/\\↑↓↕⇑⇓⇕")


def to_word(formula: Box) -> str:
    return _WordWriter().row(b.items_of(formula))


class _WordWriter(TexWriter):
    def item(self, box: Box) -> str:
        if isinstance(box, b.Switch):
            return box.tex if box.value in ("display", "text") else ""
        if isinstance(box, b.Space) and (box.tex not in SPACES or box.tex in (r"\!", r"\enspace")):
            return r"\text{" + "\u00a0" * max(round(3 * box.width), 1) + "}" if box.width > 0 else ""
        return super().item(box)

    def symbol(self, symbol: b.Symbol) -> str:
        if symbol.text == "mod":
            return r"{\;\mathrm{mod}\;}"
        if symbol.text.endswith("\u0338") or symbol.tex in _UNKNOWN_TO_PANDOC.split():
            return rf"\text{{{symbol.text}}}"
        return symbol.text if symbol.tex.startswith(r"\not") else symbol.tex

    def text(self, box: b.Text) -> str:
        text = "".join(_ESCAPES.get(character, character) for character in box.text)
        return f"\\{(*box.styles, 'text')[0]}{braced(text)}"

    def command(self, box: b.Command) -> str:
        name, first = box.name, self.argument(box.arguments[0])
        if name in ARROWS:
            arrow = rf"\overset{first}{{{ARROWS[name]}}}"
            return rf"\underset{self.argument(box.option)}{{{arrow}}}" if box.option else arrow
        if name in ARROWS_UNDER or name == "overleftrightarrow":
            side = "under" if name in ARROWS_UNDER else "over"
            return rf"\{side}set{{{(ARROWS_UNDER | ARROWS_OVER)[name]}}}{first}"
        if name in _IGNORED or name == "vphantom":
            return "{}" if name == "vphantom" else first
        if name.startswith("operatorname") and not all(map(_is_part_of_name, b.visible_items(box.body))):
            return rf"\mathrm{first}"
        if name == "cancelto":
            return rf"{{\cancel{self.argument(box.body)}}}^{{\nearrow {first}}}".join("{}")
        option = f"[{self.argument(box.option)}]" if box.option else ""
        return f"\\{_RENAMED.get(name, name)}{option}{first}" + "".join(map(self.argument, box.arguments[1:]))

    def scripted(self, box: b.Scripted) -> str:
        base = b.Group() if box.base is b.EMPTY else box.base
        if isinstance(base, b.Command) and base.name == "mathop" and box.limits != r"\nolimits":
            for name, script in (("underset", box.lower), ("overset", box.upper)):
                base = b.command(name, script, base) if script else base
            box = b.Scripted(base, primes=box.primes)
        upper = superscript(box)
        limits = box.limits if isinstance(base, b.Symbol) and (box.lower or upper) else ""
        return super().scripted(b.Scripted(base, box.lower, upper, limits=limits))

    def delimiter(self, command: str, delimiter: b.Symbol) -> str:
        tex = delimiter.tex
        if delimiter.text in _RIGID:
            return {r"\left": rf"\left.{tex}", r"\right": rf"{tex}\right."}.get(command, tex)
        if command in (r"\left", r"\middle", r"\right"):
            return command + tex
        return command.removesuffix("m") + tex if delimiter.text else ""

    def grid(self, grid: b.Grid) -> str:
        name = _ENVIRONMENTS.get(grid.environment, grid.environment)
        if name == "subarray":
            return r"\substack{" + r" \\ ".join(self.argument(row[0]) for row in grid.cells) + "}"
        plain = b.Grid(grid.cells, "", environment=name, alignment=grid.alignment, gaps=[None] * len(grid.cells))
        if grid.environment in ("vmatrix", "Vmatrix"):
            return self.fence(b.Fence(plain, delimiters=delimiters_of(grid.brackets)))
        return super().grid(plain)


def _is_part_of_name(box: Box) -> bool:
    return getattr(box, "tex", "").isalnum() or getattr(box, "tex", "") == r"\,"
