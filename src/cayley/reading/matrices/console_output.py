"""Read matrices as the consoles of MATLAB, Octave and Julia print them."""

import re

from cayley.reading.matrices.rows import split_entries
from cayley.reading.text.nodes import Node
from cayley.reading.text.source import Text

_SCALE = r"(?P<scale>1\.0*e[-+]\d+) +\*"
_COLUMNS = r"Columns? (?P<first>\d{1,3})(?: (?:through|and) (?P<last>\d{1,3}))?:?"
_SIZE = r"(?P<height>\d{1,3})(?:[×x](?P<width>\d{1,3})|-element)(?: [A-Za-z].*)?"
_LABELS = r"(?P<labels>[xu]\d+(?: +[xu]\d+)*)"
_HEADER = re.compile(rf"\s*(?:{_SCALE}|{_COLUMNS}|{_SIZE}|Diagonal Matrix)\s*")
_LABELLED = re.compile(rf"(?m)^ *{_LABELS} *\n *[xy]1 +\S")


def is_console_output(node: Node) -> bool:
    """Return whether the text has a header line: a scale factor, a size, or column numbers or names."""
    if not isinstance(node, Text) or "\n" not in (text := (node.unfolded or node.value).strip()):
        return False
    lines = (line.rpartition("=")[2] for line in text.splitlines())
    return any(map(_HEADER.fullmatch, lines)) or _is_labelled(text)


def _is_labelled(text: str) -> bool:
    """Detect the labels of MATLAB's `ss` display. Unlike a row of states, they are fewer than the next line's words."""
    match = _LABELLED.search(text)
    return bool(match and len(match["labels"].split()) < len(text[match.start() :].splitlines()[1].split()))


def console_rows(text: Text) -> tuple[list[list[Text]], Text | None]:
    """Return the rows, and the scale factor if there is one."""
    blocks: list[tuple[Text, list[list[Text]]]] = [(text, [])]
    scale, size, is_labelled = None, None, _is_labelled(text.value)
    for line in map(_translate_julia, text.find_all(r"\S(?:[^\n]*\S)?")):
        header = _HEADER.fullmatch(line.value)
        if (header and header["first"]) or (is_labelled and re.fullmatch(_LABELS, line.value)):
            blocks.append((line, []))
        elif header and any(rows for _, rows in blocks):
            raise line.error("found a second matrix here, expected one")
        elif header:
            scale = line.slice(*header.span("scale")) if header["scale"] else scale
            size = (line, header) if header["height"] else size
        else:
            blocks[-1][1].append(list(split_entries(line))[is_labelled:])
    rows = _join_columns([block for block in blocks if block[1] or block[0] is not text])
    if size and [len(row) for row in rows] != [int(size[1]["width"] or 1)] * int(size[1]["height"]):
        raise size[0].error("the rows below do not have the size that is given here; some may be left out")
    return rows, scale


def _translate_julia(text: Text) -> Text:
    """Rewrite Julia's 1//2, 2im and its dot for a zero in the usual notation."""
    value = re.sub(r"(?<=[\d*])im\b", "j ", text.value.replace("//", "/ "))
    return text.with_value(re.sub(r"(?<!\S)⋅(?!\S)", "0", value))


def _join_columns(blocks: list[tuple[Text, list[list[Text]]]]) -> list[list[Text]]:
    rows: list[list[Text]] = [[] for _ in blocks[0][1]] if blocks else []
    for heading, block in blocks:
        if len(block) != len(rows) or not block:
            raise heading.error(f"these columns have {len(block)} rows, but the first ones have {len(rows)}")
        if columns := re.fullmatch(rf"\s*{_COLUMNS}\s*", heading.value):
            first, last = int(columns["first"]), int(columns["last"] or columns["first"])
            if first != len(rows[0]) + 1:
                raise heading.error(f"found column {first}, expected column {len(rows[0]) + 1}")
            if short := next((row for row in block if len(row) != last - first + 1), None):
                raise short[0].error(f"found {len(short)} entries, expected those of columns {first} to {last}")
        for row, more in zip(rows, block, strict=True):
            row += more
    return rows
