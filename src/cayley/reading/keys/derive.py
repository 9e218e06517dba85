"""Read the entries of `derive`: analyses, and questions that have only a written solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from cayley.reading.case import Request, System
from cayley.reading.prose.questions import QUESTION_KEYS, Question, read_question
from cayley.reading.text.nodes import Node, YamlMapping, as_items, as_text, fold_key, is_empty, read_keys
from cayley.reading.text.source import ErrorCollector, Text

Pair = tuple[Text, Node]


@dataclass(frozen=True)
class EntryReader:
    """A reader of entries, whose analyses use `system` unless they have their own. `has_system` is as in `Request`."""

    system: System | None
    has_system: bool
    system_of: Callable[[Node], System | None]
    errors: ErrorCollector

    def read_list(self, node: Node) -> tuple[Request | Question, ...]:
        return tuple(entry for item in as_items(node) for entry in self._item(item))

    def read_block(self, node: Node) -> tuple[Request | Question, ...]:
        if not (entries := self.read_list(node)):
            raise node.error("this derive block names no analysis")
        return entries

    def _item(self, item: Node) -> list[Request | Question]:
        """Read an analysis name, or a mapping of names to options with an optional system and question keys."""
        if not isinstance(item, YamlMapping):
            name = as_text(item, "the name of an analysis")
            return [self._request(name, name.slice(0, 0))]
        own, pairs = self._with_own_system(item)
        question = tuple(pair for pair in pairs if fold_key(pair[0].value) in QUESTION_KEYS)
        named = [pair for pair in pairs if fold_key(pair[0].value) not in QUESTION_KEYS]
        if question and not named:
            return [self._own_question(replace(item, pairs=question))]
        if question and (len(named) > 1 or fold_key(named[0][0].value) == "derive"):
            key = question[0][0]
            raise key.error(f"{key.value} stands beside several analyses; put it under one of them")
        entries: list[Request | Question] = []
        for name, options in named:
            is_list = fold_key(name.value) == "derive"
            entries += own.read_list(options) if is_list else [own._request(name, _add_options(options, question))]
        return entries

    def _with_own_system(self, node: YamlMapping) -> tuple["EntryReader", tuple[Pair, ...]]:
        systems = [value for key, value in node.pairs if fold_key(key.value) == "system"]
        if len(systems) > 1:
            raise systems[1].error("system is given twice; keep one")
        own = replace(self, system=self.system_of(systems[0]), has_system=True) if systems else self
        return own, tuple(pair for pair in node.pairs if fold_key(pair[0].value) != "system")

    def _request(self, name: Text, options: Node) -> Request:
        if not isinstance(options, YamlMapping):
            return Request(name, options, self.system, self.has_system)
        own, rest = self._with_own_system(options)
        if own is not self and (chained := [key for key, _ in rest if fold_key(key.value) == "on"]):
            raise chained[0].error("found both system and on; keep one")
        return Request(name, replace(options, pairs=rest), own.system, own.has_system)

    def _own_question(self, node: YamlMapping) -> Question:
        nodes = read_keys(node, QUESTION_KEYS, "a key of a question")
        if "question" not in nodes:
            raise node.error("this entry names no analysis and has no question; indent it under its analysis")
        return read_question(nodes, self.errors)


def _add_options(options: Node, more: tuple[Pair, ...]) -> Node:
    if more and is_empty(options):
        return YamlMapping(more, more[0][0])
    return replace(options, pairs=(*options.pairs, *more)) if isinstance(options, YamlMapping) else options
