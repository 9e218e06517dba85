"""Parse environments, and the lines of a formula that has none."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cayley.formulas.boxes import Box, Fence, Grid, Group, Space, Switch, items_of, sole_item, visible_items
from cayley.formulas.errors import FormulaError, ill_formed, unknown_command
from cayley.formulas.parser.tokens import parse_length
from cayley.formulas.vocabulary.commands import ALIGNED, BRACKETS
from cayley.formulas.vocabulary.symbols import delimiters_of

if TYPE_CHECKING:
    from cayley.formulas.parser.grammar import TexParser

_MATRICES = [name for name in BRACKETS if name != "cases"]
# Each is read as a basic environment, with the delimiters to put around that.
ENVIRONMENTS = {
    **{name: (name, "") for name in (*BRACKETS, *ALIGNED, "gathered", "matrix", "smallmatrix", "array", "subarray")},
    **dict.fromkeys(("align", "align*", "split"), ("aligned", "")),
    **dict.fromkeys(("gather", "gather*", "multlined"), ("gathered", "")),
    **dict.fromkeys(("equation", "equation*"), ("", "")),
    **{name + "*": ("array", BRACKETS.get(name, "")) for name in ("matrix", *_MATRICES)},
    **{name[0] + "smallmatrix": ("smallmatrix", BRACKETS[name]) for name in _MATRICES},
    **dict.fromkeys(("rcases", "drcases"), ("array", ".}")),
    "dcases": ("cases", ""),
}
_MAX_CELLS, _MAX_COLUMNS, _MAX_INSERT_TOKENS = 10_000, 200, 12
_QUAD = Space(1, r"\quad")
_DISPLAY = Switch(r"\displaystyle", "style", "display")


@dataclass
class _Table:
    """A table while it is parsed. `inserts` are the columns that @{…} fills in every row."""

    alignment: str = ""
    column_rules: list[int] = field(default_factory=list)
    inserts: dict[int, Box] = field(default_factory=dict)
    rows: list[list[Box]] = field(default_factory=list)
    row_rules: list[int] = field(default_factory=list)
    gaps: list[Space | None] = field(default_factory=list)


def parse_lines(parser: "TexParser") -> Box:
    table = _parse_rows(parser, _Table(), "$")
    if len(table.rows) == len(table.rows[0]) == 1 and not table.row_rules:
        return table.rows[0][0]
    return Group(_make_grid(table, "gathered", "$"))


def parse_environment(parser: "TexParser") -> Box:
    tokens = parser.tokens
    typed = tokens.word(r"\begin")
    opening = rf"\begin{{{typed}}}"
    if typed not in ENVIRONMENTS:
        raise unknown_command(opening)
    name, brackets = ENVIRONMENTS[typed]
    table = _parse_columns(parser, typed, opening)
    if name:
        box: Box = _make_grid(_parse_rows(parser, table, opening), name, opening, typed in ("dcases", "drcases"))
    else:
        with tokens.nested(r"\begin"):
            box = parse_lines(parser)
        box = only if isinstance(only := sole_item(box), Grid) else box
    if tokens.take() != r"\end" or tokens.word(r"\end") != typed:
        raise ill_formed(opening, rf"lacks its \end{{{typed}}}")
    return Fence(box, delimiters=delimiters_of(brackets)) if brackets else box


def _parse_rows(parser: "TexParser", table: _Table, opening: str) -> _Table:
    tokens = parser.tokens
    while True:
        while tokens.accept(r"\hline"):
            table.row_rules.append(len(table.rows))
        cells = [parser.row(opening)]
        while tokens.accept("&"):
            cells.append(parser.row(opening))
        is_last = not tokens.accept("\\\\")
        if not (is_last and table.rows and len(cells) == 1 and not visible_items(cells[0])):
            gap = None if is_last else tokens.match(r"\*?(?:\s?\[\s*([-+]?[0-9.]+ ?(?:e[mx]|p[tcx]|[mc]m|in))\s*\])?")
            table.rows.append(cells)
            table.gaps.append(parse_length(gap[1] or "") if gap else None)
        if is_last:
            return table


def _parse_columns(parser: "TexParser", typed: str, opening: str) -> _Table:
    tokens = parser.tokens
    if typed in ("array", "gathered", *ALIGNED):
        tokens.match(r"\[[tbc]\]")
    if typed == "alignedat":
        tokens.argument(opening)
    if typed.endswith("matrix*"):
        side = tokens.match(r"\s*\[([lcr])\]")
        return _Table(side[1] if side else "c")
    if typed not in ("array", "subarray"):
        return _Table("l" * typed.endswith("cases"))
    table = _Table()
    tokens.push_back(opening, [*tokens.argument(opening), "}"])
    while not tokens.accept("}"):
        _add_column(parser, table, opening)
    return table


def _add_column(parser: "TexParser", table: _Table, opening: str) -> None:
    tokens = parser.tokens
    tokens.skip_blanks()
    letter = tokens.take()
    if letter in ("l", "c", "r"):
        table.alignment += letter
    elif letter in ("|", ":"):
        table.column_rules.append(len(table.alignment))
    elif letter in ("p", "m", "b") and parse_length(tokens.word(opening)):
        table.alignment += "l"
    elif letter == "*" and (count := tokens.match(r"\{([0-9]{1,2})\}|([0-9])")):
        tokens.push_back(opening, tokens.argument(opening) * int(count[1] or count[2]))
    elif letter in ("@", "!") and len(between := tokens.argument(opening)) <= _MAX_INSERT_TOKENS:
        insert = parser.row_from(opening, between)
        if not all(isinstance(item, Space) for item in visible_items(insert)):
            table.inserts[len(table.alignment)] = insert
            table.alignment += "c"
    elif letter != ">" or tokens.word(opening) != r"\displaystyle":
        raise FormulaError(opening, f"found {letter} among the columns of {opening}; expected l, c, r or |")


def _make_grid(table: _Table, name: str, opening: str, is_display_style: bool = False) -> Grid:
    """Give the environment a column for every cell, since LaTeX refuses a row with more cells than columns."""
    rows, width = table.rows, max(map(len, table.rows)) + len(table.inserts)
    if name == "array":
        width = max(width, len(table.alignment) if table.column_rules or table.inserts else 0)
    if width > _MAX_COLUMNS or width * len(rows) > _MAX_CELLS:
        raise FormulaError(opening, f"a table passes the limit of {_MAX_COLUMNS} columns or {_MAX_CELLS:,} cells")
    name = "aligned" if name == "gathered" and width > 1 else name
    if name == "subarray" and (width > 1 or table.column_rules):
        raise ill_formed(opening, "has one column and no rules")
    if name == "cases" and width > 2:
        rows, width = [[row[0], Group(*(x for cell in row[1:] for x in (*items_of(cell), _QUAD)))] for row in rows], 2
    for row in rows:
        for place, insert in table.inserts.items():
            row[place:place] = [insert] * (place <= len(row))
    alignment = "rl" * width if name in ALIGNED else table.alignment + (table.alignment[-1:] or "c") * width
    cells = [[Group(_DISPLAY, *items_of(cell)) for cell in row] for row in rows] if is_display_style else rows
    rules = tuple(table.row_rules), tuple(table.column_rules)
    return Grid(cells, BRACKETS.get(name, ""), *rules, environment=name, alignment=alignment[:width], gaps=table.gaps)
