"""The TeX that templates type between dollar signs, as boxes."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from cayley.formulas import boxes as b
from cayley.formulas import nodes as n
from cayley.formulas.boxes import Box
from cayley.formulas.check.reader import UnreadableError
from cayley.formulas.typesetting import box_of
from cayley.formulas.writers.tex import ACCENTS

# A formula stands in a text as its number between these.
PLACEHOLDER = re.compile("\ue013(\\d+)\ue013")
_TOKEN = re.compile(r"\\(?:begin|end|text|math[a-z]+)\{[^{}]*\}|\\[A-Za-z]+|\\.|\ue013\d+\ue013|\d+(?:\.\d+)?|\S")
_ARGUMENTS = re.compile(r"\((?:[A-Za-z0](?:\+1)?,)*[A-Za-z0](?:\+1)?\)")
_ACCENTS = {"\\" + name: accent for accent, name in ACCENTS.items()}
_SCRIPT_CAPITALS = {rf"\mathcal{{{plain}}}": letter for plain, letter in zip("COLZ", "𝒞𝒪ℒ𝒵", strict=True)}
_RELATIONS = {"=": "=", "<": "<", ">": ">", r"\geq": "≥", r"\leq": "≤", r"\neq": "≠", r"\approx": "≈"}
_SIGNS = {"+": b.PLUS, "-": b.MINUS, r"\pm": b.PLUS_MINUS}
_PLAIN: dict[str, Box] = {
    **{command: b.relation(sign) for command, sign in _RELATIONS.items()},
    **{"\\" + name: b.function_name(name) for name in ("det", "sin", "cos", "ln", "deg", "gcd")},
    ",": b.COMMA,
    ".": b.Glyphs(".", "stop", 0.3),
    "/": b.SLASH,
    r"\cdot": b.DOT,
    r"\times": b.TIMES,
    r"\dots": b.DOTS,
    r"\cdots": b.Glyphs("⋯", "dots", 1.4),
    r"\,": b.THIN,
    r"\quad": b.QUAD,
    r"\qquad": b.WIDE,
    r"\partial": b.Glyphs("∂", "sign", 0.6),
    r"\sum": b.large("∑"),
    r"\int": b.large("∫"),
    r"\mathsf{T}": b.TRANSPOSED,
    r"\mathit{d}": b.letters("d"),
}


def placeholder_for(number: int) -> str:
    return f"\ue013{number}\ue013"


@dataclass(frozen=True)
class TemplateFormula:
    """`introduced` are the parts that the template marks with \\new."""

    box: Box
    introduced: tuple[Box, ...]


def parse_template_formula(tex: str, name: Callable[[str], n.Name], slot: Callable[[int], Box]) -> TemplateFormula:
    """`name` gives the name for a label such as a_0 or φ(s). Raises `UnreadableError` for other TeX than ours."""
    parser = _Parser(_TOKEN.findall(tex)[::-1], name, slot)
    box = parser.row()
    if parser.pending:
        raise UnreadableError
    return TemplateFormula(box, tuple(parser.introduced))


def equalities(box: Box) -> Iterator[tuple[str, b.Row, b.Row]]:
    """Each = or ≈, with its two sides. A comma, a word or another relation ends a side."""
    sides: list[list[Box]] = [[]]
    signs = []
    for item in box.items if type(box) is b.Row else [box]:
        if isinstance(item, b.Glyphs) and item.role in ("relation", "stop", "text"):
            signs.append(item.characters)
            sides.append([])
        elif not isinstance(item, b.Space):
            sides[-1].append(item)
    for sign, (left, right) in zip(signs, pairwise(sides), strict=True):
        if sign in "=≈":
            yield sign, b.Row(*left), b.Row(*right)


def defined_names(box: Box) -> Iterator[n.Name]:
    """The names that stand alone before an equals sign."""
    lefts = (left.items[0] for _, left, _ in equalities(box) if len(left.items) == 1)
    return (left.node for left in lefts if isinstance(left, b.SemanticBox) and isinstance(left.node, n.Name))


@dataclass
class _Parser:
    pending: list[str]
    name: Callable[[str], n.Name]
    slot: Callable[[int], Box]
    introduced: list[Box] = field(default_factory=list)

    def peek(self) -> str:
        return self.pending[-1] if self.pending else ""

    def take(self, expected: str | None = None) -> str:
        if not self.pending or expected not in (None, self.peek()):
            raise UnreadableError
        return self.pending.pop()

    def row(self) -> Box:
        items: list[Box] = []
        while self.peek() not in ("", "}", ")", "&", r"\\", r"\end{bmatrix}"):
            last = items[-1] if items else None
            is_first = last is None or (isinstance(last, b.Glyphs) and last.role in ("relation", "stop"))
            if self.peek() in _SIGNS and is_first:
                items.append(b.prefix(_SIGNS[self.take()].characters))
            elif self.peek() == r"\dots" and last is b.PLUS:
                self.take()
                items.append(_PLAIN[r"\cdots"])
            else:
                items.append(self.scripted(self.atom()))
        return items[0] if len(items) == 1 else b.Row(*items)

    def group(self, opening: str = "{", closing: str = "}") -> Box:
        self.take(opening)
        box = self.row()
        self.take(closing)
        return box

    def argument(self) -> Box:
        if self.peek() == "{":
            return self.group()
        token = self.take()
        return b.digits(token) if token.isdigit() and len(token) == 1 else box_of(self.name(self.letter(token)))

    def scripted(self, base: Box) -> Box:
        lower = self.argument() if self.peek() == "_" and self.take() else None
        upper = self.argument() if self.peek() == "^" and self.take() else None
        return b.Scripted(base, lower=lower, upper=upper) if lower or upper else base

    def atom(self) -> Box:
        if self.peek() == "(":
            return b.Fence(self.group("(", ")"))
        token = self.take()
        if token in _PLAIN or token in _SIGNS:
            return _PLAIN.get(token) or _SIGNS[token]
        if token[0].isdigit():
            return b.digits(token)
        if found := PLACEHOLDER.fullmatch(token):
            box = self.slot(int(found[1]))
            if isinstance(box, b.SemanticBox) and isinstance(box.node, n.Name) and self.peek() == "_":
                return box_of(self.name(self.label(box.node.label)))
            return box
        if token == r"\new":
            self.introduced.append(self.group())
            return self.introduced[-1]
        if token == r"\frac":
            return b.Frac(self.group(), self.group())
        if token == r"\begin{bmatrix}":
            return self.matrix()
        if found := re.fullmatch(r"\\text\{([A-Za-z ,]+)\}", token):
            return b.Glyphs(found[1], "text", 0.5 * len(found[1]))
        return box_of(self.name(self.label(token)))

    def matrix(self) -> Box:
        rows = [[self.row()]]
        while (separator := self.take()) in ("&", r"\\"):
            rows += [[]] * (separator != "&")
            rows[-1].append(self.row())
        if separator != r"\end{bmatrix}" or any(len(row) != len(rows[0]) for row in rows):
            raise UnreadableError
        return b.Grid(rows)

    def letter(self, token: str) -> str:
        if token in _ACCENTS:
            self.take("{")
            letter = self.letter(self.take()) + _ACCENTS[token]
            self.take("}")
            return letter
        if token == r"\mathrm{j}":
            return "ⅉ"
        if not re.fullmatch("[A-Za-zα-ωΑ-Ω]", token) and token not in _SCRIPT_CAPITALS:
            raise UnreadableError
        return _SCRIPT_CAPITALS.get(token, token)

    def label(self, token: str) -> str:
        """A letter with its subscript, and with what follows in parentheses if that can only be arguments."""
        label = self.letter(token)
        if self.peek() == "_" and self.take():
            label += "_" + self.subscript()
        following = _ARGUMENTS.match("".join(self.pending[:-12:-1]))
        if following and label not in ("s", "z", "t", "k"):
            del self.pending[-len(following[0]) :]
            label += following[0]
        return label

    def subscript(self) -> str:
        if self.peek() != "{":
            text = self.take()
            if len(text) > 1:
                raise UnreadableError
        else:
            text = "".join(iter(self.take, "}"))[1:].replace(r"\,", "")
        text = PLACEHOLDER.sub(lambda found: self.slot(int(found[1])).text, text)
        if not re.fullmatch(r"(?:[^\W\d_](?![^\W\d_])|[-+,\d∞])+", text):
            raise UnreadableError
        return text
