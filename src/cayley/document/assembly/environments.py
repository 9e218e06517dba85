"""Theorems and their like, problems, parts and solutions, from the marks that stand for them in a passage."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cayley.document.sheet.manuscript import Passage
from cayley.pandoc.conversion import Node
from cayley.pandoc.tree import counted, descendants, div, has_class, node, plain, span, words
from cayley.reading.author.labels import Place
from cayley.reading.author.reader import AuthorReader
from cayley.reading.prose.kinds import PROBLEM_KINDS, THEOREM_KINDS
from cayley.reading.prose.questions import question_of
from cayley.reading.prose.spans import HIDDEN_KINDS, ProseSpan

_IN_ITALICS = ("theorem", "lemma", "corollary", "proposition", "conjecture", "claim")
_SPACE = {"t": "Space"}


@dataclass
class Blocks:
    """`ours` gives the tree of a piece of our Markdown."""

    passage: Passage
    author: AuthorReader
    ours: Callable[[str], list[Node]]

    @cached_property
    def _stretches(self) -> dict[int, tuple[ProseSpan, tuple[ProseSpan, ...]]]:
        return {stretch.start: (stretch, around) for stretch, around in self.passage.prose.walk()}

    def arranged(self, blocks: list[Node]) -> list[Node]:
        return self._grouped([part for block in blocks for part in self._hoisted(block)])

    def _stretch(self, block: Node, *roles: str) -> ProseSpan | None:
        is_mark = block["t"] == "Mark" and block["c"][0] in roles and block["c"][1] in self._stretches
        return self._stretches[block["c"][1]][0] if is_mark else None

    def _needs_the_page(self, block: Node) -> bool:
        """A derivation and a frame take the whole width, and Typst starts no page within a list."""
        stretch = self._stretch(block, "opens", "closes", "block")
        is_ours = stretch is not None and stretch.kind in ("derive", "include", "answer", "part", *PROBLEM_KINDS)
        return (
            is_ours
            or block["t"] == "Header"
            or has_class(block, "Div", "page-break")
            or has_class(block, "Div", "space")
        )

    def _hoisted(self, block: Node) -> list[Node]:
        """A list is cut after each item that has such a block, and goes on with the next number."""
        if block["t"] not in ("OrderedList", "BulletList", "BlockQuote") or not any(
            map(self._needs_the_page, descendants(block))
        ):
            return [block]
        if block["t"] == "BlockQuote":
            return [part for inner in block["c"] for part in self._hoisted(inner)]
        found = []
        for k, item in enumerate(block["c"] if block["t"] == "BulletList" else block["c"][1]):
            parts = [part for inner in item for part in self._hoisted(inner)]
            cut = next((j for j, part in enumerate(parts) if self._needs_the_page(part)), len(parts))
            numbered = (
                [[block["c"][0][0] + k, *block["c"][0][1:]], [parts[:cut]]] if block["t"] == "OrderedList" else None
            )
            found += [node(block["t"], numbered or [parts[:cut]]), *parts[cut:]]
        return found

    def _grouped(self, blocks: list[Node]) -> list[Node]:
        """Marks that are not side by side, as around a few items of a list, still give their heading and their end."""
        closed = {block["c"][1] for block in blocks if self._stretch(block, "closes")}
        levels: list[tuple[ProseSpan | None, list[Node]]] = [(None, [])]
        for block in blocks:
            if stretch := self._stretch(block, "opens"):
                if stretch.start in closed and stretch.kind not in (*PROBLEM_KINDS, "plain"):
                    levels.append((stretch, []))
                else:
                    levels[-1][1].extend(self._block(stretch, [], is_whole=False))
            elif stretch := self._stretch(block, "closes"):
                whole = self._block(stretch, levels.pop()[1]) if levels[-1][0] is stretch else []
                levels[-1][1].extend([*whole, *self.ours(self.passage.closings.get(stretch.start, ""))])
            else:
                levels[-1][1].append(self._with_inner_groups(block))
        return [block for _, found in levels for block in found]

    def _with_inner_groups(self, item: Node) -> Node:
        def within(content: object) -> object:
            if type(content) is list and any(
                type(part) is dict and self._stretch(part, "opens", "closes") for part in content
            ):
                return self._grouped(content)
            if type(content) is list:
                return list(map(within, content))
            return content | {"c": within(content["c"])} if type(content) is dict and "c" in content else content

        return item | {"c": within(item["c"])} if "c" in item else item

    def _block(self, stretch: ProseSpan, blocks: list[Node], *, is_whole: bool = True) -> list[Node]:
        kind, title = stretch.kind, self._title(stretch, blocks)
        if kind == "plain":
            return blocks
        if kind in PROBLEM_KINDS:
            return self._problem(stretch, title)
        if kind == "proof" and is_whole:
            last = blocks.pop()["c"] if blocks and blocks[-1]["t"] == "Para" else []
            blocks.append(node("Para", [*last, span(["qed"], [])]))
        has_ours = any(inner.kind in ("derive", "include") for inner in stretch.children)
        if kind in HIDDEN_KINDS and re.match(
            r"\s*(?:```|~~~)\s*(?:derive|include)|[\s*_]*(?:Solution|Answer)\b", self.passage.prose.body(stretch)
        ):
            return blocks
        blocks = _led(self._lead(stretch, title), blocks)
        if kind == "hint" or (kind == "answer" and not has_ours):
            return [div(["unit", "hint"] if kind == "hint" else ["answer"], blocks)]
        return [div(["passage", kind, *["italic"] * (kind in _IN_ITALICS and not has_ours)], blocks)]

    def _title(self, stretch: ProseSpan, blocks: list[Node]) -> list[Node]:
        """Quarto's is a heading at the top of the block."""
        prose = self.passage.prose
        if stretch.kind in HIDDEN_KINDS:
            return []
        if typed := stretch.option("title"):
            read = self.author.read(typed.replace(". ", ".\u00a0"), Place(prose.text, self.passage.file), {})
            return [inline for block in read if block["t"] in ("Para", "Plain") for inline in block["c"]]
        return list(blocks.pop(0)["c"][2]) if blocks and blocks[0]["t"] == "Header" else []

    def _label(self, stretch: ProseSpan) -> list[Node]:
        place = Place(self.passage.prose.text, self.passage.file)
        return [self.author.labels.label(stretch.option("label"), place)] if stretch.option("label") else []

    def _opening(self, stretch: ProseSpan) -> list[Node]:
        return [inline for block in self.ours(self.passage.generated.get(stretch.start, "")) for inline in block["c"]]

    def _word(self, stretch: ProseSpan) -> str:
        return stretch.theorem_name or self.author.words.blocks.get(stretch.kind) or stretch.kind.capitalize()

    def _lead(self, stretch: ProseSpan, title: list[Node]) -> list[Node]:
        kind, word = stretch.kind, self._word(stretch)
        if kind == "part":
            return [*self._opening(stretch), *self._label(stretch)]
        if kind not in THEOREM_KINDS:
            named = (
                title
                if kind != "proof" or plain(title).startswith(word)
                else [*words(f"{word} ("), *title, *words(")")]
            )
            return [span(["lead"], [*(named if title else words(word)), *words(".")])]
        # What only the solutions have is counted apart, so that the other numbers are the same in every edition.
        prefix = "S" * any(outer.kind in HIDDEN_KINDS for outer in self._stretches[stretch.start][1])
        name = (
            words(word) if stretch.option("unnumbered") else counted(word, stretch.theorem_name.lower() or kind, prefix)
        )
        return [
            span(["lead"], [*name, *([*words(" ("), *title, *words(")")] if title else []), *words(".")]),
            *self._label(stretch),
        ]

    def _problem(self, stretch: ProseSpan, title: list[Node]) -> list[Node]:
        """Its heading gets its level from those around it."""
        points = self._opening(stretch)
        inlines = problem_heading([*counted(self._word(stretch), stretch.kind), *words(".")], title, points)
        starts_a_page = self.author.edition == "problems" and question_of(self.passage.prose, stretch).new_page
        return [*[div(["page-break"], [])] * bool(starts_a_page), node("Problem", [*inlines, *self._label(stretch)])]


def problem_heading(caption: list[Node], title: list[Node], points: list[Node]) -> list[Node]:
    if not title and caption[-1:] == words("."):
        caption = caption[:-1]
    parts = [caption, title, [*words("("), *points, *words(")")] if points else []]
    return [inline for part in parts if part for inline in (_SPACE, *part)][1:]


def _led(lead: list[Node], blocks: list[Node]) -> list[Node]:
    labels = []
    while blocks and blocks[0]["t"] == "Para" and all(has_class(inline, "Span", "label") for inline in blocks[0]["c"]):
        labels += blocks.pop(0)["c"]
    if blocks and blocks[0]["t"] in ("Para", "Plain"):
        return [node("Para", [*lead, *labels, _SPACE, *blocks[0]["c"]]), *blocks[1:]]
    return [div(["keep"], [node("Para", [*lead, *labels])]), *blocks]
