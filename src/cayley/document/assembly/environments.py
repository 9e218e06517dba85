"""The pass that builds theorems, problems, parts and solutions from the markers in a passage."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cayley.document.sheet.manuscript import Passage
from cayley.pandoc import ast, tree
from cayley.pandoc.ast import Node, Para, Space, Str
from cayley.pandoc.tree import counter_label, div, inlines_of, to_inlines
from cayley.reading.author.labels import Origin
from cayley.reading.author.reader import AuthorReader
from cayley.reading.prose.kinds import PROBLEM_KINDS, THEOREM_KINDS
from cayley.reading.prose.questions import read_span_question
from cayley.reading.prose.spans import HIDDEN_KINDS, ProseSpan

_ITALIC_KINDS = ("theorem", "lemma", "corollary", "proposition", "conjecture", "claim")
_HAS_OWN_HEADING = re.compile(r"\s*(?:```|~~~)\s*(?:derive|include)|[\s*_]*(?:Solution|Answer)\b")


@dataclass
class EnvironmentBuilder:
    """The builder of one passage's environments. `generated` returns the blocks of a piece of generated Markdown."""

    passage: Passage
    reader: AuthorReader
    words: Any
    generated: Callable[[str], list[Node]]

    @cached_property
    def _spans(self) -> dict[int, tuple[ProseSpan, tuple[ProseSpan, ...]]]:
        return {span.start: (span, ancestors) for span, ancestors in self.passage.prose.walk()}

    @cached_property
    def _origin(self) -> Origin:
        return Origin(self.passage.prose.text, self.passage.file)

    def build(self, blocks: list[Node]) -> list[Node]:
        return self._group(self._hoist(blocks))

    def _span(self, node: Node, *roles: str) -> ProseSpan | None:
        """Return the span of the source that the node marks, if it is a marker with one of the roles."""
        if isinstance(node, ast.Marker) and node.role in roles and node.start in self._spans:
            return self._spans[node.start][0]
        return None

    def _needs_top_level(self, block: Node) -> bool:
        """Return whether a block must leave its list, as it takes the full width or Typst cannot break a page there."""
        span = self._span(block, "opens", "closes", "block")
        is_full_width = span is not None and span.kind in ("derive", "include", "answer", "part", *PROBLEM_KINDS)
        return is_full_width or isinstance(block, ast.Header) or tree.is_div(block, "page-break", "space")

    def _hoist(self, blocks: list[Node]) -> list[Node]:
        """Move such blocks out of lists and quotations. A list is cut there, and goes on with the next number."""
        result: list[Node] = []
        for block in blocks:
            is_container = isinstance(block, ast.OrderedList | ast.BulletList | ast.BlockQuote)
            if not is_container or not any(map(self._needs_top_level, tree.descendants([block]))):
                result.append(block)
            elif isinstance(block, ast.Itemised):
                for k, parts in enumerate(map(self._hoist, block.items)):
                    cut = next((j for j, part in enumerate(parts) if self._needs_top_level(part)), len(parts))
                    number = {"start": block.start + k} if isinstance(block, ast.OrderedList) else {}
                    result += [replace(block, items=[parts[:cut]], **number), *parts[cut:]]
            else:
                result += self._hoist(tree.children(block))
        return result

    def _group(self, nodes: list[Node]) -> list[Node]:
        """Wrap what lies between each pair of markers. Markers that are not siblings still give a heading or an end."""
        closed = {span.start for node in nodes if (span := self._span(node, "closes"))}
        stack: list[tuple[ProseSpan | None, list[Node]]] = [(None, [])]
        for node in nodes:
            if not isinstance(node, ast.Marker):
                stack[-1][1].append(tree.map_children(node, self._group))
            elif span := self._span(node, "opens"):
                if span.start in closed and span.kind not in (*PROBLEM_KINDS, "plain"):
                    stack.append((span, []))
                else:
                    stack[-1][1].extend(self._environment(span, [], is_whole=False))
            elif span := self._span(node, "closes"):
                whole = self._environment(span, stack.pop()[1]) if stack[-1][0] is span else []
                stack[-1][1].extend([*whole, *self.generated(self.passage.closings.get(span.start, ""))])
            else:
                stack[-1][1].append(node)
        return [node for _, group in stack for node in group]

    def _environment(self, span: ProseSpan, blocks: list[Node], *, is_whole: bool = True) -> list[Node]:
        kind, title = span.kind, self._title(span, blocks)
        if kind == "plain":
            return blocks
        if kind in PROBLEM_KINDS:
            return self._problem(span, title)
        if kind == "proof" and is_whole:
            last = inlines_of(blocks.pop()) if blocks and isinstance(blocks[-1], Para) else []
            blocks.append(Para([*last, tree.span(["qed"], [])]))
        has_derivation = any(child.kind in ("derive", "include") for child in span.children)
        if kind in HIDDEN_KINDS and _HAS_OWN_HEADING.match(self.passage.prose.body(span)):
            return blocks
        blocks = _prepend_lead(self._lead(span, title), blocks)
        if kind == "hint" or (kind == "answer" and not has_derivation):
            return [div(["unit", "hint"] if kind == "hint" else ["answer"], blocks)]
        return [div(["passage", kind, *["italic"] * (kind in _ITALIC_KINDS and not has_derivation)], blocks)]

    def _title(self, span: ProseSpan, blocks: list[Node]) -> list[Node]:
        """Return the title option, or else take the heading at the top of the blocks, as Quarto does."""
        if span.kind in HIDDEN_KINDS:
            return []
        if typed := span.option("title"):
            return inlines_of(*self.reader.read_markdown(typed.replace(". ", ".\u00a0"), self._origin, {}))
        return tree.children(blocks.pop(0)) if blocks and isinstance(blocks[0], ast.Header) else []

    def _label(self, span: ProseSpan) -> list[Node]:
        return [self.reader.labels.label(span.option("label"), self._origin)] if span.option("label") else []

    def _opening(self, span: ProseSpan) -> list[Node]:
        return inlines_of(*self.generated(self.passage.generated.get(span.start, "")))

    def _name(self, span: ProseSpan) -> str:
        return span.theorem_name or self.words.blocks.get(span.kind) or span.kind.capitalize()

    def _lead(self, span: ProseSpan, title: list[Node]) -> list[Node]:
        """Return the run-in heading of an environment, with its label."""
        kind, word = span.kind, self._name(span)
        if kind == "part":
            return [*self._opening(span), *self._label(span)]
        if kind not in THEOREM_KINDS:
            if title and kind == "proof" and not tree.plain_text(title).startswith(word):
                title = [*to_inlines(f"{word} ("), *title, Str(")")]
            return [tree.span(["lead"], [*(title or to_inlines(word)), Str(".")])]
        # A theorem within a solution is counted separately, so that the other numbers are the same in every edition.
        prefix = "S" * any(ancestor.kind in HIDDEN_KINDS for ancestor in self._spans[span.start][1])
        counter = span.theorem_name.lower() or kind
        name = to_inlines(word) if span.option("unnumbered") else counter_label(word, counter, prefix)
        title = [Space(), Str("("), *title, Str(")")] if title else []
        return [tree.span(["lead"], [*name, *title, Str(".")]), *self._label(span)]

    def _problem(self, span: ProseSpan, title: list[Node]) -> list[Node]:
        inlines = problem_heading([*counter_label(self._name(span), span.kind), Str(".")], title, self._opening(span))
        starts_a_page = self.reader.edition == "problems" and read_span_question(self.passage.prose, span).new_page
        return [*[div(["page-break"], [])] * bool(starts_a_page), ast.ProblemHeading([*inlines, *self._label(span)])]


def problem_heading(caption: list[Node], title: list[Node], points: list[Node]) -> list[Node]:
    if not title and caption[-1:] == [Str(".")]:
        caption = caption[:-1]
    parts = [caption, title, [Str("("), *points, Str(")")] if points else []]
    return tree.join_inlines([Space()], [part for part in parts if part])


def _prepend_lead(lead: list[Node], blocks: list[Node]) -> list[Node]:
    labels = []
    while blocks and isinstance(blocks[0], Para) and all(tree.is_span(inline, "label") for inline in blocks[0].content):
        labels += inlines_of(blocks.pop(0))
    if blocks and isinstance(blocks[0], ast.Paragraph):
        return [Para([*lead, *labels, Space(), *blocks[0].content]), *blocks[1:]]
    return [div(["keep"], [Para([*lead, *labels])]), *blocks]
