"""The limits on the author's macros, which are checked before pandoc expands them."""

import re
from collections import defaultdict

from cayley.reading.prose.brackets import match_brackets
from cayley.reading.text.source import Text

_MAX_LENGTH, _MAX_DEPTH = 20_000, 20
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|DeclareRobustCommand|DeclareMathOperator|[gex]?def)(?![A-Za-z])\*?"
    r"\s*+(\{)?\s*+(\\[A-Za-z]++)(?(1)\s*+\})(?:\s*+\[[^\]\n]{0,200}\]){0,2}(?:[^{}\n\\]{0,40}+)\s*+"
)
_TOKEN = re.compile(r"(?s)\\[A-Za-z]+|\\.|%[^\n]*|[{}]")
_COMMAND = re.compile(r"\\[A-Za-z]+")


def check_macros(text: Text) -> None:
    """Raise an error for a macro that is recursive, or whose expansion would exceed the limit."""
    ends, scanned = match_brackets(text.value, "{}"), 0
    bodies: dict[str, list[str]] = defaultdict(list)
    starts: dict[str, int] = {}
    for match in _DEFINITION.finditer(text.value):
        single = _COMMAND.match(text.value, match.end())
        end = single.end() if single else ends.get(match.end(), match.end() - 1) + 1
        bodies[match[2]].append(text.value[match.end(2) : end])
        starts[match[2]], scanned = match.start(), scanned + end - match.end()
        if scanned > _MAX_DEPTH * len(text.value):
            raise text.error("these macros are nested deeper than the limit", match.start())
    sizes: dict[str, float] = {}

    def size(name: str, depth: int) -> float:
        if name not in sizes:
            sizes[name] = float("inf")
            if depth < _MAX_DEPTH:
                sizes[name] = max(
                    len(body) + sum(size(call, depth + 1) for call in _calls(body) if call in starts)
                    for body in bodies[name]
                )
        return sizes[name]

    for name, start in starts.items():
        if size(name, 0) > _MAX_LENGTH:
            message = f"{name} calls itself, or written out passes the limit of {_MAX_LENGTH:,} characters"
            raise text.error(message, start)


def _calls(body: str) -> list[str]:
    return [token for token in _TOKEN.findall(body) if token[0] == "\\"]
