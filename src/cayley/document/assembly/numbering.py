"""The pass that numbers equations, figures, theorems and problems, and writes the references to them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from cayley.pandoc.ast import Attr, Div, Header, Link, Math, Node, OrderedList, Paragraph, Space, Span, Str
from cayley.pandoc.tree import children, is_div, is_link, is_span, plain_text, rewrite, to_inlines

_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


@dataclass
class _LabelTarget:
    """An element that a label can name. A heading has its words as its `number`, and a list item has no `anchor`."""

    anchor: str = ""
    number: str = ""
    word: str = ""
    is_equation: bool = False

    def text(self, style: str) -> str:
        number = f"({self.number})" if self.is_equation and style != "ref" else self.number
        return f"{self.word}\u00a0{number}" if style == "named" and self.word else number


def assign_numbers(blocks: list[Node], equation_word: str) -> list[Node]:
    numbering = _Numbering(equation_word)
    numbering.visit(blocks, None)
    return rewrite(blocks, numbering.write_reference)


@dataclass
class _Numbering:
    equation_word: str
    counts: Counter[str] = field(default_factory=Counter)
    targets: dict[str, _LabelTarget] = field(default_factory=dict)
    section: _LabelTarget = field(default_factory=_LabelTarget)

    def next(self, kind: str) -> str:
        self.counts[kind] += 1
        return str(self.counts[kind])

    def visit(self, nodes: list[Node], parent: _LabelTarget | None) -> None:
        """Number the nodes in place. A label names its `parent` if that has a number, and otherwise its section."""
        for node in (node for node in nodes if type(node) not in (Str, Space)):
            if isinstance(node, Header):
                self.section = _LabelTarget(f"section-{self.next('section')}")
                node.attr = Attr(self.section.anchor)
                self.visit(node.content, self.section)
                self.section.number = self.section.number or f"“{plain_text(node.content)}”"
            elif isinstance(node, OrderedList):
                for k, item in enumerate(node.items, node.start):
                    self.visit(item, _LabelTarget(number=_numeral(k, node.style)))
            elif is_span(node, "label"):
                self.targets[node.attr.identifier] = parent if parent and parent.number else self.section
            elif is_span(node, "counter", "figure-number"):
                self.number_counter(node, parent)
            elif is_div(node, "equation", "row"):
                self.number_equation(node)
            elif is_div(node, "counted"):
                known = set(self.targets)
                self.visit(node.content, parent)
                self.targets |= {name: replace(self.targets[name], anchor="") for name in self.targets.keys() - known}
            else:
                awaits_number = parent is not None and not parent.number and parent is not self.section
                is_target = is_div(node, "passage", "figure", "captioned") and not awaits_number
                self.visit(children(node), _LabelTarget() if is_target else parent)

    def number_counter(self, counter: Span, parent: _LabelTarget | None) -> None:
        kind, prefix, word = counter.attr.get("kind", "figure"), counter.attr.get("prefix"), counter.attr.get("word")
        number = prefix + self.next(prefix + kind)
        anchor = "" if parent is self.section else f"number-{self.next('anchor')}"
        counter.content, counter.attr = to_inlines(number), Attr(anchor)
        if parent and not parent.number:
            parent.anchor, parent.number, parent.word = parent.anchor or anchor, number, word

    def number_equation(self, equation: Div) -> None:
        if anchor := equation.attr.identifier:
            number = equation.attr.get("tag") or self.next("equation")
            equation.attr = equation.attr._replace(pairs=(*equation.attr.pairs, ("number", number)))
            self.targets[anchor] = _LabelTarget(anchor, number, self.equation_word, is_equation=True)
        self.visit(equation.content, None)

    def write_reference(self, node: Node) -> list[Node] | None:
        """Write the text of a reference, and remove labels, hidden elements and empty paragraphs."""
        if is_span(node, "label") or is_div(node, "counted") or (isinstance(node, Paragraph) and not node.content):
            return []
        if isinstance(node, Math) and "\ue000" in node.text:
            return [Math(re.sub("\ue000(\\w+) ([\\w-]+)\ue000", self.text_in_formula, node.text), node.is_display)]
        if not is_link(node, "ref"):
            return None
        target, style = self.targets.get(node.url[1:]), node.attr.get("style", "eqref")
        inlines = node.content or to_inlines(target.text(style) if target and target.number else "(…)")
        if not (target and target.anchor):
            return inlines
        return [Link(inlines, f"#{target.anchor}", attr=Attr(classes=("ref",) * target.is_equation))]

    def text_in_formula(self, match: re.Match[str]) -> str:
        text = self.targets[match[2]].text(match[1]) if match[2] in self.targets else "??"
        return re.sub(r"[^\w .,:'*()+?-]|_", "", text)


def _numeral(k: int, style: str) -> str:
    """Return the number of a list item in one of pandoc's styles.

    >>> _numeral(14, "LowerRoman"), _numeral(3, "UpperAlpha")
    ('xiv', 'C')
    """
    text, rest = "", k
    for value, letters in _ROMAN if "Roman" in style and k < 400 else ():
        text, rest = text + letters * (rest // value), rest % value
    text = chr(ord("a") + (k - 1) % 26) if "Alpha" in style else text or str(k)
    return text.upper() if "Upper" in style else text
