"""The entries of a matrix that was typed or pasted as text, row by row."""

import re
from collections.abc import Iterator

from cayley.reading.mathematics.tokens import plain
from cayley.reading.text.source import Text

_BINARY = "+-*/^±"
_WRAPPERS = (
    r"\s*[“‘\"'$]+(.*?)[”’\"'$]+\s*",
    r"\s*[A-Za-z]\w*\s*=\s*(.*)",
    r"(.*[\])}])\s*;\s*",
    r"(.*\})\s*//\s*MatrixForm\s*",
)
_CALL = re.compile(
    r"\s*(?:\w+\.)?(?P<name>array|asarray|matrix|mat|Matrix|ImmutableMatrix)"
    r"\((.*?)(?:,\s*dtype\s*=[\w.'\" ]+)?\s*\)\s*",
    re.S,
)
_TEX = re.compile(
    r"\s*(?:\\left\s*[(\[]\s*)?\\begin\{(?P<name>[bpB]?matrix|smallmatrix|array)\}(?:\{[lcr|]+\})?"
    r"(.*)\\end\{(?P=name)\}\s*(?:\\right\s*[)\]]\s*)?",
    re.S,
)


def text_rows(text: Text) -> tuple[list[list[Text]], str]:
    """The rows, and the dialect of their expressions."""
    for wrapper in _WRAPPERS:
        if inner := re.fullmatch(wrapper, text.value, re.S):
            text = text.part(*inner.span(1))
    if tex := _TEX.fullmatch(text.value):
        return _tex_rows(text.part(*tex.span(2))), "tex"
    if call := _CALL.fullmatch(text.value):
        return _bracketed(text.part(*call.span(2)).blanked(r"^\s*['\"]|['\"]\s*$")), "capitals" if call[
            "name"
        ].endswith("Matrix") else ""
    if text.value.lstrip().startswith("{"):
        return _nested(text, "{}"), "capitals"
    if r"\begin" in text.value:
        raise text.error(r"found TeX that is no whole matrix, expected \begin{bmatrix} … \end{bmatrix}, or pmatrix")
    return ([[text]] if _is_one_expression(text) else _bracketed(text)), ""


def _is_one_expression(text: Text) -> bool:
    """Without brackets, `m s + c` is a product in a sum; `a b` could as well be two entries, and `0,5` one."""
    line = plain(text.value).strip()
    if re.fullmatch(r"[-+]?\d+,\d+", line):
        raise text.error("this may be a decimal comma or two entries; write a point, or [ ] around a row")
    if re.search(r"[][;,\n\t]", line):
        return False
    factors = [entry for entry in list(entries(text))[1:] if re.match(r"\s*([^\W\d]|\()", entry.value)]
    if factors and not re.search(r"\s[-+]\s", line):
        raise factors[0].error(
            "a space here can mean a product or a new entry; write * for the one, or [ ] around a row"
        )
    return bool(factors)


def _bracketed(text: Text) -> list[list[Text]]:
    if re.match(r"\s*\[\s*\[", text.value):
        return _nested(text, "[]")
    if inner := re.fullmatch(r"\s*\[(.*)\]\s*", text.value, re.S):
        text = text.part(*inner.span(1))
    elif text.value.lstrip().startswith("["):
        raise text.error("found [ with no ] at the end of the matrix")
    # MATLAB has comments after %, and continues a line after three dots.
    bare = text.blanked(r"%[^\n]*|\.\.\.[ \t]*\n")
    lines = (bare.part(*line.span()) for line in re.finditer(r"[^;\n]+", bare.value) if line[0].strip(" \t[]"))
    return [
        list(entries(line.blanked(r"^\s*\[(?=.*\]\s*$)|(?<![A-Za-z\]])\]\s*$") if "[" in line.value[:20] else line))
        for line in lines
    ]


def _nested(text: Text, brackets: str) -> list[list[Text]]:
    """[[0, 1], [2, 3]], with or without commas; or {{0, 1}, {2, 3}}, or {0, 1}."""
    opening, closing, depth, spans, start, end = brackets[0], brackets[1], 0, [], 0, 0
    for place, character in enumerate(text.value):
        if character == opening:
            depth, start = depth + 1, place + 1 if depth == 1 else start
        elif character == closing:
            depth, end = depth - 1, place
            spans += [(start, place)] * (depth == 1)
        if depth < 0 or (depth == 0 and not character.isspace() and place != end):
            break
    inside = text.value[text.value.index(opening) + 1 : end]
    between = len(re.sub(r"[\s,;]", "", inside)) - sum(
        len(re.sub(r"[\s,;]", "", text.value[a:b])) + 2 for a, b in spans
    )
    if depth or text.value[end + 1 :].strip() or (spans and between):
        raise text.error("found brackets that do not pair up, expected rows such as [[0, 1], [-2, -3]]")
    rows = [text.part(*span) for span in spans or [(text.value.index(opening) + 1, end)]]
    return [list(entries(row, at_spaces=opening == "[" and "," not in row.value)) for row in rows]


def _tex_rows(text: Text) -> list[list[Text]]:
    text = text.blanked(r"(?<=\\\\)\s*\[[\d.]+[a-z]{2}\]|\\hline|(?<!\\)%[^\n]*")
    lines = (text.part(*line.span(1)) for line in re.finditer(r"(?s)(.*?)(?:\\\\|\Z)", text.value) if line[1].strip())
    return [[line.part(*cell.span(1)) for cell in re.finditer(r"(?:^|&)([^&]*)", line.value)] for line in lines]


def entries(row: Text, *, at_spaces: bool = True) -> Iterator[Text]:
    """Commas and spaces part the entries, by MATLAB's rule: `1 -2` is two entries, `1 - 2` is one."""
    line, depth, start = plain(row.value), 0, 0
    if "\t" in line.strip() and "," in line and not re.search(r",\s", line):
        raise row.error("found a decimal comma, expected a point", line.index(","))
    check_commas(row, at_spaces=at_spaces)
    for match in re.finditer(r"\s*,\s*|[][(){}]|\s+", line):
        before, after = line[max(match.start() - 1, 0) : match.start()], line[match.end() : match.end() + 2]
        depth += (match[0] in "([{") - (match[0] in ")]}")
        between = at_spaces and match[0].isspace() and before and after and before not in _BINARY
        parts = between and (after[0] not in _BINARY or (after[0] in "+-" and after[1:].strip(" \t/")))
        # NumPy pads the real part of a complex number: 1. +2.j
        is_padding = before == "." and re.match(r"[-+][\d.]+(e[-+]\d+)?j", line[match.end() :])
        if depth == 0 and ((parts and not is_padding) or "," in match[0]):
            yield row.part(start, match.start())
            start = match.end()
    if line[start:].strip():
        yield row.part(start, len(line))


def check_commas(row: Text, *, at_spaces: bool) -> None:
    """A comma between two digits may be a decimal one, if other entries of the row are parted by a space."""
    bare = re.sub(r"\([^()]*\)", lambda inner: "x" * len(inner[0]), plain(row.value))
    tight = re.search(r"(?<![\d.])\d+,\d+(?![\d.])", bare)
    if tight and re.search(r"\d, +[-+\d]" + (r"|\d\s+[-+]?\d" if at_spaces else ""), bare):
        raise row.error(
            f"{tight[0]} may have a decimal comma; write a point, or a space after the comma", tight.start()
        )
