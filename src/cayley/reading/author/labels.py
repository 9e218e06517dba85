"""The author's labels and cross-references. A label is looked up in the file of the reference first."""

import re
from dataclasses import dataclass, field

from cayley.pandoc.ast import Attr, Div, Link, Math, Node, Span, Str
from cayley.pandoc.tree import descendants, is_span, span
from cayley.reading.author.diagnostics import excerpt_error, warn_at_excerpt
from cayley.reading.case import CaseFile
from cayley.reading.text.source import Text

_PREFIXES = "thm|lem|cor|prp|prop|cnj|def|exm|exr|prb|rem|eq|fig|tbl|sec"
QUARTO_REFERENCE = re.compile(rf"(?<![\w@])(\[)?-?@((?i:{_PREFIXES})[-:][\w-]*\w)(?(1)\])")
_IN_FORMULA = re.compile(r"REFERENCE(\d+)TO")


@dataclass(frozen=True)
class Origin:
    """The text and the case file from which a node was read."""

    text: Text
    file: CaseFile


@dataclass(frozen=True)
class _CrossReference:
    """A cross-reference. Its `style` is eqref, ref for the bare number, named for "Theorem 1", or link for the author's
    own link text.
    """

    style: str
    name: str
    origin: Origin


@dataclass
class Labels:
    _anchors: dict[str, dict[CaseFile, str]] = field(default_factory=dict)
    _headings: dict[str, dict[CaseFile, str]] = field(default_factory=dict)
    _references: list[_CrossReference] = field(default_factory=list)
    _count: int = 0

    def define(self, name: str, origin: Origin, anchor: str) -> None:
        if origin.file in self._anchors.setdefault(name, {}):
            raise excerpt_error(origin.text, f"label{{{name}}}", f"the label {name} is used twice")
        self._anchors[name][origin.file] = anchor

    def label(self, name: str, origin: Origin, *, is_implicit: bool = False) -> Node:
        """Return a label for the numbered element around it. An implicit label is made from a heading's words."""
        self._count += 1
        anchor = f"label-{self._count}"
        if is_implicit:
            self._headings.setdefault(_heading_key(name), {}).setdefault(origin.file, anchor)
        elif origin.file in self._anchors.get(name, {}):
            warn_at_excerpt(origin.text, name, f"the label {name} is used twice; references go to the first")
        else:
            self.define(name, origin, anchor)
        return span(["label"], [], anchor)

    def reference(self, style: str, name: str, origin: Origin, inlines: list[Node] | None = None) -> Node:
        self._references.append(_CrossReference(style, name.strip(), origin))
        return span(["reference"], inlines or [], number=str(len(self._references) - 1))

    def reference_in_formula(self, style: str, name: str, origin: Origin) -> str:
        self.reference(style, name, origin)
        return f"REFERENCE{len(self._references) - 1}TO"

    def keep_only(self, blocks: list[Node]) -> None:
        """Forget the labels that are not in these blocks, because the edition has left them out."""
        shown = {node.attr.identifier for node in descendants(blocks) if isinstance(node, Span | Div)}
        for table in (self._anchors, self._headings):
            for name, anchors in table.items():
                table[name] = {file: anchor for file, anchor in anchors.items() if anchor in shown}

    def resolve(self, node: Node) -> list[Node] | None:
        """Turn a reference into a link to an anchor, which gets its number later."""
        if isinstance(node, Math) and _IN_FORMULA.search(node.text):
            return [Math(_IN_FORMULA.sub(self._resolve_in_formula, node.text), node.is_display)]
        if not is_span(node, "reference"):
            return None
        reference = self._references[int(node.attr.get("number"))]
        if anchor := self._anchor(reference):
            return [Link(node.content, f"#{anchor}", attr=Attr("", ("ref",), (("style", reference.style),)))]
        return node.content or [Str("??")]

    def _resolve_in_formula(self, match: re.Match[str]) -> str:
        reference = self._references[int(match[1])] if int(match[1]) < len(self._references) else None
        return f"\ue000{reference.style} {anchor}\ue000" if reference and (anchor := self._anchor(reference)) else "??"

    def _anchor(self, reference: _CrossReference) -> str | None:
        name, text = reference.name, reference.origin.text
        explicit = self._anchors.get(name) or self._anchors.get(name[:1].lower() + name[1:])
        if anchors := explicit or (self._headings.get(_heading_key(name)) if reference.style == "link" else None):
            return anchors.get(reference.origin.file) or next(iter(anchors.values()))
        definition = rf"(?:\\label\s*\{{|\{{[^{{}}\n]*#){re.escape(name)}[\s}}]"
        if name in self._anchors or re.search(definition, text.source.text):
            warn_at_excerpt(text, name, f"this edition does not show what {name} labels")
        elif reference.style == "eqref":
            raise excerpt_error(text, f"ref{{{name}}}", f"found a reference to {name}, but no \\label{{{name}}}")
        else:
            warn_at_excerpt(text, name, f"found a reference to {name}, but nothing has that label")
        return None


def _heading_key(name: str) -> str:
    """Return only the letters and digits of a heading, since programs differ in what else they keep in its anchor."""
    return re.sub(r"[\W_]", "", name.lower())
