"""A display of the author's as rows, each with its labels and its number."""

import re
from dataclasses import dataclass

from cayley.formulas.errors import FormulaError

_NAMES = "equation|displaymath|multline|gather|align|flalign|alignat|eqnarray"
ENVIRONMENT = re.compile(
    rf"(?s)\\begin\s*\{{({_NAMES})(\*?)\}}(?:(?<=at\}})\{{\d+\}}|(?<=at\*\}})\{{\d+\}})?(.*)\\end\s*\{{\1\*?\}}"
)
_INNER = re.compile(r"(?s)\\begin\s*\{(aligned|gathered|split)\}((?:(?!\\end\s*\{\1\}).)*)\\end\s*\{\1\}")
_LABEL = re.compile(r"\\label\s*\{([^{}]*)\}")
_TAG = re.compile(r"\\tag\*?\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\w))")
_UNNUMBERED = re.compile(r"\\(?:nonumber|notag)(?![A-Za-z])")
_TOKEN = re.compile(r"(?s)\\\\\*?(?:\[[^]]{1,12}\])?|\\(?:begin|end|left|right)(?![A-Za-z])|\\.|[{}&]")
_SIGNS = {r"\ast": "*", r"\star": "*", r"\dagger": "†", r"\ddagger": "‡", r"\prime": "'", "~": " "}


@dataclass(frozen=True)
class Row:
    """`tag` is the author's own number for it."""

    cells: tuple[str, ...]
    labels: tuple[str, ...]
    tag: str
    is_numbered: bool


def split_display(source: str) -> list[Row]:
    """A single row with a single cell, unless several rows may each have a number."""
    source = re.sub(r"(?<![\\\d])(?<!\d )%[^\n]*\n", "\n", source).strip()
    outer = ENVIRONMENT.fullmatch(source)
    name, is_numbered, body = (
        (outer[1], not outer[2] and outer[1] != "displaymath", outer[3]) if outer else ("", False, source)
    )
    if name in ("", "equation", "displaymath"):
        if len(_LABEL.findall(body)) < 2 and len(_TAG.findall(body)) < 2:
            return [_row(body, is_numbered, [body])]
        body, is_numbered = inner[2] if (inner := _INNER.fullmatch(body.strip())) else body, False
    lines = [_parted(line, "&") for line in _parted(body, "\\\\") if line.strip()]
    if name == "eqnarray":
        lines = [[*cells[:1], *([" ".join(cells[1:])] if cells[1:] else [])] for cells in lines]
    rows = [_row("&".join(cells), is_numbered, cells) for cells in lines]
    if name != "multline" and len(rows) > 1 and any(row.is_numbered for row in rows):
        return rows
    kind = "aligned" if any(len(cells) > 1 for cells in lines) else "gathered"
    whole = rf"\begin{{{kind}}}" + r" \\ ".join("&".join(cells) for cells in lines) + rf"\end{{{kind}}}"
    return [_row(whole, is_numbered, [whole])]


def _row(tex: str, is_numbered: bool, cells: list[str]) -> Row:
    labels, tag = tuple(label.strip() for label in _LABEL.findall(tex)), _TAG.search(tex)
    bare = tuple(_UNNUMBERED.sub("", _TAG.sub("", _LABEL.sub("", cell))) for cell in cells)
    return Row(
        bare, labels, _as_text(tag) if tag else "", bool(labels or tag or (is_numbered and not _UNNUMBERED.search(tex)))
    )


def _as_text(tag: re.Match[str]) -> str:
    text = re.sub(r"\\(?:text\w*|mathrm)|[${}^]", "", tag[2] or tag[1])
    text = re.sub(r"\\[A-Za-z]+|~", lambda found: _SIGNS.get(found[0], found[0]), text).strip()
    if not re.fullmatch(r"(?:[^\W_]|[ .,:'*†‡+()-]){1,24}", text):
        raise FormulaError(r"\tag", "expected a short tag of letters, digits, stars or daggers")
    return text[1:-1] if text[0] + text[-1] == "()" and text[2:] else text


def _parted(tex: str, sign: str) -> list[str]:
    """At each such sign that stands in no group and no environment."""
    pieces, depth, start = [], 0, 0
    for token in _TOKEN.finditer(tex):
        depth += (token[0] in ("{", r"\begin", r"\left")) - (token[0] in ("}", r"\end", r"\right"))
        if not depth and token[0].startswith(sign):
            pieces.append(tex[start : token.start()])
            start = token.end()
    return [*pieces, tex[start:]]
