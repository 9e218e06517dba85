"""Parse YAML to a tree of strings with positions. No type is inferred: `no`, `010` and `0.1` stay as text."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import yaml

from cayley._errors import CaseError, Position, UnsupportedError, case_error
from cayley.reading.text import pasted_matrices
from cayley.reading.text.source import ErrorCollector, Source, Text, suggest_name
from cayley.reading.text.yaml_errors import check_comment, explain_yaml_error

MAX_NODES = 100_000
MAX_DEPTH = 30
_TOO_DEEP = f"lists are nested deeper than the limit of {MAX_DEPTH}"


class _Collection:
    start: Text

    def position(self) -> Position:
        return self.start.position()

    def error(self, message: str, index: int = 0) -> CaseError:
        return self.start.error(message, index)


@dataclass(frozen=True)
class YamlList(_Collection):
    """A YAML sequence. `flow` is its source text if it was written in brackets."""

    items: tuple["Node", ...]
    start: Text
    flow: Text | None


@dataclass(frozen=True)
class YamlMapping(_Collection):
    """A YAML mapping, as its key-value pairs in order."""

    pairs: tuple[tuple[Text, "Node"], ...]
    start: Text


Node = Text | YamlList | YamlMapping


def parse_yaml(source: Source, start: int = 0, end: int | None = None) -> Node:
    """Parse the YAML between two offsets of the source."""
    text = pasted_matrices.normalise_indentation(source.text[start:end])
    _check_size(text, source, start)
    pasted = pasted_matrices.find_pasted_matrices(text)
    converter = _Converter(source, start, pasted)
    root = converter.read(text)
    # A supposed matrix may turn out to lie inside a string. The text is then parsed again without masking it.
    return root if converter.confirmed == pasted else _Converter(source, start, converter.confirmed).read(text)


class _QuestionMarkLoader(yaml.BaseLoader):
    """A loader that accepts a question mark in a plain scalar between braces, as YAML allows and PyYAML does not."""

    def peek(self, index: int = 0) -> str:
        sign: str = super().peek(index)
        return "x" if sign == "?" and index else sign


def _compose(text: str, source: Source, start: int) -> yaml.Node | None:
    try:
        root: yaml.Node | None = yaml.compose(text, Loader=_QuestionMarkLoader if "?" in text else yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        raise explain_yaml_error(error, source, start) from None
    except yaml.reader.ReaderError as error:
        place = source.position(start + error.position)
        raise case_error(place, f"found the control character U+{error.character:04X}, expected text") from None
    except (OverflowError, ValueError):
        message = "a backslash in double quotes gives no character; use single quotes"
        raise case_error(source.position(start), message) from None
    except RecursionError:
        raise case_error(source.position(start), _TOO_DEEP) from None
    return root


def _check_size(text: str, source: Source, start: int) -> None:
    """Check the size before parsing, whose time grows with the number of values and the square of their depth."""
    if text.count(",") + text.count("\n") + text.count("[") > MAX_NODES // 2:
        raise case_error(source.position(start), f"the file passes the limit of {MAX_NODES // 2:,} values and lines")
    if deep := re.search(rf"(?:[\[{{]\s*){{{4 * MAX_DEPTH}}}", text):
        raise case_error(source.position(start + deep.start()), _TOO_DEEP)


class _Converter:
    def __init__(self, source: Source, shift: int, pasted: dict[int, int]) -> None:
        self.source, self.shift, self.pasted, self.count = source, shift, pasted, 0
        self.confirmed: dict[int, int] = {}

    def read(self, text: str) -> Node:
        root = _compose(pasted_matrices.mask_spans(text, self.pasted), self.source, self.shift)
        return Text("", self.source, self.shift) if root is None else self.convert(root, 0)

    def convert(self, node: yaml.Node, depth: int) -> Node:
        start, end = self.shift + node.start_mark.index, self.shift + node.end_mark.index
        here = Text("", self.source, start)
        self.count += 1
        if self.count > MAX_NODES or depth > MAX_DEPTH:
            raise here.error(
                f"with aliases written out, this passes the limit of {MAX_NODES:,} values or {MAX_DEPTH} levels"
            )
        if isinstance(node, yaml.ScalarNode) and node.start_mark.index in self.pasted:
            self.confirmed[node.start_mark.index] = self.pasted[node.start_mark.index]
            return Text(pasted_matrices.blank_yaml_syntax(self.source.text[start:end]), self.source, start)
        if isinstance(node, yaml.ScalarNode):
            if odd := re.search("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", node.value):
                raise here.error(f"a backslash in double quotes made U+{ord(odd[0]):04X}; put TeX in single quotes")
            return Text(node.value, self.source, start, unfolded=_lines(node, self.source.text[start:end]))
        if isinstance(node, yaml.SequenceNode):
            own = self.source.text[start:end]
            flow = Text(own[own.index("[") :], self.source, start) if node.flow_style else None
            return YamlList(tuple(self.convert(item, depth + 1) for item in node.value), here, flow)
        pairs = [(self.convert(key, depth + 1), self.convert(value, depth + 1)) for key, value in node.value]
        for (key, _), (_, value) in zip(pairs, node.value, strict=True):
            if isinstance(key, Text) and isinstance(value, yaml.ScalarNode) and not value.style:
                check_comment(key, self.shift + value.end_mark.index)
        return YamlMapping(tuple((as_text(key, "a key"), value) for key, value in pairs), here)


def _lines(node: yaml.ScalarNode, raw: str) -> str | None:
    """Return the value with its original line breaks, or None if YAML folded none."""
    if node.style == "|" or "\n" not in raw:
        return None
    raw = raw.partition("\n")[2] if node.style == ">" else raw[1:-1] if node.style else raw
    raw = raw.replace("''", "'") if node.style == "'" else raw
    return raw if raw.split() == node.value.split() and "\n" in raw.strip() else None


@contextmanager
def errors_at(node: Node, index: int = 0) -> Iterator[None]:
    """Report an unsupported operation or a division by zero as an error at this place in the case."""
    try:
        yield
    except UnsupportedError as error:
        raise node.error(str(error), index) from None
    except ZeroDivisionError:
        raise node.error("this divides by zero", index) from None


def describe_node(node: Node) -> str:
    if isinstance(node, Text):
        return f"'{node.value.strip()[:40]}'" if node.value.strip() else "nothing"
    return "a list" if isinstance(node, YamlList) else "keys and values"


def as_text(node: Node, what: str) -> Text:
    if not isinstance(node, Text):
        raise node.error(f"found {describe_node(node)}, expected {what}")
    return node


def as_pairs(node: Node, what: str) -> tuple[tuple[Text, Node], ...]:
    if not isinstance(node, YamlMapping):
        raise node.error(f"found {describe_node(node)}, expected {what}")
    return node.pairs


def as_items(node: Node) -> tuple[Node, ...]:
    """Return the items of a list. A single value counts as a list of one."""
    if isinstance(node, YamlList):
        return node.items
    return () if is_empty(node) else (node,)


def is_empty(node: Node) -> bool:
    return isinstance(node, Text) and not node.value.strip()


def fold_key(name: str) -> str:
    """Normalise a name so that it matches in any letter case, and with `_` or a space for `-`."""
    return re.sub(r"[\s_-]+", "-", name.strip().lower())


def read_choice(node: Node, choices: Iterable[str], what: str) -> str:
    listed, text = list(choices), as_text(node, what)
    for choice in listed:
        if fold_key(choice) == fold_key(text.value):
            return choice
    raise text.error(f"found {describe_node(text)}, which is not {what}; {suggest_name(text.value, listed)}")


def read_keys(node: Node, keys: Iterable[str], what: str, outer: ErrorCollector | None = None) -> dict[str, Node]:
    """Read a mapping whose keys are among `keys`, each at most once. `what` describes a key: "a key of system".

    If `outer` is given, it collects the errors, and the valid keys are still returned.
    """
    listed = list(keys)
    if is_empty(node):
        return {}
    if not isinstance(node, YamlMapping):
        is_tight = isinstance(node, Text) and re.match(r"\s*[\w-]+:\S", node.value)
        advice = "; put a space after the colon" * bool(is_tight)
        raise node.error(f"found {describe_node(node)}, expected {what} followed by a colon and its value{advice}")
    values: dict[str, Node] = {}
    errors = outer or ErrorCollector()
    for key, value in node.pairs:
        with errors.collect():
            name = read_choice(key, listed, what)
            if name in values:
                raise key.error(f"{name} is given twice, first on line {values[name].position().line}; keep one")
            values[name] = value
    if outer is None:
        errors.raise_if_any()
    return values


def read_bool(node: Node) -> bool:
    return read_choice(node, ("true", "false", "yes", "no"), "a truth value") in ("true", "yes")
