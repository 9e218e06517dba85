"""Environments, and the rows of a formula that has none."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from cayley.formulas.author.nodes import Fenced, Group, Item, Row, Space, Switch, Table, is_blank, sole
from cayley.formulas.errors import FormulaError, ill_formed, unknown
from cayley.formulas.parser.tokens import length
from cayley.formulas.vocabulary.commands import ALIGNED, BRACKETS
from cayley.formulas.vocabulary.symbols import DELIMITERS

if TYPE_CHECKING:
    from cayley.formulas.parser.grammar import Parser

_MATRICES = [name for name in BRACKETS if name != "cases"]
# What each is set as, and the delimiters to put around that.
ENVIRONMENTS: dict[str, tuple[str, tuple[str, ...]]] = {
    **{name: (name, ()) for name in (*BRACKETS, *ALIGNED, "gathered", "matrix", "smallmatrix", "array", "subarray")},
    **dict.fromkeys(("align", "align*", "split"), ("aligned", ())),
    **dict.fromkeys(("gather", "gather*", "multlined"), ("gathered", ())),
    **dict.fromkeys(("equation", "equation*"), ("", ())),
    **{name + "*": ("array", BRACKETS.get(name, ())) for name in ("matrix", *_MATRICES)},
    **{name[0] + "smallmatrix": ("smallmatrix", BRACKETS[name]) for name in _MATRICES},
    **dict.fromkeys(("rcases", "drcases"), ("array", (".", r"\}"))),
    "dcases": ("cases", ()),
}
_MOST_CELLS, _MOST_COLUMNS, _LONGEST_INSERT = 10_000, 200, 12
_QUAD = Space(r"\quad", 1)
_DISPLAY = Switch(r"\displaystyle", "style", "display")


@dataclass
class _Columns:
    """`inserts` are the columns that @{…} fills in every row."""

    sides: str = ""
    rules: list[int] = field(default_factory=list)
    inserts: dict[int, Row] = field(default_factory=dict)


def lines(parser: "Parser") -> Row:
    table = _body(parser, "$")
    if len(table.rows) == len(table.rows[0]) == 1 and not table.row_rules:
        return table.rows[0][0]
    return (_shaped(replace(table, name="gathered"), _Columns(), "$"),)


def environment(parser: "Parser") -> Item:
    tokens = parser.tokens
    typed = tokens.word(r"\begin")
    opening = rf"\begin{{{typed}}}"
    if typed not in ENVIRONMENTS:
        raise unknown(opening)
    name, brackets = ENVIRONMENTS[typed]
    columns = _columns(parser, typed, opening)
    item = _shaped(replace(_body(parser, opening), name=name), columns, opening) if name else _equation(parser)
    if tokens.take() != r"\end" or tokens.word(r"\end") != typed:
        raise ill_formed(opening, rf"lacks its \end{{{typed}}}")
    if typed in ("dcases", "drcases") and isinstance(item, Table):
        item = replace(item, rows=tuple(tuple((_DISPLAY, *cell) for cell in row) for row in item.rows))
    return Fenced(tuple(DELIMITERS[tex] for tex in brackets), ((item,),)) if brackets else item


def _equation(parser: "Parser") -> Item:
    with parser.tokens.deeper(r"\begin"):
        row = lines(parser)
    return only if isinstance(only := sole(row), Table) else Group(row)


def _body(parser: "Parser", opening: str) -> Table:
    tokens = parser.tokens
    rows: list[tuple[Row, ...]] = []
    gaps: list[Space | None] = []
    rules: list[int] = []
    while True:
        while tokens.takes(r"\hline"):
            rules.append(len(rows))
        cells = [parser.row(opening)]
        while tokens.takes("&"):
            cells.append(parser.row(opening))
        is_last = not tokens.takes("\\\\")
        if not (is_last and rows and len(cells) == 1 and is_blank(cells[0])):
            gap = None if is_last else tokens.ahead(r"\*?(?:\s?\[\s*([-+]?[0-9.]+ ?(?:e[mx]|p[tcx]|[mc]m|in))\s*\])?")
            rows.append(tuple(cells))
            gaps.append(length(gap[1] or "") if gap else None)
        if is_last:
            return Table("", "", tuple(rows), tuple(gaps), tuple(rules))


def _columns(parser: "Parser", typed: str, opening: str) -> _Columns:
    tokens = parser.tokens
    if typed in ("array", "gathered", *ALIGNED):
        tokens.ahead(r"\[[tbc]\]")
    if typed == "alignedat":
        tokens.argument(opening)
    if typed.endswith("matrix*"):
        side = tokens.ahead(r"\s*\[([lcr])\]")
        return _Columns(side[1] if side else "c")
    if typed not in ("array", "subarray"):
        return _Columns("l" * typed.endswith("cases"))
    columns = _Columns()
    tokens.put_back(opening, [*tokens.argument(opening), "}"])
    while not tokens.takes("}"):
        _add_column(parser, columns, opening)
    return columns


def _add_column(parser: "Parser", columns: _Columns, opening: str) -> None:
    tokens = parser.tokens
    tokens.skip_blanks()
    letter = tokens.take()
    if letter in ("l", "c", "r"):
        columns.sides += letter
    elif letter in ("|", ":"):
        columns.rules.append(len(columns.sides))
    elif letter in ("p", "m", "b") and length(tokens.word(opening)):
        columns.sides += "l"
    elif letter == "*" and (count := tokens.ahead(r"\{([0-9]{1,2})\}|([0-9])")):
        tokens.put_back(opening, tokens.argument(opening) * int(count[1] or count[2]))
    elif letter in ("@", "!") and len(between := tokens.argument(opening)) <= _LONGEST_INSERT:
        insert = parser.read(opening, between).items
        if not is_blank(tuple(item for item in insert if not isinstance(item, Space))):
            columns.inserts[len(columns.sides)] = insert
            columns.sides += "c"
    elif letter != ">" or tokens.word(opening) != r"\displaystyle":
        raise FormulaError(opening, f"found {letter} among the columns of {opening}; expected l, c, r or |")


def _shaped(table: Table, columns: _Columns, opening: str) -> Table:
    """LaTeX refuses a row with more cells than its environment has columns."""
    width = max(map(len, table.rows)) + len(columns.inserts)
    if table.name == "array":
        width = max(width, len(columns.sides) if columns.rules or columns.inserts else 0)
    if width > _MOST_COLUMNS or width * len(table.rows) > _MOST_CELLS:
        raise FormulaError(opening, f"a table passes the limit of {_MOST_COLUMNS} columns or {_MOST_CELLS:,} cells")
    name = "aligned" if table.name == "gathered" and width > 1 else table.name
    if name == "subarray" and (width > 1 or columns.rules):
        raise ill_formed(opening, "has one column and no rules")
    if name == "cases" and width > 2:
        joined = ((*row[:1], tuple(item for cell in row[1:] for item in (*cell, _QUAD))) for row in table.rows)
        table, width = replace(table, rows=tuple(joined)), 2
    sides = "rl" * width if name in ALIGNED else columns.sides + (columns.sides[-1:] or "c") * width
    rows = tuple(_with_inserts(row, columns.inserts) for row in table.rows)
    return replace(table, name=name, sides=sides[:width], rows=rows, column_rules=tuple(columns.rules))


def _with_inserts(row: tuple[Row, ...], inserts: dict[int, Row]) -> tuple[Row, ...]:
    cells = list(row)
    for place, insert in inserts.items():
        if place <= len(cells):
            cells.insert(place, insert)
    return tuple(cells)
