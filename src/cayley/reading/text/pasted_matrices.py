"""Find matrices that were pasted into YAML without quotes, which the YAML parser would reject or misread."""

import re
from collections.abc import Mapping

import yaml

_KEY = re.compile(
    r"(?m)(?:^(?P<indent>[ \t]*(?:- +)?)|[{,] *)"
    r"(?:[A-Za-e]|poles|perturbation|x[012]|u|basis|closed_loop|matrix|[\w-]+\.\w+) *:(?: +|$)"
)
_BLOCK_HEADER = r"[|>][-+]?[ \t]*(?:#.*)?(?=\n)"
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
MAX_MASKED = 200


def normalise_indentation(text: str) -> str:
    """Replace the no-break spaces with which a web page indents by ordinary spaces."""
    return re.sub(r"(?m)^[ \xa0]*(?:-\xa0)?|(?<=\w:)\xa0+", lambda blank: blank[0].replace("\xa0", " "), text)


def find_pasted_matrices(text: str) -> dict[int, int]:
    """Map the start offset of each pasted matrix to its end offset."""
    spans: dict[int, int] = {}
    position = 0
    for _ in range(10 * MAX_MASKED):
        if len(spans) == MAX_MASKED or not (key := _KEY.search(text, position)):
            break
        position = key.end()
        if span := _span(text, key):
            spans[span[0]] = position = span[1]
    return spans


def mask_spans(text: str, spans: Mapping[int, int]) -> str:
    """Overwrite each span with a plain word of the same length."""
    for start, end in spans.items():
        text = text[:start] + "x" * (end - start) + text[end:]
    return text


def blank_yaml_syntax(text: str) -> str:
    """Replace the block-scalar header and the comments in the text of a span by spaces."""
    return re.sub(rf"^{_BLOCK_HEADER}|(?<=\s)#.*", lambda mark: " " * len(mark[0]), text)


def _span(text: str, key: re.Match[str]) -> tuple[int, int] | None:
    is_in_braces = key["indent"] is None or _is_within_braces(text, key.start())
    start = key.end()
    if text[start : start + 1] in ("[", "{") or (is_in_braces and text[start : start + 1] not in "\"'|>&*\n"):
        end = _end_in_braces(text, start)
        if not _is_yaml(text[start:end]):
            return start, end
    return None if is_in_braces else _block(text, start, len(key["indent"]))


def _block(text: str, start: int, indent: int) -> tuple[int, int] | None:
    """Return the span of an indented value that needs masking. A colon marks a key, except in a console header."""
    block = re.compile(rf"\s*?(\S.*(?:\n(?:[ \t]*\n)* {{{indent + 1}}}.*)*)").match(text, start)
    if not block or block[1][0] in "\"'" or block.start(1) - text.rfind("\n", 0, block.start(1)) <= indent + 1:
        return None
    bare, headers = re.subn(r"(?m)(?:\}|Columns? \d[\w ]*):$", "", block[1])
    if re.search(r":(?:\s|$)", bare):
        return None
    is_console = headers and not re.match(_BLOCK_HEADER, block[1])
    return block.span(1) if is_console or _is_invalid_yaml("k: " + text[start : block.end()]) else None


def _is_within_braces(text: str, line: int) -> bool:
    """Return whether the previous line ends in { or a comma, as it does inside a flow mapping."""
    return text[max(line - 200, 0) : line].rstrip().endswith(("{", ","))


def _end_in_braces(text: str, start: int) -> int:
    """Return the offset of the first comma, comment or line end outside brackets, or `start` if they never close."""
    expected: list[str] = []
    for mark in re.compile(r"[][{}(),\n]|\s#|\Z").finditer(text, start):
        if mark[0] in _CLOSERS:
            expected.append(_CLOSERS[mark[0]])
        elif not expected:
            return start + len(text[start : mark.start()].rstrip())
        elif mark[0] in _CLOSERS.values() and mark[0] != expected.pop():
            break
    return start


def _is_invalid_yaml(entry: str) -> bool:
    try:
        return len(entry) < 200_000 and entry.count("[") < 1000 and not list(yaml.parse(entry, Loader=yaml.BaseLoader))
    except yaml.MarkedYAMLError:
        return True
    except (yaml.YAMLError, OverflowError, ValueError):
        return False


def _is_yaml(value: str) -> bool:
    """Return whether YAML reads the value correctly, even inside a flow mapping."""
    if ":" in value or not value:
        return True
    if value[0] not in "[{":
        return not re.search(r"[][,]", value)
    if value.startswith("{") or not value.endswith("]") or "\t" in value or re.search(r"\]\.?'", value):
        return bool(re.search(r"[\[,]\s*'", value))
    return not re.search(r"\]\s*[^\s,\]]|[^\s,\[]\s*\[|%", re.sub(r"\"[^\"]*\"|'[^']*'|\s#.*", "", value))
