"""The author's labels, and the references to them. A name is looked for in its own file first."""

import re
from dataclasses import dataclass, field

from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import descendants, has_class, node, span, words
from cayley.reading.case import CaseFile
from cayley.reading.text.source import Text
from cayley.writers.engines.errors import excerpt_error, excerpt_warning

_PREFIXES = "thm|lem|cor|prp|prop|cnj|def|exm|exr|prb|rem|eq|fig|tbl|sec"
QUARTO_REFERENCE = re.compile(rf"(?<![\w@])(\[)?-?@((?i:{_PREFIXES})[-:][\w-]*\w)(?(1)\])")
_IN_FORMULA = re.compile(r"REFERENCE(\d+)TO")


@dataclass(frozen=True)
class Place:
    text: Text
    file: CaseFile


@dataclass(frozen=True)
class _Reference:
    """Its `style` is eqref, ref for the bare number, named for "Theorem 1", or link for the author's own words."""

    style: str
    name: str
    place: Place


@dataclass
class Labels:
    _anchors: dict[str, dict[CaseFile, str]] = field(default_factory=dict)
    _headings: dict[str, dict[CaseFile, str]] = field(default_factory=dict)
    _references: list[_Reference] = field(default_factory=list)
    _count: int = 0

    def define(self, name: str, place: Place, anchor: str) -> None:
        if place.file in self._anchors.setdefault(name, {}):
            raise excerpt_error(place.text, f"label{{{name}}}", f"the label {name} is used twice")
        self._anchors[name][place.file] = anchor

    def label(self, name: str, place: Place, *, is_implicit: bool = False) -> Node:
        """It names whatever has a number around it. That of a heading `is_implicit` if it is made from its words."""
        self._count += 1
        anchor = f"label-{self._count}"
        if is_implicit:
            self._headings.setdefault(_letters(name), {}).setdefault(place.file, anchor)
        elif place.file in self._anchors.get(name, {}):
            excerpt_warning(place.text, name, f"the label {name} is used twice; references go to the first")
        else:
            self.define(name, place, anchor)
        return span(["label"], [], anchor)

    def reference(self, style: str, name: str, place: Place, inlines: list[Node] | None = None) -> Node:
        self._references.append(_Reference(style, name.strip(), place))
        return span(["reference"], inlines or [], number=str(len(self._references) - 1))

    def reference_in_formula(self, style: str, name: str, place: Place) -> str:
        self.reference(style, name, place)
        return f"REFERENCE{len(self._references) - 1}TO"

    def keep_only(self, blocks: list[Node]) -> None:
        """Forget the labels of what an edition has left out of these."""
        shown = {item["c"][0][0] for item in descendants(blocks) if item["t"] in ("Span", "Div")}
        for table in (self._anchors, self._headings):
            for name, anchors in table.items():
                table[name] = {file: anchor for file, anchor in anchors.items() if anchor in shown}

    def resolved(self, item: Node) -> list[Node] | None:
        """A reference becomes a link to an anchor, which gets its number later."""
        if item["t"] == "Math" and _IN_FORMULA.search(item["c"][1]):
            return [node("Math", [item["c"][0], _IN_FORMULA.sub(self._resolved_in_formula, item["c"][1])])]
        if not has_class(item, "Span", "reference"):
            return None
        found = self._references[int(dict(item["c"][0][2])["number"])]
        if anchor := self._anchor(found):
            return [node("Link", [["", ["ref"], [["style", found.style]]], item["c"][1], [f"#{anchor}", ""]])]
        return item["c"][1] or words("??")

    def _resolved_in_formula(self, word: re.Match[str]) -> str:
        found = self._references[int(word[1])] if int(word[1]) < len(self._references) else None
        return f"\ue000{found.style} {anchor}\ue000" if found and (anchor := self._anchor(found)) else "??"

    def _anchor(self, found: _Reference) -> str | None:
        name, text = found.name, found.place.text
        spelt = self._anchors.get(name) or self._anchors.get(name[:1].lower() + name[1:])
        if anchors := spelt or (self._headings.get(_letters(name)) if found.style == "link" else None):
            return anchors.get(found.place.file) or next(iter(anchors.values()))
        if name in self._anchors or re.search(
            rf"(?:\\label\s*\{{|\{{[^{{}}\n]*#){re.escape(name)}[\s}}]", text.source.text
        ):
            excerpt_warning(text, name, f"this edition does not show what {name} labels")
        elif found.style == "eqref":
            raise excerpt_error(text, f"ref{{{name}}}", f"found a reference to {name}, but no \\label{{{name}}}")
        else:
            excerpt_warning(text, name, f"found a reference to {name}, but nothing has that label")
        return None


def _letters(name: str) -> str:
    """Programs differ in what else they keep of a heading."""
    return re.sub(r"[\W_]", "", name.lower())
