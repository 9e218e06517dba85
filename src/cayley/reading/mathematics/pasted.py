"""Matrices that were pasted into YAML without quotes, and that YAML would refuse or misread."""

import re

_START = re.compile(
    r"(?m)(?:^[ \t]*(?:- +)?|[{,] *)(?:[A-EPQTa-e]|poles|perturbation|x[012]|u|[\w-]+\.\w+) *: +(?=[\[{])"
)
MOST_MASKED = 200


def masked(text: str) -> tuple[str, dict[int, int]]:
    """The text with each such matrix overwritten by a plain word of its length, and where these start and end."""
    text = re.sub(r"(?m)^[ \xa0]*(?:-\xa0)?|(?<=\w:)\xa0+", lambda blank: blank[0].replace("\xa0", " "), text)
    spans: dict[int, int] = {}
    position = 0
    while len(spans) < MOST_MASKED and (key := _START.search(text, position)):
        start = key.end()
        position = end = _end_of_brackets(text, start)
        if end > start and not _is_yaml(text[start:end]):
            spans[start] = end
            text = text[:start] + "x" * (end - start) + text[end:]
        elif end == start:
            break
    return text, spans


def _end_of_brackets(text: str, start: int) -> int:
    """With a semicolon that follows. `start` if they never close."""
    depth = 0
    for bracket in re.compile(r"[][{}]").finditer(text, start):
        depth += 1 if bracket[0] in "[{" else -1
        if not depth:
            return bracket.end() + (text[bracket.end() : bracket.end() + 1] == ";")
    return start


def _is_yaml(value: str) -> bool:
    if ":" in value:
        return True
    if value.startswith("{") or value.endswith(";") or "\t" in value:
        return False
    return not re.search(r"\]\s*\[|[A-Za-z]\[|%", re.sub(r"\"[^\"]*\"|'[^']*'|\s#.*", "", value))
