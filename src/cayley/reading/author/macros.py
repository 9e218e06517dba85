"""The author's macros, before pandoc expands them."""

import re
from collections import defaultdict

from cayley.reading.prose.brackets import match_brackets
from cayley.reading.text.source import Text

_LONGEST, _DEEPEST = 20_000, 20
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|DeclareRobustCommand|DeclareMathOperator|[gex]?def)(?![A-Za-z])\*?"
    r"\s*+(\{)?\s*+(\\[A-Za-z]++)(?(1)\s*+\})(?:\s*+\[[^\]\n]{0,200}\]){0,2}(?:[^{}\n\\]{0,40}+)\s*+"
)
_TOKEN = re.compile(r"(?s)\\[A-Za-z]+|\\.|%[^\n]*|[{}]")
_COMMAND = re.compile(r"\\[A-Za-z]+")


def check_macros(text: Text) -> None:
    """Refuses macros that call themselves, or that would grow past a limit."""
    ends, read = match_brackets(text.value, "{}"), 0
    bodies: dict[str, list[str]] = defaultdict(list)
    starts: dict[str, int] = {}
    for found in _DEFINITION.finditer(text.value):
        single = _COMMAND.match(text.value, found.end())
        end = single.end() if single else ends.get(found.end(), found.end() - 1) + 1
        bodies[found[2]].append(text.value[found.end(2) : end])
        starts[found[2]], read = found.start(), read + end - found.end()
        if read > _DEEPEST * len(text.value):
            raise text.error("these macros are nested deeper than the limit", found.start())
    sizes: dict[str, float] = {}

    def size(name: str, depth: int) -> float:
        if name not in sizes:
            sizes[name] = float("inf")
            if depth < _DEEPEST:
                sizes[name] = max(
                    len(body) + sum(size(call, depth + 1) for call in _calls(body) if call in starts)
                    for body in bodies[name]
                )
        return sizes[name]

    for name, start in starts.items():
        if size(name, 0) > _LONGEST:
            raise text.error(f"{name} calls itself, or written out passes the limit of {_LONGEST:,} characters", start)


def _calls(body: str) -> list[str]:
    return [token for token in _TOKEN.findall(body) if token[0] == "\\"]
