"""Parse the formulas of templates: a subset of TeX, with placeholders and \\new, in which each letter is a name."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from cayley.formulas import boxes as b
from cayley.formulas import nodes as n
from cayley.formulas.boxes import Box
from cayley.formulas.errors import FormulaError, unknown_command
from cayley.formulas.parser.grammar import MAX_DEPTH, TexParser
from cayley.formulas.parser.tokens import TexTokens
from cayley.formulas.typesetting import box_of

# In Markdown, a formula is replaced by its number between two private-use characters.
PLACEHOLDER = re.compile("\ue013(\\d+)\ue013")
_ARGUMENTS = r"\s*\((?:\s*[A-Za-z0]\s*(?:\+\s*1\s*)?,)*\s*[A-Za-z0]\s*(?:\+\s*1\s*)?\)"
_ACCENTS = {r"\bar": "\u0304", r"\tilde": "\u0303", r"\hat": "\u0302", r"\dot": "\u0307", r"\ddot": "\u0308"}
_SPECIAL_LETTERS = {r"\mathrm{j}": "ⅉ"} | {rf"\mathcal{{{plain}}}": x for plain, x in zip("COLZ", "𝒞𝒪ℒ𝒵", strict=True)}
_RELATIONS = {"=": "=", "<": "<", ">": ">", r"\geq": "≥", r"\leq": "≤", r"\neq": "≠", r"\approx": "≈"}
_SYMBOLS: dict[str, Box] = {
    **{command: b.relation(sign) for command, sign in _RELATIONS.items()},
    **{"\\" + name: b.function_name(name) for name in ("det", "sin", "cos", "ln", "deg", "gcd")},
    **{"+": b.PLUS, "-": b.MINUS, r"\pm": b.PLUS_MINUS, "/": b.SLASH, r"\cdot": b.DOT, r"\times": b.TIMES},
    **{",": b.COMMA, ".": b.punctuation("."), r"\dots": b.DOTS, r"\cdots": b.Symbol("⋯", "inner", 1.4)},
    **{r"\,": b.THIN, r"\quad": b.QUAD, r"\qquad": b.WIDE, r"\mathsf{T}": b.TRANSPOSED, r"\mathit{d}": b.letters("d")},
    **{r"\partial": b.Symbol("∂", "prefix", 0.6), r"\sum": b.large_operator("∑"), r"\int": b.large_operator("∫")},
}


def placeholder_for(number: int) -> str:
    return f"\ue013{number}\ue013"


@dataclass(frozen=True)
class TemplateFormula:
    """A parsed formula, with the parts that the template marks as `introduced` by \\new."""

    box: Box
    introduced: tuple[Box, ...]


def parse_template_formula(tex: str, name: Callable[[str], n.Name], slot: Callable[[int], Box]) -> TemplateFormula:
    """Parse a formula, or raise `FormulaError` if it is outside the subset.

    `name` returns the name for a label such as a_0 or φ(s), and `slot` the box for the number of a placeholder.
    """
    parser = _TemplateParser(TexTokens(tex, MAX_DEPTH), name, slot)
    return TemplateFormula(parser.row_until("$", ""), tuple(parser.introduced))


def equalities(box: Box) -> Iterator[tuple[str, b.Row, b.Row]]:
    """Yield each = or ≈ with its two sides. A comma, a word or another relation ends a side."""
    sides: list[list[Box]] = [[]]
    signs = []
    for item in box.items if type(box) is b.Row else [box]:
        if _separates(item) or isinstance(item, b.Text):
            signs.append(item.text)
            sides.append([])
        elif not isinstance(item, b.Space):
            sides[-1].append(item)
    for sign, (left, right) in zip(signs, pairwise(sides), strict=True):
        if sign in "=≈":
            yield sign, b.Row(*left), b.Row(*right)


def defined_names(box: Box) -> Iterator[n.Name]:
    """Yield the names that stand alone before an equals sign."""
    lefts = (left.items[0] for _, left, _ in equalities(box) if len(left.items) == 1)
    return (left.node for left in lefts if isinstance(left, b.SemanticBox) and isinstance(left.node, n.Name))


def _separates(box: Box) -> bool:
    return isinstance(box, b.Symbol) and box.role in ("relation", "punctuation")


class _TemplateParser(TexParser):
    """Build the boxes of a generated formula, which can be measured and checked. Parentheses must be paired."""

    ends = (*TexParser.ends, ")")

    def __init__(self, tokens: TexTokens, name: Callable[[str], n.Name], slot: Callable[[int], Box]) -> None:
        self.tokens, self.name, self.slot = tokens, name, slot
        self.introduced: list[Box] = []

    def next_token(self) -> str:
        self.tokens.skip_blanks()
        return self.tokens.peek()

    def make_row(self, items: list[Box]) -> Box:
        for k, item in enumerate(items):
            if item in (b.PLUS, b.MINUS, b.PLUS_MINUS) and (not k or _separates(items[k - 1])):
                items[k] = b.prefix(item.text)
            elif item is b.DOTS and k and items[k - 1] is b.PLUS:
                items[k] = _SYMBOLS[r"\cdots"]
        return items[0] if len(items) == 1 else b.Row(*items)

    def argument(self, command: str) -> Box:
        if self.tokens.accept("{"):
            return self.row_until(command, "}")
        if command not in "_^":
            raise unknown_command(command)
        token = self._take()
        return b.digits(token) if token.isdigit() and len(token) == 1 else box_of(self.name(self._letter(token)))

    def with_script(self, box: b.Scripted, sign: str) -> b.Scripted:
        if sign not in ("_", "^") or box.upper or box.base is b.EMPTY:
            raise unknown_command(sign)
        return super().with_script(box, sign)

    def item(self) -> Box:
        if self.tokens.peek() in (r"\frac", r"\text", r"\begin"):
            return self._restrict(super().item())
        token = self._take()
        if token in _SYMBOLS:
            return _SYMBOLS[token]
        if token == "(":
            return b.Fence(self.row_until(token, ")"))
        if token[0].isdecimal():
            return b.digits(token)
        if token == r"\new":
            self.introduced.append(box := self.argument(token))
        elif placeholder := PLACEHOLDER.fullmatch(token):
            box = self.slot(int(placeholder[1]))
            if isinstance(box, b.SemanticBox) and isinstance(box.node, n.Name) and self.tokens.is_next("_"):
                return self._name(box.node.label)
        else:
            return self._name(token)
        # A script that follows belongs to the whole, and must not join the scripts within it.
        return b.Row(box) if isinstance(box, b.Scripted) else box

    def _restrict(self, box: Box) -> Box:
        """Accept only a fraction, plain words, or a rectangular bmatrix without rules or gaps."""
        if isinstance(box, b.Frac) or (
            type(box) is b.Text and not box.styles and re.fullmatch("[A-Za-z ,]+", box.text)
        ):
            return box
        is_matrix = isinstance(box, b.Grid) and box.environment == "bmatrix" and not (box.is_ruled or any(box.gaps))
        if isinstance(box, b.Grid) and is_matrix and len(set(map(len, box.cells))) == 1:
            return b.Grid(box.cells)
        raise FormulaError(box.text, "a template cannot have this construct")

    def _take(self) -> str:
        """Take a token. A number, a placeholder, or a font command with its letter counts as one."""
        self.tokens.skip_blanks()
        token = self.tokens.take()
        if token.isdecimal():
            return (
                token
                + self.tokens.take_while(str.isdecimal)
                + (part[0] if (part := self.tokens.match(r"\.\d+")) else "")
            )
        if token == "\ue013":
            return token + self.tokens.take_while(str.isdecimal) + self.tokens.take()
        return f"{token}{{{self.tokens.word(token)}}}" if token.startswith(r"\math") else token

    def _letter(self, token: str) -> str:
        if token in _ACCENTS and self.tokens.accept("{"):
            letter = self._letter(self._take()) + _ACCENTS[token]
            if self.tokens.accept("}"):
                return letter
        elif token in _SPECIAL_LETTERS or re.fullmatch("[A-Za-zα-ωΑ-Ω]", token):
            return _SPECIAL_LETTERS.get(token, token)
        raise unknown_command(token)

    def _name(self, token: str) -> Box:
        """Parse a letter with its subscript, and with what follows in parentheses if that can only be arguments."""
        label = self._letter(token)
        if self.tokens.accept("_"):
            label += "_" + self._subscript()
        if label not in ("s", "z", "t", "k") and self.tokens.is_next("(") and (match := self.tokens.match(_ARGUMENTS)):
            label += "".join(match[0].split())
        return box_of(self.name(label))

    def _subscript(self) -> str:
        is_braced = self.tokens.is_next("{")
        typed = self.tokens.word("_").replace(r"\,", "") if is_braced else self._take()
        text = PLACEHOLDER.sub(lambda placeholder: self.slot(int(placeholder[1])).text, typed)
        if (len(typed) > 1 and not is_braced) or not re.fullmatch(r"(?:[^\W\d_](?![^\W\d_])|[-+,\d∞])+", text):
            raise FormulaError(typed, "a template cannot have this subscript")
        return text
