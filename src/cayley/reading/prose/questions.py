"""Read the keys with which the author poses a question, with or without an analysis to answer it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from cayley.reading.prose.scanner import read_prose
from cayley.reading.prose.spans import Prose, ProseSpan
from cayley.reading.text.nodes import Node, as_text, describe_node, is_empty, read_bool
from cayley.reading.text.source import ErrorCollector, Value

QUESTION_KEYS = {
    "question": "your own words, in place of the statement and its data",
    "hint": "a line of Markdown",
    "points": "what it is worth",
    "solution": "your own words, for the worked edition",
    "answer": "your own words, for the worked edition and the answers",
    "space": "the room left for the students' answer, as 6cm, 10 lines or page",
    "new-page": "whether it starts a page of the problems edition",
}
REST_OF_PAGE = -1.0
_POINTS_IN = {"pt": 1, "px": 0.75, "mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "em": 11, "ex": 5, "line": 24}
MAX_SPACE = 660


@dataclass(frozen=True)
class Question:
    """The author's wording, marks and layout of a question. The `space` for the answer is in typographic points."""

    statement: Prose | None = None
    hint: Prose | None = None
    solution: Prose | None = None
    answer: Prose | None = None
    points: str | None = None
    space: float | None = None
    new_page: bool | None = None


def read_question(nodes: Mapping[str, Node], errors: ErrorCollector) -> Question:
    def optional(key: str, read: Callable[[Node], Value]) -> Value | None:
        return errors.attempt(lambda: read(nodes[key])) if key in nodes else None

    def prose(key: str) -> Prose | None:
        return optional(key, lambda node: read_passage(node, key))

    return Question(
        statement=prose("question"),
        hint=prose("hint"),
        solution=prose("solution"),
        answer=prose("answer"),
        points=optional("points", _read_points),
        space=optional("space", _read_space),
        new_page=optional("new-page", read_bool),
    )


def read_span_question(prose: Prose, span: ProseSpan) -> Question:
    """Read a question from the attributes of a block, such as {.problem points=4 space=6cm}."""
    place, errors = prose.text.slice(span.start, span.body.start), ErrorCollector()
    keys = ("points", "space", "new-page")
    question = read_question({key: place.with_value(value) for key, value in span.options if key in keys}, errors)
    errors.raise_if_any()
    return question


def read_passage(node: Node, key: str) -> Prose | None:
    """Read the Markdown that is the value of a key."""
    text = as_text(node, f"text; put the {key} in quotes")
    prose = None if is_empty(text) else read_prose(text)
    for span in prose.of_kind("derive", "include") if prose else ():
        text.warn(f"this {span.kind} block is printed as code; it acts only in the prose of a .md case", span.start)
    return prose


def length_in_points(text: str) -> float | None:
    match = re.fullmatch(r"(\d{1,4}(?:\.\d{0,4})?|\.\d{1,4}) ?([a-z]+?)s?", text.strip().lower())
    return float(match[1]) * _POINTS_IN[match[2]] if match and match[2] in _POINTS_IN else None


def _read_points(node: Node) -> str:
    text = as_text(node, "a number of points").value.strip()
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,2})?", text):
        raise node.error(f"found {describe_node(node)}, expected a number of points, such as 3 or 1.5")
    return text


def _read_space(node: Node) -> float:
    text = as_text(node, "a length").value.strip().lower()
    if (height := REST_OF_PAGE if text == "page" else length_in_points(text)) is None or height > MAX_SPACE:
        raise node.error(
            f"found {describe_node(node)}, expected a space of up to 23cm, such as 6cm, 2in or 10 lines, or page"
        )
    return height
