"""The numbers of equations, figures, theorems and problems, and the references to them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import has_class, node, plain, rewrite, span, words

_HOLDERS = ("passage", "figure", "captioned")
_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


@dataclass
class _Target:
    """A heading has its words for a `number`. An item of a list has no `anchor`."""

    anchor: str = ""
    number: str = ""
    word: str = ""
    is_equation: bool = False

    def text(self, style: str) -> str:
        number = f"({self.number})" if self.is_equation and style != "ref" else self.number
        return f"{self.word}\u00a0{number}" if style == "named" and self.word else number


def numbered(blocks: list[Node], equation_word: str) -> list[Node]:
    numbering = _Numbering(equation_word)
    numbering.visit(blocks, None)
    return rewrite(blocks, numbering.referred)


@dataclass
class _Numbering:
    equation_word: str
    counts: Counter[str] = field(default_factory=Counter)
    targets: dict[str, _Target] = field(default_factory=dict)
    section: _Target = field(default_factory=_Target)

    def next(self, kind: str) -> str:
        self.counts[kind] += 1
        return str(self.counts[kind])

    def visit(self, tree: Any, holder: _Target | None) -> None:
        """A label names its `holder`, or else its section."""
        if type(tree) is list:
            for item in tree:
                self.visit(item, holder)
        elif type(tree) is not dict or tree.get("t") in ("Str", "Space", None):
            return
        elif tree["t"] == "Header":
            self.section = _Target(f"section-{self.next('section')}")
            tree["c"][1] = [self.section.anchor, [], []]
            self.visit(tree["c"][2], self.section)
            self.section.number = self.section.number or f"“{plain(tree['c'][2])}”"
        elif tree["t"] == "OrderedList":
            (start, style, _), items = tree["c"]
            for k, item in enumerate(items, start):
                self.visit(item, _Target(number=_numeral(k, style["t"])))
        elif has_class(tree, "Span", "label"):
            self.targets[tree["c"][0][0]] = (
                holder if holder and (holder.number or holder is self.section) else self.section
            )
        elif has_class(tree, "Span", "counter") or has_class(tree, "Span", "figure-number"):
            self.count(tree, holder)
        elif has_class(tree, "Div", "equation") or has_class(tree, "Div", "row"):
            self.number_equation(tree)
        elif has_class(tree, "Div", "counted"):
            known = set(self.targets)
            self.visit(tree["c"], holder)
            self.targets |= {name: replace(self.targets[name], anchor="") for name in self.targets.keys() - known}
        else:
            is_holder = any(has_class(tree, "Div", name) for name in _HOLDERS)
            is_around = is_holder and holder is not None and not holder.number and holder is not self.section
            self.visit(tree.get("c"), _Target() if is_holder and not is_around else holder)

    def count(self, counter: Node, holder: _Target | None) -> None:
        options = dict(counter["c"][0][2])
        kind, prefix = options.get("kind", "figure"), options.get("prefix", "")
        number = prefix + self.next(prefix + kind)
        anchor = "" if holder is self.section else f"number-{self.next('anchor')}"
        counter |= span([], words(number), anchor)
        if holder and not holder.number:
            holder.anchor, holder.number, holder.word = holder.anchor or anchor, number, options.get("word", "")

    def number_equation(self, equation: Node) -> None:
        (anchor, _, options), blocks = equation["c"]
        if anchor:
            number = dict(options).get("tag") or self.next("equation")
            equation["c"][0][2] = [*options, ["number", number]]
            self.targets[anchor] = _Target(anchor, number, self.equation_word, is_equation=True)
        self.visit(blocks, None)

    def referred(self, item: Node) -> list[Node] | None:
        if has_class(item, "Span", "label") or has_class(item, "Div", "counted") or item in _EMPTY:
            return []
        if item["t"] == "Math" and "\ue000" in item["c"][1]:
            tex = re.sub("\ue000(\\w+) ([\\w-]+)\ue000", self.in_formula, item["c"][1])
            return [node("Math", [item["c"][0], tex])]
        if not has_class(item, "Link", "ref"):
            return None
        target, style = self.targets.get(item["c"][2][0][1:]), dict(item["c"][0][2]).get("style", "eqref")
        inlines: list[Node] = item["c"][1] or words(target.text(style) if target and target.number else "(…)")
        if not (target and target.anchor):
            return inlines
        return [node("Link", [["", ["ref"] * target.is_equation, []], inlines, [f"#{target.anchor}", ""]])]

    def in_formula(self, found: re.Match[str]) -> str:
        text = self.targets[found[2]].text(found[1]) if found[2] in self.targets else "??"
        return re.sub(r"[^\w .,:'*()+?-]|_", "", text)


_EMPTY = (node("Para", []), node("Plain", []))


def _numeral(k: int, style: str) -> str:
    text, rest = "", k
    for value, letters in _ROMAN if "Roman" in style and k < 400 else ():
        text, rest = text + letters * (rest // value), rest % value
    text = chr(ord("a") + (k - 1) % 26) if "Alpha" in style else text or str(k)
    return text.upper() if "Upper" in style else text
