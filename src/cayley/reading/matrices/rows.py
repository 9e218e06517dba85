"""Split the text of a matrix into rows and entries."""

import re
from collections.abc import Iterator

from cayley.reading.expressions.tokens import ascii_operators
from cayley.reading.text.source import Text

# MATLAB has comments after %, and continues a line after three dots.
MATLAB_COMMENT = r"%[^\n]*|\.\.\.[ \t]*\n"
_BINARY = "+-*/^±"
_WRAPPERS = (
    r"\s*[“‘\"'$]+(.*?)[”’\"'$]+\s*",
    r"\s*(?:(?:>>|julia>|octave:\d+>)[^\n]*\n\s*)?[A-Za-z]\w*\s*:?=[ \t]*(.*)",
    r"\s*julia>[^\n]*\n(.*)",
    r"\s*(?:Int|Float|Complex|Rational|Any)[\w{}]*(\[.*)",
    r"(.*[\])}'>])\s*;\s*",
    r"(.*\})\s*//\s*MatrixForm\s*",
)
_CALL = re.compile(
    r"\s*(?:\w+\.)?(?P<name>array|asarray|matrix|mat|Matrix|ImmutableMatrix|Vector)"
    r"\((?P<size>(?:\s*\d{1,3}\s*,){0,2})(?P<rows>.*?)"
    r"(?:,\s*(?:shape\s*=\s*\([\d, ]*\)|(?:dtype|datatype|storage|order|shape)\s*=[\w.'\"\[\] ]+)){0,4}\s*\)\s*",
    re.S,
)
_TEX = re.compile(
    r"\s*(?:\\left\s*[(\[]\s*)?\\begin\{(?P<name>[bpB]?matrix|smallmatrix|array)\}(?:\{[lcr|]+\})?"
    r"(.*)\\end\{(?P=name)\}\s*(?:\\right\s*[)\]]\s*)?",
    re.S,
)


def unwrap(text: Text) -> Text:
    """Strip the quotes, the variable name and the semicolon that may have been copied with a matrix."""
    for wrapper in _WRAPPERS:
        if inner := re.fullmatch(wrapper, text.value, re.S):
            text = text.slice(*inner.span(1))
    return text


def text_rows(text: Text) -> tuple[list[list[Text]], str]:
    """Return the rows of an unwrapped text, and the dialect of its expressions."""
    if tex := _TEX.fullmatch(text.value):
        return _tex_rows(text.slice(*tex.span(2))), "tex"
    if call := _CALL.fullmatch(text.value):
        return _constructor_rows(text, call), "capitals" if call["name"][0].isupper() else ""
    if re.match(r"\s*<[^,|;]*[,|;]", text.value):
        return _maple_rows(text), "capitals"
    if text.value.lstrip().startswith("{"):
        return _nested_rows(text, "{}"), "capitals"
    if r"\begin" in text.value:
        raise text.error(r"found TeX that is no whole matrix, expected \begin{bmatrix} … \end{bmatrix}, or pmatrix")
    if re.fullmatch(r"\s*[-+]?\d+,\d+\s*", ascii_operators(text.value)):
        raise text.error("this may be a decimal comma or two entries; write a point, or [ ] around a row")
    return _bracketed_rows(text), ""


def _constructor_rows(text: Text, call: re.Match[str]) -> list[list[Text]]:
    """Split Matrix(…) or array(…). Maple and SymPy may give a size, and then rows, a flat list or sparse entries."""
    inner = text.slice(*call.span("rows")).blank_out(r"^\s*['\"]|['\"]\s*$")
    size = [int(number) for number in re.findall(r"\d+", call["size"])]
    if not size:
        return _bracketed_rows(inner)
    height, width = size[0], 1 if call["name"] == "Vector" else size[-1]
    if sparse := re.fullmatch(r"\s*\{(.*)\}\s*", inner.value, re.S):
        return _sparse_rows(inner.slice(*sparse.span(1)), height, width)
    rows = _bracketed_rows(inner)
    if len(rows) == 1 and len(rows[0]) == height * width and width:
        rows = [rows[0][k : k + width] for k in range(0, height * width, width)]
    if [len(row) for row in rows] != [width] * height:
        raise text.error(f"the entries do not fill the size given here, {height}×{width}", call.start("size"))
    return rows


def _sparse_rows(text: Text, height: int, width: int) -> list[list[Text]]:
    """Split sparse entries such as (1, 2) = 5. An omitted entry is zero."""
    rows = [[text.slice(0, 0).with_value("0")] * width for _ in range(height)]
    for entry in split_entries(text, at_spaces=False):
        place = re.match(r"\s*\(?\s*(\d{1,3})\s*(?:,\s*(\d{1,3})\s*)?\)?\s*=", entry.value)
        i, j = (int(place[1]), int(place[2] or 1)) if place else (0, 0)
        if not (place and 0 < i <= height and 0 < j <= width):
            raise entry.error(f"expected a place in a {height}×{width} matrix and its entry, as in (1, 1) = 5")
        rows[i - 1][j - 1] = entry.slice(place.end(), len(entry.value))
    return rows


def _maple_rows(text: Text) -> list[list[Text]]:
    """Split Maple's <a, b; c, d> and <<a | b>, <c | d>> by rows, and <<a, c> | <b, d>> and <a, b> by columns."""
    if not re.fullmatch(r"\s*<(?:[^<>]*|\s*<[^<>]*>(?:\s*[,|]\s*<[^<>]*>)*\s*)>\s*", text.value):
        raise text.error("found < and > that do not pair up, expected Maple's <a, b; c, d> or <<a, c> | <b, d>>")
    parts = text.find_all(r"<([^<>]*)>", 1)
    inside, between = "".join(part.value for part in parts), re.sub(r"<[^<>]*>", "", text.value)
    is_by_rows = "|" in inside and "," not in inside and "|" not in between
    if not is_by_rows and (";" in inside or "|" in inside) and len(parts) > 1:
        raise text.error("expected each inner < > to be one row, or each to be one column")
    lines = [line for part in parts for line in part.find_all("(?s).+" if is_by_rows else "[^;|]+")]
    vectors = [list(split_entries(line.with_value(line.value.replace("|", ",")), at_spaces=False)) for line in lines]
    if is_by_rows or ";" in inside:
        return vectors
    if "," in between:
        return [[entry] for column in vectors for entry in column]
    if len({len(column) for column in vectors}) > 1:
        raise text.error("the columns here differ in length")
    return [list(row) for row in zip(*vectors, strict=True)]


def _bracketed_rows(text: Text) -> list[list[Text]]:
    if re.match(r"\s*\[\s*\[", text.value):
        return _nested_rows(text, "[]")
    if re.fullmatch(r"\s*\[[^\n]*\](?:[ \t]*\n\s*\[[^\n]*\])+\s*", text.value):
        text = text.blank_out(r"(?m)^\s*\[|\][ \t]*$")
    elif inner := re.fullmatch(r"\s*\[(.*)\]\s*", text.value, re.S):
        text = text.slice(*inner.span(1))
    elif text.value.lstrip().startswith("["):
        raise text.error("found [ with no ] at the end of the matrix")
    bare, row_brackets = text.blank_out(MATLAB_COMMENT), r"^\s*\[(?=.*\]\s*$)|(?<![A-Za-z\]])\]\s*$"
    lines = (line for line in bare.find_all(r"[^;\n]+") if line.value.strip(" \t[]"))
    return [list(split_entries(line.blank_out(row_brackets) if "[" in line.value[:20] else line)) for line in lines]


def _nested_rows(text: Text, brackets: str) -> list[list[Text]]:
    """Split [[0, 1], [2, 3]] with or without its commas, {{0, 1}, {2, 3}}, or {0, 1}."""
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
    rows = [text.slice(*span) for span in spans or [(text.value.index(opening) + 1, end)]]
    return [list(split_entries(row, at_spaces=opening == "[" and "," not in row.value)) for row in rows]


def _tex_rows(text: Text) -> list[list[Text]]:
    text = text.blank_out(r"(?<=\\\\)\s*\[[\d.]+[a-z]{2}\]|\\hline|(?<!\\)%[^\n]*")
    lines = text.find_all(r"(?s)(.*?)(?:\\\\|\Z)", 1)
    return [line.find_all(r"(?:^|&)([^&]*)", 1) for line in lines if line.value.strip()]


def split_entries(row: Text, *, at_spaces: bool = True) -> Iterator[Text]:
    """Split a row at commas and spaces, by MATLAB's rule: `1 -2` is two entries, and `1 - 2` is one."""
    line, depth, start = ascii_operators(row.value), 0, 0
    if "\t" in line.strip() and "," in line and not re.search(r",\s", line):
        raise row.error("found a decimal comma, expected a point", line.index(","))
    check_commas(row, at_spaces=at_spaces)
    if thousands := re.search(r"(?<![\w.^])[1-9]\d{0,2}(?:[^\S\t\n]\d{3})*[^\S\t\n]0\d\d(?!\d)", line):
        raise row.error(f"found a space inside the number {thousands[0]}; leave it out", thousands.start())
    for match in re.finditer(r"\s*,\s*|[][(){}]|\s+", line):
        before, after = line[max(match.start() - 1, 0) : match.start()], line[match.end() : match.end() + 2]
        depth += (match[0] in "([{") - (match[0] in ")]}")
        between = at_spaces and match[0].isspace() and before and after and before not in _BINARY
        parts = between and (after[0] not in _BINARY or (after[0] in "+-" and after[1:].strip(" \t/")))
        # NumPy pads the real part of a complex number: 1. +2.j
        is_padding = before == "." and re.match(r"[-+][\d.]+(e[-+]\d+)?j", line[match.end() :])
        if depth == 0 and ((parts and not is_padding) or "," in match[0]):
            yield row.slice(start, match.start())
            start = match.end()
    if line[start:].strip():
        yield row.slice(start, len(line))


def check_commas(row: Text, *, at_spaces: bool) -> None:
    """Reject a comma between two digits if a space separates other entries, since it may be a decimal comma."""
    bare = re.sub(r"\([^()]*\)", lambda inner: "x" * len(inner[0]), ascii_operators(row.value))
    tight = re.search(r"(?<![\d.])\d+,\d+(?![\d.])", bare)
    if tight and re.search(r"\d, +[-+\d]" + (r"|\d\s+[-+]?\d" if at_spaces else ""), bare):
        raise row.error(
            f"{tight[0]} may have a decimal comma; write a point, or a space after the comma", tight.start()
        )
