"""The entries of `derive`: analyses, and questions that have only a written solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cayley.reading.case import Request, System
from cayley.reading.prose.posing import POSING_KEYS, Posing, read_posing
from cayley.reading.text.nodes import Node, Pairs, as_items, as_text, folded, is_empty, keyed
from cayley.reading.text.source import Problems, Text

Pair = tuple[Text, Node]


@dataclass(frozen=True)
class Entries:
    """An analysis works on the `system` unless it has its own. One that `is_given` and yet None had a fault."""

    system: System | None
    is_given: bool
    system_of: Callable[[Node], System | None]
    problems: Problems

    def listed(self, node: Node) -> tuple[Request | Posing, ...]:
        return tuple(entry for item in as_items(node) for entry in self._item(item))

    def of_block(self, node: Node) -> tuple[Request | Posing, ...]:
        if not (entries := self.listed(node)):
            raise node.error("this derive block names no analysis")
        return entries

    def _item(self, item: Node) -> list[Request | Posing]:
        """A name, or names with their options. Beside them may stand a system, and how the question is posed."""
        if not isinstance(item, Pairs):
            name = as_text(item, "the name of an analysis")
            return [self._request(name, name.part(0, 0))]
        own, pairs = self._with_own_system(item)
        posing = tuple(pair for pair in pairs if folded(pair[0].value) in POSING_KEYS)
        named = [pair for pair in pairs if folded(pair[0].value) not in POSING_KEYS]
        if posing and not named:
            return [self._written(replace(item, pairs=posing))]
        if posing and (len(named) > 1 or folded(named[0][0].value) == "derive"):
            raise posing[0][0].error(f"{posing[0][0].value} stands beside several analyses; put it under one of them")
        found: list[Request | Posing] = []
        for name, options in named:
            is_list = folded(name.value) == "derive"
            found += own.listed(options) if is_list else [own._request(name, _with_more(options, posing))]
        return found

    def _with_own_system(self, node: Pairs) -> tuple["Entries", tuple[Pair, ...]]:
        systems = [value for key, value in node.pairs if folded(key.value) == "system"]
        if len(systems) > 1:
            raise systems[1].error("system is given twice; keep one")
        own = replace(self, system=self.system_of(systems[0]), is_given=True) if systems else self
        return own, tuple(pair for pair in node.pairs if folded(pair[0].value) != "system")

    def _request(self, name: Text, options: Node) -> Request:
        if not isinstance(options, Pairs):
            return Request(name, options, self.system, self.is_given)
        own, rest = self._with_own_system(options)
        if own is not self and (chained := [key for key, _ in rest if folded(key.value) == "on"]):
            raise chained[0].error("found both system and on; keep one")
        return Request(name, replace(options, pairs=rest), own.system, own.is_given)

    def _written(self, node: Pairs) -> Posing:
        nodes = keyed(node, POSING_KEYS, "a key of a question")
        if "question" not in nodes:
            raise node.error("this entry names no analysis and has no question; indent it under its analysis")
        return read_posing(nodes, self.problems)


def _with_more(options: Node, more: tuple[Pair, ...]) -> Node:
    if more and is_empty(options):
        return Pairs(more, more[0][0])
    return replace(options, pairs=(*options.pairs, *more)) if isinstance(options, Pairs) else options
