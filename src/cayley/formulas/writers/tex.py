"""Write boxes as TeX for amsmath, amssymb and `templates/page/formulas.tex`. The parser can read the result again."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from cayley.formulas import boxes as b
from cayley.formulas.boxes import LINE, Box
from cayley.formulas.display import Display
from cayley.formulas.vocabulary.commands import BRACKETS, FACES
from cayley.formulas.vocabulary.symbols import BY_CHARACTER
from cayley.formulas.writers.proofreading import proofread

_SIGNS = {character: symbol.tex for character, symbol in BY_CHARACTER.items()}
_SIGNS |= {"·": r"\cdot", "≉": r"\not\approx", "≠": r"\neq", "≥": r"\geq", "≤": r"\leq", ":": "{:}"}
_GREEK = set("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ")
_FACE_COMMANDS = {face: name for name, face in reversed(FACES.items())}
_SPACES = {b.THIN.width: r"\,", 1: r"\quad ", 2: r"\qquad "}
_ESCAPES = {sign: "\\" + sign for sign in "{}%&#_$"}
_ESCAPES |= {"\\": r"{\textbackslash}", "^": r"{\textasciicircum}", "~": r"{\textasciitilde}"}
_ENDS_IN_COMMAND = re.compile(r"(?<!\\)(?:\\\\)*\\[A-Za-z]+$")
# These fonts have only capitals, and show other signs for the rest, which therefore get a fallback font.
_FALLBACK_FONTS = {"mathbb": "mathbbm", "mathbbm": "mathbbm", "mathcal": "mathpzc", "mathscr": "mathpzc"}


def to_tex(box: Box) -> str:
    r"""Return the TeX of a formula, without the braces around the whole that an environment such as equation leaves.

    >>> print(to_tex(b.Row(b.letters("λ"), b.PLUS, b.Scripted(b.letters("x"), upper=b.digits("2")))))
    \lambda + x^{2}
    """
    if not isinstance(box, b.Group):
        tex = TexWriter().item(box).strip()
        proofread(box, re.sub(r"\[[\d.]+ex\]", "", tex), "TeX")
        return tex
    items = _strip(box)
    if len(items) == 1 and isinstance(items[0], b.Group) and len(_strip(items[0])) > 1:
        return to_tex(items[0])
    return TexWriter().row(items)


def lines_to_tex(display: Display) -> list[tuple[str, str]]:
    """Return the left and the right part of each line."""
    return [(to_tex(left), " ".join(map(to_tex, right))) for left, right in display.lines]


def _strip(group: b.Group) -> Sequence[Box]:
    visible = [k for k, item in enumerate(group.items) if not isinstance(item, b.Whitespace)]
    return group.items[visible[0] : visible[-1] + 1] if visible else ()


def _join(pieces: Iterable[str], needs_space: Callable[[str], bool] = str.isalpha) -> str:
    """Join pieces of TeX, with a space wherever a character that `needs_space` would run into a command."""
    joined, last = "", ""
    for piece in filter(None, pieces):
        is_run_on = "\\" in last and needs_space(piece[0]) and _ENDS_IN_COMMAND.search(last[-40:])
        joined, last = joined + (" " + piece if is_run_on else piece), piece
    return joined


def braced(tex: str) -> str:
    return "{" + tex + " " * tex.endswith(r"\{") + "}"


class TexWriter:
    """Write each kind of box. `font` is a command that is put on each letter. A script has no space after a comma."""

    def __init__(self, font: str = "", *, is_script: bool = False) -> None:
        self.font, self.is_script = font, is_script

    def row(self, items: Iterable[Box]) -> str:
        return _join(map(self.item, items))

    def item(self, box: Box) -> str:
        match box:
            case b.Symbol():
                return self.symbol(box)
            case b.Row():
                return self.argument(box) if type(box) is b.Group else _join(map(self.item, box.items), str.isalnum)
            case b.Scripted():
                return self.scripted(box)
            case b.Command():
                return self.command(box)
            case b.Fence():
                return self.fence(box)
            case b.Grid():
                return self.grid(box)
            case b.Space():
                return box.tex or _SPACES[box.width] + "{}" * box.continues
            case b.Whitespace() | b.Switch():
                return box.tex
            case b.Text():
                return self.text(box)
            case b.Sized():
                return self.delimiter(box.command, box.delimiter)
        raise TypeError(f"no TeX for {type(box).__name__}")

    def content(self, box: Box) -> str:
        """Write a box without the braces of a group, and without white space at its ends."""
        return self.row(_strip(box)) if isinstance(box, b.Group) else self.item(box)

    def argument(self, box: Box) -> str:
        return braced(self.content(box))

    def symbol(self, symbol: b.Symbol) -> str:
        if not (tex := symbol.tex):
            return _spell(symbol.characters, symbol.role, symbol.face, self.is_script)
        if not (self.font and tex.isalnum()):
            return tex
        return rf"\{self.font.replace('bbm', 'bb') if tex.isupper() else _FALLBACK_FONTS[self.font]}{{{tex}}}"

    def text(self, box: b.Text) -> str:
        tex = re.sub("(?<= ) ", r"\\ ", "".join(_ESCAPES.get(character, character) for character in box.text))
        for style in box.styles or ("text",):
            tex = f"\\{style}{braced(tex)}"
        return tex

    def command(self, box: b.Command) -> str:
        if box.name in _FALLBACK_FONTS and not all(map(_is_capital, b.visible_items(box.body))):
            writer, only = TexWriter(box.name), b.sole_item(box.body)
            is_single = isinstance(only, b.Symbol) and only.tex.isalnum()
            return writer.item(only) if only and is_single else writer.argument(box.body)
        writer = TexWriter() if box.name in FACES or box.name.startswith("operatorname") else self
        option = box.option and self.row(b.items_of(box.option))
        option = f"[{self.argument(box.option) if ']' in option else option}]" if box.option and option else ""
        return f"\\{box.name}{option}" + "".join(map(writer.argument, box.arguments))

    def scripted(self, box: b.Scripted) -> str:
        lower, upper, primes = self.script("_", box.lower), self.script("^", box.upper), "'" * box.primes
        return self.item(box.base) + box.limits + (lower + primes + upper if upper else primes + lower)

    def script(self, sign: str, box: Box | None) -> str:
        if isinstance(box, b.Symbol) and box.tex and not self.font and (len(box.tex) == 1 or box.text in "∞∘⊤αβθω"):
            return sign + self.symbol(box)
        return sign + type(self)(self.font, is_script=True).argument(box) if box else ""

    def delimiter(self, command: str, delimiter: b.Symbol) -> str:
        return command + (delimiter.tex or delimiter.text)

    def fence(self, box: b.Fence) -> str:
        if not box.is_stretched:
            return f"({self.item(box.body)})"
        commands = [r"\left", *[r"\middle"] * (len(box.sections) - 1), r"\right"]
        sections = (self.row(s.items) if isinstance(s, b.Group) else self.item(s) for s in (*box.sections, b.EMPTY))
        pairs = zip(map(self.delimiter, commands, box.delimiters), sections, strict=True)
        return _join(piece for pair in pairs for piece in pair)

    def grid(self, grid: b.Grid) -> str:
        lines, name = [], grid.environment
        for k, (cells, gap) in enumerate(zip(grid.cells, _row_gaps(grid), strict=True)):
            line = " & ".join([r"\displaystyle " * (not grid.gaps and c.is_tall) + self.content(c) for c in cells])
            is_last = k + 1 == len(grid.cells) and k + 1 not in grid.row_rules
            end = "" if is_last else r" \\" + (gap and f"[{gap}]")
            # LaTeX would take a bracket or a star for an option of what came before.
            lines.append(r"\hline " * grid.row_rules.count(k) + "{}" * (line[:1] in "[*") + line + end)
        body = " ".join(lines) + r" \hline" * grid.row_rules.count(len(grid.cells))
        tex = rf"\begin{{{name}}}{_column_specification(grid)} {body} \end{{{name}}}"
        is_fenced = grid.brackets and name not in BRACKETS
        return rf"\left{grid.brackets[0]}{tex}\right{grid.brackets[1]}" if is_fenced else tex


@lru_cache(maxsize=4096)
def _spell(text: str, role: str, face: str, is_script: bool) -> str:
    """Return the TeX of a generated symbol, in the commands that pandoc can also convert for Word."""
    match role:
        case "letter" if text in _GREEK:
            return rf"\boldsymbol{{{_SIGNS[text]}}}" if face == "bold" else _SIGNS[text]
        case "letter" if not text.isascii():
            return rf"\text{{{text}}}"
        case "letter":
            return text if face == "italic" and len(text) == 1 else rf"\{_FACE_COMMANDS[face]}{{{text}}}"
        case "function":
            return f"\\{text}" if text in ("det", "gcd", "deg", "sin", "cos", "ln") else rf"\operatorname{{{text}}}"
        case "binary" | "relation":
            return f" {_SIGNS.get(text, text)} "
        case "punctuation" if text != ":":
            return text + " " * (text == "," and not is_script)
    return _SIGNS.get(text, text)


def _is_capital(box: Box) -> bool:
    return isinstance(box, b.Symbol) and box.tex.isalpha() and box.tex.isupper()


def _row_gaps(grid: b.Grid) -> Iterator[str]:
    """Yield the extra space after each row. LaTeX would set the tall rows of a generated grid too close."""
    if grid.gaps:
        return (gap.tex if gap else "" for gap in grid.gaps)
    tall = [height > 1.5 * LINE for height in (*grid.row_heights, 0)]
    return ("2.7ex" if tall[k] else "0.8ex" if tall[k + 1] else "" for k in range(len(grid.cells)))


def _column_specification(grid: b.Grid) -> str:
    if grid.environment == "alignedat":
        return f"{{{(len(grid.alignment) + 1) // 2}}}"
    columns = "".join("|" * grid.column_rules.count(k) + side for k, side in enumerate([*grid.alignment, ""]))
    return f"{{{columns}}}" if grid.environment.endswith("array") else ""
