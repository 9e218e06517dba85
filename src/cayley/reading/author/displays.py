"""The splitting of an author's display into rows, each with its labels and its tag."""

import re
from dataclasses import dataclass

from cayley.formulas.errors import FormulaError

_NAMES = "equation|displaymath|multline|gather|align|flalign|alignat|eqnarray"
MATH_ENVIRONMENT = re.compile(
    rf"(?s)\\begin\s*\{{({_NAMES})(\*?)\}}(?:(?<=at\}})\{{\d+\}}|(?<=at\*\}})\{{\d+\}})?(.*)\\end\s*\{{\1\*?\}}"
)
_INNER = re.compile(r"(?s)\\begin\s*\{(aligned|gathered|split)\}((?:(?!\\end\s*\{\1\}).)*)\\end\s*\{\1\}")
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")
_TAG = re.compile(r"\\tag\*?\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\w))")
_UNNUMBERED = re.compile(r"\\(?:nonumber|notag)(?![A-Za-z])")
_TOKEN = re.compile(r"(?s)\\\\\*?(?:\[[^]]{1,12}\])?|\\(?:begin|end|left|right)(?![A-Za-z])|\\.|[{}&]")
_TAG_SYMBOLS = {r"\ast": "*", r"\star": "*", r"\dagger": "†", r"\ddagger": "‡", r"\prime": "'", "~": " "}


@dataclass(frozen=True)
class DisplayRow:
    """One row of a display. Its `tag` is the number that the author gave it."""

    cells: tuple[str, ...]
    labels: tuple[str, ...]
    tag: str
    is_numbered: bool


def split_display(source: str) -> list[DisplayRow]:
    """Return the rows of a display. It stays one row with one cell unless its rows may be numbered separately."""
    source = re.sub(r"(?<![\\\d])(?<!\d )%[^\n]*\n", "\n", source).strip()
    outer = MATH_ENVIRONMENT.fullmatch(source)
    name, body = (outer[1], outer[3]) if outer else ("", source)
    is_numbered = bool(outer and not outer[2] and name != "displaymath")
    if name in ("", "equation", "displaymath"):
        if len(_LABEL.findall(body)) < 2 and len(_TAG.findall(body)) < 2:
            return [_row(body, is_numbered, [body])]
        body, is_numbered = inner[2] if (inner := _INNER.fullmatch(body.strip())) else body, False
    lines = [_split(line, "&") for line in _split(body, "\\\\") if line.strip()]
    if name == "eqnarray":
        lines = [[*cells[:1], *([" ".join(cells[1:])] if cells[1:] else [])] for cells in lines]
    rows = [_row("&".join(cells), is_numbered, cells) for cells in lines]
    if name != "multline" and len(rows) > 1 and any(row.is_numbered for row in rows):
        return rows
    kind = "aligned" if any(len(cells) > 1 for cells in lines) else "gathered"
    whole = rf"\begin{{{kind}}}" + r" \\ ".join("&".join(cells) for cells in lines) + rf"\end{{{kind}}}"
    return [_row(whole, is_numbered, [whole])]


def _row(tex: str, is_numbered: bool, cells: list[str]) -> DisplayRow:
    labels, tag = tuple(label.strip() for label in _LABEL.findall(tex)), _TAG.search(tex)
    bare = tuple(_UNNUMBERED.sub("", _TAG.sub("", _LABEL.sub("", cell))) for cell in cells)
    is_numbered = bool(labels or tag or (is_numbered and not _UNNUMBERED.search(tex)))
    return DisplayRow(bare, labels, _tag_text(tag) if tag else "", is_numbered)


def _tag_text(tag: re.Match[str]) -> str:
    text = re.sub(r"\\(?:text\w*|mathrm)|[${}^]", "", tag[2] or tag[1])
    text = re.sub(r"\\[A-Za-z]+|~", lambda match: _TAG_SYMBOLS.get(match[0], match[0]), text).strip()
    if not re.fullmatch(r"(?:[^\W_]|[ .,:'*†‡+()-]){1,24}", text):
        raise FormulaError(r"\tag", "expected a short tag of letters, digits, stars or daggers")
    return text[1:-1] if text[0] + text[-1] == "()" and text[2:] else text


def _split(tex: str, separator: str) -> list[str]:
    """Split TeX at each separator that is outside all groups and environments."""
    pieces, depth, start = [], 0, 0
    for token in _TOKEN.finditer(tex):
        depth += (token[0] in ("{", r"\begin", r"\left")) - (token[0] in ("}", r"\end", r"\right"))
        if not depth and token[0].startswith(separator):
            pieces.append(tex[start : token.start()])
            start = token.end()
    return [*pieces, tex[start:]]
